//! Strings that are plucked or struck (Karplus and Strong 1983; Jaffe and Smith 1983).

use std::f32::consts::{PI, TAU};

use fearless_simd::prelude::*;

use super::delay::*;
use super::fit::{Fitted, SECTION_DAMPING, SECTIONS};
use super::group::{Controls, Parts, Rows, Run, controls};
use super::voice::Touch;
use super::{Knobs, Model, RATE_HZ};
use crate::memo::Memo;

const CYCLES: usize = 0;
const FRAMES: usize = 1;
const GAIN: usize = 2;
const POLE: usize = 3;
const DISPERSION: usize = 4;
/// The pickup's delay and amount; then the depth of each of a fitted string's sections.
const PICKUP: usize = 5;
const DEPTHS: usize = 7;
/// For the piano: the bridge's yield, the outer strings' lead in frames, and each string's share of the blow.
const YIELD: usize = 5;
const LEAD: usize = 6;
const SHARES: usize = 7;

/// The all-pass filters that make a string stiff.
const PLUCK_STAGES: usize = 2;
const PIANO_STAGES: usize = 6;
/// Strings that move as one die at the dial's rate, and against each other at this share of it.
const AFTERSOUND: f32 = 0.3;
/// How much of the strings' difference is heard.
const ROCKING: f32 = 0.3;
/// Nearer to the bridge than this, the pickup fades to the force on the bridge.
const LEAST_PICKUP: f32 = 0.07;

/// B, by which partial n is sharp by the root of 1 + B n^2. The piano's is a fit to Young (1952).
pub(super) fn inharmonicity(model: Model, stiffness: f32, semitones: f32) -> f32 {
    let usual = match model {
        Model::Piano => {
            7e-4 * (0.078 * semitones).exp() + 1.5e-4 * (-0.06 * (semitones + 48.0)).exp()
        }
        // The clipper's difference tones would pull the fundamental sharp.
        Model::Electric => 6e-6,
        _ => 1.5e-5,
    };
    usual * (4.0 * stiffness).powi(if model == Model::Piano { 2 } else { 4 })
}

/// The weight of each all-pass filter, and what they all delay the fundamental by.
fn dispersion(inharmonicity: f32, cycles: f32, stages: usize) -> [f32; 2] {
    // One whose delay is d at 0 Hz is early by (d^3 - d) w^2 / 12 at w.
    let wanted = 1.5 * inharmonicity / (PI * PI * stages as f32 * cycles.powi(3));
    let newton = |d: f32, _| d - (d * d * d - d - wanted) / (3.0 * d * d - 1.0);
    let frames = (0..4).fold((1.0 + wanted).cbrt(), newton).min(0.7 / cycles / stages as f32);
    let lag = (frames * (PI * cycles).tan()).atan() / (PI * cycles);
    [(1.0 - frames) / (1.0 + frames), stages as f32 * lag]
}

/// The parts of one string's design that the decay does not change.
#[derive(Debug, Clone, Default)]
pub(super) struct Memos {
    dispersion: Memo<[f32; 2], [f32; 2]>,
    duller: Memo<f32, f32>,
}

impl Memos {
    /// Its [`dispersion`], and how many times the usual loss its treble has.
    fn get(&mut self, model: Model, knobs: &Knobs, touch: &Touch) -> ([f32; 2], f32) {
        let stages = if model == Model::Piano { PIANO_STAGES } else { PLUCK_STAGES };
        let dispersion =
            self.dispersion.get([knobs.stiffness, touch.semitones], |[stiffness, semitones]| {
                dispersion(inharmonicity(model, stiffness, semitones), touch.cycles, stages)
            });
        (dispersion, self.duller.get(7.0 * (0.5 - touch.brightness), f32::exp2))
    }
}

/// The loop's gain and pole, and that filter's delay. The rates are in nepers a second: the
/// fundamental's, and what the treble adds at 1 kHz.
pub(super) fn loss(cycles: f32, rate: f32, own_rate: f32, treble_rate: f32) -> [f32; 3] {
    let hz = cycles * RATE_HZ;
    // The rest is the same at every frequency, so that nothing under the fundamental grows.
    let nepers = (treble_rate * (hz / 1e3).powi(2)).min(0.85 * own_rate) / hz;
    let bend = (2.0 * nepers).min(4.0).exp_m1() / (4.0 * (PI * cycles).sin().powi(2));
    let pole = 2.0 * bend / (2.0 * bend + 1.0 + (4.0 * bend + 1.0).sqrt());
    let [gain, frames] = low_pass_response(pole, cycles);
    [((-rate / hz).exp() / gain).min(0.999_999), pole, frames]
}

/// An electric guitar has no sound at its bridge.
pub(super) fn pickup(model: Model, knobs: &Knobs) -> f32 {
    if model == Model::Electric { LEAST_PICKUP + 0.86 * knobs.pickup } else { knobs.pickup }
}

pub(super) fn design_pluck(
    model: Model,
    knobs: &Knobs,
    touch: &Touch,
    fitted: Option<&Fitted>,
    memos: &mut Memos,
) -> Controls {
    let (cycles, rate) = (touch.cycles, touch.decay_rate + touch.damping_rate);
    let ([weight, stiff_frames], duller) = memos.get(model, knobs, touch);
    let ([gain, pole, lost_frames], depths) = match fitted {
        Some(fitted) => fitted.design(touch, duller),
        None => {
            let treble_rate = duller * if model == Model::Electric { 0.5 } else { 1.3 };
            (loss(cycles, rate, touch.decay_rate, treble_rate), [0.0; SECTIONS])
        }
    };
    let pickup = pickup(model, knobs);
    let frames = cycles.recip() - stiff_frames - lost_frames;
    let along = (pickup / LEAST_PICKUP).min(1.0);
    let amount = along * along * (3.0 - 2.0 * along);
    let mut all = controls([cycles, frames, gain, pole, weight, pickup / cycles, amount]);
    all[DEPTHS..][..SECTIONS].copy_from_slice(&depths);
    all
}

