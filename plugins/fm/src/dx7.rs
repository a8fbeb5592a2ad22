//! DX7 voices as our parameters.
//!
//! The tables and laws are those of Raph Levien's music-synthesizer-for-android (Apache-2.0), as
//! Dexed carries it, with the LFO speeds and the feedback of Dexed's Mark I engine.

use std::f32::consts::TAU;
use std::sync::Arc;

use shared_dsp::engine::fm::{Algorithm, OPERATORS, dx7_stage_time_s};
use shared_dsp::units::DB_PER_DOUBLING;
use shared_formats::dx7::{self, Operator, Voice};
use shared_plugin::param::Values;
use shared_plugin::{Content, FileKind, VoiceDump};

use crate::params::OperatorIds;
use crate::{algorithm, ids};

pub(crate) const BANK: FileKind = FileKind {
    name: "DX7 bank",
    extensions: &["syx", "SYX", "dx7", "DX7", "bin", "mid"],
    limit_bytes: 16 << 20,
    is_played: false,
    open: shared_formats::file::read_limited,
    read: |bytes| {
        let bank = dx7::read(bytes)?;
        Ok(Arc::new(Bank { names: bank.voices.iter().map(Voice::name).collect(), bank }))
    },
};

pub(crate) const VOICE_DUMP: VoiceDump = VoiceDump {
    apply: |message, values| Voice::from_sysex(message).map(|voice| load(&voice, values)).is_some(),
    name: |message| Some(Voice::from_sysex(message)?.name()),
};

#[derive(Debug)]
struct Bank {
    bank: dx7::Bank,
    names: Vec<String>,
}

impl Content for Bank {
    fn entries(&self) -> &[String] {
        &self.names
    }

    fn select(&self, entry: usize, values: &mut Values) {
        load(&self.bank.voices[entry], values);
    }

    fn warnings(&self) -> &[String] {
        &self.bank.warnings
    }
}

const STEP_DB: f32 = DB_PER_DOUBLING / 8.0;
/// One unit of scaling depth, over the four groups of keys in an octave.
const DEPTH_DB_PER_OCTAVE: f32 = 4.0 * 329.0 / 4096.0 * STEP_DB;
/// One step of detune at 440 Hz, and of a fixed frequency.
const DETUNE_CENTS: [f32; 2] = [0.972, 0.962];
const TREMOLO_PERCENT: [f32; 4] = [0.0, 25.88, 42.74, 100.0];
const VIBRATO_SENSITIVITY: [f32; 8] = [0.0, 10.0, 20.0, 33.0, 55.0, 92.0, 153.0, 255.0];
/// Dexed's LFO runs this much faster than its table.
const LFO_SPEED_FACTOR: f32 = 1.033;

/// The steps of the levels below 20. From there up, a level is 28 less than its steps.
const LOW_LEVEL_STEPS: [u8; 20] =
    [0, 5, 9, 13, 17, 20, 23, 25, 27, 29, 31, 33, 35, 37, 39, 41, 42, 43, 45, 46];

#[rustfmt::skip]
const LFO_MILLIHERTZ: [u16; 100] = [
    63, 125, 312, 437, 625, 751, 936, 1125, 1250, 1437,
    1561, 1752, 1875, 2062, 2247, 2374, 2560, 2687, 2874, 2999,
    3188, 3370, 3500, 3682, 3812, 4001, 4186, 4311, 4501, 4623,
    4815, 4930, 5122, 5315, 5435, 5617, 5750, 5947, 6063, 6248,
    6432, 6564, 6749, 6868, 7052, 7251, 7376, 7556, 7688, 7878,
    7994, 8182, 8372, 8505, 8685, 8811, 8986, 9122, 9301, 9500,
    9608, 9798, 9950, 10117, 11251, 11384, 12563, 13676, 13904, 15092,
    16367, 16639, 17870, 19194, 19425, 20833, 21035, 22502, 24004, 24260,
    25747, 27174, 27579, 29053, 30694, 31192, 32658, 34317, 34674, 36417,
    38197, 38551, 40388, 40750, 42626, 44326, 44883, 46773, 48591, 49261,
];

/// In 32nds of an octave. Levels 17 to 85 lie 50 above their offset.
const LOW_PITCHES: [i8; 17] =
    [-128, -116, -104, -95, -85, -76, -68, -61, -56, -52, -49, -46, -43, -41, -39, -37, -35];
const HIGH_PITCHES: [i8; 14] = [38, 40, 43, 46, 49, 53, 58, 65, 73, 82, 92, 103, 115, 127];

/// In octaves every 21.3 seconds.
#[rustfmt::skip]
const PITCH_SPEEDS: [u8; 100] = [
    1, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8, 9, 9, 10, 10, 11, 11,
    12, 12, 13, 13, 14, 14, 15, 16, 16, 17, 18, 18, 19, 20, 21, 22, 23, 24, 25, 26,
    27, 28, 30, 31, 33, 34, 36, 37, 38, 39, 41, 42, 44, 46, 47, 49, 51, 53, 54, 56,
    58, 60, 62, 64, 66, 68, 70, 72, 74, 76, 79, 82, 85, 88, 91, 94, 98, 102, 106, 110,
    115, 120, 125, 130, 135, 141, 147, 153, 159, 165, 171, 178, 185, 193, 202, 211, 232, 243, 254, 255,
];

