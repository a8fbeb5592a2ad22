"""Other vocoders, each with 32 bands."""

from collections.abc import Callable

import dawdreamer
import numpy as np
from lv2 import BLOCK_FRAMES, Plugin
from numpy.typing import NDArray

RATE_HZ = 48_000

Sound = NDArray[np.float32]


def calf_vocoder() -> Plugin:
    """Its main input is the carrier, and its second the voice."""
    return Plugin("http://calf.sourceforge.net/plugins/Vocoder", RATE_HZ, bands=4, detectors=0)


def faust_vocoder() -> Callable[[Sound, bool], Sound]:
    """One side is the voice and the other the carrier. Idle, it only adds them."""

    def engine_for(code: str) -> Callable[[Sound], Sound]:
        engine = dawdreamer.RenderEngine(RATE_HZ, BLOCK_FRAMES)
        source = engine.make_playback_processor("source", np.zeros((2, 1), np.float32))
        faust = engine.make_faust_processor("faust")
        faust.set_dsp_string(f'import("stdfaust.lib"); process = {code};')
        faust.compile()
        engine.load_graph([(source, []), (faust, ["source"])])

        def process(sound: Sound) -> Sound:
            source.set_data(sound)
            engine.render(sound.shape[1] / RATE_HZ)
            return np.asarray(engine.get_audio(), np.float32)

        return process

    engines = [engine_for("ve.vocoder(32, 0.005, 0.05, 0.5)"), engine_for("+")]
    return lambda sound, is_idle: engines[is_idle](sound)
