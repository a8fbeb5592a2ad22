//! The settings as all voices share them: smoothed, wired and in the units of the kernel.

use std::f32::consts::TAU;

use super::plan::{Plan, Wiring, members};
use super::{OPERATORS, Response, Settings, Wave, keyboard};
use crate::envelope::FLOOR_OCTAVES;
use crate::smooth::{SETTLE_S, Span, Step};
use crate::units::{DB_PER_DOUBLING, db_to_gain};

/// The rate at which feedback sounds, whatever the host's: between 44.1 and 48 kHz.
pub(super) const NOMINAL_RATE_HZ: f32 = 46_000.0;
/// Noise takes a new value this often, so that it is the same noise at every rate.
pub(super) const NOISE_RATE_HZ: f64 = 48_000.0;
const MAX_INNER_RATE_HZ: f32 = 400_000.0;
/// An index that moves further than this chirps as it is smoothed.
const LEAP_RAD: f32 = 8.0;
/// A stage that becomes this much faster under a note ends with a click.
const LEAP_FACTOR: f32 = 50.0;
/// How long a carrier whose last level is audible takes to fade after its release.
const LINGER_S: f32 = 3.0;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Edge {
    pub(super) phase_cycles: Span,
    /// The target's amplitude is multiplied by `1 - removed + added * source`.
    pub(super) removed: Span,
    pub(super) added: Span,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct SharedOperator {
    /// Indexed by source.
    pub(super) inputs: [Edge; OPERATORS],
    pub(super) fixed_hz: Span,
    pub(super) shaper: Span,
    pub(super) drive: Span,
    pub(super) tremolo: Span,
    /// One if the operator takes any tremolo.
    pub(super) takes_tremolo: Span,
    out: Span,
    level_gains: [Span; 4],
    pub(super) levels_octaves: [f32; 4],
}

#[derive(Debug, Clone, Default)]
pub(super) struct Patch {
    pub(super) settings: Settings,
    pub(super) operators: [SharedOperator; OPERATORS],
    pub(super) pitch_levels_octaves: [Span; 4],
    pub(super) phase_wiring: Wiring,
    pub(super) gain_wiring: Wiring,
    pub(super) carriers: u8,
    pub(super) plan: Plan,
    /// Every operator is a bare sine, and a loop is at most one that modulates itself each sample.
    pub(super) is_plain: bool,
    pub(super) oversampling: usize,
    pub(super) inner_rate_hz: f32,
    /// The samples in one step of a feedback loop.
    pub(super) stride: u32,
    /// How much of its fade a released voice goes through in a second.
    pub(super) linger_per_s: f32,
    settling_s: f32,
}

impl Patch {
    pub(super) fn set(&mut self, settings: &Settings, sample_rate_hz: f32, jump: bool) {
        self.settings = *settings;
        for (target, (shared, op)) in self.operators.iter_mut().zip(&settings.operators).enumerate()
        {
            for (source, edge) in shared.inputs.iter_mut().enumerate() {
                let ring = settings.ring[source][target];
                edge.phase_cycles.set(settings.phase_rad[source][target] / TAU, jump);
                edge.removed.set(ring, jump);
                edge.added.set(ring + settings.amplitude[source][target], jump);
            }
            shared
                .fixed_hz
                .set(op.fixed_hz.map_or(0.0, |hz| hz * (op.detune_cents / 1200.0).exp2()), jump);
            shared.shaper.set(op.shaper, jump);
            shared.drive.set(op.shaper_drive, jump);
            shared.tremolo.set(op.tremolo * settings.lfo.tremolo, jump);
            shared.takes_tremolo.set(f32::from(op.tremolo > 0.0), jump);
            shared.out.set(op.out, jump);
            for (gain, level_db) in shared.level_gains.iter_mut().zip(op.levels_db) {
                gain.set(db_to_gain(level_db), jump);
            }
        }
        for (level, semitones) in
            self.pitch_levels_octaves.iter_mut().zip(settings.pitch_levels_semitones)
        {
            level.set(semitones / 12.0, jump);
        }
        self.oversampling = settings.oversampling;
        while self.oversampling > 1 && sample_rate_hz * self.oversampling as f32 > MAX_INNER_RATE_HZ
        {
            self.oversampling /= 2;
        }
        self.inner_rate_hz = sample_rate_hz * self.oversampling as f32;
        self.stride = ((self.inner_rate_hz / NOMINAL_RATE_HZ).round() as u32).clamp(1, 8);
        self.linger_per_s = linger_s(settings).map_or(0.0, f32::recip);
        self.settling_s = SETTLE_S;
        self.wire();
    }

    /// An edge stays wired until its depth has faded.
    fn wire(&mut self) {
        let wired = |depth: fn(&Edge) -> &Span| {
            self.operators.each_ref().map(|op| bits(|source| !depth(&op.inputs[source]).is_zero()))
        };
        (self.phase_wiring, self.gain_wiring) =
            (wired(|edge| &edge.phase_cycles), wired(|edge| &edge.added));
        self.carriers = bits(|op| !self.operators[op].out.is_zero());
        self.plan = Plan::new(
            std::array::from_fn(|op| self.phase_wiring[op] | self.gain_wiring[op]),
            self.carriers,
        );
        let is_plain =
            |op: usize| self.is_bare_sine(op) && (self.plan.delayed[op] == 0 || self.stride == 1);
        self.is_plain = self
            .plan
            .stages
            .into_iter()
            .all(|stage| stage.count_ones() <= 1 && members(stage).all(is_plain));
    }

    #[inline(always)]
    pub(super) fn is_bare_sine(&self, op: usize) -> bool {
        self.gain_wiring[op] == 0
            && self.settings.operators[op].wave == Wave::Sine
            && self.operators[op].shaper.is_zero()
    }

    fn each_span(&mut self, mut visit: impl FnMut(&mut Span)) {
        for (target, op) in self.operators.iter_mut().enumerate() {
            for source in members(self.phase_wiring[target] | self.gain_wiring[target]) {
                let edge = &mut op.inputs[source];
                [&mut edge.phase_cycles, &mut edge.removed, &mut edge.added]
                    .into_iter()
                    .for_each(&mut visit);
            }
            let own = [
                &mut op.fixed_hz,
                &mut op.shaper,
                &mut op.drive,
                &mut op.tremolo,
                &mut op.takes_tremolo,
                &mut op.out,
            ];
            own.into_iter().chain(&mut op.level_gains).for_each(&mut visit);
        }
        self.pitch_levels_octaves.iter_mut().for_each(visit);
    }

    pub(super) fn advance(&mut self, step_s: f32, step: Step) {
        if self.settling_s > 0.0 {
            self.settling_s -= step_s;
            self.each_span(|span| span.advance(step));
            if self.settling_s <= 0.0 {
                self.arrive();
            }
        }
    }

    pub(super) fn arrive(&mut self) {
        self.settling_s = 0.0;
        self.each_span(Span::arrive);
        self.convert_levels();
        self.wire();
    }

    pub(super) fn aim(&mut self, left: f32, tick: Step) {
        if self.settling_s > 0.0 {
            self.each_span(|span| span.aim(left, tick));
            self.convert_levels();
        }
    }

    fn convert_levels(&mut self) {
        for op in &mut self.operators {
            op.levels_octaves = op.level_gains.map(|gain| gain.to.max(1e-9).log2());
        }
    }
}

fn bits(is_set: impl Fn(usize) -> bool) -> u8 {
    (0..OPERATORS).fold(0, |bits, op| bits | u8::from(is_set(op)) << op)
}

/// Whether going from one to the other cannot be smoothed, and needs a crossfade.
pub(super) fn differ_in_structure(a: &Settings, b: &Settings) -> bool {
    let switches = |s: &Settings| {
        (s.oversampling, s.response, s.lfo.wave, s.operators.map(|op| (op.wave, op.shaper_order)))
    };
    let wiring = |s: &Settings| -> Wiring {
        std::array::from_fn(|to| {
            bits(|from| {
                s.phase_rad[from][to] != 0.0 || s.amplitude[from][to] + s.ring[from][to] != 0.0
            })
        })
    };
    let (wiring_a, wiring_b) = (wiring(a), wiring(b));
    let delays_differ = || {
        let (a, b) = (Plan::new(wiring_a, 0).delayed, Plan::new(wiring_b, 0).delayed);
        (0..OPERATORS).any(|op| (a[op] ^ b[op]) & wiring_a[op] & wiring_b[op] != 0)
    };
    let indices = a.phase_rad.as_flattened().iter().zip(b.phase_rad.as_flattened());
    let times =
        a.operators.iter().zip(&b.operators).flat_map(|(a, b)| a.times_s.iter().zip(&b.times_s));
    let has_leapt = { indices }.any(|(a, b)| (a - b).abs() > LEAP_RAD) || { times }
        .any(|(a, b)| a / b > LEAP_FACTOR);
    has_leapt || switches(a) != switches(b) || (wiring_a != wiring_b && delays_differ())
}

/// The settings of `wanted`, with the switches that `present` has.
pub(super) fn with_switches_of(mut wanted: Settings, present: &Settings) -> Settings {
    (wanted.oversampling, wanted.response, wanted.lfo.wave) =
        (present.oversampling, present.response, present.lfo.wave);
    for (op, present) in wanted.operators.iter_mut().zip(&present.operators) {
        (op.wave, op.shaper_order) = (present.wave, present.shaper_order);
    }
    wanted
}

fn heard(settings: &Settings) -> impl Iterator<Item = &super::Operator> {
    settings.operators.iter().filter(|op| op.out > 0.0)
}

/// The longest that a carrier takes from its loudest to silence.
fn fall_s(settings: &Settings) -> f32 {
    // A DX7 voice goes up to an octave above full level at high velocities.
    let slowest = |op| match settings.response {
        Response::Smooth => keyboard::smooth_speed_factor(op, 0),
        Response::Dx7 => 1.0,
    };
    let falls_s =
        heard(settings).map(|op| (1.0 - FLOOR_OCTAVES) / keyboard::speed(op, 3) / slowest(op));
    falls_s.fold(0.0, f32::max) * settings.envelope_time
}

/// On a DX7, a carrier whose last level is audible sounds for ever. Here the voice fades.
fn linger_s(settings: &Settings) -> Option<f32> {
    let lingers =
        heard(settings).any(|op| op.levels_db[3] > (FLOOR_OCTAVES - 1.0) * DB_PER_DOUBLING);
    lingers.then(|| fall_s(settings).clamp(LINGER_S, 10.0 * LINGER_S))
}

/// The longest that a note sounds after its release.
pub(super) fn release_s(settings: &Settings) -> f32 {
    linger_s(settings).unwrap_or_else(|| fall_s(settings))
}
