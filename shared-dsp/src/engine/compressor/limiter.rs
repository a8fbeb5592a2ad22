//! What the limiter adds: the peaks between samples, and a gain that is down before they come.
//!
//! The push is the most that any frame of a window needs, averaged over the same window. Every
//! term of that average is at least what the frame in its middle needs, so none gets through.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::Settings;
use super::settings::MOST_LOOKAHEAD_S;
use crate::effect::{BLOCK_FRAMES, Block, Extent};
use crate::resample::windowed_sinc;
use crate::simd::ROW_LANES;

const LEAST_WINDOW_S: f32 = 0.002;
/// Long enough to be right up to 21 kHz at a rate of 44.1 kHz.
const TAPS: usize = 64;
const KAISER_BETA: f64 = 5.0;
/// A peak is made of the samples round it, so the gain is down this long on both sides of it.
const GUARD_FRAMES: usize = 4;

/// Four times the rate, and a parabola through each crest.
#[derive(Debug, Clone, Copy)]
struct TruePeak {
    /// The earlier samples, and then those of the block.
    samples: [f32; TAPS + BLOCK_FRAMES],
    /// The last point of the frame before, and then that of each frame.
    last_points: [f32; 1 + BLOCK_FRAMES],
}

impl TruePeak {
    const SILENT: Self =
        Self { samples: [0.0; TAPS + BLOCK_FRAMES], last_points: [0.0; 1 + BLOCK_FRAMES] };

    /// Replaces each sample with the peak that follows the one `TAPS / 2` before it.
    #[inline(always)]
    fn process<S: Simd>(
        &mut self,
        simd: S,
        taps: &[[f32; 3]; TAPS],
        block: &mut Block,
        extent: Extent,
    ) {
        self.samples[TAPS..].copy_from_slice(&block.0);
        for row in extent.rows() {
            let first = row * ROW_LANES % BLOCK_FRAMES;
            let window = &self.samples[first + 1..][..TAPS - 1 + ROW_LANES];
            let at = |tap: usize| &window[tap..tap + ROW_LANES];
            // Two sums for each point, so that no addition waits for the one before.
            let mut sums = [f32x16::splat(simd, 0.0); 6];
            for tap in 0..TAPS / 2 {
                let (early, late) = (
                    f32x16::from_slice(simd, at(tap)),
                    f32x16::from_slice(simd, at(tap + TAPS / 2)),
                );
                for point in 0..3 {
                    sums[point] = early.mul_add(taps[tap][point], sums[point]);
                    sums[point + 3] = late.mul_add(taps[tap + TAPS / 2][point], sums[point + 3]);
                }
            }
            (sums[2] + sums[5]).store_slice(&mut self.last_points[first + 1..][..ROW_LANES]);
            let points = [
                f32x16::from_slice(simd, &self.last_points[first..][..ROW_LANES]),
                f32x16::from_slice(simd, at(TAPS / 2 - 1)),
                sums[0] + sums[3],
                sums[1] + sums[4],
                sums[2] + sums[5],
                f32x16::from_slice(simd, at(TAPS / 2)),
            ];
            let mut peak = f32x16::splat(simd, 0.0);
            for index in 1..5 {
                let (before, here, after) = (points[index - 1], points[index], points[index + 1]);
                let (slope, bend) =
                    ((after - before).abs(), (here + here - before - after).abs().max(1e-12));
                let is_crest =
                    (here.abs().simd_ge(before.abs())) & (here.abs().simd_ge(after.abs()));
                let rise = (slope * slope.min(bend)) / (bend * 8.0);
                peak = peak.max(here.abs() + is_crest.select(rise, f32x16::splat(simd, 0.0)));
            }
            block.put(row, peak);
        }
        self.samples.copy_within(extent.frames()..extent.frames() + TAPS, 0);
        self.last_points[0] = self.last_points[extent.frames()];
    }
}

/// The most of the last `length` frames, by van Herk's two passes.
#[derive(Debug, Clone)]
struct Most {
    /// Before `position`, this round's frames. From there on, the most from each to the end of the last round.
    frames: Box<[[f32; 2]]>,
    length: usize,
    position: usize,
    so_far: [f32; 2],
}

#[inline(always)]
fn most(a: [f32; 2], b: [f32; 2]) -> [f32; 2] {
    [if a[0] > b[0] { a[0] } else { b[0] }, if a[1] > b[1] { a[1] } else { b[1] }]
}

impl Most {
    #[inline(always)]
    fn process(&mut self, [left, right]: &mut [Block; 2], extent: Extent) {
        let (frames, mut position, mut so_far) =
            (&mut self.frames[..=self.length], self.position, self.so_far);
        for n in 0..extent.frames() {
            frames[position] = [left.0[n], right.0[n]];
            so_far = most(so_far, frames[position]);
            position += 1;
            [left.0[n], right.0[n]] = most(so_far, frames[position]);
            if position == self.length {
                frames.iter_mut().rev().fold([0.0; 2], |later, frame| {
                    *frame = most(later, *frame);
                    *frame
                });
                (position, so_far) = (0, [0.0; 2]);
            }
        }
        (self.position, self.so_far) = (position, so_far);
    }
}

