"""The physical models on a recorded double bass, and with a sidechain in VST3 hosts."""

import dawdreamer
import numpy as np
from intelligibility import read
from scipy import signal

from tools import BUNDLES, RATE, db, key_hz, render, rms_db, write_note


def decay_s(sound, hz):
    """From a partial's peak to its last moment within 30 dB of that, in the first 3 s."""
    turned = sound[: 3 * RATE] * np.exp(-2j * np.pi * hz / RATE * np.arange(3 * RATE))
    levels = db(np.abs(signal.fftconvolve(turned, np.hanning(RATE // 4), "valid")))[::480]
    peak = np.argmax(levels)
    levels = levels[peak : np.nonzero(levels > levels[peak] - 30)[0][-1]]
    return -60 / np.polyfit(np.arange(len(levels)) / 100, levels, 1)[0]


def test_a_copy_of_the_double_bass_decays_as_it_does(material, tmp_path):
    path = next(material.rglob("a0_vl4_rr1.wav"))
    note = write_note(tmp_path / "in.mid", 21, 127, 4)
    ours, theirs = render(note, tmp_path / "out.wav", "waveguide", f"file={path}")[:, 0], read(path)
    # Its second partial is its strongest.
    bins = np.abs(np.fft.rfft(theirs[: 3 * RATE] * np.hanning(3 * RATE), 100 * RATE))
    hz = (5000 + np.argmax(bins[5000:6000])) / 200
    times_s = np.array(
        [[decay_s(ours, n * key_hz(21)), decay_s(theirs, n * hz)] for n in range(1, 7)]
    )
    print(times_s.round(2).T)
    assert np.abs(times_s[:, 0] / times_s[:, 1] - 1).max() < 0.25


def test_a_host_plays_it_with_and_without_a_sidechain():
    levels_db = []
    for exciter, loudness in [(0.0, None), (1.0, 0.0), (1.0, 0.2)]:
        engine = dawdreamer.RenderEngine(RATE, 128)
        plugin = engine.make_plugin_processor("it", str(BUNDLES / "Antinode Waveguide.vst3"))
        plugin.set_parameter(
            [plugin.get_parameter_name(n) for n in range(9)].index("Exciter"), exciter
        )
        plugin.add_midi_note(57, 100, 0, 1)
        if loudness is None:
            engine.load_graph([(plugin, [])])
        else:
            noise = np.random.default_rng(1).uniform(-loudness, loudness, (2, RATE))
            source = engine.make_playback_processor("source", noise.astype(np.float32))
            engine.load_graph([(source, []), (plugin, ["source"])])
        engine.render(1.0)
        levels_db.append(rms_db(engine.get_audio()))
    assert levels_db[0] > -35 and levels_db[1] < -150 and levels_db[2] > -40, levels_db
