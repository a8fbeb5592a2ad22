//! A stereo filter of 12 dB an octave, which can be off.

use fearless_simd::f32x4;
use fearless_simd::prelude::*;

use super::{Block, Extent, Track};
use crate::filter::{BUTTERWORTH, flushed, warped};
use crate::smooth::Smoother;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Cut {
    cuts_lows: bool,
    is_on: bool,
    sample_rate_hz: f32,
    frequency: Track,
    /// The two integrators, with left and right in their first lanes.
    states: [[f32; 4]; 2],
}

impl Cut {
    pub(crate) fn of_lows(sample_rate_hz: f32) -> Self {
        let frequency = Track::new(Smoother::new(sample_rate_hz));
        Self {
            cuts_lows: true,
            is_on: false,
            sample_rate_hz,
            frequency,
            states: Default::default(),
        }
    }

    pub(crate) fn of_highs(sample_rate_hz: f32) -> Self {
        Self { cuts_lows: false, ..Self::of_lows(sample_rate_hz) }
    }

    /// Turning it on or off needs a crossfade.
    pub(crate) fn set(&mut self, hz: Option<f32>, jump: bool) {
        if !std::mem::replace(&mut self.is_on, hz.is_some()) {
            self.clear();
        }
        self.frequency.set(warped(hz.unwrap_or(0.0), self.sample_rate_hz), jump);
    }

    pub(crate) fn clear(&mut self) {
        self.states = Default::default();
    }

    #[inline(always)]
    pub(crate) fn process<S: Simd>(&mut self, simd: S, audio: &mut [Block; 2], extent: Extent) {
        if !self.is_on {
            return;
        }
        self.frequency.advance(extent);
        let mut states =
            [f32x4::from_slice(simd, &self.states[0]), f32x4::from_slice(simd, &self.states[1])];
        let first = self.frequency.values.0[0];
        if self.frequency.stays_at(first) {
            let weights = self.weights(first);
            for n in 0..extent.frames() {
                tick(simd, audio, n, &mut states, weights);
            }
        } else {
            for n in 0..extent.frames() {
                tick(simd, audio, n, &mut states, self.weights(self.frequency.values.0[n]));
            }
        }
        states[0].store_slice(&mut self.states[0]);
        states[1].store_slice(&mut self.states[1]);
        if extent.is_tick {
            self.states = self.states.map(|states| states.map(flushed));
        }
    }

    /// The state-variable filter multiplied out, so that a frame waits for few steps of the one before.
    #[inline(always)]
    fn weights(&self, warped: f32) -> Weights {
        let scale = (1.0 + warped * (warped + BUTTERWORTH)).recip();
        let high = [-(BUTTERWORTH + warped) * scale, scale];
        let rise = [warped * warped * high[0] + warped, warped * warped * high[1]];
        let output = if self.cuts_lows { [high[0], high[1], 0.0] } else { [rise[0], rise[1], 1.0] };
        Weights {
            first: high.map(|weight| 2.0 * warped * weight),
            second: rise.map(|weight| 2.0 * weight),
            output,
        }
    }
}

/// Of the first integrator, and of the input less the second. The output may take the second too.
#[derive(Clone, Copy)]
struct Weights {
    first: [f32; 2],
    second: [f32; 2],
    output: [f32; 3],
}

#[inline(always)]
fn tick<S: Simd>(
    simd: S,
    [left, right]: &mut [Block; 2],
    n: usize,
    states: &mut [f32x4<S>; 2],
    weights: Weights,
) {
    let [first, second] = *states;
    let rest = f32x4::from_slice(simd, &[left.0[n], right.0[n], 0.0, 0.0]) - second;
    states[0] = rest.mul_add(weights.first[1], first.mul_add(weights.first[0], first));
    states[1] = rest.mul_add(weights.second[1], first.mul_add(weights.second[0], second));
    let output = rest
        .mul_add(weights.output[1], first.mul_add(weights.output[0], second * weights.output[2]));
    (left.0[n], right.0[n]) = (output[0], output[1]);
}
