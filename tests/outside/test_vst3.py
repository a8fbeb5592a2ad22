"""What VST3 does otherwise than CLAP."""

import multiprocessing
import threading
import time

import numpy as np
import pytest
from vst3 import BEND, BLOCK, Plugin, controller, expression, note_off, note_on

from tools import cents_off, rms_db

TUNING, EXPRESSION, BRIGHTNESS = 2, 4, 5
NOISE = np.random.default_rng(1).normal(0, 0.1, (2, BLOCK))


def open_the_editor_under_automation():
    plugin, is_over = Plugin("Reverb"), threading.Event()
    decay = plugin.parameter("Decay")

    def automate():
        while not is_over.is_set():
            plugin.play({decay: [(0, 0.3), (100, 0.31)]}, inputs=[NOISE])
            time.sleep(0.005)

    audio = threading.Thread(target=automate, daemon=True)
    audio.start()
    for _ in range(3):
        plugin.show_editor(0.5)
    is_over.set()
    audio.join()
    plugin.release()


def test_the_host_survives_an_editor_that_opens_under_automation():
    host = multiprocessing.get_context("spawn").Process(target=open_the_editor_under_automation)
    host.start()
    host.join()
    assert host.exitcode == 0


@pytest.mark.parametrize("frame", [0, 1, 300, BLOCK - 1])
def test_automation_acts_from_its_own_frame(frame):
    still, moved = Plugin("Compressor"), Plugin("Compressor")
    for plugin in still, moved:
        plugin.play(inputs=[NOISE])
    after = moved.play({moved.parameter("Output"): [(frame, 0)]}, inputs=[NOISE])
    assert np.flatnonzero(after[0] != still.play(inputs=[NOISE])[0])[0] == frame


@pytest.mark.parametrize("count, frames", [(2, 0), (2, BLOCK), (40_000, BLOCK)])
def test_a_parameter_ends_at_its_last_point(count, frames):
    plugin = Plugin("Chorus")
    points = [(n * frames // count, 0.25 * (n + 1) / count) for n in range(count)]
    plugin.play({plugin.parameter("Mix"): points}, inputs=[NOISE], frames=frames)
    assert plugin.travel("Mix") == 0.25


def test_a_bend_range_that_is_closed_on_its_own_frame_is_taken():
    plugin, closed = Plugin("FM"), [(0, 0), (0, 1)]
    plugin.play({controller(101): closed, controller(100): closed, controller(6): [(0, 12 / 127)]})
    plugin.play({controller(BEND): [(0, 1)]}, [note_on(69, 7)])
    assert abs(cents_off(plugin.hold(40)[0, -10_000:], 880)) < 1


@pytest.mark.parametrize("kind, number", [(EXPRESSION, 2), (BRIGHTNESS, 74)])
def test_an_expression_does_what_its_controller_does(kind, number):
    def sound(points, events):
        plugin = Plugin("FM")
        plugin.play(points, [note_on(69, 7), *events])
        return plugin.hold(30)[0, -4000:]

    expressed, controlled = (
        sound({}, [expression(kind, 7, 1)]),
        sound({controller(number): [(0, 1)]}, []),
    )
    other = sound({controller(76 - number): [(0, 1)]}, [])
    assert rms_db(expressed - controlled) < -100 < rms_db(expressed - other)


def test_an_expression_finds_a_note_whose_id_has_been_used_before():
    plugin = Plugin("FM")
    plugin.play(events=[note_on(40, 7), note_off(40, 7)])
    plugin.hold(100)
    plugin.play(events=[note_on(69, 7), expression(TUNING, 7, 0.5 + 12 / 240)])
    assert abs(cents_off(plugin.hold(40)[0, -10_000:], 880)) < 1


def test_a_pedal_that_rises_in_a_call_with_no_frames_lets_go():
    plugin = Plugin("FM")
    plugin.play({controller(64): [(0, 1)]}, [note_on(69, 7), note_off(69, 7)])
    assert rms_db(plugin.hold(50)[0, -BLOCK:]) > -40
    plugin.play({controller(64): [(0, 0)]}, frames=0)
    assert rms_db(plugin.hold(200)[0, -BLOCK:]) < -100


def test_the_tail_is_known_before_the_first_block_and_after_the_last():
    plugin = Plugin("Reverb")
    before = plugin.tail_frames()
    plugin.play(inputs=[NOISE])
    plugin.stop()
    assert 48_000 < before <= plugin.tail_frames() < 2**31
    plugin.play({plugin.parameter("Freeze"): [(0, 1)]}, inputs=[NOISE])
    assert plugin.tail_frames() == 2**32 - 1


def test_a_mono_sidechain_on_a_stereo_track_feeds_both_sides():
    def sound(key):
        plugin = Plugin("Vocoder")
        points = {plugin.parameter("Carrier"): [(0, 0.5)]}
        return np.hstack([plugin.play(points, inputs=[NOISE, key]) for _ in range(20)])

    mono = sound(NOISE[1:])
    assert rms_db(mono[1]) > -40 and np.array_equal(mono, sound(NOISE[[1, 1]]))
