//! Storage with one lane for each voice, and the vectors that work on it.

use std::marker::PhantomData;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16, i32x8, i32x16};

pub(crate) const ROW_LANES: usize = 16;

/// One value for each of 16 lanes: a cache line.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Row(pub(crate) [f32; ROW_LANES]);

#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct IntRow(pub(crate) [i32; ROW_LANES]);

/// Whole rows as vectors.
#[inline(always)]
pub(crate) fn load<S: Simd, const N: usize>(simd: S, rows: &[Row; N]) -> [f32x16<S>; N] {
    let mut vectors = [f32x16::splat(simd, 0.0); N];
    for (vector, row) in vectors.iter_mut().zip(rows) {
        *vector = f32x16::from_slice(simd, &row.0);
    }
    vectors
}

/// A whole row or half of one. A few voices are cheaper in the half.
pub(crate) trait Vector<S: Simd>:
    SimdFloat<S, Element = f32> + SimdCvtFloat<Self::Int>
{
    type Int: SimdInt<S, Element = i32, ByteVector = Self::ByteVector> + SimdCvtTruncate<Self>;
}

impl<S: Simd> Vector<S> for f32x8<S> {
    type Int = i32x8<S>;
}

impl<S: Simd> Vector<S> for f32x16<S> {
    type Int = i32x16<S>;
}

/// The part of each row that a vector of type `V` covers.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S, V> {
    simd: S,
    first: usize,
    vector: PhantomData<V>,
}

impl<S: Simd, V: Vector<S>> Lanes<S, V> {
    #[inline(always)]
    pub(crate) fn new(simd: S, first: usize) -> Self {
        Self { simd, first, vector: PhantomData }
    }

    /// The same width at the start of the row, for scratch space.
    #[inline(always)]
    pub(crate) fn at_start(self) -> Self {
        Self::new(self.simd, 0)
    }

    /// The mask shows the compiler that no bounds check is needed.
    #[inline(always)]
    fn range(self) -> std::ops::Range<usize> {
        let first = self.first & (ROW_LANES - V::LEN);
        first..first + V::LEN
    }

    #[inline(always)]
    pub(crate) fn splat(self, value: f32) -> V {
        V::splat(self.simd, value)
    }

    #[inline(always)]
    pub(crate) fn get(self, row: &Row) -> V {
        V::from_slice(self.simd, &row.0[self.range()])
    }

    // `array::map` would take the vectors out of the function that has their instructions.
    #[inline(always)]
    pub(crate) fn get_each(self, [a, b, c, d]: &[Row; 4]) -> [V; 4] {
        [self.get(a), self.get(b), self.get(c), self.get(d)]
    }

    #[inline(always)]
    pub(crate) fn splat_each(self, [a, b, c, d]: [f32; 4]) -> [V; 4] {
        [self.splat(a), self.splat(b), self.splat(c), self.splat(d)]
    }

    #[inline(always)]
    pub(crate) fn put(self, row: &mut Row, value: V) {
        value.store_slice(&mut row.0[self.range()]);
    }

    #[inline(always)]
    pub(crate) fn get_int(self, row: &IntRow) -> V::Int {
        V::Int::from_slice(self.simd, &row.0[self.range()])
    }

    #[inline(always)]
    pub(crate) fn put_int(self, row: &mut IntRow, value: V::Int) {
        value.store_slice(&mut row.0[self.range()]);
    }

    /// A mask from one bit for each lane of the row.
    #[inline(always)]
    pub(crate) fn mask(self, bits: u16) -> V::Mask {
        V::Mask::from_bitmask(self.simd, u64::from(bits >> self.range().start))
    }

    /// One bit for each lane of the row.
    #[inline(always)]
    pub(crate) fn bits(self, mask: V::Mask) -> u16 {
        (mask.to_bitmask() as u16) << self.range().start
    }
}

/// A control that moves in a straight line through one tick.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Ramp {
    pub(crate) from: Row,
    pub(crate) to: Row,
}

impl Ramp {
    /// The value with the fraction `left` of the tick still to go.
    #[inline(always)]
    pub(crate) fn value<S: Simd, V: Vector<S>>(&self, at: Lanes<S, V>, left: f32) -> V {
        let to = at.get(&self.to);
        (at.get(&self.from) - to).mul_add(left, to)
    }

    /// Whether any lane leaves zero in this tick.
    #[inline(always)]
    pub(crate) fn is_used<S: Simd>(&self, simd: S) -> bool {
        !(self.from.get(simd).simd_eq(0.0) & self.to.get(simd).simd_eq(0.0)).all_true()
    }

    /// Starts the next tick from wherever this one got to. Lanes in `jump` start at their goal.
    #[inline(always)]
    pub(crate) fn aim<S: Simd, V: Vector<S>>(
        &mut self,
        at: Lanes<S, V>,
        left: f32,
        to: V,
        jump: V::Mask,
    ) {
        let from = jump.select(to, self.value(at, left));
        at.put(&mut self.from, from);
        at.put(&mut self.to, to);
    }

    #[inline(always)]
    pub(crate) fn line<S: Simd, V: Vector<S>>(&self, at: Lanes<S, V>, per_sample: f32) -> Line<V> {
        Line::between(at.get(&self.from), at.get(&self.to), per_sample)
    }
}

/// A ramp in registers. It is evaluated, not accumulated, so slicing a tick changes nothing.
#[derive(Clone, Copy)]
pub(crate) struct Line<V> {
    start: V,
    slope: V,
}

impl<V> Line<V> {
    #[inline(always)]
    pub(crate) fn between<S: Simd>(from: V, to: V, per_sample: f32) -> Self
    where
        V: Vector<S>,
    {
        Self { start: from, slope: (to - from) * per_sample }
    }

    #[inline(always)]
    pub(crate) fn at<S: Simd>(self, sample: V) -> V
    where
        V: Vector<S>,
    {
        self.slope.mul_add(sample, self.start)
    }
}

impl Row {
    pub(crate) const ZERO: Self = Self([0.0; ROW_LANES]);
    /// Each lane's own number.
    pub(crate) const COUNT: Self = Self([
        0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 13.0, 14.0, 15.0,
    ]);

    #[inline(always)]
    pub(crate) fn get<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::from_slice(simd, &self.0)
    }

    #[inline(always)]
    pub(crate) fn put<S: Simd>(&mut self, value: f32x16<S>) {
        value.store_slice(&mut self.0);
    }
}
