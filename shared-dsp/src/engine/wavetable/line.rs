//! A control that moves in a straight line through a tick.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::simd::{ROW_LANES, Row};

/// Some frames of a tick.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    pub(super) done: usize,
    pub(super) frames: usize,
    /// One over the tick's frames.
    pub(super) per_frame: f32,
}

impl Span {
    #[inline(always)]
    pub(super) fn rows(self) -> usize {
        self.frames.min(super::reader::SPAN_FRAMES).div_ceil(ROW_LANES)
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Line {
    pub(super) from: f32,
    pub(super) to: f32,
}

impl Line {
    /// `left` is the share of the last tick that was not played. With none, it jumps.
    #[inline(always)]
    pub(super) fn aim(&mut self, to: f32, left: Option<f32>) {
        *self = Self { from: left.map_or(to, |left| self.to + (self.from - self.to) * left), to };
    }

    pub(super) fn is_zero(&self) -> bool {
        self.from == 0.0 && self.to == 0.0
    }

    /// At these frames of a span.
    #[inline(always)]
    pub(super) fn at<S: Simd>(&self, frames: f32x16<S>, span: Span) -> f32x16<S> {
        (frames + (span.done + 1) as f32).mul_add((self.to - self.from) * span.per_frame, self.from)
    }

    #[inline(always)]
    pub(super) fn row<S: Simd>(&self, simd: S, span: Span, row: usize) -> f32x16<S> {
        self.at(Row::COUNT.get(simd) + (row * ROW_LANES) as f32, span)
    }
}
