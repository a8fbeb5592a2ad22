//! The recent past of one channel.

use super::BLOCK_FRAMES;
use crate::simd::{ROW_LANES, Row};

/// Its start is stored again after its end, so that no read has to wrap.
#[derive(Debug)]
pub(crate) struct Ring {
    store: Box<[f32]>,
    /// Where in the store a cache line starts. A vector that lies across two is slow to write.
    first: usize,
    length: usize,
    reach: usize,
    position: usize,
}

impl Clone for Ring {
    fn clone(&self) -> Self {
        let mut ring = Self::with_length(self.store.len() - ROW_LANES - self.reach, self.reach);
        ring.copy_from(self);
        ring
    }
}

impl Ring {
    /// It goes back `most_frames` before the last block, and gives a block's frames at a time.
    pub(crate) fn new(most_frames: usize) -> Self {
        Self::with_reach(most_frames, BLOCK_FRAMES)
    }

    /// It gives `reach` frames at a time.
    pub(crate) fn with_reach(most_frames: usize, reach: usize) -> Self {
        Self::with_length(Self::length(most_frames, reach), reach)
    }

    fn with_length(length: usize, reach: usize) -> Self {
        let store: Box<[f32]> = vec![0.0; length + reach + ROW_LANES].into();
        Self {
            first: store.as_ptr().align_offset(size_of::<Row>()) % ROW_LANES,
            store,
            length,
            reach,
            position: 0,
        }
    }

    #[inline(always)]
    fn samples(&mut self) -> &mut [f32] {
        &mut self.store[self.first..]
    }

    fn length(most_frames: usize, reach: usize) -> usize {
        // In a very short ring, storing the start twice would be most of the work.
        (most_frames.max(4 * reach) + BLOCK_FRAMES).next_multiple_of(BLOCK_FRAMES)
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        let used = other.length + other.reach;
        self.samples()[..used].copy_from_slice(&other.store[other.first..][..used]);
        (self.length, self.position) = (other.length, other.position);
    }

    pub(crate) fn clear(&mut self) {
        self.store[self.first..][..self.length + self.reach].fill(0.0);
        self.position = 0;
    }

    /// Clears it, and keeps no more than is asked for, so that it stays in the cache.
    pub(crate) fn clear_for(&mut self, most_frames: usize) {
        self.length =
            Self::length(most_frames, self.reach).min(self.store.len() - ROW_LANES - self.reach);
        self.clear();
    }

    /// Takes up to a block.
    #[inline(always)]
    pub(crate) fn write(&mut self, samples: &[f32]) {
        let (early, late) = samples.split_at(samples.len().min(self.length - self.position));
        self.store[self.first + self.position..][..early.len()].copy_from_slice(early);
        if !late.is_empty() {
            self.samples()[..late.len()].copy_from_slice(late);
        }
        self.advance(samples.len());
    }

    /// The place of the next block, in a ring that is only ever given whole ones.
    #[inline(always)]
    pub(crate) fn next_block(&mut self) -> &mut [f32; BLOCK_FRAMES] {
        &mut self.store[self.first + self.position..][..BLOCK_FRAMES].as_chunks_mut().0[0]
    }

    /// Takes in what was put into `next_block`.
    #[inline(always)]
    pub(crate) fn finish_block(&mut self) {
        self.advance(BLOCK_FRAMES);
    }

    #[inline(always)]
    pub(crate) fn block_back(&self, frames: usize) -> &[f32; BLOCK_FRAMES] {
        &self.back(frames)[..BLOCK_FRAMES].as_chunks().0[0]
    }

    #[inline(always)]
    fn advance(&mut self, frames: usize) {
        let (start, end) = (self.position, self.position + frames);
        self.position = if end >= self.length { end - self.length } else { end };
        if end > self.length || start < self.reach {
            let changed = if end > self.length { 0..self.position } else { start..end };
            let end = changed.end.min(self.reach);
            self.store[self.first..].copy_within(changed.start..end, self.length + changed.start);
        }
    }

    /// Its reach, starting so many frames before the next that will be written.
    #[inline(always)]
    pub(crate) fn back(&self, frames: usize) -> &[f32] {
        let start = if frames > self.position {
            self.position + self.length - frames
        } else {
            self.position - frames
        };
        &self.store[self.first + start..][..self.reach]
    }
}
