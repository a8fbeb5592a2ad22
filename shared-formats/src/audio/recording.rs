//! A whole audio file in memory, or a pair of files for the left and the right.

use std::path::{Path, PathBuf};

use super::wav_header::Header;
use super::{Depth, Reader};
use crate::Error;
use crate::file::read_limited;

/// Starts two files in one: then come the length of the first (eight bytes, little-endian) and both.
const PAIR_MARK: &[u8; 8] = b"AntiPair";
const SIDE_WORDS: [[&str; 2]; 5] =
    [["L", "R"], ["l", "r"], ["Left", "Right"], ["left", "right"], ["LEFT", "RIGHT"]];

/// The most of a file that is taken.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// Further channels are left out, with a warning.
    pub channels: usize,
    /// A longer file is refused.
    pub length_s: u32,
}

/// Decoded audio, channel by channel.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Recording {
    pub channels: Vec<Vec<f32>>,
    pub rate_hz: u32,
    pub warnings: Vec<String>,
}

impl Recording {
    /// At the file's own rate, unless one is given. A pair gives the left file's channels first.
    pub fn read(bytes: &[u8], rate_hz: Option<u32>, limits: Limits) -> Result<Self, Error> {
        let Some(pair) = bytes.strip_prefix(PAIR_MARK) else {
            return Self::read_one(bytes, rate_hz, limits);
        };
        let split = pair.split_first_chunk().and_then(|(length, both)| {
            both.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?)
        });
        let (left, right) = split.ok_or_else(|| Error::new("the pair of files is cut short"))?;
        let mut both = Self::read_one(left, rate_hz, limits)?;
        let right = Self::read_one(right, Some(both.rate_hz), limits)?;
        both.channels.extend(right.channels);
        both.warnings.extend(right.warnings);
        both.warnings.push("it was joined with the file for the other side".into());
        Ok(both)
    }

    fn read_one(bytes: &[u8], rate_hz: Option<u32>, limits: Limits) -> Result<Self, Error> {
        /// Bounds the memory that a small file with a high rate can ask for.
        const MOST_FRAMES: usize = 1 << 26;
        let reader = Reader::from_bytes(bytes.into())?;
        let rate_hz = rate_hz.unwrap_or(reader.sample_rate_hz());
        let mut reader = reader.resampled(rate_hz)?;
        // Resampling rounds the length up.
        let (width, most_frames) =
            (reader.channels(), (limits.length_s as usize * rate_hz as usize + 1).min(MOST_FRAMES));
        let (mut channels, mut block) =
            (vec![Vec::new(); width.min(limits.channels)], vec![0.0; 4096 * width]);
        let check = |frames| {
            check_length(frames, most_frames as u64, most_frames as u64 / u64::from(rate_hz))
        };
        check(reader.frames().unwrap_or(0))?;
        while let frames @ 1.. = reader.read(&mut block)? {
            check((channels[0].len() + frames) as u64)?;
            for (index, channel) in channels.iter_mut().enumerate() {
                channel.extend(block.chunks_exact(width).take(frames).map(|frame| frame[index]));
            }
        }
        if channels.iter().flatten().all(|&sample| sample == 0.0) {
            return Err(Error::new("the file holds only silence"));
        }
        let mut warnings = reader.warnings().to_vec();
        if width > limits.channels {
            warnings.push(format!(
                "only the first {} of its {width} channels are used",
                limits.channels
            ));
        }
        Ok(Self { channels, rate_hz, warnings })
    }
}

/// `limit_s` is how the limit is stated.
fn check_length(frames: u64, most_frames: u64, limit_s: u64) -> Result<(), Error> {
    if frames > most_frames {
        return Err(Error::new(format!("the sound is longer than the limit of {limit_s} s")));
    }
    Ok(())
}

