//! The built-in carrier: three oscillators a note. All are pulses, and one integrator a side makes
//! sawtooths of them.

use std::f32::consts::{PI, TAU};

use fearless_simd::prelude::*;

use super::{Idle, Synth, Tick};
use crate::effect::{Block, Extent};
use crate::filter::{flushed, warped};
use crate::oscillator::Pulses;
use crate::simd::math::sine;
use crate::simd::{ROW_LANES, Row};
use crate::smooth::{LAG_S, Smoothed, Step};
use crate::tuning::Tuning;
use crate::voice::{Action, Event, SLOTS, Voices};

/// The notes that it plays by itself follow those of the keys.
const OWN_NOTES: usize = 4;
const TOP_HZ: f32 = 18_000.0;
const LEAK_HZ: f32 = 30.0;
/// An envelope of two lags is within 5 % of its goal after this many of them.
const LAGS_IN_A_STAGE: f32 = 5.0;
const STOP_LAG_S: f32 = 0.001;
const SILENT: f32 = 1e-5;
/// Of the oscillators on the sides, once they are 3 cents away.
const SIDE_GAIN: f32 = 0.6;
const VIBRATO_HZ: f32 = 5.5;
const VIBRATO_SEMITONES: f32 = 0.5;
/// How far past half-way the voice has to go before the next note of the scale takes over.
const STICKY_SEMITONES: f32 = 0.2;

#[derive(Debug, Clone, Copy, Default)]
struct Note {
    envelope: Smoothed,
    is_held: bool,
    is_stopping: bool,
    /// The parts of the pitch and of the level that move in steps.
    semitones: Smoothed,
    gains: [Smoothed; 2],
    /// The middle, left and right oscillators where the line starts, and their cycles a frame.
    phases: [f64; 3],
    steps: [f32; 3],
    pulses: Pulses,
    /// For each side, at the start and the end of the line.
    amplitudes: [[f32; 2]; 2],
}

#[derive(Debug)]
pub(super) struct Synthesiser {
    pub(super) voices: Voices,
    pub(super) tuning: Tuning,
    settings: Synth,
    sample_rate_hz: f32,
    notes: Box<[Note; SLOTS + OWN_NOTES]>,
    /// The notes that sound, in the order in which they started.
    active: Vec<u8>,
    /// Whether it is the carrier, its shape, and its detuning.
    knobs: [Smoothed; 3],
    /// Controls move in straight lines to the end of the tick: the frames that this one has, and has played.
    line: Tick,
    is_stale: bool,
    shapes: [f32; 2],
    side_gains: [f32; 2],
    /// From 0 to 1: the level of all notes, at the start and the end of the line.
    presence: [f32; 2],
    vibrato_cycles: f32,
    keyless_s: f32,
    /// The note that it follows the voice on, above 440 Hz.
    followed: Option<f32>,
    pub(super) integrators: [f32; 2],
}

impl Synthesiser {
    pub(super) fn new(sample_rate_hz: f32, settings: Synth) -> Self {
        Self {
            voices: Voices::new(),
            tuning: Tuning::default(),
            settings,
            sample_rate_hz,
            notes: Box::new([Note::default(); SLOTS + OWN_NOTES]),
            active: Vec::with_capacity(SLOTS + OWN_NOTES),
            knobs: Default::default(),
            line: Tick { done: 0, frames: 1 },
            is_stale: true,
            shapes: [0.0; 2],
            side_gains: [0.0; 2],
            presence: [0.0; 2],
            vibrato_cycles: 0.0,
            keyless_s: f32::MAX,
            followed: None,
            integrators: [0.0; 2],
        }
    }

    pub(super) fn reset(&mut self) {
        self.voices.reset();
        self.active.clear();
        (self.line.done, self.is_stale, self.keyless_s, self.followed) = (0, true, f32::MAX, None);
        (self.vibrato_cycles, self.integrators, self.presence, self.shapes, self.side_gains) =
            Default::default();
    }

