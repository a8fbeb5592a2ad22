//! All voices, at the one rate that the models run at.

use fearless_simd::prelude::*;

use super::bus::{Bus, Glides};
use super::delay::RUN_FRAMES;
use super::group::{Group, Kind, Rows};
use super::settings::KNOBS;
use super::voice::{Tick, Voice, longest_tail_s};
use super::*;
use crate::effect::{Block, Ceiling, Extent};
use crate::random;
use crate::resample::Inner;
use crate::simd::{ROW_LANES, Row};
use crate::smooth::{LAG_S, Smoothed, Span, Step};
use crate::units::db_to_gain;
use crate::voice::{Action, Voices};

/// For 32 voices, those that fade, and those of the model before.
const GROUPS: usize = 4;
/// A corner at 15 Hz.
const OFFSET_SHARE: f32 = 0.002;

#[derive(Debug)]
pub(super) struct Band {
    pub(super) settings: Settings,
    pub(super) fitted: Option<Box<Fitted>>,
    pub(super) keys: Voices,
    /// The newest last.
    pub(super) voices: Vec<Voice>,
    pub(super) groups: Vec<Group>,
    buses: Vec<Bus>,
    smoothed: [Smoothed; KNOBS],
    knobs: Knobs,
    /// For [`Glides`], in its order.
    spans: [Span; 6],
    ceiling: Ceiling,
    /// The sidechain's mean, which a string would heap up.
    offset: f32,
    /// How often each key has been played. It seeds the noise, so that no key changes another's.
    plays: [u16; 256],
    pub(super) now: usize,
    /// The frames of this tick that have been played. An event ends it.
    done: usize,
    is_stale: bool,
    sums: Box<[Rows; 2]>,
}

impl Band {
    pub(super) fn new() -> Self {
        Self {
            settings: Settings::default(),
            fitted: None,
            keys: Voices::new(),
            voices: Vec::with_capacity(GROUPS * ROW_LANES),
            groups: (0..GROUPS).map(|_| Group::new()).collect(),
            buses: Model::ALL.map(Bus::new).into(),
            smoothed: [Smoothed::default(); KNOBS],
            knobs: Knobs::default(),
            spans: Default::default(),
            ceiling: Ceiling::new(RATE_HZ),
            offset: 0.0,
            plays: [0; 256],
            now: 0,
            done: 0,
            is_stale: true,
            sums: Box::new([[Row::ZERO; RUN_FRAMES]; 2]),
        }
    }

    pub(super) fn reset(&mut self) {
        self.voices.clear();
        self.groups.iter_mut().for_each(|group| group.used = 0);
        self.buses.iter_mut().for_each(Bus::silence);
        self.keys.reset();
        (self.plays, self.now) = ([0; 256], 0);
        self.set(&{ self.settings });
    }

    pub(super) fn is_silent(&self) -> bool {
        !self.buses.iter().any(Bus::is_heard)
    }

    pub(super) fn set(&mut self, settings: &Settings) {
        self.settings = settings.limited();
        let goals = self.settings.knobs.each().map(|knob| *knob);
        self.smoothed.iter_mut().zip(goals).for_each(|(smoothed, goal)| smoothed.set(goal));
        self.keys.set(self.settings.playing);
        self.take_actions();
    }

