"""Times Dexed's engine for `cargo xtask bench fm --peers`.

Usage: fm.py BANK FIRST COUNT SECONDS KEY...
For COUNT voices from FIRST, prints the processor time of the held keys, in ns a frame.
"""

import sys
import time
from pathlib import Path

from dexed import DexedSynth, Patch

RATE_HZ = 48_000
PACKED_BYTES = 128
VELOCITY = 100
RUNS = 3


def packed_voices(path: Path) -> list[bytes]:
    """The voices of one bank dump, or of packed voices with no header."""
    data = path.read_bytes()
    if data[0] == 0xF0:
        data = data[6:-2]
    return [data[start : start + PACKED_BYTES] for start in range(0, len(data), PACKED_BYTES)]


def nanoseconds_a_frame(voice: bytes, seconds: float, keys: list[int]) -> float:
    """dexed-py plays one note at a time. Dexed's voices share no work, so their times add up."""
    synth = DexedSynth(sample_rate=RATE_HZ)
    synth.load_patch(Patch.from_packed(voice))
    times_s = []
    for _ in range(RUNS):
        start_s = time.thread_time()
        for key in keys:
            synth.render(key, VELOCITY, seconds, seconds)
        times_s.append(time.thread_time() - start_s)
    return min(times_s) / (seconds * RATE_HZ) * 1e9


def main() -> None:
    bank, first, count, seconds, *keys = sys.argv[1:]
    for voice in packed_voices(Path(bank))[int(first) :][: int(count)]:
        print(nanoseconds_a_frame(voice, float(seconds), [int(key) for key in keys]))


if __name__ == "__main__":
    main()
