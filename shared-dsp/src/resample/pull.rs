//! Runs an instrument at one rate, for just as many frames as the host's need.

use fearless_simd::prelude::*;

use super::SincTable;
use super::bridge::{INNER_RATE_HZ, Inner, Places, tables};
use crate::effect::{BLOCK_FRAMES, Block, Extent, Ring};

#[derive(Debug, Clone)]
pub(crate) struct Pull {
    /// The host's frames in one inner frame.
    ratio: f64,
    /// Inwards and outwards. There are none at the inner rate itself.
    tables: Option<[SincTable; 2]>,
    input: [Ring; 2],
    output: [Ring; 2],
    block: [Block; 2],
    outer_frames: i64,
    /// The host's frames since the instrument last made a sound.
    silent_frames: usize,
}

impl Pull {
    pub(crate) fn new(sample_rate_hz: f32) -> Self {
        let ratio = f64::from(sample_rate_hz) / f64::from(INNER_RATE_HZ);
        let tables = tables(ratio);
        let taps = tables.iter().flatten().map(SincTable::taps).max().unwrap_or(0);
        let rings =
            [(); 2].map(|()| Ring::with_reach(2 * (BLOCK_FRAMES + taps), taps.max(BLOCK_FRAMES)));
        Self {
            ratio,
            tables,
            input: rings.clone(),
            output: rings,
            block: [Block::SILENT; 2],
            outer_frames: 0,
            silent_frames: usize::MAX,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.input.iter_mut().chain(&mut self.output).for_each(Ring::clear);
        (self.outer_frames, self.silent_frames) = (0, usize::MAX);
    }

    pub(crate) fn latency_frames(&self) -> usize {
        self.tables
            .as_ref()
            .map_or(0, |[_, outward]| ((outward.taps() / 2) as f64 * self.ratio).ceil() as usize)
    }

    /// Those that lie before the host's next.
    fn inner_frames(&self) -> i64 {
        (self.outer_frames as f64 / self.ratio - 1e-6).ceil() as i64
    }

    pub(crate) fn note_silence(&mut self, is_silent: bool, frames: usize) {
        self.silent_frames = if is_silent { self.silent_frames.saturating_add(frames) } else { 0 };
    }

    pub(crate) fn is_drained(&self) -> bool {
        self.silent_frames >= 3 * self.latency_frames()
    }

    /// Gives silence, and returns the inner frames that have gone by.
    pub(crate) fn skip(&mut self, sides: [&mut [f32]; 2]) -> usize {
        let before = self.inner_frames();
        self.outer_frames += sides[0].len().min(sides[1].len()) as i64;
        sides.into_iter().for_each(|side| side.fill(0.0));
        (self.inner_frames() - before) as usize
    }

    /// `inner` is given the input, and replaces it.
    #[inline(always)]
    pub(crate) fn process<S: Simd>(
        &mut self,
        simd: S,
        inner: &mut impl Inner,
        [left, right]: [&mut [f32]; 2],
        input: Option<[&[f32]; 2]>,
    ) {
        let most = if self.ratio < 1.0 {
            ((BLOCK_FRAMES - 1) as f64 * self.ratio) as usize
        } else {
            BLOCK_FRAMES
        };
        for (index, (left, right)) in left.chunks_mut(most).zip(right.chunks_mut(most)).enumerate()
        {
            let (frames, first, first_inner) =
                (left.len().min(right.len()), self.outer_frames, self.inner_frames());
            self.outer_frames += frames as i64;
            let (count, delay) =
                ((self.inner_frames() - first_inner) as usize, self.latency_frames() as f64);
            for (side, block) in self.block.iter_mut().enumerate() {
                match input {
                    Some(sides) => {
                        block.0[..frames].copy_from_slice(&sides[side][index * most..][..frames])
                    }
                    None => *block = Block::SILENT,
                }
            }
            if let (Some([inward, _]), Some(_)) = (&self.tables, input) {
                self.input
                    .iter_mut()
                    .zip(&self.block)
                    .for_each(|(ring, side)| ring.write(&side.0[..frames]));
                let offset = -((inward.taps() / 2 + 1) as f64);
                let places = Places {
                    first: first_inner,
                    step: self.ratio,
                    offset,
                    written: self.outer_frames,
                };
                places.read(simd, Some(inward), &self.input, &mut self.block, 0..count);
            }
            inner.process(simd, &mut self.block, Extent::of(count));
            if let Some([_, outward]) = &self.tables {
                self.output
                    .iter_mut()
                    .zip(&self.block)
                    .for_each(|(ring, side)| ring.write(&side.0[..count]));
                let (step, written) = (self.ratio.recip(), first_inner + count as i64);
                let places = Places { first, step, offset: -(delay + 1e-4) * step, written };
                places.read(simd, Some(outward), &self.output, &mut self.block, 0..frames);
            }
            left[..frames].copy_from_slice(&self.block[0].0[..frames]);
            right[..frames].copy_from_slice(&self.block[1].0[..frames]);
        }
    }
}