    pub(super) fn take_actions(&mut self) {
        self.is_stale = true;
        let (knobs, jump) = (&self.settings.knobs, self.is_silent());
        let goals = [
            db_to_gain(knobs.level_db),
            knobs.body,
            knobs.drive,
            knobs.distance_m,
            knobs.sympathy,
            1.0 - self.keys.damper(),
        ];
        self.spans.iter_mut().zip(goals).for_each(|(span, goal)| span.set(goal, jump));
        if jump {
            self.smoothed.iter_mut().for_each(|smoothed| smoothed.advance(Step::ARRIVE));
            (self.knobs, self.ceiling, self.done) = (*knobs, Ceiling::new(RATE_HZ), 0);
            self.offset = 0.0;
        }
        while let Some((slot, action)) = self.keys.next_action() {
            match (action, self.voices.iter().position(|voice| voice.slot == slot)) {
                (Action::Start, before) => {
                    before.into_iter().for_each(|index| self.drop_voice(index));
                    self.start(slot);
                }
                (Action::Release, Some(index)) => self.voices[index].is_lifted = true,
                (Action::Stop, Some(index)) => self.voices[index].is_stopping = true,
                // A string that has died has nothing to slur.
                (Action::Slur, None) => self.start(slot),
                (Action::Slur, Some(index)) => self.voices[index].slur(),
                _ => {}
            }
        }
    }

    fn drop_voice(&mut self, index: usize) {
        let voice = &self.voices[index];
        self.groups[voice.group].free(voice.lane);
        self.voices.remove(index);
    }

    fn start(&mut self, slot: usize) {
        let Settings { model, exciter, is_commuted, has_holes, .. } = self.settings;
        let is_variant = match model {
            Model::Pluck => exciter == Exciter::File && self.fitted.is_some(),
            Model::Bowed => is_commuted && exciter != Exciter::Sidechain,
            Model::Flute => has_holes,
            _ => false,
        };
        let kind = Kind { model, is_variant };
        let index = loop {
            let open = self
                .groups
                .iter()
                .position(|group| group.kind == kind && !matches!(group.used, 0 | u16::MAX));
            if let Some(index) = open {
                break index;
            } else if let Some(index) = self.groups.iter().position(|group| group.used == 0) {
                self.groups[index].turn_to(kind);
                break index;
            }
            let oldest = self.voices.iter().position(|voice| voice.is_stopping).unwrap_or(0);
            self.keys.finish(self.voices[oldest].slot);
            self.drop_voice(oldest);
        };
        let key = self.keys.controls(slot, 0.0).key;
        let plays = &mut self.plays[usize::from(key)];
        *plays = plays.wrapping_add(1);
        let seed = random::hash(u32::from(*plays) << 8 | u32::from(key));
        let lane = self.groups[index].used.trailing_ones() as usize;
        self.groups[index].take(lane, seed, self.now);
        self.voices.push(Voice::new(&self.settings, kind, [slot, index, lane], seed));
        self.buses[model as usize].wake(&self.settings.knobs);
    }

    pub(super) fn tail_s(&self) -> f32 {
        let release_s = self.settings.knobs.release_s.max(self.knobs.release_s);
        self.voices
            .iter()
            .map(|voice| voice.tail_s(release_s))
            .fold(longest_tail_s(release_s), f32::max)
    }

    pub(super) fn hears_sidechain(&self) -> bool {
        self.settings.exciter == Exciter::Sidechain
            || self.voices.iter().any(Voice::hears_sidechain)
    }

    /// Returns the share of the last tick that was not played.
    fn start_tick(&mut self) -> f32 {
        let (played_s, left) =
            (self.done as f32 / RATE_HZ, 1.0 - self.done as f32 / TICK_FRAMES as f32);
        let (steps, before) =
            ([played_s, TICK_S].map(|step_s| Step::new(step_s, LAG_S)), self.knobs);
        self.keys.advance(played_s);
        for (smoothed, knob) in self.smoothed.iter_mut().zip(self.knobs.each()) {
            smoothed.advance(steps[0]);
            *knob = smoothed.after(steps[1]);
        }
        for span in &mut self.spans {
            span.advance(steps[0]);
            span.aim(left, steps[1]);
        }
        while let Some(index) = self.voices.iter().position(|voice| voice.has_ended(played_s)) {
            self.keys.finish(self.voices[index].slot);
            self.drop_voice(index);
        }
        let (knobs, fitted) = (&self.knobs, self.fitted.as_deref());
        let tick = Tick {
            knobs,
            have_knobs_moved: *knobs != before,
            fitted,
            now: self.now,
            played_s,
            steps,
        };
        for voice in &mut self.voices {
            voice.aim(
                &tick,
                &self.keys.controls(voice.slot, TICK_S),
                &mut self.groups[voice.group],
            );
        }
        (self.done, self.is_stale) = (0, false);
        left
    }

