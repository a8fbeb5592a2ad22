//! Everything that shapes the reverberation. The default is a hall.

use crate::units::limit;

pub(super) const MOST_PREDELAY_S: f32 = 2.0;
pub(super) const MOST_SIZE: f32 = 2.0;
pub(super) const MOST_STRETCH: f32 = 2.0;

/// Where the reverberation comes from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Reflections and a network of delays.
    #[default]
    Algorithmic,
    /// An impulse response.
    Convolution,
}

/// The build of the network.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Character {
    /// Close walls, whose reflections feed the tail.
    Room,
    /// Two volumes that are loosely joined, and dense at once.
    Chamber,
    /// Far walls, and a tail that builds behind them.
    #[default]
    Hall,
    /// No walls, and treble that travels faster than bass.
    Plate,
    /// A slow bloom on long lines.
    Ambient,
}

/// What the channels of a response mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// The first serves both sides.
    Mono,
    /// Left to left, and right to right.
    Stereo,
    /// Left to left, left to right, right to left, and right to right.
    TrueStereo,
    /// B-format as W, X, Y and Z, with W 3 dB down.
    FuMa,
    /// B-format as W, Y, Z and X.
    AmbiX,
}

/// How a response is changed before it is played. The default leaves it untouched.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// In place of the response's own.
    pub layout: Option<Layout>,
    /// The fraction of its length that is left out in front.
    pub start: f32,
    /// The fraction of its length at which it ends.
    pub end: f32,
    /// From 0.5 to 2. Longer is lower too.
    pub stretch: f32,
    /// Whether it plays backwards.
    pub reversed: bool,
    /// How much is taken off by its end, evenly in time.
    pub fade_db: f32,
}

impl Default for Shape {
    fn default() -> Self {
        Self { layout: None, start: 0.0, end: 1.0, stretch: 1.0, reversed: false, fade_db: 0.0 }
    }
}

/// The settings of [`Reverb`](super::Reverb).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Where the reverberation comes from.
    pub mode: Mode,
    /// The build of the network.
    pub character: Character,
    /// The time in which 1 kHz falls by 60 dB, from 0.1 to 60 s.
    pub decay_s: f32,
    /// Multiplies the decay below its crossover.
    pub low_decay: f32,
    /// Up to 700 Hz.
    pub low_crossover_hz: f32,
    /// Multiplies the decay above its crossover.
    pub high_decay: f32,
    /// From 1.5 kHz.
    pub high_crossover_hz: f32,
    /// Multiplies every distance, from 0.25 to 2.
    pub size: f32,
    /// From 0 to 1: from single echoes to a wash.
    pub diffusion: f32,
    /// From 0 to 1: how far the network moves.
    pub modulation: f32,
    /// How fast it moves.
    pub modulation_hz: f32,
    /// The level of the reflections. At zero they have a quarter of the tail's energy.
    pub early_db: f32,
    /// A shelf at 250 Hz before the network.
    pub bass_db: f32,
    /// A shelf at 4 kHz before the network.
    pub treble_db: f32,
    /// Whether the network holds what it has, and takes no more.
    pub frozen: bool,
    /// For [`Mode::Convolution`].
    pub shape: Shape,
    /// Up to 2 s.
    pub predelay_s: f32,
    /// In quarter notes, in place of `predelay_s`.
    pub predelay_beats: Option<f32>,
    /// From 0 to 2: multiplies the difference of the sides.
    pub width: f32,
    /// A filter of 24 dB an octave.
    pub low_cut_hz: Option<f32>,
    /// A filter of 24 dB an octave.
    pub high_cut_hz: Option<f32>,
    /// The most that the input turns the reverberation down.
    pub ducking_db: f32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            mode: Mode::Algorithmic,
            character: Character::Hall,
            decay_s: 2.2,
            low_decay: 1.2,
            low_crossover_hz: 250.0,
            high_decay: 0.5,
            high_crossover_hz: 4000.0,
            size: 1.0,
            diffusion: 1.0,
            modulation: 0.5,
            modulation_hz: 0.8,
            early_db: 0.0,
            bass_db: 0.0,
            treble_db: -4.0,
            frozen: false,
            shape: Shape::default(),
            predelay_s: 0.0,
            predelay_beats: None,
            width: 1.0,
            low_cut_hz: None,
            high_cut_hz: None,
            ducking_db: 0.0,
        }
    }
}

impl Settings {
    /// The same settings within what the engine can play.
    pub(super) fn limited(mut self) -> Self {
        for (value, low, high) in [
            (&mut self.decay_s, 0.1, 60.0),
            (&mut self.low_decay, 0.1, 4.0),
            (&mut self.low_crossover_hz, 50.0, 700.0),
            (&mut self.high_decay, 0.1, 4.0),
            (&mut self.high_crossover_hz, 1500.0, 16_000.0),
            (&mut self.size, 0.25, MOST_SIZE),
            (&mut self.diffusion, 0.0, 1.0),
            (&mut self.modulation, 0.0, 1.0),
            (&mut self.modulation_hz, 0.01, 10.0),
            (&mut self.early_db, -200.0, 24.0),
            (&mut self.bass_db, -24.0, 24.0),
            (&mut self.treble_db, -24.0, 24.0),
            (&mut self.shape.start, 0.0, 0.99),
            (&mut self.shape.stretch, 0.5, MOST_STRETCH),
            (&mut self.shape.fade_db, 0.0, 120.0),
            (&mut self.predelay_s, 0.0, MOST_PREDELAY_S),
            (&mut self.width, 0.0, 2.0),
            (&mut self.ducking_db, 0.0, 60.0),
        ] {
            limit(value, low, high);
        }
        limit(&mut self.shape.end, (self.shape.start + 0.01).min(1.0), 1.0);
        self.low_cut_hz.iter_mut().chain(&mut self.high_cut_hz).for_each(|hz| limit(hz, 10.0, 1e5));
        self.frozen &= self.mode == Mode::Algorithmic;
        self
    }

    /// The predelay at a tempo.
    pub fn predelay_s_at(&self, tempo_bpm: f64) -> f32 {
        let mut time_s =
            self.predelay_beats.map_or(self.predelay_s, |beats| beats * 60.0 / tempo_bpm as f32);
        limit(&mut time_s, 0.0, MOST_PREDELAY_S);
        time_s
    }
}
