"""The manual's commands run, and its links lead somewhere."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile
from scipy import signal

from tools import COMMAND, RATE, rms_db, write_note

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
LINES = [
    shlex.split(line, comments=True)
    for page in PAGES
    for block in re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL)
    for line in block.splitlines()
]


@pytest.mark.parametrize(
    "words", [words[1:] for words in LINES if words[0].endswith("antinode")], ids=" ".join
)
def test_each_use_of_the_command_makes_sound(words, roms, tmp_path):
    write_note(tmp_path / "song.mid", 57, 100, 1)
    shutil.copy(roms, tmp_path / "rom1a.syx")
    seconds = np.arange(2 * RATE) / RATE
    tone = 0.2 * signal.sawtooth(2 * np.pi * 220 * seconds) * np.exp(-seconds)
    for name in ("voice.wav", "oboe.wav", "mix.wav", "dry.wav"):
        soundfile.write(tmp_path / name, tone, RATE)
    room = np.random.default_rng(1).uniform(-1, 1, len(seconds)) * np.exp(-5 * seconds)
    soundfile.write(tmp_path / "church.wav", room, RATE)
    before = set(tmp_path.iterdir())
    subprocess.run([COMMAND, *words], cwd=tmp_path, check=True)
    (output,) = set(tmp_path.iterdir()) - before
    assert rms_db(soundfile.read(output)[0]) > -60


def test_each_task_is_known():
    named = {task for page in PAGES for task in re.findall(r"cargo xtask (\w+)", page.read_text())}
    listed = subprocess.check_output([os.environ["ANTINODE_XTASK"], "--help"], text=True)
    assert named == set(re.findall(r"^  (\w+) ", listed, re.MULTILINE)) - {"help"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_each_link_leads_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
