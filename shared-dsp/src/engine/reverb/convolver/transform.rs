//! A long real Fourier transform as several short ones, so that it can be spread over time.
//!
//! Each of `parts` short transforms takes every `parts`th sample. A last step across them, which
//! works on 16 bins at a time, gives the long transform's bins in an order of its own.

use std::f64::consts::TAU;
use std::fmt;
use std::sync::Arc;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::simd::{ROW_LANES, Row};

/// It takes about 25 microseconds.
const LONGEST_PART: usize = 16_384;

/// The real and imaginary parts of 16 bins.
pub(super) type Bins = [Row; 2];

#[derive(Clone, Copy)]
pub(super) struct Complex<S: Simd>(f32x16<S>, f32x16<S>);

impl<S: Simd> Complex<S> {
    #[inline(always)]
    pub(super) fn splat(simd: S, [re, im]: [f32; 2]) -> Self {
        Self(f32x16::splat(simd, re), f32x16::splat(simd, im))
    }

    #[inline(always)]
    pub(super) fn get(simd: S, [re, im]: &Bins) -> Self {
        Self(f32x16::from_slice(simd, &re.0), f32x16::from_slice(simd, &im.0))
    }

    #[inline(always)]
    pub(super) fn put(self, [re, im]: &mut Bins) {
        self.0.store_slice(&mut re.0);
        self.1.store_slice(&mut im.0);
    }

    #[inline(always)]
    fn times(self, by: Self) -> Self {
        Self(self.0.mul_sub(by.0, self.1 * by.1), self.0.mul_add(by.1, self.1 * by.0))
    }

    #[inline(always)]
    pub(super) fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }

    #[inline(always)]
    pub(super) fn plus_product(self, a: Self, b: Self) -> Self {
        self.plus(a.times(b))
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }

    #[inline(always)]
    fn conjugate(self) -> Self {
        Self(self.0, -self.1)
    }
}

#[derive(Clone)]
pub(super) struct Transform {
    pub(super) parts: usize,
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    /// For each row of bins and each part.
    twiddles: Arc<[Bins]>,
    roots: Arc<[[f32; 2]]>,
    /// One part's samples.
    pub(super) samples: Box<[f32]>,
    bins: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
}

impl fmt::Debug for Transform {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Transform({} x {})", self.parts, self.samples.len())
    }
}

impl Transform {
    pub(super) fn new(frames: usize, planner: &mut RealFftPlanner<f32>) -> Self {
        let length = frames.min(LONGEST_PART);
        let (parts, rows) = (frames / length, length / 2 / ROW_LANES + 1);
        let (forward, inverse) =
            (planner.plan_fft_forward(length), planner.plan_fft_inverse(length));
        let turn = |steps: usize, of: usize| (-TAU * steps as f64 / of as f64).sin_cos();
        let twiddle = |index: usize| {
            let turns: [_; ROW_LANES] = std::array::from_fn(|lane| {
                turn(index % parts * (index / parts * ROW_LANES + lane), frames)
            });
            [Row(turns.map(|(_, cos)| cos as f32)), Row(turns.map(|(sin, _)| sin as f32))]
        };
        Self {
            parts,
            twiddles: (0..if parts > 1 { rows * parts } else { 0 }).map(twiddle).collect(),
            roots: (0..parts / 2)
                .map(|step| turn(step, parts))
                .map(|(sin, cos)| [cos as f32, sin as f32])
                .collect(),
            samples: vec![0.0; length].into(),
            bins: vec![Complex32::default(); rows * ROW_LANES].into(),
            scratch: vec![
                Complex32::default();
                forward.get_scratch_len().max(inverse.get_scratch_len())
            ]
            .into(),
            forward,
            inverse,
        }
    }

    /// The rows of bins in one part.
    pub(super) fn rows(&self) -> usize {
        self.bins.len() / ROW_LANES
    }

    /// Transforms `samples` into their place in `spectrum`, which holds the parts of each row together.
    #[inline(always)]
    pub(super) fn forward(&mut self, part: usize, spectrum: &mut [Bins]) {
        let (bins, spare) = self.bins.split_at_mut(self.samples.len() / 2 + 1);
        _ = self.forward.process_with_scratch(&mut self.samples, bins, &mut self.scratch);
        spare.fill(Complex32::default());
        for (bins, parts) in
            self.bins.as_chunks::<ROW_LANES>().0.iter().zip(spectrum.chunks_exact_mut(self.parts))
        {
            let bins = *bins;
            for (lane, bin) in bins.iter().enumerate() {
                (parts[part][0].0[lane], parts[part][1].0[lane]) = (bin.re, bin.im);
            }
        }
    }

    #[inline(always)]
    pub(super) fn inverse(&mut self, part: usize, spectrum: &[Bins]) {
        for (bins, parts) in self
            .bins
            .as_chunks_mut::<ROW_LANES>()
            .0
            .iter_mut()
            .zip(spectrum.chunks_exact(self.parts))
        {
            let [re, im] = parts[part];
            for (lane, bin) in bins.iter_mut().enumerate() {
                *bin = Complex32::new(re.0[lane], im.0[lane]);
            }
        }
        let bins = &mut self.bins[..=self.samples.len() / 2];
        (bins[0].im, bins[bins.len() - 1].im) = (0.0, 0.0);
        _ = self.inverse.process_with_scratch(bins, &mut self.samples, &mut self.scratch);
    }

    /// The last step of the transform, for the parts of one row.
    #[inline(always)]
    pub(super) fn join<S: Simd>(&self, simd: S, row: usize, parts: &mut [Bins]) {
        self.twist(simd, row, parts, false);
        for span in (0..self.parts.ilog2()).rev().map(|level| 1 << level) {
            for n in (0..self.parts).filter(|n| n & span == 0) {
                let (a, b) = (Complex::get(simd, &parts[n]), Complex::get(simd, &parts[n + span]));
                a.plus(b).put(&mut parts[n]);
                a.minus(b).times(self.root(simd, n, span)).put(&mut parts[n + span]);
            }
        }
    }

    /// Undoes `join`, but for its gain.
    #[inline(always)]
    pub(super) fn split<S: Simd>(&self, simd: S, row: usize, parts: &mut [Bins]) {
        for span in (0..self.parts.ilog2()).map(|level| 1 << level) {
            for n in (0..self.parts).filter(|n| n & span == 0) {
                let a = Complex::get(simd, &parts[n]);
                let b = Complex::get(simd, &parts[n + span])
                    .times(self.root(simd, n, span).conjugate());
                a.plus(b).put(&mut parts[n]);
                a.minus(b).put(&mut parts[n + span]);
            }
        }
        self.twist(simd, row, parts, true);
    }

    #[inline(always)]
    fn root<S: Simd>(&self, simd: S, n: usize, span: usize) -> Complex<S> {
        Complex::splat(
            simd,
            self.roots[(n & (span - 1)) * (self.parts >> (span.trailing_zeros() + 1))],
        )
    }

    #[inline(always)]
    fn twist<S: Simd>(&self, simd: S, row: usize, parts: &mut [Bins], is_back: bool) {
        for (part, bins) in parts.iter_mut().enumerate().skip(1) {
            let by = Complex::get(simd, &self.twiddles[row * self.parts + part]);
            Complex::get(simd, bins).times(if is_back { by.conjugate() } else { by }).put(bins);
        }
    }
}