    pub(super) fn set(&mut self, settings: &Synth, is_carrier: bool, jump: bool) {
        self.end_line();
        self.settings = *settings;
        for (knob, value) in
            self.knobs.iter_mut().zip([is_carrier.into(), settings.shape, settings.detune_cents])
        {
            knob.set(value);
            if jump {
                knob.advance(Step::ARRIVE);
            }
        }
        self.voices.set(settings.playing);
        self.take_actions();
    }

    pub(super) fn play(&mut self, event: Event) {
        self.end_line();
        self.voices.play(event);
        self.take_actions();
    }

    /// Whether a note is on its way in or out, so that time must not stand still.
    pub(super) fn is_moving(&self) -> bool {
        let is_waiting = self.keyless_s > 0.0 && self.keyless_s < self.settings.idle_delay_s;
        is_waiting
            || self.voices.is_gliding()
            || self.active.iter().any(|&slot| {
                let note = &self.notes[usize::from(slot)];
                !note.is_held || note.envelope.value() < 0.999
            })
    }

    pub(super) fn is_silent(&self) -> bool {
        self.active.is_empty()
    }

    fn take_actions(&mut self) {
        while let Some((slot, action)) = self.voices.next_action() {
            match action {
                Action::Start => self.start(slot),
                Action::Slur => {}
                Action::Release | Action::Stop => {
                    let note = &mut self.notes[slot];
                    (note.is_held, note.is_stopping) = (false, action == Action::Stop);
                    note.envelope.set(0.0);
                }
            }
        }
    }

    fn start(&mut self, slot: usize) {
        // Pulses that all fell together would make a peak.
        let phases = [0.5, 0.2, 0.85].map(|phase| phase + 0.618 * self.active.len() as f64);
        self.notes[slot] = Note { is_held: true, phases, ..Note::default() };
        self.notes[slot].envelope.set(1.0);
        if !self.active.contains(&(slot as u8)) {
            self.active.push(slot as u8);
        }
    }

    /// What `seconds` do to the envelope of a note that is held, released or stopped, and to all else.
    fn steps(&self, seconds: f32) -> [Step; 4] {
        let Synth { attack_s, release_s, .. } = self.settings;
        let [attack, release] =
            [attack_s, release_s].map(|time_s| (time_s / LAGS_IN_A_STAGE).max(STOP_LAG_S));
        [attack, release, STOP_LAG_S, LAG_S].map(|lag_s| Step::new(seconds, lag_s))
    }

    /// Moves everything on by the frames that have been played.
    fn end_line(&mut self) {
        let frames = std::mem::take(&mut self.line.done);
        self.is_stale = true;
        if frames == 0 {
            return;
        }
        let (seconds, along) =
            (frames as f32 / self.sample_rate_hz, frames as f32 / self.line.frames as f32);
        let (steps, cut) = (self.steps(seconds), |line: &mut [f32; 2]| {
            line[0] = line[1] + (line[0] - line[1]) * (1.0 - along)
        });
        [&mut self.shapes, &mut self.side_gains, &mut self.presence].into_iter().for_each(cut);
        self.knobs.iter_mut().for_each(|knob| knob.advance(steps[3]));
        self.voices.advance(seconds);
        self.vibrato_cycles = (self.vibrato_cycles + VIBRATO_HZ * seconds).fract();
        self.keyless_s += seconds;
        self.active.retain(|&slot| {
            let note = &mut self.notes[usize::from(slot)];
            note.envelope.advance(steps[note.stage()]);
            note.gains
                .iter_mut()
                .chain([&mut note.semitones])
                .for_each(|value| value.advance(steps[3]));
            note.amplitudes.iter_mut().for_each(cut);
            for (phase, step) in note.phases.iter_mut().zip(note.steps) {
                *phase = (*phase + f64::from(step) * frames as f64).fract();
            }
            let has_ended = !note.is_held && note.envelope.value() < SILENT;
            if has_ended && usize::from(slot) < SLOTS {
                self.voices.finish(slot.into());
            }
            !has_ended
        });
    }

