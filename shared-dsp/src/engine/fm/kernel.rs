//! The samples of one group of lanes.
//!
//! Each operator fills a chunk with its phase, adds its modulators, and turns the phase into its
//! output in place. Only loops go sample by sample through several operators.

use std::f32::consts::TAU;

use fearless_simd::prelude::*;

use super::OPERATORS;
use super::group::{Group, HISTORY, OperatorLanes};
use super::patch::{NOISE_RATE_HZ, Patch};
use super::plan::members;
use crate::oscillator::chebyshev;
use crate::simd::math::sine;
use crate::simd::{Lanes, Line, Ramp, Row, Vector};
use crate::smooth::Span;

/// Few enough samples for all the buffers to stay in the first-level cache.
pub(super) const CHUNK: usize = 32;
pub(super) const PHASE_TO_CYCLES: f32 = 1.0 / 4_294_967_296.0;
/// Loops of amplitude modulation could otherwise grow without bound.
const MAX_GAIN_FACTOR: f32 = 4.0;

type Buffer = [Row; CHUNK];

#[derive(Debug, Clone, Default)]
pub(super) struct Buffers {
    operators: [Buffer; OPERATORS],
    /// Left and right, summed over carriers and groups but not yet over lanes.
    pub(super) mix: [Buffer; 2],
}

/// Where a chunk lies.
#[derive(Debug, Clone, Copy)]
pub(super) struct Chunk<'a> {
    /// For each sample, its number in the tick, from one.
    pub(super) times: &'a [f32],
    pub(super) per_sample: f32,
    /// The count of samples before the chunk.
    pub(super) clock: u64,
}

impl Chunk<'_> {
    #[inline(always)]
    fn scaled<S: Simd, V: Vector<S>>(
        &self,
        at: Lanes<S, V>,
        ramp: &Ramp,
        by: &Span,
        factor: f32,
    ) -> Line<V> {
        Line::between(
            at.get(&ramp.from) * (by.from * factor),
            at.get(&ramp.to) * (by.to * factor),
            self.per_sample,
        )
    }

    #[inline(always)]
    fn value(&self, span: &Span, time: f32) -> f32 {
        span.from + (span.to - span.from) * self.per_sample * time
    }
}

impl Group {
    #[inline(always)]
    pub(super) fn render<S: Simd, V: Vector<S>>(
        &mut self,
        at: Lanes<S, V>,
        patch: &Patch,
        chunk: Chunk,
        buffers: &mut Buffers,
    ) {
        let scratch = at.at_start();
        let mut rendered = 0;
        for stage in patch.plan.stages {
            // A silent operator is left out. Its loop may then fall apart, and still runs as one.
            let stage = stage & self.sounding;
            for op in members(stage) {
                self.operators[op].fill_phase(at, chunk, &mut buffers.operators[op]);
                for source in members(patch.phase_wiring[op] & rendered) {
                    let depth = chunk.scaled(
                        at,
                        &self.forward_index,
                        &patch.operators[op].inputs[source].phase_cycles,
                        1.0,
                    );
                    let Ok([input, phases]) = buffers.operators.get_disjoint_mut([source, op])
                    else {
                        continue;
                    };
                    add_scaled(scratch, chunk, input, depth, phases);
                }
            }
            let Some(op) = members(stage).next() else { continue };
            let is_plain = stage == 1 << op && patch.is_bare_sine(op);
            if is_plain && patch.plan.delayed[op] == 0 {
                let gain = self.operators[op].gain.line(at, chunk.per_sample);
                for (row, &time) in buffers.operators[op].iter_mut().zip(chunk.times) {
                    scratch.put(row, sine(scratch.get(row)) * gain.at(at.splat(time)));
                }
            } else if is_plain && patch.stride == 1 && patch.plan.delayed[op] == stage {
                let depth = chunk.scaled(
                    at,
                    &self.feedback_index,
                    &patch.operators[op].inputs[op].phase_cycles,
                    0.5,
                );
                self.operators[op].feed_back(at, chunk, depth, &mut buffers.operators[op]);
            } else {
                self.render_by_sample(at, patch, chunk, stage, rendered, buffers);
            }
            rendered |= stage;
        }
        for op in members(patch.carriers & rendered) {
            for (heard, mix) in self.operators[op].heard.iter().zip(&mut buffers.mix) {
                add_scaled(
                    scratch,
                    chunk,
                    &buffers.operators[op],
                    heard.line(at, chunk.per_sample),
                    mix,
                );
            }
        }
        self.skip(at, !rendered, chunk);
    }

