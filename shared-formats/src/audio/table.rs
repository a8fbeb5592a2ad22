//! Wavetables: Surge's `.wt`, and audio files with or without a mark of their frames' length.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use super::chunks::{Chunks, Order};
use super::input::Input;
use super::{Limits, Reader, Recording, wav_of_floats};
use crate::Error;
use crate::file::read_limited;

/// No cycle is longer.
pub const MOST_LENGTH: usize = 8192;
const LIMITS: Limits = Limits { channels: 2, length_s: 300 };
const EXPORT_LENGTH: u32 = 2048;

/// The first channel of a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TableFile {
    /// All frames, one after the other.
    pub samples: Vec<f32>,
    /// It matters only if they are a recording.
    pub rate_hz: u32,
    /// The samples in a frame, if the file says.
    pub length: Option<usize>,
    /// What was repaired in reading it.
    pub warnings: Vec<String>,
}

fn word(bytes: &[u8], index: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(4 * index..)?.first_chunk()?) as usize)
}

fn read_wt(bytes: &[u8]) -> Result<TableFile, Error> {
    let (Some(length), Some(rest)) = (word(bytes, 1), word(bytes, 2)) else {
        return Err(Error::new("the table is cut short"));
    };
    let (frames, flags, data) = (rest & 0xffff, rest >> 16, &bytes[12..]);
    if !(2..=MOST_LENGTH).contains(&length) || frames == 0 {
        return Err(Error::new(format!(
            "the table says that it has {frames} frames of {length} samples"
        )));
    }
    let full = if flags & 8 == 0 { 16_384.0 } else { 32_768.0 };
    let mut samples: Vec<_> = match flags & 4 {
        0 => data
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| f32::from_le_bytes(bytes))
            .map(|sample| if sample.abs() < 1e3 { sample } else { 0.0 })
            .collect(),
        _ => data
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| f32::from(i16::from_le_bytes(bytes)) / full)
            .collect(),
    };
    samples.truncate(frames * length);
    if samples.iter().all(|&sample| sample == 0.0) {
        return Err(Error::new("the table holds only silence"));
    }
    let warnings = (samples.len() < frames * length)
        .then(|| "the table is cut short".into())
        .into_iter()
        .collect();
    Ok(TableFile { samples, rate_hz: 44_100, length: (flags & 1 == 0).then_some(length), warnings })
}

/// Serum's, u-he's, evenly spaced cues, Surge's, and then a sampler's loop.
fn marked_length(bytes: &[u8], total: usize) -> Option<usize> {
    let mut chunks =
        Chunks { input: Input::new(Cursor::new(bytes.to_vec())), order: Order::Little };
    let [serum, uhe, cues, surge, sampler] = [b"clm ", b"uhWT", b"cue ", b"srge", b"smpl"]
        .map(|id| chunks.body(id, 1 << 16).unwrap_or_default());
    let serum = serum.strip_prefix(b"<!>").and_then(|text| {
        str::from_utf8(text.split(|byte| !byte.is_ascii_digit()).next()?).ok()?.parse().ok()
    });
    let places: Vec<_> =
        (0..word(&cues, 0).unwrap_or(0)).map_while(|cue| word(&cues, 6 * cue + 6)).collect();
    let step = places
        .get(1)
        .and_then(|second| second.checked_sub(places[0]))
        .filter(|&step| places.windows(2).all(|pair| pair[0] + step == pair[1]));
    let looped = word(&sampler, 12)
        .zip(word(&sampler, 11))
        .filter(|_| word(&sampler, 7) > Some(0))
        .and_then(|(end, start)| Some(end.checked_sub(start)? + 1));
    let [step, looped] = [step, looped]
        .map(|length| length.filter(|&length| length > 0 && total.is_multiple_of(length)));
    [serum, word(&uhe, 2), step, word(&surge, 1), looped]
        .into_iter()
        .flatten()
        .find(|length| (4..=MOST_LENGTH).contains(length))
}

/// Any audio file is taken.
pub fn read(bytes: &[u8]) -> Result<TableFile, Error> {
    if bytes.starts_with(b"vawt") {
        return read_wt(bytes);
    }
    let Recording { mut channels, rate_hz, warnings } = Recording::read(bytes, None, LIMITS)?;
    let loud = channels.iter().position(|channel| channel.iter().any(|&sample| sample != 0.0));
    let samples = channels.swap_remove(loud.unwrap_or(0));
    Ok(TableFile {
        length: bytes.starts_with(b"RIFF").then(|| marked_length(bytes, samples.len())).flatten(),
        samples,
        rate_hz,
        warnings,
    })
}

