//! A bow or a reed, which lets energy in at the right moment of each period (McIntyre, Schumacher
//! and Woodhouse 1983). A cone loads its reed as two cylinders would, so it is built like a bowed
//! string (Dalmont, Gilbert and Kergomard 2000).

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::delay::*;
use super::ear::Listening;
use super::group::{Controls, Parts, Rows, Run, controls};
use super::voice::Touch;
use super::{Knobs, Model, RATE_HZ, string};
use crate::random;

const CYCLES: usize = 0;
/// The round trips of the long side and of the short one.
const LONG: usize = 1;
const SHORT: usize = 2;
const GAIN: usize = 3;
const POLE: usize = 4;
/// The bow's speed, or the pressure in the mouth.
const PUSH: usize = 5;
/// How much of the difference it takes up while it sticks, or is open.
const GRIP: usize = 6;
/// One over the difference at which the bow slips.
const LOOSENESS: usize = 7;
const NOISE: usize = 8;
const HASTE: usize = 9;
const SCALE: usize = 10;
/// The commuted form's string: its length, gain, pole, and what it loses in a period.
const SECOND: usize = 11;

/// The bow stays between these positions. Outside them no force gives a steady note.
pub const BOW_REACH: [f32; 2] = [0.07, 0.2];
/// The body's modes that die at once, as so many echoes within 5 ms.
const ECHOES: u32 = 12;

fn short_share(model: Model, knobs: &Knobs, cycles: f32) -> f32 {
    let share = match model {
        Model::Bowed => knobs.position.clamp(BOW_REACH[0], BOW_REACH[1]),
        _ => 0.2 + 0.35 * knobs.position,
    };
    share.max(LEAST_FRAMES * cycles)
}

pub(super) fn design_bow(knobs: &Knobs, touch: &Touch) -> Controls {
    let (cycles, hz) = (touch.cycles, touch.cycles * RATE_HZ);
    let share = short_share(Model::Bowed, knobs, cycles);
    // The corner that goes round the string has to be narrower than the short side.
    let corner_hz =
        (0.8 * hz / share + 300.0) * (1.7 * touch.brightness + 0.6 * touch.dynamics).exp2();
    let pole = pole_at(corner_hz / RATE_HZ);
    let [_, lost_frames] = low_pass_response(pole, cycles);
    let speed = 0.7 + 0.6 * knobs.speed;
    // Schelleng's limits of the force are in proportion to the speed, and rise towards the bridge.
    let force = (0.23 + 0.26 * knobs.force * (share / 0.14).min(1.0)) * speed.powf(0.8) / share;
    let gain = (-(touch.damping_rate + 0.5) / hz - 0.012).exp();
    let treble_rate = 4.0 * (4.0 * (0.5 - touch.brightness)).exp2();
    let rate = 25.0 + 0.02 * hz;
    let second = string::loss(cycles, rate, rate, treble_rate);
    controls([
        cycles,
        (1.0 - share) / cycles - lost_frames,
        share / cycles,
        gain,
        pole,
        speed,
        0.8 * touch.contact,
        force.recip(),
        knobs.noise * knobs.noise,
        touch.haste,
        2.0 * share,
        cycles.recip() - second[2],
        second[0],
        second[1],
        -(-rate / hz).exp_m1(),
    ])
}

pub(super) fn design_reed(model: Model, knobs: &Knobs, touch: &Touch) -> Controls {
    let (cycles, hz, is_cone) = (touch.cycles, touch.cycles * RATE_HZ, model == Model::Saxophone);
    let effort = touch.dynamics * (0.3 + 0.7 * knobs.force);
    let corner_hz = (if is_cone { 4.0 } else { 2.2 } * hz + 500.0)
        * (2.4 * touch.brightness + effort - 0.5).exp2();
    let pole = pole_at(corner_hz / RATE_HZ);
    let [_, lost_frames] = low_pass_response(pole, cycles);
    let (long, short, push, grip, scale) = if is_cone {
        let share = short_share(model, knobs, cycles);
        (1.0 - share, share, 0.46 + 0.16 * effort, 1.0, 1.0)
    } else {
        let push = 0.35 + 0.3 * effort;
        (0.5, 0.0, push, 0.9 - 0.6 * knobs.position, 0.35 / (push - 0.17))
    };
    controls([
        cycles,
        long / cycles - lost_frames,
        short / cycles,
        0.965,
        pole,
        push * touch.contact,
        grip * touch.contact,
        0.0,
        0.12 * knobs.noise * knobs.noise * touch.contact,
        touch.haste,
        scale,
    ])
}

/// Starts a string or a cone in Helmholtz motion, as a perfect attack would.
pub(super) fn start(
    model: Model,
    parts: &mut Parts,
    (lane, now): (usize, usize),
    controls: &Controls,
) {
    let (cycles, share) = (controls[CYCLES], controls[SHORT] * controls[CYCLES]);
    let (height, corner) = (controls[PUSH] / share, 0.3 * share);
    let height = if model == Model::Bowed { height } else { 0.7 * height };
    let saw = |turns: f32| {
        let along = (0.5 - turns).rem_euclid(1.0) - 0.5;
        height * along * ((0.5 - along.abs()) / (0.5 * corner)).min(1.0)
    };
    let frames = cycles.recip() as usize + 7;
    for (line, (sign, later)) in parts.lines.iter_mut().zip([(-1.0, share), (1.0, 0.0)]) {
        line.fill((lane, now), frames, |back| sign * saw(back as f32 * cycles + later));
    }
}

