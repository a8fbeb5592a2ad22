//! A level envelope that falls straight in decibels and rises as the DX7's does.
//!
//! Levels are in octaves of amplitude (6.02 dB), with zero at full level.

use std::f32::consts::LOG2_E;

use fearless_simd::prelude::*;

use super::{RELEASING, by_stage, is_resting};
use crate::simd::math::exp2;
use crate::simd::{Lanes, Row, Vector};

/// Silence: -90 dB.
pub(crate) const FLOOR_OCTAVES: f32 = -14.94;
/// A rise starts no lower than -50 dB, and bends towards a point above full level.
const RISE_START_OCTAVES: f32 = -8.3;
const RISE_GOAL_OCTAVES: f32 = 1.5;
/// The time of a falling stage is that of 60 dB.
pub(crate) const OCTAVES_IN_A_FALL: f32 = 9.965_784;
/// The time of a rising stage is that from silence to full level: ln(9.8 / 1.5).
pub(crate) const TIME_CONSTANTS_IN_A_RISE: f32 = 1.877;

/// A longer step of a rise is split, because the time at which it ends is found on a straight line.
const MOST_TIME_CONSTANTS: f32 = 0.25;

#[derive(Debug, Clone, Copy, Default)]
struct Place {
    stage: Row,
    octaves: Row,
    /// How long a stage with nowhere to go has waited.
    waited_s: Row,
}

/// One envelope for each lane.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LevelEnvelopes {
    now: Place,
    ahead: Place,
    /// Octaves a second when falling, and time constants a second when rising.
    speeds: [Row; 4],
    waits_s: [Row; 4],
    /// Moves the floor and the shape of a rise against the envelope's full level.
    offset_octaves: Row,
    /// Takes the floor to zero and leaves full level at one.
    gain_scale: Row,
    gain_offset: Row,
}

impl LevelEnvelopes {
    pub(crate) fn start(&mut self, lane: usize, offset_octaves: f32) {
        let floor_octaves = FLOOR_OCTAVES - offset_octaves;
        self.offset_octaves.0[lane] = offset_octaves;
        // A little more, so that the gain at the floor is exactly zero despite rounding.
        let floor_gain = floor_octaves.exp2() * 1.0001;
        self.gain_scale.0[lane] = (1.0 - floor_gain).recip();
        self.gain_offset.0[lane] = -floor_gain / (1.0 - floor_gain);
        self.now.octaves.0[lane] = floor_octaves;
        self.enter(lane, 0.0);
    }

    pub(crate) fn release(&mut self, lane: usize) {
        self.enter(lane, RELEASING);
    }

    fn enter(&mut self, lane: usize, stage: f32) {
        self.now.stage.0[lane] = stage;
        self.now.waited_s.0[lane] = 0.0;
    }

    pub(crate) fn set_pace(&mut self, lane: usize, stage: usize, speed: f32, wait_s: f32) {
        self.speeds[stage].0[lane] = speed;
        self.waits_s[stage].0[lane] = wait_s;
    }

    /// The lane's stage, from 0 to 5, its level, and how long it has waited.
    pub(crate) fn place(&self, lane: usize) -> (u8, f32, f32) {
        (self.now.stage.0[lane] as u8, self.now.octaves.0[lane], self.now.waited_s.0[lane])
    }

    /// The level above the floor, as of the last `look_ahead`.
    #[inline(always)]
    pub(crate) fn height_octaves<S: Simd, V: Vector<S>>(&self, at: Lanes<S, V>) -> V {
        at.get(&self.ahead.octaves) + at.get(&self.offset_octaves) - FLOOR_OCTAVES
    }

    /// The amplitude as of the last `look_ahead`, lowered by `drop_octaves`.
    #[inline(always)]
    pub(crate) fn gain<S: Simd, V: Vector<S>>(&self, at: Lanes<S, V>, drop_octaves: V) -> V {
        exp2(at.get(&self.ahead.octaves) - drop_octaves)
            .mul_add(at.get(&self.gain_scale), at.get(&self.gain_offset))
            .max(0.0)
    }

    /// Moves to where the last `look_ahead` got.
    #[inline(always)]
    pub(crate) fn arrive<S: Simd, V: Vector<S>>(&mut self, at: Lanes<S, V>) {
        at.put(&mut self.now.stage, at.get(&self.ahead.stage));
        at.put(&mut self.now.octaves, at.get(&self.ahead.octaves));
        at.put(&mut self.now.waited_s, at.get(&self.ahead.waited_s));
    }

    #[inline(always)]
    pub(crate) fn look_ahead<S: Simd, V: Vector<S>>(
        &mut self,
        at: Lanes<S, V>,
        levels_octaves: &[f32; 4],
        step_s: V,
    ) {
        let (zero, offset) = (at.splat(0.0), at.get(&self.offset_octaves));
        let (floor, goal) = (-offset + FLOOR_OCTAVES, -offset + RISE_GOAL_OCTAVES);
        let [a, b, c, d] = *levels_octaves;
        let levels = [at.splat(a), at.splat(b), at.splat(c), at.splat(d)];
        let (mut stage, mut level) = (at.get(&self.now.stage), at.get(&self.now.octaves));
        let (mut waited_s, mut left_s) = (at.get(&self.now.waited_s), step_s);
        // A round for each stage that a lane passes through in this step.
        loop {
            let target = by_stage(stage, levels).max(floor);
            let resting = is_resting(stage);
            let speed = by_stage(stage, at.get_each(&self.speeds));
            let (rising, waiting) = (target.simd_gt(level), target.simd_eq(level));
            let (mut from, mut to, mut later_s) = (level, level - speed * left_s, zero);
            if (rising & !resting).any_true() {
                let beyond_s = (left_s - at.splat(MOST_TIME_CONSTANTS) / speed).max(0.0);
                later_s = (rising & !resting).select(beyond_s, zero);
                left_s -= later_s;
                let travel = speed * left_s;
                let start = level.max(-offset + RISE_START_OCTAVES).min(target);
                from = rising.select(start, from);
                to = rising.select((start - goal).mul_add(exp2(travel * -LOG2_E), goal), to);
            }
            waited_s += waiting.select(left_s, zero);
            let overdue_s = waited_s - by_stage(stage, at.get_each(&self.waits_s));
            let passed = (rising & to.simd_ge(target)) | (!rising & to.simd_le(target));
            let reached = (waiting & overdue_s.simd_ge(0.0)) | (!waiting & passed);
            let done = reached & !resting & left_s.simd_gt(0.0);
            let stays = left_s.simd_le(0.0).select(level, to);
            level = (done | resting | waiting).select(target, stays);
            if !(done | later_s.simd_gt(0.0)).any_true() {
                break;
            }
            let spare = (to - target).abs() / (to - from).abs().max(1e-12);
            left_s =
                done.select(waiting.select(overdue_s, spare * left_s).min(left_s), zero) + later_s;
            stage += done.select(at.splat(1.0), zero);
            waited_s = done.select(zero, waited_s);
        }
        at.put(&mut self.ahead.stage, stage);
        at.put(&mut self.ahead.octaves, level);
        at.put(&mut self.ahead.waited_s, waited_s);
    }
}
