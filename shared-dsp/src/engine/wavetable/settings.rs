//! What the synthesiser is set to.

use super::{KNOBS, Knob, OscKnob, Route};
use crate::units::limit;
use crate::voice::Playing;

/// The lines of the matrix.
pub const ROUTES: usize = 16;
/// The points of an LFO's curve.
pub const LFO_POINTS: usize = 8;
/// The harmonics that can be set one by one.
pub const HARMONICS: usize = 32;
/// The points of the wave that can be drawn.
pub const WAVE_POINTS: usize = 64;
/// The most copies of an oscillator.
pub const MOST_UNISON: usize = 16;

/// Which table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Choice {
    /// By its place in [`FACTORY_NAMES`](super::FACTORY_NAMES).
    Factory(usize),
    /// The one that was loaded, or else the first of the factory's.
    File,
    /// The spectra of the loaded recording, by pitch. The position is the loudness.
    Instrument,
    /// The harmonics of the settings. The position fades them to a sine.
    Harmonics,
    /// The wave of the settings. The position fades it to a sine.
    Drawn,
}

/// What is done to a table's wave.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warp {
    /// Nothing.
    #[default]
    Off,
    /// It runs up to 16 times as fast, and starts again with each cycle.
    Sync,
    /// It hurries through its first part.
    Bend,
    /// It is squeezed into a part of the cycle.
    PulseWidth,
    /// As `Sync`, under a window.
    Formant,
    /// The other oscillator's first eight harmonics move its phase.
    Fm,
    /// The other oscillator multiplies it.
    Ring,
}

impl Warp {
    pub(super) fn needs_other(self) -> bool {
        matches!(self, Self::Fm | Self::Ring)
    }
}

/// What is not a knob, of one oscillator.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Oscillator {
    /// What it plays.
    pub table: Choice,
    /// Its copies, from 1 to 16.
    pub unison: usize,
    /// What is done to its wave.
    pub warp: Warp,
}

/// What the filter lets through.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it")]
pub enum Filter {
    #[default]
    Off,
    Lowpass,
    Highpass,
    Bandpass,
    Notch,
    /// A low-pass of 24 dB an octave. The others have 12.
    Ladder,
}

/// Where an LFO is when a note starts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Restart {
    /// At its start.
    #[default]
    Key,
    /// Wherever the song or the time has brought it.
    Free,
    /// At its start, and it stops at its last point.
    Once,
}

/// A curve through points, which repeats.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Lfo {
    /// Each point's time from 0 to 1, and its level from -1 to 1. None is earlier than the one before.
    pub points: [[f32; 2]; LFO_POINTS],
    /// From straight lines (0) to a round curve (1).
    pub smooth: f32,
    /// The length of a cycle in quarter notes, in place of the rate.
    pub cycle_beats: Option<f32>,
    /// Where it is when a note starts.
    pub restart: Restart,
}

impl Lfo {
    /// Its level, so many cycles from its start.
    pub fn at(&self, cycles: f64) -> f32 {
        let along = if self.restart == Restart::Once {
            (cycles as f32).min(self.points[LFO_POINTS - 1][0])
        } else {
            (cycles - cycles.floor()) as f32
        };
        let last = self.points.iter().rposition(|point| point[0] <= along).unwrap_or(0);
        let [before, from, to, after] = [0, 1, 2, 3].map(|step| {
            let index = last + step + LFO_POINTS - 1;
            [
                self.points[index % LFO_POINTS][0] + (index / LFO_POINTS) as f32 - 1.0,
                self.points[index % LFO_POINTS][1],
            ]
        });
        let (length, rise) = ((to[0] - from[0]).max(1e-6), to[1] - from[1]);
        // The slopes are held back so that the curve overshoots no point (Fritsch and Carlson 1980).
        let slope = |a: [f32; 2], b: [f32; 2], other: f32| {
            if other * rise > 0.0 {
                ((b[1] - a[1]) / (b[0] - a[0]).max(1e-6) * length)
                    .clamp(-3.0 * rise.abs(), 3.0 * rise.abs())
            } else {
                0.0
            }
        };
        let (x, first, second) = (
            ((along - from[0]) / length).clamp(0.0, 1.0),
            slope(before, to, from[1] - before[1]),
            slope(from, after, after[1] - to[1]),
        );
        from[1]
            + rise * x
            + self.smooth * x * (1.0 - x) * ((first - rise) * (1.0 - x) - (second - rise) * x)
    }
}

