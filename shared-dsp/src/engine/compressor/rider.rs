//! The slow gain of the levelling mode and of automatic make-up, from loudness by ITU-R BS.1770.

use fearless_simd::prelude::*;

use super::{Mode, Settings};
use crate::effect::{BLOCK_FRAMES, Block, Extent};
use crate::filter::{Svf, flushed, warped};
use crate::simd::math::log2;
use crate::units::{DB_PER_DOUBLING, gain_to_db};

/// The K-weighting as analogue filters, so that it holds at every rate.
const SHELF_HZ: f32 = 1681.97;
const SHELF_DAMPING: f32 = 1.0 / 0.707_175;
const SHELF_GAINS: [f32; 2] = [1.258_72, 1.584_86];
const HIGH_PASS_HZ: f32 = 38.135;
const HIGH_PASS_DAMPING: f32 = 1.0 / 0.500_327;
/// The standard's -0.691, and the 0.043 dB that its high-pass has above one.
const OFFSET_LU: f32 = -0.648;

const MATCHING_S: f32 = 3.0;
const MATCHING_FLOOR_LUFS: f32 = -70.0;
const MOST_MAKEUP_DB: f32 = 48.0;
/// What lies this far under the average is a pause, unless it goes on for as long as the average.
const PAUSE_DB: f32 = 20.0;
/// The leveller lifts no further than would take the recent peaks to this.
const HIGHEST_PEAK_DB: f32 = -1.0;
/// They fall by this many nepers in the time of the average.
const PEAK_FALL: f32 = 0.25;
const GUARDED_DB: f32 = -0.1;
const GUARD_RELEASE_S: f32 = 0.3;
const BRIEF_S: f32 = 0.02;

#[derive(Debug, Clone, Copy)]
pub(super) struct Rider {
    /// Left and right before the gain, and then after it.
    filters: [Svf<4>; 2],
    frequencies: [f32; 2],
    tick_s: f32,
    sums: [f32; 4],
    brief_power: f32,
    /// Before and after the gain. Over `weight`, they are averages from the first sound on.
    powers: [f32; 2],
    weight: f32,
    paused_s: f32,
    sounded_s: f32,
    peak: f32,
    /// The input's peak with a short release, and what is left of that after a frame.
    guard: [f32; 2],
    pub(super) gain_db: f32,
}

fn lufs(power: f32) -> f32 {
    OFFSET_LU + 10.0 * power.max(1e-20).log10()
}

