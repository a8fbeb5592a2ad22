//! Cross-synthesis: each short-time spectrum of the carrier is given the voice's envelope.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use realfft::num_complex::Complex;

use super::path::Heard;
use super::spectra::{Curve, GRID, GRID_ROWS, Spectra, get, put, read};
use super::{LEAST_PASSED, LEAST_SHARE, Settings, WHITE_HZ};
use crate::effect::{Block, Extent};
use crate::simd::math::{exp2, log2};
use crate::simd::{ROW_LANES, Row};

#[derive(Debug, Clone)]
pub(super) struct Spectral {
    /// The sum of the windows so far, from the start of this hop.
    sums: [Box<[f32]>; 2],
    /// For each bin of the carrier and of the voice.
    gains: [Box<[f32]>; 2],
    pub(super) result: Curve,
}

impl Spectral {
    pub(super) fn new(spectra: &Spectra) -> Self {
        let zeros = |length: usize| [(); 2].map(|()| vec![0.0; length].into());
        Self {
            sums: zeros(spectra.plan.window.len()),
            gains: zeros(spectra.bins[0].len().next_multiple_of(ROW_LANES)),
            result: [0.0; GRID],
        }
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.sums.iter_mut().zip(&other.sums).for_each(|(sums, other)| sums.copy_from_slice(other));
    }

    pub(super) fn clear(&mut self) {
        self.sums.iter_mut().for_each(|sums| sums.fill(0.0));
        self.result = [0.0; GRID];
    }

    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        (spectra, settings): (&mut Spectra, &Settings),
        inputs: [&Block; 3],
        output: &mut [Block; 2],
        extent: Extent,
        heard: Heard,
    ) {
        for (side, sums) in output.iter_mut().zip(&self.sums) {
            side.0[..extent.frames()]
                .copy_from_slice(&sums[spectra.done_frames(heard)..][..extent.frames()]);
        }
        if spectra.write(inputs, extent, heard) {
            spectra.analyse(simd, settings, settings.smoothing_hz, heard);
            let scales = self.find_gains(simd, spectra, settings);
            self.add_window(spectra, scales);
        }
    }

    /// Returns what to multiply the gains of the carrier and of the voice by.
    #[inline(always)]
    fn find_gains<S: Simd>(&mut self, simd: S, spectra: &Spectra, settings: &Settings) -> [f32; 2] {
        let (curves, plan, mut shapes) = (&spectra.curves, &spectra.plan, [[0.0; GRID]; 2]);
        let (imposed, own) = (1.0 + settings.morph.min(0.0), settings.morph.max(0.0));
        let per_power = WHITE_HZ / (curves.wanted_power + 1e-30);
        let faint = spectra.powers[0].total() * (1e-6 / WHITE_HZ) + 1e-20;
        for row in 0..GRID_ROWS {
            let wanted = get(simd, &curves.wanted, row);
            let shape = exp2(log2(wanted.mul_add(per_power, 1e-12)) * imposed)
                * spectra.flattening(simd, row, settings.whitening * imposed);
            put(&mut shapes[0], row, shape.sqrt());
            put(&mut shapes[1], row, (wanted / (get(simd, &curves.voice, row) + faint)).sqrt());
        }
        let mut scales = [0.0; 2];
        for source in 0..1 + usize::from(own > 0.0) {
            let gains = &mut self.gains[source];
            for row in 0..gains.len() / ROW_LANES {
                let hz = (Row::COUNT.get(simd) + (row * ROW_LANES) as f32) * plan.bin_hz;
                put(gains, row, read(simd, &shapes[source], hz));
            }
            let [voice, left, right] = &spectra.bins;
            let power = |bins: &[Complex<f32>]| shaped_power(bins, gains);
            scales[source] = if source == 0 {
                let mut white = f32x16::splat(simd, 0.0);
                for row in 0..GRID_ROWS {
                    white = (get(simd, &shapes[0], row) * get(simd, &shapes[0], row))
                        .mul_add(get(simd, &plan.steps_hz, row), white);
                }
                let passed =
                    0.5 * (power(left) + power(right)) / (spectra.powers[1].total() + 1e-12);
                (curves.wanted_power * (1.0 - own)
                    / (passed + white.reduce_sum() * LEAST_PASSED / WHITE_HZ))
                    .sqrt()
            } else {
                (curves.wanted_power * own
                    / (power(voice) + LEAST_SHARE * curves.wanted_power + 1e-30))
                    .sqrt()
            };
        }
        for row in 0..GRID_ROWS {
            let (carrier, voice) =
                (get(simd, &shapes[0], row) * scales[0], get(simd, &shapes[1], row) * scales[1]);
            put(
                &mut self.result,
                row,
                carrier * carrier * get(simd, &curves.carrier, row)
                    + voice * voice * get(simd, &curves.voice, row),
            );
        }
        scales
    }

    #[inline(always)]
    fn add_window(&mut self, spectra: &mut Spectra, scales: [f32; 2]) {
        let ([voice, sides @ ..], plan) = (&mut spectra.bins, &spectra.plan);
        // With their scale, the squares of the windows that overlap add up to two over the hop.
        let scales = scales.map(|scale| scale * 0.5 * plan.hop_frames as f32);
        for (bins, sums) in sides.iter_mut().zip(&mut self.sums) {
            for (((bin, voice), gain), own) in
                bins.iter_mut().zip(&*voice).zip(&self.gains[0]).zip(&self.gains[1])
            {
                *bin = *bin * (gain * scales[0]) + voice * (own * scales[1]);
            }
            _ = plan.inverse.process_with_scratch(bins, &mut spectra.samples, &mut spectra.scratch);
            let kept = sums.len() - plan.hop_frames;
            sums.copy_within(plan.hop_frames.., 0);
            sums[kept..].fill(0.0);
            for ((sum, sample), weight) in sums.iter_mut().zip(&spectra.samples).zip(&plan.window) {
                *sum += sample * weight;
            }
        }
    }
}

#[inline(always)]
fn shaped_power(bins: &[Complex<f32>], gains: &[f32]) -> f32 {
    let mut sums = [0.0; ROW_LANES];
    for (bins, gains) in
        bins.as_chunks::<ROW_LANES>().0.iter().zip(gains.as_chunks::<ROW_LANES>().0)
    {
        for lane in 0..ROW_LANES {
            sums[lane] += bins[lane].norm_sqr() * gains[lane] * gains[lane];
        }
    }
    sums.iter().sum()
}
