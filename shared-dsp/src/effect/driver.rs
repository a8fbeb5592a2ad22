//! Cuts a host's slices into blocks, and sleeps through silence.

use std::ops::Range;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::{BLOCK_FRAMES, Block, Extent};
use crate::simd::{Level, ROW_LANES};

/// What is done to each block.
pub(crate) trait Work {
    /// The next block is to be no longer.
    fn most_frames(&self) -> usize {
        BLOCK_FRAMES
    }
    /// After this much silence, more of it changes nothing.
    fn resting_frames(&self) -> usize;
    /// Takes the state that a long silence would leave.
    fn rest(&mut self);
    /// Lets time pass while at rest.
    fn skip(&mut self, _frames: usize) {}
    fn process<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [Block; 2],
        key: &[Block; 2],
        extent: Extent,
    );
}

/// What did the work, and the input and output of its last block.
pub(crate) type Seen<'a, W> = (&'a W, [&'a [f32]; 2], [&'a [f32]; 2]);

#[derive(Debug)]
pub(crate) struct Driver {
    level: Level,
    blocks: Box<[[Block; 2]; 2]>,
    /// Since the reset.
    pub(crate) frames: u64,
    /// Since the last sound or change.
    pub(crate) quiet_frames: usize,
    pub(crate) is_asleep: bool,
}

impl Driver {
    pub(crate) fn new(level: Level) -> Self {
        Self {
            level,
            blocks: Box::new([[Block::SILENT; 2]; 2]),
            frames: 0,
            quiet_frames: 0,
            is_asleep: true,
        }
    }

    pub(crate) fn reset(&mut self) {
        (self.frames, self.is_asleep) = (0, true);
    }

    /// For a note, or whatever else makes the work sound with no input.
    pub(crate) fn wake(&mut self) {
        (self.quiet_frames, self.is_asleep) = (0, false);
    }

    /// `watch` is given each block that is not slept through, and the length of every one.
    #[inline(always)]
    pub(crate) fn process<W: Work>(
        &mut self,
        work: &mut W,
        [left, right]: [&mut [f32]; 2],
        key: Option<[&[f32]; 2]>,
        mut watch: impl FnMut(Option<Seen<W>>, usize),
    ) {
        let (total, mut start) = (left.len().min(right.len()), 0);
        while start < total {
            let until_tick = BLOCK_FRAMES - self.frames as usize % BLOCK_FRAMES;
            let most = start..start + until_tick.min(work.most_frames()).min(total - start);
            let keys = |range: Range<usize>| {
                key.map(|key| key.map(|side| side.get(range.clone()).unwrap_or_default()))
            };
            let [key_left, key_right] = keys(most.clone()).unwrap_or_default();
            let inputs = [&left[most.clone()], &right[most.clone()], key_left, key_right];
            // It wakes on the very frame, or its state would depend on where blocks start.
            let slept = if self.is_asleep { silent_start(inputs) } else { 0 };
            let frames = if slept > 0 { slept } else { most.len() };
            if slept > 0 {
                work.skip(frames);
                watch(None, frames);
            } else {
                self.quiet_frames =
                    silent_end(inputs).unwrap_or(self.quiet_frames.saturating_add(frames));
                let (extent, key) =
                    (Extent { frames, is_tick: frames == until_tick }, keys(most.clone()));
                let sides = [&mut left[most.clone()], &mut right[most]];
                self.fill([sides[0], sides[1]], key, extent);
                let [audio, key] = &mut *self.blocks;
                dispatch!(self.level.token, simd => work.process(simd, audio, key, extent));
                let output = audio.each_ref().map(|side| &side.0[..frames]);
                watch(Some((work, [sides[0], sides[1]], output)), frames);
                sides
                    .into_iter()
                    .zip(output)
                    .for_each(|(side, output)| side.copy_from_slice(output));
                self.is_asleep = extent.is_tick
                    && self.quiet_frames > 0
                    && self.quiet_frames > work.resting_frames();
                if self.is_asleep {
                    work.rest();
                }
            }
            (start, self.frames) = (start + frames, self.frames + frames as u64);
        }
    }

    fn fill(&mut self, input: [&[f32]; 2], key: Option<[&[f32]; 2]>, extent: Extent) {
        let given = [Some(input), key].into_iter().flatten().flatten();
        for (block, side) in self.blocks.iter_mut().flatten().zip(given) {
            block.0[..side.len()].copy_from_slice(side);
            block.0[side.len()..extent.rows().end * ROW_LANES].fill(0.0);
        }
    }
}

/// With no early end, so that it is vectorised.
fn is_silent(side: &[f32]) -> bool {
    side.iter().fold(0, |bits, sample| bits | sample.to_bits() << 1) == 0
}

/// The frames before the first sound.
fn silent_start(sides: [&[f32]; 4]) -> usize {
    let starts = sides
        .into_iter()
        .filter(|side| !is_silent(side))
        .filter_map(|side| side.iter().position(|&sample| sample != 0.0));
    starts.min().unwrap_or(sides[0].len())
}

/// The frames after the last sound, if there is any.
fn silent_end(sides: [&[f32]; 4]) -> Option<usize> {
    if sides[0].last().is_some_and(|&last| last != 0.0) {
        return Some(0);
    }
    sides
        .into_iter()
        .filter(|side| !is_silent(side))
        .filter_map(|side| side.iter().rev().position(|&sample| sample != 0.0))
        .min()
}
