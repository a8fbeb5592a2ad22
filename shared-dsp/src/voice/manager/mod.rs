//! Which key has which voice: stealing, pedals, mono and legato, glide.

mod messages;

use std::collections::VecDeque;

use super::channels::{Channel, Channels};
use super::{Mode, Note, Playing};
use crate::tuning::Tuning;

pub(crate) const MAX_VOICES: usize = 64;
/// A stolen voice keeps its slot while it fades, so that the new note starts on its own frame.
pub(crate) const SLOTS: usize = 2 * MAX_VOICES;

/// What the engine has to do to a slot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action {
    /// Start a note, dropping whatever the slot still plays.
    Start,
    /// Go on with another key.
    Slur,
    Release,
    /// Fade out quickly.
    Stop,
}

/// In the order in which voices are stolen.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    #[default]
    Free,
    Stopping,
    Released,
    Pedalled,
    Down,
}

/// Everything about a voice that the player controls.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Controls {
    pub(crate) key: u8,
    pub(crate) velocity: f32,
    /// Above 440 Hz, with the scale and the glide.
    pub(crate) pitch_semitones: f32,
    /// Bend and master tuning. It moves in steps, which the engine smooths.
    pub(crate) bend_semitones: f32,
    pub(crate) wheel: f32,
    pub(crate) breath: f32,
    pub(crate) pressure: f32,
    /// From 0 to 1: how hard a sustained note is played. Breath, or pressure in MPE, takes the
    /// velocity's place once it has been used. A keyboard's aftertouch only adds to it.
    pub(crate) dynamics: f32,
    /// From -1 to 1.
    pub(crate) timbre: f32,
    /// What RPN 5 multiplies the wheel's vibrato by.
    pub(crate) vibrato_scale: f32,
    pub(crate) gain: f32,
    pub(crate) pan: f32,
    /// From 0 to 1: how hard a piano's damper would press on it.
    pub(crate) damper: f32,
}

#[derive(Debug, Clone, Copy, Default)]
struct Voice {
    state: State,
    note: Note,
    /// The count of notes before this one.
    serial: u64,
    /// Caught by the sostenuto pedal.
    caught: bool,
    /// The note's own controls. Its channel's are added.
    own: Controls,
    glide_semitones: f32,
    glide_left_s: f32,
    /// An MPE member channel and its bend, as they were when the key went up.
    frozen: Option<(Channel, f32)>,
}

impl Voice {
    fn channel(&self) -> u8 {
        self.note.channel.unwrap_or(0)
    }

    fn is_sounding(&self) -> bool {
        self.state >= State::Released
    }

    fn is_held(&self) -> bool {
        self.state >= State::Pedalled
    }
}

#[derive(Debug)]
pub(crate) struct Voices {
    playing: Playing,
    tuning: Tuning,
    channels: Channels,
    voices: [Voice; SLOTS],
    /// The keys that are down, oldest first, for mono and legato to return to.
    keys: Vec<(Note, f32)>,
    actions: VecDeque<(usize, Action)>,
    notes_started: u64,
    latest: Option<usize>,
    /// No glide is under way once this has run out.
    glides_left_s: f32,
}

impl Voices {
    pub(crate) fn new() -> Self {
        Self {
            playing: Playing::default(),
            tuning: Tuning::default(),
            channels: Channels::default(),
            voices: [Voice::default(); SLOTS],
            keys: Vec::with_capacity(SLOTS),
            // One event releases and stops each voice at most once, and starts one.
            actions: VecDeque::with_capacity(2 * SLOTS + 2),
            notes_started: 0,
            latest: None,
            glides_left_s: 0.0,
        }
    }

    pub(crate) fn reset(&mut self) {
        self.channels = Channels::default();
        self.channels.set_zone(self.playing.mpe);
        self.voices.fill(Voice::default());
        self.keys.clear();
        self.actions.clear();
        (self.notes_started, self.latest, self.glides_left_s) = (0, None, 0.0);
    }

    pub(crate) fn set(&mut self, playing: Playing) {
        let before = std::mem::replace(&mut self.playing, playing);
        let ranges = |p: Playing| (p.mpe, p.bend_range_semitones, p.mpe_bend_range_semitones);
        if ranges(before) != ranges(playing) {
            self.channels.forget_bend_ranges();
        }
        if before.mpe != playing.mpe {
            self.channels.set_zone(playing.mpe);
            self.release_unpedalled();
        }
    }

    /// Sounding notes keep their pitch.
    pub(crate) fn set_tuning(&mut self, tuning: &Tuning) {
        self.tuning = *tuning;
    }

