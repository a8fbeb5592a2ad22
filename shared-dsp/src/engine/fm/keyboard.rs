//! What a key and its velocity do to an operator.
//!
//! The tables and the stepped laws are those of Raph Levien's music-synthesizer-for-android
//! (Apache-2.0), as Dexed carries it.

use super::{Operator, Response, Settings};
use crate::envelope::{FLOOR_OCTAVES, OCTAVES_IN_A_FALL, TIME_CONSTANTS_IN_A_RISE};
use crate::units::{DB_PER_DOUBLING, db_to_gain, gain_to_db};
use crate::voice::Controls;

/// One step of a DX7 output level.
const DX7_STEP_DB: f32 = DB_PER_DOUBLING / 8.0;
/// What one unit of DX7 scaling depth adds for each group of three keys, in steps.
const DX7_DEPTH_STEPS: f32 = 329.0 / 4096.0;
/// The slowest DX7 envelope, in octaves a second.
const DX7_SLOWEST: f32 = 0.2532 / DB_PER_DOUBLING;
const SILENT_DB: f32 = FLOOR_OCTAVES * DB_PER_DOUBLING;

#[rustfmt::skip]
const CURVE: [u8; 33] = [
    0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 14, 16, 19, 23, 27, 33, 39, 47, 56, 66, 80, 94, 110, 126, 142,
    158, 174, 190, 206, 222, 238, 250,
];
#[rustfmt::skip]
const DX7_VELOCITY: [u8; 64] = [
    0, 70, 86, 97, 106, 114, 121, 126, 132, 138, 142, 148, 152, 156, 160, 163,
    166, 170, 173, 174, 178, 181, 184, 186, 189, 190, 194, 196, 198, 200, 202, 205,
    206, 209, 211, 214, 216, 218, 220, 222, 224, 225, 227, 229, 230, 232, 233, 235,
    237, 238, 240, 241, 242, 243, 244, 246, 246, 248, 249, 250, 251, 252, 253, 254,
];

/// An operator as one note plays it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Keyed {
    pub(super) gain: f32,
    pub(super) ratio: f32,
    pub(super) offset_octaves: f32,
    /// For each stage, its speed and how long it waits if it has nowhere to go.
    pub(super) paces: [(f32, f32); 4],
}

pub(super) fn keyed(settings: &Settings, op: &Operator, controls: &Controls) -> Keyed {
    let key = i32::from(controls.key) + settings.transpose_semitones;
    let is_dx7 = settings.response == Response::Dx7;
    let level_db = if is_dx7 {
        dx7_level_db(op, key, controls.velocity)
    } else {
        smooth_level_db(op, key, controls.velocity)
    };
    let transpose_octaves = settings.transpose_semitones as f32 / 12.0;
    let detune = if is_dx7 {
        dx7_detune_factor(controls.pitch_semitones / 12.0 + transpose_octaves)
    } else {
        1.0
    };
    let shift = (transpose_octaves + op.detune_cents * detune / 1200.0).exp2();
    Keyed {
        gain: if level_db > SILENT_DB { db_to_gain(level_db) } else { 0.0 },
        ratio: if op.fixed_hz.is_some() { 0.0 } else { op.ratio * shift },
        // The limit leaves an envelope room to move, should the level be raised under the note.
        offset_octaves: if is_dx7 { (level_db / DB_PER_DOUBLING).max(-8.0) } else { 0.0 },
        paces: std::array::from_fn(|stage| {
            if is_dx7 { dx7_pace(op, stage, key) } else { smooth_pace(op, stage, key) }
        }),
    }
}

impl Settings {
    /// What keyboard scaling adds to an operator's level on a key, for a display.
    pub fn key_scaling_db(&self, operator: usize, key: u8) -> f32 {
        let op = &self.limited().operators[operator];
        let level_db = if self.response == Response::Dx7 { dx7_level_db } else { smooth_level_db };
        level_db(op, key.into(), 1.0) - level_db(op, op.break_key.into(), 1.0)
    }
}

/// What a stage covers in its time: time constants if it rises, and otherwise octaves.
fn stretch(levels_db: &[f32; 4], stage: usize) -> f32 {
    let before_db = if stage == 0 { SILENT_DB } else { levels_db[stage - 1].max(SILENT_DB) };
    if levels_db[stage] > before_db { TIME_CONSTANTS_IN_A_RISE } else { OCTAVES_IN_A_FALL }
}

