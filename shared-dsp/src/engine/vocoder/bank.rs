//! Sixteen band-pass filters of the fourth order: two like resonators in series.
//!
//! Each keeps its band and what lies below it, as Chamberlin's state-variable filter does. That
//! takes three operations, and stays precise in the bass.

use std::f32::consts::TAU;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::simd::math::sine;
use crate::simd::{Lanes, Row, Vector};

/// The band and the low part of each of the two stages.
pub(super) type Pair = [Row; 4];

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Filters {
    /// What is kept of the band from frame to frame, and how much of it goes into the low part.
    pub(super) weights: [Row; 2],
    stage_gain: Row,
}

impl Filters {
    /// Each is 6 dB down at the edges of its width. The states are scaled so that the sound goes on.
    #[inline(always)]
    pub(super) fn tune<S: Simd>(
        &mut self,
        hz: f32x16<S>,
        width_hz: f32x16<S>,
        sample_rate_hz: f32,
        states: &mut [Pair],
    ) {
        let (simd, half_cycles) = (hz.simd, (hz * (0.5 / sample_rate_hz)).min(0.225));
        let half_width = (width_hz * (0.5 * TAU / sample_rate_hz)).min(0.9);
        let (loss, sin) = (half_width * 2.0 / (half_width + 1.0), sine(half_cycles));
        let stage_gain = loss * sine(-half_cycles + 0.25);
        let change = self.stage_gain.get(simd) / stage_gain;
        for [band, _, next_band, next_low] in states {
            band.put(band.get(simd) * change);
            next_low.put(next_low.get(simd) * change);
            next_band.put(next_band.get(simd) * change * change);
        }
        self.weights[0].put(-loss + 1.0);
        self.weights[1].put((-loss + 2.0) * 2.0 * sin * sin);
        self.stage_gain.put(stage_gain);
    }

    /// What brings the centre of each to a gain of one.
    #[inline(always)]
    pub(super) fn gain<S: Simd, V: Vector<S>>(&self, at: Lanes<S, V>) -> V {
        at.get(&self.stage_gain) * at.get(&self.stage_gain)
    }
}

#[inline(always)]
pub(super) fn tick<S: Simd, V: Vector<S>>(
    [kept, passed]: [V; 2],
    states: &mut [V; 4],
    mut signal: V,
) -> V {
    for [band, low] in states.as_chunks_mut().0 {
        *band = band.mul_add(kept, signal) - *low;
        *low = band.mul_add(passed, *low);
        signal = *band;
    }
    signal
}
