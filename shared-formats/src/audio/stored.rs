//! Streams the sample data of a WAV or AIFF file.

use super::encoding::Encoding;
use super::input::Input;
use super::stream::{CUT_SHORT, Source, Stream, Warnings};
use crate::Error;

const READ_BYTES: usize = 1 << 15;

/// The bytes of the samples. `stated_bytes` is `None` where the header was never completed.
pub fn data(
    input: Input,
    offset: u64,
    stated_bytes: Option<u64>,
    warnings: &mut Warnings,
) -> Result<Input, Error> {
    let data = input.part(offset, stated_bytes.unwrap_or(u64::MAX))?;
    match stated_bytes {
        None => warnings.add("the header gives no length, so the file plays to its end"),
        Some(size_bytes) if size_bytes > data.size_bytes() => warnings.add(CUT_SHORT),
        Some(_) => {}
    }
    Ok(data)
}

/// `frames` must not exceed what `data` holds.
pub fn open(data: Input, encoding: Encoding, rate_hz: u32, channels: usize, frames: u64) -> Stream {
    let source = Stored { data, encoding, channels, offset: 0, left_frames: frames };
    Stream::new(source, rate_hz, channels, Some(frames))
}

struct Stored {
    data: Input,
    encoding: Encoding,
    channels: usize,
    offset: u64,
    left_frames: u64,
}

impl Source for Stored {
    fn decode(&mut self, block: &mut Vec<f32>, _: &mut Warnings) -> Result<bool, Error> {
        let read_bytes = READ_BYTES.next_multiple_of(self.encoding.block_bytes(self.channels));
        let bytes = self.data.bytes_at(self.offset, read_bytes as u64)?;
        let frames = self.encoding.frames(bytes.len() as u64, self.channels).min(self.left_frames);
        if bytes.len() < read_bytes && frames < self.left_frames {
            return Err(Error::new("the file became shorter while it was read"));
        }
        self.encoding.decode(&bytes, self.channels, block);
        block.truncate(frames as usize * self.channels);
        self.offset += bytes.len() as u64;
        self.left_frames -= frames;
        Ok(self.left_frames > 0)
    }
}
