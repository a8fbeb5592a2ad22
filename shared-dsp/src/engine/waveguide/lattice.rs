//! Masses and springs, in a chain or a mesh.
//!
//! The mesh is Van Duyne and Smith's (1993) in its finite-difference form. Its junctions are loaded
//! with mass, so that one size of mesh has any pitch.

use std::f32::consts::PI;

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::group::{Controls, Rows, Run, controls};
use super::voice::Touch;
use super::{Knobs, Model, RATE_HZ};
use crate::simd::{Lanes, Row};

/// The masses of the membrane, across and along.
pub const MESH: [usize; 2] = [15, 13];
/// Those of the spring.
pub const CHAIN: usize = 20;
/// With the fixed edges.
const NODES: usize = (MESH[0] + 2) * (MESH[1] + 2);
/// The row of the mesh that is struck, and the mass that is heard.
pub const STRUCK_ROW: usize = 5;
const HEARD: [usize; 2] = [3, 2];

const SPRING: usize = 1;
const ANCHOR: usize = 4;
const DIRECT: usize = 5;

/// Eight voices' mesh fits in the nearest cache.
const HALF: usize = 8;

#[derive(Debug, Clone, Copy)]
#[repr(align(32))]
struct Node([f32; HALF]);

impl Node {
    #[inline(always)]
    fn get<S: Simd>(&self, simd: S) -> f32x8<S> {
        f32x8::from_slice(simd, &self.0)
    }

    #[inline(always)]
    fn put<S: Simd>(&mut self, value: f32x8<S>) {
        value.store_slice(&mut self.0);
    }
}

#[derive(Debug, Clone)]
pub(super) struct Lattice {
    /// For each half of a group: each mass's speed and place, and what it pulls its neighbours with.
    nodes: Box<[[[Node; NODES]; 3]]>,
}

fn counts(model: Model) -> [usize; 2] {
    if model == Model::Membrane { MESH } else { [CHAIN, 0] }
}

/// A mode's stiffness along one side.
fn stiffness(number: usize, count: usize) -> f32 {
    if count == 0 {
        0.0
    } else {
        (2.0 * (0.5 * PI * number as f32 / (count + 1) as f32).sin()).powi(2)
    }
}

pub(super) fn design(model: Model, knobs: &Knobs, touch: &Touch) -> Controls {
    let [across, along] = counts(model);
    let (lowest, highest) =
        (stiffness(1, across) + stiffness(1, along), if along > 0 { 8.0 } else { 4.0 });
    let own = 2.0 * touch.decay_rate / RATE_HZ;
    let square = (2.0 * (PI * touch.cycles).sin()).powi(2) * (1.0 - 0.5 * own);
    let anchored = if model == Model::Spring { 0.97 * knobs.anchor.sqrt() } else { 0.0 };
    let spring = (square * (1.0 - anchored) / lowest).min(3.8 / highest);
    let share = 0.9 * (-7.0 * touch.brightness).exp2() * if along > 0 { 4.0 } else { 1.5 };
    let viscosity = (own * share.min(0.95) / lowest).min(0.3 * (3.9 / highest - spring));
    let lost = own - viscosity * lowest + 2.0 * touch.damping_rate / RATE_HZ;
    // The modes above the mesh's own would pass on some of the blow. A small drum has fewer that are heard.
    let direct = if along > 0 { (0.002 / touch.cycles).sqrt().min(0.7) } else { 0.0 };
    controls([touch.cycles, spring, 1.0 - lost, viscosity, square * anchored, direct])
}

/// Where a blow lands along a side, in masses.
fn struck(position: f32, count: usize) -> f32 {
    (position * (count + 1) as f32).max(1.0)
}

/// The low modes' pitches, and their amplitudes after a blow of one.
pub(super) fn partials(
    model: Model,
    controls: &Controls,
    position: f32,
) -> impl Iterator<Item = [f32; 2]> {
    let [across, along] = counts(model);
    let share = |number: usize, count: usize, struck: f32, heard: usize| {
        let turn = PI * number as f32 / (count + 1) as f32;
        if count == 0 {
            1.0
        } else {
            2.0 * (turn * struck).sin() * (turn * heard as f32).sin() / (count + 1) as f32
        }
    };
    let modes =
        (1..=8).flat_map(move |first| (1..=along.clamp(1, 6)).map(move |second| [first, second]));
    modes.map(move |[first, second]| {
        let square = controls[SPRING] * (stiffness(first, across) + stiffness(second, along))
            + controls[ANCHOR];
        let share = share(first, across, struck(position, across), HEARD[0])
            * share(second, along, STRUCK_ROW as f32, HEARD[1]);
        [square.sqrt() / (2.0 * PI), share]
    })
}

