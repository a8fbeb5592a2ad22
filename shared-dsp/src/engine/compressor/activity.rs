//! What the compressor has been doing, for a display.

use super::Mode;
use super::path::Dynamics;
use crate::effect::Seen;
use crate::units::gain_to_db;

/// The length of a [`Moment`].
pub const MOMENT_S: f32 = 0.02;
/// Moments are counted for this long into a silence, so that a display can empty.
const LINGER_S: f32 = 10.0;
const KEPT: usize = 9;

/// The extremes of a short stretch of time.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Moment {
    /// The input's peak.
    pub input_db: f32,
    /// The output's peak.
    pub output_db: f32,
    /// The gain that lay furthest from unity, without drive or make-up.
    pub gain_db: f32,
}

/// The latest moments.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Activity {
    /// The oldest comes first.
    pub moments: [Moment; KEPT],
    /// How many moments there have been.
    pub count: u16,
    /// What the curve was last given: the key's level, or the loudness for [`Mode::Level`].
    pub level_db: f32,
    /// The automatic make-up.
    pub makeup_db: f32,
}

#[derive(Debug)]
pub(super) struct Recorder {
    pub(super) activity: Activity,
    peaks: [f32; 2],
    gain_db: f32,
    level_db: f32,
    frames: usize,
    moment_frames: usize,
    silent_s: f32,
}

/// The largest of what `of` makes of each value. Sixteen at a time, so that it is vectorised.
fn most(sides: [&[f32]; 2], of: impl Fn(f32) -> f32) -> f32 {
    let larger = |a: f32, b: f32| if a > b { a } else { b };
    let mut lanes = [f32::MIN; 16];
    for side in sides {
        let (rows, rest) = side.as_chunks::<16>();
        for row in rows {
            lanes = std::array::from_fn(|lane| larger(lanes[lane], of(row[lane])));
        }
        lanes[0] = rest.iter().fold(lanes[0], |most, &value| larger(most, of(value)));
    }
    lanes.into_iter().fold(f32::MIN, larger)
}

impl Recorder {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let silent =
            Moment { input_db: f32::NEG_INFINITY, output_db: f32::NEG_INFINITY, gain_db: 0.0 };
        Self {
            activity: Activity {
                moments: [silent; KEPT],
                count: 0,
                level_db: f32::NEG_INFINITY,
                makeup_db: 0.0,
            },
            peaks: [0.0; 2],
            gain_db: 0.0,
            level_db: f32::NEG_INFINITY,
            frames: 0,
            moment_frames: (MOMENT_S * sample_rate_hz) as usize,
            silent_s: LINGER_S,
        }
    }

    pub(super) fn add(&mut self, block: Option<Seen<Dynamics>>, frames: usize) {
        if let Some((Dynamics { state, .. }, input, output)) = block {
            self.peaks = [
                self.peaks[0].max(most(input, f32::abs)),
                self.peaks[1].max(most(output, f32::abs)),
            ];
            let (mode, [pushes, levels]) = (
                state.settings.mode,
                [&state.pushes_db, &state.levels_db]
                    .map(|blocks| blocks.each_ref().map(|side| &side.0[..frames])),
            );
            if mode == Mode::Level {
                (self.gain_db, self.level_db) = (state.rider.gain_db, state.rider.loudness_lufs());
            } else {
                let sign = if mode == Mode::Upward { 1.0 } else { -1.0 };
                self.gain_db = sign * self.gain_db.abs().max(most(pushes, f32::abs));
                self.level_db = self.level_db.max(most(levels, |level_db| level_db));
            }
            self.activity.makeup_db =
                if state.settings.auto_makeup { state.rider.gain_db } else { 0.0 };
        }
        self.frames += frames;
        if self.frames >= self.moment_frames {
            self.frames %= self.moment_frames;
            self.end_moment();
        }
    }

    fn end_moment(&mut self) {
        self.silent_s = if self.peaks == [0.0; 2] { self.silent_s + MOMENT_S } else { 0.0 };
        let [input_db, output_db] = std::mem::take(&mut self.peaks).map(gain_to_db);
        let (gain_db, level_db) = (
            std::mem::take(&mut self.gain_db),
            std::mem::replace(&mut self.level_db, f32::NEG_INFINITY),
        );
        if self.silent_s < LINGER_S {
            let activity = &mut self.activity;
            activity.moments.rotate_left(1);
            activity.moments[KEPT - 1] = Moment { input_db, output_db, gain_db };
            (activity.count, activity.level_db) = (activity.count.wrapping_add(1), level_db);
        }
    }
}
