//! Everything that shapes the sound. The default is one sustained sine.

use crate::oscillator::{LfoWave, Wave};
use crate::units::limit;
use crate::voice::Playing;

/// The number of operators.
pub const OPERATORS: usize = 6;

/// A depth for each pair of operators, indexed `[source][target]`.
pub type Matrix = [[f32; OPERATORS]; OPERATORS];

/// The settings of [`Fm`](super::Fm).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Operator 1 comes first.
    pub operators: [Operator; OPERATORS],
    /// The index of phase modulation, with the source at full level.
    pub phase_rad: Matrix,
    /// The depth of amplitude modulation, from 0 to 1.
    pub amplitude: Matrix,
    /// How much of the target is replaced by its product with the source, from 0 to 1.
    pub ring: Matrix,
    /// The pitch at the end of each stage of the pitch envelope. A note starts at the last.
    pub pitch_levels_semitones: [f32; 4],
    /// How long each stage of the pitch envelope takes for an octave.
    pub pitch_times_s: [f32; 4],
    /// The low-frequency oscillator.
    pub lfo: Lfo,
    /// Copies of each note, from 1 to 8. No more than 128 copies sound at once.
    pub unison: usize,
    /// How far the outermost copies lie from the note.
    pub unison_detune_cents: f32,
    /// How far the outermost copies lie from the centre, from 0 to 1.
    pub unison_width: f32,
    /// Moves notes, and their place in the keyboard scaling.
    pub transpose_semitones: i32,
    /// Whether every note starts its operators at phase zero.
    pub key_sync: bool,
    /// The laws of velocity, keyboard scaling and envelopes.
    pub response: Response,
    /// The level of the whole sound.
    pub level_db: f32,
    /// From -1 to 1: moves every index by up to 12 dB. It never raises feedback.
    pub brightness: f32,
    /// Multiplies every time of the operators' envelopes.
    pub envelope_time: f32,
    /// What the mod wheel does.
    pub wheel: Route,
    /// What breath does.
    pub breath: Route,
    /// What both kinds of pressure do.
    pub pressure: Route,
    /// What MPE timbre does. It goes both ways from its centre.
    pub timbre: Route,
    /// 1, 2 or 4. The inner rate stops at 384 kHz.
    pub oversampling: usize,
    /// How the keyboard plays.
    pub playing: Playing,
}

/// One oscillator with its envelope.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Operator {
    /// Scales both what it modulates and what is heard of it.
    pub level_db: f32,
    /// How much of it is heard, from 0 to 1. At 1 and full level it peaks at -18 dBFS.
    pub out: f32,
    /// From -1 (left) to 1.
    pub pan: f32,
    /// Its frequency as a multiple of the note's.
    pub ratio: f32,
    /// A frequency that replaces the ratio, and follows bend alone.
    pub fixed_hz: Option<f32>,
    /// Moves the frequency.
    pub detune_cents: f32,
    /// The waveform.
    pub wave: Wave,
    /// How much of the wave goes through the Chebyshev shaper, from 0 to 1.
    pub shaper: f32,
    /// The harmonic that the shaper makes of a sine at full drive, from 2 to 16.
    pub shaper_order: u32,
    /// From 0 to 1. The envelope lowers it, so that the tone darkens as it fades.
    pub shaper_drive: f32,
    /// The level at the end of each stage of the envelope. The third is held.
    pub levels_db: [f32; 4],
    /// For each stage: the time to rise from silence to full level, to fall 60 dB, or to wait.
    pub times_s: [f32; 4],
    /// How much velocity matters, from 0 to 1.
    pub velocity: f32,
    /// The key at which keyboard scaling does nothing.
    pub break_key: u8,
    /// The scaling below the break key.
    pub low: KeyScaling,
    /// The scaling above the break key.
    pub high: KeyScaling,
    /// From 0 to 1. At 1, the envelope is 1.8 times as fast in each higher octave.
    pub rate_scaling: f32,
    /// How much of the LFO's tremolo it takes, from 0 to 1.
    pub tremolo: f32,
}

/// How a level changes with the distance from the break key.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct KeyScaling {
    /// The change in each octave.
    pub slope_db: f32,
    /// Starts at an eighth of the slope, and catches up after seven octaves.
    pub is_curved: bool,
}

/// The low-frequency oscillator.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Lfo {
    /// The shape.
    pub wave: LfoWave,
    /// The speed, unless it follows the tempo.
    pub rate_hz: f32,
    /// The length of a cycle in quarter notes, to follow the tempo.
    pub cycle_beats: Option<f32>,
    /// Whether each note restarts its own LFO.
    pub key_sync: bool,
    /// How long a note goes without vibrato and tremolo.
    pub delay_s: f32,
    /// How long they then take to come in.
    pub fade_s: f32,
    /// The peak of the vibrato.
    pub vibrato_cents: f32,
    /// The depth of the tremolo, from 0 to 1.
    pub tremolo: f32,
}

/// What a controller does at its full travel.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// Moves every index.
    pub index_db: f32,
    /// Moves the level. What exceeds +6 dB lowers the level at rest instead.
    pub level_db: f32,
    /// Adds vibrato.
    pub vibrato_cents: f32,
}

/// The laws of velocity, keyboard scaling and envelopes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Response {
    /// Continuous laws, in which times mean the same at every level.
    #[default]
    Smooth,
    /// The stepped laws of the Yamaha DX7, for its voices.
    Dx7,
}

