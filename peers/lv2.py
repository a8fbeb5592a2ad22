"""Just enough of an LV2 host to run a stereo effect. `lv2info` says what its ports are."""

import ctypes as c
import re
import subprocess

import numpy as np
from numpy.typing import NDArray

BLOCK_FRAMES = 256
ATOM_WORDS = 1 << 14
URID_MAP = b"http://lv2plug.in/ns/ext/urid#map"
SEQUENCE = b"http://lv2plug.in/ns/ext/atom#Sequence"

MapUri = c.CFUNCTYPE(c.c_uint32, c.c_void_p, c.c_char_p)


class Map(c.Structure):
    _fields_ = [("handle", c.c_void_p), ("map", MapUri)]


class Feature(c.Structure):
    _fields_ = [("uri", c.c_char_p), ("data", c.c_void_p)]


class Descriptor(c.Structure):
    _fields_ = [
        ("uri", c.c_char_p),
        ("instantiate", c.CFUNCTYPE(c.c_void_p, c.c_void_p, c.c_double, c.c_char_p, c.c_void_p)),
        ("connect", c.CFUNCTYPE(None, c.c_void_p, c.c_uint32, c.c_void_p)),
        ("activate", c.CFUNCTYPE(None, c.c_void_p)),
        ("run", c.CFUNCTYPE(None, c.c_void_p, c.c_uint32)),
    ]


def field(text: str, name: str) -> str:
    found = re.search(rf"{name}:\s+(?:file://)?(\S+)", text)
    return found[1] if found else "0"


class Plugin:
    def __init__(self, uri: str, rate_hz: int, **controls: float) -> None:
        head, *ports = re.split(r"Port \d+:", subprocess.check_output(["lv2info", uri], text=True))
        entry = c.CDLL(field(head, "Binary")).lv2_descriptor
        entry.restype = c.POINTER(Descriptor)
        found = next(entry(n) for n in range(1000) if entry(n).contents.uri == uri.encode())
        self.calls = found.contents
        self.urids = {SEQUENCE: 1}
        self.map = Map(None, MapUri(lambda _, uri: self.urids.setdefault(uri, len(self.urids) + 1)))
        self.feature = Feature(URID_MAP, c.addressof(self.map))
        features = (c.c_void_p * 2)(c.addressof(self.feature), None)
        bundle = field(head, "Bundle").encode()
        self.handle = self.calls.instantiate(found, rate_hz, bundle, features)

        # Left and right in, then out.
        self.audio = np.zeros((4, BLOCK_FRAMES), np.float32)
        self.values = np.zeros(len(ports), np.float32)
        # An empty sequence for the plugin to read, and room for it to write one.
        self.atoms = np.zeros((2, ATOM_WORDS), np.uint32)
        self.atoms[0, :2] = 8, self.urids[SEQUENCE]
        free_rows = [[0, 1], [2, 3]]
        for index, port in enumerate(ports):
            is_output = int("#OutputPort" in port)
            if "#AudioPort" in port:
                address = self.audio[free_rows[is_output].pop(0)].ctypes.data
            elif "#AtomPort" in port:
                address = self.atoms[is_output].ctypes.data
            else:
                default = float(field(port, "Default"))
                self.values[index] = controls.pop(field(port, "Symbol"), default)
                address = self.values[index:].ctypes.data
            self.calls.connect(self.handle, index, address)
        if controls:
            raise ValueError(f"{uri} has no {list(controls)}")
        if self.calls.activate:
            self.calls.activate(self.handle)

    def process(self, sound: NDArray[np.float32], is_idle: bool = False) -> NDArray[np.float32]:
        """Idle, it does all of the host's work but gives the plugin no frames."""
        output = np.zeros_like(sound)
        for start in range(0, sound.shape[1] - BLOCK_FRAMES + 1, BLOCK_FRAMES):
            self.audio[:2] = sound[:, start : start + BLOCK_FRAMES]
            self.atoms[1, 0] = 4 * ATOM_WORDS - 8
            self.calls.run(self.handle, 0 if is_idle else BLOCK_FRAMES)
            output[:, start : start + BLOCK_FRAMES] = self.audio[2:]
        return output
