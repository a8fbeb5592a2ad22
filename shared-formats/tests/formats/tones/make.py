"""Encodes the tone of `support::tone` with libsndfile, in the forms that a test cannot build.

Run it in this folder, with `numpy` and `soundfile` installed.
"""

import numpy as np
import soundfile

RATE_HZ = 44_100
FRAMES = 6000


def write(name: str, channels: int, subtype: str, frames: int = FRAMES) -> None:
    pitches_hz = 220.0 + 110.0 * np.arange(channels)
    tone = 0.4 * np.sin(2 * np.pi * np.outer(np.arange(frames), pitches_hz) / RATE_HZ)
    soundfile.write(name, tone, RATE_HZ, subtype)


write("stereo.flac", 2, "PCM_16", frames=3 * FRAMES)
write("stereo.mp3", 2, "MPEG_LAYER_III")
write("stereo.ogg", 2, "VORBIS")
write("quad.ogg", 4, "VORBIS")
write("three.ogg", 3, "VORBIS")
write("ima.wav", 2, "IMA_ADPCM")
write("microsoft.wav", 2, "MS_ADPCM")
write("ima.aiff", 2, "IMA_ADPCM")
