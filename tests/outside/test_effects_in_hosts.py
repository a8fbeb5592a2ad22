"""The effects as VST3, in two hosts that other people wrote."""

import re
import subprocess

import dawdreamer
import numpy as np
import pedalboard
import pytest
import soundfile

from tools import BUNDLES, COMMAND, RATE, render, rms_db, write_note


def bundle(plugin):
    return str(BUNDLES / f"Antinode {plugin.title()}.vst3")


def noise(channels=2):
    return np.random.default_rng(1).uniform(-0.5, 0.5, (channels, RATE)).astype(np.float32)


def choose(plugin, name, text):
    parameter = plugin._get_parameter(name)
    parameter.raw_value = parameter.get_raw_value_for_text(text)


@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize(
    "plugin, settings",
    [
        ("chorus", {}),
        ("vocoder", {}),
        ("vocoder", {"Mode": "Spectral"}),
        ("panner", {"Mode": "Binaural", "Width": "0"}),
        ("granular", {}),
        ("reverb", {}),
        ("reverb", {"Mode": "Convolution"}),
        ("compressor", {"Ratio": "8"}),
        ("compressor", {"Mode": "Limit", "Drive": "12"}),
    ],
)
def test_a_host_gets_the_commands_samples_with_the_latency_removed(
    plugin, settings, channels, tmp_path
):
    loaded = pedalboard.load_plugin(bundle(plugin))
    for name, text in settings.items():
        choose(loaded, name, text)
    soundfile.write(tmp_path / "in.wav", noise(channels).T, RATE, "FLOAT")
    words = [f"{name}={text}" for name, text in settings.items()]
    ours = render(tmp_path / "in.wav", tmp_path / "out.wav", plugin, *words).T[:, :RATE]
    # The latency is reported after the first block, and the host asks for it as it starts.
    loaded(np.zeros((channels, 512), np.float32), RATE)
    theirs = loaded(noise(channels), RATE)
    assert rms_db(theirs - (ours if channels == 2 else ours.mean(0))) < -100


def test_a_sidechain_ducks_the_track():
    engine = dawdreamer.RenderEngine(RATE, 128)
    plugin = engine.make_plugin_processor("compressor", bundle("compressor"))
    assert plugin.get_num_input_channels() == 4
    names = [plugin.get_parameter_name(n) for n in range(plugin.get_plugin_parameter_size())]
    plugin.set_parameter(names.index("Key"), 1.0)
    track, key = np.full((2, RATE), 0.01, np.float32), np.zeros((2, RATE), np.float32)
    key[:, RATE // 2 :] = 1.0
    source = engine.make_playback_processor("source", np.vstack([track, key]))
    engine.load_graph([(source, []), (plugin, ["source"])])
    engine.render(1.0)
    sound = engine.get_audio()[0]
    assert rms_db(sound[: RATE // 2]) == pytest.approx(-40, abs=0.01)
    # The key is 18 dB over the threshold, at 3:1.
    assert rms_db(sound[-RATE // 4 :]) == pytest.approx(-52, abs=0.02)


@pytest.mark.parametrize(
    "plugin", ["chorus", "compressor", "granular", "panner", "reverb", "vocoder"]
)
def test_no_preset_leaps_out_or_vanishes_on_a_recording(material, plugin, tmp_path):
    name = "fox.wav" if plugin == "vocoder" else "loop_breakbeat.flac"
    dry, rate_hz = soundfile.read(next(material.rglob(name)))
    # The presets are made for a track at the usual level.
    path, dry_db = tmp_path / "in.wav", -18
    soundfile.write(path, dry * 10 ** ((dry_db - rms_db(dry)) / 20), rate_hz, "FLOAT")
    listed = subprocess.check_output([COMMAND, "presets", plugin], text=True).splitlines()
    changes_db, key = {}, write_note(tmp_path / "in.mid", 60, 100, len(dry) / rate_hz)
    for name, category, *_ in (re.split("  +", line) for line in listed):
        stage = [plugin, f"preset={name}", *([f"notes={key}"] if category == "Keys" else [])]
        sound = render(path, tmp_path / "out.wav", "--tail", "0", *stage)
        # The speakers of a wave field add up in phase, and all others by their power.
        heard = sound.sum(1) if name == "Behind the Line" else sound * np.sqrt(sound.shape[1] / 2)
        changes_db[name] = round(float(rms_db(heard)) - dry_db, 1)
        # A master is made to be loud, up to its ceiling.
        if name.endswith("Master"):
            assert changes_db.pop(name) > 0 and np.abs(sound).max() < 1
    print(changes_db)
    assert all(-12 < change_db < 9 for change_db in changes_db.values())
