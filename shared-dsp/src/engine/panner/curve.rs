//! A gain or a delay that moves with no corner: a parabola from each tick to the next.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::effect::{BLOCK_FRAMES, Block, Extent, Ring};
use crate::resample::Farrow;
use crate::simd::{ROW_LANES, Row};

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Curve {
    value: f64,
    slope: f64,
    bend: f64,
}

/// How the curves are to go on.
#[derive(Debug, Clone, Copy)]
pub(super) struct Turn {
    pub(super) played_frames: f64,
    /// To the tick. With none, they jump.
    pub(super) frames: Option<f64>,
}

impl Curve {
    /// It reaches `goal` half a tick after the next.
    #[inline(always)]
    pub(super) fn aim(&mut self, goal: f64, turn: Turn) {
        let value = self.value + turn.played_frames * (self.slope + turn.played_frames * self.bend);
        let slope = self.slope + 2.0 * turn.played_frames * self.bend;
        *self = match turn.frames.filter(|_| (goal - value).abs() + slope.abs() > 1e-9) {
            None => Self { value: goal, slope: 0.0, bend: 0.0 },
            Some(frames) => {
                let end_slope = (2.0 * (goal - value) - slope * frames)
                    * (frames + BLOCK_FRAMES as f64).recip();
                Self { value, slope, bend: (end_slope - slope) * (0.5 / frames) }
            }
        };
    }

    pub(super) fn is_still(&self) -> bool {
        self.slope == 0.0 && self.bend == 0.0
    }

    pub(super) fn is_zero(&self) -> bool {
        self.is_still() && self.value == 0.0
    }

    /// A row of a block that starts `done` frames into the curve, less `base`.
    #[inline(always)]
    pub(super) fn row<S: Simd>(&self, simd: S, done: usize, row: usize, base: f64) -> f32x16<S> {
        let frames = Row::COUNT.get(simd) + (done + row * ROW_LANES + 1) as f32;
        frames
            .mul_add(self.bend as f32, self.slope as f32)
            .mul_add(frames, (self.value - base) as f32)
    }

    /// Reads the block that `ring` was last given, as many frames late as the curve says.
    #[inline(always)]
    pub(super) fn delay<S: Simd>(
        &self,
        simd: S,
        (ring, farrow, most_frames): (&Ring, &Farrow, usize),
        to: &mut Block,
        done: usize,
        extent: Extent,
    ) {
        let base = self.value.floor();
        let limits =
            [Farrow::REACH as f64, most_frames as f64].map(|frames| (frames - base) as f32);
        for row in extent.rows() {
            let delays = self.row(simd, done, row, base).max(limits[0]).min(limits[1]);
            let (wholes, mut samples) = (delays.floor(), delays * 0.0);
            let (mut left, newest) =
                (u64::from(u16::MAX), extent.frames() - row * ROW_LANES + Farrow::REACH);
            while left != 0 {
                let whole = wholes[left.trailing_zeros() as usize % ROW_LANES];
                let (lanes, back) =
                    (wholes.simd_eq(whole), newest + (base + f64::from(whole)) as usize);
                samples =
                    lanes.select(farrow.read(simd, ring.back(back), delays - wholes), samples);
                left &= (left - 1) & !lanes.to_bitmask();
            }
            to.put(row, samples);
        }
    }
}
