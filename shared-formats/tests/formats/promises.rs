//! What each reader promises of any bytes. The property tests and the fuzzers both check it.

use shared_formats::scala::{Keymap, Scale, frequencies_hz};
use shared_formats::{audio, automation, dx7, midi, preset, sofa, speakers};

pub fn audio(bytes: &[u8]) {
    let Ok(mut reader) = audio::Reader::from_bytes(bytes.to_vec()) else { return };
    assert!(reader.sample_rate_hz() > 0);
    let mut block = vec![0.0; 333 * reader.channels()];
    // A few bytes of FLAC can hold hours.
    for _ in 0..1000 / reader.channels() {
        let frames = reader.read(&mut block).unwrap();
        assert!(block.iter().all(|sample| sample.is_finite()));
        if frames < 333 {
            return assert_eq!(reader.read(&mut block), Ok(0));
        }
    }
}

pub fn wavetable(bytes: &[u8]) {
    let Ok(table) = audio::table::read(bytes) else { return };
    assert!(!table.samples.is_empty() && table.samples.iter().all(|sample| sample.is_finite()));
    let lengths = [table.length, table.likeliest_length().map(|(length, _)| length)];
    assert!(
        lengths.iter().flatten().all(|length| (2..=audio::table::MOST_LENGTH).contains(length))
    );
}

pub fn dx7(bytes: &[u8]) {
    let Ok(bank) = dx7::read(bytes) else { return };
    assert!(!bank.voices.is_empty());
    assert!(
        bank.voices.iter().all(|voice| dx7::Voice::from_sysex(&voice.to_sysex()) == Some(*voice))
    );
}

pub fn midi(bytes: &[u8]) {
    let Ok(song) = midi::read(bytes) else { return };
    assert!(song.duration_s.is_finite());
    assert!(song.events.iter().map(|event| event.time_s).chain([song.duration_s]).is_sorted());
}

/// A scale and a keyboard map, if a form feed parts them. Otherwise the bytes are tried as both.
pub fn scala(bytes: &[u8]) {
    let middle = bytes.iter().position(|&byte| byte == 12);
    let (scale, keymap) = middle.map_or((bytes, bytes), |at| (&bytes[..at], &bytes[at + 1..]));
    let (scale, keymap) = (Scale::parse(scale).ok(), Keymap::parse(keymap).ok());
    if let Ok(pitches_hz) = frequencies_hz(scale.as_ref(), keymap.as_ref()) {
        assert!(pitches_hz.iter().flatten().all(|hz| hz.is_finite() && *hz > 0.0));
    }
}

pub fn automation(bytes: &[u8]) {
    let Ok(points) = automation::read(bytes) else { return };
    assert!([0.0].into_iter().chain(points.iter().map(|point| point.time_s)).is_sorted());
}

pub fn preset(bytes: &[u8]) {
    let Ok(preset) = preset::read(bytes) else { return };
    assert!(!preset.plugin.is_empty());
    let again = preset::read(preset::write(&preset).as_bytes()).unwrap();
    assert_eq!((again.values.len(), again.files.len()), (preset.values.len(), preset.files.len()));
}

pub fn speakers(bytes: &[u8]) {
    let Ok(channels) = speakers::read(bytes) else { return };
    assert!((2..=16).contains(&channels.len()));
    assert!(
        channels
            .iter()
            .flatten()
            .all(|[azimuth, elevation]| azimuth.abs() <= 360.0 && elevation.abs() <= 90.0)
    );
}

pub fn sofa(bytes: &[u8]) {
    let Ok(head) = sofa::read(bytes) else { return };
    assert_eq!(head.samples.len(), 2 * head.frames * head.directions.len());
    assert!(
        head.samples.iter().chain(head.delays_s.as_flattened()).all(|number| number.is_finite())
    );
}
