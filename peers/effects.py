"""Times another effect on stereo noise, for `cargo xtask bench --peers`.

Usage: effects.py NAME SECONDS
Prints its processor time in ns a frame, less what its host takes with nothing to do.
"""

import sys
import time
from collections.abc import Callable

import numpy as np
import pedalboard
from csound import CSOUND
from lv2 import BLOCK_FRAMES, Plugin
from numpy.typing import NDArray
from reverbs import Zita, dragonfly_hall, lsp_convolver
from vocoders import calf_vocoder, faust_vocoder

RATE_HZ = 48_000
RUNS = 3

Sound = NDArray[np.float32]
# The second argument asks for the host's work alone.
Process = Callable[[Sound, bool], Sound]


def pedalboard_compressor() -> Process:
    plugins = [pedalboard.Compressor(-20, 4, 1, 200), pedalboard.Gain(0)]
    return lambda sound, is_idle: plugins[is_idle](sound, RATE_HZ, BLOCK_FRAMES, False)


def x42_limiter() -> Process:
    uri = "http://gareus.org/oss/lv2/dpl#stereo"
    return Plugin(uri, RATE_HZ, BLOCK_FRAMES, gain=21, threshold=-1, truepeak=1).process


def calf_chorus() -> Process:
    return Plugin("http://calf.sourceforge.net/plugins/MultiChorus", RATE_HZ, voices=4).process


def calf_vocoder_on_itself() -> Process:
    plugin = calf_vocoder()
    return lambda sound, is_idle: plugin.process(np.vstack([sound, sound[::-1]]), is_idle)


PEERS: dict[str, Callable[[], Process]] = {
    "pedalboard Compressor": pedalboard_compressor,
    "x42 dpl, true peak": x42_limiter,
    "Calf MultiChorus, four voices": calf_chorus,
    "zita-rev1": lambda: Zita(2.2).process,
    "Dragonfly Hall": lambda: dragonfly_hall(2.2).process,
    "LSP, blocks of 64": lambda: lsp_convolver(64).process,
    "LSP, blocks of 512": lambda: lsp_convolver(512).process,
    "Faust ve.vocoder, mono": faust_vocoder,
    "Calf Vocoder": calf_vocoder_on_itself,
}


def main() -> None:
    name, seconds = sys.argv[1:]
    if name in CSOUND:
        print(CSOUND[name]())
        return
    frames = int(float(seconds) * RATE_HZ) // 512 * 512
    noise = np.random.default_rng(1).uniform(-0.25, 0.25, (2, frames)).astype(np.float32)
    process = PEERS[name]()
    output = process(noise, False)
    if not 0.01 < np.abs(output).max() < 8 or np.array_equal(output, noise):
        sys.exit(f"{name} did not process the sound")

    def time_s(is_idle: bool) -> float:
        start_s = time.thread_time()
        process(noise, is_idle)
        return time.thread_time() - start_s

    busy_s, idle_s = (min(time_s(is_idle) for _ in range(RUNS)) for is_idle in (False, True))
    print((busy_s - idle_s) / frames * 1e9)


if __name__ == "__main__":
    main()
