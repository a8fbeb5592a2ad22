//! What the vocoder is set to.

use fearless_simd::prelude::*;

use crate::simd::Vector;
use crate::simd::math::{exp2, log2};
use crate::tuning::Snap;
use crate::units::limit;
use crate::voice::Playing;

/// The most bands of the channel vocoder.
pub const MOST_BANDS: usize = 64;
/// The most poles of the linear predictor.
pub const MOST_ORDER: usize = 48;
/// The bands are even in the logarithm of their frequency plus this: the mel scale.
pub const MEL_CORNER_HZ: f32 = 700.0;
/// Stretching the formants leaves this frequency in its place.
const PIVOT_HZ: f32 = 1000.0;

/// How the voice's spectrum is found and imposed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Two banks of filters, with no latency.
    #[default]
    Channel,
    /// Linear prediction, through a warped lattice.
    Lpc,
    /// Cross-synthesis of short-time spectra.
    Spectral,
}

/// What the voice shapes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Carrier {
    /// The built-in synthesiser.
    #[default]
    Synth,
    /// The second input.
    Sidechain,
    /// Pink noise.
    Noise,
}

/// What the synthesiser does while no key is held.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Idle {
    /// It plays the chord on `note`.
    #[default]
    Hold,
    /// It plays the chord on the voice's own pitch.
    Follow,
    /// It waits.
    Silent,
}

/// The notes that the synthesiser plays by itself.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it")]
pub enum Chord {
    #[default]
    Single,
    Octave,
    Fifth,
    Major,
    Minor,
    Suspended,
    MajorSeventh,
    MinorSeventh,
}

impl Chord {
    /// Open voicings, because close thirds are mud in the range of a speaking voice.
    pub(super) fn semitones(self) -> &'static [u8] {
        match self {
            Self::Single => &[0],
            Self::Octave => &[0, 12],
            Self::Fifth => &[0, 7, 12],
            Self::Major => &[0, 7, 12, 16],
            Self::Minor => &[0, 7, 12, 15],
            Self::Suspended => &[0, 7, 12, 17],
            Self::MajorSeventh => &[0, 7, 11, 16],
            Self::MinorSeventh => &[0, 7, 10, 15],
        }
    }
}

/// The built-in carrier.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Synth {
    /// How it answers a keyboard. It has up to 16 voices.
    pub playing: Playing,
    /// From a sawtooth (0) to a square (1).
    pub shape: f32,
    /// How far the oscillators on the left and the right lie from the one in the middle.
    pub detune_cents: f32,
    /// How long a note takes to come.
    pub attack_s: f32,
    /// How long a note takes to go.
    pub release_s: f32,
    /// From 0 to 1: how much a light touch turns a note down.
    pub velocity: f32,
    /// What it does with no key held.
    pub idle: Idle,
    /// How long after the last key that starts.
    pub idle_delay_s: f32,
    /// The key that it holds, and the root of `snap`.
    pub note: u8,
    /// What it builds on that key, or on the voice's pitch.
    pub chord: Chord,
    /// The scale that it follows the voice in.
    pub snap: Snap,
    /// How far from the voice it follows.
    pub transpose_semitones: f32,
}

/// Everything that the vocoder is set to.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Which of the three vocoders.
    pub mode: Mode,
    /// What the voice shapes.
    pub carrier: Carrier,
    /// The built-in carrier.
    pub synth: Synth,
    /// From 0 to 1: the share of noise in the carrier's amplitude.
    pub breath: f32,
    /// From 0 to 1: how far the carrier's own spectrum is flattened first.
    pub whitening: f32,
    /// From 4 to 64. Outside the channel mode they only place the levels.
    pub bands: usize,
    /// The lower edge of the first band.
    pub low_hz: f32,
    /// The upper edge of the last band.
    pub high_hz: f32,
    /// The width of a band, against the distance to the next.
    pub width: f32,
    /// An amplitude factor for each band.
    pub gains: [f32; MOST_BANDS],
    /// The time constant with which the voice's spectrum rises.
    pub attack_s: f32,
    /// The time constant with which it falls.
    pub release_s: f32,
    /// The poles of the predictor, from 4 to 48.
    pub order: usize,
    /// From poles spread evenly in hertz at 48 kHz (0) to evenly in Bark (1).
    pub warp: f32,
    /// The predictor is excited by the voice's own residual, and not by the carrier.
    pub residual: bool,
    /// The least width of a detail in the spectral mode.
    pub smoothing_hz: f32,
    /// From the carrier alone (-1) through the cross (0) to the voice alone (1).
    pub morph: f32,
    /// Moves the formants.
    pub formant_semitones: f32,
    /// Multiplies the formants' intervals from 1 kHz.
    pub stretch: f32,
    /// From 0 to 1: how far noise replaces the carrier in unvoiced sounds.
    pub unvoiced: f32,
    /// From 0 to 1: how readily a sound counts as unvoiced.
    pub sensitivity: f32,
    /// From 0 to 1: the amplitude of the voice's own sibilants.
    pub sibilance: f32,
    /// A voice under this RMS level is shut out.
    pub gate_db: f32,
    /// Holds the voice's spectrum. In silence it waits for the next sound.
    pub frozen: bool,
    /// From 0 to 1: how far neighbouring partials go to opposite sides.
    pub spread: f32,
}