/// A stage's speed before rate scaling.
pub(super) fn speed(op: &Operator, stage: usize) -> f32 {
    stretch(&op.levels_db, stage) / op.times_s[stage]
}

/// The time of an envelope's stage, from 0 to 3, for a DX7 rate from 0 to 99.
pub fn dx7_stage_time_s(levels_db: &[f32; 4], stage: usize, rate: u8) -> f32 {
    let steps = (41 * u32::from(rate) / 64).min(63);
    stretch(levels_db, stage)
        / (DX7_SLOWEST * (1.0 + (steps % 4) as f32 / 4.0) * (1 << (steps / 4)) as f32)
}

/// The DX7's slope from A0 to F#8, but with the times as they are set at middle C.
pub(super) fn smooth_speed_factor(op: &Operator, key: i32) -> f32 {
    (op.rate_scaling * (key.clamp(21, 114) - 60) as f32 * 7.0 / 96.0).exp2()
}

fn smooth_pace(op: &Operator, stage: usize, key: i32) -> (f32, f32) {
    let faster = smooth_speed_factor(op, key);
    (speed(op, stage) * faster, op.times_s[stage] / faster)
}

fn dx7_pace(op: &Operator, stage: usize, key: i32) -> (f32, f32) {
    let added = (sevenths(op.rate_scaling) * (key / 3 - 7).clamp(0, 31) as f32 / 8.0).floor();
    // Speed doubles in four steps, and is straight between doublings.
    let speed = speed(op, stage);
    let doublings = (speed / DX7_SLOWEST).log2().floor();
    let rate = doublings + speed / DX7_SLOWEST / doublings.exp2() - 1.0;
    let scaled = (rate + added / 4.0).min(rate.max(15.75));
    // A wait is as long as a fall of 10 dB, and takes scaling in rate units, which are finer.
    let mut wait_s = OCTAVES_IN_A_FALL / 6.0 / speed / (added * 41.0 / 256.0).exp2();
    if stage == 0 && op.levels_db[0] <= SILENT_DB {
        wait_s /= 20.0;
    }
    (DX7_SLOWEST * scaled.floor().exp2() * (1.0 + scaled - scaled.floor()), wait_s)
}

/// From 0 to 7, with the whole numbers exact despite the rounding of a setting.
fn sevenths(fraction: f32) -> f32 {
    (fraction * 700.0).round() / 100.0
}

fn smooth_level_db(op: &Operator, key: i32, velocity: f32) -> f32 {
    let distance = key - i32::from(op.break_key);
    let side = if distance < 0 { op.low } else { op.high };
    let mut groups = distance.abs() as f32 / 3.0;
    if side.is_curved {
        let index = (groups as usize).min(31);
        let [low, high] = [CURVE[index], CURVE[index + 1]].map(f32::from);
        groups = (low + (high - low) * (groups - index as f32)) / 8.0;
    }
    let keyed_db = (op.level_db + side.slope_db * groups / 4.0).min(12.0);
    // At full sensitivity this is General MIDI's law, 40 log10 of the velocity.
    keyed_db + op.velocity * 2.0 * gain_to_db(velocity.max(1e-3))
}

fn dx7_level_db(op: &Operator, key: i32, velocity: f32) -> f32 {
    let distance = key - i32::from(op.break_key);
    let side = if distance < 0 { op.low } else { op.high };
    let groups = (distance.unsigned_abs() as usize + 1) / 3;
    let groups =
        if side.is_curved { f32::from(CURVE[groups.min(32)]) / 8.0 } else { groups as f32 };
    let depth = (side.slope_db / (4.0 * DX7_DEPTH_STEPS * DX7_STEP_DB)).round();
    let keyed_db =
        (op.level_db + (groups * depth * DX7_DEPTH_STEPS).trunc() * DX7_STEP_DB).min(0.0);
    let touch = f32::from(DX7_VELOCITY[(velocity * 127.0).round() as usize / 2]) - 239.0;
    keyed_db + ((sevenths(op.velocity) * touch + 7.0) / 8.0).floor() * DX7_STEP_DB / 2.0
}

/// A DX7 detunes low notes by more cents than high ones. The setting holds at 440 Hz.
fn dx7_detune_factor(octaves_above_440: f32) -> f32 {
    (1.0 + octaves_above_440 / 440f32.log2()).max(0.0) * (-0.396 * octaves_above_440).exp()
}
