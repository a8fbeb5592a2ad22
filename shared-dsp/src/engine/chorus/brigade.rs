//! A bucket-brigade delay: a line of fixed length whose clock sets the delay, between two filters,
//! inside a 2:1 compander. It has no hiss, so silence stays silent.
//!
//! The lanes of a vector are the voices.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::{MOST_VOICES, Settings};
use crate::effect::{Block, Extent};
use crate::filter::{Svf, flushed, warped};

const MOST_BUCKETS: usize = 2048;
/// The filters are at this share of the slowest clock, and no higher than in the pedals.
const CUTOFF_SHARE: f32 = 0.35;
const MOST_CUTOFF_HZ: f32 = 9000.0;
/// The two halves of a fourth-order Butterworth filter.
const DAMPINGS: [f32; 2] = [1.847_759, 0.765_367];
/// The compander's rectifier, and the level under which it stops following.
const RECTIFIER_S: f32 = 0.01;
const RECTIFIER_FLOOR: f32 = 0.02;
/// The compressed signal at which the buckets are full. A full-scale sine gives 1.25.
const HEADROOM: f32 = 3.5;

#[derive(Debug, Clone, Copy)]
struct State {
    before: [Svf<1>; 2],
    after: [Svf<MOST_VOICES>; 2],
    compressor_level: f32,
    expander_levels: [f32; MOST_VOICES],
    /// The compressed input of the last frame.
    last: f32,
    /// How far each clock is through its cycle.
    clocks: [f32; MOST_VOICES],
    /// What each line is putting out.
    held: [f32; MOST_VOICES],
    position: [usize; MOST_VOICES],
    fed_back: f32,
}

const AT_REST: State = State {
    before: [Svf::EMPTY; 2],
    after: [Svf::EMPTY; 2],
    compressor_level: 0.0,
    expander_levels: [0.0; MOST_VOICES],
    last: 0.0,
    clocks: [0.0; MOST_VOICES],
    held: [0.0; MOST_VOICES],
    position: [0; MOST_VOICES],
    fed_back: 0.0,
};

/// One side's lines.
#[derive(Debug, Clone)]
pub(super) struct Brigade {
    buckets: Box<[[f32; MOST_BUCKETS]]>,
    state: State,
    rectifier_share: f32,
}

/// The frequency of the filters, for the longest delay of a sweep.
pub(super) fn cutoff_hz(settings: &Settings, longest_s: f32) -> f32 {
    (CUTOFF_SHARE * settings.stages as f32 / (2.0 * longest_s)).min(MOST_CUTOFF_HZ)
}

impl Brigade {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let buckets = vec![[0.0; MOST_BUCKETS]; MOST_VOICES].into();
        Self { buckets, state: AT_REST, rectifier_share: (RECTIFIER_S * sample_rate_hz).recip() }
    }

    pub(super) fn warped_cutoff(settings: &Settings, longest_s: f32, sample_rate_hz: f32) -> f32 {
        warped(cutoff_hz(settings, longest_s), sample_rate_hz)
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.buckets.copy_from_slice(&other.buckets);
        self.state = other.state;
    }

    pub(super) fn clear(&mut self) {
        self.buckets.as_flattened_mut().fill(0.0);
        self.state = AT_REST;
    }

    /// Replaces the input with the sum of the voices. That sum is fed back times `feedback`.
    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        settings: &Settings,
        delays_frames: &[Block; MOST_VOICES],
        block: &mut Block,
        [cutoff, feedback]: [&Block; 2],
        extent: Extent,
    ) {
        // A sample takes two stages, and moves on by both in one cycle of the clock.
        let (count, mut state) = ((settings.stages / 2).min(MOST_BUCKETS), self.state);
        let signs = f32x8::from_slice(simd, &settings.signs());
        for n in 0..extent.frames() {
            let mut input = [block.0[n] + state.fed_back * feedback.0[n]];
            for (filter, damping) in state.before.iter_mut().zip(DAMPINGS) {
                input = filter.tick(input, cutoff.0[n], damping).low;
            }
            let compressed = input[0] / (state.compressor_level + RECTIFIER_FLOOR);
            let filled = (compressed / HEADROOM).clamp(-1.0, 1.0);
            let stored = HEADROOM * filled * (1.0 - filled * filled / 3.0);
            state.compressor_level +=
                (compressed.abs().min(HEADROOM) - state.compressor_level) * self.rectifier_share;
            let mut outputs = [0.0; MOST_VOICES];
            for (voice, buckets) in
                self.buckets.iter_mut().enumerate().take(settings.voices.min(MOST_VOICES))
            {
                let cycle_frames = delays_frames[voice].0[n] / count as f32;
                // Each tick samples the input at its own moment. The output is its steps' mean over the frame.
                let (mut time, mut mean) =
                    ((1.0 - state.clocks[voice]) * cycle_frames, state.held[voice]);
                while time <= 1.0 {
                    let bucket = &mut buckets[state.position[voice] % MOST_BUCKETS];
                    let next = std::mem::replace(bucket, state.last + (stored - state.last) * time);
                    mean += (next - state.held[voice]) * (1.0 - time);
                    (state.held[voice], state.position[voice]) =
                        (next, (state.position[voice] + 1) & (count - 1));
                    time += cycle_frames;
                }
                (outputs[voice], state.clocks[voice]) = (mean, 1.0 - (time - 1.0) / cycle_frames);
            }
            for (filter, damping) in state.after.iter_mut().zip(DAMPINGS) {
                outputs = filter.tick(outputs, cutoff.0[n], damping).low;
            }
            let (outputs, levels) = (
                f32x8::from_slice(simd, &outputs),
                f32x8::from_slice(simd, &state.expander_levels),
            );
            (outputs.abs() - levels)
                .mul_add(self.rectifier_share, levels)
                .store_slice(&mut state.expander_levels);
            block.0[n] = (outputs * (levels + RECTIFIER_FLOOR) * signs).reduce_sum();
            (state.last, state.fed_back) = (flushed(stored), flushed(block.0[n]));
        }
        if extent.is_tick {
            state.before.iter_mut().for_each(Svf::flush);
            state.after.iter_mut().for_each(Svf::flush);
            (state.compressor_level, state.expander_levels) =
                (flushed(state.compressor_level), state.expander_levels.map(flushed));
        }
        self.state = state;
    }
}
