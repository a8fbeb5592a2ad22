//! Keeps the vocoders at the voice's level, whatever the attack and the release.

use crate::filter::flushed;

const MEMORY_S: f32 = 0.4;
const POWER_GAINS: [f32; 2] = [0.05, 4.0];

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
