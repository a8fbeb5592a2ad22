"""The granulator on recordings."""

import numpy as np
import pytest
import soundfile
from scipy import ndimage, signal

from tools import RATE, db, render, rms_db, write_note

PLAIN = ["mix=100", "timing=regular", "position_scatter=0", "pan_scatter=0", "loop=off"]


def stretched(folder, path, *words):
    """A file played on no input."""
    soundfile.write(folder / "in.wav", np.zeros(16), RATE)
    sound = render(
        folder / "in.wav", folder / "out.wav", "granular", f"file={path}", *PLAIN, *words
    )
    return sound.mean(1)


def onsets_s(sound):
    """Peaks of the rise in level, summed over 24 bands."""
    padded = np.concatenate([np.zeros(2048), sound])
    hz, _, bins = signal.stft(padded, RATE, nperseg=1024, noverlap=1024 - 240)
    edges = np.searchsorted(hz, np.geomspace(200, 16_000, 25))
    powers = np.add.reduceat(np.abs(bins) ** 2, np.unique(edges))[:-1]
    levels = db(powers + 1e-5 * powers.max()) / 2
    before = ndimage.maximum_filter1d(levels, 5, origin=2)
    rise = np.maximum(levels[:, 2:] - before[:, :-2], 0).mean(0)
    return signal.find_peaks(rise, height=3, distance=10)[0] * 240 / RATE - 2048 / RATE


@pytest.mark.parametrize("words", [[], ["align=on"], ["timing=jittered", "size=60ms"]])
def test_a_breakbeat_stretched_four_times_keeps_its_onsets(material, words, tmp_path):
    path = next(material.rglob("loop_breakbeat.flac"))
    original = onsets_s(stretched(tmp_path, path))
    kept = onsets_s(stretched(tmp_path, path, "speed=25", *words))
    smeared = onsets_s(stretched(tmp_path, path, "speed=25", "keep_attacks=off", *words))
    print(f"{len(original)} onsets, {len(kept)} when stretched, {len(smeared)} without keeping")
    print(original.round(2), (kept / 4).round(2))
    assert len(kept) == len(original) > 6
    assert np.abs(kept / 4 - original).max() < 0.02


def test_midi_as_the_input_plays_it_as_an_instrument(tmp_path):
    sound = render(write_note(tmp_path / "in.mid", 60, 100, 1), tmp_path / "out.wav", "granular")
    assert rms_db(sound[:RATE]) > -30 and len(sound) < 2.5 * RATE
