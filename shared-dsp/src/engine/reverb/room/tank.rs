//! The feedback delay network: two halves of 16 lines, each with a Hadamard matrix.
//!
//! The halves are turned into each other by angles that swing slowly (Schlecht and Habets, 2015).
//! Unlike moving delays, that loses no energy at any frequency, so decay and freeze stay exact.

use std::f32::consts::TAU;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::absorption::{self, Coefficients, Losses, States};
use super::plan::{LINES, Plan, STAGE_LINES};
use super::{BLOCK_S, Move};
use crate::effect::{BLOCK_FRAMES, Block, Extent, Ring};
use crate::random::fraction;
use crate::resample::INNER_RATE_HZ;
use crate::simd::Row;
use crate::simd::math::{sine, transpose, wrap};

/// Makes up for the gain of a Hadamard matrix of 16.
const MATRIX_SCALE: f32 = 0.25;
/// The most that an angle swings each way, in cycles.
const MOST_SWING: f32 = 0.2;
/// The line of each half that goes to each side. They are orthogonal, also over the few that are fed.
const OUTPUTS: [[usize; 2]; 2] = [[5, 10], [14, 7]];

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
    blocks: Box<[Block; LINES]>,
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
            blocks: Box::new([Block::SILENT; LINES]),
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
        for (line, (ring, block)) in self.lines.iter().zip(&mut *self.blocks).enumerate() {
            at.read(simd, ring, [at.former.lines[line], at.geometry.lines[line]], block);
        }
        for row in Extent::WHOLE.rows() {
            let (halves, fed) = (self.blocks.as_chunks_mut().0, fed.as_chunks().0);
            let first = mix(simd, &mut halves[0], &fed[0], row, OUTPUTS[0]);
            let second = mix(simd, &mut halves[1], &fed[1], row, OUTPUTS[1]);
            output[0].put(row, first[0] + second[0]);
            output[1].put(row, first[1] + second[1]);
        }
        // From here each block holds, in each row, one frame of 16 lines.
        self.turn(simd, aim);
        for half in 0..2 {
            self.absorb(simd, half, at, aim);
        }
        for row in Extent::WHOLE.rows() {
            for half in self.blocks.as_chunks_mut::<16>().0 {
                let mut rows = rows(simd, half, row);
                transpose(&mut rows);
                for (block, value) in half.iter_mut().zip(rows) {
                    block.put(row, value);
                }
            }
        }
        for (ring, block) in self.lines.iter_mut().zip(&*self.blocks) {
            ring.write_block(simd, block);
        }
        self.is_new = false;
    }

    #[inline(always)]
    fn turn<S: Simd>(&mut self, simd: S, aim: &Aim) {
        let get = |row: &Row| f32x16::from_slice(simd, &row.0);
        let phases =
            wrap(get(&self.speeds).mul_add(aim.modulation_hz * BLOCK_S, get(&self.phases)));
        let to = sine(phases).mul_add(aim.modulation * MOST_SWING, aim.coupling);
        let from = if self.is_new { to } else { get(&self.angles) };
        phases.store_slice(&mut self.phases.0);
        to.store_slice(&mut self.angles.0);
        let (mut cos, mut sin, step) =
            (sine(from + 0.25), sine(from), (to - from) * (TAU / BLOCK_FRAMES as f32));
        let correction = (cos * cos + sin * sin).mul_add(-0.5, 1.5);
        (cos, sin) = (cos * correction, sin * correction);
        let (shrink, (first, second)) = (step * step * -0.5, self.blocks.split_at_mut(16));
        for row in Extent::WHOLE.rows() {
            for (first, second) in first.iter_mut().zip(&mut *second) {
                let (a, b) = (first.get(simd, row), second.get(simd, row));
                first.put(row, a.mul_add(cos, b * sin));
                second.put(row, b.mul_sub(cos, a * sin));
                (cos, sin) = (
                    sin.mul_add(-step, cos.mul_add(shrink, cos)),
                    cos.mul_add(step, sin.mul_add(shrink, sin)),
                );
            }
        }
    }

    #[inline(always)]
    fn absorb<S: Simd>(&mut self, simd: S, half: usize, at: &Move, aim: &Aim) {
        let zero = f32x16::splat(simd, 0.0);
        let (mut states, mut with, mut slopes) = ([zero; 4], [zero; 9], [zero; 9]);
        for (state, row) in states.iter_mut().zip(&self.states[half]) {
            *state = f32x16::from_slice(simd, &row.0);
        }
        for (value, row) in with.iter_mut().zip(&self.coefficients[half]) {
            *value = f32x16::from_slice(simd, &row.0);
        }
        if let Some(losses) = aim.losses {
            let lengths: [f32; 16] = std::array::from_fn(|line| at.line_frames(16 * half + line));
            let to = absorption::coefficients(
                losses,
                f32x16::from_slice(simd, &lengths) * INNER_RATE_HZ.recip(),
                MATRIX_SCALE,
            );
            with = if self.is_new { to } else { with };
            for n in 0..9 {
                slopes[n] = (to[n] - with[n]) * (1.0 / BLOCK_FRAMES as f32);
                to[n].store_slice(&mut self.coefficients[half][n].0);
            }
        }
        let blocks = &mut self.blocks.as_chunks_mut::<16>().0[half];
        for row in Extent::WHOLE.rows() {
            for block in &mut *blocks {
                for n in 0..if aim.losses.is_some() { 9 } else { 0 } {
                    with[n] += slopes[n];
                }
                block.put(row, absorption::absorb(block.get(simd, row), &mut states, &with));
            }
        }
        for (state, row) in states.iter().zip(&mut self.states[half]) {
            state.store_slice(&mut row.0);
        }
    }
}

#[inline(always)]
fn rows<S: Simd>(simd: S, half: &[Block; 16], row: usize) -> [f32x16<S>; 16] {
    let mut rows = [f32x16::splat(simd, 0.0); 16];
    for (value, block) in rows.iter_mut().zip(half) {
        *value = block.get(simd, row);
    }
    rows
}

/// Feeds and mixes one half, and leaves its frames in the place of its lines. Returns two of the lines.
#[inline(always)]
fn mix<S: Simd>(
    simd: S,
    half: &mut [Block; 16],
    fed: &[Block; 4],
    row: usize,
    heard: [usize; 2],
) -> [f32x16<S>; 2] {
    let mut rows = rows(simd, half, row);
    for (value, fed) in rows.iter_mut().zip(fed) {
        *value += fed.get(simd, row);
    }
    for span in [1, 2, 4, 8] {
        for n in 0..16 {
            if n & span == 0 {
                (rows[n], rows[n + span]) = (rows[n] + rows[n + span], rows[n] - rows[n + span]);
            }
        }
    }
    let heard = [rows[heard[0]], rows[heard[1]]];
    transpose(&mut rows);
    for (block, value) in half.iter_mut().zip(rows) {
        block.put(row, value);
    }
    heard
}
