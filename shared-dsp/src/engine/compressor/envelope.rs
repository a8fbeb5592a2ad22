//! Hold, attack and release, in decibels.
//!
//! The first part of the release is a hold of its own. It bridges the troughs of a wave, so that a
//! steady tone down to 40 Hz gets a steady gain, and is not distorted.

use fearless_simd::f32x4;
use fearless_simd::prelude::*;

use super::{Mode, Settings};
use crate::effect::{BLOCK_FRAMES, Block, Extent};

/// Half a cycle of 40 Hz.
const BRIDGE_S: f32 = 0.0125;
/// Half a cycle of 20 Hz. A gate that shut between two crests would buzz.
const GATE_BRIDGE_S: f32 = 0.025;
/// The crests of a sampled sine differ by a little.
const SAME_DB: f32 = 0.01;
/// The slow envelope of the automatic release, in releases.
const SLOW_ATTACK: f32 = 3.0;
const SLOW_RELEASE: f32 = 5.0;
const MOST_LOOP_GAIN: f32 = 20.0;

/// The lanes are left and right, and then left and right again for the automatic release.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Envelope {
    held_db: [f32; 4],
    hold_left_frames: [f32; 4],
    /// From what is held. The push itself would stall a rounding error short of its target.
    distance_db: [f32; 4],
    hold_frames: f32,
    /// The share of the distance that goes in a frame.
    attack: [f32; 4],
    release: [f32; 4],
    loop_gain: f32,
    hysteresis_db: f32,
    mode: Mode,
}

impl Envelope {
    /// The longest that it moves after its input has stopped changing, to 0.00001 dB.
    pub(super) fn settling_s(settings: &Settings) -> f32 {
        let slowest_s = settings.release_s * if settings.auto_release { SLOW_RELEASE } else { 1.0 };
        settings.hold_s + GATE_BRIDGE_S + 16.0 * slowest_s.max(settings.attack_s)
    }

    pub(super) fn set(&mut self, settings: &Settings, sample_rate_hz: f32) {
        let (hold_s, release_s) = if settings.mode == Mode::Gate {
            (settings.hold_s.max(GATE_BRIDGE_S), settings.release_s)
        } else {
            // An RMS detector has no troughs.
            let bridge_s =
                settings.rms_window_s.map_or(BRIDGE_S.min(settings.release_s / 4.0), |_| 0.0);
            (settings.hold_s + bridge_s, settings.release_s - bridge_s)
        };
        let attack_s = if settings.mode == Mode::Limit { 0.0 } else { settings.attack_s };
        let slow_s = if settings.auto_release {
            [attack_s.max(SLOW_ATTACK * settings.release_s), SLOW_RELEASE * settings.release_s]
        } else {
            [attack_s, release_s]
        };
        let shares = |fast_s: f32, slow_s: f32| {
            [fast_s, fast_s, slow_s, slow_s]
                .map(|time_s| -(-1.0 / (time_s * sample_rate_hz)).exp_m1())
        };
        (self.attack, self.release) = (shares(attack_s, slow_s[0]), shares(release_s, slow_s[1]));
        let stable_gain = self.attack[0].max(self.release[0]).recip().min(MOST_LOOP_GAIN);
        self.loop_gain = if settings.feedback { settings.ratio.min(stable_gain) } else { 1.0 };
        // The audio lags the detector, so the hold has to cover that too.
        let lookahead_s = if settings.mode == Mode::Limit { 0.0 } else { settings.lookahead_s };
        self.hold_frames = ((hold_s + lookahead_s) * sample_rate_hz).round();
        self.hold_left_frames = self.hold_left_frames.map(|frames| frames.min(self.hold_frames));
        self.hysteresis_db = settings.hysteresis_db;
        if std::mem::replace(&mut self.mode, settings.mode) != settings.mode {
            self.rest_at(0.0);
        }
    }

    pub(super) fn rest_at(&mut self, push_db: f32) {
        (self.held_db, self.hold_left_frames, self.distance_db) =
            ([push_db; 4], [0.0; 4], [0.0; 4]);
    }

    /// Replaces the curve's push with the smoothed one.
    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        push_db: &mut [Block; 2],
        range_db: &Block,
        extent: Extent,
    ) {
        let (mut frames, [left, right]) = ([[0.0; 4]; BLOCK_FRAMES], push_db);
        for (frame, (&left, &right)) in
            frames.iter_mut().zip(left.0.iter().zip(&right.0)).take(extent.frames())
        {
            *frame = [left, right, left, right];
        }
        let used = &mut frames[..extent.frames()];
        match (self.mode, self.loop_gain > 1.0) {
            (Mode::Gate, _) => self.follow::<S, true, false>(simd, used, range_db),
            (_, true) => self.follow::<S, false, true>(simd, used, range_db),
            (_, false) => self.follow::<S, false, false>(simd, used, range_db),
        }
        let most = |a: f32, b: f32| if a > b { a } else { b };
        for (frame, (left, right)) in used.iter().zip(left.0.iter_mut().zip(&mut right.0)) {
            (*left, *right) = (most(frame[0], frame[2]), most(frame[1], frame[3]));
        }
        if extent.is_tick {
            self.distance_db =
                self.distance_db.map(|distance| if distance.abs() < 1e-7 { 0.0 } else { distance });
        }
    }

    #[inline(always)]
    fn follow<S: Simd, const IS_GATE: bool, const IS_FED_BACK: bool>(
        &mut self,
        simd: S,
        frames: &mut [[f32; 4]],
        range_db: &Block,
    ) {
        let (attack, release) =
            (f32x4::from_slice(simd, &self.attack), f32x4::from_slice(simd, &self.release));
        let (mut held, mut left) = (
            f32x4::from_slice(simd, &self.held_db),
            f32x4::from_slice(simd, &self.hold_left_frames),
        );
        let (mut distance, hold) =
            (f32x4::from_slice(simd, &self.distance_db), f32x4::splat(simd, self.hold_frames));
        for (frame, &range_db) in frames.iter_mut().zip(&range_db.0) {
            let mut wanted = f32x4::from_slice(simd, frame);
            if IS_GATE {
                let is_open =
                    wanted.simd_gt(0.0) | (wanted.simd_gt(-self.hysteresis_db) & held.simd_ge(0.0));
                wanted = is_open.select(f32x4::splat(simd, 0.0), f32x4::splat(simd, -range_db));
            }
            let (before, has_run_out) = (held, left.simd_le(0.0));
            left = (wanted + SAME_DB).simd_ge(held).select(hold, left - 1.0);
            held = has_run_out.select(wanted, wanted.max(held));
            distance += before - held;
            // An output that lies over the threshold pulls `ratio` times as hard.
            let pull = if IS_FED_BACK {
                (distance * self.loop_gain).min(held + distance)
            } else {
                distance
            };
            // The last term keeps the distance from becoming subnormal between two ticks.
            distance = distance.simd_lt(0.0).select(
                (-attack).mul_add(pull, distance + 1e-20),
                (-release).mul_add(pull, distance + 1e-20),
            );
            (held + distance).store_slice(frame);
        }
        held.store_slice(&mut self.held_db);
        left.store_slice(&mut self.hold_left_frames);
        distance.store_slice(&mut self.distance_db);
    }
}
