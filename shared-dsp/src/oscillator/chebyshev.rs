//! Waveshaping with Chebyshev polynomials, which turn a full-scale sine into one of its harmonics
//! (Le Brun 1979; Arfib 1979).

use fearless_simd::prelude::*;

use crate::simd::Vector;

#[inline(always)]
pub(crate) fn chebyshev<S: Simd, V: Vector<S>>(order: u32, x: V) -> V {
    let (mut before, mut value) = (x.mul_add(0.0, 1.0), x);
    for _ in 1..order {
        (before, value) = (value, (x + x).mul_add(value, -before));
    }
    value
}

/// The offset that the polynomial adds to a sine of the amplitude `drive`.
///
/// For an order of 2m it is (-1)^m (P_m + P_(m-1)) / 2, with Legendre's P at 1 - 2 drive^2.
#[inline(always)]
pub(crate) fn chebyshev_mean<S: Simd, V: Vector<S>>(order: u32, drive: V) -> V {
    if order % 2 == 1 {
        return drive * 0.0;
    }
    let x = (drive * drive).mul_add(-2.0, 1.0);
    let (mut before, mut value) = (x.mul_add(0.0, 1.0), x);
    for k in (1..order / 2).map(|k| k as f32) {
        (before, value) = (value, (x * value * (2.0 * k + 1.0) - before * k) * (1.0 / (k + 1.0)));
    }
    (value + before) * if order.is_multiple_of(4) { 0.5 } else { -0.5 }
}
