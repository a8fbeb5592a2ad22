//! The feedback delay network: two halves of 16 lines, each with a Hadamard matrix.
//!
//! The halves are turned into each other by angles that swing slowly (Schlecht and Habets, 2015).
//! Unlike moving delays, that loses no energy at any frequency, so decay and freeze stay exact.

use std::f32::consts::TAU;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::absorption::{self, COEFFICIENTS, Coefficients, Losses, States, absorb};
use super::plan::{LINES, Plan, STAGE_LINES};
use super::{BLOCK_S, Move};
use crate::effect::{BLOCK_FRAMES, Block, Extent, Ring};
use crate::random::fraction;
use crate::resample::INNER_RATE_HZ;
use crate::simd::math::{sine, wrap};
use crate::simd::matrix::{hadamard, transpose};
use crate::simd::{Row, load};

/// Makes up for the gain of a Hadamard matrix of 16.
const MATRIX_SCALE: f32 = 0.25;
/// The most that an angle swings each way, in cycles.
const MOST_SWING: f32 = 0.2;

/// What the tank is to have by the end of a block.
pub(super) struct Aim {
    pub(super) losses: Option<Losses>,
    pub(super) coupling: f32,
    pub(super) modulation: f32,
    pub(super) modulation_hz: f32,
}

#[derive(Debug, Clone)]
pub(super) struct Tank {
    lines: [Ring; LINES],
    scratch: Box<[Block; LINES]>,
    /// Both halves, frame by frame: the filters work across the lines.
    frames: Box<[[Row; 2]; BLOCK_FRAMES]>,
    states: [States; 2],
    coefficients: [Coefficients<Row>; 2],
    /// Of the swings and the angles, in cycles.
    phases: Row,
    angles: Row,
    speeds: Row,
    is_new: bool,
}

impl Tank {
    pub(super) fn new() -> Self {
        Self {
            lines: std::array::from_fn(|line| {
                Ring::new(Plan::most_of(|plan| plan.most_line_frames(line)))
            }),
            scratch: Box::new([Block::SILENT; LINES]),
            frames: Box::new([Default::default(); BLOCK_FRAMES]),
            states: Default::default(),
            coefficients: Default::default(),
            phases: Row::default(),
            angles: Row::default(),
            speeds: Row(std::array::from_fn(|pair| {
                0.6 + 0.05 * (pair * 7 % 16) as f32 + 0.04 * fraction(pair as u32)
            })),
            is_new: true,
        }
    }

