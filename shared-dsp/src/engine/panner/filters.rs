//! A head's filters at one sample rate. They have minimum phase, so neighbours blend with no comb.

use std::f32::consts::FRAC_PI_2;
use std::sync::{Arc, Mutex, PoisonError};

use realfft::num_complex::Complex;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::hull::Hull;
use super::{Head, Point};
use crate::simd::ROW_LANES;

/// The filters take the first of these lengths that is right to `TOLERANCE_DB` in third octaves.
pub(super) const LENGTHS_S: [f32; 4] = [0.001_6, 0.003, 0.006, 0.012];
const TOLERANCE_DB: f32 = 0.6;

pub(super) fn taps_in(length_s: f32, sample_rate_hz: f32) -> usize {
    ((length_s * sample_rate_hz) as usize).max(1).next_multiple_of(ROW_LANES)
}

/// Finds the phase that belongs to a magnitude, through its cepstrum.
pub(super) struct MinimumPhase {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    samples: Vec<f32>,
    bins: Vec<Complex<f32>>,
    pub(super) bin_hz: f32,
    given_bin_hz: f32,
}

impl MinimumPhase {
    pub(super) fn new(sample_rate_hz: f32, given_bin_hz: f32) -> Self {
        let (length, mut planner) = (
            ((1.8 * sample_rate_hz / given_bin_hz) as usize).max(64).next_power_of_two(),
            RealFftPlanner::new(),
        );
        let (forward, inverse) =
            (planner.plan_fft_forward(length), planner.plan_fft_inverse(length));
        Self {
            samples: forward.make_input_vec(),
            bins: forward.make_output_vec(),
            forward,
            inverse,
            bin_hz: sample_rate_hz / length as f32,
            given_bin_hz,
        }
    }

    fn wanted(&self, magnitudes: &[f32], bin: usize) -> f32 {
        let place =
            (bin as f32 * self.bin_hz / self.given_bin_hz).min(magnitudes.len() as f32 - 1.001);
        let [below, above] = [0, 1].map(|offset| magnitudes[place as usize + offset]);
        (below + (above - below) * place.fract()).max(1e-4)
    }

    pub(super) fn spectrum(&mut self, magnitudes: &[f32]) -> &[Complex<f32>] {
        let length = self.samples.len();
        for bin in 0..self.bins.len() {
            self.bins[bin] = (self.wanted(magnitudes, bin).ln() / length as f32).into();
        }
        _ = self.inverse.process(&mut self.bins, &mut self.samples);
        self.samples[1..length / 2].iter_mut().for_each(|sample| *sample *= 2.0);
        self.samples[length / 2 + 1..].fill(0.0);
        _ = self.forward.process(&mut self.samples, &mut self.bins);
        self.bins.iter_mut().for_each(|bin| *bin = bin.exp());
        &self.bins
    }

    /// Its last quarter fades.
    fn response(&mut self, magnitudes: &[f32], taps: usize) -> Vec<f32> {
        self.spectrum(magnitudes);
        _ = self.inverse.process(&mut self.bins, &mut self.samples);
        let fade = |tap: usize| {
            if 4 * tap < 3 * taps {
                1.0
            } else {
                (FRAC_PI_2 * 4.0 * (taps - tap) as f32 / taps as f32).sin().powi(2)
            }
        };
        (0..taps)
            .map(|tap| {
                self.samples
                    .get(tap)
                    .map_or(0.0, |sample| sample * fade(tap) / self.samples.len() as f32)
            })
            .collect()
    }

    /// The worst third octave from 200 Hz to 16 kHz.
    fn error_db(&mut self, magnitudes: &[f32], taps: usize) -> f32 {
        let mut response = self.response(magnitudes, taps);
        response.resize(self.samples.len(), 0.0);
        _ = self.forward.process(&mut response, &mut self.bins);
        let error_db = |third: u8| {
            let [low, high] = [-0.5, 0.5]
                .map(|edge| 200.0 * ((f32::from(third) + edge) / 3.0).exp2() / self.bin_hz);
            let bins = || low.round() as usize..=(high.round() as usize).min(self.bins.len() - 1);
            let (found, wanted): (f32, f32) = (
                bins().map(|bin| self.bins[bin].norm_sqr()).sum(),
                bins().map(|bin| self.wanted(magnitudes, bin).powi(2)).sum(),
            );
            10.0 * (found / wanted).log10().abs()
        };
        (0..20).map(error_db).fold(0.0, f32::max)
    }
}

