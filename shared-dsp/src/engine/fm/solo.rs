//! The samples of a group that has one note, with a vector across time instead of across lanes.
//!
//! It follows the equations of the kernel and shares its state, so the two take turns unheard.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16, i32x16};

use super::OPERATORS;
use super::group::{Group, HISTORY, OperatorLanes};
use super::kernel::{CHUNK, Chunk, PHASE_TO_CYCLES};
use super::patch::Patch;
use super::plan::members;
use crate::simd::math::sine;
use crate::simd::{Line, ROW_LANES, Ramp};
use crate::smooth::Span;

pub(super) type Samples = [f32; CHUNK];

const STEPS: [i32; CHUNK] = sums(0);
const CHANGES: [i32; CHUNK] = sums(1);

/// For each sample, how many steps the phase has taken, or how many changes of its step.
const fn sums(power: u32) -> [i32; CHUNK] {
    let (mut sums, mut n) = ([1; CHUNK], 1);
    while n < CHUNK {
        sums[n] = sums[n - 1] + (n as i32 + 1).pow(power);
        n += 1;
    }
    sums
}

/// One lane of a chunk.
#[derive(Clone, Copy)]
struct Solo<'a, S> {
    simd: S,
    lane: usize,
    chunk: Chunk<'a>,
}

impl<S: Simd> Solo<'_, S> {
    #[inline(always)]
    fn get(self, samples: &Samples, first: usize) -> f32x16<S> {
        f32x16::from_slice(self.simd, &samples[first..first + ROW_LANES])
    }

    /// A ramp at each sample, between two factors.
    #[inline(always)]
    fn follow(self, ramp: &Ramp, [from, to]: [f32; 2]) -> Samples {
        let (from, to) = (ramp.from.0[self.lane] * from, ramp.to.0[self.lane] * to);
        let line = Line::between(
            f32x16::splat(self.simd, from),
            f32x16::splat(self.simd, to),
            self.chunk.per_sample,
        );
        let mut values = [0.0; CHUNK];
        for first in (0..CHUNK).step_by(ROW_LANES) {
            let steps = i32x16::from_slice(self.simd, &STEPS[first..first + ROW_LANES]);
            line.at(f32x16::float_from(steps) + (self.chunk.times[0] - 1.0))
                .store_slice(&mut values[first..first + ROW_LANES]);
        }
        values
    }

    #[inline(always)]
    fn add_product(self, input: &Samples, gains: &Samples, sum: &mut Samples) {
        for first in (0..CHUNK).step_by(ROW_LANES) {
            let value =
                self.get(input, first).mul_add(self.get(gains, first), self.get(sum, first));
            value.store_slice(&mut sum[first..first + ROW_LANES]);
        }
    }

    #[inline(always)]
    fn phases(self, op: &OperatorLanes) -> Samples {
        let mut phases = [0.0; CHUNK];
        for first in (0..CHUNK).step_by(ROW_LANES) {
            let steps = i32x16::from_slice(self.simd, &STEPS[first..first + ROW_LANES]);
            let changes = i32x16::from_slice(self.simd, &CHANGES[first..first + ROW_LANES]);
            let phase = steps * op.step.0[self.lane]
                + changes * op.step_change.0[self.lane]
                + op.phase.0[self.lane];
            (f32x16::float_from(phase) * PHASE_TO_CYCLES)
                .store_slice(&mut phases[first..first + ROW_LANES]);
        }
        phases
    }

    /// Each sample waits for the one before, so only one element of these vectors is of use.
    #[inline(always)]
    fn feed_back(
        self,
        op: &mut OperatorLanes,
        [depths, gains]: [&Samples; 2],
        samples: &mut Samples,
    ) {
        let (simd, count) = (self.simd, self.chunk.times.len().min(CHUNK));
        let slot = |offset: usize, age: usize| {
            (self.chunk.clock as usize + offset).wrapping_sub(age) % HISTORY
        };
        let mut last = f32x8::splat(simd, op.history[slot(0, 1)].0[self.lane]);
        let mut before = f32x8::splat(simd, op.history[slot(0, 2)].0[self.lane]);
        for n in 0..count {
            let phase = last.mul_add(depths[n], before.mul_add(depths[n], samples[n]));
            (before, last) = (last, sine(phase) * gains[n]);
            samples[n] = last[0];
        }
        op.history[slot(count, 1)].0[self.lane] = last[0];
        op.history[slot(count, 2)].0[self.lane] = before[0];
    }
}

fn ends(span: &Span, factor: f32) -> [f32; 2] {
    [span.from * factor, span.to * factor]
}

impl Group {
    pub(super) fn can_play_solo(&self, patch: &Patch) -> bool {
        self.active.is_power_of_two() && patch.is_plain
    }

    /// Adds to `sides`. What lies beyond the chunk's length has no meaning.
    #[inline(always)]
    pub(super) fn render_solo<S: Simd>(
        &mut self,
        simd: S,
        patch: &Patch,
        chunk: Chunk,
        sides: &mut [Samples; 2],
    ) {
        let solo = Solo { simd, lane: self.active.trailing_zeros() as usize % ROW_LANES, chunk };
        let (mut outputs, mut rendered) = ([[0.0; CHUNK]; OPERATORS], 0);
        for stage in patch.plan.stages {
            let Some(op) = members(stage & self.sounding).next() else { continue };
            let (lanes, inputs) = (&mut self.operators[op], &patch.operators[op].inputs);
            let (mut samples, gains) = (solo.phases(lanes), solo.follow(&lanes.gain, [1.0; 2]));
            for source in members(patch.phase_wiring[op] & rendered) {
                let depths =
                    solo.follow(&self.forward_index, ends(&inputs[source].phase_cycles, 1.0));
                solo.add_product(&outputs[source], &depths, &mut samples);
            }
            if patch.plan.delayed[op] == 0 {
                for first in (0..CHUNK).step_by(ROW_LANES) {
                    (sine(solo.get(&samples, first)) * solo.get(&gains, first))
                        .store_slice(&mut samples[first..first + ROW_LANES]);
                }
            } else {
                let depths = solo.follow(&self.feedback_index, ends(&inputs[op].phase_cycles, 0.5));
                solo.feed_back(lanes, [&depths, &gains], &mut samples);
            }
            for (heard, side) in
                lanes.heard.iter().zip(&mut *sides).filter(|_| patch.carriers & stage != 0)
            {
                solo.add_product(&samples, &solo.follow(heard, [1.0; 2]), side);
            }
            (outputs[op], rendered) = (samples, rendered | stage);
        }
    }
}
