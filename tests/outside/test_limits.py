"""Files that are too large or that lie, long renders, and renders that cannot finish."""

import resource
import signal
import struct
import subprocess
import time

import numpy as np
import pytest
import soundfile

from tools import COMMAND, RATE, write_note

MIB = 1 << 20


def measured(folder, *words):
    """The command's result, with its seconds of processor time and its peak memory in MB."""
    timed = ["time", "--quiet", "--output", "used", "--format", "%U %S %M", COMMAND, *words]
    run = subprocess.run(timed, cwd=folder, capture_output=True, text=True)
    user_s, system_s, kib = map(float, (folder / "used").read_text().split())
    return run, user_s + system_s, kib * 1.024e-3


def wav_header(size, rate=8000, channels=1):
    form = struct.pack("<HHIIHH", 1, channels, rate, 2 * channels * rate, 2 * channels, 16)
    return b"RIFF\xff\xff\xff\x7fWAVEfmt \x10\0\0\0" + form + b"data" + struct.pack("<I", size)


def write(path, start, size=0):
    """What follows `start` is a hole, which takes no room on the disk."""
    with open(path, "wb") as file:
        file.write(start)
        file.truncate(max(size, len(start)))


def lasting(seconds):
    return wav_header(16_000 * seconds) + b"\0\x40" * 99, 44 + 16_000 * seconds


def preset_that_claims_a_terabyte():
    return b'format = 1\nplugin = "fm"\n[files.file]\nname = "a"\ndata = "AQAAAAAAAQAAeJwDAAAAAAE="'


REFUSED = {
    "a large bank": ("song.mid fm file=bad", (b"\xf0\x43", 17 * MIB), "16 MiB"),
    "a large scale": ("song.mid fm scale=bad", (b"!", 2 * MIB), "1 MiB"),
    "a large song": ("bad fm", (b"MThd\0\0\0\6\0\0\0\1\0\x60", 257 * MIB), "256 MiB"),
    "large automation": ("song.mid fm automation=bad", (b"0,", 257 * MIB), "256 MiB"),
    "a large preset": ("song.mid fm preset=./bad", (b"format", 257 * MIB), "256 MiB"),
    "a large response": ("in.wav reverb file=bad", (wav_header(0), 129 * MIB), "128 MiB"),
    "a long response": ("in.wav reverb file=bad", lasting(61), "60"),
    "a large table": ("song.mid wavetable file=bad", (b"vawt", 65 * MIB), "64 MiB"),
    "a long table": ("song.mid wavetable file=bad", lasting(301), "300"),
    "a long pluck": ("song.mid waveguide file=bad", lasting(61), "60"),
    "a large sound": ("in.wav granular file=bad", (wav_header(0), 169 * MIB), "600"),
    "a long sound": ("in.wav granular file=bad", lasting(10_000), "600"),
    "a large head": ("in.wav panner file=bad", (b"\x89HDF", 129 * MIB), "128 MiB"),
    "too many channels": ("bad chorus", (wav_header(2000, channels=999), 4000), "256"),
    "too high a rate": ("bad chorus", (wav_header(2000, rate=10**9), 4000), "Hz"),
    "a table that lies": ("song.mid wavetable file=bad", (b"vawt" + b"\xff" * 8, 99), "says"),
    "a scale that lies": ("song.mid fm scale=bad", (b"x\n4000000000\n2/1\n", 0), "bad"),
    "a preset that lies": ("song.mid fm preset=./bad", (preset_that_claims_a_terabyte(), 0), "bad"),
}


@pytest.fixture
def folder(tmp_path):
    write_note(tmp_path / "song.mid", 57, 100, 0.1)
    soundfile.write(tmp_path / "in.wav", np.full(480, 0.1), RATE)
    return tmp_path


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_past_a_limit_is_refused_in_little_memory(name, folder):
    words, content, cause = REFUSED[name]
    write(folder / "bad", *content)
    source, *stage = words.split()
    run, seconds, megabytes = measured(folder, "render", source, "out.wav", *stage)
    print(f"{seconds:.2f} s, {megabytes:.0f} MB: {run.stderr}")
    assert run.returncode == 1 and cause in run.stderr
    assert megabytes < 200 and not (folder / "out.wav").exists()


@pytest.mark.parametrize(
    "words", ["bad chorus", "in.wav granular file=bad", "in.wav reverb file=bad"]
)
def test_a_header_that_claims_hours_gets_no_memory_for_them(words, folder):
    write(folder / "bad", wav_header(0xF000_0000) + b"\0\x40\0\xc0" * 500)
    source, *stage = words.split()
    run, _, megabytes = measured(folder, "render", source, "out.wav", "--tail", "0", *stage)
    assert run.returncode == 0 and "cut short" in run.stderr and megabytes < 200


def test_two_hours_take_the_memory_of_a_minute(folder):
    def megabytes(seconds):
        write(folder / "long.wav", *lasting(seconds))
        words = ["--bits", "16", "--tail", "0", "compressor", "chorus"]
        run, _, used = measured(folder, "render", "long.wav", "out.wav", *words)
        assert run.returncode == 0 and soundfile.info(folder / "out.wav").duration == seconds
        (folder / "out.wav").unlink()
        return used

    assert megabytes(7200) < megabytes(60) + 2


def fill_the_disk_at_4_kib():
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))


@pytest.mark.parametrize("words", ["render song.mid old.wav fm", "export new.wav wavetable"])
def test_a_write_that_fails_leaves_nothing_half_written(words, folder):
    (folder / "old.wav").write_text("kept")
    before = set(folder.iterdir())
    run = subprocess.run([COMMAND, *words.split()], cwd=folder, preexec_fn=fill_the_disk_at_4_kib)
    assert run.returncode == 1
    assert set(folder.iterdir()) == before and (folder / "old.wav").read_text() == "kept"


@pytest.mark.parametrize("interrupt", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_nothing_half_written(interrupt, folder):
    before = set(folder.iterdir())
    words = ["render", "in.wav", "out.wav", "--tail", "3600", "granular", "source=sine"]
    with subprocess.Popen([COMMAND, *words], cwd=folder) as render:
        while set(folder.iterdir()) == before and render.poll() is None:
            time.sleep(0.01)
        render.send_signal(interrupt)
    assert render.returncode == 1 and set(folder.iterdir()) == before


@pytest.mark.parametrize(
    "words, missing",
    [
        ("wavetable instrument=on", "file="),
        ("wavetable osc2_table=file", "file="),
        ("wavetable vector=on vector_table3=file", "file="),
        ("fm panner mode=speakers layout=file", "file="),
        ("waveguide exciter=file", "file="),
        ("waveguide exciter=sidechain", "sidechain="),
        ("fm vocoder carrier=sidechain", "sidechain="),
        ("wavetable vocoder", None),
    ],
)
def test_a_choice_that_lacks_its_input_is_named(words, missing, tmp_path):
    note = write_note(tmp_path / "note.mid", 60, 100, 0.1)
    command = [COMMAND, "render", note, tmp_path / "out.wav", "--tail", "0", *words.split()]
    warnings = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert f"no {missing} is given" in warnings if missing else "is given" not in warnings
