//! Hold, attack and release, in decibels.
//!
//! The first part of the release is a hold of its own. It bridges the troughs of a wave, so that a
//! steady tone down to 40 Hz gets a steady gain, and is not distorted.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::{Mode, Settings};
use crate::effect::{Block, Extent};
use crate::simd::{ROW_LANES, Row};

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

/// What is left of a distance after 1 to 16 frames.
#[derive(Debug, Clone, Copy, Default)]
struct Decay {
    time_frames: f32,
    kept: [f64; ROW_LANES],
    kept_row: Row,
}

impl Decay {
    fn set(&mut self, time_frames: f32) {
        if std::mem::replace(&mut self.time_frames, time_frames) != time_frames {
            let (step, mut kept) = ((-1.0 / f64::from(time_frames)).exp(), 1.0);
            self.kept.fill_with(|| {
                kept = if kept < 1e-12 { 0.0 } else { kept * step };
                kept
            });
            self.kept_row = Row(self.kept.map(|kept| if kept < 1e-12 { 0.0 } else { kept as f32 }));
        }
    }
}

/// The state of one channel.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Side {
    held_db: f32,
    hold_left_frames: u32,
    /// From what is held, for the plain and the slow envelope. With single precision, a row at
    /// once and frame by frame would drift apart.
    distances_db: [f64; 2],
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Envelope {
    sides: [Side; 2],
    hold_frames: u32,
    /// Attack and release, of the plain and the slow envelope.
    decays: [[Decay; 2]; 2],
    has_slow: bool,
    loop_gain: f64,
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
        let slow_s =
            [attack_s.max(SLOW_ATTACK * settings.release_s), SLOW_RELEASE * settings.release_s];
        for (decays, times_s) in self.decays.iter_mut().zip([[attack_s, release_s], slow_s]) {
            decays
                .iter_mut()
                .zip(times_s)
                .for_each(|(decay, time_s)| decay.set(time_s * sample_rate_hz));
        }
        if !std::mem::replace(&mut self.has_slow, settings.auto_release) {
            self.sides.iter_mut().for_each(|side| side.distances_db[1] = side.distances_db[0]);
        }
        let [attack, release] = self.decays[0].each_ref().map(|decay| decay.kept[0]);
        let stable_gain = (1.0 - attack.min(release)).recip().min(MOST_LOOP_GAIN.into());
        self.loop_gain =
            if settings.feedback { stable_gain.min(settings.ratio.into()) } else { 1.0 };
        // The audio lags the detector, so the hold has to cover that too.
        let lookahead_s = if settings.mode == Mode::Limit { 0.0 } else { settings.lookahead_s };
        self.hold_frames = ((hold_s + lookahead_s) * sample_rate_hz).round() as u32;
        for side in &mut self.sides {
            side.hold_left_frames = side.hold_left_frames.min(self.hold_frames);
        }
        self.hysteresis_db = settings.hysteresis_db;
        if std::mem::replace(&mut self.mode, settings.mode) != settings.mode {
            self.rest_at(0.0);
        }
    }

    pub(super) fn rest_at(&mut self, push_db: f32) {
        self.sides = [Side { held_db: push_db, ..Side::default() }; 2];
    }

    /// Whether both channels are in the same state, so that like input needs working out once.
    pub(super) fn is_in_step(&self) -> bool {
        self.sides[0] == self.sides[1]
    }

    /// Replaces the curve's push with the smoothed one. A single block stands for both channels.
    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        pushes_db: &mut [Block],
        range_db: &Block,
        extent: Extent,
    ) {
        for (index, push_db) in pushes_db.iter_mut().enumerate() {
            let mut side = self.sides[index];
            for row in extent.rows() {
                let frames = row * ROW_LANES..extent.frames().min((row + 1) * ROW_LANES);
                match self.glide(
                    simd,
                    &mut side,
                    push_db.get(simd, row),
                    range_db.get(simd, row),
                    frames.len(),
                ) {
                    Some(smoothed_db) => push_db.put(row, smoothed_db),
                    None => {
                        self.follow(&mut side, &mut push_db.0[frames.clone()], &range_db.0[frames])
                    }
                }
                side.distances_db = side
                    .distances_db
                    .map(|distance| if distance.abs() < 1e-9 { 0.0 } else { distance });
            }
            self.sides[index] = side;
        }
        if pushes_db.len() == 1 {
            self.sides[1] = self.sides[0];
        }
    }

    /// A row at once, if what is held does not change in it. That is most of the time.
    #[inline(always)]
    fn glide<S: Simd>(
        &self,
        simd: S,
        side: &mut Side,
        mut wanted: f32x16<S>,
        range_db: f32x16<S>,
        frames: usize,
    ) -> Option<f32x16<S>> {
        let (held_db, used) = (side.held_db, (1 << frames) - 1);
        if self.mode == Mode::Gate {
            wanted =
                wanted.simd_gt(self.opening_db(side)).select(f32x16::splat(simd, 0.0), -range_db);
        }
        let may_fall = (side.hold_left_frames as usize) < frames;
        let moves = wanted.simd_gt(held_db).to_bitmask()
            | if may_fall { wanted.simd_lt(held_db).to_bitmask() } else { 0 };
        if moves & used != 0 || self.loop_gain > 1.0 {
            return None;
        }
        side.hold_left_frames = match (wanted + SAME_DB).simd_ge(held_db).to_bitmask() & used {
            0 => side.hold_left_frames - frames as u32,
            renewals => self.hold_frames - (frames as u32 - 1 - renewals.ilog2()),
        };
        let mut most = f32x16::splat(simd, f32::MIN);
        for (distance, decays) in
            side.distances_db.iter_mut().zip(&self.decays).take(1 + usize::from(self.has_slow))
        {
            let decay = &decays[usize::from(*distance >= 0.0)];
            most = most.max(f32x16::from_slice(simd, &decay.kept_row.0) * *distance as f32);
            *distance *= decay.kept[frames - 1];
        }
        Some(most + held_db)
    }

    /// The level above the threshold that opens a gate, or keeps it open.
    fn opening_db(&self, side: &Side) -> f32 {
        if side.held_db >= 0.0 { -self.hysteresis_db } else { 0.0 }
    }

    fn follow(&self, side: &mut Side, pushes_db: &mut [f32], ranges_db: &[f32]) {
        for (push_db, range_db) in pushes_db.iter_mut().zip(ranges_db) {
            let wanted = match self.mode {
                Mode::Gate if *push_db > self.opening_db(side) => 0.0,
                Mode::Gate => -range_db,
                _ => *push_db,
            };
            let before = side.held_db;
            if wanted > before || side.hold_left_frames == 0 {
                side.held_db = wanted;
            }
            side.hold_left_frames = if wanted + SAME_DB >= before {
                self.hold_frames
            } else {
                side.hold_left_frames.saturating_sub(1)
            };
            let (held, mut most) = (f64::from(side.held_db), f64::MIN);
            for (distance, [attack, release]) in
                side.distances_db.iter_mut().zip(&self.decays).take(1 + usize::from(self.has_slow))
            {
                let from = *distance + (f64::from(before) - held);
                let kept = if from < 0.0 { attack.kept[0] } else { release.kept[0] };
                *distance = if self.loop_gain > 1.0 {
                    // An output that lies over the threshold pulls `ratio` times as hard.
                    from - (1.0 - kept) * (from * self.loop_gain).min(held + from)
                } else {
                    from * kept
                };
                most = if *distance > most { *distance } else { most };
            }
            *push_db = (held + most) as f32;
        }
    }
}
