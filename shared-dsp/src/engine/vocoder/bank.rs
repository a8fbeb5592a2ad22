//! Sixteen band-pass filters of the fourth order: two like state-variable filters in series.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::simd::math::tangent;
use crate::simd::{Row, load};

/// The two integrators of each of the two stages.
pub(super) type Pair = [Row; 4];

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Filters {
    /// The last brings the centre to a gain of one. At the input, it may change with no click.
    weights: [Row; 4],
}

impl Filters {
    /// Each is 6 dB down at the edges of its width.
    #[inline(always)]
    pub(super) fn tune<S: Simd>(
        &mut self,
        hz: f32x16<S>,
        width_hz: f32x16<S>,
        sample_rate_hz: f32,
        states: &mut [Pair],
    ) {
        let cycles = (hz * (0.5 / sample_rate_hz)).min(0.225);
        let warped = tangent(cycles);
        // The second factor undoes how the bilinear transform squeezes high bands.
        let squeeze = warped.mul_add(warped, 1.0) / warped * cycles * std::f32::consts::TAU;
        let damping = (width_hz / hz * squeeze).min(16.0);
        let scale = cycles.mul_add(0.0, 1.0) / warped.mul_add(warped + damping, 1.0);
        // The second integrator holds what lies below the band, times the damping.
        let change = damping / self.weights[3].get(hz.simd).max(1e-6);
        for [_, second] in states.as_flattened_mut().as_chunks_mut().0 {
            second.put(second.get(hz.simd) * change);
        }
        self.weights[0].put(scale);
        self.weights[1].put(scale * warped);
        self.weights[2].put(warped + warped);
        self.weights[3].put(damping);
    }

    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S) -> Loaded<S> {
        Loaded(load(simd, &self.weights))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Loaded<S: Simd>([f32x16<S>; 4]);

impl<S: Simd> Loaded<S> {
    #[inline(always)]
    pub(super) fn tick(self, states: &mut [f32x16<S>; 4], mut signal: f32x16<S>) -> f32x16<S> {
        for [first, second] in states.as_chunks_mut().0 {
            signal = signal.mul_sub(self.0[3], *second).mul_add(self.0[1], *first * self.0[0]);
            *first = (signal + signal) - *first;
            *second = signal.mul_add(self.0[2], *second);
        }
        signal
    }
}
