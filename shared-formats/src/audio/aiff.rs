//! AIFF and AIFC.

use audio_codec_algorithms::AdpcmImaState;

use super::chunks::Chunks;
use super::chunks::Order::{Big, Little};
use super::encoding::Encoding;
use super::input::Input;
use super::stream::{CUT_SHORT, Stream, Warnings};
use super::{check_channels, check_rate, stored};
use crate::Error;
use crate::error::quoted;

/// The sound chunk starts with an offset to the samples and a block size.
const SOUND_HEADER_BYTES: u64 = 8;

pub fn open(mut input: Input, warnings: &mut Warnings) -> Result<Stream, Error> {
    let is_aifc = input.bytes_at(8, 4)? == b"AIFC";
    let mut chunks = Chunks { input, order: Big };
    let common = chunks.body(b"COMM", 22)?;
    if common.len() < 18 {
        return Err(Error::new("the AIFF file is cut short or damaged in its header"));
    }
    let channels = Big.number(&common[..2]) as usize;
    let stated_frames = Big.number(&common[2..6]);
    let rate_hz = extended_float(&common[8..18]).round() as u32;
    check_channels(channels)?;
    check_rate(rate_hz)?;
    let codec = common.get(18..22).filter(|_| is_aifc).unwrap_or(b"NONE");
    let encoding = encoding(codec, Big.number(&common[6..8]) as usize, channels)?;

    let sound = chunks.find(b"SSND")?;
    let sound = sound.ok_or_else(|| Error::new("the AIFF file is cut short or has no samples"))?;
    let lead_bytes = SOUND_HEADER_BYTES + Big.number(&chunks.input.bytes_at(sound.offset, 4)?);
    let offset = sound.offset + lead_bytes;
    let stated_bytes = match sound.stated_bytes.saturating_sub(lead_bytes) {
        0 if chunks.has_samples_at(offset)? => None,
        size_bytes => Some(size_bytes),
    };
    let data = stored::data(chunks.input, offset, stated_bytes, warnings)?;
    let mut frames = encoding.frames(data.size_bytes(), channels);
    // For ADPCM the header counts packets, and writers disagree on how.
    if stated_frames > 0 && !matches!(encoding, Encoding::AppleIma(_)) {
        if stated_frames > frames {
            warnings.add(CUT_SHORT);
        }
        frames = frames.min(stated_frames);
    }
    Ok(stored::open(data, encoding, rate_hz, channels, frames))
}

fn encoding(codec: &[u8], bits: usize, channels: usize) -> Result<Encoding, Error> {
    let signed = |size_bytes, order| Encoding::Signed { size_bytes, order };
    Ok(match &codec.to_ascii_lowercase()[..] {
        b"none" | b"twos" | b"sowt" if !(1..=64).contains(&bits) => {
            return Err(Error::new(format!(
                "the AIFF file has samples of {bits} bits, which cannot be read"
            )));
        }
        b"none" | b"twos" => signed(bits.div_ceil(8), Big),
        b"sowt" => signed(bits.div_ceil(8), Little),
        b"in24" => signed(3, Big),
        b"in32" => signed(4, Big),
        b"42ni" | b"42n1" => signed(3, Little),
        b"23ni" => signed(4, Little),
        b"raw " => Encoding::Unsigned8,
        b"fl32" => Encoding::Float32(Big),
        b"fl64" => Encoding::Float64(Big),
        b"alaw" => Encoding::ALaw,
        b"ulaw" => Encoding::MuLaw,
        b"ima4" => Encoding::AppleIma(vec![AdpcmImaState::new(); channels]),
        b"able" => {
            return Err(Error::new("the AIFF file is protected, and opens only in Ableton Live"));
        }
        _ => {
            let codec = quoted(&String::from_utf8_lossy(codec));
            return Err(Error::new(format!(
                "the AIFF file is compressed with {codec}; convert it to PCM"
            )));
        }
    })
}

/// Ten bytes: a sign, 15 bits of exponent and 64 of mantissa. A negative number becomes infinite.
fn extended_float(bytes: &[u8]) -> f64 {
    const EXPONENT_BIAS: i32 = 16383 + 63;
    Big.number(&bytes[2..]) as f64 * 2f64.powi(Big.number(&bytes[..2]) as i32 - EXPONENT_BIAS)
}
