//! The first reflections of a box, by the image method of Allen and Berkley (1979).

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::super::Settings;
use super::super::settings::MOST_SIZE;
use super::plan::Plan;
use crate::effect::{BLOCK_FRAMES, Block, Extent, Ring};
use crate::resample::{Bridge, INNER_RATE_HZ};
use crate::units::{SOUND_M_PER_S, db_to_gain};

pub(super) const TAPS: usize = 14;
/// As shares of the width, depth and height. Nothing is on a middle line, where echoes would coincide.
const SOURCES: [[f32; 3]; 2] = [[0.33, 0.79, 0.31], [0.71, 0.76, 0.36]];
const LISTENER: [f32; 3] = [0.47, 0.37, 0.41];
/// What a wall gives back.
const WALL_GAIN: f32 = 0.85;
/// Between the ears, for a sound from the side.
const EAR_DELAY_S: f32 = 0.000_6;
/// At 0 dB the reflections have a quarter of the tail's energy.
const GAIN: f32 = 0.5;

/// One reflection at the left and the right ear.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tap {
    frames: [usize; 2],
    gains: [f32; 2],
}

/// The earliest images of a source, from one and two walls.
pub(super) fn taps(plan: &Plan, scale: f32, source: usize) -> [Tap; TAPS] {
    let Some(walls_m) = plan.walls_m else { return [Tap::default(); TAPS] };
    let image = |mirrors: [i32; 3]| {
        let [x, y, z] = std::array::from_fn(|axis| {
            let (count, inside) = (mirrors[axis], SOURCES[source][axis]);
            (count as f32 + if count % 2 == 0 { inside } else { 1.0 - inside } - LISTENER[axis])
                * walls_m[axis]
                * scale
        });
        let distance_m = (x * x + y * y + z * z).sqrt();
        (distance_m, x / distance_m, mirrors.iter().map(|count| count.abs()).sum::<i32>())
    };
    let all = (0..125).map(|n| [n % 5 - 2, n / 5 % 5 - 2, n / 25 - 2]);
    let mut near =
        all.filter(|mirrors| mirrors.iter().map(|count: &i32| count.abs()).sum::<i32>() <= 2);
    let mut images: [_; 25] = std::array::from_fn(|_| image(near.next().unwrap_or_default()));
    images.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut taps = std::array::from_fn(|index| {
        let (distance_m, rightness, walls) = images[index + 1];
        let time_s = (distance_m - images[0].0) / SOUND_M_PER_S;
        // Real walls turn the phase. With one sign, the reflections would add up to a boom.
        let gain = WALL_GAIN.powi(walls) / distance_m
            * if [0, 1, 1, 0, 1, 0, 0][(index + 3 * source) % 7] == 0 { 1.0 } else { -1.0 };
        // The source's own side weighs in, as it would with two microphones that stand apart.
        let pan = 0.6 * rightness + 0.35 * (2.0 * source as f32 - 1.0);
        Tap {
            frames: [rightness, -rightness]
                .map(|away| ((time_s + EAR_DELAY_S * away.max(0.0)) * INNER_RATE_HZ) as usize),
            gains: [1.0 - pan, 1.0 + pan].map(|share| gain * share.sqrt()),
        }
    });
    let energy: f32 = taps.iter().flat_map(|tap: &Tap| tap.gains).map(|gain| gain * gain).sum();
    taps.iter_mut().flat_map(|tap| &mut tap.gains).for_each(|gain| *gain *= GAIN / energy.sqrt());
    taps
}

pub(super) fn most_frames(plan: &Plan) -> usize {
    let all = [0, 1].into_iter().flat_map(|source| taps(plan, MOST_SIZE, source));
    all.flat_map(|tap| tap.frames).max().unwrap_or(0) + 1
}

/// What the ears get of the block that the sources were last given.
#[inline(always)]
pub(super) fn render<S: Simd>(
    simd: S,
    sources: &[Ring; 2],
    taps: &[[Tap; TAPS]; 2],
    ears: &mut [Block; 2],
) {
    for (ear, block) in ears.iter_mut().enumerate() {
        let mut sums = [f32x16::splat(simd, 0.0); BLOCK_FRAMES / 16];
        for (ring, taps) in sources.iter().zip(taps) {
            for tap in taps {
                let past = &ring.back(BLOCK_FRAMES + tap.frames[ear])[..BLOCK_FRAMES];
                for row in Extent::WHOLE.rows() {
                    sums[row] = Block::row_of(simd, past, row).mul_add(tap.gains[ear], sums[row]);
                }
            }
        }
        for row in Extent::WHOLE.rows() {
            block.put(row, sums[row]);
        }
    }
}

impl Settings {
    /// The time after the predelay and the amplitude of each reflection on one side, for a display.
    pub fn reflections(&self, is_right: bool) -> impl Iterator<Item = (f32, f32)> + use<> {
        let (plan, ear, gain) =
            (Plan::of(self.character), usize::from(is_right), db_to_gain(self.early_db));
        let all = [0, 1]
            .map(|source| taps(plan, plan.scale(&self.limited()), source))
            .into_iter()
            .flatten();
        all.filter(move |tap| tap.gains[ear] != 0.0).map(move |tap| {
            (Bridge::DELAY_S + tap.frames[ear] as f32 / INNER_RATE_HZ, gain * tap.gains[ear].abs())
        })
    }

    /// How long after the predelay the tail takes to reach its level, for a display.
    pub fn build_up_s(&self) -> f32 {
        let plan = Plan::of(self.character);
        Bridge::DELAY_S + plan.scale(&self.limited()) * plan.stages_ms.iter().sum::<f32>() / 2000.0
    }
}
