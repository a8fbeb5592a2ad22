//! The static curves, with the parabolic knee of Giannoulis, Massberg and Reiss (2012).
//!
//! Every mode is written as a push in decibels that rises with the level, so one envelope serves all.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::{Mode, Settings};

/// A curve's numbers, as single values or as a vector of frames.
#[derive(Debug, Clone, Copy)]
pub(super) struct Curve<T> {
    pub(super) threshold_db: T,
    pub(super) knee_db: T,
    /// Decibels of push for each decibel beyond the threshold.
    pub(super) slope: T,
    pub(super) range_db: T,
}

impl Curve<f32> {
    pub(super) fn of(settings: &Settings) -> Self {
        let (slope, range_db) = match settings.mode {
            Mode::Expand => (settings.ratio - 1.0, settings.range_db),
            Mode::Upward => {
                (1.0 - settings.ratio.recip(), settings.range_db.min(settings.boost_db))
            }
            _ => (1.0 - settings.ratio.recip(), settings.range_db),
        };
        let threshold_db =
            if settings.mode == Mode::Limit { settings.ceiling_db } else { settings.threshold_db };
        Self { threshold_db, knee_db: settings.knee_db.max(1e-3), slope, range_db }
    }
}

impl<S: Simd> Curve<f32x16<S>> {
    /// For a gate it is the distance above the threshold, of which the envelope makes the push.
    #[inline(always)]
    pub(super) fn push_db(self, mode: Mode, level_db: f32x16<S>) -> f32x16<S> {
        let above_db = level_db - self.threshold_db;
        let side = match mode {
            Mode::Gate => return above_db,
            Mode::Limit => return above_db.max(0.0),
            Mode::Compress => 1.0,
            _ => -1.0,
        };
        let into_db = above_db.mul_add(side, self.knee_db * 0.5).max(0.0);
        let inside_db = into_db.min(self.knee_db);
        let bent_db = inside_db * inside_db / (self.knee_db * 2.0) + (into_db - inside_db);
        (bent_db * self.slope).min(self.range_db) * side
    }
}

impl Mode {
    /// What a push of one decibel does to the gain.
    pub(super) fn gain_per_push(self) -> f32 {
        if matches!(self, Self::Expand | Self::Gate) { 1.0 } else { -1.0 }
    }
}

impl Settings {
    /// The gain that a steady level gets, without make-up, for a display. `Level` takes LUFS.
    pub fn steady_gain_db(&self, level_db: f32) -> f32 {
        let (settings, curve) = (self.limited(), Curve::of(&self.limited()));
        let drive_db = if self.mode == Mode::Limit { settings.drive_db } else { 0.0 };
        match self.mode {
            Mode::Gate => {
                if level_db > curve.threshold_db {
                    0.0
                } else {
                    -curve.range_db
                }
            }
            Mode::Level if level_db < settings.floor_lufs => 0.0,
            Mode::Level => settings.levelling_db(level_db),
            mode => dispatch!(Level::baseline(), simd => {
                let [threshold_db, knee_db, slope, range_db, level_db] =
                    [curve.threshold_db, curve.knee_db, curve.slope, curve.range_db, level_db + drive_db].map(|value| f32x16::splat(simd, value));
                drive_db + mode.gain_per_push() * Curve { threshold_db, knee_db, slope, range_db }.push_db(mode, level_db)[0]
            }),
        }
    }

    pub(super) fn levelling_db(&self, loudness_lufs: f32) -> f32 {
        (self.target_lufs - loudness_lufs).clamp(-self.range_db, self.boost_db.min(self.range_db))
    }
}
