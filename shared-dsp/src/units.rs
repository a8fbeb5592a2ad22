//! Conversions between the units of settings and those of signals.

/// Decibels in a doubling of amplitude.
pub const DB_PER_DOUBLING: f32 = 6.020_6;

/// The amplitude factor for a level. Minus infinity gives zero.
pub fn db_to_gain(level_db: f32) -> f32 {
    (level_db / DB_PER_DOUBLING).exp2()
}

/// The level of an amplitude factor. Zero gives minus infinity.
pub fn gain_to_db(gain: f32) -> f32 {
    gain.log2() * DB_PER_DOUBLING
}

/// Unlike `clamp`, this turns NaN into the lower limit.
pub(crate) fn limit(value: &mut f32, low: f32, high: f32) {
    *value = if *value >= low { value.min(high) } else { low };
}

/// A rate that engines can be built for.
pub(crate) fn limited_rate(mut sample_rate_hz: f32) -> f32 {
    limit(&mut sample_rate_hz, 1e3, 1536e3);
    sample_rate_hz
}

/// The speed of sound in air at 20 degrees.
pub(crate) const SOUND_M_PER_S: f32 = 343.0;

/// The left and the right gain for a pan from -1 to 1, at constant power. In the centre both are `gain`.
pub(crate) fn panned(gain: f32, pan: f32) -> [f32; 2] {
    use std::f32::consts::{FRAC_PI_4, SQRT_2};
    let side = |side: f32| gain * SQRT_2 * (FRAC_PI_4 * (1.0 + side * pan.clamp(-1.0, 1.0))).sin();
    if pan == 0.0 { [gain; 2] } else { [-1.0, 1.0].map(side) }
}
