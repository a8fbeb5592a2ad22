//! The way of a block through the compressor.

use fearless_simd::prelude::*;

use super::curve::Curve;
use super::detector::Detector;
use super::envelope::Envelope;
use super::limiter::Limiter;
use super::rider::Rider;
use super::{Heard, Mode, Settings, latency_frames, most_latency_frames};
use crate::effect::{Block, Delay, Extent, Path, Track, Work, copy};
use crate::simd::math::exp2;
use crate::smooth::Smoother;
use crate::units::{DB_PER_DOUBLING, db_to_gain};

/// A time that shrinks by more than this makes the gain jump.
const LEAP_FACTOR: f32 = 4.0;
/// Longer than the filters ring and the smoothing moves.
const RINGING_S: f32 = 0.5;
const RIDER_LAG_S: f32 = 0.01;

/// All of a path that needs no heap.
#[derive(Debug, Clone, Copy)]
pub(super) struct State {
    pub(super) settings: Settings,
    sample_rate_hz: f32,
    latency_frames: usize,
    warming_frames: usize,
    detector: Detector,
    envelope: Envelope,
    pub(super) rider: Rider,
    curve: Curve<Track>,
    drive: Track,
    makeup_db: Track,
    ridden_db: Track,
    /// The detector's levels, and the envelope's pushes, of the last block.
    pub(super) levels_db: [Block; 2],
    pub(super) pushes_db: [Block; 2],
    /// What the rider compares: the input, and the output before make-up.
    heard: [[Block; 2]; 2],
}

#[derive(Debug, Clone)]
pub(super) struct Dynamics {
    pub(super) state: State,
    delay: Delay,
    limiter: Limiter,
}

impl Dynamics {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let track = Track::new(Smoother::new(sample_rate_hz));
        let state = State {
            settings: Settings::default(),
            sample_rate_hz,
            latency_frames: 0,
            warming_frames: 0,
            detector: Detector::new(sample_rate_hz),
            envelope: Envelope::default(),
            rider: Rider::new(sample_rate_hz),
            curve: Curve { threshold_db: track, knee_db: track, slope: track, range_db: track },
            drive: track,
            makeup_db: track,
            ridden_db: Track::new(Smoother::with_lag(sample_rate_hz, RIDER_LAG_S)),
            levels_db: [Block::SILENT; 2],
            pushes_db: [Block::SILENT; 2],
            heard: [[Block::SILENT; 2]; 2],
        };
        Self {
            state,
            delay: Delay::new(most_latency_frames(sample_rate_hz)),
            limiter: Limiter::new(sample_rate_hz),
        }
    }

    /// Leaves the push for each frame of the delayed audio. Returns whether both sides have the same.
    #[inline(always)]
    fn detect<S: Simd>(&mut self, simd: S, extent: Extent) -> bool {
        let State { settings, detector, envelope, curve, levels_db, pushes_db, .. } =
            &mut self.state;
        let is_limiting = settings.mode == Mode::Limit;
        if is_limiting {
            self.limiter.find_peaks(simd, levels_db, extent);
        }
        detector.measure(simd, levels_db, extent);
        for track in
            [&mut curve.threshold_db, &mut curve.knee_db, &mut curve.slope, &mut curve.range_db]
        {
            track.advance(extent);
        }
        let is_one = detector.is_linked() && envelope.is_in_step() && !is_limiting;
        let sides = if is_one { 1 } else { 2 };
        for row in extent.rows() {
            let curve = Curve {
                threshold_db: curve.threshold_db.values.get(simd, row),
                knee_db: curve.knee_db.values.get(simd, row),
                slope: curve.slope.values.get(simd, row),
                range_db: curve.range_db.values.get(simd, row),
            };
            for (push_db, level_db) in pushes_db[..sides].iter_mut().zip(&*levels_db) {
                push_db.put(row, curve.push_db(settings.mode, level_db.get(simd, row)));
            }
        }
        if is_limiting {
            self.limiter.widen(pushes_db, extent);
        }
        envelope.process(simd, &mut pushes_db[..sides], &curve.range_db.values, extent);
        if is_limiting {
            self.limiter.round_off(pushes_db, extent);
        }
        for row in extent.rows().filter(|_| is_one) {
            pushes_db[1].put(row, pushes_db[0].get(simd, row));
        }
        is_one
    }
}

/// Left and right to mid and side with a scale of one half, and back with one.
#[inline(always)]
fn turn<S: Simd>(simd: S, [first, second]: &mut [Block; 2], scale: f32, extent: Extent) {
    for row in extent.rows() {
        let (a, b) = (first.get(simd, row), second.get(simd, row));
        first.put(row, (a + b) * scale);
        second.put(row, (a - b) * scale);
    }
}

impl Path for Dynamics {
    type Settings = Settings;

    fn copy_from(&mut self, other: &Self) {
        self.state = other.state;
        self.delay.copy_from(&other.delay);
        self.limiter.copy_from(&other.limiter);
    }

    fn can_glide_to(&self, new: &Settings) -> bool {
        let old = &self.state.settings;
        let switches = |s: &Settings| {
            let options =
                [s.rms_window_s, s.key_low_hz, s.key_high_hz].map(|option| option.is_some());
            (
                s.mode,
                s.lookahead_s,
                s.heard,
                options,
                [s.feedback, s.mid_side, s.external_key, s.auto_makeup],
            )
        };
        let times_s = |s: &Settings| [s.attack_s, s.release_s, s.rms_window_s.unwrap_or(1.0)];
        switches(old) == switches(new)
            && times_s(old).into_iter().zip(times_s(new)).all(|(old, new)| old < LEAP_FACTOR * new)
    }

