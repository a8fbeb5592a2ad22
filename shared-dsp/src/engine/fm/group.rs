//! The state of 16 lanes, each of which plays one copy of one note.

use super::keyboard::Keyed;
use super::{OPERATORS, Settings};
use crate::envelope::{LevelEnvelopes, PitchEnvelopes};
use crate::simd::{IntRow, ROW_LANES, Ramp, Row};
use crate::smooth::{SETTLE_S, SmoothedRow};
use crate::units::db_to_gain;
use crate::voice::Controls;

/// Two steps of a feedback loop at the longest stride.
pub(super) const HISTORY: usize = 16;
/// The peak of one carrier at full level: Dexed's, so that DX7 voices keep their loudness.
const CARRIER_PEAK: f32 = 0.125;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct OperatorLanes {
    pub(super) envelope: LevelEnvelopes,
    pub(super) level: SmoothedRow,
    pub(super) ratio: SmoothedRow,
    pub(super) sides: [SmoothedRow; 2],

    pub(super) gain: Ramp,
    pub(super) heard: [Ramp; 2],
    pub(super) drive: Ramp,
    pub(super) shaper_offset: Ramp,
    pub(super) cycles_per_sample: Ramp,
    /// In 2^32 to the cycle, as are the step for each sample and its change.
    pub(super) phase: IntRow,
    pub(super) step: IntRow,
    pub(super) step_change: IntRow,
    pub(super) history: [Row; HISTORY],
    /// The feedback of the last sample that lay on the stride.
    pub(super) held_feedback: Row,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct UnisonCopy {
    pub(super) slot: usize,
    /// Its place among the unison copies, from -1 to 1.
    pub(super) place: f32,
    pub(super) gain: f32,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Group {
    pub(super) operators: [OperatorLanes; OPERATORS],
    pub(super) copies: [UnisonCopy; ROW_LANES],

    // One bit for each lane.
    pub(super) active: u16,
    /// Ramps start at their goal in the next tick.
    pub(super) jumping: u16,
    /// The envelopes have to catch up with the note's age in the next tick.
    pub(super) restarted: u16,
    /// The key is up, but the note is too young to be released.
    pub(super) lifted: u16,
    pub(super) released: u16,
    pub(super) stopping: u16,
    /// Silent from the end of this tick.
    pub(super) ending: u16,
    pub(super) ended: u16,
    /// One bit for each operator that sounds in this tick.
    pub(super) sounding: u8,

    pub(super) age_s: Row,
    pub(super) ending_s: Row,
    pub(super) fade_in: Row,
    pub(super) fade_out: Row,
    pub(super) pitch_envelope: PitchEnvelopes,
    pub(super) pitch_octaves: Row,
    pub(super) lfo_offset: IntRow,
    pub(super) noise_seed: IntRow,
    pub(super) lfo: SmoothedRow,
    pub(super) lfo_fade: SmoothedRow,
    pub(super) bend_octaves: SmoothedRow,
    pub(super) patch_vibrato_octaves: SmoothedRow,
    pub(super) played_vibrato_octaves: SmoothedRow,
    pub(super) gain: SmoothedRow,
    pub(super) index: SmoothedRow,
    /// The rows that events set need smoothing until this has run out.
    pub(super) settling_s: f32,

    pub(super) forward_index: Ramp,
    pub(super) feedback_index: Ramp,
}

impl Group {
    pub(super) fn set_operator(&mut self, lane: usize, op: usize, keyed: &Keyed, jump: bool) {
        let lanes = &mut self.operators[op];
        lanes.level.set_lane(lane, keyed.gain, jump);
        lanes.ratio.set_lane(lane, keyed.ratio, jump);
        for (stage, (speed, wait_s)) in keyed.paces.into_iter().enumerate() {
            lanes.envelope.set_pace(lane, stage, speed, wait_s);
        }
        if self.restarted >> lane & 1 == 1 {
            lanes.envelope.start(lane, keyed.offset_octaves);
        }
        self.settling_s = SETTLE_S;
    }

    pub(super) fn set_controls(
        &mut self,
        lane: usize,
        settings: &Settings,
        controls: &Controls,
        jump: bool,
    ) {
        let (mut index_db, mut level_db, mut vibrato_cents) =
            (12.0 * settings.brightness, settings.level_db, 0.0);
        for (route, travel, vibrato_scale) in [
            (settings.wheel, controls.wheel, controls.vibrato_scale),
            (settings.breath, controls.breath, 1.0),
            (settings.pressure, controls.pressure, 1.0),
            (settings.timbre, controls.timbre, 1.0),
        ] {
            index_db += route.index_db * travel;
            level_db += (route.level_db * travel - (route.level_db - 6.0).max(0.0)).min(6.0);
            vibrato_cents += route.vibrato_cents * travel.max(0.0) * vibrato_scale;
        }
        let copy = self.copies[lane];
        let bend_semitones =
            controls.bend_semitones + copy.place * settings.unison_detune_cents / 100.0;
        self.pitch_octaves.0[lane] = controls.pitch_semitones / 12.0;
        self.bend_octaves.set_lane(lane, bend_semitones / 12.0, jump);
        self.patch_vibrato_octaves.set_lane(lane, settings.lfo.vibrato_cents / 1200.0, jump);
        self.played_vibrato_octaves.set_lane(lane, vibrato_cents / 1200.0, jump);
        self.gain.set_lane(
            lane,
            CARRIER_PEAK * copy.gain * controls.gain * db_to_gain(level_db),
            jump,
        );
        self.index.set_lane(lane, db_to_gain(index_db.min(24.0)), jump);
        for (lanes, op) in self.operators.iter_mut().zip(&settings.operators) {
            let pan = (op.pan + controls.pan + copy.place * settings.unison_width).clamp(-1.0, 1.0);
            // Constant power, and unity in the centre.
            lanes.sides[0].set_lane(lane, op.out * (1.0 - pan).sqrt(), jump);
            lanes.sides[1].set_lane(lane, op.out * (1.0 + pan).sqrt(), jump);
        }
        self.settling_s = SETTLE_S;
    }

    /// Silences a lane at once, so that it adds nothing while its neighbours play.
    pub(super) fn clear(&mut self, lane: usize) {
        for bits in [
            &mut self.active,
            &mut self.restarted,
            &mut self.lifted,
            &mut self.released,
            &mut self.stopping,
            &mut self.ending,
            &mut self.ended,
        ] {
            *bits &= !(1 << lane);
        }
        self.fade_out.0[lane] = 0.0;
        for op in &mut self.operators {
            op.level.set_lane(lane, 0.0, true);
            let ramps = op
                .heard
                .iter_mut()
                .chain([&mut op.gain])
                .flat_map(|ramp| [&mut ramp.from, &mut ramp.to]);
            let rows =
                ramps.chain(&mut op.history).chain([&mut op.held_feedback, &mut op.level.ahead]);
            rows.for_each(|row| row.0[lane] = 0.0);
        }
    }

    /// Makes every lane come in from silence with whatever is set next. A held note goes on from
    /// where the new envelopes would be by now.
    pub(super) fn fade_in_anew(&mut self) {
        (self.jumping, self.restarted) = (self.active, self.active & !self.released);
        self.fade_in = Row::default();
        self.operators.iter_mut().for_each(|op| op.heard = Default::default());
    }

    pub(super) fn release(&mut self, lane: usize) {
        self.lifted &= !(1 << lane);
        self.released |= 1 << lane;
        self.pitch_envelope.release(lane);
        self.operators.iter_mut().for_each(|op| op.envelope.release(lane));
    }
}

/// The lanes in a set of bits.
pub(super) fn lanes(mut bits: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lane)
    })
}
