"""Other people's MIDI files, from the file to the pitch that comes out."""

import mido
import numpy as np
import pytest

from tools import RATE, cents_off, key_hz, render, rms_db


def notes(path):
    """The start, end, key and pitch of each note, by General MIDI's rules for tuning."""
    time_s, down, found = 0.0, {}, []
    number, data = {}, {}
    for message in mido.MidiFile(path):
        time_s += message.time
        if message.is_cc(100):
            number[message.channel] = message.value
        elif message.is_cc(6) or message.is_cc(38):
            data[message.channel, number.get(message.channel), message.control] = message.value
        elif message.type == "note_on" and message.velocity:
            fine = 128 * data.get((message.channel, 1, 6), 64)
            fine += data.get((message.channel, 1, 38), 0) - 8192
            coarse = data.get((message.channel, 2, 6), 64) - 64
            down[message.channel, message.note] = time_s, message.note + coarse + fine / 8192
        elif message.type in ("note_on", "note_off") and (message.channel, message.note) in down:
            start_s, pitch = down.pop((message.channel, message.note))
            found.append((start_s, time_s, pitch))
    return found


@pytest.mark.parametrize(
    "name",
    [
        "c-major-scale",
        "karaoke-kar",
        "note-on-velocity",
        "rpn-00-01-fine-tuning",
        "rpn-00-02-coarse-tuning",
        "smpte-offset",
        "vlq-4-byte",
    ],
)
def test_a_tune_has_its_pitches_at_its_times(material, name, tmp_path):
    path = next(material.rglob(f"test-{name}.mid"))
    sound = render(path, tmp_path / "tune.wav", "fm", "voice_mode=mono")[:, 0]
    played = notes(path)
    assert len(played) >= 8
    for (start_s, end_s, pitch), following in zip(played, [*played[1:], [np.inf]], strict=True):
        end_s = min(end_s, following[0])
        if end_s - start_s > 0.1:
            held = sound[round((start_s + 0.04) * RATE) : round(end_s * RATE)]
            assert abs(cents_off(held, key_hz(pitch))) < 0.1


@pytest.mark.parametrize("name", ["be_sharp_bw_redfarn", "harp_harmony", "keep_on_rolling"])
def test_a_real_song_plays_on_a_real_bank_and_ends(material, roms, name, tmp_path):
    path = next(material.rglob(f"{name}.mid"))
    words = ["fm", f"file={roms}", "entry=11", "channel=1-9,11-16", "output=-6"]
    sound = render(path, tmp_path / "song.wav", *words)
    assert -0.01 < len(sound) / RATE - mido.MidiFile(path).length < 5
    assert -40 < rms_db(sound) < -10
    assert rms_db(sound[-100:]) < -90
