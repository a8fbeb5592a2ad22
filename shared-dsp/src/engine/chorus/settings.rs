//! Everything that shapes the sound. The default is a wide chorus of three voices a side.

use std::f32::consts::TAU;

use crate::units::limit;

/// The most voices on each side.
pub const MOST_VOICES: usize = 8;
pub(super) const MOST_DELAY_S: f32 = 0.05;
pub(super) const MOST_DEPTH_S: f32 = 0.02;
/// The outermost voices lie this share of the delay from the middle.
pub(super) const SPREAD: f32 = 0.3;
/// The latency of a flanger that goes through zero.
pub(super) const LEAD_S: f32 = 0.005;
/// The fast sweep of a string machine, and its share of the depth.
pub(super) const SHIMMER_HZ: f64 = 6.1;
pub(super) const SHIMMER_SHARE: f32 = 0.08;
/// The fastest clock of a bucket brigade.
pub(super) const MOST_CLOCK_HZ: f32 = 200_000.0;
/// A delay changes no faster than this, which is an octave down or a fifth up.
const MOST_SLOPE: f32 = 0.5;

/// The kind of effect.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Clean voices at spread delays.
    #[default]
    Chorus,
    /// Three voices a side, each with a slow and a fast sweep, a third of a cycle apart.
    Ensemble,
    /// Voices that each go through a clocked line with filters and a compander.
    BucketBrigade,
    /// One voice a side.
    Flanger,
    /// One voice a side, with no dry sound.
    Vibrato,
}

/// The shape of the sweep.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// The pitch swings smoothly.
    #[default]
    Sine,
    /// The pitch is steady, in turn sharp and flat.
    Triangle,
    /// Each voice wanders on its own, to a new place twice in a cycle.
    Random,
}

/// The settings of [`Chorus`](super::Chorus).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The kind of effect.
    pub mode: Mode,
    /// On each side, from 1 to 8.
    pub voices: usize,
    /// The middle of the sweep, up to 50 ms.
    pub delay_s: f32,
    /// The peak deviation, up to 20 ms. It shrinks where the delay has no room for it.
    pub depth_s: f32,
    /// The speed of the sweep, unless it follows the tempo.
    pub rate_hz: f32,
    /// The length of a cycle in quarter notes, to follow the tempo and the song's position.
    pub cycle_beats: Option<f32>,
    /// The shape of the sweep.
    pub shape: Shape,
    /// How far the right side's sweep is ahead of the left's, in cycles.
    pub stereo_cycles: f32,
    /// From 0 to 2: what the difference of the voices' sides is multiplied by.
    pub width: f32,
    /// From -0.95 to 0.95.
    pub feedback: f32,
    /// The voices have less above this.
    pub tone_hz: Option<f32>,
    /// What lies below this stays dry.
    pub crossover_hz: Option<f32>,
    /// Whether, with no crossover, the bass is kept dry as far as dry sound and voices are mixed.
    /// It is not for the flanger, whose comb is its sound.
    pub solid_bass: bool,
    /// From 0 to 1: the voices' share of the power.
    pub mix: f32,
    /// Whether the voices are upside down.
    pub inverted: bool,
    /// Whether the flanger delays the dry sound by 5 ms, so that the sweep can pass it.
    pub through_zero: bool,
    /// The buckets of a bucket brigade, from 256 to 4096.
    pub stages: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            mode: Mode::Chorus,
            voices: 3,
            delay_s: 0.014,
            depth_s: 0.0025,
            rate_hz: 0.5,
            cycle_beats: None,
            shape: Shape::Sine,
            stereo_cycles: 0.5,
            width: 1.0,
            feedback: 0.0,
            tone_hz: None,
            crossover_hz: None,
            solid_bass: true,
            mix: 0.5,
            inverted: false,
            through_zero: false,
            stages: 1024,
        }
    }
}