    /// Moves on the phases of a set of operators.
    #[inline(always)]
    pub(super) fn skip<S: Simd, V: Vector<S>>(&mut self, at: Lanes<S, V>, set: u8, chunk: Chunk) {
        for op in members(set & ((1 << OPERATORS) - 1)) {
            self.operators[op].skip_phase(at, chunk.times.len() as i32);
        }
    }

    /// How far the samples between two steps of a loop take the feedback of the step before.
    ///
    /// At a stride above one, that many loops run interleaved. While they are stable they trace
    /// one wave. Beyond a gain of about two they turn to noise, each on its own, and most of that
    /// would lie above the audio band. Tying them together keeps it as loud as at the base rate.
    #[inline(always)]
    fn loop_tie<S: Simd, V: Vector<S>>(&self, at: Lanes<S, V>, patch: &Patch, stage: u8) -> V {
        let mut gain = at.get(&self.feedback_index.to);
        for op in members(stage) {
            let depths = members(stage)
                .map(|source| patch.operators[op].inputs[source].phase_cycles.to.abs());
            gain *= at.get(&self.operators[op].gain.to) * (TAU * depths.fold(0.0, f32::max));
        }
        ((gain - 1.9) * 2.5).max(0.0).min(1.0)
    }

    /// Any wave, the shaper, amplitude modulation, and loops of any shape.
    #[inline(always)]
    fn render_by_sample<S: Simd, V: Vector<S>>(
        &mut self,
        at: Lanes<S, V>,
        patch: &Patch,
        chunk: Chunk,
        stage: u8,
        rendered: u8,
        buffers: &mut Buffers,
    ) {
        let (scratch, zero, stride) = (at.at_start(), at.splat(0.0), patch.stride as usize);
        let tie = self.loop_tie(at, patch, stage);
        let forward = self.forward_index.line(at, chunk.per_sample);
        let backward = self.feedback_index.line(at, chunk.per_sample);
        let mut past_step = chunk.clock as usize % stride;
        let noises_a_sample = NOISE_RATE_HZ / f64::from(patch.inner_rate_hz);
        for (n, &time) in chunk.times.iter().enumerate().take(CHUNK) {
            let (now, clock) = (at.splat(time), chunk.clock as usize + n);
            for op in members(stage) {
                let (shared, delayed) = (&patch.operators[op], patch.plan.delayed[op]);
                let mut phase = scratch.get(&buffers.operators[op][n]);
                for source in members(patch.phase_wiring[op] & stage & !delayed) {
                    let depth =
                        forward.at(now) * chunk.value(&shared.inputs[source].phase_cycles, time);
                    phase = scratch.get(&buffers.operators[source][n]).mul_add(depth, phase);
                }
                if patch.phase_wiring[op] & stage & delayed != 0 {
                    let mut feedback = zero;
                    for source in members(patch.phase_wiring[op] & stage & delayed) {
                        let depth = backward.at(now)
                            * chunk.value(&shared.inputs[source].phase_cycles, time);
                        feedback = self.operators[source]
                            .earlier(at, clock, stride)
                            .mul_add(depth, feedback);
                    }
                    let held = &mut self.operators[op].held_feedback;
                    if past_step == 0 {
                        at.put(held, feedback);
                    } else {
                        feedback = (at.get(held) - feedback).mul_add(tie, feedback);
                    }
                    phase += feedback;
                }

                let (lanes, settings) = (&self.operators[op], &patch.settings.operators[op]);
                let noises = ((clock as f64 + 0.5) * noises_a_sample) as i64;
                let counter =
                    (noises as i32).wrapping_mul(OPERATORS as i32).wrapping_add(op as i32);
                let mut value = settings.wave.at(phase, at.get_int(&self.noise_seed) + counter);
                if !shared.shaper.is_zero() {
                    let driven = value * lanes.drive.line(at, chunk.per_sample).at(now);
                    let shaped = chebyshev(settings.shaper_order, driven)
                        - lanes.shaper_offset.line(at, chunk.per_sample).at(now);
                    value = (shaped - value).mul_add(chunk.value(&shared.shaper, time), value);
                }
                value *= lanes.gain.line(at, chunk.per_sample).at(now);
                if patch.gain_wiring[op] != 0 {
                    let mut factor = at.splat(1.0);
                    for source in members(patch.gain_wiring[op]) {
                        let input = match ((rendered | stage) >> source & 1, delayed >> source & 1)
                        {
                            (0, _) => zero,
                            (_, 0) => scratch.get(&buffers.operators[source][n]),
                            _ => self.operators[source].earlier(at, clock, stride),
                        };
                        let edge = &shared.inputs[source];
                        factor *= input.mul_add(
                            chunk.value(&edge.added, time),
                            1.0 - chunk.value(&edge.removed, time),
                        );
                    }
                    value *= factor.max(-MAX_GAIN_FACTOR).min(MAX_GAIN_FACTOR);
                    // A loop of ring modulation shrinks towards subnormal numbers.
                    value = value.abs().simd_lt(1e-12).select(zero, value);
                }
                scratch.put(&mut buffers.operators[op][n], value);
                at.put(&mut self.operators[op].history[clock % HISTORY], value);
            }
            past_step += 1;
            if past_step == stride {
                past_step = 0;
            }
        }
    }
}

