//! Multiplies each echo before the tank: stages of eight delays and a matrix, with no feedback to ring.

use fearless_simd::prelude::*;

use super::Move;
use super::plan::{Plan, STAGE_LINES, STAGES};
use crate::effect::{BLOCK_FRAMES, Block, Extent, Ring};
use crate::simd::math::sine;

#[derive(Debug, Clone)]
pub(super) struct Diffuser {
    lines: [[Ring; STAGE_LINES]; STAGES],
    stages: usize,
    pub(super) blocks: Box<[Block; STAGE_LINES]>,
}

impl Diffuser {
    pub(super) fn new() -> Self {
        let ring =
            |stage, line| Ring::new(Plan::most_of(|plan| plan.most_stage_frames(stage, line)));
        Self {
            lines: std::array::from_fn(|stage| std::array::from_fn(|line| ring(stage, line))),
            stages: STAGES,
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
        for (stage, rings) in self.lines.iter_mut().enumerate().take(self.stages) {
            for (line, (ring, block)) in rings.iter_mut().zip(&mut *self.blocks).enumerate() {
                ring.write_block(simd, if stage == 0 { &input[line % 2] } else { block });
                let frames =
                    [at.former, at.geometry].map(|it| BLOCK_FRAMES + it.stages[stage][line]);
                at.read(simd, ring, frames, block);
            }
            for row in Extent::WHOLE.rows() {
                let (cos, sin) = (cosines.get(simd, row), sines.get(simd, row));
                let mut rows = [cos; STAGE_LINES];
                for (value, block) in rows.iter_mut().zip(&*self.blocks) {
                    *value = block.get(simd, row);
                }
                for span in [1, 2, 4] {
                    for n in 0..STAGE_LINES {
                        if n & span == 0 {
                            let (a, b) = (rows[n], rows[n + span]);
                            (rows[n], rows[n + span]) =
                                (a.mul_add(cos, b * sin), a.mul_sub(sin, b * cos));
                        }
                    }
                }
                for (line, value) in rows.into_iter().enumerate() {
                    self.blocks[(3 * line + 1) % STAGE_LINES].put(row, value);
                }
            }
        }
    }
}
