"""The wavetable synthesiser on other people's tables, and on recorded instruments."""

import itertools
import subprocess

import numpy as np
import pytest
import soundfile
from intelligibility import read
from scipy import signal

from tools import COMMAND, RATE, db, key_hz, render, write_note

FRAMES = {"NK - WIT.wav": 256, "clm.wav": 2, "surge.wav": 2, "wavetable.wav": 128}


def frames_of(path):
    if path.suffix == ".wt":
        length, count = np.frombuffer(path.read_bytes(), "<u2", 3, 4)[::2]
        return np.frombuffer(path.read_bytes(), "<i2", offset=12).reshape(count, length) / 2**14
    samples, count = soundfile.read(path)[0], FRAMES.get(path.name, 1)
    length = len(samples) if count == 1 else 2 ** round(np.log2(len(samples) / count))
    return np.pad(samples, (0, count * length - len(samples))).reshape(count, length)


def harmonics(sound, hz, count):
    window = signal.get_window("blackmanharris", len(sound))
    turns = np.outer(np.arange(1, count + 1), np.arange(len(sound))) * (2 * np.pi * hz / RATE)
    return 2 * np.abs(np.exp(-1j * turns) @ (sound * window)) / window.sum()


def test_every_table_has_its_frames_and_plays_its_own_harmonics(material, tmp_path):
    paths = [
        path for path in (material / "wavetables").rglob("*") if path.suffix in (".wav", ".wt")
    ]
    note, worst_db = write_note(tmp_path / "in.mid", 45, 127, 0.3), 0
    for number, path in enumerate(paths):
        frames, exported = frames_of(path), tmp_path / f"{number}.wav"
        stage = ["wavetable", f"file={path}"]
        subprocess.run([COMMAND, "export", exported, *stage], check=True, capture_output=True)
        assert soundfile.info(exported).frames == 2048 * len(frames), path.name
        for position, frame in [(0, frames[0]), (100, frames[-1])]:
            sound = render(note, tmp_path / "out.wav", *stage, f"osc1_position={position}")
            theirs = np.abs(np.fft.rfft(frame))[1 : min(len(frame) // 2, 163)] * 2 / len(frame)
            ours = harmonics(sound[2400:12_000, 0], 110, len(theirs)) / 0.25
            errors_db = np.abs(db(ours) - db(theirs))[theirs > max(1e-4 * theirs.max(), 1e-6)]
            worst_db = max([worst_db, *errors_db])
    print(f"{len(paths)} tables, within {worst_db:.3f} dB")
    assert len(paths) > 20 and worst_db < 0.5


def course(sound, near_hz):
    """Every 50 ms: the time, the pitch, the level, and the first ten harmonics."""
    for start in range(0, len(sound) - 2400, 2400):
        part = sound[start : start + 2400]
        tried = near_hz * 2 ** (np.arange(-40, 41, 4) / 1200)
        hz = max(tried, key=lambda hz: np.sum(harmonics(part, hz, 4) ** 2))
        yield (start + 1200) / RATE, hz, db(np.sqrt(np.mean(part**2))), db(harmonics(part, hz, 10))


def notes_of(sound):
    """Each key that lasts half a second, with its part of the recording."""
    keys = []
    for start in range(0, len(sound) - 2400, 2400):
        part = sound[start : start + 2400]
        likeness = signal.correlate(part, part)[2399:][:800] / np.arange(2400, 1600, -1)
        peaks = signal.find_peaks(likeness, height=0.9 * likeness[40:].max())[0]
        keys.append(round(69 + 12 * np.log2(RATE / peaks[0] / 440)) if len(peaks) else 0)
    for key, run in itertools.groupby(enumerate(keys), lambda pair: pair[1]):
        steps = [step for step, _ in run]
        if len(steps) >= 10:
            yield key, sound[2400 * steps[0] : 2400 * (steps[-1] + 1)]


def bends_db(sound):
    return db(np.abs(np.diff(sound, 3)) / np.abs(sound).max())


@pytest.mark.parametrize("name", ["flutec3.wav", "oboe.aiff", "saxophone-alto-C-octave0.wav"])
def test_an_instrument_follows_its_recording(material, name, tmp_path):
    path = next(material.rglob(name))
    notes = [(key, part, list(course(part, key_hz(key)))) for key, part in notes_of(read(path))]
    loudest_db = max(moment[2] for *_, theirs in notes for moment in theirs)
    stage, errors_db, over_db = ["wavetable", f"file={path}", "instrument=on"], [], []
    for key, part, theirs in notes:
        with open(tmp_path / "course.csv", "w") as rows:
            for time_s, hz, level_db, _ in theirs:
                at_s, position = max(time_s - 0.035, 0), 100 + (level_db - loudest_db) / 0.36
                rows.write(f"{at_s},osc1_position,{max(position, 0)}\n")
                rows.write(f"{at_s},pitch,{12 * np.log2(hz / key_hz(key))}\n")
        note = write_note(tmp_path / "in.mid", key, 127, theirs[-1][0] + 0.1)
        driven = [*stage, "route1_depth=0", f"automation={tmp_path / 'course.csv'}"]
        ours = course(render(note, tmp_path / "out.wav", *driven)[:, 0], key_hz(key))
        pairs = zip(theirs, ours, strict=False)
        errors_db += [mine[3] - own[3] for own, mine in pairs if own[2] > loudest_db - 30]

        # A click would bend the wave more sharply than the attack before it, or the recording.
        start = render(note, tmp_path / "out.wav", *stage)[: RATE // 4, 0]
        attack, splice = np.split(bends_db(start), [round(0.03 * RATE)])
        over_db.append(splice.max() - max(attack.max(), bends_db(part).max()))
    mean_db = np.abs(errors_db - np.median(np.array(errors_db)[:, :3])).mean()
    print(f"{len(notes)} notes: {mean_db:.2f} dB; the splices bend at {np.round(over_db, 1)} dB")
    assert mean_db < 3 and max(over_db) < 3
