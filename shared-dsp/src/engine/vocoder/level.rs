//! What keeps all three vocoders at the voice's level.

use fearless_simd::prelude::*;

use crate::effect::{Block, Extent};
use crate::filter::flushed;

const MEMORY_S: f32 = 0.4;
const POWER_GAINS: [f32; 2] = [0.05, 4.0];
/// The most that a peak may be over the level that was wanted: 14 dB.
const MOST_CREST: f32 = 5.0;
const CEILING_FALL_S: f32 = 0.1;
const RECOVERY_S: f32 = 0.01;

/// Takes back what a long release adds to the level, or a long attack takes from it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Balance([f32; 2]);

impl Balance {
    pub(super) const EVEN: Self = Self([0.0; 2]);

    /// Takes the voice's power before and after the attack and the release. A tail changes nothing.
    pub(super) fn hear(&mut self, powers: [f32; 2], step_s: f32) {
        if powers[0] > 0.01 * powers[1] {
            self.0 = [0, 1].map(|index| {
                flushed(self.0[index] * (1.0 - step_s / MEMORY_S) + powers[index] * step_s)
            });
        }
    }

    /// It leaves alone what the shortest times do, so that it does not soften a syllable's start.
    pub(super) fn power_gain(self) -> f32 {
        let gain =
            ((self.0[0] + 1e-12) / (self.0[1] + 1e-12)).clamp(POWER_GAINS[0], POWER_GAINS[1]);
        gain / gain.clamp(0.8, 1.6)
    }
}

/// A limiter for the moment in which a new carrier meets the gains that were made for the last.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ceiling {
    most: f32,
    /// How far the sound lately was over it, as a factor less one.
    excess: f32,
    sample_rate_hz: f32,
}

impl Ceiling {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        Self { most: 0.0, excess: 0.0, sample_rate_hz }
    }

    /// `wanted_power` may change only where blocks always end.
    #[inline(always)]
    pub(super) fn limit<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [Block; 2],
        wanted_power: f32,
        extent: Extent,
    ) {
        self.most = self.most.max(MOST_CREST * wanted_power.sqrt());
        let mut peaks = audio[0].get(simd, 0) * 0.0;
        for row in extent.rows() {
            peaks = peaks.max(audio[0].get(simd, row).abs()).max(audio[1].get(simd, row).abs());
        }
        if self.excess == 0.0 && peaks.simd_le(self.most).all_true() {
            return;
        }
        let (kept, per_most) =
            (1.0 - (RECOVERY_S * self.sample_rate_hz).recip(), (self.most + 1e-9).recip());
        for n in 0..extent.frames() {
            let over = audio[0].0[n].abs().max(audio[1].0[n].abs()) * per_most - 1.0;
            self.excess = over.max(if self.excess > 1e-6 { self.excess * kept } else { 0.0 });
            audio.iter_mut().for_each(|side| side.0[n] /= 1.0 + self.excess);
        }
    }

    pub(super) fn end_tick(&mut self) {
        self.most = flushed(self.most * (1.0 - super::TICK_S / CEILING_FALL_S));
    }
}
