//! Lattice filters whose delays are first-order all-passes (Härmä and others 2000).
//!
//! They are stable for any reflections between -1 and 1, and so on the line between two such sets.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16, u8x64};

use super::MOST_ORDER;
use crate::filter::flushed;
use crate::simd::{Row, load};

pub(super) type Reflections = [f32; MOST_ORDER];

/// Solves for the reflections by the recursion of Levinson and Durbin. There is one more correlation than stages.
pub(super) fn reflections(correlations: &[f64]) -> Reflections {
    let (mut found, mut weights, mut error) =
        ([0.0; MOST_ORDER], [0.0; MOST_ORDER + 1], correlations[0]);
    weights[0] = 1.0;
    for order in 1..correlations.len() {
        let sum: f64 = weights[..order]
            .iter()
            .zip(correlations[1..=order].iter().rev())
            .map(|(a, r)| a * r)
            .sum();
        let reflection = (-sum / error).clamp(-0.9995, 0.9995);
        for low in 0..=order / 2 {
            let (a, b) = (weights[low], weights[order - low]);
            (weights[low], weights[order - low]) = (a + reflection * b, b + reflection * a);
        }
        (found[order - 1], error) = (reflection as f32, error * (1.0 - reflection * reflection));
    }
    found
}

/// The power gain of the inverse filter, at the angles that have these cosines and sines.
#[inline(always)]
pub(super) fn inverse_gain<S: Simd>(
    reflections: &[f32],
    cos: f32x16<S>,
    sin: f32x16<S>,
) -> f32x16<S> {
    let one = cos.mul_add(0.0, 1.0);
    let (mut forward, mut back) = ([one, cos * 0.0], [one, cos * 0.0]);
    for &reflection in reflections {
        let turned = [back[0].mul_add(cos, back[1] * sin), back[1].mul_add(cos, -back[0] * sin)];
        back =
            [forward[0].mul_add(reflection, turned[0]), forward[1].mul_add(reflection, turned[1])];
        forward =
            [turned[0].mul_add(reflection, forward[0]), turned[1].mul_add(reflection, forward[1])];
    }
    forward[0].mul_add(forward[0], forward[1] * forward[1])
}

/// Takes resonances out. It is cut in eight parts that run side by side, each a frame behind the one before.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Inverse {
    from: [Row; MOST_ORDER / 8],
    to: [Row; MOST_ORDER / 8],
    states: [Row; MOST_ORDER / 8],
    /// What each part gave last, forwards and back. Left and right take turns in the lanes.
    outputs: [Row; 2],
    pub(super) order: usize,
}

impl Inverse {
    pub(super) const LATENCY_FRAMES: usize = 7;

    pub(super) fn new(order: usize) -> Self {
        Self { order, ..Self::default() }
    }

    /// Sets out from the last goal for the next.
    pub(super) fn aim(&mut self, reflections: Reflections) {
        let stages = self.order.div_ceil(8);
        self.from = self.to;
        for stage in 0..stages {
            self.to[stage] =
                Row(std::array::from_fn(|lane| reflections[lane / 2 * stages + stage]));
            self.states[stage].0 = self.states[stage].0.map(flushed);
        }
    }

    /// `along` is how far it has come, from 0 to 1.
    #[inline(always)]
    pub(super) fn tick<S: Simd>(
        &mut self,
        simd: S,
        [left, right]: [f32; 2],
        warp: f32,
        along: f32,
    ) -> f32x4<S> {
        let input = f32x16::block_splat(f32x4::from_slice(simd, &[left, right, left, right]));
        let (mut forward, mut back) = (
            input.slide::<14>(self.outputs[0].get(simd)),
            input.slide::<14>(self.outputs[1].get(simd)),
        );
        for stage in 0..self.order.div_ceil(8).min(MOST_ORDER / 8) {
            let reflection = (self.to[stage].get(simd) - self.from[stage].get(simd))
                .mul_add(along, self.from[stage].get(simd));
            let late = back.mul_add(-warp, self.states[stage].get(simd));
            self.states[stage].put(late.mul_add(warp, back));
            (forward, back) =
                (late.mul_add(reflection, forward), forward.mul_add(reflection, late));
        }
        self.outputs[0].put(forward);
        self.outputs[1].put(back);
        quarters(forward)[3].slide::<2>(f32x4::splat(simd, 0.0))
    }
}

