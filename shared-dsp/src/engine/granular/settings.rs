//! What the granulator is set to.

use crate::envelope::Adsr;
use crate::tuning::Snap;
use crate::units::limit;
use crate::voice::Playing;

/// The points of each bound of a mask.
pub const MASK_POINTS: usize = 8;
/// The longest that the live buffer goes back.
pub const MOST_BUFFER_S: f32 = 30.0;
pub(super) const MOST_SIZE_S: f32 = 2.0;

/// What grains are cut from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// The recent input.
    #[default]
    Live,
    /// The loaded sound, or else a texture.
    File,
    /// A sine at middle C.
    Sine,
}

/// A sound that is built in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Texture {
    /// Voices on C that go through the vowels.
    #[default]
    Choir,
    /// Struck bells, in C.
    Glass,
    /// Sawtooths on C that grow brighter.
    Strings,
    /// Drops and hiss.
    Rain,
}

/// When grains start.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// At equal intervals. Grains that overlap twice or more last a whole number of them.
    Regular,
    /// Each is moved from its regular time.
    #[default]
    Jittered,
    /// Each is independent of the last.
    Poisson,
    /// On the song's beats.
    Grid,
}

/// What each grain's filter lets through.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it")]
pub enum Filter {
    #[default]
    Off,
    Lowpass,
    Highpass,
    Bandpass,
}

/// A tendency mask: two bounds over time, between which each grain draws its value.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Mask {
    /// Evenly spaced in time, with straight lines between. They may cross.
    pub bounds: [[f32; MASK_POINTS]; 2],
}

impl Mask {
    /// The lower and the upper bound at a point from 0 to 1. With `by_ratio` the lines are straight in the logarithm.
    pub fn at(&self, along: f32, by_ratio: bool) -> [f32; 2] {
        let place = (along * (MASK_POINTS - 1) as f32).clamp(0.0, MASK_POINTS as f32 - 1.000_01);
        let [a, b] = self.bounds.map(|bound| {
            between([bound[place as usize], bound[place as usize + 1]], place.fract(), by_ratio)
        });
        [a.min(b), a.max(b)]
    }
}

pub(super) fn between([from, to]: [f32; 2], share: f32, by_ratio: bool) -> f32 {
    if by_ratio { from * (to / from).powf(share) } else { from + (to - from) * share }
}

