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
