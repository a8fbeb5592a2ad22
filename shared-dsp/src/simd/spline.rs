//! Reading between samples, with a place of its own in each lane.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

/// From sixteen groups of four, to the first of each group, the second, and so on.
#[inline(always)]
pub(crate) fn unzip<S: Simd>([a, b, c, d]: [f32x16<S>; 4]) -> [f32x16<S>; 4] {
    let ((early_even, early_odd), (late_even, late_odd)) = (a.deinterleave(b), c.deinterleave(d));
    let ((first, third), (second, fourth)) =
        (early_even.deinterleave(late_even), early_odd.deinterleave(late_odd));
    [first, second, third, fourth]
}

/// A cubic B-spline, at a fraction of the way from its second weight to its third.
#[inline(always)]
pub(crate) fn b_spline<S: Simd>([a, b, c, d]: [f32x16<S>; 4], fraction: f32x16<S>) -> f32x16<S> {
    let (bend, slope) = (b.mul_add(-2.0, a + c), c - a);
    let twist = (b - c).mul_add(3.0, d - a) * (1.0 / 3.0);
    let rise = twist.mul_add(fraction, bend).mul_add(fraction, slope);
    rise.mul_add(fraction * 0.5, bend.mul_add(1.0 / 6.0, b))
}
