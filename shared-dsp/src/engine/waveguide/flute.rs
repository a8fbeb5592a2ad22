//! A jet that the bore's own sound bends (Cook 1992), and a bore with six toneholes.

use std::f32::consts::{PI, TAU};
use std::sync::LazyLock;

use fearless_simd::prelude::*;
use realfft::num_complex::Complex;

use super::delay::*;
use super::ear::Listening;
use super::group::{Controls, Parts, Rows, Run, controls};
use super::voice::Touch;
use super::{Knobs, RATE_HZ};

pub(super) const HOLES: usize = 6;
/// The semitones that each count of open holes adds: a major scale.
const SCALE: [f32; HOLES + 1] = [0.0, 2.0, 4.0, 5.0, 7.0, 9.0, 11.0];
/// An open hole reflects up to this many times the lowest note.
const OPEN_CUTOFF: f32 = 6.0;
/// The share of the overblowing in which the note jumps.
const JUMP: f32 = 0.06;

const CYCLES: usize = 0;
const BORE: usize = 1;
const JET: usize = 2;
const POLE: usize = 3;
/// The pitch that the jet favours, how far it swings, and how far it aims beside the edge.
const AIM: usize = 4;
const SWING: usize = 5;
const OFFSET: usize = 6;
const BREATH: usize = 7;
const NOISE: usize = 8;
const HASTE: usize = 9;
/// For each hole from the top, the round trip to the next, and then each one's opening.
const GAPS: usize = 10;
pub(super) const OPENINGS: usize = GAPS + HOLES;

/// Each hole's place as a share of the bore, from the top. Each is set for its own note, from the foot up.
pub static HOLE_PLACES: LazyLock<[f32; HOLES]> = LazyLock::new(|| {
    let mut places = [1.0f32; HOLES + 1];
    for hole in (0..HOLES).rev() {
        let ratio = (SCALE[HOLES - hole] / 12.0).exp2();
        let open = -Complex::new(1.0, ratio / OPEN_CUTOFF).inv();
        places[hole] = 0.9 / ratio;
        for _ in 0..30 {
            let reflection = (hole..HOLES).rev().fold(-Complex::<f32>::ONE, |below, hole| {
                let below = below * Complex::cis(-TAU * ratio * (places[hole + 1] - places[hole]));
                open + (open + 1.0).powi(2) * below / (1.0 - open * below)
            });
            places[hole] = (1.0 + (-reflection).arg() / TAU) / ratio;
        }
    }
    std::array::from_fn(|hole| places[hole])
});

pub(super) fn design(knobs: &Knobs, touch: &Touch, has_holes: bool) -> Controls {
    let holes = if has_holes { knobs.holes } else { 0.0 };
    let [below, above] = [holes.floor(), holes.ceil()].map(|count| SCALE[count as usize]);
    let cycles = touch.cycles * ((below + (above - below) * holes.fract()) / 12.0).exp2();
    // Only near the middle is the jet further from a register than the ear can make up for.
    let jump = ((knobs.overblow - 0.5) / JUMP).clamp(-0.5, 0.5) + 0.5;
    let (aim, effort) = (
        cycles * (1.0 + 0.45 * knobs.overblow + 0.55 * jump),
        touch.dynamics * (0.3 + 0.7 * knobs.force),
    );
    let corner_hz = (3.0 * aim * RATE_HZ + 600.0) * (2.0 * touch.brightness - 0.3).exp2();
    let pole = pole_at(corner_hz / RATE_HZ);
    let [_, lost_frames] = low_pass_response(pole, aim);
    // Between two notes there is no pitch to aim for.
    let is_on_a_note = (holes - holes.round()).abs() < 0.02 && jump.fract() == 0.0;
    let top = if has_holes { HOLE_PLACES[0] } else { 1.0 };
    let mut all = controls([
        cycles * (1.0 + knobs.overblow.round()),
        top / touch.cycles - lost_frames,
        0.5 / aim,
        pole,
        aim,
        1.5 + 1.8 * effort,
        0.3 + 0.7 * knobs.position,
        0.3 * touch.contact,
        0.9 * knobs.noise * knobs.noise + 0.002,
        if is_on_a_note { touch.haste } else { 0.0 },
    ]);
    for hole in (0..HOLES).filter(|_| has_holes) {
        let opening = (holes - (HOLES - 1 - hole) as f32).clamp(0.0, 1.0);
        let warped = (PI * OPEN_CUTOFF * touch.cycles * opening.powi(3)).min(8.0);
        all[GAPS + hole] =
            (HOLE_PLACES.get(hole + 1).unwrap_or(&1.0) - HOLE_PLACES[hole]) / touch.cycles;
        all[OPENINGS + hole] = warped / (1.0 + warped);
    }
    all
}

#[inline(always)]
pub(super) fn play<S: Simd>(
    simd: S,
    parts: &mut Parts,
    run: Run,
    rows: &mut Rows,
    has_holes: bool,
) {
    let Parts {
        lines: [bore, jet, _],
        readers: [bore_reader, jet_reader, _],
        shorts,
        states,
        ear,
        ..
    } = parts;
    let [lost, mean, hiss, first, second, holes @ ..] = states;
    let (cycles, aim) = (run.goal(simd, CYCLES), run.goal(simd, AIM));
    let trim = ear.trim.get(simd) / cycles.max(1e-4);
    bore_reader.steer(simd, (bore, run.now), [run.at(simd, BORE, 0) + trim, aim], run.new);
    jet_reader.steer(simd, (jet, run.now), [run.at(simd, JET, 0), aim], run.new);
    let (listening, weights) =
        (Listening::new(cycles, run.goal(simd, HASTE)), band_weights(aim, aim * 0.0 + 1.0));
    let mut band = [*first, *second];
    for n in run.each() {
        let now = run.now + n;
        let mut wave = bore_reader.read(simd, bore, now);
        if has_holes {
            // The three-port junction of Scavone and Smith (1997), with the air in the hole as a mass.
            // Each gap's delay is all on the way back.
            let mut down = wave;
            for hole in 0..HOLES {
                let up = shorts[hole].tap(simd, now, run.at(simd, GAPS + hole, n));
                let step = (down + up - holes[hole].get(simd)) * run.at(simd, OPENINGS + hole, n);
                let spilt = holes[hole].get(simd) + step;
                holes[hole].put((spilt + step) * 0.999_5);
                down -= spilt;
                match hole.checked_sub(1) {
                    Some(above) => shorts[above].write(now, up - spilt),
                    None => wave = spilt - up,
                }
            }
            shorts[HOLES - 1].write(now, -down);
        }
        let wave = low_pass(wave, run.at(simd, POLE, n), lost) * 0.88;
        let noise = low_pass(run.noise(simd, n), aim * 0.0 + 0.6, hiss) * run.at(simd, NOISE, n);
        let bend = jet_reader
            .read(simd, jet, now)
            .mul_add(-run.at(simd, SWING, n), run.at(simd, OFFSET, n) + noise);
        jet.write(now, band_pass(wave, weights, &mut band));
        let flow = bend / bend.mul_add(bend, 1.0).sqrt() * run.at(simd, BREATH, n);
        let flow = flow - low_pass(flow, aim.mul_add(-0.3, 1.0), mean);
        bore.write(now, wave + flow + rows[n].get(simd));
        ear.hear(simd, listening, wave);
        rows[n].put(noise.mul_add(run.at(simd, BREATH, n), flow.mul_add(1.5, wave * 0.5)));
    }
    [*first, *second] = band;
}