/// The left and the right file, if the name has a word for a side and the other is there.
fn sides(path: &Path) -> Option<[PathBuf; 2]> {
    let (name, stem) = (path.file_name()?.to_str()?, path.file_stem()?.to_str()?);
    let mut end = stem.len();
    stem.rsplit(|c: char| c.is_ascii() && !c.is_ascii_alphabetic()).find_map(|word| {
        let span = end - word.len()..end;
        end = span.start.saturating_sub(1);
        let words = SIDE_WORDS.iter().find(|words| words.contains(&word))?;
        let paths = words.map(|side| {
            path.with_file_name([&name[..span.start], side, &name[span.end..]].concat())
        });
        paths.iter().all(|path| path.is_file()).then_some(paths)
    })
}

/// Reads a file. One of two like files such as `hall L.wav` and `hall R.wav` brings the other.
pub fn read_with_partner(path: &Path, limit_bytes: u64) -> Result<Vec<u8>, Error> {
    let width = |path: &PathBuf| Reader::open(path).map(|reader| reader.channels()).ok();
    let is_pair = |paths: &[PathBuf; 2]| {
        matches!(paths.each_ref().map(width), [Some(1), Some(1)] | [Some(2), Some(2)])
    };
    let Some([left, right]) = sides(path).filter(is_pair) else {
        return read_limited(path, limit_bytes);
    };
    let (left, right) = (read_limited(&left, limit_bytes)?, read_limited(&right, limit_bytes)?);
    Ok([&PAIR_MARK[..], &(left.len() as u64).to_le_bytes(), &left, &right].concat())
}

/// Reads a file. One over `limit_bytes` comes as a WAV file of 24 bits, in stereo and at 48 kHz at the most.
pub fn read_or_shrink(path: &Path, limit_bytes: u64, limit_s: u32) -> Result<Vec<u8>, Error> {
    let (reader, limit_s) = (Reader::open(path), u64::from(limit_s));
    if let Ok(reader) = &reader {
        check_length(
            reader.frames().unwrap_or(0),
            limit_s * u64::from(reader.sample_rate_hz()) + 1,
            limit_s,
        )?;
    }
    if !path.metadata().is_ok_and(|file| file.len() > limit_bytes) {
        return read_limited(path, limit_bytes);
    }
    let reader = reader?;
    let (rate_hz, width, channels) =
        (reader.sample_rate_hz().min(48_000), reader.channels(), reader.channels().min(2));
    let header = Header { rate_hz, channels, channel_mask: 0, depth: Depth::Int24 };
    let (mut reader, mut block, mut bytes, mut written) =
        (reader.resampled(rate_hz)?, vec![0.0; 4096 * width], header.to_bytes(0), 0);
    let most_frames = limit_bytes.saturating_sub(bytes.len() as u64) / (3 * channels as u64);
    let check =
        |frames| check_length(frames, most_frames, most_frames / u64::from(rate_hz) / 60 * 60);
    check(reader.frames().unwrap_or(0))?;
    while let frames @ 1.. = reader.read(&mut block)? {
        written += frames as u64;
        check(written)?;
        for sample in block.chunks_exact(width).take(frames).flat_map(|frame| &frame[..channels]) {
            bytes.extend(
                &((sample * 8_388_608.0).round().clamp(-8_388_608.0, 8_388_607.0) as i32)
                    .to_le_bytes()[..3],
            );
        }
    }
    let header = header.to_bytes(3 * channels as u64 * written);
    bytes[..header.len()].copy_from_slice(&header);
    Ok(bytes)
}

/// A WAV file in memory. The channels take turns in `samples`.
pub fn wav_of_floats(samples: &[f32], channels: usize, rate_hz: u32) -> Vec<u8> {
    let mut bytes = Header { rate_hz, channels, channel_mask: 0, depth: Depth::Float32 }
        .to_bytes(4 * samples.len() as u64);
    bytes.extend(samples.iter().flat_map(|sample| sample.to_le_bytes()));
    bytes
}
