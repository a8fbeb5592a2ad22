"""Running the command, and measuring what comes out."""

import os
import subprocess
from pathlib import Path

import mido
import numpy as np
import soundfile
from scipy import signal

RATE = 48_000
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).parents[2] / "target"))
COMMAND = TARGET / "release" / "antinode"
BUNDLES = TARGET / "bundled"


def render(source, output, *words):
    subprocess.run([COMMAND, "render", source, output, *words], check=True, capture_output=True)
    return soundfile.read(output, dtype="float32")[0]


def write_note(path, key, velocity, held_s):
    """At 120 beats a minute and 480 ticks a beat."""
    on = mido.Message("note_on", note=key, velocity=velocity)
    off = mido.Message("note_off", note=key, time=round(held_s * 960))
    mido.MidiFile(tracks=[mido.MidiTrack([on, off])]).save(path)
    return path


def db(x):
    return 20 * np.log10(np.maximum(x, 1e-30))


def rms_db(x):
    return db(np.sqrt(np.mean(np.square(x, dtype=float))))


def key_hz(key):
    return 440 * 2 ** ((key - 69) / 12)


def cents_off(x, hz):
    """How far the strongest partial lies from `hz`."""
    size = 1 << 20
    levels = db(np.abs(np.fft.rfft(x * signal.get_window("blackmanharris", len(x)), size)))
    peak = np.argmax(levels)
    below, at, above = levels[peak - 1 : peak + 2]
    found_hz = (peak + 0.5 * (below - above) / (below - 2 * at + above)) * RATE / size
    return 1200 * np.log2(found_hz / hz)
