//! A low-frequency oscillator: one clock, which each voice reads with an offset of its own.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8, i32x8};

use crate::random;
use crate::simd::Vector;
use crate::simd::math::{sine, wrap};

/// The bits of a phase below one cycle. The others count cycles, for the random wave.
const FRACTION_BITS: u32 = 20;
const CYCLE: i32 = 1 << FRACTION_BITS;

/// The shape of a low-frequency oscillator.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LfoWave {
    /// Rises through the first half of its cycle.
    Triangle,
    /// Falls, and jumps in the middle of its cycle.
    SawDown,
    /// Rises, and jumps in the middle of its cycle.
    SawUp,
    /// High in the first half of its cycle.
    Square,
    /// Starts at zero, rising.
    #[default]
    Sine,
    /// A new random value in each cycle.
    Random,
}

impl LfoWave {
    /// One point of the wave, for a display.
    pub fn value(self, cycles: f32) -> f32 {
        let phase = (cycles * CYCLE as f32) as i32;
        dispatch!(Level::baseline(), simd => self.at::<_, f32x8<_>>(i32x8::splat(simd, phase))[0])
    }

    /// From -1 to 1.
    #[inline(always)]
    pub(crate) fn at<S: Simd, V: Vector<S>>(self, phase: V::Int) -> V {
        let cycles = V::float_from(phase & (CYCLE - 1)) * (1.0 / CYCLE as f32);
        match self {
            Self::Triangle => wrap(cycles).abs().mul_add(4.0, -1.0),
            Self::SawDown => wrap(cycles) * -2.0,
            Self::SawUp => wrap(cycles) * 2.0,
            Self::Square => cycles.mul_add(0.0, 1.0).copysign(-cycles + 0.499_999),
            Self::Sine => sine(cycles),
            Self::Random => random::bipolar((phase >> FRACTION_BITS) + 0x5eed),
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LfoClock {
    pub(crate) cycles: f64,
    pub(crate) rate_hz: f64,
}

impl LfoClock {
    pub(crate) fn advance(&mut self, step_s: f64) {
        self.cycles += self.rate_hz * step_s;
    }

    pub(crate) fn phase_after(&self, step_s: f64) -> i32 {
        ((self.cycles + self.rate_hz * step_s) * f64::from(CYCLE)) as i64 as i32
    }

    /// The offset that puts a voice half-way through a cycle now, as the DX7's key sync does.
    pub(crate) fn restart_offset(&self, seed: u32) -> i32 {
        ((seed << FRACTION_BITS) as i32 + CYCLE / 2).wrapping_sub(self.phase_after(0.0))
    }
}
