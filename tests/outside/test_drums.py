"""The limiter on recorded drums."""

import numpy as np
import pytest
from scipy import signal

from tools import db, render

DRUMS = ["cymbal_closed", "heavy_kick", "roll", "snare_hard", "breakbeat", "tabla"]


@pytest.mark.parametrize("name", DRUMS)
def test_the_true_peak_stays_just_under_the_ceiling(material, name, tmp_path):
    path = next(material.rglob(f"*_{name}.flac"))
    sound = render(path, tmp_path / "drum.wav", "compressor", "mode=limit", "drive=10")
    taps = signal.firwin(2049, 1 / 16, window=("kaiser", 9))
    over_db = db(np.abs(signal.resample_poly(sound.astype(float), 16, 1, window=taps)).max()) + 1
    print(f"{name}: {over_db:+.3f} dB")
    assert -0.5 <= over_db <= 0.1
