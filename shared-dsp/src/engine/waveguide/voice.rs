//! One note: what the player does to it, and the controls that follow.

use std::f32::consts::TAU;

use super::body::Body;
use super::fit::Fitted;
use super::group::{Controls, Group, Kind};
use super::strike::Strike;
use super::*;
use crate::memo::Memo;
use crate::smooth::{Smoothed, Step};
use crate::units::{SOUND_M_PER_S, db_to_gain, panned};
use crate::voice;

/// A note at full velocity, as it starts.
const FULL_RMS: f32 = 0.13;
/// A voice that is stolen fades in this time.
const STOP_S: f32 = 0.006;
/// A key that is up sooner than this is still heard.
const LEAST_HOLD_S: f32 = 0.012;
/// A voice ends after a fall of 90 dB under its damper, or when it is 100 dB down for a while.
const LIFE_NEPERS: f32 = 1.5 * NEPERS_IN_60_DB;
const QUIET: f32 = 1e-6;
const QUIET_S: f32 = 0.1;
/// 10 dB.
const FADED_NEPERS: f32 = 1.15;
/// The time constant in which a bow or a breath leaves.
const LEAVING_S: f32 = 0.012;

/// All that a model's controls follow, beside the knobs.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Touch {
    /// The pitch, above 440 Hz and in cycles a frame.
    pub(super) semitones: f32,
    pub(super) cycles: f32,
    /// From 0 to 1 each.
    pub(super) dynamics: f32,
    pub(super) brightness: f32,
    /// Whether the bow is on the string, or the breath in the bore.
    pub(super) contact: f32,
    /// The share of each period's error that the ear corrects.
    pub(super) haste: f32,
    /// In nepers a second: the fundamental's own, and the damper's.
    pub(super) decay_rate: f32,
    pub(super) damping_rate: f32,
}

/// What all voices share for one tick.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tick<'a> {
    pub(super) knobs: &'a Knobs,
    pub(super) have_knobs_moved: bool,
    pub(super) fitted: Option<&'a Fitted>,
    pub(super) now: usize,
    /// Since the last tick began.
    pub(super) played_s: f32,
    /// What that time, and the tick to come, do to a smoothed control.
    pub(super) steps: [Step; 2],
}

#[derive(Debug, Clone)]
pub(super) struct Voice {
    /// The voice manager's.
    pub(super) slot: usize,
    pub(super) group: usize,
    pub(super) lane: usize,
    pub(super) kind: Kind,
    pub(super) shape: Shape,
    exciter: Exciter,
    strings: usize,
    seed: u32,
    pub(super) strike: Strike,
    pub(super) touch: Touch,
    pub(super) is_lifted: bool,
    pub(super) is_stopping: bool,
    is_new: bool,
    /// It is to be struck again, as by a finger that hammers on.
    is_slurred: bool,
    /// Pitch, bend, wheel, dynamics, timbre, gain, pan and damper.
    controls: [Smoothed; 8],
    /// In semitones: the octaves that bring it into the model's reach.
    shift: f32,
    /// What evens out the keys.
    trim: f32,
    age_s: f32,
    quiet_s: f32,
    vibrato_cycles: f32,
    /// From 0 to 1 each.
    attack: f32,
    contact: f32,
    fade: f32,
    /// The nepers that the damper has taken, and those that the note has lost by itself.
    damped: f32,
    spent: f32,
    memos: Memos,
}

/// What takes long to work out.
#[derive(Debug, Clone, Default)]
struct Memos {
    cycles: Memo<f32, f32>,
    tracking: Memo<f32, f32>,
    /// What its dynamics do to its level.
    weight: Memo<[f32; 2], f32>,
    sides: Memo<f32, [f32; 2]>,
    string: string::Memos,
}

/// The cents that a piano's key is tuned away from the equal scale, at full stretch (after Railsback 1938).
pub fn stretch_cents(semitones: f32) -> f32 {
    30.0 * (semitones / if semitones > 0.0 { 39.0 } else { 48.0 }).clamp(-1.2, 1.2).powi(3)
}

