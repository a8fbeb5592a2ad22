//! Voices that read one line between its samples, through a windowed sinc of 16 taps.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::MOST_VOICES;
use crate::effect::{BLOCK_FRAMES, Block, Extent};
use crate::filter::flushed;
use crate::resample::windowed_sinc;
use crate::simd::matrix::sums;
use crate::simd::{ROW_LANES, Row, load};

const TAPS: usize = ROW_LANES;
/// The taps reach this far ahead of the point that is read, and one more lets feedback in.
pub(super) const LEAST_FRAMES: f32 = (TAPS / 2 + 1) as f32;
/// With straight lines between them, this many sets of taps are right to -98 dB at 5 kHz.
const PHASES: usize = 64;
const KAISER_BETA: f64 = 8.6;
/// A loop whose sweep folds the top of the band could otherwise grow.
const MOST_FED_BACK: f32 = 16.0;

/// For each phase, its taps and their distance from the next. Then the same upside down.
#[derive(Debug, Clone)]
pub(super) struct Taps(Box<[[Row; 2]; 2 * PHASES]>);

impl Taps {
    pub(super) fn new() -> Self {
        let at = |phase: usize| {
            let taps: [f64; TAPS] = std::array::from_fn(|tap| {
                windowed_sinc(
                    tap as f64 - (TAPS / 2) as f64 + phase as f64 / PHASES as f64,
                    TAPS,
                    KAISER_BETA,
                )
            });
            taps.map(|tap| (tap / taps.iter().sum::<f64>()) as f32)
        };

        let phases: Vec<_> = (0..=PHASES).map(at).collect();
        Self(Box::new(std::array::from_fn(|index| {
            let (now, next, sign) = (
                phases[index % PHASES],
                phases[index % PHASES + 1],
                if index < PHASES { 1.0 } else { -1.0 },
            );
            [
                Row(now.map(|tap| sign * tap)),
                Row(std::array::from_fn(|tap| sign * (next[tap] - now[tap]))),
            ]
        })))
    }
}

/// One side's line. Its start is stored again after its end, so that no read has to wrap.
#[derive(Debug, Clone)]
pub(super) struct Line {
    samples: Box<[f32]>,
    position: usize,
}

/// Where each voice reads in each frame.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reads {
    /// The first sample in the line, and the set of taps.
    firsts: [[i32; BLOCK_FRAMES]; MOST_VOICES],
    phases: [[i32; BLOCK_FRAMES]; MOST_VOICES],
    fractions: [Block; MOST_VOICES],
    pub(super) signs: [f32; MOST_VOICES],
}

impl Reads {
    pub(super) const NONE: Self = Self {
        firsts: [[0; BLOCK_FRAMES]; MOST_VOICES],
        phases: [[0; BLOCK_FRAMES]; MOST_VOICES],
        fractions: [Block::SILENT; MOST_VOICES],
        signs: [1.0; MOST_VOICES],
    };

    #[inline(always)]
    pub(super) fn put<S: Simd>(
        &mut self,
        line: &Line,
        voice: usize,
        row: usize,
        delay_frames: f32x16<S>,
    ) {
        let phases = delay_frames.max(LEAST_FRAMES) * PHASES as f32;
        let whole: i32x16<S> = phases.to_int();
        let (voice, start) = (voice % MOST_VOICES, row * ROW_LANES % BLOCK_FRAMES);
        let frames =
            i32x16::from_fn(whole.simd, |lane| lane as i32) + (line.position + start) as i32;
        let firsts = (frames - (whole >> PHASES.ilog2()) - (TAPS / 2) as i32)
            & (line.samples.len() - TAPS - 1) as i32;
        let flipped = if self.signs[voice] < 0.0 { PHASES as i32 } else { 0 };
        firsts.store_slice(&mut self.firsts[voice][start..][..ROW_LANES]);
        ((whole & (PHASES - 1) as i32) + flipped)
            .store_slice(&mut self.phases[voice][start..][..ROW_LANES]);
        self.fractions[voice].put(row, phases - f32x16::float_from(whole));
    }
}

impl Line {
    pub(super) fn new(most_frames: usize) -> Self {
        Self {
            samples: vec![0.0; (most_frames + BLOCK_FRAMES + TAPS).next_power_of_two() + TAPS]
                .into(),
            position: 0,
        }
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.samples.copy_from_slice(&other.samples);
        self.position = other.position;
    }

    pub(super) fn clear(&mut self) {
        self.samples.fill(0.0);
    }

    #[inline(always)]
    fn write(&mut self, samples: &[f32]) {
        let (length, start) = (self.samples.len() - TAPS, self.position);
        let (early, late) = samples.split_at(samples.len().min(length - start));
        self.samples[start..][..early.len()].copy_from_slice(early);
        self.samples[..late.len()].copy_from_slice(late);
        if start < TAPS || !late.is_empty() {
            self.samples.copy_within(..TAPS, length);
        }
        self.position = (start + samples.len()) & (length - 1);
    }

    /// Adds to `sum` the products whose lanes add up to one voice in the frame `n`.
    #[inline(always)]
    fn read<S: Simd>(
        &self,
        taps: &Taps,
        reads: &Reads,
        voice: usize,
        n: usize,
        sum: f32x16<S>,
    ) -> f32x16<S> {
        let (voice, n) = (voice % MOST_VOICES, n % BLOCK_FRAMES);
        let [at, onwards] = load(sum.simd, &taps.0[reads.phases[voice][n] as usize % (2 * PHASES)]);
        let first = reads.firsts[voice][n] as u32 as usize;
        f32x16::from_slice(sum.simd, &self.samples[first..first + TAPS])
            .mul_add(onwards.mul_add(reads.fractions[voice].0[n], at), sum)
    }

    /// Replaces the input with the sum of the voices. That sum is fed back times `feedback`.
    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        taps: &Taps,
        (reads, voices): (&Reads, usize),
        block: &mut Block,
        feedback: Option<&Block>,
        extent: Extent,
    ) {
        let Some(feedback) = feedback else {
            self.write(&block.0[..extent.frames()]);
            for row in extent.rows() {
                let mut products = [f32x16::splat(simd, 0.0); ROW_LANES];
                // Written out, so that the sums stay in registers.
                macro_rules! read_each { ($voice:ident: $($lane:literal)*) => { $(products[$lane] = self.read(taps, reads, $voice, row * ROW_LANES + $lane, products[$lane]);)* }; }
                for voice in 0..voices {
                    read_each!(voice: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
                }
                block.put(row, sums(products));
            }
            return;
        };
        let length = self.samples.len() - TAPS;
        for n in 0..extent.frames() {
            let mut products = f32x16::splat(simd, 0.0);
            for voice in 0..voices {
                products = self.read(taps, reads, voice, n, products);
            }
            let sum = products.reduce_sum();
            let sample =
                block.0[n] + flushed(sum * feedback.0[n]).clamp(-MOST_FED_BACK, MOST_FED_BACK);
            self.samples[self.position] = sample;
            if self.position < TAPS {
                self.samples[self.position + length] = sample;
            }
            (block.0[n], self.position) = (sum, (self.position + 1) & (length - 1));
        }
    }
}
