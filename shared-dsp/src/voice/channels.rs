//! The controllers of the 16 MIDI channels, and the MPE zones that join them.

use super::{Mpe, Playing};

const NO_PARAMETER: [u8; 2] = [127, 127];
/// General MIDI's default volume, which is unity here.
const RESTING_VOLUME: f32 = 100.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Channel {
    /// From -1 to 1.
    bend: f32,
    pub(super) wheel: f32,
    pub(super) breath: f32,
    pub(super) pressure: f32,
    /// Whether breath, and whether pressure, has ever been above zero.
    pub(super) has_blown: bool,
    pub(super) has_pressed: bool,
    /// From -1 to 1.
    pub(super) timbre: f32,
    pub(super) pan: f32,
    volume: f32,
    expression: f32,
    /// The sustain pedal, from 0 to 127.
    pub(super) sustain: u8,
    pub(super) sostenuto: bool,
    bend_range_semitones: Option<f32>,
    fine_semitones: f32,
    coarse_semitones: f32,
    /// The wheel's vibrato, as a multiple of General MIDI's 50 cents.
    pub(super) vibrato_scale: f32,
    /// The MIDI Tuning Standard's offset for each pitch class.
    pub(super) octave_semitones: [f32; 12],
    parameter: [u8; 2],
    data: [u8; 2],
}

impl Default for Channel {
    fn default() -> Self {
        Self {
            bend: 0.0,
            wheel: 0.0,
            breath: 0.0,
            pressure: 0.0,
            has_blown: false,
            has_pressed: false,
            timbre: 0.0,
            pan: 0.0,
            volume: 1.0,
            expression: 1.0,
            sustain: 0,
            sostenuto: false,
            bend_range_semitones: None,
            fine_semitones: 0.0,
            coarse_semitones: 0.0,
            vibrato_scale: 1.0,
            octave_semitones: [0.0; 12],
            parameter: NO_PARAMETER,
            data: [0; 2],
        }
    }
}

impl Channel {
    pub(super) fn gain(&self) -> f32 {
        // General MIDI's law: 40 log10 of each controller.
        (self.volume * self.expression).powi(2)
    }

    /// Controller 121 leaves volume, pan and registered parameters, and outside MPE the timbre (MIDI RP-015).
    fn reset_controllers(&mut self, is_in_zone: bool) {
        *self = Self {
            timbre: if is_in_zone { 0.0 } else { self.timbre },
            volume: self.volume,
            pan: self.pan,
            bend_range_semitones: self.bend_range_semitones,
            fine_semitones: self.fine_semitones,
            coarse_semitones: self.coarse_semitones,
            vibrato_scale: self.vibrato_scale,
            octave_semitones: self.octave_semitones,
            ..Self::default()
        };
    }
}

/// From -1 to 1, with both ends reached and `centre` exactly zero.
pub(super) fn bipolar(value: u16, centre: u16) -> f32 {
    let offset = f32::from(value) - f32::from(centre);
    offset / f32::from(if value > centre { centre - 1 } else { centre })
}

#[derive(Debug, Clone, Default)]
pub(super) struct Channels {
    pub(super) each: [Channel; 16],
    /// The number of member channels in the lower and the upper zone.
    members: [u8; 2],
    pub(super) master_fine_semitones: f32,
    pub(super) master_coarse_semitones: f32,
}

impl Channels {
    pub(super) fn set_zone(&mut self, mpe: Mpe) {
        self.members = match mpe {
            Mpe::Off => [0, 0],
            Mpe::Lower => [15, 0],
            Mpe::Upper => [0, 15],
        };
    }

    pub(super) fn forget_bend_ranges(&mut self) {
        self.each.iter_mut().for_each(|channel| channel.bend_range_semitones = None);
    }

    /// The manager of the zone that `channel` is a member of.
    pub(super) fn manager(&self, channel: u8) -> Option<u8> {
        if (1..=self.members[0]).contains(&channel) {
            Some(0)
        } else if (15 - self.members[1]..15).contains(&channel) {
            Some(15)
        } else {
            None
        }
    }

    /// Whether pedals and mode messages on `sender` reach notes on `channel`.
    pub(super) fn reaches(&self, sender: u8, channel: u8) -> bool {
        sender == channel || self.manager(channel) == Some(sender)
    }

    pub(super) fn get(&self, channel: u8) -> &Channel {
        &self.each[usize::from(channel & 15)]
    }

