use shared_formats::dx7::{self, Operator, Voice};

use crate::support::*;

/// Every field differs from its neighbours, and operators and voices from each other.
fn voice(number: u8) -> Voice {
    let operator = |index: usize| Operator {
        rates: [91, 82, 73, 64],
        levels: [99, 88, 77, 6],
        break_point: 39,
        left_depth: 11,
        right_depth: 12,
        left_curve: 1,
        right_curve: 2,
        rate_scaling: 5,
        amp_mod_sensitivity: 3,
        velocity_sensitivity: 6,
        output_level: 90 + index as u8,
        fixed: true,
        coarse: 17,
        fine: 45,
        detune: 9,
    };
    Voice {
        operators: std::array::from_fn(operator),
        pitch_rates: [94, 67, 95, 60],
        pitch_levels: [50, 51, 52, 53],
        algorithm: number,
        feedback: 6,
        key_sync: true,
        lfo_speed: 34,
        lfo_delay: 33,
        lfo_pitch_depth: 7,
        lfo_amp_depth: 8,
        lfo_key_sync: false,
        lfo_wave: 4,
        pitch_mod_sensitivity: 3,
        transpose: 36,
        name: format!("PATCH {number:<4}").into_bytes().try_into().unwrap(),
    }
}

fn voices(count: u8) -> Vec<Voice> {
    (0..count).map(voice).collect()
}

/// [`voice`] laid out by hand from Yamaha's tables, OP6 first.
fn stored(number: u8, operator_end: fn(u8) -> Vec<u8>, voice_end: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for level in (90..96).rev() {
        bytes.extend([91, 82, 73, 64, 99, 88, 77, 6, 39, 11, 12]);
        bytes.extend(operator_end(level));
    }
    [&bytes[..], &[94, 67, 95, 60, 50, 51, 52, 53, number], voice_end, &voice(number).name].concat()
}

fn single(number: u8) -> Vec<u8> {
    stored(
        number,
        |level| vec![1, 2, 5, 3, 6, level, 1, 17, 45, 9],
        &[6, 1, 34, 33, 7, 8, 0, 4, 3, 36],
    )
}

fn packed_voices() -> Vec<u8> {
    let packed = |number| {
        stored(
            number,
            |level| vec![0x09, 0x4d, 0x1b, level, 0x23, 45],
            &[0x0e, 34, 33, 7, 8, 0x38, 36],
        )
    };
    (0..32).flat_map(packed).collect()
}

fn dump(format: [u8; 3], data: &[u8]) -> Vec<u8> {
    let sum: i32 = data.iter().copied().map(i32::from).sum();
    [&[0xf0, 0x43, 0], &format, data, &[(-sum).rem_euclid(128) as u8, 0xf7]].concat()
}

pub fn bank() -> Vec<u8> {
    dump([9, 0x20, 0], &packed_voices())
}

#[track_caller]
fn assert_loads(bytes: &[u8], expected: &[Voice], warning: &str) {
    let found = dx7::read(bytes).unwrap();
    assert_eq!(found.voices, expected);
    assert_warned(&found.warnings, warning);
}

#[test]
fn a_bank_loads_on_any_channel_and_with_either_byte_count() {
    for channel in 0..16 {
        for count in [0x20, 0x10] {
            let mut file = bank();
            (file[2], file[4]) = (channel, count);
            assert_loads(&file, &voices(32), "");
        }
    }
}

#[test]
fn voices_load_with_no_header() {
    assert_loads(&packed_voices(), &voices(32), "");
    assert_loads(&single(7), &[voice(7)], "");
    assert_loads(&(0..32).flat_map(single).collect::<Vec<_>>(), &voices(32), "");
    assert_loads(&[b"Bank of 1987\r\n", &packed_voices()[..]].concat(), &voices(32), "left out");
}

#[test]
fn a_single_voice_equals_its_packed_form() {
    assert_loads(&dump([0, 1, 0x1b], &single(7)), &[voice(7)], "");
}

#[test]
fn a_wrong_checksum_loads_with_a_warning() {
    let mut file = bank();
    file[4102] ^= 1;
    assert_loads(&file, &voices(32), "checksum");
}

