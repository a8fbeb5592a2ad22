//! A train of pulses with no aliases: a sum of equal cosines in closed form (Winham and Steiglitz 1970).

use fearless_simd::prelude::*;

use crate::simd::Vector;
use crate::simd::math::{sine, wrap};

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Pulses {
    whole: f32,
    /// The top harmonic fades, so that a glide does not click.
    part: f32,
}

impl Pulses {
    pub(crate) fn with_harmonics(count: f32) -> Self {
        Self { whole: count.floor(), part: count.fract() }
    }

    /// Each harmonic has an amplitude of two.
    #[inline(always)]
    pub(crate) fn at<S: Simd, V: Vector<S>>(self, cycles: V) -> V {
        let phase = wrap(cycles).abs().max(1e-9);
        let (fewer, more) = (sine(phase * (self.whole + 0.5)), sine(phase * (self.whole + 1.5)));
        (more - fewer).mul_add(self.part, fewer) / sine(phase * 0.5) - 1.0
    }
}