impl Settings {
    /// The same settings within what the engine can play, and as the mode plays them.
    pub(super) fn limited(mut self) -> Self {
        for (value, low, high) in [
            (&mut self.delay_s, 0.0, MOST_DELAY_S),
            (&mut self.depth_s, 0.0, MOST_DEPTH_S),
            (&mut self.rate_hz, 0.0, 100.0),
            (&mut self.stereo_cycles, 0.0, 1.0),
            (&mut self.width, 0.0, 2.0),
            (&mut self.feedback, -0.95, 0.95),
            (&mut self.mix, 0.0, 1.0),
        ] {
            limit(value, low, high);
        }
        self.cycle_beats.iter_mut().for_each(|beats| limit(beats, 0.01, 1024.0));
        self.tone_hz.iter_mut().chain(&mut self.crossover_hz).for_each(|hz| limit(hz, 10.0, 1e5));
        self.voices = match self.mode {
            Mode::Chorus | Mode::BucketBrigade => self.voices.clamp(1, MOST_VOICES),
            Mode::Ensemble => 3,
            Mode::Flanger | Mode::Vibrato => 1,
        };
        self.stages = self.stages.clamp(256, 4096).next_power_of_two();
        self.through_zero &= self.mode == Mode::Flanger;
        if self.mode == Mode::Vibrato {
            (self.mix, self.feedback, self.inverted) = (1.0, 0.0, false);
        }
        self
    }

    /// A voice's middle delay, over the setting.
    pub(super) fn spread(&self, voice: usize) -> f32 {
        match self.mode {
            Mode::Ensemble => 1.0,
            _ if self.voices == 1 => 1.0,
            _ => 1.0 + SPREAD * (2.0 * voice as f32 / (self.voices - 1) as f32 - 1.0),
        }
    }

    /// Low notes keep their phase from voice to voice. These signs, Barker codes where there are
    /// any, give the sum the flattest power from 50 to 700 Hz.
    pub(super) fn signs(&self) -> [f32; MOST_VOICES] {
        const CODES: [&str; MOST_VOICES] =
            ["+", "++", "++-", "+++-", "+-+++", "++--+-", "+++--+-", "+--+-+++"];
        let code = if self.mode == Mode::Ensemble { "" } else { CODES[self.voices - 1] };
        std::array::from_fn(
            |voice| if code.as_bytes().get(voice) == Some(&b'-') { -1.0 } else { 1.0 },
        )
    }

    pub(super) fn lead_s(&self) -> f32 {
        if self.through_zero { LEAD_S } else { 0.0 }
    }

    /// The delay, with the lead, and the depth, such that no voice is ever under `least_s`.
    pub(super) fn sweep_s(&self, rate_hz: f32, mut least_s: f32) -> (f32, f32) {
        if self.mode == Mode::BucketBrigade {
            least_s = self.stages as f32 / (2.0 * MOST_CLOCK_HZ);
        }
        let (nearest, reach) =
            (self.spread(0), if self.mode == Mode::Ensemble { 1.0 + SHIMMER_SHARE } else { 1.0 });
        let delay_s = (self.delay_s + self.lead_s()).max(least_s / nearest);
        let depth_s = self.depth_s.min((delay_s * nearest - least_s).max(0.0) / reach);
        (delay_s, depth_s.min(MOST_SLOPE / (TAU * rate_hz.max(1e-3))))
    }
}

impl Settings {
    /// The frequency under which the sound stays dry, and how far it does, from 0 to 1.
    pub(super) fn dry_bass(&self) -> Option<(f32, f32)> {
        // Below this a sweep hardly moves the comb, so a note in a notch would stay there.
        const SOLID_HZ: f32 = 130.0;
        let is_solid = self.solid_bass && !matches!(self.mode, Mode::Flanger | Mode::Vibrato);
        let solid = is_solid.then_some((SOLID_HZ, 2.0 * (self.mix * (1.0 - self.mix)).sqrt()));
        self.crossover_hz.map(|hz| (hz, 1.0)).or(solid)
    }
}
