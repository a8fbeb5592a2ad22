//! The ways in which WAV and AIFF store samples.

use audio_codec_algorithms::{AdpcmImaState, decode_alaw, decode_ulaw};

use super::adpcm;
use super::chunks::Order;

pub enum Encoding {
    /// One to eight bytes. Fewer bits than that lie at the top, so their number does not matter.
    Signed {
        size_bytes: usize,
        order: Order,
    },
    /// 24 bits at the bottom of four little-endian bytes, as ALSA records them.
    Low24,
    Unsigned8,
    Float32(Order),
    Float64(Order),
    ALaw,
    MuLaw,
    Ima {
        block_bytes: usize,
    },
    Microsoft {
        block_bytes: usize,
        predictors: Vec<[i16; 2]>,
    },
    /// With the state of each channel, which carries over between blocks.
    AppleIma(Vec<AdpcmImaState>),
}

impl Encoding {
    /// The smallest run of bytes that holds whole frames.
    pub fn block_bytes(&self, channels: usize) -> usize {
        match *self {
            Self::Signed { size_bytes, .. } => size_bytes * channels,
            Self::Unsigned8 | Self::ALaw | Self::MuLaw => channels,
            Self::Low24 | Self::Float32(_) => 4 * channels,
            Self::Float64(_) => 8 * channels,
            Self::Ima { block_bytes } | Self::Microsoft { block_bytes, .. } => block_bytes,
            Self::AppleIma(_) => adpcm::APPLE_PACKET_BYTES * channels,
        }
    }

    /// The frames in `size_bytes`, of which the last block may be incomplete.
    pub fn frames(&self, size_bytes: u64, channels: usize) -> u64 {
        let block_bytes = self.block_bytes(channels);
        let frames_in = |size_bytes: usize| match self {
            Self::Ima { .. } => adpcm::ima_frames(size_bytes, channels),
            Self::Microsoft { .. } => adpcm::microsoft_frames(size_bytes, channels),
            Self::AppleIma(_) => size_bytes / block_bytes * adpcm::APPLE_PACKET_FRAMES,
            _ => size_bytes / block_bytes,
        } as u64;
        let rest_bytes = (size_bytes % block_bytes as u64) as usize;
        size_bytes / block_bytes as u64 * frames_in(block_bytes) + frames_in(rest_bytes)
    }

    /// Appends the samples of `bytes`, which start at a block.
    pub fn decode(&mut self, bytes: &[u8], channels: usize, samples: &mut Vec<f32>) {
        let blocks = bytes.chunks(self.block_bytes(channels));
        match *self {
            Self::Signed { size_bytes, order } => {
                samples.extend(bytes.chunks_exact(size_bytes).map(|stored| signed(stored, order)));
            }
            Self::Low24 => {
                samples.extend(
                    bytes.chunks_exact(4).map(|stored| signed(&stored[..3], Order::Little)),
                );
            }
            Self::Unsigned8 => {
                samples.extend(bytes.iter().map(|&byte| f32::from(byte) / 128.0 - 1.0))
            }
            Self::Float32(order) => {
                let words = bytes.chunks_exact(4).map(|stored| order.number(stored) as u32);
                samples.extend(words.map(f32::from_bits));
            }
            Self::Float64(order) => {
                let words = bytes.chunks_exact(8).map(|stored| order.number(stored));
                samples.extend(words.map(|word| f64::from_bits(word) as f32));
            }
            Self::ALaw => samples.extend(bytes.iter().map(|&byte| from_i16(decode_alaw(byte)))),
            Self::MuLaw => samples.extend(bytes.iter().map(|&byte| from_i16(decode_ulaw(byte)))),
            Self::Ima { .. } => {
                blocks.for_each(|block| adpcm::decode_ima(block, channels, samples))
            }
            Self::Microsoft { ref predictors, .. } => {
                blocks.for_each(|block| {
                    adpcm::decode_microsoft(block, channels, predictors, samples)
                });
            }
            Self::AppleIma(ref mut states) => {
                blocks.for_each(|block| adpcm::decode_apple(block, states, samples));
            }
        }
    }
}

pub fn from_i16(sample: i16) -> f32 {
    f32::from(sample) / 32768.0
}

fn signed(stored: &[u8], order: Order) -> f32 {
    let at_top = (order.number(stored) << (64 - 8 * stored.len())) as i64;
    at_top as f32 / -(i64::MIN as f32)
}
