//! Coupled mode synthesis (Van Duyne 1997): modes with no loss of their own, on one lossy bridge.
//!
//! The bridge's filter is replaced by its gain at each mode, which does not pull them out of tune.

use std::f32::consts::{PI, TAU};

use fearless_simd::prelude::*;

use super::group::{CONTROLS, Controls, Parts, Rows, Run};
use super::voice::Touch;
use super::{Knobs, RATE_HZ, Shape};

pub(super) const MODES: usize = 10;
/// After the pitch come each mode's spring, its hold on the bridge, and its share of the blow.
const SPRINGS: usize = 1;
const HOLDS: usize = SPRINGS + MODES;
const SHARES: usize = HOLDS + MODES;
const TOP_CYCLES: f32 = 17_000.0 / RATE_HZ;

impl Shape {
    /// The note's own mode comes first. After Fletcher and Rossing, The Physics of Musical Instruments.
    pub(super) fn ratios(self) -> [f32; MODES] {
        match self {
            Self::Marimba => [1.0, 4.0, 9.92, 16.3, 24.2, 33.5, 43.0, 54.0, 66.0, 79.0],
            Self::Xylophone => [1.0, 3.0, 6.16, 10.29, 14.01, 19.66, 24.02, 30.5, 37.6, 45.3],
            Self::Bar => [1.0, 2.757, 5.404, 8.933, 13.34, 18.64, 24.81, 31.87, 39.81, 48.64],
            Self::Bell => [1.0, 0.5, 1.19, 1.5, 2.0, 2.007, 2.61, 3.0, 4.14, 5.43],
            Self::Bowl => [1.0, 2.77, 2.783, 5.18, 5.197, 8.12, 8.15, 11.53, 11.57, 15.4],
        }
    }

    /// How much a mode moves at a place from 0 to 1 along the body.
    pub(super) fn motion(self, mode: usize, place: f32) -> f32 {
        match self {
            Self::Bell | Self::Bowl => (PI * 0.5 * (mode + 1) as f32 * (place - 0.5)).cos(),
            // A free bar, but for the flare of its ends.
            _ => (PI * (mode as f32 + 1.5) * place - 0.25 * PI).sin(),
        }
    }
}

/// Where the mallet lands: from the middle to just short of the fundamental's node.
pub(super) fn place(position: f32) -> f32 {
    0.5 + 0.4 * position
}

pub(super) fn design(knobs: &Knobs, touch: &Touch, shape: Shape) -> Controls {
    let mut all = [0.0; CONTROLS];
    all[0] = touch.cycles;
    for (mode, ratio) in shape.ratios().into_iter().enumerate() {
        let cycles = (ratio * touch.cycles).min(TOP_CYCLES);
        let rate = touch.decay_rate * ratio.powf(1.9 - 1.6 * knobs.metal) + touch.damping_rate;
        let loss = (2.0 * rate / RATE_HZ).min(0.25 * TAU * cycles).min(0.03);
        let room = (8.0 * (1.0 - ratio * touch.cycles / TOP_CYCLES)).clamp(0.0, 1.0);
        all[SPRINGS + mode] = 2.0 * (PI * cycles).sin() * (1.0 - 0.25 * loss);
        all[HOLDS + mode] = loss.sqrt();
        all[SHARES + mode] = room
            * shape.motion(mode, place(knobs.position))
            * ratio.powf(1.2 * touch.brightness - 0.6);
    }
    all
}

/// Each mode's pitch, and its amplitude after a blow of one.
pub(super) fn partials(controls: &Controls, shape: Shape) -> impl Iterator<Item = [f32; 2]> {
    (shape.ratios().into_iter().zip(&controls[SHARES..]))
        .map(|(ratio, &share)| [ratio * controls[0], share])
}

#[inline(always)]
pub(super) fn play<S: Simd>(simd: S, parts: &mut Parts, run: Run, rows: &mut Rows) {
    let (speeds, places) = parts.states.split_at_mut(MODES);
    for n in run.each() {
        let blow = rows[n].get(simd);
        let (mut holds, mut load, mut sum) = ([blow; MODES], blow * 0.0, blow * 0.0);
        for mode in 0..MODES {
            holds[mode] = run.at(simd, HOLDS + mode, n);
            load = speeds[mode].get(simd).mul_add(holds[mode], load);
        }
        for mode in 0..MODES {
            let (spring, place) = (run.at(simd, SPRINGS + mode, n), places[mode].get(simd));
            let pushed = blow.mul_add(run.goal(simd, SHARES + mode), speeds[mode].get(simd));
            let speed = pushed - load.mul_add(holds[mode], place * spring);
            speeds[mode].put(speed);
            places[mode].put(speed.mul_add(spring, place));
            sum += speed;
        }
        rows[n].put(sum);
    }
}