    pub(super) fn restart(&mut self, plan: &Plan) {
        for (line, ring) in self.lines.iter_mut().enumerate() {
            ring.clear_for(plan.most_line_frames(line));
        }
        self.phases = Row(std::array::from_fn(|pair| fraction(100 + pair as u32)));
        (self.states, self.is_new) = (Default::default(), true);
    }

    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        fed: &[Block; STAGE_LINES],
        at: &Move,
        aim: &Aim,
        output: &mut [Block; 2],
    ) {
        let lines =
            at.read(simd, &self.lines, |geometry, line| geometry.lines[line], &mut self.scratch);
        for half in 0..2 {
            for row in Extent::WHOLE.rows() {
                let mut rows = [f32x16::splat(simd, 0.0); 16];
                for (value, block) in rows.iter_mut().zip(&lines[16 * half..]) {
                    *value = Block::row_of(simd, *block, row);
                }
                for (value, fed) in rows.iter_mut().zip(&fed[4 * half..][..4]) {
                    *value += fed.get(simd, row);
                }
                let rows = hadamard(rows);
                if half == 0 {
                    output[0].put(row, rows[5]);
                    output[1].put(row, rows[10]);
                } else {
                    // The four lines that make the sides are orthogonal, also over the few that are fed.
                    output[0].put(row, output[0].get(simd, row) + rows[14]);
                    output[1].put(row, output[1].get(simd, row) + rows[7]);
                }
                for (frame, value) in self.frames[16 * row..][..16].iter_mut().zip(transpose(rows))
                {
                    value.store_slice(&mut frame[half].0);
                }
            }
        }
        let turn = self.turn(simd, aim);
        match aim.losses {
            Some(losses) => {
                let slopes = self.aim_losses(simd, losses, at);
                self.absorb::<S, true>(simd, turn, &slopes);
            }
            None => self.absorb::<S, false>(simd, turn, &[[turn[0]; COEFFICIENTS]; 2]),
        }
        for (half, rings) in self.lines.as_chunks_mut::<16>().0.iter_mut().enumerate() {
            let mut blocks = rings.each_mut().map(Ring::next_block);
            for row in Extent::WHOLE.rows() {
                let mut rows = [f32x16::splat(simd, 0.0); 16];
                for (value, frame) in rows.iter_mut().zip(&self.frames[16 * row..][..16]) {
                    *value = f32x16::from_slice(simd, &frame[half % 2].0);
                }
                for (block, value) in blocks.iter_mut().zip(transpose(rows)) {
                    Block::put_into(block, row, value);
                }
            }
        }
        self.lines.iter_mut().for_each(Ring::finish_block);
        self.is_new = false;
    }

    /// Returns the cosines and sines of the block's start, and the angles' step in a frame.
    #[inline(always)]
    fn turn<S: Simd>(&mut self, simd: S, aim: &Aim) -> [f32x16<S>; 3] {
        let [speeds, phases, angles] = load(simd, &[self.speeds, self.phases, self.angles]);
        let phases = wrap(speeds.mul_add(aim.modulation_hz * BLOCK_S, phases));
        let to = sine(phases).mul_add(aim.modulation * MOST_SWING, aim.coupling);
        let from = if self.is_new { to } else { angles };
        phases.store_slice(&mut self.phases.0);
        to.store_slice(&mut self.angles.0);
        let (cos, sin) = (sine(from + 0.25), sine(from));
        let correction = (cos * cos + sin * sin).mul_add(-0.5, 1.5);
        [cos * correction, sin * correction, (to - from) * (TAU / BLOCK_FRAMES as f32)]
    }

    /// Returns the step of each coefficient in a frame.
    #[inline(always)]
    fn aim_losses<S: Simd>(
        &mut self,
        simd: S,
        losses: Losses,
        at: &Move,
    ) -> [Coefficients<f32x16<S>>; 2] {
        let mut slopes = [[f32x16::splat(simd, 0.0); COEFFICIENTS]; 2];
        for (half, (slopes, kept)) in slopes.iter_mut().zip(&mut self.coefficients).enumerate() {
            let lengths: [f32; 16] = std::array::from_fn(|line| at.line_frames(16 * half + line));
            let aims = absorption::coefficients(
                losses,
                f32x16::from_slice(simd, &lengths) * INNER_RATE_HZ.recip(),
                MATRIX_SCALE,
            );
            let starts = if self.is_new { aims } else { load(simd, kept) };
            for n in 0..COEFFICIENTS {
                slopes[n] = (aims[n] - starts[n]) * (1.0 / BLOCK_FRAMES as f32);
                aims[n].store_slice(&mut kept[n].0);
            }
        }
        slopes
    }

    /// Turns the halves into each other, and filters each line. Only a moving one reads `slopes`.
    #[inline(always)]
    fn absorb<S: Simd, const IS_MOVING: bool>(
        &mut self,
        simd: S,
        [mut cos, mut sin, step]: [f32x16<S>; 3],
        slopes: &[Coefficients<f32x16<S>>; 2],
    ) {
        let ([first, second], shrink) = (&self.states, step * step * -0.5);
        let (mut first, mut second) = (load(simd, first), load(simd, second));
        let (first_aims, second_aims) =
            (load(simd, &self.coefficients[0]), load(simd, &self.coefficients[1]));
        for (n, frame) in self.frames.iter_mut().enumerate() {
            let [a, b] = load(simd, frame);
            let (a, b) = (a.mul_add(cos, b * sin), b.mul_sub(cos, a * sin));
            (cos, sin) = (
                sin.mul_add(-step, cos.mul_add(shrink, cos)),
                cos.mul_add(step, sin.mul_add(shrink, sin)),
            );
            let left = (BLOCK_FRAMES - n - 1) as f32;
            absorb(a, &mut first, ramped::<S, IS_MOVING>(&first_aims, &slopes[0], left))
                .store_slice(&mut frame[0].0);
            absorb(b, &mut second, ramped::<S, IS_MOVING>(&second_aims, &slopes[1], left))
                .store_slice(&mut frame[1].0);
        }
        for (state, row) in
            [first, second].as_flattened().iter().zip(self.states.as_flattened_mut())
        {
            state.store_slice(&mut row.0);
        }
    }
}

/// The coefficients so many frames before they arrive.
#[inline(always)]
fn ramped<S: Simd, const IS_MOVING: bool>(
    aims: &Coefficients<f32x16<S>>,
    slopes: &Coefficients<f32x16<S>>,
    left: f32,
) -> Coefficients<f32x16<S>> {
    let mut values = *aims;
    for n in 0..if IS_MOVING { values.len() } else { 0 } {
        values[n] = slopes[n].mul_add(-left, aims[n]);
    }
    values
}
