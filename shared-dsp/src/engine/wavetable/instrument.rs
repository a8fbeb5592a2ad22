//! Spectral interpolation (Dannenberg and Derenyi 1998): spectra by pitch and loudness, after a recorded attack.

use super::analysis::{HARMONICS, Moment, Pitched};
use super::table::Partial;
use crate::units::{db_to_gain, gain_to_db};

/// The position goes through this many decibels, up to the recording's loudest moment.
pub const DYNAMICS_DB: f32 = 36.0;
const LEVELS: usize = 19;
const STEP_DB: f32 = DYNAMICS_DB / (LEVELS - 1) as f32;
const ATTACK_S: f64 = 0.03;
/// An attack that takes longer to find its pitch is left out.
const MOST_ATTACK_S: f64 = 0.15;
pub(super) const SPLICE_S: f64 = 0.015;
/// The moments that a pitch needs, and the most that are measured of one.
const LEAST_MOMENTS: usize = 12;
const MOST_MOMENTS: usize = 400;
/// Keeps a missing harmonic's logarithm finite. It is taken off again, or all such would add up to a buzz.
const FLOOR: f32 = 1e-5;
/// The loudest moment has the power of a full sawtooth.
const FULL_RMS: f32 = 0.577;

/// One note of the recording.
#[derive(Debug, Clone)]
pub(super) struct Zone {
    /// Above 440 Hz.
    semitones: f32,
    /// For each level from the softest, the amplitudes at an RMS of one.
    spectra: Vec<[f32; HARMONICS]>,
    /// At the splice, with a length of one.
    phases: [Partial; HARMONICS],
    /// At an RMS of one by the splice. It goes on through that.
    attack: Vec<f32>,
    period: f64,
    /// The cycles before the splice, and in it.
    pub(super) attack_cycles: f64,
    pub(super) splice_cycles: f64,
}

/// What a recording tells of an instrument.
#[derive(Debug, Clone)]
pub struct Instrument {
    /// From the lowest.
    pub(super) zones: Vec<Zone>,
}

impl Zone {
    fn new(recording: &Pitched, moments: &[Moment], loudest: f32) -> Self {
        let measure = |&moment: &Moment| {
            let amplitudes = recording.harmonics(moment).map(Partial::norm);
            let rms = (0.5 * amplitudes.iter().map(|amplitude| amplitude * amplitude).sum::<f32>())
                .sqrt()
                + 1e-12;
            (
                gain_to_db(moment.rms / loudest),
                amplitudes.map(|amplitude| (amplitude / rms + FLOOR).ln()),
            )
        };
        let measured: Vec<_> =
            moments.iter().step_by(moments.len().div_ceil(MOST_MOMENTS)).map(measure).collect();
        // A mean in decibels, of the moments that are about as loud. Past the ends the nearest count.
        let spectrum = |level: usize| {
            let distances = || {
                measured
                    .iter()
                    .map(|(level_db, _)| ((level_db + DYNAMICS_DB) / STEP_DB - level as f32).abs())
            };
            let nearest = distances().fold(f32::MAX, f32::min);
            let weights: Vec<_> =
                distances().map(|distance| (-2.0 * (distance - nearest).powi(2)).exp()).collect();
            let amplitudes: [f32; HARMONICS] = std::array::from_fn(|index| {
                (measured
                    .iter()
                    .zip(&weights)
                    .map(|(moment, weight)| weight * moment.1[index])
                    .sum::<f32>()
                    / weights.iter().sum::<f32>())
                .exp()
                    - FLOOR
            });
            let rms = (0.5 * amplitudes.iter().map(|amplitude| amplitude * amplitude).sum::<f32>())
                .sqrt();
            amplitudes.map(|amplitude| amplitude / rms)
        };

        // The note starts where it was last 26 dB under its first tenth of a second.
        let (samples, rate_hz, first) = (recording.samples, recording.rate_hz, moments[0]);
        let early = moments
            .iter()
            .take_while(|moment| moment.frame < first.frame + 0.1 * rate_hz)
            .map(|moment| moment.rms)
            .fold(0.0, f32::max);
        let is_soft = |frame: &usize| {
            samples[frame.saturating_sub(first.period as usize)..*frame]
                .iter()
                .all(|sample| sample.abs() < 0.07 * early)
        };
        let latest =
            moments.iter().find(|moment| moment.rms > 0.1 * early).unwrap_or(&first).frame as usize;
        let onset = (latest.saturating_sub((MOST_ATTACK_S * rate_hz) as usize)..=latest)
            .rev()
            .find(is_soft);
        let splice = moments
            .iter()
            .find(|moment| moment.frame >= onset.unwrap_or(latest) as f64 + ATTACK_S * rate_hz)
            .unwrap_or(&first);
        let onset = onset.filter(|&onset| {
            (0.0..2.0 * MOST_ATTACK_S * rate_hz).contains(&(splice.frame - onset as f64))
        });
        let span = onset.map_or(0..0, |onset| {
            onset..((splice.frame + SPLICE_S * rate_hz) as usize + 4).min(samples.len())
        });
        let mut periods: Vec<_> = moments.iter().map(|moment| moment.period).collect();
        periods.sort_by(f64::total_cmp);
        Self {
            semitones: 12.0 * (rate_hz / periods[periods.len() / 2] / 440.0).log2() as f32,
            spectra: (0..LEVELS).map(spectrum).collect(),
            phases: recording.harmonics(*splice).map(|partial| Partial::cis(partial.arg())),
            attack_cycles: onset.map_or(0.0, |onset| (splice.frame - onset as f64) / splice.period),
            splice_cycles: onset.map_or(0.0, |_| SPLICE_S * rate_hz / splice.period),
            attack: samples[span].iter().map(|sample| sample / splice.rms).collect(),
            period: splice.period,
        }
    }

