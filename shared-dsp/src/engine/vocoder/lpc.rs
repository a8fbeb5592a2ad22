//! Linear prediction on a warped frequency axis (Strube 1980).
//!
//! The autocorrelation is the cosine transform of an envelope that is read on that axis. So the
//! formants move, and the voice's harmonics vanish, before any pole is fitted.

use std::f32::consts::PI;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::lattice::{Inverse, Reflections, Resonator, inverse_gain, reflections};
use super::path::Heard;
use super::spectra::{Curve, GRID, GRID_ROWS, Spectra, get, put, read};
use super::{LEAST_PASSED, MOST_ORDER, Settings, WHITE_HZ};
use crate::effect::{Block, Extent};
use crate::simd::math::sine;
use crate::simd::{ROW_LANES, Row};

/// How much the axis is stretched at its foot to follow the Bark scale at 48 kHz (Smith and Abel 1999).
const BARK_SLOPE: f32 = 7.55;
const WHITENER_ORDER: usize = 10;
const LEAST_DETAIL_HZ: f32 = 30.0;
/// No valley lies further under the mean, or it would draw poles from the formants.
const FLOOR: f32 = 1e-5;

#[derive(Debug, Clone, Copy)]
pub(super) struct Lpc {
    whitener: Inverse,
    tract: Resonator,
    /// At the start and the end of this hop.
    warps: [f32; 2],
    gains: [f32; 2],
    /// The frequencies of even steps along the warped axis, and the edges between them.
    axis_hz: Curve,
    edges_hz: [f32; GRID + 1],
    axis_slope: f32,
    /// In power a hertz, along that axis.
    result: Curve,
}

#[inline(always)]
fn angles<S: Simd>(simd: S, row: usize) -> f32x16<S> {
    (Row::COUNT.get(simd) + ((row * ROW_LANES) as f32 + 0.5)) * (0.5 / GRID as f32)
}

/// The all-pole filter for a spectrum along the axis, and the power gain of its inverse there.
#[inline(always)]
fn fit<S: Simd>(
    simd: S,
    spectrum: &Curve,
    order: usize,
    cosines: &[Curve],
) -> (Reflections, Curve) {
    let mut correlations = [0.0; MOST_ORDER + 1];
    for (correlation, cosines) in correlations.iter_mut().zip(cosines).take(order + 1) {
        let mut sums = [0.0; ROW_LANES];
        for (values, cosines) in
            spectrum.as_chunks::<ROW_LANES>().0.iter().zip(cosines.as_chunks::<ROW_LANES>().0)
        {
            for lane in 0..ROW_LANES {
                sums[lane] += f64::from(values[lane]) * f64::from(cosines[lane]);
            }
        }
        *correlation = sums.iter().sum();
    }
    correlations[0] = correlations[0] * f64::from(1.0 + FLOOR) + 1e-30;
    let (found, mut gains) = (reflections(&correlations[..=order]), [0.0; GRID]);
    for row in 0..GRID_ROWS {
        put(
            &mut gains,
            row,
            inverse_gain(&found[..order], get(simd, &cosines[1], row), sine(angles(simd, row))),
        );
    }
    (found, gains)
}

/// For each lag, its cosine along the axis.
pub(super) fn cosines() -> Vec<Curve> {
    let angle = |point: usize| std::f64::consts::PI * (point as f64 + 0.5) / GRID as f64;
    (0..=MOST_ORDER)
        .map(|lag| std::array::from_fn(|point| (lag as f64 * angle(point)).cos() as f32))
        .collect()
}

impl Lpc {
    pub(super) fn new(settings: &Settings) -> Self {
        let whitener =
            Inverse::new(if settings.residual { settings.order } else { WHITENER_ORDER });
        Self {
            whitener,
            tract: Resonator::new(settings.order),
            warps: [0.0; 2],
            gains: [0.0; 2],
            axis_hz: [0.0; GRID],
            edges_hz: [0.0; GRID + 1],
            axis_slope: 0.0,
            result: [0.0; GRID],
        }
    }

