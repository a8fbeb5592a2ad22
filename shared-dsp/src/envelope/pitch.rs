//! A pitch envelope that moves in straight lines, and starts where it ends.

use fearless_simd::prelude::*;

use super::{RELEASING, by_stage, is_resting};
use crate::simd::{Lanes, Row, Vector};

/// One envelope for each lane.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct PitchEnvelopes {
    stage: Row,
    octaves: Row,
}

impl PitchEnvelopes {
    pub(crate) fn start(&mut self, lane: usize, octaves: f32) {
        (self.stage.0[lane], self.octaves.0[lane]) = (0.0, octaves);
    }

    /// The lane's stage and its offset.
    pub(crate) fn place(&self, lane: usize) -> (u8, f32) {
        (self.stage.0[lane] as u8, self.octaves.0[lane])
    }

    pub(crate) fn release(&mut self, lane: usize) {
        self.stage.0[lane] = RELEASING;
    }

    #[inline(always)]
    pub(crate) fn advance<S: Simd, V: Vector<S>>(
        &mut self,
        at: Lanes<S, V>,
        (stage, octaves): (V, V),
    ) {
        at.put(&mut self.stage, stage);
        at.put(&mut self.octaves, octaves);
    }

    /// The stage and the offset in octaves, `step_s` from now.
    #[inline(always)]
    pub(crate) fn after<S: Simd, V: Vector<S>>(
        &self,
        at: Lanes<S, V>,
        levels_octaves: [f32; 4],
        octave_times_s: [f32; 4],
        step_s: f32,
    ) -> (V, V) {
        let (mut stage, mut octaves) = (at.get(&self.stage), at.get(&self.octaves));
        let mut left_s = at.splat(step_s);
        loop {
            let target = by_stage(stage, at.splat_each(levels_octaves));
            let octave_s = by_stage(stage, at.splat_each(octave_times_s));
            let needed_s = (target - octaves).abs() * octave_s;
            let resting = is_resting(stage);
            let done = needed_s.simd_lt(left_s) & !resting;
            let moved = octaves + (left_s / octave_s).copysign(target - octaves);
            octaves = (done | resting).select(target, moved);
            if !done.any_true() {
                return (stage, octaves);
            }
            left_s = done.select(left_s - needed_s, at.splat(0.0));
            stage = done.select(stage + 1.0, stage);
        }
    }
}
