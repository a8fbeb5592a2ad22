//! Makes the one cycle that a note reads: blended, warped, and with only the harmonics that fit its pitch.
//!
//! A warp is done here, to the cycle, so whatever it folds lands on a harmonic.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::factory::factory;
use super::table::{MOST_HARMONICS, Partial, Table};
use super::{Choice, Instrument, Settings, WAVE_POINTS, Warp};

/// A cycle has from 2^9 to 2^13 samples.
const LEAST_BITS: u32 = 9;
const MOST_BITS: u32 = 13;
/// With this many samples to the top harmonic, the spline's images are 130 dB under a sawtooth.
const SAMPLES_A_HARMONIC: f32 = 13.0;
/// The harmonics fade out over this share of the band, so that a glide has no steps.
const FADE_SHARE: f32 = 0.12;

/// For two oscillators, at each length of a warped cycle.
const KEPT_WARPS: usize = 2 * (MOST_BITS - LEAST_BITS) as usize;

/// What it was made from and at what length, and its harmonics.
type Warped = (Option<(Recipe, u32)>, Vec<Partial>);

/// Forward and inverse.
type Transforms = (Arc<dyn RealToComplex<f32>>, Arc<dyn ComplexToReal<f32>>);

/// What a file gave.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Loaded {
    /// The ways in which it can be cut into cycles. The settings choose, and a missing one is the first.
    pub readings: Vec<Option<Arc<Table>>>,
    /// If it is a pitched recording.
    pub instrument: Option<Arc<Instrument>>,
}

impl Loaded {
    /// The table for a choice of reading.
    pub fn table(&self, reading: usize) -> Option<&Table> {
        self.readings.get(reading).and_then(Option::as_deref).or(self.readings.first()?.as_deref())
    }
}

/// Everything that a cycle depends on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Recipe {
    pub(super) tables: [(Choice, f32); 4],
    pub(super) position: f32,
    pub(super) warp: (Warp, f32),
    /// The harmonics that fit.
    pub(super) top: f32,
    /// For an instrument: the pitch above 440 Hz, and the zone that the note started in.
    pub(super) zone: (f32, usize),
    /// The count of changes to the tables.
    pub(super) edition: u32,
}

impl Recipe {
    pub(super) fn new(
        settings: &Settings,
        osc: usize,
        position: f32,
        amount: f32,
        [x, y]: [f32; 2],
    ) -> Self {
        let own = settings.oscillators[osc];
        let tables = match settings.vector.filter(|_| osc == 0) {
            Some([right, up, both]) => [
                (own.table, (1.0 - x) * (1.0 - y)),
                (right, x * (1.0 - y)),
                (up, (1.0 - x) * y),
                (both, x * y),
            ],
            None => [1.0, 0.0, 0.0, 0.0].map(|weight| (own.table, weight)),
        };
        let warp = if own.warp == Warp::Off || own.warp.needs_other() || amount == 0.0 {
            (Warp::Off, 0.0)
        } else {
            (own.warp, amount)
        };
        Self { tables, position, warp, top: MOST_HARMONICS as f32, zone: (0.0, 0), edition: 0 }
    }
}

/// The weights of a cubic B-spline, with one before the start and two after the end.
#[derive(Debug, Clone)]
pub(super) struct Cycle {
    pub(super) samples: Vec<f32>,
    pub(super) bits: u32,
    /// A bound on its slope, in a cycle.
    pub(super) slope: f32,
}

impl Cycle {
    pub(super) fn new() -> Self {
        Self { samples: vec![0.0; (1 << MOST_BITS) + 3], bits: LEAST_BITS, slope: 0.0 }
    }
}

/// Turns settings into waves. An editor can use one to show them.
pub struct Shaper {
    pub(super) loaded: Option<Box<Loaded>>,
    pub(super) edition: u32,
    reading: usize,
    harmonics: Table,
    drawn: Table,
    wave: [f32; WAVE_POINTS],
    transforms: Vec<Transforms>,
    bins: Vec<Partial>,
    scratch: Vec<Partial>,
    plain: Vec<f32>,
    warped: Vec<f32>,
    /// The newest first.
    warps: Vec<Warped>,
}

impl std::fmt::Debug for Shaper {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "a shaper at edition {}", self.edition)
    }
}

