//! Finds a chunk in a WAV or AIFF file. The file's own total size is never believed.

use super::input::Input;
use crate::Error;

const FIRST_CHUNK_OFFSET: u64 = 12;
const HEADER_BYTES: u64 = 8;
const LIMIT_CHUNKS: usize = 4096;
/// How far a chunk is searched for when a wrong size has broken the chain.
const SEARCH_BYTES: u64 = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Little,
    Big,
}

impl Order {
    /// An unsigned number of up to eight bytes.
    pub fn number(self, bytes: &[u8]) -> u64 {
        let shift_in = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self {
            Self::Little => bytes.iter().rfold(0, shift_in),
            Self::Big => bytes.iter().fold(0, shift_in),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Chunk {
    id: [u8; 4],
    /// Of the body.
    pub offset: u64,
    pub stated_bytes: u64,
}

pub struct Chunks {
    pub input: Input,
    pub order: Order,
}

impl Chunks {
    pub fn find(&mut self, id: &[u8; 4]) -> Result<Option<Chunk>, Error> {
        let mut next = self.at(FIRST_CHUNK_OFFSET)?;
        for _ in 0..LIMIT_CHUNKS {
            let Some(chunk) = next else { break };
            if chunk.id == *id {
                return Ok(Some(chunk));
            }
            let end = chunk.offset + chunk.stated_bytes;
            next = self.at(end)?;
            // An odd chunk should be followed by a zero, but some writers leave that out and
            // some put any byte there.
            if chunk.stated_bytes % 2 == 1 {
                let candidates = [self.at(end + 1)?, next].into_iter().flatten();
                next = candidates.max_by_key(|chunk| (chunk.id == *id, self.fits(chunk)));
            }
        }
        let head = self.input.bytes_at(0, SEARCH_BYTES)?;
        match head.windows(4).position(|window| window == id) {
            Some(offset) => self.at(offset as u64),
            None => Ok(None),
        }
    }

    /// Up to `limit_bytes` of a chunk's body; none if there is no such chunk.
    pub fn body(&mut self, id: &[u8; 4], limit_bytes: u64) -> Result<Vec<u8>, Error> {
        match self.find(id)? {
            Some(chunk) => self.input.bytes_at(chunk.offset, chunk.stated_bytes.min(limit_bytes)),
            None => Ok(Vec::new()),
        }
    }

    /// Whether samples lie at `offset`, and not another chunk or the end of the file.
    pub fn has_samples_at(&mut self, offset: u64) -> Result<bool, Error> {
        let is_chunk = self.at(offset)?.is_some_and(|chunk| self.fits(&chunk));
        Ok(!is_chunk && offset < self.input.size_bytes())
    }

    fn fits(&self, chunk: &Chunk) -> bool {
        chunk.offset + chunk.stated_bytes <= self.input.size_bytes()
    }

    fn at(&mut self, offset: u64) -> Result<Option<Chunk>, Error> {
        let header = self.input.bytes_at(offset, HEADER_BYTES)?;
        let Some((&id, size @ [_, _, _, _])) = header.split_first_chunk::<4>() else {
            return Ok(None);
        };
        let chunk =
            Chunk { id, offset: offset + HEADER_BYTES, stated_bytes: self.order.number(size) };
        Ok(id.iter().all(|byte| (32..127).contains(byte)).then_some(chunk))
    }
}
