//! Reading a cycle, and fading from each to the next.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, u32x16};

use super::shaper::{Cycle, Recipe, Shaper};
use crate::simd::spline::{b_spline, gather};
use crate::simd::{ROW_LANES, Row};

/// The most frames that are made at once, and the rows that they take at four times the rate.
pub(super) const SPAN_FRAMES: usize = 64;
pub(super) const MOST_ROWS: usize = 4 * SPAN_FRAMES / ROW_LANES;

pub(super) type Rows = [Row; MOST_ROWS];

/// A phase for each frame.
#[derive(Debug, Clone)]
#[repr(align(64))]
pub(super) struct Places {
    pub(super) phases: [[u32; ROW_LANES]; MOST_ROWS],
}

impl Places {
    pub(super) const EMPTY: Self = Self { phases: [[0; ROW_LANES]; MOST_ROWS] };

    /// A whole cycle is 2^32.
    #[inline(always)]
    pub(super) fn count<S: Simd>(&mut self, simd: S, phase: u32, step: u32, rows: usize) {
        let mut phases = u32x16::from_fn(simd, |lane| lane as u32) * step + phase;
        for row in self.phases.iter_mut().take(rows) {
            phases.store_slice(row);
            phases += step.wrapping_mul(ROW_LANES as u32);
        }
    }

    /// Adds the cycle at these phases, with a weight that starts at the first of `line` and grows by the second.
    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, cycle: &Cycle, line: [f32; 2], to: &mut [Row]) {
        let (shift, Some(samples)) = (32 - cycle.bits, cycle.samples.first_chunk::<8195>()) else {
            return;
        };
        for (row, (sum, phases)) in to.iter_mut().zip(&self.phases).enumerate() {
            let taps =
                gather(simd, |lane| &samples[(phases[lane] >> shift) as usize % 8192..][..4]);
            let bits = (u32x16::from_slice(simd, phases) << cycle.bits) >> 9;
            let fractions = (bits | 1f32.to_bits()).bitcast::<f32x16<S>>() - 1.0;
            let weight =
                (Row::COUNT.get(simd) + (row * ROW_LANES) as f32).mul_add(line[1], line[0]);
            sum.put(b_spline(taps, fractions).mul_add(weight, sum.get(simd)));
        }
    }
}

/// A cycle, and the one that it fades from.
#[derive(Debug, Clone)]
pub(super) struct Morph {
    cycles: [Cycle; 2],
    made_from: Option<Recipe>,
    /// The frames that the fade has left, and has in all.
    fade: [usize; 2],
}

impl Morph {
    pub(super) fn new() -> Self {
        Self { cycles: [Cycle::new(), Cycle::new()], made_from: None, fade: [0; 2] }
    }

    /// The next cycle comes with no fade.
    pub(super) fn forget(&mut self) {
        (self.made_from, self.fade) = (None, [0; 2]);
    }

    pub(super) fn slope(&self) -> f32 {
        self.cycles[0].slope
    }

    pub(super) fn has_cycle(&self) -> bool {
        self.made_from.is_some()
    }

    /// Whether the last fade is over.
    pub(super) fn can_follow(&self) -> bool {
        self.fade[0] == 0
    }

    /// Makes a new cycle, if it would be another.
    #[inline(always)]
    pub(super) fn follow(&mut self, shaper: &mut Shaper, recipe: Recipe, fade_frames: usize) {
        let is_same = |made: Recipe| {
            (made.top / recipe.top - 1.0).abs() < 0.002
                && (made.zone.0 - recipe.zone.0).abs() < 0.05
                && Recipe { top: recipe.top, zone: recipe.zone, ..made } == recipe
        };
        if !self.made_from.is_some_and(is_same) {
            self.cycles.swap(0, 1);
            shaper.make(&recipe, &mut self.cycles[0]);
            self.fade = [if self.made_from.replace(recipe).is_some() { fade_frames } else { 0 }; 2];
        }
    }

    /// `factor` is how many places there are to a frame.
    #[inline(always)]
    pub(super) fn add<S: Simd>(&self, simd: S, places: &Places, factor: usize, to: &mut [Row]) {
        let per_frame = if self.fade[0] > 0 { (self.fade[1] as f32).recip() } else { 0.0 };
        let (old, slope) = (self.fade[0] as f32 * per_frame, per_frame / factor as f32);
        for (cycle, line) in self
            .cycles
            .iter()
            .zip([[1.0 - old, slope], [old, -slope]])
            .take(1 + usize::from(self.fade[0] > 0))
        {
            places.add(simd, cycle, line, to);
        }
    }

    /// No span is to go past the fade's end.
    pub(super) fn most_frames(&self) -> usize {
        if self.fade[0] > 0 { self.fade[0] } else { SPAN_FRAMES }
    }

    pub(super) fn advance(&mut self, frames: usize) {
        self.fade[0] = self.fade[0].saturating_sub(frames);
    }
}
