//! Opens a file of any supported kind.

use std::fmt;
use std::io::Cursor;
use std::path::Path;

use super::input::Input;
use super::stream::{Stream, Warnings};
use super::{aiff, check_rate, compressed, resample, wav};
use crate::{Error, file};

/// An audio file, decoded as it is read. Every sample is finite.
pub struct Reader {
    stream: Stream,
    warnings: Warnings,
}

impl Reader {
    /// Opens a WAV, AIFF, FLAC, Ogg Vorbis or MP3 file, whatever its name.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        // Headers are read out of order, and opening a pipe would wait for its writer.
        if path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) {
            return Err(Error::new("this is a device or a pipe, not a file"));
        }
        Self::new(Input::new(file::open(path)?))
    }

    /// As [`Reader::open`], for a file that is already in memory.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self, Error> {
        Self::new(Input::new(Cursor::new(bytes)))
    }

    fn new(input: Input) -> Result<Self, Error> {
        let mut input = without_id3_tags(input)?;
        let mut warnings = Warnings::default();
        let head = input.bytes_at(0, 12)?;
        let mut stream = match head.split_at_checked(8).map(|(start, kind)| (&start[..4], kind)) {
            Some((b"RIFF" | b"RIFX" | b"RF64" | b"BW64", b"WAVE")) => {
                wav::open(input, &mut warnings)?
            }
            Some((b"FORM", b"AIFF" | b"AIFC")) => aiff::open(input, &mut warnings)?,
            _ => compressed::open(input)?,
        };
        if !stream.has_frames(&mut warnings)? && !warnings.0.is_empty() {
            return Err(Error::new("the file is damaged or cut short before its first sample"));
        }
        Ok(Self { stream, warnings })
    }

    pub fn sample_rate_hz(&self) -> u32 {
        self.stream.rate_hz
    }

    /// At least one, in the order of a WAV file.
    pub fn channels(&self) -> usize {
        self.stream.channels
    }

    /// The whole length. Exact for PCM and ADPCM; for FLAC, Ogg and MP3 it is what the file
    /// claims, if anything, so it is no measure of how much memory to take.
    pub fn frames(&self) -> Option<u64> {
        self.stream.frames
    }

    /// Fills `interleaved` with as many whole frames as fit, unless the file ends first, and
    /// returns their number: 0 at the end.
    pub fn read(&mut self, interleaved: &mut [f32]) -> Result<usize, Error> {
        self.stream.read(interleaved, &mut self.warnings)
    }

    /// What was repaired or left out so far. Damage further on is found only by reading.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.0
    }

    /// The same sound at another rate, with no delay, and its length rounded up to a whole frame.
    pub fn resampled(self, rate_hz: u32) -> Result<Self, Error> {
        check_rate(rate_hz)?;
        if rate_hz == self.stream.rate_hz {
            return Ok(self);
        }
        Ok(Self { stream: resample::open(self.stream, rate_hz)?, warnings: self.warnings })
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Reader")
            .field("sample_rate_hz", &self.sample_rate_hz())
            .field("channels", &self.channels())
            .field("frames", &self.frames())
            .finish_non_exhaustive()
    }
}

/// Taggers put ID3 in front of any kind of file, and its pictures can look like MP3 frames.
fn without_id3_tags(mut input: Input) -> Result<Input, Error> {
    const HEADER_BYTES: u64 = 10;
    const HAS_FOOTER: u8 = 0x10;
    while let [b'I', b'D', b'3', 2..=4, _, flags, ref size @ ..] =
        input.bytes_at(0, HEADER_BYTES)?[..]
    {
        let body_bytes = size.iter().fold(0, |sum, &digit| sum << 7 | u64::from(digit & 0x7f));
        let tag_bytes = body_bytes + HEADER_BYTES * if flags & HAS_FOOTER == 0 { 1 } else { 2 };
        if tag_bytes >= input.size_bytes() {
            return Err(Error::new("the file has an ID3 tag but no audio after it"));
        }
        input = input.part(tag_bytes, u64::MAX)?;
    }
    Ok(input)
}
