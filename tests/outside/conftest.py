import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def material():
    folder = os.environ.get("ANTINODE_MATERIAL")
    if not folder:
        pytest.skip("ANTINODE_MATERIAL is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def roms():
    """The DX7's 128 factory voices, from Debian's hexter."""
    files = subprocess.check_output(["dpkg", "-L", "hexter"], text=True).splitlines()
    return next(Path(file) for file in files if file.endswith("/dx7_roms.dx7"))