/// A [`Head`] at one sample rate.
#[derive(Debug)]
pub struct Filters {
    pub(super) taps: usize,
    responses: Vec<Vec<f32>>,
    /// For each corner of the hull and last for the mean of all: its ears' responses, and its lag.
    corners: Vec<([usize; 2], f64)>,
    hull: Hull,
}

impl Filters {
    /// This takes a second for every few thousand directions.
    pub fn new(head: &Head, sample_rate_hz: f32) -> Self {
        let mut phases = MinimumPhase::new(sample_rate_hz, head.bin_hz);
        let lengths = LENGTHS_S.map(|length_s| taps_in(length_s, sample_rate_hz));
        let samples = || head.spectra.iter().step_by(head.spectra.len() / 200 + 1);
        let taps = lengths
            .into_iter()
            .find(|&taps| samples().all(|spectrum| phases.error_db(spectrum, taps) < TOLERANCE_DB));
        Self::with_taps(head, phases, taps.unwrap_or(lengths[3]))
    }

    fn with_taps(head: &Head, mut phases: MinimumPhase, taps: usize) -> Self {
        let mut responses: Vec<_> =
            head.spectra.iter().map(|spectrum| phases.response(spectrum, taps)).collect();
        let (hull, mut corners) = (
            Hull::new(&head.directions),
            head.ears.iter().copied().zip(head.lags_s.iter().copied()).collect::<Vec<_>>(),
        );
        for beside in hull.added.iter().chain([&(0..head.directions.len()).collect()]) {
            let count = beside.len().max(1) as f32;
            let ears = [0, 1].map(|ear| {
                let power = |bin: usize| {
                    beside
                        .iter()
                        .map(|&index| head.spectra[head.ears[index][ear]][bin].powi(2))
                        .sum::<f32>()
                };
                let mean: Vec<_> = (0..head.spectra.first().map_or(2, Vec::len))
                    .map(|bin| (power(bin) / count).sqrt())
                    .collect();
                responses.push(phases.response(&mean, taps));
                responses.len() - 1
            });
            corners.push((
                ears,
                beside.iter().map(|&index| head.lags_s[index]).sum::<f64>() / f64::from(count),
            ));
        }
        Self { taps, responses, corners, hull }
    }

    /// All instances at one rate share it.
    pub(super) fn built_in(sample_rate_hz: f32) -> Arc<Self> {
        static LAST: Mutex<Option<(f32, Arc<Filters>)>> = Mutex::new(None);
        let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(rate_hz, _)| *rate_hz != sample_rate_hz);
        let make = || {
            Self::with_taps(
                Head::built_in(),
                MinimumPhase::new(sample_rate_hz, Head::built_in().bin_hz),
                taps_in(LENGTHS_S[0], sample_rate_hz),
            )
        };
        last.get_or_insert_with(|| (sample_rate_hz, Arc::new(make()))).1.clone()
    }

    /// Fills in both ears' responses, and returns how much later the right one is. With no `focus` there is no direction.
    #[inline(always)]
    pub(super) fn blend(
        &self,
        direction: Point,
        focus: f64,
        last: &mut usize,
        mut ears: [&mut [f32]; 2],
    ) -> f64 {
        let found = self.hull.find(direction, last);
        let scale = focus / (found.iter().map(|(_, weight)| weight).sum::<f64>() + 1e-30);
        let parts = found
            .map(|(corner, weight)| (corner, weight * scale))
            .into_iter()
            .chain([(self.corners.len() - 1, 1.0 - focus)]);
        let mut lag_s = 0.0;
        ears.iter_mut().for_each(|ear| ear[..self.taps].fill(0.0));
        for (corner, weight) in parts.filter(|&(_, weight)| weight > 0.0) {
            lag_s += weight * self.corners[corner].1;
            for (ear, response) in ears.iter_mut().zip(self.corners[corner].0) {
                for (tap, part) in ear.iter_mut().zip(&self.responses[response]) {
                    *tap += part * weight as f32;
                }
            }
        }
        lag_s
    }
}
