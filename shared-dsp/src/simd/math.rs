//! Functions of whole vectors. The polynomials are minimax fits.

use fearless_simd::prelude::*;

use super::Vector;

/// Adding this rounds to a whole number and leaves it in the low bits.
const ROUNDER: f32 = 12_582_912.0;

/// The sine of a phase in cycles, to -124 dB.
#[inline(always)]
pub(crate) fn sine<S: Simd, V: Vector<S>>(cycles: V) -> V {
    let halves = cycles.mul_add(2.0, ROUNDER);
    let near = (halves - ROUNDER).mul_add(-0.5, cycles);
    // An odd count of half cycles turns the sign.
    let signed: V = (near.bitcast::<V::Int>() ^ (halves.bitcast::<V::Int>() << 31)).bitcast();
    let square = near * near;
    let (low, high) =
        (square.mul_add(-41.337_143, 6.283_164), square.mul_add(-70.993_416, 81.340_77));
    high.mul_add(square * square, low) * signed
}

/// The distance from the nearest whole number.
#[inline(always)]
pub(crate) fn wrap<S: Simd, V: Vector<S>>(x: V) -> V {
    x - ((x + ROUNDER) - ROUNDER)
}

/// Two to a power, within 0.001 cent. Powers are limited to +-100, so no result is subnormal.
#[inline(always)]
pub(crate) fn exp2<S: Simd, V: Vector<S>>(power: V) -> V {
    let power = power.max(-100.0).min(100.0);
    let whole = power + ROUNDER;
    let x = power - (whole - ROUNDER);
    let mut sum = x.mul_add(0.001_326_465_2, 0.009_671_512);
    for coefficient in [0.055_507_34, 0.240_222_42, std::f32::consts::LN_2, 1.0] {
        sum = sum.mul_add(x, coefficient);
    }
    (sum.bitcast::<V::Int>() + (whole.bitcast::<V::Int>() << 23)).bitcast()
}

/// The logarithm to base two of a positive normal number, within 0.00002 dB.
#[inline(always)]
pub(crate) fn log2<S: Simd, V: Vector<S>>(x: V) -> V {
    // The mantissa is taken between the roots of one half and two, where this series is short.
    let bits = x.bitcast::<V::Int>();
    let exponent = (bits - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa: V = (bits - (exponent << 23)).bitcast();
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let square = ratio * ratio;
    (square.mul_add(square.mul_add(0.598_979, 0.961_471), 2.885_391))
        .mul_add(ratio, V::float_from(exponent))
}

/// From 0 to 1 with no corner at either end. A rise and a fall of this shape add up to one.
#[inline(always)]
pub(crate) fn ease<S: Simd, V: Vector<S>>(x: V) -> V {
    let x = x.max(0.0).min(1.0);
    x * x * x.mul_add(-2.0, 3.0)
}

/// Zero for states so small that they would soon be subnormal, and slow.
#[inline(always)]
pub(crate) fn flush<S: Simd, V: Vector<S>>(states: V) -> V {
    states.abs().simd_lt(1e-15).select(states * 0.0, states)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{dispatch, f32x8};

    use super::*;
    use crate::simd::Level;

    #[test]
    fn agree_with_the_standard_library_at_every_level() {
        for level in Level::available() {
            for x in (-20_000..20_000).map(|step| step as f32 * 0.000_731) {
                let (sin, power, back) = dispatch!(level.token, simd => {
                    let x = f32x8::splat(simd, x);
                    (sine(x)[0], exp2(x)[0], log2(exp2(x))[0])
                });
                let x = f64::from(x);
                assert!((f64::from(sin) - (x * std::f64::consts::TAU).sin()).abs() < 1e-6);
                assert!((f64::from(power).log2() - x).abs() * 1200.0 < 0.001);
                assert!((f64::from(back) - x).abs() * 6.02 < 0.000_02);
            }
        }
    }
}