    /// The attack so many cycles after its start, by a cubic curve.
    pub(super) fn attack_at(&self, cycles: f64) -> f32 {
        let place = cycles * self.period;
        let [a, b, c, d] = [0, 1, 2, 3].map(|tap| {
            self.attack.get((place as usize + tap).wrapping_sub(1)).copied().unwrap_or(0.0)
        });
        let x = place.fract() as f32;
        b + 0.5 * x * (c - a + x * (2.0 * a - 5.0 * b + 4.0 * c - d + x * (3.0 * (b - c) + d - a)))
    }
}

/// The RMS at a position.
pub(super) fn rms_at(position: f32) -> f32 {
    FULL_RMS * db_to_gain(DYNAMICS_DB * (position - 1.0))
}

impl Instrument {
    /// Each semitone that the recording dwells on becomes a zone.
    pub fn new(recording: &Pitched) -> Self {
        let pitch = |moment: &Moment| 12.0 * (recording.rate_hz / moment.period / 440.0).log2();
        let (loudest, mut rest, mut zones) = (
            recording.moments.iter().map(|moment| moment.rms).fold(0.0, f32::max),
            recording.moments.clone(),
            Vec::new(),
        );
        while !rest.is_empty() {
            let near = |centre: f64| {
                rest.iter().filter(|moment| (pitch(moment) - centre).abs() < 0.5).count()
            };
            let centre = rest
                .iter()
                .step_by(rest.len().div_ceil(100))
                .map(pitch)
                .max_by_key(|&centre| near(centre))
                .unwrap_or(0.0);
            let own: Vec<_> =
                rest.extract_if(.., |moment| (pitch(moment) - centre).abs() < 0.7).collect();
            if own.len() < LEAST_MOMENTS && !zones.is_empty() {
                break;
            }
            zones.push(Zone::new(recording, &own, loudest));
        }
        zones.sort_by(|a, b| a.semitones.total_cmp(&b.semitones));
        Self { zones }
    }

    /// How many notes it was built from.
    pub fn notes(&self) -> usize {
        self.zones.len()
    }

    pub(super) fn nearest(&self, semitones: f32) -> usize {
        let distance = |&zone: &usize| (self.zones[zone].semitones - semitones).abs();
        (0..self.zones.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    }

    /// Adds the wave for a pitch and a position, with the phases of the zone that the note started in.
    #[inline(always)]
    pub(super) fn add(
        &self,
        [semitones, position]: [f32; 2],
        zone: usize,
        weight: f32,
        to: &mut [Partial],
    ) {
        let above =
            self.zones.partition_point(|zone| zone.semitones < semitones).min(self.zones.len() - 1);
        let [low, high] = [above.saturating_sub(1), above].map(|zone| &self.zones[zone]);
        let up =
            ((semitones - low.semitones) / (high.semitones - low.semitones + 1e-6)).clamp(0.0, 1.0);
        let (place, gain) = (
            (position * (LEVELS - 1) as f32).clamp(0.0, LEVELS as f32 - 1.0001),
            weight * rms_at(position),
        );
        for (own, share) in [(low, 1.0 - up), (high, up)] {
            let levels = own.spectra[place as usize].iter().zip(&own.spectra[place as usize + 1]);
            for ((sum, phase), (soft, loud)) in
                to.iter_mut().zip(&self.zones[zone.min(self.zones.len() - 1)].phases).zip(levels)
            {
                *sum += phase * (gain * share * (soft + (loud - soft) * place.fract()));
            }
        }
    }
}
