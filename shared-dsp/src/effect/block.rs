//! The short blocks that effects work in.

use std::ops::Range;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::simd::ROW_LANES;

/// Blocks end on multiples of this, counted from the reset, however the host cuts its own.
pub(crate) const BLOCK_FRAMES: usize = 128;

/// One channel of a block. What lies beyond the block's length is finite, and has no meaning.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Block(pub(crate) [f32; BLOCK_FRAMES]);

impl Block {
    pub(crate) const SILENT: Self = Self([0.0; BLOCK_FRAMES]);

    /// The frames from `16 * row`.
    #[inline(always)]
    pub(crate) fn get<S: Simd>(&self, simd: S, row: usize) -> f32x16<S> {
        f32x16::from_slice(simd, &self.0[row * ROW_LANES % BLOCK_FRAMES..][..ROW_LANES])
    }

    /// The same from any samples.
    #[inline(always)]
    pub(crate) fn row_of<S: Simd>(simd: S, samples: &[f32], row: usize) -> f32x16<S> {
        f32x16::from_slice(simd, &samples[row * ROW_LANES..][..ROW_LANES])
    }

    #[inline(always)]
    pub(crate) fn put_into<S: Simd>(
        samples: &mut [f32; BLOCK_FRAMES],
        row: usize,
        value: f32x16<S>,
    ) {
        value.store_slice(&mut samples[row * ROW_LANES % BLOCK_FRAMES..][..ROW_LANES]);
    }

    #[inline(always)]
    pub(crate) fn put<S: Simd>(&mut self, row: usize, value: f32x16<S>) {
        Self::put_into(&mut self.0, row, value);
    }
}

/// Unlike an assignment, this takes no longer than the block is.
#[inline(always)]
pub(crate) fn copy<S: Simd>(simd: S, to: &mut [Block; 2], from: &[Block; 2], extent: Extent) {
    for row in extent.rows() {
        to[0].put(row, from[0].get(simd, row));
        to[1].put(row, from[1].get(simd, row));
    }
}

/// The length of a block.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Extent {
    pub(super) frames: usize,
    /// It ends on a multiple of `BLOCK_FRAMES`. Slow work happens then.
    pub(crate) is_tick: bool,
}

impl Extent {
    pub(crate) const WHOLE: Self = Self { frames: BLOCK_FRAMES, is_tick: true };

    pub(crate) fn of(frames: usize) -> Self {
        Self { frames, is_tick: false }
    }

    /// The limit shows the compiler that no bounds check is needed.
    #[inline(always)]
    pub(crate) fn frames(self) -> usize {
        self.frames.min(BLOCK_FRAMES)
    }

    #[inline(always)]
    pub(crate) fn rows(self) -> Range<usize> {
        0..self.frames().div_ceil(ROW_LANES)
    }
}
