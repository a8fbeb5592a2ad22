//! The recent past of one channel.

use fearless_simd::prelude::*;

use super::{BLOCK_FRAMES, Block, Extent};
use crate::simd::ROW_LANES;

/// Its start is stored again after its end, so that no read has to wrap.
#[derive(Debug, Clone)]
pub(crate) struct Ring {
    samples: Box<[f32]>,
    length: usize,
    reach: usize,
    position: usize,
}

impl Ring {
    /// It goes back `most_frames` before the last block, and gives a block's frames at a time.
    pub(crate) fn new(most_frames: usize) -> Self {
        Self::with_reach(most_frames, BLOCK_FRAMES)
    }

    /// It gives `reach` frames at a time.
    pub(crate) fn with_reach(most_frames: usize, reach: usize) -> Self {
        let length = Self::length(most_frames, reach);
        Self { samples: vec![0.0; length + reach].into(), length, reach, position: 0 }
    }

    fn length(most_frames: usize, reach: usize) -> usize {
        (most_frames.max(reach) + BLOCK_FRAMES).next_multiple_of(BLOCK_FRAMES)
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.samples.copy_from_slice(&other.samples);
        (self.length, self.position) = (other.length, other.position);
    }

    pub(crate) fn clear(&mut self) {
        self.samples[..self.length + self.reach].fill(0.0);
        self.position = 0;
    }

    /// Clears it, and keeps no more than is asked for, so that it stays in the cache.
    pub(crate) fn clear_for(&mut self, most_frames: usize) {
        self.length = Self::length(most_frames, self.reach).min(self.samples.len() - self.reach);
        self.clear();
    }

    /// Takes up to a block.
    #[inline(always)]
    pub(crate) fn write(&mut self, samples: &[f32]) {
        let (early, late) = samples.split_at(samples.len().min(self.length - self.position));
        self.samples[self.position..][..early.len()].copy_from_slice(early);
        if !late.is_empty() {
            self.samples[..late.len()].copy_from_slice(late);
        }
        self.advance(samples.len());
    }

    /// For a ring that is only ever given whole blocks.
    #[inline(always)]
    pub(crate) fn write_block<S: Simd>(&mut self, simd: S, block: &Block) {
        let place = &mut self.samples[self.position..][..BLOCK_FRAMES];
        for row in Extent::WHOLE.rows() {
            block.get(simd, row).store_slice(&mut place[row * ROW_LANES..][..ROW_LANES]);
        }
        self.advance(BLOCK_FRAMES);
    }

    #[inline(always)]
    fn advance(&mut self, frames: usize) {
        let (start, end) = (self.position, self.position + frames);
        self.position = if end >= self.length { end - self.length } else { end };
        if end > self.length || start < self.reach {
            let changed = if end > self.length { 0..self.position } else { start..end };
            let end = changed.end.min(self.reach);
            self.samples.copy_within(changed.start..end, self.length + changed.start);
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
        &self.samples[start..][..self.reach]
    }
}
