//! The taps that find a signal between its samples.

use std::f64::consts::PI;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::simd::{ROW_LANES, Row};

/// The modified Bessel function of order zero, by its series.
fn bessel(x: f64) -> f64 {
    let terms = (1..40).scan(1.0, |term, k| {
        *term *= (x / f64::from(2 * k)).powi(2);
        Some(*term)
    });
    1.0 + terms.sum::<f64>()
}

/// The weight of a sample `distance` frames from the point, under a Kaiser window of `taps`.
pub(crate) fn windowed_sinc(distance: f64, taps: usize, beta: f64) -> f64 {
    sinc(distance) * kaiser(2.0 * distance / taps as f64, beta)
}

pub(crate) fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

/// Kaiser's window, from -1 to 1.
pub(crate) fn kaiser(x: f64, beta: f64) -> f64 {
    bessel(beta * (1.0 - x * x).max(0.0).sqrt()) / bessel(beta)
}

/// With straight lines between them, this many sets of taps are right to -98 dB at a tenth of the rate.
const PHASES: usize = 64;

/// Taps for any point between two samples.
#[derive(Debug, Clone)]
pub(crate) struct SincTable {
    /// For each phase and row, the taps and their distance from those of the next phase.
    rows: Box<[[Row; 2]]>,
    rows_a_phase: usize,
}

impl SincTable {
    /// It spans `taps` samples of a rate that is `slowing` times lower, and keeps half of that rate.
    pub(crate) fn new(taps: usize, slowing: f64, beta: f64) -> Self {
        let rows_a_phase = (taps as f64 * slowing / ROW_LANES as f64).ceil() as usize;
        let at = |phase: usize| {
            let point = (rows_a_phase * ROW_LANES / 2 - 1) as f64 + phase as f64 / PHASES as f64;
            let weight = |tap: usize| {
                let distance = (tap as f64 - point) / slowing;
                if distance.abs() > taps as f64 / 2.0 {
                    0.0
                } else {
                    windowed_sinc(distance, taps, beta)
                }
            };
            let weights: Vec<_> = (0..rows_a_phase * ROW_LANES).map(weight).collect();
            let sum: f64 = weights.iter().sum();
            weights.iter().map(|weight| (weight / sum) as f32).collect::<Vec<_>>()
        };
        let phases: Vec<_> = (0..=PHASES).map(at).collect();
        let rows = phases.windows(2).flat_map(|pair| {
            let rows = pair[0].as_chunks().0.iter().zip(pair[1].as_chunks::<ROW_LANES>().0);
            rows.map(|(now, next)| {
                [Row(*now), Row(std::array::from_fn(|tap| next[tap] - now[tap]))]
            })
        });
        Self { rows: rows.collect(), rows_a_phase }
    }

    pub(crate) fn taps(&self) -> usize {
        self.rows_a_phase * ROW_LANES
    }

    /// Each signal at `fraction` of the way from its sample `taps / 2 - 1` to the next.
    #[inline(always)]
    pub(crate) fn read<S: Simd, const N: usize>(
        &self,
        simd: S,
        signals: [&[f32]; N],
        fraction: f32,
    ) -> [f32; N] {
        let phase = ((fraction * PHASES as f32) as usize).min(PHASES - 1);
        let (onward, mut sums) =
            (fraction * PHASES as f32 - phase as f32, [f32x16::splat(simd, 0.0); N]);
        for (row, [at, onwards]) in
            self.rows[phase * self.rows_a_phase..][..self.rows_a_phase].iter().enumerate()
        {
            let weights = f32x16::from_slice(simd, &onwards.0)
                .mul_add(onward, f32x16::from_slice(simd, &at.0));
            for (sum, signal) in sums.iter_mut().zip(signals) {
                *sum = f32x16::from_slice(simd, &signal[row * ROW_LANES..][..ROW_LANES])
                    .mul_add(weights, *sum);
            }
        }
        let mut values = [0.0; N];
        for (value, sum) in values.iter_mut().zip(sums) {
            *value = sum.reduce_sum();
        }
        values
    }
}