impl Default for Shaper {
    fn default() -> Self {
        let (mut planner, most) = (RealFftPlanner::new(), 1 << MOST_BITS);
        let transforms: Vec<_> = (LEAST_BITS..=MOST_BITS)
            .map(|bits| (planner.plan_fft_forward(1 << bits), planner.plan_fft_inverse(1 << bits)))
            .collect();
        let scratch = transforms
            .iter()
            .map(|(forward, inverse)| forward.get_scratch_len().max(inverse.get_scratch_len()))
            .max()
            .unwrap_or(0);
        // Its second frame is a sine.
        let to_sine = |harmonics: usize| Table {
            partials: (0..2 * harmonics)
                .map(|index| if index == harmonics { -Partial::I } else { Partial::ZERO })
                .collect(),
            harmonics,
        };
        factory(0);
        Self {
            loaded: None,
            edition: 0,
            reading: 0,
            harmonics: to_sine(super::HARMONICS),
            drawn: to_sine(MOST_HARMONICS / 2),
            wave: [0.0; WAVE_POINTS],
            transforms,
            bins: vec![Partial::ZERO; most / 2 + 1],
            scratch: vec![Partial::ZERO; scratch],
            plain: vec![0.0; most],
            warped: vec![0.0; most],
            warps: vec![(None, vec![Partial::ZERO; MOST_HARMONICS]); KEPT_WARPS],
        }
    }
}

impl Shaper {
    /// Returns the file before.
    pub fn load(&mut self, loaded: Option<Box<Loaded>>) -> Option<Box<Loaded>> {
        self.edition = self.edition.wrapping_add(1);
        std::mem::replace(&mut self.loaded, loaded)
    }

    /// Takes the harmonics, the drawn wave and the choice of reading.
    pub fn set(&mut self, settings: &Settings) {
        let mut has_changed =
            std::mem::replace(&mut self.reading, settings.reading) != settings.reading;
        let gain = settings
            .harmonics
            .iter()
            .map(|amplitude| amplitude * amplitude)
            .sum::<f32>()
            .max(1.0)
            .sqrt()
            .recip();
        for (partial, amplitude) in self.harmonics.partials.iter_mut().zip(settings.harmonics) {
            has_changed |=
                std::mem::replace(&mut partial.im, -amplitude * gain) != -amplitude * gain;
        }
        if std::mem::replace(&mut self.wave, settings.wave) != settings.wave {
            // Straight lines between points have the points' own spectrum again and again, under a squared sinc.
            let own: [Partial; WAVE_POINTS] = std::array::from_fn(|number| {
                let turn = Partial::cis(-TAU * number as f32 / WAVE_POINTS as f32);
                settings.wave.iter().rev().fold(Partial::ZERO, |sum, point| sum * turn + point)
                    * (PI * number as f32 / WAVE_POINTS as f32).sin().powi(2)
            });
            for (number, partial) in (1..).zip(&mut self.drawn.partials[..self.drawn.harmonics]) {
                *partial = own[number % WAVE_POINTS]
                    * (2.0 * WAVE_POINTS as f32 / (PI * number as f32).powi(2));
            }
            has_changed = true;
        }
        self.edition = self.edition.wrapping_add(has_changed.into());
    }

    pub(super) fn instrument(&self) -> Option<&Instrument> {
        self.loaded.as_ref()?.instrument.as_deref()
    }

    /// How many frames a table has.
    pub fn frames(&self, choice: Choice) -> usize {
        if choice == Choice::Instrument && self.instrument().is_some() {
            64
        } else {
            self.table(choice).frames()
        }
    }

    fn table(&self, choice: Choice) -> &Table {
        match choice {
            Choice::Factory(index) => factory(index),
            Choice::File | Choice::Instrument => self
                .loaded
                .as_ref()
                .and_then(|loaded| loaded.table(self.reading))
                .unwrap_or(factory(0)),
            Choice::Harmonics => &self.harmonics,
            Choice::Drawn => &self.drawn,
        }
    }

    /// Leaves the harmonics in the bins, from the second bin on.
    #[inline(always)]
    fn blend(&mut self, recipe: &Recipe, count: usize, bits: u32) {
        let mut bins = std::mem::take(&mut self.bins);
        bins[..=1 << (bits - 1)].fill(Partial::ZERO);
        for (choice, weight) in recipe.tables.into_iter().filter(|&(_, weight)| weight > 0.0) {
            match self.instrument().filter(|_| choice == Choice::Instrument) {
                Some(instrument) => instrument.add(
                    [recipe.zone.0, recipe.position],
                    recipe.zone.1,
                    weight,
                    &mut bins[1..=count],
                ),
                None => self.table(choice).add(recipe.position, weight, &mut bins[1..=count]),
            }
        }
        self.bins = bins;
    }

