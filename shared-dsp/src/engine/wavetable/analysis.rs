//! A pitched recording, period by period.

use std::f64::consts::TAU;

use fearless_simd::dispatch;
use realfft::num_complex::Complex;

use super::table::{Partial, Table};
use crate::filter::{Svf, warped};
use crate::pitch::{self, Tracker};
use crate::simd::{Level, ROW_LANES};

pub(super) const HARMONICS: usize = 160;
/// Under a Hann window of this many periods, each harmonic lies in a null of every other.
const PERIODS: f64 = 4.0;
/// The tracker speaks of what lay this long before its last sample.
const TRACKER_LAG_S: f64 = 0.013;
/// Moments more than 45 dB under the loudest are noise.
const LEAST_SHARE: f32 = 0.005_6;
const TABLE_FRAMES: usize = 64;

/// A moment that has a pitch.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moment {
    /// Both in the recording's frames.
    pub(super) frame: f64,
    pub(super) period: f64,
    pub(super) rms: f32,
}

/// A recording in mono, and its moments with a pitch.
#[derive(Debug)]
pub struct Pitched<'a> {
    pub(super) samples: &'a [f32],
    pub(super) rate_hz: f64,
    pub(super) moments: Vec<Moment>,
}

impl<'a> Pitched<'a> {
    /// There is none if less than a third of what sounds has a pitch between 25 Hz and 4 kHz.
    pub fn new(samples: &'a [f32], sample_rate_hz: f32) -> Option<Self> {
        let mut found = Self::tracked(samples, sample_rate_hz, 1.0)
            .or_else(|| Self::tracked(samples, sample_rate_hz, 0.4))?;
        // Above its range, the tracker finds a multiple of the period.
        for index in 0..found.moments.len() {
            let moment = found.moments[index];
            if moment.period < found.rate_hz / 740.0 {
                let powers = found.harmonics(moment).map(|partial| partial.norm_sqr());
                let total: f32 = powers.iter().sum();
                let has_all = |step: &usize| {
                    powers[step - 1..].iter().step_by(*step).sum::<f32>() > 0.999 * total
                };
                found.moments[index].period /= (2..=4).rfind(has_all).unwrap_or(1) as f64;
            }
        }
        Some(found)
    }

    /// `pace` multiplies the tracker's rate and range.
    fn tracked(samples: &'a [f32], sample_rate_hz: f32, pace: f32) -> Option<Self> {
        let (rate_hz, mut filters, cut) = (
            f64::from(sample_rate_hz),
            [Svf::<1>::EMPTY; 2],
            warped(2000.0 * pace, sample_rate_hz),
        );
        let lag_s = TRACKER_LAG_S / f64::from(pace);
        let low: Vec<_> = samples
            .iter()
            .map(|&sample| {
                let first = filters[0].tick([sample], cut, 1.85).low;
                filters[1].tick(first, cut, 0.77).low[0]
            })
            .collect();
        let (step, mut tracker, mut all) =
            (rate_hz / f64::from(pace * pitch::RATE_HZ), Tracker::EMPTY, Vec::new());
        for row in 0..((samples.len().max(2) - 2) as f64 / step) as usize / ROW_LANES {
            let picked = std::array::from_fn(|lane| {
                let place = (row * ROW_LANES + lane) as f64 * step;
                low[place as usize]
                    + (low[place as usize + 1] - low[place as usize]) * place.fract() as f32
            });
            dispatch!(Level::best().token, simd => tracker.push(simd, &picked));
            if row % 4 == 3 {
                let (frame, period) = (
                    (((row + 1) * ROW_LANES) as f64 * step - lag_s * rate_hz).max(0.0),
                    tracker.period.map(|period| f64::from(period) * step),
                );
                let reach = period.map_or(0.005 * rate_hz, |period| 2.0 * period);
                let near = &samples[(frame - reach).max(0.0) as usize
                    ..((frame + reach) as usize).min(samples.len())];
                all.push((
                    frame,
                    period,
                    (near.iter().map(|sample| sample * sample).sum::<f32>()
                        / near.len().max(1) as f32)
                        .sqrt(),
                ));
            }
        }
        let loudest = all.iter().map(|moment| moment.2).fold(0.0, f32::max);
        all.retain(|moment| moment.2 > LEAST_SHARE * loudest);
        let moments: Vec<_> = all
            .iter()
            .filter_map(|&(frame, period, rms)| Some(Moment { frame, period: period?, rms }))
            .collect();
        (moments.len() >= 4 && 3 * moments.len() > all.len()).then_some(Self {
            samples,
            rate_hz,
            moments,
        })
    }

    /// Whether its usual period goes into so many samples a whole number of times.
    pub fn repeats_in(&self, length: usize) -> bool {
        let is_whole =
            |moment: &&Moment| ((length as f64 / moment.period + 0.5).fract() - 0.5).abs() < 0.03;
        2 * self.moments.iter().filter(is_whole).count() > self.moments.len()
    }

    /// With their phases at that very frame.
    pub(super) fn harmonics(&self, Moment { frame, period, .. }: Moment) -> [Partial; HARMONICS] {
        let (mut sums, reach) = ([Complex::<f64>::ZERO; HARMONICS], 0.5 * PERIODS * period);
        let count = (((period - 1.0) / 2.0) as usize).min(HARMONICS);
        for n in (frame - reach).max(0.0).ceil() as usize
            ..((frame + reach) as usize + 1).min(self.samples.len())
        {
            let cycles = (n as f64 - frame) / period;
            let (turn, mut term) = (
                Complex::cis(-TAU * cycles),
                Complex::from(
                    f64::from(self.samples[n]) * (1.0 + (TAU * cycles / PERIODS).cos()) / reach,
                ),
            );
            for sum in &mut sums[..count] {
                term *= turn;
                *sum += term;
            }
        }
        sums.map(|sum| Partial::new(sum.re as f32, sum.im as f32))
    }

    /// Its timbre from start to end, at one level. Every frame has the phases of the loudest, so a sweep does not comb.
    pub fn table(&self) -> Table {
        let loudest = self
            .moments
            .iter()
            .copied()
            .max_by(|a, b| a.rms.total_cmp(&b.rms))
            .unwrap_or(self.moments[0]);
        let heard: Vec<_> =
            self.moments.iter().filter(|moment| moment.rms > 0.04 * loudest.rms).collect();
        let (phases, frames) =
            (self.harmonics(loudest).map(Partial::arg), heard.len().min(TABLE_FRAMES));
        let frame = |index: usize| {
            self.harmonics(*heard[index * heard.len() / frames])
                .into_iter()
                .zip(phases)
                .map(|(partial, phase)| Partial::from_polar(partial.norm(), phase))
        };
        Table { partials: (0..frames).flat_map(frame).collect(), harmonics: HARMONICS }.levelled()
    }
}
