//! The header of a WAV file that is written. `hound` can write neither a speaker mask nor RF64.

use super::Depth;
use super::wav::{EXTENSIBLE, FLOAT, PCM};

/// What follows the format tag in the GUID of an extensible file.
const GUID_TAIL: &[u8; 14] = b"\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";
const DS64_BYTES: usize = 28;

#[derive(Debug)]
pub struct Header {
    pub rate_hz: u32,
    pub channels: usize,
    pub channel_mask: u32,
    pub depth: Depth,
}

impl Header {
    /// Of one length for any `data_bytes`: a JUNK chunk keeps room for the sizes of RF64
    /// (EBU Tech 3306), which a file of 4 GiB or more becomes.
    pub fn to_bytes(&self, data_bytes: u64) -> Vec<u8> {
        let frames = data_bytes / self.frame_bytes() as u64;
        let mut described = chunk(b"fmt ", &self.format());
        if self.depth == Depth::Float32 {
            described
                .extend(chunk(b"fact", &u32::try_from(frames).unwrap_or(u32::MAX).to_le_bytes()));
        }
        let header_bytes = 12 + (8 + DS64_BYTES) + described.len() + 8;
        let riff_bytes = header_bytes as u64 - 8 + data_bytes.next_multiple_of(2);
        let is_long = riff_bytes >= u32::MAX.into();
        let short =
            |size_bytes: u64| if is_long { u32::MAX } else { size_bytes as u32 }.to_le_bytes();
        let (id, sizes) = if is_long {
            let mut sizes = [riff_bytes, data_bytes, frames].map(u64::to_le_bytes).concat();
            sizes.resize(DS64_BYTES, 0);
            (b"RF64", chunk(b"ds64", &sizes))
        } else {
            (b"RIFF", chunk(b"JUNK", &[0; DS64_BYTES]))
        };
        [id, &short(riff_bytes), b"WAVE", &sizes[..], &described, b"data", &short(data_bytes)]
            .concat()
    }

    fn frame_bytes(&self) -> usize {
        self.depth.size_bytes() * self.channels
    }

    /// Mono and stereo get the plain form, which every program reads.
    fn format(&self) -> Vec<u8> {
        let tag = if self.depth == Depth::Float32 { FLOAT } else { PCM };
        let is_extensible = self.channels > 2 || self.channel_mask != 0;
        let bits = 8 * self.depth.size_bytes() as u16;
        let mut body = Vec::new();
        body.extend(if is_extensible { EXTENSIBLE } else { tag }.to_le_bytes());
        body.extend((self.channels as u16).to_le_bytes());
        body.extend(self.rate_hz.to_le_bytes());
        body.extend((self.rate_hz * self.frame_bytes() as u32).to_le_bytes());
        body.extend((self.frame_bytes() as u16).to_le_bytes());
        body.extend(bits.to_le_bytes());
        if is_extensible {
            let mask = self.channel_mask.to_le_bytes();
            let extension =
                [&bits.to_le_bytes()[..], &mask, &tag.to_le_bytes(), GUID_TAIL].concat();
            body.extend((extension.len() as u16).to_le_bytes());
            body.extend(extension);
        } else if tag != PCM {
            body.extend(0u16.to_le_bytes());
        }
        body
    }
}

fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audio::Reader;

    #[test]
    fn a_file_of_over_4_gib_becomes_rf64_in_place() {
        let header =
            Header { rate_hz: 48_000, channels: 2, channel_mask: 0, depth: Depth::Float32 };
        let data_bytes = 5u64 << 30;
        let mut bytes = header.to_bytes(data_bytes);
        assert_eq!(bytes.len(), header.to_bytes(0).len());
        assert_eq!(&bytes[..16], b"RF64\xff\xff\xff\xffWAVEds64");
        let sizes = [bytes.len() as u64 - 8 + data_bytes, data_bytes, data_bytes / 8];
        assert_eq!(bytes[20..44], sizes.map(u64::to_le_bytes).concat());

        bytes.extend([0.25f32, -0.5].map(f32::to_le_bytes).concat());
        let mut frame = [0.0; 2];
        Reader::from_bytes(bytes).unwrap().read(&mut frame).unwrap();
        assert_eq!(frame, [0.25, -0.5]);
    }
}
