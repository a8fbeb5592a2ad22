//! The bytes of a file, or of the part of it that holds the audio.

use std::io::{self, Read, Seek, SeekFrom};

use symphonia::core::io::MediaSource;

use crate::Error;

pub struct Input {
    source: Box<dyn MediaSource>,
    start: u64,
    size_bytes: u64,
    /// From `start`.
    position: u64,
}

impl Input {
    pub fn new(source: impl MediaSource + 'static) -> Self {
        let size_bytes = source.byte_len().unwrap_or(0);
        Self { source: Box::new(source), start: 0, size_bytes, position: 0 }
    }

    pub fn size_bytes(&self) -> u64 {
        self.size_bytes
    }

    /// The part from `offset` on, of at most `size_bytes`, ready to be read from its start.
    pub fn part(mut self, offset: u64, size_bytes: u64) -> Result<Self, Error> {
        let offset = offset.min(self.size_bytes);
        self.start += offset;
        self.size_bytes = size_bytes.min(self.size_bytes - offset);
        self.rewind().map_err(Error::reading)?;
        Ok(self)
    }

    /// Fewer bytes than asked for where the input ends first.
    pub fn bytes_at(&mut self, offset: u64, size_bytes: u64) -> Result<Vec<u8>, Error> {
        self.seek(SeekFrom::Start(offset.min(self.size_bytes))).map_err(Error::reading)?;
        let mut bytes = Vec::with_capacity(size_bytes.min(self.size_bytes) as usize);
        self.take(size_bytes).read_to_end(&mut bytes).map_err(Error::reading)?;
        Ok(bytes)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left_bytes = self.size_bytes.saturating_sub(self.position);
        let read_bytes = (&mut self.source).take(left_bytes).read(buffer)?;
        self.position += read_bytes as u64;
        Ok(read_bytes)
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(offset) => self.size_bytes.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        let position = position.ok_or(io::ErrorKind::InvalidInput)?;
        self.source.seek(SeekFrom::Start(self.start.saturating_add(position)))?;
        self.position = position;
        Ok(position)
    }
}

impl MediaSource for Input {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.size_bytes)
    }
}
