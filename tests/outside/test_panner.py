"""The panner on a measured head, beside IEM's encoder, and on wide VST3 tracks."""

import re
import struct
import subprocess

import dawdreamer
import netCDF4
import numpy as np
import pedalboard
import pytest
import soundfile
from scipy import signal

from tools import BUNDLES, COMMAND, RATE, db, render, rms_db

BUNDLE = str(BUNDLES / "Antinode Panner.vst3")


def packaged(package, name):
    files = subprocess.check_output(["dpkg", "-L", package], text=True).splitlines()
    return next(file for file in files if file.endswith(name))


@pytest.fixture(scope="module")
def kemar():
    path = packaged("libmysofa1", "MIT_KEMAR_normal_pinna.sofa")
    with netCDF4.Dataset(path) as file:
        return path, file["SourcePosition"][:].data, file["Data.IR"][:].data


def responses(folder, places, rate, *words):
    """A click at each place, half a second apart."""
    clicks = np.zeros((len(places), rate // 2))
    clicks[:, -2048] = 1
    soundfile.write(folder / "in.wav", clicks.ravel(), rate, "FLOAT")
    with open(folder / "path.csv", "w") as path:
        for n, (azimuth, elevation, *_) in enumerate(places):
            path.write(f"{n / 2},azimuth,{(azimuth + 180) % 360 - 180:.2f}\n")
            path.write(f"{n / 2},elevation,{elevation}\n")
    stage = ["panner", *words, f"automation={folder / 'path.csv'}"]
    sound = render(folder / "in.wav", folder / "out.wav", "--tail", "0", *stage)
    return sound.reshape(len(places), rate // 2, -1)[:, -2048:].transpose(0, 2, 1)


def thirds_db(impulses, rate):
    powers, hz = np.abs(np.fft.rfft(impulses, 8192)) ** 2, np.fft.rfftfreq(8192, 1 / rate)
    bands = [np.abs(3 * np.log2(hz / 200 + 1e-9) - third) < 0.5 for third in range(20)]
    return db(np.stack([powers[..., band].mean(-1) for band in bands], -1)) / 2


def lags_s(impulses, rate):
    """The peak of the ears' cross-correlation below 1.5 kHz."""
    bins = np.fft.rfft(impulses, 4096)
    low = np.abs(signal.sosfreqz(signal.butter(8, 1500, fs=rate, output="sos"), 2049)[1]) ** 2
    likeness = np.fft.irfft(bins[:, 1] * bins[:, 0].conj() * low, 4096 * 16)
    return (np.argmax(np.roll(likeness, 2000, -1)[:, :4000], -1) - 2000) / 16 / rate


@pytest.mark.parametrize("rate", [44_100, 48_000])
def test_a_sofa_file_is_reproduced_at_its_own_directions(kemar, rate, tmp_path):
    path, places, theirs = kemar
    ours = responses(tmp_path, places, rate, f"file={path}")
    errors_db = thirds_db(ours, rate) - thirds_db(theirs, 44_100)
    level_db = np.abs(errors_db - errors_db.mean()).max()
    lag_s = np.abs(lags_s(ours, rate) - lags_s(theirs, 44_100)).max()
    print(f"{len(places)} directions: within {level_db:.2f} dB and {lag_s * 1e6:.0f} us")
    assert level_db < 1 and lag_s < 30e-6


def test_the_built_in_head_is_kemar_equalised_for_a_diffuse_field(kemar, tmp_path):
    _, places, theirs = kemar
    ours = responses(tmp_path, places, 44_100, "mode=binaural")
    mean_db = db(np.mean(10 ** (thirds_db(ours, 44_100) / 10), (0, 1))) / 2
    lag_s = np.abs(lags_s(ours, 44_100) - lags_s(theirs, 44_100)).max()
    print(f"the mean is {mean_db.min():.1f} to {mean_db.max():.1f} dB; {lag_s * 1e6:.0f} us")
    assert np.abs(mean_db + 3).max() < 1 and lag_s < 100e-6


@pytest.mark.parametrize(
    "layout, azimuth, elevation, more_db",
    [("5.1", 110, 0, 1.5), ("7.1", 90, 0, 1.5), ("7.1", 180, 0, 0), ("7.1.4", 0, 90, 0)],
)
def test_every_speaker_counts_in_the_loudness(layout, azimuth, elevation, more_db, tmp_path):
    """By ITU-R BS.1770, a sine of 997 Hz is as many LUFS as its RMS."""
    soundfile.write(tmp_path / "in.wav", 0.2 * np.sin(np.arange(3 * RATE) * 0.130507), RATE)
    words = f"mode=speakers layout={layout} azimuth={azimuth} elevation={elevation} width=0"
    command = [COMMAND, "render", tmp_path / "in.wav", tmp_path / "out.wav", "panner"]
    run = subprocess.run([*command, *words.split()], capture_output=True, text=True, check=True)
    sound = soundfile.read(tmp_path / "out.wav")[0][RATE : 2 * RATE]
    lufs = float(re.search(r"(\S+) LUFS", run.stdout + run.stderr)[1])
    assert lufs == pytest.approx(rms_db(np.linalg.norm(sound, axis=1)) + more_db, abs=0.3)


def write_sofa(path, impulses, places, delays, kind="SimpleFreeFieldHRIR", **storage):
    with netCDF4.Dataset(path, "w") as file:
        file.setncatts({"Conventions": "SOFA", "SOFAConventions": kind, "DataType": "FIR"})
        for name, size in zip("MRNIEC", [*impulses.shape, 1, 1, 3], strict=True):
            file.createDimension(name, size)
        file.createVariable("Data.IR", "f8", tuple("MRN"), **storage)[:] = impulses
        file.createVariable("Data.SamplingRate", "f8", "I")[:] = RATE
        file.createVariable("Data.Delay", "f8", tuple("MR"))[:] = delays
        file.createVariable("SourcePosition", "f8", tuple("MC"))[:] = places
        file["SourcePosition"].Type = "cartesian"
    return path


@pytest.mark.parametrize("storage", [{}, {"zlib": True}, {"zlib": True, "shuffle": False}])
def test_a_new_netcdf_file_loads_with_its_delays(storage, tmp_path):
    impulses = np.zeros((4, 2, 64))
    impulses[:, :, 3] = [[1, 1], [1, 0.25], [0.5, 0.5], [0.25, 1]]
    places, delays = [[2, 0, 0], [0, 2, 0], [-2, 0, 0], [0, -2, 0]], [[0, 0], [0, 24]] * 2
    path = write_sofa(tmp_path / "head", impulses, places, delays, **storage)
    ours = responses(tmp_path, [[90, 0]], RATE, f"file={path}")
    assert rms_db(ours[0, 0]) - rms_db(ours[0, 1]) == pytest.approx(12, abs=0.5)
    assert lags_s(ours, RATE)[0] == pytest.approx(500e-6, abs=5e-6)


def test_unshuffled_chunks_are_read_right_or_refused(tmp_path):
    impulses = np.random.default_rng(1).normal(0, 0.1, (4, 2, 64))
    places = [[2, 0, 0], [0, 2, 0], [-2, 0, 0], [0, -2, 0]]
    storage = {"zlib": True, "shuffle": False, "chunksizes": (1, 2, 32)}
    plain = write_sofa(tmp_path / "plain", impulses, places, 0)
    chunked = write_sofa(tmp_path / "chunked.sofa", impulses, places, 0, **storage)
    run = subprocess.run([COMMAND, "inspect", chunked], capture_output=True, text=True)
    if run.returncode == 0:
        ours, known = (responses(tmp_path, [[90, 0]], RATE, f"file={p}") for p in (chunked, plain))
        assert np.array_equal(ours, known)
    else:
        assert "compressed in a way that cannot be read" in run.stderr


def test_a_sofa_file_that_cannot_be_used_says_why(kemar, tmp_path):
    ones, ahead = np.ones((1, 2, 8)), [[1, 0, 0]]
    with open(kemar[0], "rb") as whole:
        (tmp_path / "short.sofa").write_bytes(whole.read(500_000))
    for path, cause in [
        (write_sofa(tmp_path / "a.sofa", ones, ahead, 0, "MultiSpeakerBRIR"), "holds rooms"),
        (write_sofa(tmp_path / "b.sofa", np.ones((1, 4, 8)), ahead, 0), "two ears"),
        (write_sofa(tmp_path / "c.sofa", 0 * ones, ahead, 0), "silent"),
        (tmp_path / "short.sofa", "cut short"),
    ]:
        run = subprocess.run([COMMAND, "inspect", path], capture_output=True, text=True)
        assert run.returncode != 0 and cause in run.stderr


def test_ambisonic_gains_are_iems(tmp_path):
    engine = dawdreamer.RenderEngine(RATE, 128)
    iem = engine.make_plugin_processor("iem", packaged("iem-plugin-suite-vst", "StereoEncoder.so"))
    names = [iem.get_parameter_name(n) for n in range(iem.get_plugin_parameter_size())]
    source = engine.make_playback_processor("in", np.full((2, RATE), 0.5, np.float32))
    engine.load_graph([(source, []), (iem, ["in"])])
    places = [[90, 0], [36, 18], [-135, -54]]
    ours = responses(tmp_path, places, RATE, "mode=ambisonic", "order=3")[..., 0]
    for (azimuth, elevation), gains in zip(places, ours, strict=True):
        iem.set_parameter(0, 4 / 8)
        iem.set_parameter(names.index("Azimuth Angle"), 0.5 + azimuth / 360)
        iem.set_parameter(names.index("Elevation Angle"), 0.5 + elevation / 360)
        engine.render(0.5)
        assert np.abs(engine.get_audio()[:16, -1] - gains).max() < 1e-5


@pytest.mark.parametrize(
    "words, channels, mask",
    [
        ("mode=speakers layout=quad", 4, 0x33),
        ("mode=speakers layout=5.1", 6, 0x3F),
        ("mode=speakers layout=7.1", 8, 0x63F),
        ("mode=speakers layout=7.1.4", 12, 0x2D63F),
        ("mode=ambisonic order=2", 9, 0),
        ("mode=wfs", 16, 0),
    ],
)
def test_the_command_and_a_vst3_host_get_all_channels(words, channels, mask, tmp_path):
    noise = np.random.default_rng(1).uniform(-0.5, 0.5, (channels, RATE)).astype(np.float32)
    soundfile.write(tmp_path / "in.wav", noise[:2].T, RATE, "FLOAT")
    words = [*words.split(), "azimuth=100", "elevation=20"]
    ours = render(tmp_path / "in.wav", tmp_path / "out.wav", "--tail", "0", "panner", *words).T
    header = (tmp_path / "out.wav").read_bytes()[:200]
    assert len(ours) == channels
    assert struct.unpack_from("<I", header, header.index(b"fmt ") + 28) == (mask,)
    plugin = pedalboard.load_plugin(BUNDLE)
    for name, text in (word.split("=") for word in words):
        parameter = plugin._get_parameter(name.title())
        parameter.raw_value = parameter.get_raw_value_for_text(text)
    assert rms_db(plugin(noise, RATE) - ours) < -100
