//! What each character is built of, and its delays at one size.

use super::super::settings::MOST_SIZE;
use super::super::{Character, Settings};
use super::early::{self, TAPS, Tap};
use crate::effect::BLOCK_FRAMES;
use crate::random::fraction;
use crate::resample::INNER_RATE_HZ;

pub(super) const LINES: usize = 32;
pub(super) const STAGES: usize = 4;
pub(super) const STAGE_LINES: usize = 8;
const FRAMES_PER_MS: f32 = INNER_RATE_HZ / 1000.0;

#[derive(Debug)]
pub(super) struct Plan {
    /// Width, depth and height. With none there are no reflections.
    pub(super) walls_m: Option<[f32; 3]>,
    /// The longest delay of each stage of the diffuser.
    pub(super) stages_ms: &'static [f32],
    /// The shortest and the longest line in each half of the network.
    halves_ms: [[f32; 2]; 2],
    /// How far the halves are turned into each other, in cycles. An eighth mixes them evenly.
    pub(super) coupling: f32,
    /// The share of the reflections that goes on into the tail.
    pub(super) early_feed: f32,
    pub(super) is_dispersive: bool,
    /// A space cannot die faster than sound crosses it, so under this decay it shrinks.
    least_decay_s: f32,
    /// Chosen so that single responses, and not only their mean, decay at the set rate.
    seed: u32,
}

#[rustfmt::skip]
const PLANS: [Plan; 5] = [
    Plan { walls_m: Some([5.3, 7.1, 2.9]), stages_ms: &[2.5, 7.0, 15.0], halves_ms: [[9.0, 37.0], [10.0, 41.0]], coupling: 0.125, early_feed: 0.7, is_dispersive: false, least_decay_s: 0.7, seed: 483 },
    Plan { walls_m: Some([6.1, 10.7, 4.3]), stages_ms: &[1.5, 3.5, 8.0, 17.0], halves_ms: [[8.0, 31.0], [27.0, 71.0]], coupling: 0.06, early_feed: 0.0, is_dispersive: false, least_decay_s: 1.2, seed: 452 },
    Plan { walls_m: Some([21.0, 38.0, 15.0]), stages_ms: &[5.0, 11.0, 21.0, 37.0], halves_ms: [[29.0, 131.0], [32.0, 139.0]], coupling: 0.125, early_feed: 0.0, is_dispersive: false, least_decay_s: 2.0, seed: 976 },
    Plan { walls_m: None, stages_ms: &[0.6, 1.7, 4.5, 14.0], halves_ms: [[5.0, 67.0], [7.0, 83.0]], coupling: 0.125, early_feed: 0.0, is_dispersive: true, least_decay_s: 1.2, seed: 116 },
    Plan { walls_m: Some([47.0, 71.0, 29.0]), stages_ms: &[23.0, 53.0, 89.0, 131.0], halves_ms: [[53.0, 163.0], [67.0, 191.0]], coupling: 0.125, early_feed: 0.0, is_dispersive: false, least_decay_s: 7.0, seed: 605 },
];

/// One value in each of `count` equal parts of 0 to 1, so that they are spread and yet irregular.
fn scattered(index: usize, count: usize, seed: u32) -> f32 {
    (index as f32 + fraction(seed.wrapping_mul(64).wrapping_add(index as u32))) / count as f32
}

impl Plan {
    pub(super) fn of(character: Character) -> &'static Self {
        &PLANS[character as usize]
    }

    pub(super) fn most_of(frames: impl Fn(&Self) -> usize) -> usize {
        PLANS.iter().map(frames).max().unwrap_or(0)
    }

    /// It follows the decay in steps, so that the delays do not move with every change of that.
    pub(super) fn scale(&self, settings: &Settings) -> f32 {
        let octaves = 0.8 * (settings.decay_s / self.least_decay_s).log2().min(0.0);
        settings.size * ((4.0 * octaves).round() / 4.0).exp2()
    }

    pub(super) fn line_frames(&self, line: usize, scale: f32) -> usize {
        let [shortest, longest] = self.halves_ms[line / 16];
        // The diffuser feeds the first lines of each half, so those are not the shortest.
        let share = scattered(line * 7 % 16, 16, self.seed * 8 + line as u32 / 16);
        BLOCK_FRAMES
            + (shortest * (longest / shortest).powf(share) * scale * FRAMES_PER_MS) as usize
    }

    pub(super) fn longest_line_s(&self, settings: &Settings) -> f32 {
        self.halves_ms[1][1] * self.scale(settings) / 1000.0
    }

    pub(super) fn most_line_frames(&self, line: usize) -> usize {
        self.line_frames(line, MOST_SIZE) + 1
    }

    pub(super) fn stage_frames(&self, stage: usize, line: usize, scale: f32) -> usize {
        let share = scattered(
            line * (2 * stage + 1) % STAGE_LINES,
            STAGE_LINES,
            self.seed * 8 + 2 + stage as u32,
        );
        self.stages_ms
            .get(stage)
            .map_or(0, |longest_ms| (longest_ms * share * scale * FRAMES_PER_MS) as usize)
    }

    pub(super) fn most_stage_frames(&self, stage: usize, line: usize) -> usize {
        self.stage_frames(stage, line, MOST_SIZE) + 1
    }
}

/// Every delay of a room.
#[derive(Debug, Clone, Copy)]
pub(super) struct Geometry {
    pub(super) scale: f32,
    pub(super) lines: [usize; LINES],
    pub(super) stages: [[usize; STAGE_LINES]; STAGES],
    /// For each source.
    pub(super) reflections: [[Tap; TAPS]; 2],
}

impl Geometry {
    pub(super) fn new(plan: &Plan, scale: f32) -> Self {
        Self {
            scale,
            lines: std::array::from_fn(|line| plan.line_frames(line, scale)),
            stages: std::array::from_fn(|stage| {
                std::array::from_fn(|line| plan.stage_frames(stage, line, scale))
            }),
            reflections: [0, 1].map(|source| early::taps(plan, scale, source)),
        }
    }

    pub(super) fn mean_line_s(&self) -> f32 {
        self.lines.iter().sum::<usize>() as f32 / (LINES as f32 * INNER_RATE_HZ)
    }
}
