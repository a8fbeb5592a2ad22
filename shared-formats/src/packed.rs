//! A user's file as text, for plugin state and presets.
//!
//! The text is base64 of: the method (one byte), the unpacked length (eight bytes, little-endian)
//! and a zlib stream, which ends in an Adler-32 checksum of the unpacked bytes.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::decompress_to_vec_zlib_with_limit;

use crate::Error;

const METHOD_ZLIB: u8 = 1;
/// Higher levels take much longer on audio and gain next to nothing.
const COMPRESSION_LEVEL: u8 = 4;

/// Compresses `bytes` without loss into one line of base64.
pub fn pack(bytes: &[u8]) -> String {
    let mut packed = vec![METHOD_ZLIB];
    packed.extend((bytes.len() as u64).to_le_bytes());
    packed.extend(compress_to_vec_zlib(bytes, COMPRESSION_LEVEL));
    STANDARD.encode(packed)
}

/// Reverses [`pack`], ignoring white space. Refuses damage, and more than `limit_bytes`.
pub fn unpack(text: &str, limit_bytes: usize) -> Result<Vec<u8>, Error> {
    let damaged = || Error::new("the embedded file is damaged");
    let digits: Vec<u8> = text.bytes().filter(|b| !b.is_ascii_whitespace()).collect();
    let packed = STANDARD.decode(digits).map_err(|_| damaged())?;
    let (&[method, length @ ..], stream) = packed.split_first_chunk::<9>().ok_or_else(damaged)?;
    if method != METHOD_ZLIB {
        return Err(Error::new(
            "the embedded file is damaged, or was packed by a newer version of Antinode",
        ));
    }
    let length_bytes = usize::try_from(u64::from_le_bytes(length))
        .ok()
        .filter(|&length| length <= limit_bytes)
        .ok_or_else(|| Error::too_large(limit_bytes as u64))?;
    // The output grows with the stream, so a false length takes no memory.
    decompress_to_vec_zlib_with_limit(stream, length_bytes.saturating_add(1))
        .ok()
        .filter(|bytes| bytes.len() == length_bytes)
        .ok_or_else(damaged)
}
