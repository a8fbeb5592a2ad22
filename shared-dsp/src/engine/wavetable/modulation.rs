//! A note's envelopes, LFOs and controllers, and the matrix that takes them to its knobs.

use super::{KNOBS, Knob, Restart, Route, Settings, Source};
use crate::envelope::{Adsr, Envelope};
use crate::random;
use crate::smooth::{Smoothed, Step};
use crate::voice::Controls;

/// A key that is up sooner than this is still heard.
const LEAST_HOLD_S: f64 = 0.006;

/// What all voices share for one tick.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tick<'a> {
    pub(super) settings: &'a Settings,
    /// Smoothed, and before any modulation.
    pub(super) travels: &'a [f32; KNOBS],
    pub(super) values: &'a [f32; KNOBS],
    /// The lines of the matrix that are in use, with their smoothed depths.
    pub(super) routes: &'a [Route],
    pub(super) macros: [f32; 4],
    pub(super) touch: [f32; 2],
    pub(super) sample_rate_hz: f32,
    pub(super) frames: usize,
    pub(super) tempo_bpm: f64,
    /// Since the last tick began, and what that did to a smoothed control and to an LFO's level.
    pub(super) played_s: f64,
    pub(super) steps: [Step; 2],
    pub(super) left: f32,
}

/// Each knob's value, with its modulation.
pub(super) struct Values([f32; KNOBS]);

impl Values {
    #[inline(always)]
    pub(super) fn of(&self, knob: Knob) -> f32 {
        self.0[knob.index()]
    }

    #[inline(always)]
    fn envelope(&self, index: usize) -> Adsr {
        let stage = |stage| self.of(Knob::Envelope(index, stage));
        Adsr { attack_s: stage(0), decay_s: stage(1), sustain: stage(2), release_s: stage(3) }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Oscillation {
    pub(super) cycles: f64,
    rate_hz: f64,
    level: Smoothed,
}

#[derive(Debug, Clone)]
pub(super) struct Modulation {
    pub(super) envelopes: [Envelope; 3],
    pub(super) shapes: [Adsr; 3],
    pub(super) lfos: [Oscillation; 3],
    /// Wheel, breath, pressure, timbre, dynamics, bend, gain and pan.
    controls: [Smoothed; 8],
    pub(super) is_lifted: bool,
    pub(super) is_new: bool,
    pub(super) age_s: f64,
    pub(super) seed: u32,
    /// Each knob's place in its range.
    pub(super) travels: [f32; KNOBS],
}

impl Modulation {
    /// `free_cycles` is where each LFO would be if it ran freely.
    pub(super) fn new(settings: &Settings, seed: u32, free_cycles: [f64; 3]) -> Self {
        let mut envelopes = [Envelope::default(); 3];
        envelopes.iter_mut().for_each(Envelope::start);
        Self {
            envelopes,
            shapes: [Adsr { attack_s: 1.0, decay_s: 1.0, sustain: 0.0, release_s: 1.0 }; 3],
            lfos: std::array::from_fn(|lfo| Oscillation {
                cycles: if settings.lfos[lfo].restart == Restart::Free {
                    free_cycles[lfo]
                } else {
                    0.0
                },
                ..Oscillation::default()
            }),
            controls: Default::default(),
            is_lifted: false,
            is_new: true,
            age_s: 0.0,
            seed: random::hash(seed),
            travels: [0.0; KNOBS],
        }
    }

    /// The smoothed bend, gain, pan and wheel.
    pub(super) fn controls(&self) -> [f32; 4] {
        [5, 6, 7, 0].map(|index| self.controls[index].value())
    }

    /// Moves on by what was played. `jumps` says that the settings are new, while nothing is heard.
    #[inline(always)]
    pub(super) fn advance(&mut self, tick: &Tick, controls: &Controls, jumps: bool) -> Values {
        let mut values = Values(*tick.values);
        let played_s = if self.is_new { 0.0 } else { tick.played_s };
        for index in (1..3).filter(|_| jumps && !self.is_new && !self.is_lifted) {
            // Under a new preset they are where it would have them by now, so its attack is not played again.
            self.shapes[index] = values.envelope(index);
            self.envelopes[index] = Envelope::after(&self.shapes[index], self.age_s as f32);
        }
        self.age_s += played_s;
        for (envelope, shape) in self.envelopes.iter_mut().zip(&self.shapes) {
            envelope.advance(shape, played_s as f32);
            if self.is_lifted && self.age_s >= LEAST_HOLD_S {
                envelope.release();
            }
        }
        for (index, (lfo, curve)) in self.lfos.iter_mut().zip(&tick.settings.lfos).enumerate() {
            lfo.cycles += lfo.rate_hz * played_s;
            if tick
                .routes
                .iter()
                .any(|route| matches!(route.source, Source::Lfo(used) if used % 3 == index))
            {
                lfo.level.set(curve.at(lfo.cycles));
                lfo.level.advance(if jumps { Step::ARRIVE } else { tick.steps[1] });
            }
        }
        self.follow(controls, tick.steps[0]);

        self.travels = *tick.travels;
        for route in tick.routes {
            self.travels[route.target.index()] +=
                route.depth * self.level_of(route.source, tick, controls);
        }
        for route in tick.routes {
            let index = route.target.index();
            if self.travels[index] != tick.travels[index] {
                values.0[index] = route.target.value(self.travels[index]);
            }
        }
        for index in 0..3 {
            self.shapes[index] = values.envelope(index);
            let rate_hz = values.of(Knob::Rate(index));
            self.lfos[index].rate_hz =
                tick.settings.lfos[index].cycle_beats.map_or(rate_hz.into(), |beats| {
                    let modulated = rate_hz / tick.values[Knob::Rate(index).index()];
                    tick.tempo_bpm / 60.0 * f64::from(modulated / beats)
                });
        }
        values
    }

    #[inline(always)]
    fn follow(&mut self, controls: &Controls, step: Step) {
        let goals = [
            controls.wheel,
            controls.breath,
            controls.pressure,
            controls.timbre,
            controls.dynamics,
            controls.bend_semitones,
            controls.gain,
            controls.pan,
        ];
        for (control, goal) in self.controls.iter_mut().zip(goals) {
            control.follow(step, goal, self.is_new);
        }
    }

    #[inline(always)]
    fn level_of(&self, source: Source, tick: &Tick, controls: &Controls) -> f32 {
        match source {
            Source::Envelope(index) => self.envelopes[index % 3].level(),
            Source::Lfo(index) => self.lfos[index % 3].level.value(),
            Source::Velocity => controls.velocity,
            Source::Key => (controls.pitch_semitones + 9.0) / 60.0,
            Source::Random => 2.0 * random::fraction(self.seed) - 1.0,
            Source::Wheel => self.controls[0].value(),
            Source::Breath => self.controls[1].value(),
            Source::Pressure => self.controls[2].value(),
            Source::Timbre => self.controls[3].value(),
            Source::Dynamics => self.controls[4].value(),
            Source::Macro(index) => tick.macros[index % 4],
        }
    }
}
