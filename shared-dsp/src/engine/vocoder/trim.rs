//! A slow correction of the channel vocoder's level.
//!
//! The bands' own powers do not tell what lies between and beyond them, nor where neighbours cancel.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::TICK_S;
use crate::effect::{Block, Extent};
use crate::filter::flushed;
use crate::simd::{ROW_LANES, Row};

const MEMORY_S: f32 = 0.15;
const LAG_S: f32 = 0.04;
const GAINS: [f32; 2] = [0.5, 2.8];

#[derive(Debug, Clone, Copy)]
pub(super) struct Trim {
    pub(super) gain: f32,
    /// With a carrier at a power of one.
    pub(super) wanted_power: f32,
    /// Of the carrier and the output, so far in this tick.
    energies: [f32; 2],
    /// What was wanted, and what came without the trim.
    memories: [f32; 2],
}

impl Trim {
    pub(super) const NONE: Self =
        Self { gain: 1.0, wanted_power: 0.0, energies: [0.0; 2], memories: [0.0; 2] };

    #[inline(always)]
    pub(super) fn hear<S: Simd>(
        &mut self,
        simd: S,
        carrier: &[Block; 2],
        output: &[Block; 2],
        extent: Extent,
    ) {
        for (energy, [left, right]) in self.energies.iter_mut().zip([carrier, output]) {
            let mut sums = f32x16::splat(simd, 0.0);
            for row in extent.rows() {
                let (left, right) = (left.get(simd, row), right.get(simd, row));
                let is_inside =
                    Row::COUNT.get(simd).simd_lt((extent.frames() - row * ROW_LANES) as f32);
                sums = is_inside.select(left.mul_add(left, right.mul_add(right, sums)), sums);
            }
            *energy += sums.reduce_sum();
        }
    }

    pub(super) fn end_tick(&mut self) {
        let [carrier, output] = std::mem::take(&mut self.energies);
        for (memory, energy) in self
            .memories
            .iter_mut()
            .zip([carrier * self.wanted_power, output / (self.gain * self.gain)])
        {
            *memory = flushed(*memory * (1.0 - TICK_S / MEMORY_S) + energy);
        }
        let goal = ((self.memories[0] + 1e-9) / (self.memories[1] + 1e-9))
            .sqrt()
            .clamp(GAINS[0], GAINS[1]);
        self.gain += (goal - self.gain) * (TICK_S / LAG_S);
    }
}
