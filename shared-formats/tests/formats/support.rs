//! Builders and checks that several formats share.

use std::f64::consts::TAU;
use std::fmt::Debug;

use shared_formats::Error;
use shared_formats::audio::Reader;

#[track_caller]
pub fn assert_refused<T: Debug>(result: Result<T, Error>, cause: &str) {
    let message = result.expect_err(cause).to_string();
    assert!(message.contains(cause), "{message:?} does not say {cause:?}");
}

/// An empty `cause` means that there must be no warning.
#[track_caller]
pub fn assert_warned(warnings: &[String], cause: &str) {
    let is_met = match cause {
        "" => warnings.is_empty(),
        _ => warnings.iter().any(|warning| warning.contains(cause)),
    };
    assert!(is_met, "expected {cause:?}, found {warnings:?}");
}

/// `text`, of Latin-1 characters, in every encoding and with every line end.
pub fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let mut forms = Vec::new();
    for line_end in ["\n", "\r\n", "\r"] {
        let text = text.replace('\n', line_end);
        for text in [text.clone(), format!("\u{feff}{text}")] {
            forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            forms.push(text.into_bytes());
        }
        forms.push(text.chars().map(|c| u8::try_from(c).unwrap()).collect());
        forms.push(text.trim_end().into());
    }
    forms
}

pub fn sine(pitch_hz: f64, rate_hz: u32, frame: usize) -> f32 {
    (0.4 * (TAU * pitch_hz * frame as f64 / f64::from(rate_hz)).sin()) as f32
}

/// Interleaved, with another pitch in each channel.
pub fn tone(rate_hz: u32, channels: usize, frames: usize) -> Vec<f32> {
    let sample = |index| sine(220.0 + 110.0 * (index % channels) as f64, rate_hz, index / channels);
    (0..frames * channels).map(sample).collect()
}

/// Also checks that only the last read is short.
pub fn read_all(reader: &mut Reader) -> Vec<f32> {
    let mut samples = Vec::new();
    let mut block = vec![0.0; 333 * reader.channels()];
    loop {
        let read_samples = reader.read(&mut block).unwrap() * reader.channels();
        samples.extend(&block[..read_samples]);
        if read_samples < block.len() {
            assert_eq!(reader.read(&mut block), Ok(0));
            return samples;
        }
    }
}

#[track_caller]
pub fn decoded(bytes: &[u8], warning: &str) -> Vec<f32> {
    let mut reader = Reader::from_bytes(bytes.to_vec()).unwrap();
    let samples = read_all(&mut reader);
    assert_warned(reader.warnings(), warning);
    samples
}

#[track_caller]
pub fn assert_close(found: &[f32], expected: &[f32], rms_tolerance: f32) {
    assert_eq!(found.len(), expected.len());
    let energy: f32 = found.iter().zip(expected).map(|(a, b)| (a - b).powi(2)).sum();
    let rms = (energy / found.len() as f32).sqrt();
    assert!(rms <= rms_tolerance, "the error is {rms}");
}

pub fn riff_chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

pub fn wav_of(chunks: &[&[u8]]) -> Vec<u8> {
    riff_chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

pub fn wav_format(tag: u16, channels: u16, rate_hz: u32, bits: u16) -> Vec<u8> {
    let block_bytes = channels * bits.div_ceil(8);
    let mut body = [tag, channels].map(u16::to_le_bytes).concat();
    body.extend([rate_hz, rate_hz * u32::from(block_bytes)].map(u32::to_le_bytes).concat());
    body.extend([block_bytes, bits].map(u16::to_le_bytes).concat());
    body
}

pub fn wav(format: &[u8], data: &[u8]) -> Vec<u8> {
    wav_of(&[&riff_chunk(b"fmt ", format), &riff_chunk(b"data", data)])
}

pub fn float_wav(rate_hz: u32, channels: u16, samples: &[f32]) -> Vec<u8> {
    let data: Vec<u8> = samples.iter().flat_map(|sample| sample.to_le_bytes()).collect();
    wav(&wav_format(3, channels, rate_hz, 32), &data)
}

/// Two stereo frames that every depth holds exactly.
pub const LEVELS: [f32; 4] = [0.5, -0.25, -1.0, 0.0078125];

/// [`LEVELS`] as signed integers.
pub fn integers(size_bytes: usize, is_big_endian: bool) -> Vec<u8> {
    let stored = LEVELS.map(|level| {
        let mut bytes = vec![0; size_bytes];
        bytes[if is_big_endian { 0 } else { size_bytes - 1 }] = (level * 128.0) as i8 as u8;
        bytes
    });
    stored.concat()
}

pub fn midi_file(kind: u16, division: u16, tracks: &[&[u8]]) -> Vec<u8> {
    let mut bytes = b"MThd\0\0\0\x06".to_vec();
    bytes.extend([kind, tracks.len() as u16, division].map(u16::to_be_bytes).concat());
    for events in tracks {
        let size = (events.len() as u32 + 4).to_be_bytes();
        bytes.extend([b"MTrk", &size, *events, b"\0\xff\x2f\0"].concat());
    }
    bytes
}