impl Rider {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        Self {
            filters: [Svf::EMPTY; 2],
            frequencies: [SHELF_HZ, HIGH_PASS_HZ].map(|hz| warped(hz, sample_rate_hz)),
            tick_s: BLOCK_FRAMES as f32 / sample_rate_hz,
            sums: [0.0; 4],
            brief_power: 0.0,
            powers: [0.0; 2],
            weight: 0.0,
            paused_s: 0.0,
            sounded_s: 0.0,
            guard: [0.0, (-1.0 / (GUARD_RELEASE_S * sample_rate_hz)).exp()],
            peak: 0.0,
            gain_db: 0.0,
        }
    }

    pub(super) fn is_used(settings: &Settings) -> bool {
        settings.auto_makeup || settings.mode == Mode::Level
    }

    /// The input's loudness, as it has averaged it.
    pub(super) fn loudness_lufs(&self) -> f32 {
        lufs(self.powers[0] / self.weight.max(1e-9))
    }

    /// The gain stays, as it does through any pause.
    pub(super) fn rest(&mut self) {
        (self.filters, self.sums, self.brief_power) = ([Svf::EMPTY; 2], [0.0; 4], 0.0);
        self.guard[0] = 0.0;
    }

    /// Leaves how much of the lift has to be taken back at once, so that a sudden peak does not clip.
    #[inline(always)]
    pub(super) fn guard<S: Simd>(
        &mut self,
        simd: S,
        input: &[Block; 2],
        lift_db: &Block,
        pushes_db: &mut [Block; 2],
        extent: Extent,
    ) {
        let [mut peak, kept] = self.guard;
        for n in 0..extent.frames() {
            peak = (peak * kept).max(input[0].0[n].abs().max(input[1].0[n].abs()).max(1e-6));
            pushes_db[0].0[n] = peak;
        }
        self.guard[0] = peak;
        for row in extent.rows() {
            let (peak_db, lift_db) = (
                log2(pushes_db[0].get(simd, row).max(1e-6)) * DB_PER_DOUBLING,
                lift_db.get(simd, row),
            );
            let push_db = (peak_db + lift_db - GUARDED_DB).min(lift_db).max(0.0);
            pushes_db[0].put(row, push_db);
            pushes_db[1].put(row, push_db);
        }
    }

    #[inline(always)]
    pub(super) fn listen(
        &mut self,
        before: &[Block; 2],
        after: &[Block; 2],
        settings: &Settings,
        extent: Extent,
    ) {
        let ([mut shelf, mut high_pass], mut sums) = (self.filters, self.sums);
        for n in 0..extent.frames() {
            let input = [before[0].0[n], before[1].0[n], after[0].0[n], after[1].0[n]];
            self.peak = self.peak.max(input[0].abs().max(input[1].abs()));
            let (bands, mut shelved) =
                (shelf.tick(input, self.frequencies[0], SHELF_DAMPING), input);
            for (lane, shelved) in shelved.iter_mut().enumerate() {
                *shelved = bands.low[lane]
                    + SHELF_GAINS[0] * SHELF_DAMPING * bands.band[lane]
                    + SHELF_GAINS[1] * bands.high[lane];
            }
            let weighted = high_pass.tick(shelved, self.frequencies[1], HIGH_PASS_DAMPING).high;
            for (sum, weighted) in sums.iter_mut().zip(weighted) {
                *sum += weighted * weighted;
            }
        }
        (self.filters, self.sums) = ([shelf, high_pass], sums);
        if extent.is_tick {
            self.tick(settings);
        }
    }

    fn tick(&mut self, settings: &Settings) {
        self.filters.iter_mut().for_each(Svf::flush);
        let sums = std::mem::take(&mut self.sums).map(|sum| sum / BLOCK_FRAMES as f32);
        let powers = [sums[0] + sums[1], sums[2] + sums[3]];
        self.brief_power = flushed(
            self.brief_power + (powers[0] - self.brief_power) * (self.tick_s / BRIEF_S).min(1.0),
        );
        let is_levelling = settings.mode == Mode::Level;
        let (floor_lufs, time_s) = if is_levelling {
            (settings.floor_lufs, settings.level_time_s)
        } else {
            (MATCHING_FLOOR_LUFS, MATCHING_S)
        };
        let brief_lufs = lufs(self.brief_power);
        if brief_lufs < floor_lufs {
            return;
        }
        // The very first sound passes before the attack, and would count for more than all that follows.
        self.sounded_s += self.tick_s;
        if !is_levelling && self.sounded_s < 5.0 * settings.attack_s.min(0.05) {
            return;
        }
        self.paused_s = if brief_lufs < self.loudness_lufs() - PAUSE_DB {
            self.paused_s + self.tick_s
        } else {
            0.0
        };
        if self.paused_s > 0.0 && self.paused_s < time_s {
            return;
        }
        let share = (self.tick_s / time_s).min(1.0);
        self.peak *= 1.0 - PEAK_FALL * share;
        self.weight += (1.0 - self.weight) * share;
        self.powers
            .iter_mut()
            .zip(powers)
            .for_each(|(mean, power)| *mean = flushed(*mean + (power - *mean) * share));
        let wanted_db = match settings.mode {
            Mode::Level => settings
                .levelling_db(self.loudness_lufs())
                .min((HIGHEST_PEAK_DB - gain_to_db(self.peak)).max(0.0)),
            Mode::Limit => (lufs(self.powers[0]) - lufs(self.powers[1])).min(0.0),
            _ => {
                (lufs(self.powers[0]) - lufs(self.powers[1])).clamp(-MOST_MAKEUP_DB, MOST_MAKEUP_DB)
            }
        };
        // It comes down faster than it goes up, so that a shout is not left loud.
        let haste = if wanted_db < self.gain_db { 16.0 } else { 4.0 };
        // The make-up has to be right soon after the first sound, when there is little to average.
        let youth = if is_levelling { 1.0 } else { self.weight.recip() };
        self.gain_db += (wanted_db - self.gain_db) * (haste * share * youth).min(1.0);
    }
}
