use shared_formats::midi::{self, Message};

use crate::support::*;

/// Middle C for 96 ticks.
pub const NOTE: &[u8] = b"\0\x90\x3c\x40\x60\x80\x3c\0";
const ON: [u8; 3] = [0x90, 60, 64];
const OFF: [u8; 3] = [0x80, 60, 0];
const BPM_60: &[u8] = b"\0\xff\x51\x03\x0f\x42\x40";

/// Channel messages with their times in microseconds.
#[track_caller]
fn played(file: &[u8], warning: &str) -> Vec<(u32, [u8; 3])> {
    assert!(midi::is_midi(file));
    let song = midi::read(file).unwrap();
    assert_warned(&song.warnings, warning);
    let timed = song.events.iter().filter_map(|event| match event.message {
        Message::Channel(bytes) => Some(((event.time_s * 1e6).round() as u32, bytes)),
        _ => None,
    });
    timed.collect()
}

#[test]
fn type_0_plays_at_120_bpm_until_its_track_ends() {
    let file = midi_file(0, 96, &[&[NOTE, b"\0\xc1\x05\x60\xff\x01\0"].concat()]);
    assert_eq!(played(&file, ""), [(0, ON), (500_000, OFF), (500_000, [0xc1, 5, 0])]);
    assert_eq!(midi::read(&file).unwrap().duration_s, 1.0);
}

#[test]
fn type_1_merges_its_tracks_under_one_tempo() {
    let slowing = [b"\x30", &BPM_60[1..]].concat();
    let file = midi_file(1, 96, &[NOTE, &slowing, b"\x48\xe2\0\x60"]);
    assert_eq!(played(&file, ""), [(0, ON), (500_000, [0xe2, 0, 0x60]), (750_000, OFF)]);
    assert_eq!(midi::read(&file).unwrap().events[1].message, Message::Tempo { bpm: 60.0 });
}

#[test]
fn type_2_plays_its_tracks_in_turn_each_at_its_own_tempo() {
    let file = midi_file(2, 96, &[&[BPM_60, NOTE].concat(), NOTE]);
    assert_eq!(played(&file, ""), [(0, ON), (1_000_000, OFF), (1_000_000, ON), (1_500_000, OFF)]);
}

#[test]
fn smpte_time_ignores_the_tempo() {
    for (frames_per_s, end_us) in [(24i8, 1_000_000), (25, 960_000), (29, 800_800), (30, 800_000)] {
        let file =
            midi_file(0, u16::from_be_bytes([-frames_per_s as u8, 4]), &[&[BPM_60, NOTE].concat()]);
        assert_eq!(played(&file, ""), [(0, ON), (end_us, OFF)]);
    }
}

#[test]
fn wrappers_foreign_chunks_and_wrong_lengths_are_seen_through() {
    let file = midi_file(0, 96, &[NOTE]);
    let mut wrong_length = file.clone();
    wrong_length[21] = 3;
    for file in [
        riff_chunk(
            b"RIFF",
            &[&b"RMID"[..], &riff_chunk(b"data", &file), &riff_chunk(b"LIST", b"INFOINAM")]
                .concat(),
        ),
        [&[0; 128], &file[..], &[0; 30]].concat(),
        [&file[..14], b"XFIH\0\0\0\x02ab", &file[14..]].concat(),
        wrong_length,
    ] {
        assert_eq!(played(&file, ""), [(0, ON), (500_000, OFF)]);
    }
}

#[test]
fn running_status_survives_other_events() {
    let file = midi_file(0, 96, &[b"\0\x90\x3c\x40\0\xff\x01\x01a\0\xf0\x02\x7e\xf7\x60\x3c\0"]);
    assert_eq!(played(&file, ""), [(0, ON), (500_000, [0x90, 60, 0])]);
}

#[test]
fn system_exclusive_packets_are_joined() {
    let song = midi::read(&midi_file(0, 96, &[b"\0\xf0\x02\x43\x01\x10\xf7\x02\x02\xf7"])).unwrap();
    let messages: Vec<_> = song.events.into_iter().map(|event| event.message).collect();
    assert_eq!(messages, [Message::SysEx(vec![0xf0, 0x43, 1, 2, 0xf7])]);
}

#[test]
fn a_track_cut_short_releases_its_notes_and_pedal() {
    let file = midi_file(0, 96, &[&[b"\0\xb0\x40\x7f", NOTE].concat()]);
    let expected = [(0, [0xb0, 64, 127]), (0, ON), (0, OFF), (0, [0xb0, 64, 0])];
    assert_eq!(played(&file[..file.len() - 6], "cut short"), expected);
}

#[test]
fn an_invalid_event_does_not_end_the_track() {
    let file = midi_file(0, 96, &[b"\0\x90\x3c\xff\0\xf8\x60\x80\x3c\0"]);
    assert_eq!(played(&file, "invalid events"), [(0, [0x90, 60, 127]), (500_000, OFF)]);
}

#[test]
fn what_cannot_be_played_is_refused_by_name() {
    for (file, cause) in [
        (midi_file(3, 96, &[NOTE]), "type 3"),
        (midi_file(0, 0, &[NOTE]), "unit of time"),
        (midi_file(1, 96, &[]), "no tracks"),
        (b"MThd\0\0".to_vec(), "cut short"),
        (float_wav(8000, 1, &LEVELS), "WAV"),
        (Vec::new(), "empty"),
    ] {
        assert_refused(midi::read(&file), cause);
    }
}
