//! Turns a place into the gains and delays of each tick.

use super::{Sources, filters, has_own_delays, speakers};
use crate::effect::BLOCK_FRAMES;
use crate::engine::panner::aim::{self, Aim, S_PER_M, nearest_m};
use crate::engine::panner::curve::Turn;
use crate::engine::panner::ears::sphere;
use crate::engine::panner::point::ease;
use crate::engine::panner::{Mode, Place, Settings};
use crate::resample::Farrow;

/// A delay that moves needs a few frames to read ahead in.
const LEAD_S: f64 = 0.000_2;

impl Sources {
    /// What one side wants, before its level and its time of flight.
    #[inline(always)]
    fn aim_side(&mut self, side: usize, (now, place): (&Settings, &Place), left: f32) -> Aim {
        let (focus, width_deg) = (
            ease(place.distance_m / nearest_m(now)),
            if self.sides() == 2 { now.width_deg } else { 0.0 },
        );
        let (spread, last) = (
            1.0 - (1.0 - f64::from(now.spread)) * focus,
            &mut self.state.voices[side].last_triangle,
        );
        if now.mode == Mode::Stereo {
            // The pair narrows as it nears a side, or one of them would come back round.
            let pan = aim::pan_of(place.direction) * (1.0 - spread);
            return aim::stereo(
                now,
                pan + (f64::from(width_deg) / 180.0).min(1.0 - pan.abs()) * [1.0, -1.0][side],
            );
        }
        let direction =
            if width_deg > 0.0 { place.sides(width_deg)[side] } else { place.direction };
        if now.mode != Mode::Binaural {
            return aim::towards(
                now,
                speakers(now, &self.file),
                (direction, place.distance_m),
                spread,
                last,
            );
        }
        let (direction, ears) = (aim::from_head(now, direction), &mut self.ears[side]);
        if let Some(responses) = ears.turn(left, (direction, 1.0 - spread, now.head_size_m)) {
            ears.lag_s = if now.spherical {
                sphere(now, direction, 1.0 - spread, self.sample_rate_hz, responses);
                aim::sphere_lag_s(now, direction) * (1.0 - spread)
            } else {
                filters(&self.file, &self.built_in).blend(direction, 1.0 - spread, last, responses)
            };
        }
        if self.state.jumps {
            ears.arrive();
        }
        aim::ears(now, direction, place.distance_m, 1.0 - spread, ears.lag_s)
    }

    #[inline(always)]
    fn steer(&mut self, voice: usize, aim: &Aim, [gain, delay_s]: [f64; 2], turn: Turn) {
        let (state, rate_hz) = (&mut self.state, f64::from(self.sample_rate_hz));
        let (voice, lead_frames) =
            (&mut state.voices[voice], (LEAD_S * rate_hz).max(Farrow::REACH as f64));
        for (curve, part) in voice.gains.iter_mut().zip(aim.gains).take(state.channels) {
            curve.aim(if part.abs() > 1e-9 { part * gain } else { 0.0 }, turn);
            state.is_still &= curve.is_still();
        }
        for (curve, own_s) in voice
            .delays
            .iter_mut()
            .zip(aim.delays_s)
            .take(if has_own_delays(&state.scene.settings) { state.channels } else { 1 })
        {
            curve.aim(lead_frames + self.flight.delay_frames + (own_s + delay_s) * rate_hz, turn);
            state.is_still &= curve.is_still();
        }
    }

    /// Sets out for the next tick.
    #[inline(always)]
    pub(super) fn turn(&mut self) {
        let state = &mut self.state;
        let (frames, [played, planned]) =
            (BLOCK_FRAMES - state.frame as usize % BLOCK_FRAMES, state.line);
        (state.line, state.is_stale) = ([0, frames], false);
        if state.is_still {
            return;
        }
        let turn =
            Turn { played_frames: played as f64, frames: (!state.jumps).then_some(frames as f64) };
        state.glide.advance(state.frame);
        let (now, place) =
            state.glide.at(state.frame + if state.jumps { 0 } else { frames as u64 });
        let (distance_frames, tick) = (
            place.distance_m * S_PER_M * f64::from(self.sample_rate_hz),
            state.frame as usize / BLOCK_FRAMES,
        );
        match (now.doppler, state.jumps) {
            (false, _) => self.flight.delay_frames = 0.0,
            (true, true) => self.flight.stand(distance_frames),
            (true, false) => self.flight.fly(tick, distance_frames),
        }
        let near_m = place.distance_m.max(nearest_m(&now));
        let gain = place.gain
            * if now.rolloff == 1.0 {
                near_m.recip()
            } else {
                near_m.powf(-f64::from(now.rolloff))
            };
        state.air.aim(
            state.tone.air_pole(f64::from(now.air) * (place.distance_m - 1.0 - 1e-6).max(0.0)),
            turn,
        );
        state.lfe.aim(gain * f64::from(now.lfe_gain), turn);
        // A sound in flight goes on changing after its source has stopped.
        state.is_still =
            state.glide.is_still() && state.air.is_still() && state.lfe.is_still() && !now.doppler;

        // Two like sides are as loud as one source.
        let share = if self.sides() == 2 {
            (2.0 + 2.0 * (f64::from(now.width_deg) / 2.0).to_radians().cos()).sqrt().recip()
        } else {
            1.0
        };
        for side in 0..self.sides() {
            let aim = self.aim_side(side, (&now, &place), 1.0 - played as f32 / planned as f32);
            self.steer(side, &aim, [gain * share, 0.0], turn);
            self.state.is_still &= self.ears[side].is_still();
        }
        for wall in 0..self.walls() {
            let (image, later_s, part) =
                aim::image(&now, (place.direction, place.distance_m), wall);
            let last = &mut self.state.voices[2 + wall].last_triangle;
            let aim = aim::towards(
                &now,
                speakers(&now, &self.file),
                (image.direction(), image.length()),
                0.0,
                last,
            );
            self.steer(2 + wall, &aim, [gain * part, later_s], turn);
        }
        self.state.jumps = false;
    }
}