/// Puts resonances in. Its stages are normalised (Gray and Markel 1975), so moving them adds no energy.
///
/// An all-pass passes a part on at once, so the output has to be solved for. Each stage waits for
/// the one before, so the lattice is cut in four quarters that run side by side. Each has four
/// lanes: what its states give on the left and on the right, and its answers to a unit at either input.
#[derive(Debug, Clone, Copy)]
pub(super) struct Resonator {
    /// The weights of each stage, straight on and across.
    from: [[Row; 2]; MOST_ORDER / 4],
    to: [[Row; 2]; MOST_ORDER / 4],
    states: [Row; MOST_ORDER / 4],
    stages_a_quarter: usize,
}

/// One lane of each quarter, in all its lanes.
#[inline(always)]
fn spread<S: Simd>(quarters: f32x16<S>, lane: u8) -> f32x16<S> {
    quarters
        .swizzle_dyn_within_blocks(u8x64::from_fn(quarters.simd, |byte| 4 * lane + byte as u8 % 4))
}

#[inline(always)]
fn quarters<S: Simd>(whole: f32x16<S>) -> [f32x4<S>; 4] {
    let (low, high) = whole.split();
    [low.split().0, low.split().1, high.split().0, high.split().1]
}

impl Resonator {
    pub(super) fn new(order: usize) -> Self {
        let open = [[Row([1.0; 16]), Row::ZERO]; MOST_ORDER / 4];
        Self {
            from: open,
            to: open,
            states: Default::default(),
            stages_a_quarter: order.div_ceil(4),
        }
    }

    /// Sets out from the last goal for the next. Returns its power gain against a plain lattice's.
    pub(super) fn aim(&mut self, reflections: Reflections) -> f32 {
        self.from = self.to;
        let straight = reflections.map(|reflection| (1.0 - reflection * reflection).sqrt().recip());
        let across: Reflections = std::array::from_fn(|stage| straight[stage] * reflections[stage]);
        for stage in 0..self.stages_a_quarter {
            self.to[stage] = [&straight, &across].map(|weights| {
                Row(std::array::from_fn(|lane| weights[lane / 4 * self.stages_a_quarter + stage]))
            });
            self.states[stage].0 = self.states[stage].0.map(flushed);
        }
        straight.iter().product::<f32>().powi(-2)
    }

    /// Left and right are the first two lanes. `along` is how far it has come, from 0 to 1.
    #[inline(always)]
    pub(super) fn tick<S: Simd>(
        &mut self,
        simd: S,
        input: f32x4<S>,
        warp: f32,
        along: f32,
    ) -> f32x4<S> {
        let sides = f32x4::from_slice(simd, &[1.0, 1.0, 0.0, 0.0]);
        let units = [
            f32x16::from_fn(simd, |lane| f32::from(lane % 4 == 2)),
            f32x16::from_fn(simd, |lane| f32::from(lane % 4 == 3)),
        ];
        let [mut forward, mut back] = units;
        for stage in 0..self.stages_a_quarter.min(MOST_ORDER / 4) {
            let (from, to) = (load(simd, &self.from[stage]), load(simd, &self.to[stage]));
            let [straight, across] = [
                (to[0] - from[0]).mul_add(along, from[0]),
                (to[1] - from[1]).mul_add(along, from[1]),
            ];
            let late = back.mul_add(-warp, self.states[stage].get(simd));
            self.states[stage].put(late.mul_add(warp, back));
            (forward, back) = (
                late.mul_add(across, forward * straight),
                late.mul_add(straight, forward * across),
            );
        }
        // From here the upper lanes of a quarter are its inputs for a unit at the output.
        let own = [
            quarters(forward * f32x16::block_splat(sides)),
            quarters(back * f32x16::block_splat(sides)),
        ];
        let by_forward = [quarters(spread(forward, 2)), quarters(spread(back, 2))];
        let by_back = [quarters(spread(forward, 3)), quarters(spread(back, 3))];
        let mut inputs = [[-sides + 1.0; 5]; 2];
        for quarter in 0..4 {
            for way in 0..2 {
                let sum = by_forward[way][quarter].mul_add(inputs[0][quarter], own[way][quarter]);
                inputs[way][quarter + 1] = by_back[way][quarter].mul_add(inputs[1][quarter], sum);
            }
        }
        let output = (input - inputs[0][4]) / inputs[0][4][2];
        let mut weights = units;
        for (weight, [a, b, c, d, _]) in weights.iter_mut().zip(inputs) {
            let all = a.combine(b).combine(c.combine(d));
            // Minus one clears a unit's own lane for the next frame.
            *weight = spread(all, 2)
                .mul_add(f32x16::block_splat(output), all)
                .mul_add(f32x16::block_splat(sides), -*weight);
        }
        for state in self.states.iter_mut().take(self.stages_a_quarter) {
            let before = state.get(simd);
            state.put(
                spread(before, 3)
                    .mul_add(weights[1], spread(before, 2).mul_add(weights[0], before)),
            );
        }
        output
    }
}
