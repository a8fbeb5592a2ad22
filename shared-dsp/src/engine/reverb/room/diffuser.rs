//! Multiplies each echo before the tank: stages of eight delays and a matrix, with no feedback to ring.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::Move;
use super::plan::{Plan, STAGE_LINES, STAGES};
use crate::effect::{BLOCK_FRAMES, Block, Extent, Ring};
use crate::simd::math::sine;

#[derive(Debug, Clone)]
pub(super) struct Diffuser {
    lines: [[Ring; STAGE_LINES]; STAGES],
    stages: usize,
    scratch: Box<[Block; STAGE_LINES]>,
    pub(super) blocks: Box<[Block; STAGE_LINES]>,
}

impl Diffuser {
    pub(super) fn new() -> Self {
        let ring =
            |stage, line| Ring::new(Plan::most_of(|plan| plan.most_stage_frames(stage, line)));
        Self {
            lines: std::array::from_fn(|stage| std::array::from_fn(|line| ring(stage, line))),
            stages: STAGES,
            scratch: Box::new([Block::SILENT; STAGE_LINES]),
            blocks: Box::new([Block::SILENT; STAGE_LINES]),
        }
    }

    pub(super) fn restart(&mut self, plan: &Plan) {
        self.stages = plan.stages_ms.len();
        for (stage, rings) in self.lines.iter_mut().enumerate() {
            for (line, ring) in rings.iter_mut().enumerate() {
                ring.clear_for(plan.most_stage_frames(stage, line));
            }
        }
    }

    /// Each side goes into four lines, so the energy comes out four times.
    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        input: &[Block; 2],
        at: &Move,
        diffusion: &Block,
    ) {
        let (mut cosines, mut sines) = (Block::SILENT, Block::SILENT);
        for row in Extent::WHOLE.rows() {
            let cycles = diffusion.get(simd, row) * 0.125;
            cosines.put(row, sine(cycles + 0.25));
            sines.put(row, sine(cycles));
        }
        for (line, ring) in self.lines[0].iter_mut().enumerate() {
            *ring.next_block() = input[line % 2].0;
        }
        for stage in 0..self.stages {
            let ([.., rings], later) = self.lines[..self.stages].split_at_mut(stage + 1) else {
                return;
            };
            rings.iter_mut().for_each(Ring::finish_block);
            let from = at.read(
                simd,
                rings,
                |geometry, line| BLOCK_FRAMES + geometry.stages[stage][line],
                &mut self.scratch,
            );
            let to = match later.first_mut() {
                Some(rings) => rings.each_mut().map(Ring::next_block),
                None => self.blocks.each_mut().map(|block| &mut block.0),
            };
            for row in Extent::WHOLE.rows() {
                let (cos, sin) = (cosines.get(simd, row), sines.get(simd, row));
                let mut rows = [cos; STAGE_LINES];
                for (value, block) in rows.iter_mut().zip(from) {
                    *value = Block::row_of(simd, block, row);
                }
                let rows = turn(turn(turn(rows, cos, sin), cos, sin), cos, sin);
                for (line, value) in rows.into_iter().enumerate() {
                    Block::put_into(to[(3 * line + 1) % STAGE_LINES], row, value);
                }
            }
        }
    }
}

/// Three of these, by an eighth of a turn, make a Hadamard matrix.
#[inline(always)]
fn turn<S: Simd>(
    rows: [f32x16<S>; STAGE_LINES],
    cos: f32x16<S>,
    sin: f32x16<S>,
) -> [f32x16<S>; STAGE_LINES] {
    let mut turned = rows;
    for n in 0..STAGE_LINES / 2 {
        let (a, b) = (rows[n], rows[n + STAGE_LINES / 2]);
        (turned[2 * n], turned[2 * n + 1]) = (a.mul_add(cos, b * sin), a.mul_sub(sin, b * cos));
    }
    turned
}
