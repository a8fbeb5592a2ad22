//! Fits a string to a recorded pluck (after Valimaki and others 1996).

use std::f64::consts::TAU;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex;

use super::voice::Touch;
use super::{RATE_HZ, string};

/// The partials whose decay is set one by one, each by a dip in the loop.
pub(super) const SECTIONS: usize = 8;
/// A dip's width, against the fundamental.
pub(super) const SECTION_DAMPING: f32 = 0.5;
const LOWEST_HZ: f64 = 25.0;
const HIGHEST_HZ: f64 = 2200.0;
/// The pluck is what the recording has beyond the string's own ring, for so long.
const PLUCK_S: f64 = 0.12;
/// A partial is followed for this fall, or this long.
const FALL_DB: f64 = 35.0;
/// The blow itself is no part of the decay.
const STRUCK_FRAMES: usize = 480;
const FOLLOWED_S: f64 = 3.0;
const RATE: f64 = RATE_HZ as f64;

/// A playable copy of a recorded pluck.
#[derive(Debug, Clone)]
pub struct Fitted {
    pub(super) cycles: f32,
    /// Each partial's decay, in nepers a second.
    rates: [f32; SECTIONS],
    /// The running sum of what goes into the string, for a peak of one.
    pub(super) pluck: Vec<f32>,
}

/// The shortest lag at which a stretch is nearly as like itself as at any (McLeod and Wyvill 2005).
fn period_of(samples: &[f32]) -> Option<f64> {
    let length = (2 * samples.len()).next_power_of_two();
    let (mut planner, mut likeness) = (RealFftPlanner::new(), samples.to_vec());
    let mut bins = vec![Complex::ZERO; length / 2 + 1];
    likeness.resize(length, 0.0);
    planner.plan_fft_forward(length).process(&mut likeness, &mut bins).ok()?;
    bins.iter_mut().for_each(|bin| *bin = bin.norm_sqr().into());
    planner.plan_fft_inverse(length).process(&mut bins, &mut likeness).ok()?;
    // Against the energy of the parts that overlap, or a long period would seem shorter than it is.
    let mut energy = 2.0 * samples.iter().map(|sample| sample * sample).sum::<f32>();
    for (value, (early, late)) in likeness.iter_mut().zip(samples.iter().zip(samples.iter().rev()))
    {
        *value /= energy;
        energy -= early * early + late * late;
    }
    let first = likeness.iter().position(|&value| value < 0.0)?.max((RATE / HIGHEST_HZ) as usize);
    let lags = first..((RATE / LOWEST_HZ) as usize).min(samples.len() / 3);
    let peaks = lags.filter(|&lag| likeness[lag] > likeness[lag - 1].max(likeness[lag + 1]));
    let best = peaks.clone().map(|lag| likeness[lag]).fold(0.0, f32::max);
    let lag = peaks
        .clone()
        .find(|&lag| likeness[lag] > 0.9 * best)
        .filter(|_| best > 0.5 * likeness[0])?;
    let [before, at, after] = [lag - 1, lag, lag + 1].map(|lag| f64::from(likeness[lag]));
    Some(lag as f64 + 0.5 * (before - after) / (before - 2.0 * at + after))
}

/// The slope of a partial's level from its peak on, in nepers a second.
fn decay_rate(samples: &[f32], period: f64, number: usize) -> Option<f32> {
    let length = (period * (0.06 * RATE / period).ceil().max(6.0)) as usize;
    let turn = |n: usize| Complex::cis(-TAU * number as f64 * n as f64 / period);
    let kernel: Vec<_> =
        (0..length).map(|n| turn(n) * (1.0 - (TAU * n as f64 / length as f64).cos())).collect();
    let level = |part: &[f32]| {
        let sum: Complex<f64> =
            part.iter().zip(&kernel).map(|(&sample, weight)| weight * f64::from(sample)).sum();
        (sum.norm() + 1e-12).ln()
    };
    let levels: Vec<_> = samples.windows(length).step_by(length / 4).map(level).collect();
    let peak = (0..levels.len() / 2).max_by(|&a, &b| levels[a].total_cmp(&levels[b]))?;
    // The last moment above the fall, so that a beat does not end it early.
    let last = levels.iter().rposition(|level| *level >= levels[peak] - FALL_DB / 8.686)?;
    let levels = &levels[peak..(last + 1).max(peak + 3).min(levels.len())];
    let steps = (0..levels.len()).map(|step| step as f64 - (levels.len() - 1) as f64 / 2.0);
    let moment: f64 = steps.clone().zip(levels).map(|(step, level)| step * level).sum();
    let slope = moment / steps.map(|step| step * step).sum::<f64>() * RATE / (length / 4) as f64;
    slope.is_finite().then_some(-slope as f32)
}

impl Fitted {
    /// The rate that a recording has to have.
    pub const RATE_HZ: f32 = RATE_HZ;

