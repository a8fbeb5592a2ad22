//! WAV in its RIFF, RIFX, RF64 and BW64 forms.

use super::chunks::{Chunk, Chunks, Order};
use super::encoding::Encoding;
use super::input::Input;
use super::stream::{Stream, Warnings};
use super::{adpcm, check_channels, check_rate, compressed, stored};
use crate::Error;

pub const PCM: u16 = 1;
const MICROSOFT_ADPCM: u16 = 2;
pub const FLOAT: u16 = 3;
const A_LAW: u16 = 6;
const MU_LAW: u16 = 7;
const IMA_ADPCM: u16 = 0x11;
const MP3: u16 = 0x55;
/// The modes of the Vorbis codec for Windows that keep a whole Ogg stream in the data chunk.
const OGG: [u16; 4] = [0x674f, 0x6750, 0x676f, 0x6770];
pub const EXTENSIBLE: u16 = 0xfffe;
/// Room for 256 ADPCM predictors.
const LIMIT_FORMAT_BYTES: u64 = 22 + 4 * 256;

pub fn open(mut input: Input, warnings: &mut Warnings) -> Result<Stream, Error> {
    let order = if input.bytes_at(0, 4)? == b"RIFX" { Order::Big } else { Order::Little };
    let mut chunks = Chunks { input, order };
    let format = Format::new(chunks.body(b"fmt ", LIMIT_FORMAT_BYTES)?, order)?;
    let chunk = chunks.find(b"data")?;
    let chunk = chunk.ok_or_else(|| Error::new("the WAV file is cut short or has no samples"))?;
    let stated_bytes = stated_bytes(&mut chunks, chunk)?;
    let fact_frames = order.number(&chunks.body(b"fact", 4)?);
    let mut data = stored::data(chunks.input, chunk.offset, stated_bytes, warnings)?;
    if format.tag == MP3 || OGG.contains(&format.tag) {
        return compressed::open(data);
    }

    let Format { channels, rate_hz, .. } = format;
    check_channels(channels)?;
    check_rate(rate_hz)?;
    let mut encoding = format.encoding()?;
    if format.has_24_bits_in_32() && has_samples_in_low_bytes(&mut data)? {
        encoding = Encoding::Low24;
    }
    let held_frames = encoding.frames(data.size_bytes(), channels);
    // The fact chunk tells how much of the last ADPCM block is padding. It is often wrong, so it
    // counts only within that block; libsndfile divides it by the number of channels.
    let block_frames = encoding.frames(encoding.block_bytes(channels) as u64, channels);
    let is_fact_true = (held_frames.saturating_sub(block_frames) + 1..held_frames)
        .contains(&fact_frames)
        && fact_frames != held_frames / channels as u64;
    let frames = if is_fact_true { fact_frames } else { held_frames };
    Ok(stored::open(data, encoding, rate_hz, channels, frames))
}

/// `None` where a recorder crashed or wrote to a pipe, and so never filled in the size.
fn stated_bytes(chunks: &mut Chunks, data: Chunk) -> Result<Option<u64>, Error> {
    const UNKNOWN: u64 = u32::MAX as u64;
    let mut size_bytes = data.stated_bytes;
    if size_bytes == UNKNOWN {
        match chunks.body(b"ds64", 16)?.get(8..16) {
            Some(size) => size_bytes = Order::Little.number(size),
            None => return Ok(None),
        }
    }
    if size_bytes == 0 && chunks.has_samples_at(data.offset)? {
        return Ok(None);
    }
    // Some writers go on past 4 GiB and let the size wrap around.
    let surplus_bytes = (chunks.input.size_bytes() - data.offset).saturating_sub(size_bytes);
    Ok(Some(size_bytes + (surplus_bytes & !UNKNOWN)))
}

/// The 24 bits belong at the top of their four bytes, but ALSA puts them at the bottom under the
/// same header. A wrong guess is 48 dB too loud, so every sample has to agree.
fn has_samples_in_low_bytes(data: &mut Input) -> Result<bool, Error> {
    const STEP_BYTES: usize = 1 << 16;
    let mut uses_lowest_byte = false;
    for offset in (0..data.size_bytes()).step_by(STEP_BYTES) {
        for &[lowest, _, high, top] in data.bytes_at(offset, STEP_BYTES as u64)?.as_chunks().0 {
            if top != 0 && (top != 0xff || high < 0x80) {
                return Ok(false);
            }
            uses_lowest_byte |= lowest != 0;
        }
    }
    Ok(uses_lowest_byte)
}

