"""DX7 voices against Dexed's engine. docs/fm.md gives the method."""

import itertools

import numpy as np
import pytest
from dexed import DexedSynth, Patch
from fm import packed_voices
from scipy import signal

from tools import RATE, render, write_note

NOTES = list(itertools.product([36, 60, 84], [50, 110]))
HELD_S, RELEASED_S = 1.0, 0.5
WINDOW = 4096
FLOOR_DB = 40
# Dexed's plugin scales its engine's output by this.
GAIN = 0.125


def band_levels_db(x):
    frames = np.lib.stride_tricks.sliding_window_view(x, WINDOW)[:: WINDOW // 2]
    power = np.abs(np.fft.rfft(frames * signal.get_window("hann", WINDOW))) ** 2
    hz = np.fft.rfftfreq(WINDOW, 1 / RATE)
    edges = 50 * 2 ** (np.arange(27) / 3)
    bands = [power[:, (hz >= low) & (hz < high)].sum(1) for low, high in itertools.pairwise(edges)]
    return 10 * np.log10(np.array(bands) + 1e-30)


def reference(voice, key, velocity):
    synth = DexedSynth(sample_rate=RATE)
    synth.load_patch(Patch.from_packed(voice))
    return GAIN * synth.render(key, velocity, HELD_S, HELD_S + RELEASED_S)


def differences_db(bank, folder):
    """For each voice, the mean difference over the cells where either is above the floor."""
    songs = [write_note(folder / f"{key}-{vel}.mid", key, vel, HELD_S) for key, vel in NOTES]
    for entry, voice in enumerate(packed_voices(bank), 1):
        cells = []
        for song, note in zip(songs, NOTES, strict=True):
            words = ["--tail", str(RELEASED_S), "fm", f"file={bank}", f"entry={entry}"]
            ours = band_levels_db(render(song, folder / "note.wav", *words)[:, 0])
            theirs = band_levels_db(reference(voice, *note))
            floor = theirs.max() - FLOOR_DB
            difference = np.abs(np.maximum(ours, floor) - np.maximum(theirs, floor))
            cells.extend(difference[(ours > floor) | (theirs > floor)])
        yield np.mean(cells)


def check(bank, folder):
    differences = np.array(list(differences_db(bank, folder)))
    median, close = np.median(differences), np.mean(differences <= 2.5)
    print(f"\n{bank.name}: median {median:.2f} dB, {close:.0%} within 2.5 dB")
    assert median <= 0.75
    assert close >= 0.9


def test_the_factory_voices_sound_as_in_dexed(roms, tmp_path):
    check(roms, tmp_path)


@pytest.mark.parametrize("name", ["Dexed_01", *(f"SynprezFM_0{number}" for number in range(1, 5))])
def test_other_banks_do_as_well(material, name, tmp_path):
    check(next(material.rglob(f"{name}.syx")), tmp_path)
