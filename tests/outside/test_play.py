"""`cargo xtask play` on a real JACK server with its dummy driver: MIDI in, sound out."""

import contextlib
import os
import subprocess
import time

import numpy as np
import soundfile

from tools import RATE, TARGET, cents_off, key_hz, rms_db

KEY = 57


def test_notes_from_jack_come_out_as_sound(tmp_path):
    name = f"antinode-test-{os.getpid()}"
    env = {
        **os.environ,
        "JACK_DEFAULT_SERVER": name,
        "JACK_NO_START_SERVER": "1",
        "JACK_NO_AUDIO_RESERVATION": "1",
    }

    def wait_for_port(ending):
        for _ in range(300):
            ports = subprocess.run(["jack_lsp"], env=env, capture_output=True, text=True).stdout
            for port in ports.splitlines():
                if port.endswith(ending):
                    return port
            time.sleep(0.1)
        raise AssertionError(f"no port ends with {ending}")

    with contextlib.ExitStack() as running:

        def start(*words):
            process = subprocess.Popen(words, env=env)
            running.callback(process.wait, 20)
            running.callback(process.terminate)

        start("jackd", "--no-realtime", "--sync", "-n", name, "-d", "dummy", f"-r{RATE}", "-p2048")
        wait_for_port("playback_1")
        # A note of a second and a half, every two seconds.
        start("jack_midiseq", "keys", str(2 * RATE), "0", str(KEY), str(3 * RATE // 2))
        keys = wait_for_port("keys:out")
        start(TARGET / "release" / "play", "fm", "-b", "jack", "--connect-jack-midi-input", keys)
        output = wait_for_port(":output_1")
        time.sleep(2)
        record = ["jack_rec", "-f", tmp_path / "take.wav", "-d", "4", "-B", "1000000", output]
        subprocess.run(record, env=env, check=True, timeout=120)

    sound = soundfile.read(tmp_path / "take.wav")[0]
    tenths = sound[: len(sound) // 4800 * 4800].reshape(-1, 4800)
    loud = [tenth for tenth in tenths if rms_db(tenth) > -28]
    assert 0.6 < len(loud) / len(tenths) < 0.85
    assert min(map(rms_db, tenths)) < -90
    assert abs(np.median([cents_off(tenth, key_hz(KEY)) for tenth in loud])) < 0.1