    /// The pitch above 440 Hz of each note that it is to play by itself.
    fn own_pitches(&mut self, voice_hz: Option<f32>) -> [Option<f32>; OWN_NOTES] {
        let Synth { idle, note, chord, snap, transpose_semitones, idle_delay_s, .. } =
            self.settings;
        if self
            .active
            .iter()
            .any(|&slot| usize::from(slot) < SLOTS && self.notes[usize::from(slot)].is_held)
        {
            self.keyless_s = 0.0;
        }
        let root = f32::from(note) - 69.0;
        let snapped = |semitones: f32| root + snap.nearest(semitones - root);
        if let Some(hz) = voice_hz.filter(|_| idle == Idle::Follow) {
            let sung = 12.0 * (hz / 440.0).log2() + transpose_semitones;
            let pull = self
                .followed
                .filter(|_| snapped(sung) != sung)
                .map_or(0.0, |former| (former - sung).clamp(-STICKY_SEMITONES, STICKY_SEMITONES));
            self.followed = Some(snapped(sung + pull));
        }
        std::array::from_fn(|index| {
            let interval =
                *chord.semitones().get(index).filter(|_| self.keyless_s > idle_delay_s)?;
            match idle {
                Idle::Hold => self.tuning.semitones(note + interval),
                Idle::Follow => Some(snapped(self.followed.unwrap_or(root) + f32::from(interval))),
                Idle::Silent => None,
            }
        })
    }

    fn start_line(&mut self, frames: usize, voice_hz: Option<f32>) {
        (self.line, self.is_stale) = (Tick { done: 0, frames }, false);
        let own = self.own_pitches(voice_hz).map(|pitch| {
            pitch.filter(|_| self.knobs[0].value() > 0.0 || !self.knobs[0].is_resting())
        });
        for (slot, pitch) in (SLOTS..).zip(own) {
            if pitch.is_some() && !self.active.contains(&(slot as u8)) {
                self.start(slot);
            }
            let note = &mut self.notes[slot];
            (note.is_held, note.is_stopping) = (pitch.is_some(), false);
            note.envelope.set(note.is_held.into());
        }
        let seconds = frames as f32 / self.sample_rate_hz;
        let steps = self.steps(seconds);
        let [level, shape, detune_cents] = self.knobs.map(|knob| knob.after(steps[3]));
        (self.shapes[1], self.side_gains[1]) = (shape, SIDE_GAIN * (detune_cents / 3.0).min(1.0));
        let (detuning, vibrato) =
            ((detune_cents / 1200.0).exp2(), VIBRATO_SEMITONES * (TAU * self.vibrato_cycles).sin());
        let (mut power, mut envelopes, top_hz) = (0.0, 0.0, TOP_HZ.min(0.45 * self.sample_rate_hz));
        for slot in self.active.iter().map(|&slot| usize::from(slot)) {
            let note = &mut self.notes[slot];
            let (mut glide, mut gains) = (0.0, [1.0; 2]);
            if slot < SLOTS {
                let controls = self.voices.controls(slot, seconds);
                let depth = controls.wheel.max(controls.pressure) * controls.vibrato_scale;
                note.semitones.set(controls.bend_semitones + depth * vibrato);
                let gain = controls.gain
                    * (1.0
                        - self.settings.velocity * (1.0 - controls.velocity * controls.velocity));
                (glide, gains) = (
                    controls.pitch_semitones,
                    [-1.0, 1.0]
                        .map(|side| gain * (1.0 + side * controls.pan.clamp(-1.0, 1.0)).sqrt()),
                );
            } else if let Some(pitch) = own[slot - SLOTS] {
                note.semitones.set(pitch + self.settings.playing.tune_cents / 100.0);
            }
            note.gains.iter_mut().zip(gains).for_each(|(smoothed, gain)| smoothed.set(gain));
            if note.steps[0] == 0.0 {
                note.gains
                    .iter_mut()
                    .chain([&mut note.semitones])
                    .for_each(|value| value.advance(Step::ARRIVE));
            }
            let hz = (440.0 * ((glide + note.semitones.after(steps[3])) / 12.0).exp2())
                .clamp(8.0, top_hz / 2.0);
            note.steps =
                [1.0, detuning, detuning.recip()].map(|ratio| ratio * hz / self.sample_rate_hz);
            note.pulses = Pulses::with_harmonics(top_hz / (hz * detuning) - 1.0);
            let envelope = note.envelope.after(steps[note.stage()]);
            for (amplitude, gain) in note.amplitudes.iter_mut().zip(note.gains) {
                amplitude[1] = envelope * gain.after(steps[3]) * hz.hypot(LEAK_HZ) / LEAK_HZ;
                power += 0.5 * (envelope * gain.after(steps[3])).powi(2);
            }
            envelopes += envelope * envelope;
        }
        // A chord is as loud as one note.
        let level = if level < SILENT { 0.0 } else { level / envelopes.max(1.0).sqrt() };
        let wave = PI * PI * ((1.0 + shape).powi(2) / 4.0 + (1.0 - shape).powi(2) / 12.0);
        let wave = wave + self.side_gains[1].powi(2) * (wave - 2.0 * (1.0 + shape).powi(2));
        for &slot in &self.active {
            self.notes[usize::from(slot)]
                .amplitudes
                .iter_mut()
                .for_each(|line| line[1] *= level / wave.sqrt());
        }
        self.presence[1] = level * power.sqrt();
    }