    /// Take every action after each `set` and `play`.
    pub(crate) fn next_action(&mut self) -> Option<(usize, Action)> {
        self.actions.pop_front()
    }

    /// The engine reports that a slot has fallen silent.
    pub(crate) fn finish(&mut self, slot: usize) {
        self.voices[slot].state = State::Free;
        self.voices[slot].glide_left_s = 0.0;
    }

    pub(crate) fn sounding(&self) -> usize {
        self.voices.iter().filter(|voice| voice.is_sounding()).count()
    }

    /// One bit for each key that is down.
    pub(crate) fn keys_down(&self) -> u128 {
        self.keys.iter().filter_map(|(note, _)| note.key).fold(0, |bits, key| bits | 1 << key)
    }

    pub(crate) fn is_gliding(&self) -> bool {
        self.glides_left_s > 0.0
    }

    pub(crate) fn advance(&mut self, step_s: f32) {
        if self.is_gliding() {
            self.glides_left_s -= step_s;
            for voice in &mut self.voices {
                voice.glide_semitones = glide_after(voice, step_s);
                voice.glide_left_s = (voice.glide_left_s - step_s).max(0.0);
            }
        }
    }

    /// The slot's controls, with its glide as it will be in `ahead_s`.
    pub(crate) fn controls(&self, slot: usize, ahead_s: f32) -> Controls {
        let voice = &self.voices[slot];
        let mut controls = voice.own;
        controls.pitch_semitones += glide_after(voice, ahead_s);
        controls.bend_semitones += self.playing.tune_cents / 100.0
            + self.channels.master_fine_semitones
            + self.channels.master_coarse_semitones;
        controls.damper = match voice.state {
            State::Down => 0.0,
            State::Pedalled if voice.caught => 0.0,
            // It has been struck again, or was let go before the pedal came.
            State::Released if self.channels.sustains(voice.channel()) => 1.0,
            _ => self.channels.damper(voice.channel()),
        };
        let own_channel = match &voice.frozen {
            Some((channel, bend_semitones)) => (channel, *bend_semitones),
            None => self.channel(voice.channel()),
        };
        let manager = self.channels.manager(voice.channel()).map(|manager| self.channel(manager));
        for (channel, bend_semitones) in [Some(own_channel), manager].iter().flatten() {
            controls.bend_semitones +=
                bend_semitones + channel.octave_semitones[usize::from(controls.key % 12)];
            controls.wheel = controls.wheel.max(channel.wheel);
            controls.breath = controls.breath.max(channel.breath);
            controls.pressure = controls.pressure.max(channel.pressure);
            controls.timbre = (controls.timbre + channel.timbre).clamp(-1.0, 1.0);
            controls.vibrato_scale *= channel.vibrato_scale;
            controls.gain *= channel.gain();
            controls.pan += channel.pan;
        }
        let is_blown = own_channel.0.has_blown
            || manager.is_some_and(|(manager, _)| manager.has_blown || own_channel.0.has_pressed);
        let least = if is_blown { controls.breath } else { controls.velocity };
        controls.dynamics = least + (1.0 - least) * controls.pressure;
        controls
    }

    /// The same for the strings that no key has, by the pedal that is furthest down.
    pub(crate) fn damper(&self) -> f32 {
        (0..16).map(|channel| self.channels.damper(channel)).fold(1.0, f32::min)
    }

    fn channel(&self, number: u8) -> (&Channel, f32) {
        (self.channels.get(number), self.channels.bend_semitones(number, &self.playing))
    }

    fn press(&mut self, note: Note, velocity: f32) {
        if note.key.and_then(|key| self.tuning.semitones(key)).is_none() {
            return;
        }
        let note = Note { channel: Some(note.channel.unwrap_or(0) & 15), ..note };
        self.keys.retain(|&(other, _)| other != note);
        if self.keys.len() == SLOTS {
            self.keys.remove(0);
        }
        self.keys.push((note, velocity));
        self.sound(note, velocity);
    }

