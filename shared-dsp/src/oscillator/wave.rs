//! The eight waveforms of the Yamaha TX81Z, and noise.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8, i32x8};

use crate::random;
use crate::simd::Vector;
use crate::simd::math::{sine, wrap};

/// An operator's waveform. The first eight are the TX81Z's W1 to W8.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wave {
    /// A pure tone.
    #[default]
    Sine,
    /// The sine times its own magnitude: odd harmonics.
    Peaked,
    /// The first half of `Sine`, then silence.
    HalfSine,
    /// The first half of `Peaked`, then silence.
    HalfPeaked,
    /// A whole `Sine` in the first half, then silence.
    PulseSine,
    /// A whole `Peaked` in the first half, then silence.
    PulsePeaked,
    /// The magnitude of `PulseSine`.
    HumpsSine,
    /// The magnitude of `PulsePeaked`.
    HumpsPeaked,
    /// White noise, whatever the phase.
    Noise,
}

impl Wave {
    /// One point of the wave, for a display.
    pub fn value(self, cycles: f32) -> f32 {
        dispatch!(Level::baseline(), simd => {
        self.at(f32x8::splat(simd, cycles), i32x8::splat(simd, cycles.to_bits() as i32))[0]
        })
    }

    #[inline(always)]
    pub(crate) fn at<S: Simd, V: Vector<S>>(self, cycles: V, noise_counter: V::Int) -> V {
        let is_doubled = match self {
            Self::Sine => return sine(cycles),
            Self::Noise => return random::bipolar(noise_counter),
            Self::Peaked | Self::HalfSine | Self::HalfPeaked => false,
            _ => true,
        };
        let mut value = sine(if is_doubled { cycles + cycles } else { cycles });
        if matches!(self, Self::Peaked | Self::HalfPeaked | Self::PulsePeaked | Self::HumpsPeaked) {
            value *= value.abs();
        }
        if matches!(self, Self::HumpsSine | Self::HumpsPeaked) {
            value = value.abs();
        }
        if self == Self::Peaked {
            value
        } else {
            wrap(cycles).simd_ge(0.0).select(value, value * 0.0)
        }
    }
}