#[test]
fn a_bank_cut_short_gives_its_whole_voices() {
    assert_loads(&bank()[..4103], &voices(32), "last byte");
    assert_loads(&bank()[..4102], &voices(32), "wrong length");
    assert_loads(&bank()[..6 + 10 * 128 + 50], &voices(10), "10 of its 32");
    assert_refused(dx7::read(&bank()[..100]), "no whole voice");
}

#[test]
fn a_lost_byte_costs_one_voice() {
    let mut expected = voices(32);
    expected[4] = Voice::default();
    for offset in [20, 60, 100, 125] {
        let mut file = bank();
        file.remove(6 + 4 * 128 + offset);
        assert_loads(&file, &expected, "voice 5 is damaged");
    }
}

#[test]
fn a_bank_is_found_among_other_data() {
    let mac_binary = [&b"\0\x04ROM1"[..], &[0; 122]].concat();
    for (before, after, warning) in [
        (&b"\xf0\x43\x10\x19\x4d\0\xf7"[..], &b""[..], "parameter change"),
        (&dump([6, 8, 0x60], &[0; 1120]), b"", "DX7II"),
        (b"Sounds for the DX7\r\n", b"", ""),
        (&mac_binary, &[0; 120], ""),
        (b"RIFF\x14\x10\0\0SYSXdata\x08\x10\0\0", b"", ""),
        (b"", b"\x1a\x1a the end", ""),
    ] {
        assert_loads(&[before, &bank(), after].concat(), &voices(32), warning);
    }
    assert_loads(&bank().repeat(3), &voices(32).repeat(3), "");
    let track = [b"\0\xf0\xa0\x07", &bank()[1..]].concat();
    assert_loads(&midi_file(0, 96, &[&track]), &voices(32), "");
}

#[test]
fn values_are_masked_and_then_clamped() {
    let mut data = packed_voices();
    data[1] |= 0x80;
    data[11] |= 0x70;
    (data[0], data[12], data[116], data[117]) = (127, 0x7d, 0x3e, 60);
    let mut expected = voices(32);
    let first = &mut expected[0];
    (first.operators[5].rates[0], first.operators[5].detune, first.lfo_wave, first.transpose) =
        (99, 14, 5, 48);
    assert_loads(&dump([9, 0x20, 0], &data), &expected, "out of range");
}

#[test]
fn a_file_with_no_voices_is_refused_by_name() {
    let noise =
        (0..4096u32).map(|index| (index.pow(2).wrapping_mul(2_654_435_761) >> 25) as u8).collect();
    for (file, cause) in [
        (dump([2, 0x20, 0], &[0; 4096]), "performance data"),
        (dump([4, 0x20, 0], &[0; 4096]), "four-operator"),
        (dump([6, 8, 0x60], &[0; 1120]), "DX7II or TX802"),
        (dump([0x7e, 1, 0x28], b"LM  8952PM"), "TX802"),
        (b"\xf0\x12\0\x01\x02\xf7".to_vec(), "E! expansion"),
        (b"\xf0\x41\x10\x14\x12\0\xf7".to_vec(), "another maker"),
        (midi_file(0, 96, &[b"\0\x90\x3c\x40"]), "MIDI file holds no DX7 voices"),
        (float_wav(8000, 1, &LEVELS), "WAV"),
        (b"Sixteen letters.".repeat(256), "text"),
        (vec![0; 4096], "no DX7 voices"),
        (noise, "no DX7 voices"),
        (Vec::new(), "empty"),
    ] {
        assert_refused(dx7::read(&file), cause);
    }
}

#[test]
fn dumps_are_written_as_the_instrument_sends_them() {
    assert_eq!(dx7::write_bank(&voices(32)), bank());
    assert_loads(
        &dx7::write_bank(&voices(1)),
        &[vec![voice(0)], vec![Voice::default(); 31]].concat(),
        "",
    );
    let mut message = dump([0, 1, 0x1b], &single(3));
    assert_eq!(voice(3).to_sysex()[..], message);
    assert_eq!(Voice::from_sysex(&message), Some(voice(3)));
    assert_eq!(Voice::from_sysex(&message[1..162]), Some(voice(3)));
    message[20] ^= 1;
    assert_eq!(Voice::from_sysex(&message), None);
}

#[test]
fn names_use_the_instruments_characters() {
    assert_eq!(Voice { name: *b"\xc1\x5c\x01\x7e\x7f     ", ..voice(0) }.name(), "A¥ →←");
}