    fn sound(&mut self, note: Note, velocity: f32) {
        let key = note.key.unwrap_or(0);
        let Some(pitch_semitones) = self.tuning.semitones(key) else { return };
        let previous = self.latest.map(|slot| (slot, self.voices[slot]));
        let slurred = previous
            .filter(|(_, voice)| self.playing.mode == Mode::Legato && voice.state == State::Down);
        let glide_from = if self.playing.mode == Mode::Legato { slurred } else { previous };
        let glide_semitones = glide_from.map_or(0.0, |(_, voice)| {
            voice.own.pitch_semitones + glide_after(&voice, 0.0) - pitch_semitones
        });
        let (slot, action, velocity) = match slurred {
            Some((slot, voice)) => (slot, Action::Slur, voice.own.velocity),
            None => (self.make_room(note), Action::Start, velocity),
        };
        self.voices[slot] = Voice {
            state: State::Down,
            note,
            serial: self.notes_started,
            caught: false,
            own: Controls {
                key,
                velocity,
                pitch_semitones,
                gain: 1.0,
                vibrato_scale: 1.0,
                ..Controls::default()
            },
            glide_semitones,
            glide_left_s: self.playing.glide_s,
            frozen: None,
        };
        self.glides_left_s = self.glides_left_s.max(self.playing.glide_s);
        self.notes_started += 1;
        self.latest = Some(slot);
        self.actions.push_back((slot, action));
    }

    fn make_room(&mut self, note: Note) -> usize {
        // A key struck again lets go of its last note, or a pedal would pile them up.
        for slot in 0..SLOTS {
            let voice = &self.voices[slot];
            let same_key = (voice.note.channel, voice.note.key) == (note.channel, note.key);
            if same_key
                && voice.is_held()
                && (voice.note.id == note.id || voice.state == State::Pedalled)
            {
                self.enter(slot, State::Released);
            }
        }
        let limit = match self.playing.mode {
            Mode::Poly => self.playing.polyphony.clamp(1, MAX_VOICES),
            Mode::Mono | Mode::Legato => 1,
        };
        for _ in limit..=self.sounding() {
            // Of the keys that are down, the bass note goes last.
            let down = self.voices.iter().filter(|voice| voice.state == State::Down);
            let bass = down.map(|voice| voice.own.key).min();
            let victim =
                (0..SLOTS).filter(|&slot| self.voices[slot].is_sounding()).min_by_key(|&slot| {
                    let voice = &self.voices[slot];
                    (
                        voice.state,
                        voice.state == State::Down && Some(voice.own.key) == bass,
                        voice.serial,
                    )
                });
            if let Some(slot) = victim {
                self.enter(slot, State::Stopping);
            }
        }
        (0..SLOTS)
            .min_by_key(|&slot| (self.voices[slot].state, self.voices[slot].serial))
            .unwrap_or(0)
    }

    fn lift(&mut self, lifted: impl Fn(&Channels, Note) -> bool) {
        self.keys.retain(|&(note, _)| !lifted(&self.channels, note));
        let latest = self.latest.map(|slot| self.voices[slot]);
        if self.playing.mode != Mode::Poly
            && latest.is_some_and(|voice| {
                voice.state == State::Down && lifted(&self.channels, voice.note)
            })
            && let Some(&(note, velocity)) = self.keys.last()
        {
            self.sound(note, velocity);
        }
        for slot in 0..SLOTS {
            let voice = &self.voices[slot];
            if voice.state == State::Down && lifted(&self.channels, voice.note) {
                // MPE hands the channel to the next note, whose bend this one must not follow.
                let channel = voice.channel();
                let (state, bend_semitones) = self.channel(channel);
                self.voices[slot].frozen =
                    self.channels.manager(channel).map(|_| (*state, bend_semitones));
                self.voices[slot].state = State::Pedalled;
            }
        }
        self.release_unpedalled();
    }

    fn release_unpedalled(&mut self) {
        for slot in 0..SLOTS {
            let voice = &self.voices[slot];
            if voice.state == State::Pedalled
                && !voice.caught
                && !self.channels.sustains(voice.channel())
            {
                self.enter(slot, State::Released);
            }
        }
    }

    fn choke(&mut self, choked: impl Fn(&Channels, Note) -> bool) {
        self.keys.retain(|&(note, _)| !choked(&self.channels, note));
        for slot in 0..SLOTS {
            if self.voices[slot].is_sounding() && choked(&self.channels, self.voices[slot].note) {
                self.enter(slot, State::Stopping);
            }
        }
    }

    fn enter(&mut self, slot: usize, state: State) {
        self.voices[slot].state = state;
        self.actions.push_back((
            slot,
            if state == State::Released { Action::Release } else { Action::Stop },
        ));
    }
}

/// How far the voice will be from its own pitch. A glide is straight in semitones.
fn glide_after(voice: &Voice, seconds: f32) -> f32 {
    if voice.glide_left_s > seconds {
        voice.glide_semitones * (1.0 - seconds / voice.glide_left_s)
    } else {
        0.0
    }
}
