//! What can be modulated, and by what.

/// The settings of one oscillator that can be modulated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum OscKnob {
    /// From 0 to 1, through the table.
    Position,
    /// An amplitude factor from 0 to 1.
    Level,
    /// From -1 (left) to 1.
    Pan,
    /// In semitones.
    Pitch,
    /// In cents.
    Fine,
    /// How many cents the outermost copies lie from the note.
    Detune,
    /// From 0 to 1: how far they lie to the sides.
    Spread,
    /// From 0 to 1.
    Warp,
}

/// A continuous setting of a voice. Oscillators, envelopes and LFOs are counted from zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Knob {
    /// Of one oscillator.
    Osc(usize, OscKnob),
    /// From 0 to 1, to the right on the pad.
    VectorX,
    /// From 0 to 1, up the pad.
    VectorY,
    /// An amplitude factor from 0 to 1.
    Sub,
    /// An amplitude factor from 0 to 1.
    Noise,
    /// In hertz, at middle C.
    Cutoff,
    /// From 0 to 1.
    Resonance,
    /// From 0 to 1.
    Drive,
    /// From 0 to 1: how far the cutoff follows the key.
    KeyTrack,
    /// Of the whole voice, in semitones.
    Pitch,
    /// Of the whole voice, in decibels.
    Level,
    /// Of the whole voice, from -1 (left) to 1.
    Pan,
    /// An envelope's attack (0), decay, sustain or release (3): in seconds, or from 0 to 1.
    Envelope(usize, usize),
    /// An LFO's cycles a second.
    Rate(usize),
}

/// How many knobs there are.
pub const KNOBS: usize = 42;

impl Knob {
    /// Each, in the order of [`index`](Self::index).
    pub const ALL: [Self; KNOBS] = {
        use OscKnob::*;
        let (own, shared) = (
            [Position, Level, Pan, Pitch, Fine, Detune, Spread, Warp],
            [
                Self::VectorX,
                Self::VectorY,
                Self::Sub,
                Self::Noise,
                Self::Cutoff,
                Self::Resonance,
                Self::Drive,
                Self::KeyTrack,
                Self::Pitch,
                Self::Level,
                Self::Pan,
            ],
        );
        let (mut all, mut index) = ([Self::Sub; KNOBS], 0);
        while index < KNOBS {
            all[index] = match index {
                ..16 => Self::Osc(index / 8, own[index % 8]),
                16..27 => shared[index - 16],
                27..39 => Self::Envelope((index - 27) / 4, (index - 27) % 4),
                _ => Self::Rate(index - 39),
            };
            index += 1;
        }
        all
    };

    /// Its place among the settings.
    pub const fn index(self) -> usize {
        match self {
            Self::Osc(osc, knob) => 8 * (osc % 2) + knob as usize,
            Self::VectorX => 16,
            Self::VectorY => 17,
            Self::Sub => 18,
            Self::Noise => 19,
            Self::Cutoff => 20,
            Self::Resonance => 21,
            Self::Drive => 22,
            Self::KeyTrack => 23,
            Self::Pitch => 24,
            Self::Level => 25,
            Self::Pan => 26,
            Self::Envelope(envelope, stage) => 27 + 4 * (envelope % 3) + stage % 4,
            Self::Rate(lfo) => 39 + lfo % 3,
        }
    }

    /// Its ends, and whether it is even in ratio between them.
    pub const fn range(self) -> (f32, f32, bool) {
        match self {
            Self::Osc(_, OscKnob::Pan) | Self::Pan => (-1.0, 1.0, false),
            Self::Osc(_, OscKnob::Pitch) | Self::Pitch => (-48.0, 48.0, false),
            Self::Osc(_, OscKnob::Fine) => (-100.0, 100.0, false),
            Self::Osc(_, OscKnob::Detune) => (0.0, 100.0, false),
            Self::Cutoff => (20.0, 20_000.0, true),
            Self::Level => (-36.0, 18.0, false),
            Self::Envelope(_, 0 | 1 | 3) => (0.001, 20.0, true),
            Self::Rate(_) => (0.01, 50.0, true),
            _ => (0.0, 1.0, false),
        }
    }

    /// Where a value lies in its range, from 0 to 1. Modulation adds to this.
    pub fn travel(self, value: f32) -> f32 {
        let (low, high, by_ratio) = self.range();
        let travel = if by_ratio {
            (value / low).log2() / (high / low).log2()
        } else {
            (value - low) / (high - low)
        };
        if travel >= 0.0 { travel.min(1.0) } else { 0.0 }
    }

    #[inline(always)]
    pub(super) fn value(self, travel: f32) -> f32 {
        let ((low, high, by_ratio), travel) = (self.range(), travel.clamp(0.0, 1.0));
        if by_ratio {
            low * (travel * (high / low).log2()).exp2()
        } else {
            low + travel * (high - low)
        }
    }
}

/// What modulates. Those that go both ways are from -1 to 1, and the others from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// The first also shapes the level.
    Envelope(usize),
    /// Both ways.
    Lfo(usize),
    /// How hard the key was struck.
    Velocity,
    /// Both ways: five octaves from middle C.
    Key,
    /// Both ways, and drawn anew for each note.
    Random,
    /// Controller 1.
    Wheel,
    /// Controller 2.
    Breath,
    /// Either kind of aftertouch.
    Pressure,
    /// Both ways: controller 74, the slide of MPE.
    Timbre,
    /// The velocity, until breath or pressure comes and takes over.
    Dynamics,
    /// One of four settings.
    Macro(usize),
}

/// One line of the matrix.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Route {
    /// What modulates.
    pub source: Source,
    /// What it moves.
    pub target: Knob,
    /// From -1 to 1: how much of the target's range.
    pub depth: f32,
}