impl Voice {
    pub(super) fn new(
        settings: &Settings,
        kind: Kind,
        [slot, group, lane]: [usize; 3],
        seed: u32,
    ) -> Self {
        Self {
            slot,
            group,
            lane,
            kind,
            shape: settings.shape,
            exciter: settings.exciter,
            strings: settings.strings,
            seed,
            strike: Strike::NONE,
            touch: Touch::default(),
            is_lifted: false,
            is_stopping: false,
            is_new: true,
            is_slurred: false,
            controls: Default::default(),
            shift: 0.0,
            trim: 1.0,
            age_s: 0.0,
            quiet_s: 0.0,
            vibrato_cycles: 0.0,
            attack: 0.0,
            contact: f32::from(settings.exciter != Exciter::Sidechain),
            fade: 1.0,
            damped: 0.0,
            spent: 0.0,
            memos: Memos::default(),
        }
    }

    pub(super) fn hears_sidechain(&self) -> bool {
        self.exciter == Exciter::Sidechain
    }

    /// A note that has faded gets a new blow, once the slide is over.
    pub(super) fn slur(&mut self) {
        self.is_slurred = self.spent > FADED_NEPERS && !self.kind.model.is_sustained();
    }

    /// Whether the tick that has been played left it silent.
    pub(super) fn has_ended(&self, played_s: f32) -> bool {
        self.is_stopping && self.fade - played_s / STOP_S <= 0.0
    }

    /// How long it can last once its key and the pedal are up.
    pub(super) fn tail_s(&self, release_s: f32) -> f32 {
        let weight = if self.is_lifted { self.controls[7].target().powi(3).max(0.1) } else { 1.0 };
        longest_tail_s(release_s / weight)
    }

    /// Moves on by what was played, and returns the smoothed controls at the end of the tick.
    fn follow(&mut self, tick: &Tick, now: &voice::Controls) -> [f32; 8] {
        let (played_s, model) = (if self.is_new { 0.0 } else { tick.played_s }, self.kind.model);
        self.age_s += played_s;
        self.attack = (self.attack + played_s / tick.knobs.attack_s).min(1.0);
        self.damped += played_s * self.touch.damping_rate;
        self.spent += played_s * self.touch.decay_rate;
        self.fade -= if self.is_stopping { played_s / STOP_S } else { 0.0 };
        self.vibrato_cycles = (self.vibrato_cycles + played_s * tick.knobs.vibrato_hz).fract();
        let blown = now.breath.max(now.pressure);
        let damper = match model {
            _ if self.age_s < LEAST_HOLD_S => 0.0,
            Model::Piano => now.damper,
            _ => f32::from(self.is_lifted),
        };
        // A bore would fall silent at once, so the breath stays, and its sound is faded.
        if damper > 0.0 && model == Model::Bowed {
            self.contact = (self.contact - played_s / LEAVING_S).max(0.0);
        }
        let goals = [
            now.pitch_semitones,
            now.bend_semitones,
            // On what cannot swell, pressure is the finger's vibrato.
            now.vibrato_scale * now.wheel.max(if model.is_sustained() { 0.0 } else { blown }),
            if model.is_sustained() { now.dynamics } else { now.velocity },
            now.timbre,
            now.gain,
            now.pan,
            damper,
        ];
        for (control, goal) in self.controls.iter_mut().zip(goals) {
            control.follow(tick.steps[0], goal, self.is_new);
        }
        self.controls.map(|control| control.after(tick.steps[1]))
    }

    fn semitones(&mut self, knobs: &Knobs, [pitch, bend, wheel, dynamics]: [f32; 4]) -> f32 {
        let (model, [low, high]) = (self.kind.model, self.kind.model.reach());
        if self.is_new {
            self.shift = 12.0
                * (((low - pitch) / 12.0).ceil().max(0.0)
                    - ((pitch - high) / 12.0).ceil().max(0.0));
        }
        let arrived = (self.age_s / (knobs.vibrato_delay_s + 1e-3)).min(1.0);
        let depth_cents = knobs.vibrato_cents * arrived * arrived + knobs.wheel_cents * wheel;
        let cycles = self.vibrato_cycles + TICK_S * knobs.vibrato_hz;
        let vibrato_cents =
            if depth_cents > 0.0 { depth_cents * (TAU * cycles).sin() } else { 0.0 };
        let own = match model {
            Model::Piano => 0.01 * knobs.stretch * stretch_cents(pitch),
            Model::Membrane | Model::Spring if knobs.tension < 1.0 && self.age_s < 2.0 => {
                14.0 * (1.0 - knobs.tension).powi(2) * dynamics * (-self.age_s / 0.07).exp()
            }
            _ => 0.0,
        };
        (pitch + self.shift + bend + 0.01 * vibrato_cents + own).clamp(low, high)
    }