    /// Takes the first note. There is none unless it has a pitch from 25 Hz to 2.2 kHz, and lasts a quarter of a second.
    pub fn new(samples: &[f32]) -> Option<Self> {
        let peak = samples.iter().fold(0.0f32, |peak, sample| peak.max(sample.abs()));
        let first_over = |share: f32, from: usize| {
            Some(from + samples[from..].iter().position(|sample| sample.abs() > share * peak)?)
        };
        // A finger may touch the string well before it plucks.
        let start = first_over(0.03, first_over(0.3, 0)?.saturating_sub(720))?.saturating_sub(48);
        let samples = &samples[start..samples.len().min(start + (FOLLOWED_S * RATE) as usize)];
        let period = period_of(
            samples.get(2400..samples.len().min(21_600)).filter(|part| part.len() >= 9000)?,
        )?;
        // A string starts sharp, so the partials are followed at the pitch that it settles on.
        let late = samples.get(21_600..).filter(|part| part.len() >= 21_600).and_then(period_of);
        let settled = late.filter(|late| (late / period - 1.0).abs() < 0.04).unwrap_or(period);
        let mut rates = [0.0; SECTIONS];
        for (index, rate) in rates.iter_mut().enumerate() {
            *rate = decay_rate(&samples[STRUCK_FRAMES..], settled, index + 1)?
                .clamp(0.23, (0.7 * RATE / period) as f32);
        }
        let (kept, frames) =
            ((-rates[0] * (period / RATE) as f32).exp(), (PLUCK_S * RATE) as usize);
        let past =
            |frame: usize, back: usize| frame.checked_sub(back).map_or(0.0, |frame| samples[frame]);
        let mut sum = 0.0;
        let pluck = (0..=frames).map(|n| {
            let [near, far] = [0, 1].map(|more| past(n, period as usize + more));
            let fade = (2.0 - 2.0 * n as f32 / frames as f32).min(1.0);
            let own = samples[n] - kept * (near + (far - near) * period.fract() as f32);
            let before = sum;
            sum += own * fade * fade * (3.0 - 2.0 * fade) / peak;
            before
        });
        Some(Self { cycles: period.recip() as f32, rates, pluck: pluck.collect() })
    }

    /// The recording's pitch.
    pub fn pitch_hz(&self) -> f32 {
        self.cycles * RATE_HZ
    }

    /// The time in which its fundamental falls by 60 dB.
    pub fn decay_s(&self) -> f32 {
        super::NEPERS_IN_60_DB / self.rates[0]
    }

    /// The pluck's mean over some of its frames, which keeps most of the treble from folding back.
    pub(super) fn mean(&self, start: f32, frames: f32) -> f32 {
        let sum_to = |place: f32| {
            let [below, above] =
                [0, 1].map(|more| self.pluck[(place as usize + more).min(self.pluck.len() - 1)]);
            below + (above - below) * place.fract()
        };
        (sum_to(start + frames) - sum_to(start)) / frames
    }

    /// The loop's gain, pole and delay, and each dip's depth. All decays follow the fundamental's.
    pub(super) fn design(&self, touch: &Touch, duller: f32) -> ([f32; 3], [f32; SECTIONS]) {
        let hz = touch.cycles * RATE_HZ;
        let rates: [f32; SECTIONS] = std::array::from_fn(|index| {
            touch.decay_rate * self.rates[index] / self.rates[0] * duller.powf(index as f32 / 14.0)
        });
        // The plain loop loses no more than the slowest partial does, and the dips take the rest.
        let least = 0.6 * rates.into_iter().fold(f32::MAX, f32::min);
        let bends = (2..)
            .zip(&rates[1..])
            .map(|(number, rate)| (0.9 * rate - least) / (number * number - 1) as f32);
        let bend = bends.fold(0.85 * least, f32::min);
        let [gain, pole, frames] = string::loss(
            touch.cycles,
            least + touch.damping_rate,
            least,
            bend * (1e3 / hz).powi(2),
        );
        let dip = |section: usize, depth: f32, partial: f32| {
            let number = (section + 1) as f32;
            1.0 - depth
                / Complex::new(
                    1.0,
                    (partial / number - number / partial) * number / SECTION_DAMPING,
                )
        };
        let (mut depths, mut lag) = ([0.0; SECTIONS], 0.0);
        for _ in 0..3 {
            for index in
                (0..SECTIONS).rev().filter(|&index| (index + 1) as f32 * touch.cycles < 0.4)
            {
                let number = (index + 1) as f32;
                let others = (0..SECTIONS).filter(|&other| other != index);
                let others: Complex<f32> =
                    others.map(|other| dip(other, depths[other], number)).product();
                // A dip also shortens its partial's way round the loop.
                let way = 1.0
                    - depths[index]
                        / (1.0 - depths[index])
                        / (std::f32::consts::PI * SECTION_DAMPING);
                let wanted = (way * rates[index] - least - bend * (number * number - 1.0)) / hz;
                depths[index] = (1.0 - (-wanted).exp() / others.norm_sqr().sqrt()).clamp(0.0, 0.35);
                lag = -others.im / others.re;
            }
        }
        ([gain, pole, frames + lag / (std::f32::consts::TAU * touch.cycles)], depths)
    }
}
