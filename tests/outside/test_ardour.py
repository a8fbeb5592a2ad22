"""A session with all nine VST3 plugins in Ardour."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
import soundfile

from tools import BUNDLES, RATE, cents_off, rms_db

SCRIPTS = Path(__file__).parent / "ardour"


@pytest.fixture(scope="module")
def exports(tmp_path_factory):
    """From the session as it was built, and from the one that was saved."""
    home = tmp_path_factory.mktemp("ardour")
    (home / ".vst3").symlink_to(BUNDLES)
    program = min(Path("/usr/bin").glob("ardour*-lua")).name.removesuffix("-lua")
    (home / program / "scripts").mkdir(parents=True)
    shutil.copy(SCRIPTS / "notes.lua", home / program / "scripts")
    places = dict.fromkeys(["HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"], str(home))

    def run(*words, **more):
        subprocess.run(words, env=os.environ | places | more, check=True, timeout=300)

    libraries = f"/usr/lib/{program}"
    for bundle in BUNDLES.resolve().glob("*.vst3"):
        run(f"{libraries}/ardour-vst3-scanner", "-q", bundle, LD_LIBRARY_PATH=libraries)
    run(f"{program}-lua", SCRIPTS / "session.lua", home)
    return [soundfile.read(next(home.glob(f"{name}*.wav")))[0] for name in ("built", "reopened")]


def between(sound, start_s, end_s):
    return sound[round(start_s * RATE) : round(end_s * RATE)]


@pytest.mark.parametrize("track", range(1, 10))
def test_each_track_sounds_and_does_so_again_when_reopened(exports, track):
    first, second = (between(sound, 3 * track, 3 * track + 2) for sound in exports)
    print(f"{rms_db(first):.1f} dB; the exports differ by {rms_db(first - second):.1f} dB")
    # The exports have 16 bits, and their dither differs by -91 dB.
    assert rms_db(first) > -45 and rms_db(first - second) < -88
    if track <= 2:
        assert abs(cents_off(between(second, 0.1, 0.9)[:, 0], 220)) < 1


def test_automation_moves_the_panner(exports):
    early, late = between(exports[1], 24, 24.2), between(exports[1], 24.8, 25)
    assert rms_db(early[:, 0]) > rms_db(early[:, 1]) + 10
    assert rms_db(late[:, 1]) > rms_db(late[:, 0]) + 10


def test_a_sidechain_ducks_the_compressor(exports):
    assert rms_db(between(exports[1], 27.7, 27.95)) < rms_db(between(exports[1], 27.1, 27.4)) - 6
