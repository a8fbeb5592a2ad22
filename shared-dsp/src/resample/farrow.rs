//! Reads sixteen frames of a moving delay at once: a windowed sinc whose taps are polynomials in
//! the fraction (Farrow 1988).

use std::f64::consts::PI;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::windowed_sinc;
use crate::simd::ROW_LANES;

const TAPS: usize = 16;
const TERMS: usize = 6;
/// Within 0.3 dB up to 40 % of the rate.
const KAISER_BETA: f64 = 6.0;

/// For each of the earlier taps, its polynomial. The later ones are their mirror images.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Farrow([[f32; TERMS]; TAPS / 2]);

impl Farrow {
    /// The samples that it needs on each side of a point.
    pub(crate) const REACH: usize = TAPS / 2;

    pub(crate) fn new() -> Self {
        // The nodes include both ends, so that nothing jumps from one sample to the next.
        let nodes: [f64; TERMS] =
            std::array::from_fn(|node| 0.5 * (PI * node as f64 / (TERMS - 1) as f64).cos());
        let weight = |tap: usize, offset: f64| {
            windowed_sinc(tap as f64 - (TAPS - 1) as f64 / 2.0 + offset, TAPS, KAISER_BETA)
        };
        let sums = nodes.map(|node| (0..TAPS).map(|tap| weight(tap, node)).sum::<f64>());
        Self(std::array::from_fn(|tap| {
            let mut terms = [0.0; TERMS];
            for (node, sum) in nodes.into_iter().zip(sums) {
                let mut basis = [0.0; TERMS];
                basis[0] = weight(tap, node) / sum;
                for other in nodes.into_iter().filter(|&other| other != node) {
                    basis = std::array::from_fn(|power| {
                        (power.checked_sub(1).map_or(0.0, |lower| basis[lower])
                            - other * basis[power])
                            / (node - other)
                    });
                }
                terms.iter_mut().zip(basis).for_each(|(term, part)| *term += part);
            }
            terms.map(|term| term as f32)
        }))
    }

    /// Lane `n` is the signal `fractions[n]` before its sample `n + REACH`.
    #[inline(always)]
    pub(crate) fn read<S: Simd>(
        &self,
        simd: S,
        samples: &[f32],
        fractions: f32x16<S>,
    ) -> f32x16<S> {
        let (samples, mut sums) =
            (&samples[..TAPS + ROW_LANES - 1], [f32x16::splat(simd, 0.0); TERMS]);
        for (tap, terms) in self.0.iter().enumerate() {
            let early = f32x16::from_slice(simd, &samples[tap..][..ROW_LANES]);
            let late = f32x16::from_slice(simd, &samples[TAPS - 1 - tap..][..ROW_LANES]);
            let folded = [early + late, early - late];
            for (power, sum) in sums.iter_mut().enumerate() {
                *sum = folded[power % 2].mul_add(terms[power], *sum);
            }
        }
        let (offsets, mut value) = (fractions - 0.5, sums[TERMS - 1]);
        for power in (0..TERMS - 1).rev() {
            value = value.mul_add(offsets, sums[power]);
        }
        value
    }
}
