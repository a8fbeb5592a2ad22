"""Antinode FM as VST3, in two hosts that other people wrote."""

import re
import subprocess
import sys
import time

import dawdreamer
import numpy as np
import pedalboard
import pytest

from tools import BUNDLES, RATE, cents_off, key_hz, render, rms_db, write_note

FM = str(BUNDLES / "Antinode FM.vst3")
CARRIER_RMS_DB = -18.06 - 3.01

# VST3 has a stand-in parameter for each controller of each channel, and pedalboard stalls on them.
pedalboard._pedalboard.PARAMETER_NAME_REGEXES_TO_IGNORE.add(re.compile("MIDI Ch"))


@pytest.fixture(scope="module", autouse=True)
def window_manager():
    """DawDreamer opens the editor when it loads a state, and exits if nothing manages windows."""
    manager = subprocess.Popen(["openbox"], stderr=subprocess.DEVNULL)
    time.sleep(2)
    yield
    manager.terminate()


def between(x, start_s, end_s):
    return x[round(start_s * RATE) : round(end_s * RATE)]


class Pedalboard:
    def __init__(self):
        self.plugin = pedalboard.load_plugin(FM)

    def set(self, name, text):
        parameter = self.plugin._get_parameter(name)
        parameter.raw_value = parameter.get_raw_value_for_text(text)

    def play(self, key):
        messages = [(bytes([0x90, key, 127]), 0.0), (bytes([0x80, key, 0]), 1.0)]
        return self.plugin(messages, duration=1.5, sample_rate=RATE)[0]

    def save(self, path):
        path.write_bytes(self.plugin.raw_state)

    def load(self, path):
        self.plugin.raw_state = path.read_bytes()

    def play_with_a_step(self, name, text):
        """The parameter changes half a second into a note."""
        first = self.plugin([(bytes([0x90, 69, 127]), 0.0)], duration=0.5, sample_rate=RATE)[0]
        self.set(name, text)
        return np.concatenate([first, self.plugin([], 0.5, RATE, reset=False)[0]])


class DawDreamer:
    def __init__(self):
        self.engine = dawdreamer.RenderEngine(RATE, 128)
        self.plugin = self.engine.make_plugin_processor("fm", FM)
        self.engine.load_graph([(self.plugin, [])])

    def find(self, name, text):
        """The index, and the value that shows as `text`, by bisection on its number."""
        index = next(n for n in range(400) if self.plugin.get_parameter_name(n) == name)
        before, low, high = self.plugin.get_parameter(index), 0.0, 1.0
        for _ in range(24):
            middle = (low + high) / 2
            self.plugin.set_parameter(index, middle)
            shown = self.plugin.get_parameter_text(index)
            if shown == text:
                self.plugin.set_parameter(index, before)
                return index, middle
            is_below = float(shown.split()[0]) < float(text.split()[0])
            low, high = (middle, high) if is_below else (low, middle)
        raise AssertionError(f"{name} never shows {text}")

    def set(self, name, text):
        self.plugin.set_parameter(*self.find(name, text))

    def play(self, key):
        self.plugin.clear_midi()
        self.plugin.add_midi_note(key, 127, 0.0, 1.0)
        self.engine.render(1.5)
        return self.engine.get_audio()[0]

    def save(self, path):
        self.plugin.save_state(str(path))

    def load(self, path):
        self.plugin.load_state(str(path))

    def play_with_a_step(self, name, text):
        index, value = self.find(name, text)
        values = np.repeat([self.plugin.get_parameter(index), value], RATE // 2)
        self.plugin.set_automation(index, values.astype(np.float32))
        return self.play(69)


hosts = pytest.mark.parametrize("host", [Pedalboard, DawDreamer])


@hosts
def test_it_plays_in_tune_and_as_the_command_does(host, tmp_path):
    for key in [33, 69, 100]:
        sound = host().play(key)
        assert abs(cents_off(between(sound, 0.1, 0.9), key_hz(key))) < 0.01
        song = write_note(tmp_path / "note.mid", key, 127, 1.0)
        ours = render(song, tmp_path / "note.wav", "--tail", "0.5", "fm")[:, 0]
        assert rms_db(between(sound - ours, 0.0, 0.99)) < -130
        assert rms_db(between(sound, 1.3, 1.5)) < -130


@hosts
def test_it_follows_automation(host):
    sound = host().play_with_a_step("Output", "-12 dB")
    assert rms_db(between(sound, 0.1, 0.5)) == pytest.approx(CARRIER_RMS_DB, abs=0.02)
    assert rms_db(between(sound, 0.6, 1.0)) == pytest.approx(CARRIER_RMS_DB - 12, abs=0.02)


@hosts
def test_it_restores_its_state(host, tmp_path):
    first, second = host(), host()
    for name, text in [("PM 2 to 1", "3 rad"), ("Op 2 Ratio", "3.5 x"), ("Transpose", "7 st")]:
        first.set(name, text)
    sound = first.play(60)
    first.save(tmp_path / "state")
    assert rms_db(second.play(60) - sound) > -30
    second.load(tmp_path / "state")
    assert np.array_equal(second.play(60), sound)


EDITOR = """
import ctypes, sys, dawdreamer
# As it closes, DawDreamer may ask X11 about the window manager's frame, which is gone by then.
# A DAW has a handler for such errors. Xlib's own would end the process.
handler = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)(lambda *_: 0)
ctypes.CDLL("libX11.so.6").XSetErrorHandler(handler)
engine = dawdreamer.RenderEngine(48000, 128)
plugin = engine.make_plugin_processor("fm", sys.argv[1])
plugin.open_editor()
engine.load_graph([(plugin, [])])
engine.render(0.1)
print(next(plugin.get_parameter_text(n) for n in range(400)
           if plugin.get_parameter_name(n) == "Brightness"))
"""


def test_an_edit_in_the_window_reaches_a_vst3_host():
    def xdotool(words):
        return subprocess.check_output(["xdotool", *words.split()], text=True, timeout=60)

    host = subprocess.Popen([sys.executable, "-c", EDITOR, FM], stdout=subprocess.PIPE, text=True)
    try:
        window = xdotool("search --sync --onlyvisible --name DawDreamer").split()[0]
        # 21 notches of the wheel on Brightness. Keys would depend on who has won the focus.
        xdotool(f"sleep 12 mousemove --window {window} 84 308 sleep 1 mousemove_relative 2 2")
        xdotool("sleep 1 click --repeat 21 --delay 100 4 sleep 2")
        # The window manager closes what has the focus, which a busy one may not have settled yet.
        for _ in range(20):
            if host.poll() is None:
                xdotool("key alt+F4 sleep 2")
        assert host.communicate(timeout=60)[0].splitlines()[-1] == "42 %"
        assert host.returncode == 0
    finally:
        host.kill()