/// Replaces the sound, but for the oversampling. It does not allocate.
fn load(voice: &Voice, values: &mut Values) {
    let ids = ids();
    let oversampling = values[ids.oversampling];
    values.reset_sound();
    values.set(ids.oversampling, oversampling);
    values.set(ids.response, 1.0);
    values.set(ids.transpose, f32::from(voice.transpose) - 24.0);
    values.set(ids.key_sync, voice.key_sync.into());
    for (op, ids) in voice.operators.iter().zip(&ids.operators) {
        load_operator(op, ids, values);
    }

    let is_weaker = matches!(voice.algorithm + 1, 4 | 6 | 32);
    let doublings = f32::from(voice.feedback) - if is_weaker { 9.0 } else { 7.0 };
    let feedback_rad = if voice.feedback > 0 { TAU * doublings.exp2() } else { 0.0 };
    algorithm::wire(
        Algorithm::ALL[usize::from(voice.algorithm)],
        [2.0 * TAU; OPERATORS],
        feedback_rad,
        values,
    );

    for (stage, ids) in ids.pitch.iter().enumerate() {
        values.set(ids.level, pitch_semitones(voice.pitch_levels[stage].into()));
        values.set(ids.time, 21.3 / f32::from(PITCH_SPEEDS[usize::from(voice.pitch_rates[stage])]));
    }
    load_lfo(voice, values);
}

fn pitch_semitones(level: usize) -> f32 {
    let offset = match level {
        0..17 => LOW_PITCHES[level],
        17..86 => level as i8 - 50,
        _ => HIGH_PITCHES[level - 86],
    };
    f32::from(offset) * 12.0 / 32.0
}

fn level_steps(level: u8) -> u8 {
    LOW_LEVEL_STEPS.get(usize::from(level)).copied().unwrap_or(level + 28)
}

fn load_operator(op: &Operator, ids: &OperatorIds, values: &mut Values) {
    // Level 0 is not quite silence: keyboard scaling can raise it.
    values.set(ids.level, (f32::from(level_steps(op.output_level)) - 127.0) * STEP_DB);
    let (fine, detune) = (f32::from(op.fine) / 100.0, f32::from(op.detune) - 7.0);
    values.set(ids.fixed, op.fixed.into());
    if op.fixed {
        values.set(ids.frequency, 10f32.powf(f32::from(op.coarse % 4) + fine));
        values.set(ids.detune, detune.max(0.0) * DETUNE_CENTS[1]);
    } else {
        values.set(ids.ratio, f32::from(op.coarse).max(0.5) * (1.0 + fine));
        values.set(ids.detune, detune * DETUNE_CENTS[0]);
    }

    let level_db = |level| {
        if level == 0 {
            f32::NEG_INFINITY
        } else {
            (f32::from(level_steps(level) / 2) - 63.0) * 2.0 * STEP_DB
        }
    };
    let levels_db = op.levels.map(level_db);
    for (stage, ids) in ids.stages.iter().enumerate() {
        values.set(ids.level, levels_db[stage]);
        values.set(ids.time, dx7_stage_time_s(&levels_db, stage, op.rates[stage]));
    }

    values.set(ids.break_key, f32::from(op.break_point) + 17.0);
    for (ids, (depth, curve)) in
        ids.sides.iter().zip([(op.left_depth, op.left_curve), (op.right_depth, op.right_curve)])
    {
        let sign = if curve < 2 { -1.0 } else { 1.0 };
        values.set(ids.slope, sign * f32::from(depth) * DEPTH_DB_PER_OCTAVE);
        values.set(ids.curve, matches!(curve, 1 | 2).into());
    }
    values.set(ids.velocity, f32::from(op.velocity_sensitivity) * 100.0 / 7.0);
    values.set(ids.rate_scaling, f32::from(op.rate_scaling) * 100.0 / 7.0);
    values.set(ids.tremolo, TREMOLO_PERCENT[usize::from(op.amp_mod_sensitivity)]);
}

fn load_lfo(voice: &Voice, values: &mut Values) {
    let ids = &ids().lfo;
    let depth = |depth: u8| (165 * u32::from(depth) / 64) as f32 / 256.0;
    let sensitivity = VIBRATO_SENSITIVITY[usize::from(voice.pitch_mod_sensitivity)] / 256.0;
    values.set(ids.wave, voice.lfo_wave.into());
    values.set(
        ids.rate,
        f32::from(LFO_MILLIHERTZ[usize::from(voice.lfo_speed)]) / 1000.0 * LFO_SPEED_FACTOR,
    );
    values.set(ids.key_sync, voice.lfo_key_sync.into());
    values.set(ids.vibrato, 1200.0 * depth(voice.lfo_pitch_depth) * sensitivity);
    values.set(ids.tremolo, 100.0 * depth(voice.lfo_amp_depth));
    if voice.lfo_delay > 0 {
        let quickness = u32::from(99 - voice.lfo_delay);
        let speed = (16 + quickness % 16) << (1 + quickness / 16);
        values.set(ids.delay, 85.25 / speed as f32);
        values.set(ids.fade, 85.25 / (speed & !127).max(128) as f32);
    }
}