    fn design(&mut self, tick: &Tick) -> Controls {
        let (Kind { model, is_variant }, knobs, touch) = (self.kind, tick.knobs, &self.touch);
        match model {
            Model::Pluck | Model::Electric => string::design_pluck(
                model,
                knobs,
                touch,
                tick.fitted.filter(|_| is_variant),
                &mut self.memos.string,
            ),
            Model::Piano => {
                string::design_piano(knobs, touch, self.strings, &mut self.memos.string)
            }
            Model::Bowed => valve::design_bow(knobs, touch),
            Model::Clarinet | Model::Saxophone => valve::design_reed(model, knobs, touch),
            Model::Flute => flute::design(knobs, touch, is_variant),
            Model::Mallet => modes::design(knobs, touch, self.shape),
            Model::Membrane | Model::Spring => lattice::design(model, knobs, touch),
        }
    }

    /// Sets it going, at a level that is the same for all models and keys.
    fn start(&mut self, tick: &Tick, controls: &Controls, group: &mut Group) {
        let (Kind { model, is_variant }, knobs, cycles) =
            (self.kind, tick.knobs, self.touch.cycles);
        let body = |cycles| Body::of(model).map_or(1.0, |body| body.gain(cycles, knobs.body));
        let numbers = (1..=24)
            .map(|number| number as f32)
            .take_while(|number| number * cycles < 0.25 || *number < 2.0);
        if model.is_sustained() {
            if matches!(model, Model::Bowed | Model::Saxophone) && !self.hears_sidechain() {
                valve::start(model, &mut group.parts, (self.lane, tick.now), controls);
            }
            // Their partials fall as a sawtooth's or a square's do.
            let numbers = numbers.step_by(if model == Model::Clarinet { 2 } else { 1 }).take(6);
            let power = |gain: &dyn Fn(f32) -> f32| {
                numbers.clone().map(|number| (gain(number * cycles) / number).powi(2)).sum::<f32>()
            };
            let rms = match model {
                Model::Bowed => 0.52,
                Model::Clarinet => 0.4,
                Model::Saxophone => 0.78,
                _ => 1.1,
            };
            self.trim = 0.6 * FULL_RMS / rms * (power(&|_| 1.0) / power(&body)).sqrt();
        } else if self.hears_sidechain() {
            self.trim = match model {
                Model::Membrane => 40.0,
                Model::Spring => 12.0,
                _ => 1.0,
            };
        } else if let Some(fitted) = tick.fitted.filter(|_| is_variant) {
            self.strike = Strike::recorded(fitted, knobs, &self.touch);
            self.strike.gain = 3.0 * FULL_RMS;
        } else {
            self.strike = Strike::new(model, knobs, &self.touch, self.seed);
            let (harmonics, strike) = (numbers.map(|number| number * cycles), &self.strike);
            let power = match model {
                Model::Mallet => strike.power(modes::partials(controls, self.shape)),
                Model::Membrane | Model::Spring => {
                    strike.power(lattice::partials(model, controls, knobs.position))
                }
                Model::Piano => strike.power(harmonics.map(|at| [at, 2.0 * cycles * body(at)])),
                _ => strike.power(
                    harmonics.map(|at| [at, 2.0 * cycles * string::pickup_gain(controls, at)]),
                ),
            };
            self.strike.gain = FULL_RMS / (power + 1e-20).sqrt();
        }
    }

