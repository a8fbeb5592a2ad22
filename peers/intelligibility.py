"""How well vocoded speech is understood, for `cargo xtask bench vocoder --peers`.

The speech is that of Debian's pocketsphinx-testdata, less the two files that the vocoder was
tuned on. The word error rates need `torch` and `transformers`, and download openai/whisper-tiny.
"""

import importlib.util
import os
import re
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import soundfile
from pystoi import stoi
from scipy import signal
from vocoders import RATE_HZ, Sound, calf_vocoder

TUNED_ON = ("0870", "0890")
WHISPER_RATE_HZ = 16_000
COMMAND = Path(os.environ.get("CARGO_TARGET_DIR", "target")) / "release" / "antinode"
# Whisper writes some of these as digits, and not others.
NUMBERS = "zero one two three four five six seven eight nine ten".split()  # noqa: SIM905


def sawtooth(frames: int, hz: int = 110) -> Sound:
    turns = 2 * np.pi * hz * np.arange(RATE_HZ) / RATE_HZ
    second = sum(np.sin(number * turns) / number for number in range(1, 20_000 // hz))
    return np.resize(0.2 * second, frames).astype(np.float32)


def read(path: Path) -> Sound:
    samples, rate_hz = soundfile.read(path, always_2d=True)
    return np.asarray(signal.resample_poly(samples.mean(1), RATE_HZ, rate_hz), np.float32)


def ours(voice: Sound, *words: str) -> Sound:
    """The left side, with the sawtooth as the carrier."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [f"{folder}/{name}.wav" for name in ("voice", "carrier", "out")]
        soundfile.write(paths[0], voice, RATE_HZ, "FLOAT")
        soundfile.write(paths[1], sawtooth(len(voice) + RATE_HZ), RATE_HZ, "FLOAT")
        stage = ["vocoder", f"sidechain={paths[1]}", *words]
        command = [str(COMMAND), "render", paths[0], paths[2], "--tail", "0", *stage]
        subprocess.run(command, check=True, capture_output=True)
        return np.asarray(soundfile.read(paths[2])[0][:, 0], np.float32)


def calf(voice: Sound) -> Sound:
    carrier = sawtooth(len(voice))
    return np.asarray(calf_vocoder().process(np.stack([carrier, carrier, voice, voice]))[0])


def utterances() -> list[tuple[Sound, str]]:
    listed = subprocess.check_output(["dpkg", "-L", "pocketsphinx-testdata"], text=True)
    found = []
    for path in map(Path, listed.splitlines()):
        if path.name.endswith("transcription") and path.parent.name in ("librivox", "cards"):
            for text, name in re.findall(r"<s>(.*)</s>\s*\((.*)\)", path.read_text()):
                if not name.endswith(TUNED_ON):
                    found.append((read(path.parent / f"{name}.wav"), text))
    return found


def words_of(text: str) -> list[str]:
    words = re.findall(r"[a-z']+|\d+", text.lower().replace("mr.", "mister"))
    return [NUMBERS[int(word)] if word.isdigit() and int(word) <= 10 else word for word in words]


def edits(said: list[str], heard: list[str]) -> int:
    """Levenshtein's distance."""
    row = list(range(len(heard) + 1))
    for count, word in enumerate(said, 1):
        above, row = row, [count]
        for index, other in enumerate(heard):
            row.append(min(above[index] + (word != other), above[index + 1] + 1, row[-1] + 1))
    return row[-1]


def whisper() -> Callable[[Sound], str] | None:
    if not all(map(importlib.util.find_spec, ["torch", "transformers"])):
        print("  With torch and transformers in target/venv, word error rates are shown too.")
        return None
    from transformers import logging, pipeline

    logging.set_verbosity_error()
    model = pipeline("automatic-speech-recognition", model="openai/whisper-tiny")

    def transcribe(sound: Sound) -> str:
        slow = signal.resample_poly(0.5 * sound / np.abs(sound).max(), WHISPER_RATE_HZ, RATE_HZ)
        options = {"language": "en", "num_beams": 1, "max_new_tokens": 48}
        return str(model(slow.astype(np.float32), generate_kwargs=options)["text"])

    return transcribe


def main() -> None:
    speech, transcribe = utterances(), whisper()
    total = sum(len(words_of(text)) for _, text in speech)
    vocoders: dict[str, Callable[[Sound], Sound]] = {
        "dry": lambda voice: voice,
        "channel": ours,
        "lpc": lambda voice: ours(voice, "mode=lpc"),
        "spectral": lambda voice: ours(voice, "mode=spectral"),
        "Calf": calf,
    }
    print(f"  {len(speech)} utterances of {total} words, on a sawtooth at 110 Hz")
    for name, vocode in vocoders.items():
        sounds = [vocode(voice) for voice, _ in speech]
        dry = np.concatenate([voice for voice, _ in speech])
        line = f"    {name:10}STOI {stoi(dry, np.concatenate(sounds), RATE_HZ):.3f}"
        if transcribe:
            pairs = zip(sounds, speech, strict=True)
            errors = sum(edits(words_of(text), words_of(transcribe(y))) for y, (_, text) in pairs)
            line += f", word errors {100 * errors / total:.0f} %"
        print(line, flush=True)


if __name__ == "__main__":
    main()
