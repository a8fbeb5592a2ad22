//! Audio files as streams of interleaved `f32`, where 1.0 is full scale.
//!
//! Libraries decode FLAC, Ogg Vorbis and MP3. WAV and AIFF are read here, since irregular
//! headers are common in them and have to be mended chunk by chunk.

mod adpcm;
mod aiff;
mod chunks;
mod codec;
mod compressed;
mod encoding;
mod input;
mod mpeg;
mod reader;
mod recording;
mod resample;
mod stored;
mod stream;
pub mod table;
mod wav;
mod wav_header;
mod writer;

pub use reader::Reader;
pub use recording::{Limits, Recording, read_or_shrink, read_with_partner, wav_of_floats};
pub use writer::{Depth, Writer};

use crate::Error;

const LIMIT_CHANNELS: usize = 256;
const LIMIT_RATE_HZ: u32 = 3_072_000;

fn check_channels(channels: usize) -> Result<(), Error> {
    if (1..=LIMIT_CHANNELS).contains(&channels) {
        return Ok(());
    }
    Err(Error::new(format!(
        "the audio has {channels} channels; 1 to {LIMIT_CHANNELS} are possible"
    )))
}

fn check_rate(rate_hz: u32) -> Result<(), Error> {
    if (1..=LIMIT_RATE_HZ).contains(&rate_hz) {
        return Ok(());
    }
    Err(Error::new(format!(
        "the sample rate is {rate_hz} Hz; 1 to {LIMIT_RATE_HZ} Hz are possible"
    )))
}
