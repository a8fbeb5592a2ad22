//! Keeps faulty samples from spreading.

use fearless_simd::dispatch;

use crate::simd::Level;

/// No audio is 60 dB over full scale. Such a sample is a fault upstream.
const ABSURD: f32 = 1000.0;

/// Turns NaN, infinity and absurd levels into silence.
pub fn clean(level: Level, samples: &mut [f32]) {
    if !is_within(level, samples, ABSURD) {
        samples
            .iter_mut()
            .filter(|sample| sample.is_nan() || sample.abs() >= ABSURD)
            .for_each(|sample| *sample = 0.0);
    }
}

/// Whether there is no NaN and no infinity.
pub fn is_finite(level: Level, samples: &[f32]) -> bool {
    is_within(level, samples, f32::INFINITY)
}

fn is_within(level: Level, samples: &[f32], limit: f32) -> bool {
    // Without their signs, floats are in the order of their bits, and NaN comes last.
    dispatch!(level.token, _ => {
        let mut most = 0;
        for sample in samples {
            most = most.max(sample.abs().to_bits() as i32);
        }
        most < limit.to_bits() as i32
    })
}