impl OperatorLanes {
    #[inline(always)]
    fn fill_phase<S: Simd, V: Vector<S>>(
        &mut self,
        at: Lanes<S, V>,
        chunk: Chunk,
        buffer: &mut Buffer,
    ) {
        let (mut phase, mut step) = (at.get_int(&self.phase), at.get_int(&self.step));
        let change = at.get_int(&self.step_change);
        for row in buffer.iter_mut().take(chunk.times.len()) {
            step += change;
            phase += step;
            at.at_start().put(row, V::float_from(phase) * PHASE_TO_CYCLES);
        }
        at.put_int(&mut self.phase, phase);
        at.put_int(&mut self.step, step);
    }

    #[inline(always)]
    fn skip_phase<S: Simd, V: Vector<S>>(&mut self, at: Lanes<S, V>, samples: i32) {
        let (step, change) = (at.get_int(&self.step), at.get_int(&self.step_change));
        let phase =
            at.get_int(&self.phase) + step * samples + change * (samples * (samples + 1) / 2);
        at.put_int(&mut self.phase, phase);
        at.put_int(&mut self.step, step + change * samples);
    }

    /// The mean of the last two steps, which keeps a loop from ringing at half the rate
    /// (Tomisawa, US patent 4,249,447).
    #[inline(always)]
    fn earlier<S: Simd, V: Vector<S>>(&self, at: Lanes<S, V>, clock: usize, stride: usize) -> V {
        let [last, before] =
            [stride, 2 * stride].map(|age| &self.history[clock.wrapping_sub(age) % HISTORY]);
        (at.get(last) + at.get(before)) * 0.5
    }

    /// The usual loop, a sine that modulates itself at a stride of one, kept in registers.
    #[inline(always)]
    fn feed_back<S: Simd, V: Vector<S>>(
        &mut self,
        at: Lanes<S, V>,
        chunk: Chunk,
        depth: Line<V>,
        buffer: &mut Buffer,
    ) {
        let (scratch, gain) = (at.at_start(), self.gain.line(at, chunk.per_sample));
        let slot =
            |offset: usize, age: usize| (chunk.clock as usize + offset).wrapping_sub(age) % HISTORY;
        let (mut last, mut before) =
            (at.get(&self.history[slot(0, 1)]), at.get(&self.history[slot(0, 2)]));
        for (row, &time) in buffer.iter_mut().zip(chunk.times) {
            let (depth, gain) = (depth.at(at.splat(time)), gain.at(at.splat(time)));
            let phase = last.mul_add(depth, before.mul_add(depth, scratch.get(row)));
            (before, last) = (last, sine(phase) * gain);
            scratch.put(row, last);
        }
        at.put(&mut self.history[slot(chunk.times.len(), 1)], last);
        at.put(&mut self.history[slot(chunk.times.len(), 2)], before);
    }
}

#[inline(always)]
fn add_scaled<S: Simd, V: Vector<S>>(
    at: Lanes<S, V>,
    chunk: Chunk,
    input: &Buffer,
    gain: Line<V>,
    sum: &mut Buffer,
) {
    for ((input, sum), &time) in input.iter().zip(sum).zip(chunk.times) {
        at.put(sum, at.get(input).mul_add(gain.at(at.splat(time)), at.get(sum)));
    }
}