/// Everything that the synthesiser is set to. Index it with a [`Knob`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// By [`Knob::index`].
    pub knobs: [f32; KNOBS],
    /// The two oscillators.
    pub oscillators: [Oscillator; 2],
    /// The first oscillator blends its table with these: to the right, above, and both.
    pub vector: Option<[Choice; 3]>,
    /// Which of a file's [readings](super::Loaded) is played.
    pub reading: usize,
    /// How far the sub's sine lies under the note.
    pub sub_octaves: u8,
    /// What the filter lets through.
    pub filter: Filter,
    /// The three LFOs.
    pub lfos: [Lfo; 3],
    /// The matrix.
    pub routes: [Option<Route>; ROUTES],
    /// From 0 to 1 each.
    pub macros: [f32; 4],
    /// From 0 to 1: how much a light touch turns a note down.
    pub velocity: f32,
    /// The vibrato with the mod wheel up.
    pub vibrato_cents: f32,
    /// The amplitude of each, from 0 to 1.
    pub harmonics: [f32; HARMONICS],
    /// From -1 to 1, with straight lines between.
    pub wave: [f32; WAVE_POINTS],
    /// How it answers a keyboard. It has up to 32 voices.
    pub playing: Playing,
}

impl std::ops::Index<Knob> for Settings {
    type Output = f32;

    fn index(&self, knob: Knob) -> &f32 {
        &self.knobs[knob.index()]
    }
}

impl std::ops::IndexMut<Knob> for Settings {
    fn index_mut(&mut self, knob: Knob) -> &mut f32 {
        &mut self.knobs[knob.index()]
    }
}

impl Default for Settings {
    /// One sustained sawtooth.
    fn default() -> Self {
        let knobs = Knob::ALL.map(|knob| match knob {
            Knob::Osc(0, OscKnob::Level)
            | Knob::Envelope(0, 2)
            | Knob::Envelope(_, 1)
            | Knob::Rate(_) => 1.0,
            Knob::Osc(_, OscKnob::Detune) => 15.0,
            Knob::Osc(_, OscKnob::Spread) => 0.8,
            Knob::VectorX | Knob::VectorY => 0.5,
            Knob::Cutoff => 2000.0,
            Knob::Resonance | Knob::Envelope(_, 3) => 0.1,
            Knob::Envelope(_, 0) => 0.002,
            _ => 0.0,
        });
        let points = std::array::from_fn(|point| {
            [point as f32 / 8.0, [0.0, 0.71, 1.0, 0.71, 0.0, -0.71, -1.0, -0.71][point]]
        });
        Self {
            knobs,
            oscillators: [Oscillator { table: Choice::Factory(0), unison: 1, warp: Warp::Off }; 2],
            vector: None,
            reading: 0,
            sub_octaves: 1,
            filter: Filter::Off,
            lfos: [Lfo { points, smooth: 1.0, cycle_beats: None, restart: Restart::Key }; 3],
            routes: [None; ROUTES],
            macros: [0.0; 4],
            velocity: 0.6,
            vibrato_cents: 35.0,
            harmonics: std::array::from_fn(|index| {
                [1.0, 0.5, 0.3].get(index).copied().unwrap_or(0.0)
            }),
            wave: std::array::from_fn(|point| {
                1.0 - ((point as f32 / 16.0 + 1.0) % 4.0 - 2.0).abs()
            }),
            playing: Playing { polyphony: 32, ..Playing::default() },
        }
    }
}

impl Settings {
    /// As the engine takes them: each within its range.
    pub fn limited(mut self) -> Self {
        self.oscillators.iter_mut().for_each(|osc| osc.unison = osc.unison.clamp(1, MOST_UNISON));
        for lfo in &mut self.lfos {
            let mut earliest = 0.0;
            lfo.points[0][0] = 0.0;
            for [time, level] in &mut lfo.points {
                limit(time, earliest, 1.0);
                limit(level, -1.0, 1.0);
                earliest = *time;
            }
            limit(&mut lfo.smooth, 0.0, 1.0);
            lfo.cycle_beats.iter_mut().for_each(|beats| limit(beats, 0.01, 1e3));
        }
        self.routes
            .iter_mut()
            .flatten()
            .map(|route| &mut route.depth)
            .chain(&mut self.wave)
            .for_each(|value| limit(value, -1.0, 1.0));
        self.macros
            .iter_mut()
            .chain(&mut self.harmonics)
            .chain([&mut self.velocity])
            .for_each(|share| limit(share, 0.0, 1.0));
        limit(&mut self.vibrato_cents, 0.0, 1200.0);
        (self.sub_octaves, self.playing.polyphony) =
            (self.sub_octaves.min(3), self.playing.polyphony.min(32));
        self
    }

    /// What cannot change under a note.
    pub(super) fn switches(&self) -> impl PartialEq + use<> {
        let oscillators = self
            .oscillators
            .map(|osc| (osc.unison, Some(osc.warp).filter(|warp| warp.needs_other())));
        (
            oscillators,
            self.filter,
            self.sub_octaves,
            self.routes.map(|route| route.map(|route| (route.source, route.target))),
        )
    }
}