    /// Sets out for the end of the tick.
    pub(super) fn aim(&mut self, tick: &Tick, now: &voice::Controls, group: &mut Group) {
        let [pitch, bend, wheel, dynamics, timbre, gain, pan, damper] = self.follow(tick, now);
        let (knobs, model, before) = (tick.knobs, self.kind.model, self.touch);
        let semitones = self.semitones(knobs, [pitch, bend, wheel, dynamics]);
        let cycles = self
            .memos
            .cycles
            .get(semitones, |semitones| 440.0 / RATE_HZ * (semitones / 12.0).exp2());
        let tracking =
            self.memos.tracking.get(knobs.decay_tracking * (semitones + 9.0) / 12.0, f32::exp2);
        // The ear waits for a slide to end, and is no faster than the readers.
        let is_heard = self.contact == 1.0 && (pitch - self.controls[0].value()).abs() < 0.002;
        self.touch = Touch {
            semitones,
            cycles,
            dynamics,
            brightness: (knobs.brightness + 0.5 * timbre).clamp(0.0, 1.0),
            contact: self.contact * self.contact * (3.0 - 2.0 * self.contact),
            haste: if is_heard {
                knobs.intonation.powi(3) * (0.001_2 / cycles).min(0.16)
            } else {
                0.0
            },
            decay_rate: NEPERS_IN_60_DB / knobs.decay_s * tracking,
            damping_rate: damper.max(0.0).powi(3) * NEPERS_IN_60_DB / knobs.release_s,
        };
        if self.is_new && model == Model::Piano {
            self.strings =
                self.strings.min(1 + usize::from(pitch > -39.0) + usize::from(pitch > -27.0));
        }
        let is_struck = self.is_slurred && (now.pitch_semitones - pitch).abs() < 0.2;
        if self.touch != before || tick.have_knobs_moved || self.is_new || is_struck {
            let controls = self.design(tick);
            group.set(self.lane, &controls);
            if self.is_new || is_struck {
                self.start(tick, &controls, group);
            }
            if is_struck {
                self.strike.gain *= -0.8 * (-self.spent).exp_m1();
                (self.is_slurred, self.spent, self.quiet_s) = (false, 0.2, 0.0);
            }
        }

        let peak = std::mem::take(&mut group.peaks.0[self.lane]);
        let is_quiet = peak < QUIET && !self.hears_sidechain() && !model.is_sustained();
        self.quiet_s = if is_quiet && !self.is_new { self.quiet_s + tick.played_s } else { 0.0 };
        self.is_stopping |= self.quiet_s > QUIET_S || self.damped > LIFE_NEPERS;
        let weight = self.memos.weight.get([dynamics, knobs.velocity], |[dynamics, amount]| {
            ((0.03 + dynamics) / 1.03).powf(2.0 * amount)
        });
        let mut level = gain * self.trim * weight;
        let mut fade = self.fade - if self.is_stopping { TICK_S / STOP_S } else { 0.0 };
        if model.is_sustained() {
            // With no breath there is no sound.
            level *= (8.0 * dynamics).min(1.0)
                * if model == Model::Bowed { 1.0 } else { (-self.damped).exp() };
            fade = fade.min(self.attack + TICK_S / knobs.attack_s);
        }
        let aside =
            (knobs.spread * (pitch + 7.0) / 30.0).clamp(-1.0, 1.0) * (1.0 - pan.abs()).max(0.0);
        let [left, right] = self.memos.sides.get(pan + aside, |pan| panned(1.0, pan));
        let input = (1.0 - damper) * self.input_gain(knobs);
        if self.is_new && model.is_sustained() {
            group.start_silent(self.lane);
        }
        group.set_mix(self.lane, [level * left, level * right, fade, input]);
        self.is_new = false;
    }

    /// Of the sidechain, such that noise is about as loud at any decay; or of the amplifier.
    fn input_gain(&self, knobs: &Knobs) -> f32 {
        let (model, Touch { cycles, decay_rate, .. }) = (self.kind.model, self.touch);
        if !self.hears_sidechain() {
            if model != Model::Electric || knobs.feedback == 0.0 {
                return 0.0;
            }
            // The player turns to the amplifier so that the note is fed, and not choked.
            let frames = knobs.distance_m * RATE_HZ / SOUND_M_PER_S + bus::AMPLIFIER_FRAMES;
            let turn = 3.0 * (TAU * (cycles * frames + 0.5 * string::pickup(model, knobs))).sin();
            return 0.25 * knobs.feedback * turn.clamp(-1.0, 1.0) * (decay_rate + 1.0)
                / (cycles * RATE_HZ);
        }
        db_to_gain(knobs.input_db)
            * match model {
                Model::Pluck | Model::Electric | Model::Piano => {
                    2.5 * (decay_rate / (cycles * RATE_HZ)).sqrt()
                }
                Model::Mallet | Model::Membrane | Model::Spring => (decay_rate / RATE_HZ).sqrt(),
                Model::Flute => 12.0,
                Model::Clarinet | Model::Saxophone => 1.5,
                _ => 4.0,
            }
    }
}

/// From the key's release to the voice's end.
pub(super) fn longest_tail_s(release_s: f32) -> f32 {
    release_s * LIFE_NEPERS / NEPERS_IN_60_DB + 0.08
}
