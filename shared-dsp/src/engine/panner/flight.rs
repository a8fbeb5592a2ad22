//! How long the sound takes. What is heard now left the source where it was then, which makes the
//! Doppler shift that of a moving source and not of a moving listener.

use super::aim::S_PER_M;
use super::motion::MOST_FLIGHT_M;
use crate::effect::BLOCK_FRAMES;

pub(super) const MOST_DELAY_S: f64 = (MOST_FLIGHT_M + 31.0) * S_PER_M;
/// A source that is thrown follows at this share of the speed of sound.
const MOST_MACH: f64 = 0.4;

#[derive(Debug, Clone)]
pub(super) struct Flight {
    /// At each of the last ticks, the distance in frames.
    past: Box<[f64]>,
    pub(super) delay_frames: f64,
}

impl Flight {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let ticks = (MOST_DELAY_S * f64::from(sample_rate_hz)) as usize / BLOCK_FRAMES + 4;
        Self { past: vec![0.0; ticks.next_power_of_two()].into(), delay_frames: 0.0 }
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.past.copy_from_slice(&other.past);
        self.delay_frames = other.delay_frames;
    }

    pub(super) fn stand(&mut self, distance_frames: f64) {
        self.past.fill(distance_frames);
        self.delay_frames = distance_frames;
    }

    /// A tick may be given again, with a newer distance.
    pub(super) fn fly(&mut self, tick: usize, distance_frames: f64) {
        let (mask, most_frames) = (self.past.len() - 1, MOST_MACH * BLOCK_FRAMES as f64);
        let before = self.past[tick.wrapping_sub(1) & mask];
        self.past[tick & mask] = distance_frames.clamp(before - most_frames, before + most_frames);
        for _ in 0..10 {
            let ticks = self.delay_frames / BLOCK_FRAMES as f64;
            let [later, earlier] =
                [0, 1].map(|more| self.past[tick.wrapping_sub(ticks as usize + more) & mask]);
            self.delay_frames = later + (earlier - later) * ticks.fract();
        }
    }
}