#[inline(always)]
fn steer<S: Simd>(simd: S, parts: &mut Parts, run: Run, sides: usize, share: f32) -> Listening<S> {
    let cycles = run.goal(simd, CYCLES);
    let trim = parts.ear.trim.get(simd) * share / cycles.max(1e-4);
    let lengths = [run.at(simd, LONG, 0) + trim, run.at(simd, SHORT, 0), run.at(simd, SECOND, 0)];
    for ((reader, line), frames) in
        parts.readers.iter_mut().zip(&parts.lines).zip(lengths).take(sides)
    {
        reader.steer(simd, (line, run.now), [frames, cycles], run.new);
    }
    Listening::new(cycles, run.goal(simd, HASTE))
}

/// What comes back from the long side.
#[inline(always)]
fn returning<S: Simd>(simd: S, parts: &mut Parts, run: Run, n: usize) -> f32x16<S> {
    let wave = parts.readers[0].read(simd, &parts.lines[0], run.now + n);
    -low_pass(wave, run.at(simd, POLE, n), &mut parts.states[0]) * run.at(simd, GAIN, n)
}

/// The flow through a reed, which shuts at a difference of one.
#[inline(always)]
fn flow<S: Simd>(simd: S, run: Run, n: usize, pressure: f32x16<S>) -> f32x16<S> {
    let push = run.noise(simd, n).mul_add(run.at(simd, NOISE, n), run.at(simd, PUSH, n));
    let opening = (pressure - push + 1.0).max(0.0).min(1.0);
    (push - pressure) * opening * opening * run.at(simd, GRIP, n)
}

#[inline(always)]
pub(super) fn clarinet<S: Simd>(simd: S, parts: &mut Parts, run: Run, rows: &mut Rows) {
    let listening = steer(simd, parts, run, 1, 0.5);
    for n in run.each() {
        let back = returning(simd, parts, run, n);
        let out = back + flow(simd, run, n, back + back) + rows[n].get(simd);
        parts.lines[0].write(run.now + n, out);
        parts.ear.hear(simd, listening, out + back);
        rows[n].put((out + back) * run.at(simd, SCALE, n));
    }
}

#[inline(always)]
pub(super) fn saxophone<S: Simd>(simd: S, parts: &mut Parts, run: Run, rows: &mut Rows) {
    let listening = steer(simd, parts, run, 2, 1.0);
    for n in run.each() {
        let long = returning(simd, parts, run, n);
        let short = parts.readers[1].read(simd, &parts.lines[1], run.now + n) * -0.99;
        let added = flow(simd, run, n, long + short) + rows[n].get(simd);
        parts.lines[0].write(run.now + n, short + added);
        parts.lines[1].write(run.now + n, long + added);
        parts.ear.hear(simd, listening, long + short + added);
        rows[n].put((long + short + added) * run.at(simd, SCALE, n));
    }
}

/// In the commuted form each slip sets off the body's response, on a string of its own (Smith 1997).
#[inline(always)]
pub(super) fn bow<S: Simd>(
    simd: S,
    parts: &mut Parts,
    run: Run,
    rows: &mut Rows,
    is_commuted: bool,
) {
    let listening = steer(simd, parts, run, 2 + usize::from(is_commuted), 1.0);
    for n in run.each() {
        let (now, long) = (run.now + n, returning(simd, parts, run, n));
        // The hair damps the ripples that are trapped between bow and bridge, or they would grow.
        let grip = run.at(simd, GRIP, n);
        let short = parts.readers[1].read(simd, &parts.lines[1], now) * grip.mul_add(0.025, -0.995);
        let difference = run.at(simd, PUSH, n) - long - short;
        let strain = difference * run.at(simd, LOOSENESS, n);
        let fourth = (strain * strain) * (strain * strain);
        let slip = fourth / (fourth + 1.0);
        // Only a bow that slips makes noise (Chafe 1990).
        let noise = run.noise(simd, n) * run.at(simd, NOISE, n) * slip * grip;
        let added = (difference * grip).mul_add(-slip + 1.0, noise * 0.25 + rows[n].get(simd));
        parts.lines[0].write(now, short + added);
        parts.lines[1].write(now, long + added);
        parts.ear.hear(simd, listening, long);
        let [_, slipped, lost, sum, mean, ..] = &mut parts.states;
        rows[n].put(if is_commuted {
            let onset = (slip - slipped.get(simd)).max(0.0) * grip;
            slipped.put(slip);
            parts.shorts[0].write(now, noise.mul_add(0.2, onset));
            let mut burst = onset;
            for echo in 1..=ECHOES {
                let back = (20.0 * (echo as f32 - random::fraction(echo))) as usize + 1;
                let weight = 0.18
                    * (0.85f32).powi(echo as i32)
                    * [1.0, -1.0][random::hash(echo) as usize % 2];
                burst = parts.shorts[0].row(simd, now.wrapping_sub(back)).mul_add(weight, burst);
            }
            let (gain, pole) = (run.at(simd, SECOND + 1, n), run.at(simd, SECOND + 2, n));
            let wave = low_pass(parts.readers[2].read(simd, &parts.lines[2], now), pole, lost);
            let wave = wave.mul_add(gain, burst * run.at(simd, SECOND + 3, n));
            parts.lines[2].write(now, wave);
            // The force on the bridge is the sum of these, without their mean.
            let leak = run.goal(simd, CYCLES);
            let steady = low_pass(wave, -leak + 1.0, mean);
            sum.put(sum.get(simd).mul_add(leak.mul_add(-3.0, 1.0), wave - steady));
            sum.get(simd) * (leak.mul_add(-45.0, -2.0))
        } else {
            (long + added + noise) * run.at(simd, SCALE, n)
        });
    }
}