fn energy(samples: &[f32]) -> f32 {
    samples.iter().fold(1e-20, |sum, sample| sum + sample * sample)
}

impl TableFile {
    /// The share of its power that is left when each frame loses its mean.
    pub fn swing(&self, length: usize) -> f32 {
        let steady = |frame: &[f32]| frame.iter().sum::<f32>().powi(2) / frame.len() as f32;
        1.0 - self.samples.chunks(length).map(steady).sum::<f32>() / energy(&self.samples)
    }

    /// Whether it starts and ends at strength, as a recording seldom does.
    pub fn has_no_envelope(&self, length: usize) -> bool {
        let energies: Vec<_> = self.samples.chunks(length).map(energy).collect();
        energies[0].min(energies[energies.len() - 1])
            > 0.03 * energies.iter().copied().fold(0.0, f32::max)
    }

    /// The power of two after which it repeats best, and the share of its power that then differs.
    pub fn likeliest_length(&self) -> Option<(usize, f32)> {
        let samples = &self.samples;
        let unlike = |length: usize| {
            let changes = samples.iter().zip(&samples[length..]).map(|(a, b)| (a - b).powi(2));
            let change = changes.sum::<f32>() / (samples.len() - length) as f32;
            // The pieces of one slow wave are alike too, but they hardly swing.
            let power = energy(samples) * self.swing(length).max(1e-6) / samples.len() as f32;
            (length, change / (2.0 * power))
        };
        let tried: Vec<_> = (8..=12)
            .map(|bits| 1 << bits)
            .filter(|&length| samples.len() > length && samples.len().is_multiple_of(length))
            .map(unlike)
            .collect();
        let least = tried.iter().map(|&(_, share)| share).fold(f32::MAX, f32::min);
        tried.into_iter().find(|&(_, share)| share <= 1.3 * least + 1e-4)
    }
}

/// Reads a file, or joins the recordings of a folder with a pause after each.
pub fn read_or_join(path: &Path, limit_bytes: u64) -> Result<Vec<u8>, Error> {
    const RATE_HZ: u32 = 48_000;
    let Ok(entries) = path.read_dir() else { return read_limited(path, limit_bytes) };
    let with_length = |path: PathBuf| Some((Reader::open(&path).ok()?.frames(), path));
    let files = entries.flatten().map(|entry| entry.path()).filter(|path| path.is_file());
    let (lengths, mut paths): (Vec<_>, Vec<_>) = files.filter_map(with_length).unzip();
    paths.sort();
    let cycle = lengths.first().copied().flatten().filter(|&first| {
        first <= MOST_LENGTH as u64 && lengths.iter().all(|&length| length == Some(first))
    });
    let mut samples = Vec::new();
    for path in &paths {
        let read = read_limited(path, limit_bytes)
            .and_then(|bytes| Recording::read(&bytes, cycle.is_none().then_some(RATE_HZ), LIMITS));
        let name = crate::error::quoted(&path.file_name().unwrap_or_default().to_string_lossy());
        samples.extend(&read.map_err(|cause| Error::new(format!("{name}: {cause}")))?.channels[0]);
        samples.resize(samples.len() + cycle.map_or(12_001, |_| 0), 0.0);
        if 4 * samples.len() as u64 > limit_bytes {
            return Err(Error::too_large(limit_bytes));
        }
    }
    if paths.is_empty() {
        Err(Error::new("this folder has no recordings in it"))
    } else if let Some(length) = cycle {
        Ok(marked(&samples, length as u32))
    } else {
        Ok(wav_of_floats(&samples, 1, RATE_HZ))
    }
}

/// A WAV file of frames of 2048 floats, marked for Serum and Vital, and for Surge.
pub fn write(samples: &[f32]) -> Vec<u8> {
    marked(samples, EXPORT_LENGTH)
}

fn marked(samples: &[f32], length: u32) -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| [id, &(body.len() as u32).to_le_bytes(), body].concat();
    let words =
        |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let chunks = [
        b"WAVE".into(),
        chunk(b"fmt ", &words(&[3 | 1 << 16, 44_100, 4 * 44_100, 4 | 32 << 16])),
        chunk(b"clm ", format!("<!>{length} 10000000 wavetable (Antinode) ").as_bytes()),
        chunk(b"srge", &words(&[1, length])),
        chunk(b"data", &words(&samples.iter().map(|sample| sample.to_bits()).collect::<Vec<_>>())),
    ];
    chunk(b"RIFF", &chunks.concat())
}