    fn set(&mut self, settings: &Settings, jump: bool) {
        let (state, curve) = (&mut self.state, Curve::of(settings));
        let (old, sample_rate_hz) =
            (std::mem::replace(&mut state.settings, *settings), state.sample_rate_hz);
        state.latency_frames = latency_frames(settings, sample_rate_hz);
        // What is already in the delay was neither driven nor measured for these settings.
        state.warming_frames = state.latency_frames;
        if jump && settings.mode == Mode::Limit {
            self.limiter.start(settings, sample_rate_hz);
            state.warming_frames += Limiter::SETTLING_FRAMES;
        } else if jump && old.mode != settings.mode {
            state.warming_frames += (settings.attack_s.min(0.01) * sample_rate_hz) as usize;
        }
        if (old.mode, old.auto_makeup) != (settings.mode, settings.auto_makeup) {
            state.rider = Rider::new(sample_rate_hz);
            state.ridden_db.set(0.0, true);
        }
        state.detector.set(settings, sample_rate_hz, jump);
        state.envelope.set(settings, sample_rate_hz);
        state.curve.threshold_db.set(curve.threshold_db, jump);
        state.curve.knee_db.set(curve.knee_db, jump);
        state.curve.slope.set(curve.slope, jump);
        state.curve.range_db.set(curve.range_db, jump);
        state.drive.set(
            if settings.mode == Mode::Limit { db_to_gain(settings.drive_db) } else { 1.0 },
            jump,
        );
        state.makeup_db.set(settings.makeup_db, jump);
    }

    fn warming_frames(&self) -> usize {
        self.state.warming_frames
    }
}

impl Work for Dynamics {
    fn resting_frames(&self) -> usize {
        let settings = &self.state.settings;
        let settling_s = RINGING_S
            + Envelope::settling_s(settings)
            + 24.0 * settings.rms_window_s.unwrap_or(0.0);
        2 * self.state.latency_frames + (settling_s * self.state.sample_rate_hz) as usize
    }

    fn rest(&mut self) {
        let state = &mut self.state;
        let settings = &state.settings;
        // An upward compressor waits at unity, or the first note after a silence would leap out.
        let is_shut = matches!(settings.mode, Mode::Expand | Mode::Gate);
        state.envelope.rest_at(if is_shut {
            settings.steady_gain_db(Detector::SILENT_DB)
        } else {
            0.0
        });
        state.detector.rest();
        state.rider.rest();
        state.ridden_db.arrive();
        state.pushes_db = [Block::SILENT; 2];
        self.delay.clear();
        self.limiter.start(settings, state.sample_rate_hz);
    }

    #[inline(always)]
    fn process<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [Block; 2],
        key: &[Block; 2],
        extent: Extent,
    ) {
        let state = &mut self.state;
        let (mode, heard, mid_side) =
            (state.settings.mode, state.settings.heard, state.settings.mid_side);
        let is_ridden = Rider::is_used(&state.settings);
        if is_ridden {
            copy(simd, &mut state.heard[0], audio, extent);
        }
        state.drive.advance(extent);
        for row in extent.rows().filter(|_| !state.drive.stays_at(1.0)) {
            for side in audio.iter_mut() {
                side.put(row, side.get(simd, row) * state.drive.values.get(simd, row));
            }
        }
        copy(
            simd,
            &mut state.levels_db,
            if state.settings.external_key { key } else { audio },
            extent,
        );
        state.detector.filter(simd, &mut state.levels_db, extent);
        if heard == Heard::Key {
            *audio = state.levels_db;
        }
        self.delay.process(audio, state.latency_frames, extent);
        if mid_side {
            turn(simd, &mut state.levels_db, 0.5, extent);
        }
        state.ridden_db.advance(extent);
        let is_one = if mode == Mode::Level {
            state.rider.guard(simd, audio, &state.ridden_db.values, &mut state.pushes_db, extent);
            true
        } else {
            self.detect(simd, extent)
        };
        let state = &mut self.state;
        state.makeup_db.advance(extent);

        if heard == Heard::Key {
            return;
        }
        if is_one && heard == Heard::Result && !is_ridden {
            for row in extent.rows() {
                let gain_db = state.pushes_db[0]
                    .get(simd, row)
                    .mul_add(mode.gain_per_push(), state.makeup_db.values.get(simd, row));
                let gain = exp2(gain_db * DB_PER_DOUBLING.recip());
                for side in audio.iter_mut() {
                    side.put(row, side.get(simd, row) * gain);
                }
            }
            return;
        }
        if mid_side {
            turn(simd, audio, 0.5, extent);
        }
        let [input, pushed] = &mut state.heard;
        for row in extent.rows() {
            let ridden_db = state.ridden_db.values.get(simd, row);
            let after =
                exp2((state.makeup_db.values.get(simd, row) + ridden_db) * DB_PER_DOUBLING.recip());
            for ((side, push_db), pushed) in
                audio.iter_mut().zip(&state.pushes_db).zip(&mut *pushed)
            {
                let (dry, push_db) = (side.get(simd, row), push_db.get(simd, row));
                let wet = dry * exp2(push_db * (mode.gain_per_push() / DB_PER_DOUBLING));
                pushed.put(row, wet);
                side.put(
                    row,
                    match (heard, mode) {
                        (Heard::Removed, Mode::Level) => {
                            dry - dry * exp2(ridden_db * DB_PER_DOUBLING.recip())
                        }
                        (Heard::Removed, _) => dry - wet,
                        _ => wet * after,
                    },
                );
            }
        }
        if mid_side {
            turn(simd, audio, 1.0, extent);
            turn(simd, pushed, 1.0, extent);
        }
        if is_ridden {
            state.rider.listen(input, pushed, &state.settings, extent);
            state.ridden_db.set(state.rider.gain_db, false);
        }
    }
}
