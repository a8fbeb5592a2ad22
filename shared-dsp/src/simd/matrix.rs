//! Work on a square of 16 vectors. It is written out, or the compiler would keep them in memory.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

pub(crate) type Square<S> = [f32x16<S>; 16];

/// Applies `$pair` to each row and the one eight further, and leaves the two results side by side.
macro_rules! shuffle {
    ($rows:ident, $pair:path) => {
        let (a, b) = ($pair($rows[0], $rows[8]), $pair($rows[1], $rows[9]));
        let (c, d) = ($pair($rows[2], $rows[10]), $pair($rows[3], $rows[11]));
        let (e, f) = ($pair($rows[4], $rows[12]), $pair($rows[5], $rows[13]));
        let (g, h) = ($pair($rows[6], $rows[14]), $pair($rows[7], $rows[15]));
        $rows = [a.0, a.1, b.0, b.1, c.0, c.1, d.0, d.1, e.0, e.1, f.0, f.1, g.0, g.1, h.0, h.1];
    };
}

#[inline(always)]
fn interleave<S: Simd>(a: f32x16<S>, b: f32x16<S>) -> (f32x16<S>, f32x16<S>) {
    a.interleave(b)
}

#[inline(always)]
fn butterfly<S: Simd>(a: f32x16<S>, b: f32x16<S>) -> (f32x16<S>, f32x16<S>) {
    (a + b, a - b)
}

/// Swaps rows and columns.
#[inline(always)]
pub(crate) fn transpose<S: Simd>(mut rows: Square<S>) -> Square<S> {
    shuffle!(rows, interleave);
    shuffle!(rows, interleave);
    shuffle!(rows, interleave);
    shuffle!(rows, interleave);
    rows
}

/// Mixes the rows by a Hadamard matrix, whose gain is four.
#[inline(always)]
pub(crate) fn hadamard<S: Simd>(mut rows: Square<S>) -> Square<S> {
    shuffle!(rows, butterfly);
    shuffle!(rows, butterfly);
    shuffle!(rows, butterfly);
    shuffle!(rows, butterfly);
    rows
}

#[inline(always)]
fn fold<S: Simd>(a: f32x16<S>, b: f32x16<S>) -> f32x16<S> {
    let (low, high) = a.interleave(b);
    low + high
}

/// The sum of each row, in that row's lane.
#[inline(always)]
pub(crate) fn sums<S: Simd>(
    [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p]: Square<S>,
) -> f32x16<S> {
    let (a, b, c, d) = (fold(a, i), fold(b, j), fold(c, k), fold(d, l));
    let (e, f, g, h) = (fold(e, m), fold(f, n), fold(g, o), fold(h, p));
    fold(fold(fold(a, e), fold(c, g)), fold(fold(b, f), fold(d, h)))
}