pub(super) fn design_piano(
    knobs: &Knobs,
    touch: &Touch,
    strings: usize,
    memos: &mut Memos,
) -> Controls {
    let (cycles, own_rate) =
        (touch.cycles, touch.decay_rate * if strings > 1 { AFTERSOUND } else { 1.0 });
    let ([weight, stiff_frames], duller) = memos.get(Model::Piano, knobs, touch);
    let [gain, pole, lost_frames] =
        loss(cycles, own_rate + touch.damping_rate, own_rate, 0.25 * duller);
    let prompt = (touch.decay_rate - own_rate) / (cycles * RATE_HZ);
    let (bridge, shares) = match strings {
        1 => (0.0, [0.0, 1.0, 0.0]),
        2 => (-0.5 * (-prompt).exp_m1(), [0.58, 0.0, 0.42]),
        _ => (-(-prompt).exp_m1() / 3.0, [0.41, 0.33, 0.26]),
    };
    let lead = knobs.detune_cents / 1731.2 / cycles;
    let frames = cycles.recip() - stiff_frames - lost_frames;
    controls([cycles, frames, gain, pole, weight, bridge, lead, shares[0], shares[1], shares[2]])
}

#[inline(always)]
pub(super) fn pluck<S: Simd>(
    simd: S,
    parts: &mut Parts,
    run: Run,
    rows: &mut Rows,
    is_fitted: bool,
) {
    let Parts { lines: [line, ..], readers: [reader, ..], states: [lost, rest @ ..], .. } = parts;
    let (stages, sections) = rest.split_at_mut(PLUCK_STAGES);
    let (cycles, has_pickup) = (run.goal(simd, CYCLES), run.ramps[PICKUP + 1].is_used(simd));
    reader.steer(simd, (line, run.now), [run.at(simd, FRAMES, 0), cycles], run.new);
    let mut weights = [[cycles; 3]; SECTIONS];
    for (index, weights) in weights.iter_mut().enumerate().filter(|_| is_fitted) {
        let number = (index + 1) as f32;
        *weights = band_weights(cycles * number, cycles * 0.0 + SECTION_DAMPING / number);
    }
    for n in run.each() {
        let now = run.now + n;
        let mut wave = low_pass(reader.read(simd, line, now), run.at(simd, POLE, n), lost);
        wave *= run.at(simd, GAIN, n);
        let weight = run.at(simd, DISPERSION, n);
        for stage in &mut *stages {
            wave = all_pass(wave, weight, stage);
        }
        if is_fitted {
            for (index, states) in sections.as_chunks_mut().0[..SECTIONS].iter_mut().enumerate() {
                wave -= band_pass(wave, weights[index], states) * run.at(simd, DEPTHS + index, n);
            }
        }
        wave += rows[n].get(simd);
        line.write(now, wave);
        if has_pickup {
            wave -= line.tap(simd, now, run.at(simd, PICKUP, n)) * run.at(simd, PICKUP + 1, n);
        }
        rows[n].put(wave);
    }
}

/// The strings of a key share a bridge that yields a little (Weinreich 1977).
#[inline(always)]
pub(super) fn piano<S: Simd>(simd: S, parts: &mut Parts, run: Run, rows: &mut Rows) {
    let Parts { lines, readers, states, .. } = parts;
    let (frames, lead) = (run.at(simd, FRAMES, 0), run.at(simd, LEAD, 0));
    for (string, (reader, line)) in readers.iter_mut().zip(&*lines).enumerate() {
        let frames = lead.mul_add(string as f32 - 1.0, frames);
        reader.steer(simd, (line, run.now), [frames, run.goal(simd, CYCLES)], run.new);
    }
    for n in run.each() {
        let (now, blow) = (run.now + n, rows[n].get(simd));
        let (pole, gain) = (run.at(simd, POLE, n), run.at(simd, GAIN, n));
        let (weight, mut waves) = (run.at(simd, DISPERSION, n), [blow; 3]);
        for (string, states) in
            states.as_chunks_mut::<{ PIANO_STAGES + 1 }>().0[..3].iter_mut().enumerate()
        {
            let [lost, stages @ ..] = states;
            let mut wave =
                low_pass(readers[string].read(simd, &lines[string], now), pole, lost) * gain;
            for stage in stages {
                wave = all_pass(wave, weight, stage);
            }
            waves[string] = blow.mul_add(run.goal(simd, SHARES + string), wave);
        }
        let force = waves[0] + waves[1] + waves[2];
        let motion = force * run.at(simd, YIELD, n);
        for (string, line) in lines.iter_mut().enumerate() {
            let is_there = (run.goal(simd, SHARES + string) * 10.0).min(1.0);
            line.write(now, (waves[string] - motion) * is_there);
        }
        // The bridge also rocks, so strings that move against each other are still heard.
        rows[n].put((waves[0] - waves[2]).mul_add(ROCKING, force));
    }
}

/// What a pickup makes of a partial.
pub(super) fn pickup_gain(controls: &Controls, cycles: f32) -> f32 {
    let amount = controls[PICKUP + 1];
    (1.0 + amount * amount - 2.0 * amount * (TAU * cycles * controls[PICKUP]).cos()).max(0.0).sqrt()
}