impl Lattice {
    pub(super) fn new() -> Self {
        Self { nodes: vec![[[Node([0.0; HALF]); NODES]; 3]; 2].into() }
    }

    pub(super) fn clear(&mut self, model: Model, lane: usize) {
        if matches!(model, Model::Membrane | Model::Spring) {
            self.nodes[lane / HALF]
                .as_flattened_mut()
                .iter_mut()
                .for_each(|node| node.0[lane % HALF] = 0.0);
        }
    }

    /// The place of each mass, row by row.
    pub(super) fn places(&self, model: Model, lane: usize) -> impl Iterator<Item = f32> {
        let [across, along] = counts(model);
        (0..across * along.max(1)).map(move |mass| {
            let row = if along > 0 { mass / across + 1 } else { 0 };
            self.nodes[lane / HALF][1][row * (across + 2) + mass % across + 1].0[lane % HALF]
        })
    }

    /// Plays the halves that have a voice.
    #[inline(always)]
    pub(super) fn play<S: Simd>(
        &mut self,
        simd: S,
        (model, used): (Model, u16),
        run: Run,
        rows: &mut Rows,
        position: f32,
    ) {
        for half in (0..2).filter(|&half| used.to_le_bytes()[half] != 0) {
            match model {
                Model::Membrane => {
                    self.play_half::<S, { MESH[0] }, { MESH[1] }>(simd, half, run, rows, position)
                }
                _ => self.play_half::<S, CHAIN, 0>(simd, half, run, rows, position),
            }
        }
    }

    #[inline(always)]
    fn play_half<S: Simd, const ACROSS: usize, const ALONG: usize>(
        &mut self,
        simd: S,
        half: usize,
        run: Run,
        rows: &mut Rows,
        position: f32,
    ) {
        let ([speeds, places, pulls], stride) = (&mut self.nodes[half], ACROSS + 2);
        let (first, place) = (usize::from(ALONG > 0), struck(position, ACROSS));
        let (hit, at) = (
            first * STRUCK_ROW * stride + place as usize,
            Lanes::<S, f32x8<S>>::new(simd, half * HALF),
        );
        for n in run.each() {
            let mut controls = [Row::ZERO; 4];
            for (control, row) in (SPRING..).zip(&mut controls) {
                row.put(run.at(simd, control, n));
            }
            let ([spring, kept, viscosity, anchor], blow) =
                (at.get_each(&controls), at.get(&rows[n]));
            for (node, share) in [(hit, 1.0 - place.fract()), (hit + 1, place.fract())] {
                speeds[node].put(blow.mul_add(share, speeds[node].get(simd)));
            }
            for row in first..=ALONG {
                for node in row * stride + 1..row * stride + 1 + ACROSS {
                    let place = places[node].get(simd) + speeds[node].get(simd);
                    places[node].put(place);
                    pulls[node].put(place.mul_add(spring, speeds[node].get(simd) * viscosity));
                }
            }
            for row in first..=ALONG {
                for node in row * stride + 1..row * stride + 1 + ACROSS {
                    let beside = pulls[node - 1].get(simd) + pulls[node + 1].get(simd);
                    let force = if ALONG > 0 {
                        let around = beside
                            + pulls[node - stride].get(simd)
                            + pulls[node + stride].get(simd);
                        pulls[node].get(simd).mul_add(-4.0, around)
                    } else {
                        pulls[node].get(simd).mul_add(-2.0, beside)
                            - places[node].get(simd) * anchor
                    };
                    speeds[node].put(speeds[node].get(simd).mul_add(kept, force));
                }
            }
            let heard = speeds[first * HEARD[1] * stride + HEARD[0]].get(simd);
            at.put(&mut rows[n], blow.mul_add(at.get(&run.ramps[DIRECT].to), heard));
        }
    }
}