    /// Each side has a power of one, times the square of `presence`.
    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        sides: &mut [Block; 2],
        presence: &mut Block,
        voice_hz: Option<f32>,
        extent: Extent,
        tick: Tick,
    ) {
        if self.is_stale {
            self.start_line(tick.frames - tick.done, voice_hz);
        }
        let is_heard = self.presence != [0.0; 2];
        for row in extent.rows() {
            let frames = Row::COUNT.get(simd) + (self.line.done + row * ROW_LANES + 1) as f32;
            let along = frames * (self.line.frames as f32).recip();
            presence.put(row, along.mul_add(self.presence[1] - self.presence[0], self.presence[0]));
            let shape = along.mul_add(self.shapes[1] - self.shapes[0], self.shapes[0]);
            let side_gain =
                along.mul_add(self.side_gains[1] - self.side_gains[0], self.side_gains[0]);
            let mut sums = [frames * 0.0; 2];
            for &slot in if is_heard { &self.active[..] } else { &[] } {
                let (note, mut waves) = (&self.notes[usize::from(slot)], [frames * 0.0; 3]);
                for (index, wave) in waves
                    .iter_mut()
                    .enumerate()
                    .take(if self.side_gains == [0.0; 2] { 1 } else { 3 })
                {
                    let phase = frames.mul_add(note.steps[index], note.phases[index] as f32);
                    *wave = note.pulses.at(phase);
                    if self.shapes != [0.0; 2] {
                        *wave -= note.pulses.at(phase + 0.5) * shape;
                    }
                    // The sides have no fundamental, whose slow beats would make the whole sound swell.
                    if index > 0 {
                        *wave -= sine(phase + 0.25) * shape.mul_add(2.0, 2.0);
                    }
                }
                for (side, [from, to]) in note.amplitudes.into_iter().enumerate() {
                    sums[side] = waves[1 + side]
                        .mul_add(side_gain, waves[0])
                        .mul_add(along.mul_add(to - from, from), sums[side]);
                }
            }
            sides[0].put(row, sums[0]);
            sides[1].put(row, sums[1]);
        }
        if is_heard || self.integrators != [0.0; 2] {
            self.integrate(sides, extent);
        }
        self.line.done += extent.frames();
        if tick.ends_after(extent) {
            self.integrators = self.integrators.map(flushed);
            self.end_line();
        }
    }

    /// A plain sum strays half as far from a true integral as a trapezoidal one does.
    fn integrate(&mut self, [left, right]: &mut [Block; 2], extent: Extent) {
        let (share, mut states) = (2.0 * warped(LEAK_HZ, self.sample_rate_hz), self.integrators);
        for n in 0..extent.frames() {
            states = [
                states[0] * (1.0 - share) + left.0[n] * share,
                states[1] * (1.0 - share) + right.0[n] * share,
            ];
            [left.0[n], right.0[n]] = states;
        }
        self.integrators = states;
    }
}

impl Note {
    fn stage(&self) -> usize {
        usize::from(!self.is_held) + usize::from(self.is_stopping)
    }
}