    fn get_mut(&mut self, channel: u8) -> &mut Channel {
        &mut self.each[usize::from(channel & 15)]
    }

    pub(super) fn sustains(&self, channel: u8) -> bool {
        self.pedal(channel) >= 64
    }

    fn pedal(&self, channel: u8) -> u8 {
        self.get(channel).sustain.max(self.manager(channel).map_or(0, |m| self.get(m).sustain))
    }

    /// How hard the dampers press, from 0 to 1. They lift over the middle half of the pedal's travel.
    pub(super) fn damper(&self, channel: u8) -> f32 {
        ((96.0 - f32::from(self.pedal(channel))) / 64.0).clamp(0.0, 1.0)
    }

    /// The channel's own bend and tuning, without its manager's.
    pub(super) fn bend_semitones(&self, channel: u8, playing: &Playing) -> f32 {
        let state = self.get(channel);
        let range = state.bend_range_semitones.unwrap_or(match self.manager(channel) {
            Some(_) => playing.mpe_bend_range_semitones,
            None => playing.bend_range_semitones,
        });
        state.bend * range + state.fine_semitones + state.coarse_semitones
    }

    pub(super) fn set_bend(&mut self, channel: u8, value: u16) {
        self.get_mut(channel).bend = bipolar(value, 8192);
    }

    pub(super) fn set_pressure(&mut self, channel: u8, value: u8) {
        let state = self.get_mut(channel);
        (state.pressure, state.has_pressed) =
            (f32::from(value) / 127.0, state.has_pressed || value > 0);
    }

    pub(super) fn control(&mut self, channel: u8, number: u8, value: u8) {
        let state = self.get_mut(channel);
        let amount = f32::from(value) / 127.0;
        match number {
            1 => state.wheel = amount,
            2 => (state.breath, state.has_blown) = (amount, state.has_blown || value > 0),
            7 => state.volume = f32::from(value) / RESTING_VOLUME,
            10 => state.pan = bipolar(value.into(), 64),
            11 => state.expression = amount,
            64 => state.sustain = value,
            66 => state.sostenuto = value >= 64,
            74 => state.timbre = bipolar(value.into(), 64),
            // Data entry for a non-registered parameter must not land on a registered one.
            98 | 99 => state.parameter = NO_PARAMETER,
            100 => state.parameter[1] = value,
            101 => state.parameter[0] = value,
            6 | 38 => {
                state.data = if number == 6 { [value, 0] } else { [state.data[0], value] };
                self.enter_data(channel);
            }
            121 => {
                let is_manager = (0..16).any(|other| self.manager(other) == Some(channel));
                for other in 0..16 {
                    if self.reaches(channel, other) {
                        let is_in_zone = is_manager || self.manager(other).is_some();
                        self.get_mut(other).reset_controllers(is_in_zone);
                    }
                }
            }
            _ => {}
        }
    }

    fn enter_data(&mut self, channel: u8) {
        let state = self.get_mut(channel);
        let [coarse, fine] = state.data.map(f32::from);
        match state.parameter {
            [0, 0] => {
                let range = Some((coarse + fine / 100.0).min(96.0));
                // In MPE, a range sent to one member is for all members.
                let manager = self.manager(channel);
                for other in 0..16 {
                    if other == channel || (manager.is_some() && self.manager(other) == manager) {
                        self.get_mut(other).bend_range_semitones = range;
                    }
                }
            }
            [0, 1] => state.fine_semitones = (coarse * 128.0 + fine - 8192.0) / 8192.0,
            [0, 2] => state.coarse_semitones = coarse - 64.0,
            [0, 5] => state.vibrato_scale = (coarse + fine / 128.0) * 2.0,
            [0, 6] if channel == 0 || channel == 15 => {
                let members = state.data[0].min(15);
                self.set_up_zone(channel, members);
            }
            _ => {}
        }
    }

    fn set_up_zone(&mut self, manager: u8, members: u8) {
        let zone = usize::from(manager == 15);
        self.members[zone] = members;
        if members == 0 {
            self.forget_bend_ranges();
            return;
        }
        self.members[1 - zone] = self.members[1 - zone].min(14u8.saturating_sub(members));
        for channel in 0..16 {
            if self.reaches(manager, channel) {
                let range = if channel == manager { 2.0 } else { 48.0 };
                self.get_mut(channel).bend_range_semitones = Some(range);
            }
        }
    }
}