impl Default for Settings {
    fn default() -> Self {
        let playing = Playing { polyphony: 16, ..Playing::default() };
        Self {
            mode: Mode::Channel,
            carrier: Carrier::Synth,
            synth: Synth {
                playing,
                shape: 0.0,
                detune_cents: 6.0,
                attack_s: 0.01,
                release_s: 0.15,
                velocity: 0.0,
                idle: Idle::Hold,
                idle_delay_s: 0.3,
                note: 45,
                chord: Chord::Single,
                snap: Snap::Chromatic,
                transpose_semitones: 0.0,
            },
            breath: 0.0,
            whitening: 1.0,
            bands: 32,
            low_hz: 60.0,
            high_hz: 12_000.0,
            width: 1.0,
            gains: [1.0; MOST_BANDS],
            attack_s: 0.001,
            release_s: 0.005,
            order: 28,
            warp: 0.75,
            residual: false,
            smoothing_hz: 80.0,
            morph: 0.0,
            formant_semitones: 0.0,
            stretch: 1.0,
            unvoiced: 0.8,
            sensitivity: 0.5,
            sibilance: 0.0,
            gate_db: -70.0,
            frozen: false,
            spread: 0.0,
        }
    }
}

impl Settings {
    /// As the engine takes them: each within its range.
    pub fn limited(mut self) -> Self {
        let synth = &mut self.synth;
        for share in [
            &mut synth.shape,
            &mut synth.velocity,
            &mut self.breath,
            &mut self.whitening,
            &mut self.warp,
            &mut self.unvoiced,
            &mut self.sensitivity,
            &mut self.sibilance,
            &mut self.spread,
        ] {
            limit(share, 0.0, 1.0);
        }
        for time_s in
            [&mut synth.attack_s, &mut synth.release_s, &mut self.attack_s, &mut self.release_s]
        {
            limit(time_s, 1e-4, 60.0);
        }
        limit(&mut synth.idle_delay_s, 0.0, 60.0);
        limit(&mut synth.detune_cents, 0.0, 100.0);
        limit(&mut synth.transpose_semitones, -48.0, 48.0);
        (synth.note, synth.playing.polyphony) =
            (synth.note.min(108), synth.playing.polyphony.min(16));
        (self.bands, self.order) =
            (self.bands.clamp(4, MOST_BANDS), self.order.clamp(4, MOST_ORDER));
        limit(&mut self.low_hz, 20.0, 2000.0);
        limit(&mut self.high_hz, self.low_hz + 100.0, 20_000.0);
        limit(&mut self.width, 0.1, 2.0);
        self.gains.iter_mut().for_each(|gain| limit(gain, 0.0, 16.0));
        limit(&mut self.smoothing_hz, 20.0, 4000.0);
        limit(&mut self.morph, -1.0, 1.0);
        limit(&mut self.formant_semitones, -24.0, 24.0);
        limit(&mut self.stretch, 0.5, 2.0);
        limit(&mut self.gate_db, -150.0, 0.0);
        self
    }

    /// The frequency at a place among the bands. The first lies from 0 to 1.
    pub fn band_hz(&self, place: f32) -> f32 {
        let [low, high] = [self.low_hz, self.high_hz].map(|hz| hz + MEL_CORNER_HZ);
        low * (high / low).powf(place / self.bands as f32) - MEL_CORNER_HZ
    }

    /// Where a frequency of the voice comes out.
    pub fn shifted_hz(&self, hz: f32) -> f32 {
        PIVOT_HZ * (hz / PIVOT_HZ).powf(self.stretch) * (self.formant_semitones / 12.0).exp2()
    }
}

/// As [`Settings::shifted_hz`].
#[inline(always)]
pub(super) fn shifted<S: Simd, V: Vector<S>>(hz: V, semitones: f32, stretch: f32) -> V {
    exp2(log2(hz.max(1.0) * PIVOT_HZ.recip()).mul_add(stretch, semitones / 12.0)) * PIVOT_HZ
}