    /// To the middle of the window, and a hop to get to its filter.
    pub(super) fn latency_frames(spectra: &Spectra) -> usize {
        spectra.plan.window.len() / 2 + spectra.plan.hop_frames
    }

    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        (spectra, settings, cosines): (&mut Spectra, &Settings, &[Curve]),
        inputs: [&Block; 3],
        output: &mut [Block; 2],
        extent: Extent,
        heard: Heard,
    ) {
        let (done, per_frame) =
            (spectra.done_frames(heard), (spectra.plan.hop_frames as f32).recip());
        let has_hopped = spectra.write(inputs, extent, heard);
        let [left, right] = (if settings.residual { [0, 0] } else { [1, 2] }).map(|input| {
            spectra.rings[input]
                .back(Self::latency_frames(spectra) + extent.frames() - Inverse::LATENCY_FRAMES)
        });
        for n in 0..extent.frames() {
            let along = (done + n + 1) as f32 * per_frame;
            let [warp, gain] =
                [self.warps, self.gains].map(|[from, to]| from + (to - from) * along);
            let flat = self.whitener.tick(simd, [left[n], right[n]], warp, along);
            let shaped = self.tract.tick(simd, flat * gain, warp, along);
            (output[0].0[n], output[1].0[n]) = (shaped[0], shaped[1]);
        }
        if has_hopped {
            spectra.analyse(simd, settings, LEAST_DETAIL_HZ, heard);
            self.bend_axis(settings.warp, spectra.plan.sample_rate_hz);
            self.aim(simd, spectra, settings, cosines);
        }
    }

    /// The axis is the same at every rate, where it lies well under half of that.
    fn bend_axis(&mut self, amount: f32, sample_rate_hz: f32) {
        let slope = BARK_SLOPE.powf(amount) * sample_rate_hz / 48_000.0;
        let warp = (slope - 1.0) / (slope + 1.0);
        self.warps = [if self.axis_slope == 0.0 { warp } else { self.warps[1] }, warp];
        if std::mem::replace(&mut self.axis_slope, slope) != slope {
            let hz = |place: f32| {
                ((0.5 * PI * place / GRID as f32).tan().abs() / slope).atan() * sample_rate_hz / PI
            };
            self.edges_hz = std::array::from_fn(|edge| hz(edge as f32));
            self.axis_hz = std::array::from_fn(|point| {
                0.5 * (self.edges_hz[point] + self.edges_hz[point + 1])
            });
        }
    }

    #[inline(always)]
    fn aim<S: Simd>(&mut self, simd: S, spectra: &Spectra, settings: &Settings, cosines: &[Curve]) {
        let (curves, mut coloured) = (&spectra.curves, spectra.curves.voice);
        for row in 0..if settings.residual { 0 } else { GRID_ROWS } {
            put(&mut coloured, row, spectra.flattening(simd, row, -settings.whitening));
        }
        let (mut found, mut inverses) = ([[0.0; MOST_ORDER]; 2], [[0.0; GRID]; 2]);
        for (index, (order, curve)) in
            [(self.whitener.order, &coloured), (settings.order, &curves.wanted)]
                .into_iter()
                .enumerate()
        {
            let mut spectrum = [0.0; GRID];
            for row in 0..GRID_ROWS {
                put(&mut spectrum, row, read(simd, curve, get(simd, &self.axis_hz, row)));
            }
            (found[index], inverses[index]) = fit(simd, &spectrum, order, cosines);
        }
        self.whitener.aim(found[0]);
        let normalised = self.tract.aim(found[1]);

        // The gain that gives the excitation, as it is, the voice's power.
        let (source, per_hz) =
            (&spectra.powers[usize::from(!settings.residual)], spectra.plan.bin_hz.recip());
        let (mut passed, mut white, mut below) = (0.0, 0.0, 0.0);
        for (point, edges) in self.edges_hz.windows(2).enumerate() {
            let (gain, above) =
                (inverses[0][point] / inverses[1][point], source.below(edges[1] * per_hz));
            passed += gain * (above - std::mem::replace(&mut below, above)) as f32;
            white += gain * (edges[1].min(WHITE_HZ) - edges[0].min(WHITE_HZ));
        }
        let least = if settings.residual { 1e-4 * curves.wanted_power } else { LEAST_PASSED };
        let passed = if settings.residual { passed } else { passed / (source.total() + 1e-12) };
        let power = curves.wanted_power / (passed + least * white / WHITE_HZ + 1e-30);
        self.gains = [self.gains[1], if power > 1e-24 { (power / normalised).sqrt() } else { 0.0 }];
        let excitation = if settings.residual { &curves.voice } else { &curves.carrier };
        for row in 0..GRID_ROWS {
            let gain = get(simd, &inverses[0], row) / get(simd, &inverses[1], row) * power;
            put(
                &mut self.result,
                row,
                gain * read(simd, excitation, get(simd, &self.axis_hz, row)),
            );
        }
    }

    /// What comes out, on the grid of the spectra.
    pub(super) fn result(&self, grid_hz: &Curve) -> Curve {
        let mut point = 0;
        grid_hz.map(|hz| {
            while point < GRID - 2 && self.axis_hz[point + 1] < hz {
                point += 1;
            }
            let along = ((hz - self.axis_hz[point])
                / (self.axis_hz[point + 1] - self.axis_hz[point] + 1e-3))
                .clamp(0.0, 1.0);
            self.result[point] + (self.result[point + 1] - self.result[point]) * along
        })
    }
}
