//! Writes a WAV file that appears whole or not at all.

use std::io::{Seek, Write};
use std::path::Path;

use super::wav_header::Header;
use super::{check_channels, check_rate};
use crate::Error;
use crate::file::Draft;

const BUFFER_BYTES: usize = 1 << 16;

/// How samples are stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Dithered, and clipped at full scale.
    Int16,
    /// Dithered, and clipped at full scale.
    Int24,
    /// Exactly as given.
    Float32,
}

impl Depth {
    pub(super) fn size_bytes(self) -> usize {
        match self {
            Self::Int16 => 2,
            Self::Int24 => 3,
            Self::Float32 => 4,
        }
    }
}

/// A WAV file in the making. Dropped unfinished, it leaves nothing behind.
#[derive(Debug)]
pub struct Writer {
    draft: Draft,
    header: Header,
    buffer: Vec<u8>,
    samples: u64,
    /// After a failed write the file has a hole, and must never be published.
    failure: Option<Error>,
}

impl Writer {
    /// Starts a temporary file beside `path`. `channel_mask` has the speaker bits of
    /// `WAVEFORMATEXTENSIBLE`; 0 means mono or stereo, or with more channels no speakers at all,
    /// as Ambisonics needs.
    pub fn create(
        path: impl AsRef<Path>,
        rate_hz: u32,
        channels: usize,
        channel_mask: u32,
        depth: Depth,
    ) -> Result<Self, Error> {
        check_rate(rate_hz)?;
        check_channels(channels)?;
        let header = Header { rate_hz, channels, channel_mask, depth };
        let draft = Draft::create(path.as_ref())?;
        Ok(Self { draft, buffer: header.to_bytes(0), header, samples: 0, failure: None })
    }

    /// For a signal handler to delete, since nothing is dropped when a process is ended.
    pub fn temporary_path(&self) -> &Path {
        &self.draft.path
    }

    /// Appends whole frames. The file is the same however they are divided between calls.
    pub fn write(&mut self, interleaved: &[f32]) -> Result<(), Error> {
        if !interleaved.len().is_multiple_of(self.header.channels) {
            return Err(Error::new("the samples to write are not a whole number of frames"));
        }
        let depth = self.header.depth;
        for &sample in interleaved {
            let word = match depth {
                Depth::Int16 => quantized(sample, 16, self.samples).to_le_bytes(),
                Depth::Int24 => quantized(sample, 24, self.samples).to_le_bytes(),
                Depth::Float32 => sample.to_le_bytes(),
            };
            self.buffer.extend_from_slice(&word[..depth.size_bytes()]);
            self.samples += 1;
            if self.buffer.len() >= BUFFER_BYTES {
                self.flush()?;
            }
        }
        Ok(())
    }

    /// Completes the file and puts it in the place of any that was there.
    pub fn finish(mut self) -> Result<(), Error> {
        let data_bytes = self.samples * self.header.depth.size_bytes() as u64;
        if data_bytes % 2 == 1 {
            self.buffer.push(0);
        }
        self.flush()?;
        self.draft.file.rewind().map_err(Error::writing)?;
        self.draft.file.write_all(&self.header.to_bytes(data_bytes)).map_err(Error::writing)?;
        self.draft.publish(true)
    }

    fn flush(&mut self) -> Result<(), Error> {
        if self.failure.is_none() {
            self.failure = self.draft.file.write_all(&self.buffer).map_err(Error::writing).err();
        }
        self.buffer.clear();
        self.failure.clone().map_or(Ok(()), Err)
    }
}

/// NaN becomes 0.
fn quantized(sample: f32, bits: u32, index: u64) -> i32 {
    let full_scale = f64::from(1 << (bits - 1));
    let steps = (f64::from(sample) * full_scale + dither_steps(index)).round();
    steps.clamp(-full_scale, full_scale - 1.0) as i32
}

/// Triangular between -1 and 1, and a function of the sample's index alone. The hash is SplitMix64
/// (Steele, Lea and Flood), whose two halves serve as two uniform numbers.
fn dither_steps(index: u64) -> f64 {
    let mut hash = (index + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    hash = (hash ^ hash >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    hash = (hash ^ hash >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    hash ^= hash >> 31;
    (f64::from(hash as u32) - f64::from((hash >> 32) as u32)) / f64::from(u32::MAX)
}
