"""Other people's reverbs, all wet."""

import ctypes as c
import subprocess
import tempfile
import time

import numpy as np
import soundfile
from lv2 import BLOCK_FRAMES, Plugin
from numpy.typing import NDArray

RATE_HZ = 48_000
LSP = "http://lsp-plug.in/plugins/lv2/impulse_responses_stereo"


class Zita:
    """zita-rev1, through LADSPA. The numbers are places in its descriptor."""

    def __init__(self, decay_s: float) -> None:
        files = subprocess.check_output(["dpkg", "-L", "rev-plugins"], text=True).split()
        entry = c.CDLL(next(file for file in files if file.endswith("zita-reverbs.so")))
        entry.ladspa_descriptor.restype = c.POINTER(c.c_void_p)
        descriptor = entry.ladspa_descriptor(0)
        create = c.CFUNCTYPE(c.c_void_p, c.c_void_p, c.c_ulong)(descriptor[11])
        connect = c.CFUNCTYPE(None, c.c_void_p, c.c_ulong, c.c_void_p)(descriptor[12])
        self.run = c.CFUNCTYPE(None, c.c_void_p, c.c_ulong)(descriptor[14])
        self.handle = create(descriptor, RATE_HZ)
        self.audio = np.zeros((4, BLOCK_FRAMES), np.float32)
        # Delay, crossover, two decays, damping, two flat equalisers, and the mix.
        controls = [0.02, 200, decay_s, decay_s, 24e3, 160, 0, 2500, 0, 1]
        self.controls = np.array(controls, np.float32)
        for port, place in enumerate([*self.audio, *self.controls[:, None]]):
            connect(self.handle, port, place.ctypes.data)
        c.CFUNCTYPE(None, c.c_void_p)(descriptor[13])(self.handle)

    def process(self, sound: NDArray[np.float32], is_idle: bool = False) -> NDArray[np.float32]:
        output = np.zeros_like(sound)
        for start in range(0, sound.shape[1] - BLOCK_FRAMES + 1, BLOCK_FRAMES):
            self.audio[:2] = sound[:, start : start + BLOCK_FRAMES]
            self.run(self.handle, 0 if is_idle else BLOCK_FRAMES)
            output[:, start : start + BLOCK_FRAMES] = self.audio[2:]
        return output


def dragonfly_hall(decay_s: float) -> Plugin:
    uri = "https://github.com/michaelwillis/dragonfly-reverb"
    levels = {"dry_level": 0, "early_level": 0, "late_level": 100}
    flat = {"low_mult": 1, "high_mult": 1, "high_cut": 16_000, "high_xo": 16_000}
    return Plugin(uri, RATE_HZ, BLOCK_FRAMES, decay=decay_s, **levels, **flat)


def lsp_convolver(block_frames: int) -> Plugin:
    """With a stereo response of 3 s."""
    plugin = Plugin(LSP, RATE_HZ, block_frames, dry=0, cs_l=1, cs_r=2)
    decay = np.geomspace(0.01, 1e-5, 3 * RATE_HZ)[:, None]
    response = np.random.default_rng(2).normal(size=(3 * RATE_HZ, 2)) * decay
    with tempfile.NamedTemporaryFile(suffix=".wav") as file:
        soundfile.write(file.name, response, RATE_HZ, "FLOAT")
        plugin.load(f"{LSP}/ports#ifn0", file.name)
        for _ in range(6):
            plugin.process(np.zeros((2, 5120), np.float32))
            time.sleep(0.05)
    return plugin
