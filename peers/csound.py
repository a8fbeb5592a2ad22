"""Csound's opcodes, timed as the difference between two runs of the program."""

import resource
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

RATE_HZ = 48_000
RUNS = 2
DOCUMENT = """<CsoundSynthesizer>
<CsInstruments>
sr = {rate_hz}
ksmps = 64
nchnls = 2
0dbfs = 1
giwindow ftgen 0, 0, 4096, 20, 2
ginoise ftgen 0, 0, 262144, 21, 1
instr 1
{body}
endin
</CsInstruments>
<CsScore>
i 1 0 {seconds}
</CsScore>
</CsoundSynthesizer>
"""


def time_s(body: str, seconds: float) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "peer.csd"
        path.write_text(DOCUMENT.format(rate_hz=RATE_HZ, body=body, seconds=seconds))
        before_s = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run(["csound", "-d", "-m0", "-n", path], check=True, capture_output=True)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before_s


def extra_ns(busy: tuple[str, float], idle: tuple[str, float], seconds: float) -> float:
    busy_s, idle_s = (min(time_s(*run) for _ in range(RUNS)) for run in (busy, idle))
    return (busy_s - idle_s) / (seconds * RATE_HZ) * 1e9


def hrtfmove() -> float:
    """Noise that goes round in four seconds, less the making of the noise."""
    files = subprocess.check_output(["dpkg", "-L", "csound-data"], text=True).split()
    left, right = sorted(file for file in files if f"hrtf-{RATE_HZ}-" in file)
    source = "anoise rand 0.2\nkturn phasor 0.25\n"
    moving = f'a1, a2 hrtfmove anoise, kturn * 360, 10, "{left}", "{right}"\nouts a1, a2'
    return extra_ns((source + moving, 60), (source + "outs anoise, anoise", 60), 60)


def grain3() -> float:
    """5,000 transposed grains of 100 ms a second, in mono, less a run of one second."""
    grains = "1.3 * sr / 262144, 0.5, 0.02, 0.5, 0.1, 5000, 1000, ginoise, giwindow, 0, 0, 1, 8"
    body = f"a1 grain3 {grains}\nouts a1 * 0.01, a1 * 0.01"
    return extra_ns((body, 4), (body, 1), 3)


CSOUND: dict[str, Callable[[], float]] = {"Csound hrtfmove": hrtfmove, "Csound grain3": grain3}
