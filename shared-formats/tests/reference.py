"""Prints what other readers make of a file, for `material.rs`. Exits with 3 if none takes it.

Audio: the rate, the number of channels and the samples, all as little-endian 32-bit floats.
MIDI: a line of seconds and bytes for each channel message.
"""

import sys

NOT_READ = 3


def print_audio(path: str) -> None:
    import numpy as np
    import soundfile

    try:
        samples, rate_hz = soundfile.read(path, always_2d=True)
    except soundfile.LibsndfileError:
        from scipy.io import wavfile

        rate_hz, steps = wavfile.read(path)
        samples = steps.reshape(len(steps), -1) / -float(np.iinfo(steps.dtype).min)
    values = np.concatenate([[rate_hz, samples.shape[1]], samples.ravel()])
    sys.stdout.buffer.write(values.astype("<f4").tobytes())


def print_midi(path: str) -> None:
    import mido

    song = mido.MidiFile(path)
    pieces = [[track] for track in song.tracks] if song.type == 2 else [song.tracks]
    time_s = 0.0
    for tracks in pieces:
        for message in mido.MidiFile(ticks_per_beat=song.ticks_per_beat, tracks=tracks):
            time_s += message.time
            if not message.is_meta and message.type != "sysex":
                print(time_s, *[*message.bytes(), 0][:3])


try:
    (print_midi if sys.argv[1].endswith(".mid") else print_audio)(sys.argv[1])
except ImportError:
    raise
except Exception:  # The readers refuse a file with exceptions of many kinds.
    sys.exit(NOT_READ)