    #[inline(always)]
    fn glides<S: Simd>(&self, simd: S) -> Glides {
        let mut rows = [Row::ZERO; 6];
        let along = (Row::COUNT.get(simd) + (self.done + 1) as f32) * (1.0 / TICK_FRAMES as f32);
        for (row, span) in rows.iter_mut().zip(&self.spans) {
            row.put(along.mul_add(span.to - span.from, span.from));
        }
        let [level, body, drive, distance_m, sympathy, pedal] = rows;
        Glides { level, body, drive, distance_m, sympathy, pedal }
    }

    /// Replaces the sidechain with the sound, from `first` on. Returns how many frames it made.
    #[inline(always)]
    fn play_run<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [Block; 2],
        first: usize,
        most: usize,
    ) -> usize {
        if self.is_stale {
            for group in &mut self.groups {
                group.clear_taken(simd);
            }
            let left = self.start_tick();
            for group in self.groups.iter_mut().filter(|group| group.used != 0) {
                group.aim(simd, left);
            }
        }
        let frames = most.min(RUN_FRAMES - self.now % RUN_FRAMES).min(TICK_FRAMES - self.done);
        let (glides, mut output, mut sidechain) =
            (self.glides(simd), [Row::ZERO; 2], [0.0; RUN_FRAMES]);
        let is_keyed = self.hears_sidechain();
        for (n, sample) in sidechain.iter_mut().enumerate().take(if is_keyed { frames } else { 0 })
        {
            let middle = 0.5 * (audio[0].0[first + n] + audio[1].0[first + n]);
            self.offset += (middle + 1e-20 - self.offset) * OFFSET_SHARE;
            *sample = middle - self.offset;
        }
        for voice in self.voices.iter_mut().filter(|voice| !voice.strike.is_over()) {
            voice.strike.play(
                self.fitted.as_deref(),
                &mut self.groups[voice.group].rows,
                voice.lane,
                frames,
            );
        }
        for bus in self.buses.iter_mut().filter(|bus| bus.is_heard()) {
            let (input, mut has_voices) =
                (bus.feedback(&glides).filter(|_| !is_keyed).unwrap_or(sidechain), false);
            *self.sums = [[Row::ZERO; RUN_FRAMES]; 2];
            for group in self
                .groups
                .iter_mut()
                .filter(|group| group.used != 0 && group.kind.model == bus.model)
            {
                group.play(
                    simd,
                    [self.now, self.done, frames],
                    (&input, self.knobs.position),
                    &mut self.sums,
                );
                has_voices = true;
            }
            bus.play(simd, (&self.sums, has_voices), &glides, [self.now, frames], &mut output);
        }
        for (side, made) in audio.iter_mut().zip(&output) {
            side.0[first..first + frames].copy_from_slice(&made.0[..frames]);
        }
        (self.now, self.done) = (self.now + frames, self.done + frames);
        self.is_stale = self.done == TICK_FRAMES;
        frames
    }
}

impl Inner for Band {
    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, audio: &mut [Block; 2], extent: Extent) {
        let (mut done, frames) = (0, extent.frames());
        while done < frames && !self.is_silent() {
            done += self.play_run(simd, audio, done, frames - done);
        }
        audio.iter_mut().for_each(|side| side.0[done..frames].fill(0.0));
        self.now += frames - done;
        // A tone in the sidechain that meets a resonance can rise by 40 dB.
        if self.settings.exciter == Exciter::Sidechain {
            self.ceiling.limit(simd, audio, 1.0, extent);
        }
    }
}
