"""The reverb beside its peers, and on recorded rooms."""

import numpy as np
import pytest
import soundfile
from reverbs import Zita, dragonfly_hall
from scipy import ndimage, signal

from tools import RATE, db, render

ROOMS = [
    "Arthur Sykes Rymer Auditorium",
    "St. Margaret's Church",
    "EFOtech MLV-22000",
    pytest.param(
        "EFOtech MLV-02048-44k",
        marks=pytest.mark.xfail(reason="its T30 is under the dial's least: see docs/reverb.md"),
    ),
    "street2-L",
    "ir",
    "rv_mono",
    "rv_stereo",
]


def click(seconds):
    sound = np.zeros((2, round(seconds * RATE)), np.float32)
    sound[:, 0] = 1
    return sound


def response(folder, seconds, *words):
    soundfile.write(folder / "click.wav", click(seconds).T, RATE, "FLOAT")
    stage = ["reverb", *words, "mix=100"]
    return render(folder / "click.wav", folder / "out.wav", "--tail", "0", *stage).T


def peaks_db(sound, decay_s):
    """How far the tail's highest thousandth of bins lie over their surroundings, and the spread."""
    tail = sound[:, round(0.3 * RATE) : round((0.3 + decay_s / 2) * RATE)].astype(float)
    tail /= np.sqrt(ndimage.uniform_filter1d(tail**2, RATE // 5))
    hz, powers = signal.welch(tail, RATE, nperseg=16384)
    levels = db(np.sqrt(powers / ndimage.uniform_filter1d(powers, 101)))
    levels = levels[:, (hz > 200) & (hz < 5000)]
    return np.array([np.percentile(levels, 99.9), levels.std()])


@pytest.mark.parametrize("decay_s", [2, 4, 8])
def test_the_hall_rings_no_more_than_its_peers(decay_s, tmp_path):
    ours = peaks_db(response(tmp_path, decay_s, f"decay={decay_s}"), decay_s)
    noise = peaks_db(np.random.default_rng(1).normal(size=(2, decay_s * RATE)), decay_s)
    for name, peer in [("Dragonfly Hall", dragonfly_hall(decay_s)), ("zita-rev1", Zita(decay_s))]:
        peer.process(np.zeros((2, RATE), np.float32))
        theirs = peaks_db(peer.process(click(decay_s)), decay_s)
        print(f"ours {ours.round(2)}, {name} {theirs.round(2)}, noise {noise.round(2)} dB")
        assert all(ours <= theirs)


def t30_s(sound, hz):
    octave = signal.butter(3, [hz / 2**0.5, hz * 2**0.5], "bandpass", fs=RATE, output="sos")
    rests = np.cumsum(np.square(signal.sosfilt(octave, sound)).sum(0)[::-1])[::-1]
    levels = db(np.sqrt(rests / rests[0]))
    frames = np.flatnonzero((levels < -5) & (levels > -35))
    return -60 / np.polyfit(frames / RATE, levels[frames], 1)[0]


@pytest.mark.parametrize("name", ROOMS)
def test_match_has_the_rooms_decay_from_250_hz_to_4_khz(material, name, tmp_path):
    path = next((material / "ir").rglob(f"{name}.wav"))
    room, copy = (response(tmp_path, 3, f"file={path}", *more) for more in [[], ["match=on"]])
    errors = np.array([t30_s(copy, hz) / t30_s(room, hz) - 1 for hz in 250 * 2 ** np.arange(5)])
    print(f"{name}: {(100 * errors).round(1)} %")
    assert np.abs(errors).max() < 0.1
