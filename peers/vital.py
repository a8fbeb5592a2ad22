"""Times Vital on one note with eight copies in unison. Prints ns a frame."""

import time

import vita

RATE_HZ = 48_000
SECONDS = 4
RUNS = 3


def main() -> None:
    synth = vita.Synth()
    synth.set_sample_rate(RATE_HZ)
    synth.get_controls()["osc_1_unison_voices"].set(8.0)

    def time_s() -> float:
        start_s = time.thread_time()
        synth.render(60, 0.7, SECONDS, SECONDS)
        return time.thread_time() - start_s

    print(min(time_s() for _ in range(RUNS)) / (SECONDS * RATE_HZ) * 1e9)


if __name__ == "__main__":
    main()