/// The `fmt ` chunk.
struct Format {
    tag: u16,
    channels: usize,
    rate_hz: u32,
    block_bytes: usize,
    bits: usize,
    valid_bits: usize,
    order: Order,
    body: Vec<u8>,
}

impl Format {
    fn new(body: Vec<u8>, order: Order) -> Result<Self, Error> {
        if body.len() < 16 {
            return Err(Error::new("the WAV file is cut short or damaged in its header"));
        }
        let word =
            |offset: usize| body.get(offset..offset + 2).map_or(0, |b| order.number(b) as u16);
        let (tag, valid_bits) = match word(0) {
            // The tag is the first field of a GUID. Some RIFX writers swap only half of that field.
            EXTENSIBLE if order == Order::Big && word(24) == 0 => (word(26), word(18)),
            EXTENSIBLE => (word(24), word(18)),
            tag => (tag, word(14)),
        };
        Ok(Self {
            tag,
            channels: word(2).into(),
            rate_hz: order.number(&body[4..8]) as u32,
            block_bytes: word(12).into(),
            bits: word(14).into(),
            valid_bits: valid_bits.into(),
            order,
            body,
        })
    }

    fn has_24_bits_in_32(&self) -> bool {
        let is_plain = self.tag == PCM && self.order == Order::Little;
        is_plain && self.valid_bits == 24 && self.block_bytes == 4 * self.channels
    }

    /// A sample's size follows from its bits. The block size is often wrong: Surge's is in bits.
    fn encoding(&self) -> Result<Encoding, Error> {
        let Self { order, block_bytes, .. } = *self;
        Ok(match (self.tag, self.bits) {
            (PCM, 24) if block_bytes == 4 * self.channels => {
                Encoding::Signed { size_bytes: 4, order }
            }
            (PCM, 1..=8) => Encoding::Unsigned8,
            (PCM, 9..=64) => Encoding::Signed { size_bytes: self.bits.div_ceil(8), order },
            (FLOAT, 32) => Encoding::Float32(order),
            (FLOAT, 64) => Encoding::Float64(order),
            (A_LAW, _) => Encoding::ALaw,
            (MU_LAW, _) => Encoding::MuLaw,
            (IMA_ADPCM | MICROSOFT_ADPCM, 4) if block_bytes < 8 * self.channels => {
                return Err(Error::new("the WAV file's header gives no valid size of ADPCM block"));
            }
            (IMA_ADPCM, 4) => Encoding::Ima { block_bytes },
            (MICROSOFT_ADPCM, 4) => {
                Encoding::Microsoft { block_bytes, predictors: self.predictors() }
            }
            (PCM | FLOAT | IMA_ADPCM | MICROSOFT_ADPCM, bits) => {
                return Err(Error::new(format!(
                    "the WAV file has samples of {bits} bits, which cannot be read"
                )));
            }
            (tag, _) => {
                let codec = match tag {
                    0x31 => "GSM".to_owned(),
                    0x50 => "MPEG layer 2".to_owned(),
                    0x92 | 0x2000 => "Dolby Digital".to_owned(),
                    0x160..=0x163 => "Windows Media Audio".to_owned(),
                    _ => format!("codec {tag:#06x}"),
                };
                return Err(Error::new(format!(
                    "the WAV file is compressed with {codec}; convert it to PCM"
                )));
            }
        })
    }

    fn predictors(&self) -> Vec<[i16; 2]> {
        let pairs = self.body.get(22..).unwrap_or_default().chunks_exact(4);
        if pairs.len() < adpcm::STANDARD_PREDICTORS.len() {
            return adpcm::STANDARD_PREDICTORS.to_vec();
        }
        pairs
            .map(|pair| [&pair[..2], &pair[2..]].map(|word| self.order.number(word) as i16))
            .collect()
    }
}