impl Default for Operator {
    fn default() -> Self {
        Self {
            level_db: 0.0,
            out: 0.0,
            pan: 0.0,
            ratio: 1.0,
            fixed_hz: None,
            detune_cents: 0.0,
            wave: Wave::Sine,
            shaper: 0.0,
            shaper_order: 2,
            shaper_drive: 1.0,
            levels_db: [0.0, 0.0, 0.0, f32::NEG_INFINITY],
            times_s: [0.002, 1.0, 2.0, 0.15],
            velocity: 0.5,
            break_key: 60,
            low: KeyScaling::default(),
            high: KeyScaling::default(),
            rate_scaling: 0.0,
            tremolo: 0.0,
        }
    }
}

impl Default for Settings {
    fn default() -> Self {
        let mut operators = [Operator::default(); OPERATORS];
        operators[0].out = 1.0;
        let swell = Route { index_db: 6.0, level_db: 3.0, vibrato_cents: 0.0 };
        Self {
            operators,
            phase_rad: Matrix::default(),
            amplitude: Matrix::default(),
            ring: Matrix::default(),
            pitch_levels_semitones: [0.0; 4],
            pitch_times_s: [0.1; 4],
            lfo: Lfo {
                wave: LfoWave::Sine,
                rate_hz: 5.5,
                cycle_beats: None,
                key_sync: true,
                delay_s: 0.0,
                fade_s: 0.0,
                vibrato_cents: 0.0,
                tremolo: 0.0,
            },
            unison: 1,
            unison_detune_cents: 10.0,
            unison_width: 0.7,
            transpose_semitones: 0,
            key_sync: true,
            response: Response::Smooth,
            level_db: 0.0,
            brightness: 0.0,
            envelope_time: 1.0,
            wheel: Route { vibrato_cents: 50.0, ..Route::default() },
            breath: swell,
            pressure: swell,
            timbre: Route { index_db: 6.0, ..Route::default() },
            oversampling: 1,
            playing: Playing::default(),
        }
    }
}

impl Settings {
    /// The same settings, with every number finite and within what the engine can play.
    pub(super) fn limited(mut self) -> Self {
        let limit_each = |values: &mut [f32], low, high| {
            values.iter_mut().for_each(|value| limit(value, low, high))
        };
        for op in &mut self.operators {
            limit(&mut op.level_db, -200.0, 12.0);
            limit(&mut op.pan, -1.0, 1.0);
            limit(&mut op.ratio, 0.0, 256.0);
            limit_each(op.fixed_hz.as_mut_slice(), 0.0, 100_000.0);
            limit(&mut op.detune_cents, -1200.0, 1200.0);
            limit_each(&mut op.levels_db, -200.0, 0.0);
            limit_each(&mut op.times_s, 1e-4, 1000.0);
            limit(&mut op.low.slope_db, -48.0, 48.0);
            limit(&mut op.high.slope_db, -48.0, 48.0);
            op.shaper_order = op.shaper_order.clamp(2, 16);
            let fractions = [
                &mut op.out,
                &mut op.shaper,
                &mut op.shaper_drive,
                &mut op.velocity,
                &mut op.rate_scaling,
                &mut op.tremolo,
            ];
            fractions.into_iter().for_each(|value| limit(value, 0.0, 1.0));
        }
        limit_each(self.phase_rad.as_flattened_mut(), -256.0, 256.0);
        limit_each(self.amplitude.as_flattened_mut(), 0.0, 1.0);
        limit_each(self.ring.as_flattened_mut(), 0.0, 1.0);
        limit_each(&mut self.pitch_levels_semitones, -96.0, 96.0);
        limit_each(&mut self.pitch_times_s, 1e-4, 1000.0);
        limit(&mut self.lfo.rate_hz, 0.0, 200.0);
        limit_each(self.lfo.cycle_beats.as_mut_slice(), 0.01, 1024.0);
        limit(&mut self.lfo.delay_s, 0.0, 1000.0);
        limit(&mut self.lfo.fade_s, 0.0, 1000.0);
        limit(&mut self.lfo.vibrato_cents, 0.0, 4800.0);
        limit(&mut self.lfo.tremolo, 0.0, 1.0);
        limit(&mut self.unison_detune_cents, 0.0, 1200.0);
        limit(&mut self.unison_width, 0.0, 1.0);
        limit(&mut self.level_db, -200.0, 24.0);
        limit(&mut self.brightness, -1.0, 1.0);
        limit(&mut self.envelope_time, 0.01, 100.0);
        for route in [&mut self.wheel, &mut self.breath, &mut self.pressure, &mut self.timbre] {
            limit(&mut route.index_db, -48.0, 48.0);
            limit(&mut route.level_db, -96.0, 96.0);
            limit(&mut route.vibrato_cents, 0.0, 4800.0);
        }
        limit(&mut self.playing.glide_s, 0.0, 1000.0);
        limit(&mut self.playing.bend_range_semitones, 0.0, 96.0);
        limit(&mut self.playing.mpe_bend_range_semitones, 0.0, 96.0);
        limit(&mut self.playing.tune_cents, -4800.0, 4800.0);
        self.unison = self.unison.clamp(1, 8);
        self.transpose_semitones = self.transpose_semitones.clamp(-96, 96);
        self.oversampling = self.oversampling.clamp(1, 4).next_power_of_two();
        self
    }
}
