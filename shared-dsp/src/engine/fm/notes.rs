//! Carries out what the voice manager decides, and keeps the lanes up with the player.

use super::bank::Bank;
use super::group::{UnisonCopy, lanes};
use super::keyboard::keyed;
use super::{Fm, OPERATORS};
use crate::random::hash;
use crate::voice::Action;

/// Sequencers write drum hits with no length. Each still gets the time for its attack.
const SHORTEST_NOTE_S: f32 = 0.004;

impl Fm {
    pub(super) fn take_actions(&mut self) {
        while let Some((slot, action)) = self.voices.next_action() {
            self.bank.each_lane(|group, lane| {
                if group.copies[lane].slot == slot {
                    match action {
                        Action::Start => group.clear(lane),
                        Action::Release => group.lifted |= 1 << lane,
                        Action::Stop => group.stopping |= 1 << lane,
                        Action::Slur => {}
                    }
                }
            });
            match action {
                Action::Start => self.start(slot),
                Action::Slur => self.rekey(Some(slot), u8::MAX, false),
                Action::Release | Action::Stop => {}
            }
        }
    }

    fn start(&mut self, slot: usize) {
        let settings = self.bank.patch.settings;
        let controls = self.voices.controls(slot, 0.0);
        let operators = settings.operators.each_ref().map(|op| keyed(&settings, op, &controls));
        self.seed = self.seed.wrapping_add(1);
        let lfo_offset =
            if settings.lfo.key_sync { self.lfo.restart_offset(hash(self.seed)) } else { 0 };
        let count = settings.unison as f32;
        for copy in 0..settings.unison {
            let (index, lane) = self.bank.lane_to_take();
            let group = &mut self.bank.groups[index];
            let evicted = (group.active >> lane & 1 == 1).then_some(group.copies[lane].slot);
            group.clear(lane);
            let place =
                if settings.unison > 1 { 2.0 * copy as f32 / (count - 1.0) - 1.0 } else { 0.0 };
            group.copies[lane] = UnisonCopy { slot, place, gain: count.sqrt().recip() };
            group.active |= 1 << lane;
            group.jumping |= 1 << lane;
            (group.age_s.0[lane], group.fade_in.0[lane], group.fade_out.0[lane]) = (0.0, 1.0, 1.0);
            let seed = hash(self.seed << 3 | copy as u32);
            (group.noise_seed.0[lane], group.lfo_offset.0[lane]) = (seed as i32, lfo_offset);
            group.pitch_envelope.start(lane, settings.pitch_levels_semitones[3] / 12.0);
            group.set_controls(lane, &settings, &controls, true);
            // Further copies start some way into the wave, or together they would flange.
            let head_start = if copy == 0 { 0.0 } else { f64::from(seed) };
            for (op, keyed) in operators.iter().enumerate() {
                group.set_operator(lane, op, keyed, true);
                group.operators[op].envelope.start(lane, keyed.offset_octaves);
                if settings.key_sync || copy > 0 {
                    group.operators[op].phase.0[lane] =
                        (head_start * f64::from(settings.operators[op].ratio)) as i64 as i32;
                }
            }
            if let Some(slot) = evicted {
                self.finish_if_silent(slot);
            }
        }
    }

    /// Works out the operators in the set `operators` again, for one slot or for all.
    pub(super) fn rekey(&mut self, only_slot: Option<usize>, operators: u8, jump: bool) {
        let Bank { patch, groups, .. } = &mut self.bank;
        for group in groups {
            for lane in lanes(group.active) {
                let slot = group.copies[lane].slot;
                if only_slot.is_none_or(|only| only == slot) {
                    let controls = self.voices.controls(slot, 0.0);
                    for op in (0..OPERATORS).filter(|op| operators >> op & 1 == 1) {
                        group.set_operator(
                            lane,
                            op,
                            &keyed(&patch.settings, &patch.settings.operators[op], &controls),
                            jump,
                        );
                    }
                }
            }
        }
    }

    /// Brings the player's controls to the lanes, and releases those whose key is up.
    pub(super) fn follow_player(&mut self) {
        let has_moved = std::mem::take(&mut self.has_moved) || self.voices.is_gliding();
        let Bank { patch, groups, .. } = &mut self.bank;
        for group in groups {
            for lane in lanes(if has_moved { group.active } else { 0 }) {
                let controls = self.voices.controls(group.copies[lane].slot, self.tick.seconds);
                group.set_controls(
                    lane,
                    &patch.settings,
                    &controls,
                    group.jumping >> lane & 1 == 1,
                );
            }
            for lane in lanes(group.lifted & !group.restarted) {
                if group.age_s.0[lane] >= SHORTEST_NOTE_S {
                    group.release(lane);
                }
            }
        }
    }

    /// Frees the lanes that fell silent in the last tick.
    pub(super) fn retire(&mut self) {
        for index in 0..self.bank.groups.len() {
            for lane in lanes(self.bank.groups[index].ended) {
                self.bank.groups[index].clear(lane);
                self.finish_if_silent(self.bank.groups[index].copies[lane].slot);
            }
        }
        if self.is_crossfading {
            for group in &mut self.former.groups {
                lanes(group.ended).for_each(|lane| group.clear(lane));
            }
            self.is_crossfading = self.former.is_active();
        }
    }

    fn finish_if_silent(&mut self, slot: usize) {
        let mut groups = self.bank.groups.iter();
        if !groups.any(|group| lanes(group.active).any(|lane| group.copies[lane].slot == slot)) {
            self.voices.finish(slot);
        }
    }
}