/// Everything that the granulator is set to. A scatter reaches that far to each side.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// What grains are cut from.
    pub source: Source,
    /// What plays while no file is loaded.
    pub texture: Texture,
    /// How far the live source goes back.
    pub buffer_s: f32,
    /// Stops recording. With nothing recorded, it first takes a second of the next sound.
    pub frozen: bool,
    /// From 0 to 1: how much of the cloud is recorded again.
    pub feedback: f32,
    /// It is silent with no key held.
    pub needs_notes: bool,
    /// How it answers a keyboard. It has up to 16 voices, and key 60 has the source's own pitch.
    pub playing: Playing,
    /// Of each key's cloud.
    pub envelope: Adsr,
    /// From 0 to 1: how much a light touch turns a key down.
    pub velocity: f32,
    /// From 0 to 1: into the file, or back into the buffer.
    pub position: f32,
    /// In the source's time.
    pub position_scatter_s: f32,
    /// How fast the position moves. One is the original.
    pub speed: f32,
    /// A file starts again at its end.
    pub loops: bool,
    /// While it is slowed down, each attack passes once and at its own speed.
    pub keeps_attacks: bool,
    /// Each grain moves a little, to be in phase with the one before.
    pub aligns: bool,
    /// A grain's length.
    pub size_s: f32,
    /// Its scatter.
    pub size_scatter_octaves: f32,
    /// Grains a second, for each cloud.
    pub density_hz: f32,
    /// When they start.
    pub timing: Timing,
    /// From 0 to 1: how much of an interval a jittered grain may be late.
    pub jitter: f32,
    /// The grid's step in quarter notes.
    pub grid_beats: f32,
    /// From a sharp attack (-1) through Hann's window (0) to a sharp end (1).
    pub skew: f32,
    /// From 0 to 1: the share of the window that is level.
    pub plateau: f32,
    /// The chance that a grain plays backwards.
    pub reverse: f32,
    /// A grain's transposition.
    pub pitch_semitones: f32,
    /// Its scatter.
    pub pitch_scatter_semitones: f32,
    /// The intervals that it keeps to.
    pub snap: Snap,
    /// From -1 (left) to 1.
    pub pan: f32,
    /// Its scatter.
    pub pan_scatter: f32,
    /// A grain's level.
    pub level_db: f32,
    /// Its scatter.
    pub level_scatter_db: f32,
    /// Each grain's own.
    pub filter: Filter,
    /// Its frequency.
    pub cutoff_hz: f32,
    /// Its scatter.
    pub cutoff_scatter_octaves: f32,
    /// From 0 to 1.
    pub resonance: f32,
    /// For position, pitch, size and density, in their units. One that is given replaces its setting and its scatter.
    pub masks: [Option<Mask>; 4],
    /// How long the masks take, from the start of each cloud.
    pub mask_s: f32,
    /// The same in quarter notes, in its place.
    pub mask_beats: Option<f32>,
    /// The masks start again at their end.
    pub masks_loop: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            source: Source::Live,
            texture: Texture::Choir,
            buffer_s: 10.0,
            frozen: false,
            feedback: 0.0,
            needs_notes: false,
            playing: Playing { polyphony: 16, ..Playing::default() },
            envelope: Adsr { attack_s: 0.02, decay_s: 1.0, sustain: 1.0, release_s: 0.5 },
            velocity: 0.6,
            position: 0.0,
            position_scatter_s: 0.0,
            speed: 1.0,
            loops: true,
            keeps_attacks: true,
            aligns: false,
            size_s: 0.1,
            size_scatter_octaves: 0.0,
            density_hz: 40.0,
            timing: Timing::Jittered,
            jitter: 0.5,
            grid_beats: 0.25,
            skew: 0.0,
            plateau: 0.0,
            reverse: 0.0,
            pitch_semitones: 0.0,
            pitch_scatter_semitones: 0.0,
            snap: Snap::Off,
            pan: 0.0,
            pan_scatter: 0.0,
            level_db: 0.0,
            level_scatter_db: 0.0,
            filter: Filter::Off,
            cutoff_hz: 2000.0,
            cutoff_scatter_octaves: 0.0,
            resonance: 0.2,
            masks: [None; 4],
            mask_s: 8.0,
            mask_beats: None,
            masks_loop: true,
        }
    }
}

impl Settings {
    pub(super) fn limited(mut self) -> Self {
        for share in [
            &mut self.feedback,
            &mut self.velocity,
            &mut self.jitter,
            &mut self.plateau,
            &mut self.reverse,
            &mut self.pan_scatter,
            &mut self.resonance,
        ] {
            limit(share, 0.0, 1.0);
        }
        let masked = [
            (&mut self.position, 0.0, 1.0),
            (&mut self.pitch_semitones, -48.0, 48.0),
            (&mut self.size_s, 0.001, MOST_SIZE_S),
            (&mut self.density_hz, 0.1, 1e4),
        ];
        for ((value, low, high), mask) in masked.into_iter().zip(&mut self.masks) {
            let bounds = mask.iter_mut().flat_map(|mask| mask.bounds.as_flattened_mut());
            bounds.chain([value]).for_each(|value| limit(value, low, high));
        }
        [&mut self.skew, &mut self.pan].into_iter().for_each(|value| limit(value, -1.0, 1.0));
        [&mut self.size_scatter_octaves, &mut self.cutoff_scatter_octaves]
            .into_iter()
            .for_each(|octaves| limit(octaves, 0.0, 8.0));
        [&mut self.pitch_scatter_semitones, &mut self.level_scatter_db]
            .into_iter()
            .for_each(|value| limit(value, 0.0, 48.0));
        self.mask_beats
            .iter_mut()
            .chain([&mut self.mask_s, &mut self.grid_beats])
            .for_each(|length| limit(length, 0.01, 1e4));
        limit(&mut self.buffer_s, 0.05, MOST_BUFFER_S);
        limit(&mut self.position_scatter_s, 0.0, 600.0);
        limit(&mut self.speed, -16.0, 16.0);
        limit(&mut self.level_db, -120.0, 24.0);
        limit(&mut self.cutoff_hz, 10.0, 24_000.0);
        (self.envelope, self.playing.polyphony) =
            (self.envelope.limited(), self.playing.polyphony.min(16));
        self
    }
}
