"""Builds stk.cpp, and prints the least of its times for one instrument."""

import subprocess
import sys
import tempfile
from pathlib import Path

RUNS = 5


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        program, source = Path(folder) / "stk", Path(__file__).with_suffix(".cpp")
        # Linking with -ffast-math turns subnormal numbers off, as a plugin's host does.
        subprocess.run(["g++", "-O3", "-c", source, "-o", f"{program}.o"], check=True)
        subprocess.run(["g++", "-ffast-math", f"{program}.o", "-lstk", "-o", program], check=True)
        print(min(float(subprocess.check_output([program, sys.argv[1]])) for _ in range(RUNS)))


if __name__ == "__main__":
    main()