/// The mean of the last `length` frames.
#[derive(Debug, Clone)]
struct Mean {
    frames: Box<[[f32; 2]]>,
    length: usize,
    position: usize,
    sums: [f64; 2],
}

impl Mean {
    #[inline(always)]
    fn process(&mut self, [left, right]: &mut [Block; 2], extent: Extent) {
        let (frames, mut position, mut sums) =
            (&mut self.frames[..self.length], self.position, self.sums);
        let scale = (self.length as f64).recip();
        for n in 0..extent.frames() {
            let oldest = std::mem::replace(&mut frames[position], [left.0[n], right.0[n]]);
            sums[0] += f64::from(left.0[n]) - f64::from(oldest[0]);
            sums[1] += f64::from(right.0[n]) - f64::from(oldest[1]);
            (left.0[n], right.0[n]) = ((sums[0] * scale) as f32, (sums[1] * scale) as f32);
            position = if position + 1 == self.length { 0 } else { position + 1 };
        }
        (self.position, self.sums) = (position, sums);
    }
}

#[derive(Debug, Clone)]
pub(super) struct Limiter {
    taps: [[f32; 3]; TAPS],
    peaks: [TruePeak; 2],
    most: Most,
    /// Two in a row give a gain with no corners.
    means: [Mean; 2],
}

impl Limiter {
    /// After a start, the first peaks are made partly of silence.
    pub(super) const SETTLING_FRAMES: usize = TAPS;

    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let frames: Box<[_]> =
            vec![[0.0; 2]; (MOST_LOOKAHEAD_S * sample_rate_hz) as usize + 4 * GUARD_FRAMES].into();
        let mean = Mean { frames: frames.clone(), length: 1, position: 0, sums: [0.0; 2] };
        let tap = |tap: usize, point: f64| {
            windowed_sinc(tap as f64 + 1.0 - point - (TAPS / 2) as f64, TAPS, KAISER_BETA) as f32
        };
        Self {
            taps: std::array::from_fn(|index| [0.25, 0.5, 0.75].map(|point| tap(index, point))),
            peaks: [TruePeak::SILENT; 2],
            most: Most { frames, length: 1, position: 0, so_far: [0.0; 2] },
            means: [mean.clone(), mean],
        }
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.peaks = other.peaks;
        self.most.frames.copy_from_slice(&other.most.frames);
        (self.most.length, self.most.position, self.most.so_far) =
            (other.most.length, other.most.position, other.most.so_far);
        for (mean, other) in self.means.iter_mut().zip(&other.means) {
            mean.frames.copy_from_slice(&other.frames);
            (mean.length, mean.position, mean.sums) = (other.length, other.position, other.sums);
        }
    }

    /// How long the gain takes to come down.
    fn ramp_frames(settings: &Settings, sample_rate_hz: f32) -> usize {
        (settings.lookahead_s.max(LEAST_WINDOW_S) * sample_rate_hz).round() as usize
    }

    pub(super) fn latency_frames(settings: &Settings, sample_rate_hz: f32) -> usize {
        Self::ramp_frames(settings, sample_rate_hz) + GUARD_FRAMES + TAPS / 2
    }

    /// Forgets what it has heard.
    pub(super) fn start(&mut self, settings: &Settings, sample_rate_hz: f32) {
        let ramp_frames = Self::ramp_frames(settings, sample_rate_hz);
        self.peaks = [TruePeak::SILENT; 2];
        self.most.frames.fill([0.0; 2]);
        (self.most.length, self.most.position, self.most.so_far) =
            (ramp_frames + 2 * GUARD_FRAMES + 2, 0, [0.0; 2]);
        for (mean, frames) in self.means.iter_mut().zip([ramp_frames / 2, ramp_frames.div_ceil(2)])
        {
            mean.frames.fill([0.0; 2]);
            (mean.length, mean.position, mean.sums) = (frames + 1, 0, [0.0; 2]);
        }
    }

    #[inline(always)]
    pub(super) fn find_peaks<S: Simd>(&mut self, simd: S, key: &mut [Block; 2], extent: Extent) {
        for (peak, block) in self.peaks.iter_mut().zip(key) {
            peak.process(simd, &self.taps, block, extent);
        }
    }

    #[inline(always)]
    pub(super) fn widen(&mut self, push_db: &mut [Block; 2], extent: Extent) {
        self.most.process(push_db, extent);
    }

    #[inline(always)]
    pub(super) fn round_off(&mut self, push_db: &mut [Block; 2], extent: Extent) {
        for mean in &mut self.means {
            mean.process(push_db, extent);
        }
    }
}
