"""A bare VST3 host, for what the others cannot send. Methods go by their place in the interface."""

import ctypes
import select
import struct
import time
from ctypes import CFUNCTYPE, POINTER, addressof, byref, c_int32, c_void_p

import numpy as np

from tools import BUNDLES, RATE

BLOCK = 512
BEND = 129
COMPONENT = bytes.fromhex("E831FF31F2D54301928EBBEE25697802")
PROCESSOR = bytes.fromhex("42043F99B7DA453CA569E79D9AAEC33D")
CONTROLLER = bytes.fromhex("DCD7BBE37742448DA874AACC979C759E")
RUN_LOOP = bytes.fromhex("18C3536697764F1A9C5B83857A871389")
KEPT = []


def call(this, place, *arguments, gives=c_int32):
    method = ctypes.cast(ctypes.cast(this, POINTER(c_void_p))[0], POINTER(c_void_p))[place]
    kinds = [c_int32 if isinstance(argument, int) else c_void_p for argument in arguments]
    return CFUNCTYPE(gives, c_void_p, *kinds)(method)(this, *arguments)


def write(address, layout, *values):
    data = struct.pack(layout, *values)
    ctypes.memmove(address, data, len(data))
    return 0


def offer(*methods, query=lambda *_: -1):
    """An object of the host's. A method is its result's type, its arguments' and its function."""
    unknown = [(c_int32, c_void_p, c_void_p, query), *2 * [(c_int32, lambda _: 1)]]
    made = [CFUNCTYPE(m[0], c_void_p, *m[1:-1])(m[-1]) for m in [*unknown, *methods]]
    table = (c_void_p * len(made))(*(ctypes.cast(method, c_void_p) for method in made))
    KEPT.append((made, table, c_void_p(addressof(table))))
    return addressof(KEPT[-1][2])


def queue(number, points):
    def point(_, index, frame, value):
        return write(frame, "i", points[index][0]) + write(value, "d", points[index][1])

    return offer(
        (ctypes.c_uint32, lambda _: number),
        (c_int32, lambda _: len(points)),
        (c_int32, c_int32, c_void_p, c_void_p, point),
    )


def controller(number):
    """Its parameter, on the first channel."""
    return 2**31 - 16 * 130 + number


def note_on(key, note_id):
    return struct.pack("iidHH4xhhffii", 0, 0, 0, 0, 0, 0, key, 0, 0.8, 0, note_id)


def note_off(key, note_id):
    return struct.pack("iidHH4xhhfif", 0, 0, 0, 0, 1, 0, key, 0, note_id, 0)


def expression(kind, note_id, value):
    return struct.pack("iidHH4xIid", 0, 0, 0, 0, 4, kind, note_id, value)


class Plugin:
    def __init__(self, name):
        library = ctypes.CDLL(next((BUNDLES / f"Antinode {name}.vst3").glob("Contents/*/*.so")))
        library.ModuleEntry(None)
        library.GetPluginFactory.restype = c_void_p
        factory, info = c_void_p(library.GetPluginFactory()), ctypes.create_string_buffer(256)
        self.component, self.processor, self.controller = c_void_p(), c_void_p(), c_void_p()
        call(factory, 5, 0, info)
        assert call(factory, 6, info, COMPONENT, byref(self.component)) == 0
        call(self.component, 0, PROCESSOR, byref(self.processor))
        call(self.component, 0, CONTROLLER, byref(self.controller))
        call(self.component, 3, None)
        call(self.processor, 7, struct.pack("iiid", 0, 0, BLOCK, RATE))
        call(self.component, 11, 1)
        call(self.processor, 8, 1)

    def parameter(self, name):
        info = ctypes.create_string_buffer(1024)
        for index in range(call(self.controller, 8)):
            call(self.controller, 9, index, info)
            if info.raw[4:260].decode("utf-16-le").split("\0")[0] == name:
                return struct.unpack_from("I", info)[0]
        raise KeyError(name)

    def travel(self, name):
        return call(self.controller, 14, self.parameter(name), gives=ctypes.c_double)

    def tail_frames(self):
        return call(self.processor, 10, gives=ctypes.c_uint32)

    def play(self, points=None, events=(), inputs=(), frames=BLOCK):
        """`points` has each parameter's frames and values, and `inputs` each bus's channels."""
        queues = [queue(*pair) for pair in (points or {}).items()]
        changes = offer(
            (c_int32, lambda _: len(queues)), (c_void_p, c_int32, lambda _, n: queues[n])
        )
        notes = offer(
            (c_int32, lambda _: len(events)),
            (c_int32, c_int32, c_void_p, lambda _, n, place: write(place, "48s", events[n])),
        )
        buses = [np.array(bus, np.float32) for bus in [*inputs, np.zeros((2, BLOCK))]]
        lists = [(c_void_p * len(bus))(*(side.ctypes.data for side in bus)) for bus in buses]
        packed = ctypes.create_string_buffer(
            b"".join(struct.pack("iQP", len(bus), 0, addressof(bus)) for bus in lists)
        )
        first, last = addressof(packed), addressof(packed) + 24 * len(inputs)
        data = (0, 0, frames, len(inputs), 1, first if inputs else 0, last, changes, 0, notes, 0, 0)
        assert call(self.processor, 9, struct.pack("5i7P", *data)) == 0
        return buses[-1]

    def hold(self, blocks):
        return np.hstack([self.play() for _ in range(blocks)])

    def show_editor(self, seconds):
        x11, window_id, handlers = ctypes.CDLL("libX11.so.6"), ctypes.c_ulong, {}
        x11.XOpenDisplay.restype = c_void_p
        display = c_void_p(x11.XOpenDisplay(None))
        root = window_id(x11.XDefaultRootWindow(display))
        window = x11.XCreateSimpleWindow(display, root, 0, 0, 1000, 700, 0, None, None)
        x11.XMapWindow(display, window_id(window))
        x11.XSync(display, 0)
        loop = offer(
            (
                c_int32,
                c_void_p,
                c_int32,
                lambda _, handler, fd: handlers.update({handler: fd}) or 0,
            ),
            (c_int32, c_void_p, lambda _, handler: 0 * handlers.pop(handler)),
        )

        def query(_, interface, place):
            return write(place, "P", loop) if ctypes.string_at(interface, 16) == RUN_LOOP else -1

        view = c_void_p(call(self.controller, 17, b"editor", gives=c_void_p))
        call(view, 12, c_void_p(offer((c_int32, c_void_p, c_void_p, lambda *_: 0), query=query)))
        assert call(view, 4, c_void_p(window), b"X11EmbedWindowID") == 0
        end_s = time.monotonic() + seconds
        while time.monotonic() < end_s:
            for handler, fd in list(handlers.items()):
                if select.select([fd], [], [], 0.01)[0]:
                    call(c_void_p(handler), 3, fd)
        assert call(view, 5) == 0
        call(view, 12, None)
        call(view, 2)

    def stop(self):
        call(self.processor, 8, 0)

    def release(self):
        self.stop()
        call(self.component, 11, 0)
        call(self.component, 4)
        for interface in self.controller, self.processor, self.component:
            call(interface, 2)
