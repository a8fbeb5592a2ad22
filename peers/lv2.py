"""Just enough of an LV2 host to run a stereo effect. `lv2info` says what its ports are."""

import ctypes as c
import re
import subprocess

import numpy as np
from numpy.typing import NDArray

BLOCK_FRAMES = 256
ATOM_WORDS = 1 << 14
LV2 = b"http://lv2plug.in/ns/ext/"
SEQUENCE = LV2 + b"atom#Sequence"

MapUri = c.CFUNCTYPE(c.c_uint32, c.c_void_p, c.c_char_p)
Message = c.CFUNCTYPE(c.c_int, c.c_void_p, c.c_uint32, c.c_void_p)
Work = c.CFUNCTYPE(c.c_int, c.c_void_p, Message, c.c_void_p, c.c_uint32, c.c_void_p)


class Schedule(c.Structure):
    _fields_ = [("handle", c.c_void_p), ("schedule", Message)]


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
        ("deactivate", c.c_void_p),
        ("cleanup", c.c_void_p),
        ("extension", c.CFUNCTYPE(c.POINTER(Work), c.c_char_p)),
    ]


def field(text: str, name: str) -> str:
    found = re.search(rf"{name}:\s+(?:file://)?(\S+)", text)
    return found[1] if found else "0"


class Plugin:
    def __init__(
        self, uri: str, rate_hz: int, block_frames: int = BLOCK_FRAMES, **controls: float
    ) -> None:
        head, *ports = re.split(r"Port \d+:", subprocess.check_output(["lv2info", uri], text=True))
        entry = c.CDLL(field(head, "Binary")).lv2_descriptor
        entry.restype = c.POINTER(Descriptor)
        found = next(entry(n) for n in range(1000) if entry(n).contents.uri == uri.encode())
        self.calls = found.contents
        self.urids, self.block_frames = {SEQUENCE: 1}, block_frames
        self.map = Map(None, MapUri(lambda _, uri: self.urid(uri)))
        self.schedule = Schedule(None, Message(self.work))
        # One option, the longest block, and the empty one that ends the list.
        self.longest = c.c_int32(block_frames)
        self.options = np.zeros(16, np.uint32)
        longest, integer = self.urid(LV2 + b"buf-size#maxBlockLength"), self.urid(LV2 + b"atom#Int")
        self.options[2:5] = longest, 4, integer
        self.options.view(np.uint64)[3] = c.addressof(self.longest)
        self.features = [
            Feature(LV2 + b"urid#map", c.addressof(self.map)),
            Feature(LV2 + b"worker#schedule", c.addressof(self.schedule)),
            Feature(LV2 + b"options#options", self.options.ctypes.data),
        ]
        features = (c.c_void_p * 4)(*map(c.addressof, self.features), None)
        bundle = field(head, "Bundle").encode()
        self.handle = self.calls.instantiate(found, rate_hz, bundle, features)

        # Left and right in, then out, then of a second input.
        self.audio = np.zeros((6, block_frames), np.float32)
        self.values = np.zeros(len(ports), np.float32)
        # An empty sequence for the plugin to read, and room for it to write one.
        self.atoms = np.zeros((2, ATOM_WORDS), np.uint32)
        self.atoms[0, :2] = 8, self.urids[SEQUENCE]
        free_rows = [[0, 1, 4, 5], [2, 3]]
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

    def urid(self, uri: bytes) -> int:
        return self.urids.setdefault(uri, len(self.urids) + 1)

    def work(self, _: int, size: int, message: int) -> int:
        """Does a background task at once."""
        work = self.calls.extension(LV2 + b"worker#interface")[0]
        return int(work(self.handle, Message(lambda *_: 0), None, size, message))

    def load(self, property_uri: str, path: str) -> None:
        """Gives it a file, with a `patch:Set` message in the next block."""
        name = path.encode() + b"\0"
        text = np.frombuffer(name + bytes(-len(name) % 8), np.uint32)
        words = [b"atom#Object", b"patch#Set", b"patch#property", b"atom#URID", b"patch#value"]
        thing, verb, key, urid, value = (self.urid(LV2 + word) for word in words)
        body = [0, verb, key, 0, 4, urid, self.urid(property_uri.encode()), 0]
        body += [value, 0, len(name), self.urid(LV2 + b"atom#Path"), *text]
        self.atoms[0, 4 : 8 + len(body)] = [0, 0, 4 * len(body), thing, *body]
        self.atoms[0, 0] = 24 + 4 * len(body)

    def process(self, sound: NDArray[np.float32], is_idle: bool = False) -> NDArray[np.float32]:
        """Idle, it does all of the host's work but gives the plugin no frames.

        Rows past the second are for its second input.
        """
        output, frames = np.zeros_like(sound[:2]), self.block_frames
        for start in range(0, sound.shape[1] - frames + 1, frames):
            self.audio[[0, 1, 4, 5][: len(sound)]] = sound[:, start : start + frames]
            self.atoms[1, 0] = 4 * ATOM_WORDS - 8
            self.calls.run(self.handle, 0 if is_idle else frames)
            self.atoms[0, 0] = 8
            output[:, start : start + frames] = self.audio[2:4]
        return output