    #[inline(always)]
    fn warp(&mut self, recipe: &Recipe, bits: u32) {
        let ((warp, amount), length, (forward, inverse)) =
            (recipe.warp, 1usize << bits, self.transforms[(bits - LEAST_BITS) as usize].clone());
        let haste = if warp == Warp::PulseWidth {
            (1.0 - 0.96 * amount).recip()
        } else {
            (4.0 * amount).exp2()
        };
        self.blend(recipe, ((0.4 * length as f32 / haste) as usize).min(MOST_HARMONICS), bits);
        _ = inverse.process_with_scratch(
            &mut self.bins[..=length / 2],
            &mut self.plain[..length],
            &mut self.scratch,
        );
        for (n, sample) in self.warped[..length].iter_mut().enumerate() {
            let (x, edge) = (
                n as f32 / length as f32,
                4.0 * n as f32 * (length - n) as f32 / (length * length) as f32,
            );
            let (cycles, gain) = match warp {
                Warp::Bend => (haste * x / (1.0 + (haste - 1.0) * x), 1.0),
                Warp::PulseWidth => ((x * haste).min(1.0), 1.0),
                Warp::Formant => (
                    (x - 0.5) * haste + 16.5,
                    1.0 + (8.0 * amount).min(1.0) * (1.5 * edge * edge - 1.0),
                ),
                _ => (x * haste, 1.0),
            };
            let place = cycles * length as f32;
            let [below, above] =
                [0, 1].map(|next| self.plain[(place as i32 as usize + next) & (length - 1)]);
            *sample =
                (below + (above - below) * (place - place as i32 as f32)) * gain / length as f32;
        }
        _ = forward.process_with_scratch(
            &mut self.warped[..length],
            &mut self.bins[..=length / 2],
            &mut self.scratch,
        );
    }

    /// The notes of a chord differ only in the harmonics that they keep, so they share the warp.
    #[inline(always)]
    fn warp_once(&mut self, recipe: &Recipe, bits: u32) {
        let (key, count) =
            (Some((Recipe { top: 0.0, ..*recipe }, bits)), MOST_HARMONICS.min(1 << (bits - 1)));
        if let Some((_, partials)) = self.warps.iter().find(|(known, _)| *known == key) {
            self.bins[1..=count].copy_from_slice(&partials[..count]);
        } else {
            self.warp(recipe, bits);
            self.warps.rotate_right(1);
            self.warps[0].0 = key;
            self.warps[0].1[..count].copy_from_slice(&self.bins[1..=count]);
        }
    }

    #[inline(always)]
    pub(super) fn make(&mut self, recipe: &Recipe, cycle: &mut Cycle) {
        let bits = ((recipe.top * SAMPLES_A_HARMONIC) as usize)
            .next_power_of_two()
            .ilog2()
            .clamp(LEAST_BITS, MOST_BITS);
        let (length, count) = (1usize << bits, (recipe.top as usize).min(MOST_HARMONICS));
        if recipe.warp.0 == Warp::Off {
            self.blend(recipe, count, bits)
        } else {
            self.warp_once(recipe, bits.max(LEAST_BITS + 1))
        }
        self.bins[0] = Partial::ZERO;
        self.bins[count + 1..=length / 2].fill(Partial::ZERO);
        let (per_fade, per_sample) = ((FADE_SHARE * recipe.top).recip(), TAU / length as f32);
        for (number, bin) in (1..).zip(&mut self.bins[1..=count]) {
            let (room, angle) =
                (((recipe.top - number as f32) * per_fade).min(1.0), number as f32 * per_sample);
            // The last factor undoes the spline's droop.
            *bin *= 0.5
                * room
                * room
                * (3.0 - 2.0 * room)
                * (1.0 + angle * angle * (1.0 / 6.0 + angle * angle / 65.0));
        }
        cycle.slope = (1..)
            .zip(&self.bins[1..=count.min(8)])
            .map(|(number, bin)| 2.0 * TAU * number as f32 * bin.norm_sqr().sqrt())
            .sum();
        _ = self.transforms[(bits - LEAST_BITS) as usize].1.process_with_scratch(
            &mut self.bins[..=length / 2],
            &mut cycle.samples[1..=length],
            &mut self.scratch,
        );
        (cycle.samples[0], cycle.samples[length + 1], cycle.samples[length + 2], cycle.bits) =
            (cycle.samples[length], cycle.samples[1], cycle.samples[2], bits);
    }

    /// One cycle of an oscillator at a position, in a power of two of samples from 512 to 8192. This allocates.
    pub fn wave(
        &mut self,
        settings: &Settings,
        osc: usize,
        position: f32,
        length: usize,
    ) -> Vec<f32> {
        let (amount, pad) = (
            settings[super::Knob::Osc(osc, super::OscKnob::Warp)],
            [settings[super::Knob::VectorX], settings[super::Knob::VectorY]],
        );
        let (recipe, bits) = (
            Recipe::new(settings, osc, position, amount, pad),
            length.max(1).ilog2().clamp(LEAST_BITS, MOST_BITS),
        );
        let (mut samples, half) = (vec![0.0; 1 << bits], 1 << (bits - 1));
        if recipe.warp.0 == Warp::Off {
            self.blend(&recipe, (half - 1).min(MOST_HARMONICS), bits)
        } else {
            self.warp(&recipe, bits)
        }
        (self.bins[0], self.bins[half]) = (Partial::ZERO, Partial::ZERO);
        _ = self.transforms[(bits - LEAST_BITS) as usize].1.process_with_scratch(
            &mut self.bins[..=half],
            &mut samples,
            &mut self.scratch,
        );
        samples.into_iter().map(|sample| 0.5 * sample).collect()
    }
}
