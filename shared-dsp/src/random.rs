//! Randomness as a function of a counter, so that it does not depend on how frames are sliced.

use fearless_simd::prelude::*;

use crate::simd::Vector;

// Chris Wellons's "lowbias32" multipliers (public domain).
const MULTIPLIERS: [u32; 2] = [0x7feb_352d, 0x846c_a68b];

pub(crate) fn hash(mut x: u32) -> u32 {
    x = (x ^ (x >> 16)).wrapping_mul(MULTIPLIERS[0]);
    x = (x ^ (x >> 15)).wrapping_mul(MULTIPLIERS[1]);
    x ^ (x >> 16)
}

/// For a counter, a value spread evenly over 0 to 1.
pub(crate) fn fraction(counter: u32) -> f32 {
    (hash(counter) >> 8) as f32 / (1 << 24) as f32
}

/// For each lane's counter, a value spread evenly over -1 to 1.
#[inline(always)]
pub(crate) fn bipolar<S: Simd, V: Vector<S>>(counter: V::Int) -> V {
    // The masks turn the shifts of signed lanes into logical ones.
    let x = (counter ^ ((counter >> 16) & 0xffff)) * MULTIPLIERS[0] as i32;
    let x = (x ^ ((x >> 15) & 0x1_ffff)) * MULTIPLIERS[1] as i32;
    V::float_from(x) * (1.0 / 2_147_483_648.0)
}
