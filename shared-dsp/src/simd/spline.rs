//! Reading between samples, with a place of its own in each lane.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16, mask32x16, u8x64};

/// Within each group of four lanes: the even ones of both vectors, and the odd ones.
#[inline(always)]
fn part<S: Simd>(a: f32x16<S>, b: f32x16<S>) -> (f32x16<S>, f32x16<S>) {
    // The compiler makes one instruction of each result.
    let even = u8x64::from_fn(a.simd, |byte| (byte % 4 + byte / 4 % 2 * 8) as u8);
    let (odd, is_early) = (even + 4, mask32x16::from_bitmask(a.simd, 0x3333));
    (
        is_early.select(a.swizzle_dyn_within_blocks(even), b.swizzle_dyn_within_blocks(even)),
        is_early.select(a.swizzle_dyn_within_blocks(odd), b.swizzle_dyn_within_blocks(odd)),
    )
}

/// Takes four neighbouring samples for each lane. Returns all the first ones, the second, and so on.
#[inline(always)]
pub(crate) fn gather<'a, S: Simd>(simd: S, four: impl Fn(usize) -> &'a [f32]) -> [f32x16<S>; 4] {
    // In this order no shuffle has to cross 128 bits, which is slow.
    macro_rules! every_fourth {
        ($lane:literal) => {
            (f32x4::from_slice(simd, four($lane)).combine(f32x4::from_slice(simd, four($lane + 4))))
                .combine(
                    f32x4::from_slice(simd, four($lane + 8))
                        .combine(f32x4::from_slice(simd, four($lane + 12))),
                )
        };
    }
    let (early_even, early_odd) = part(every_fourth!(0), every_fourth!(1));
    let (late_even, late_odd) = part(every_fourth!(2), every_fourth!(3));
    let ((first, third), (second, fourth)) =
        (part(early_even, late_even), part(early_odd, late_odd));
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
