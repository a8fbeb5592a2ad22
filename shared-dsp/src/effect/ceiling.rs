//! A limiter with no latency, as a guard against peaks that are not meant to come.

use fearless_simd::prelude::*;

use super::{Block, Extent};

const RECOVERY_S: f32 = 0.02;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Ceiling {
    /// How far the sound lately was over it, as a factor less one.
    excess: f32,
    kept: f32,
}

impl Ceiling {
    pub(crate) fn new(sample_rate_hz: f32) -> Self {
        Self { excess: 0.0, kept: 1.0 - (RECOVERY_S * sample_rate_hz).recip() }
    }

    #[inline(always)]
    pub(crate) fn limit<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [Block; 2],
        most: f32,
        extent: Extent,
    ) {
        let mut peaks = audio[0].get(simd, 0) * 0.0;
        for row in extent.rows() {
            peaks = peaks.max(audio[0].get(simd, row).abs()).max(audio[1].get(simd, row).abs());
        }
        if self.excess == 0.0 && peaks.simd_le(most).all_true() {
            return;
        }
        for n in 0..extent.frames() {
            let over = audio[0].0[n].abs().max(audio[1].0[n].abs()) / (most + 1e-9) - 1.0;
            self.excess = over.max(if self.excess > 1e-6 { self.excess * self.kept } else { 0.0 });
            audio.iter_mut().for_each(|side| side.0[n] /= 1.0 + self.excess);
        }
    }
}
