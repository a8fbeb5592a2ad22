//! What effects share: short blocks, a crossfade for what cannot be smoothed, and sleep in silence.

mod cut;
mod delay;
mod track;

use std::ops::Range;

pub(crate) use cut::Cut;
pub(crate) use delay::Delay;
use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16};
pub(crate) use track::Track;

use crate::simd::{Level, ROW_LANES};

/// Blocks end on multiples of this, counted from the reset, however the host cuts its own.
pub(crate) const BLOCK_FRAMES: usize = 128;
const FADE_S: f32 = 0.02;

/// One channel of a block. What lies beyond the block's length is finite, and has no meaning.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Block(pub(crate) [f32; BLOCK_FRAMES]);

impl Block {
    pub(crate) const SILENT: Self = Self([0.0; BLOCK_FRAMES]);

    /// The frames from `16 * row`.
    #[inline(always)]
    pub(crate) fn get<S: Simd>(&self, simd: S, row: usize) -> f32x16<S> {
        f32x16::from_slice(simd, &self.0[row * ROW_LANES % BLOCK_FRAMES..][..ROW_LANES])
    }

    #[inline(always)]
    pub(crate) fn put<S: Simd>(&mut self, row: usize, value: f32x16<S>) {
        value.store_slice(&mut self.0[row * ROW_LANES % BLOCK_FRAMES..][..ROW_LANES]);
    }
}

/// Unlike an assignment, this takes no longer than the block is.
#[inline(always)]
pub(crate) fn copy<S: Simd>(simd: S, to: &mut [Block; 2], from: &[Block; 2], extent: Extent) {
    for row in extent.rows() {
        to[0].put(row, from[0].get(simd, row));
        to[1].put(row, from[1].get(simd, row));
    }
}

/// The length of a block.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Extent {
    frames: usize,
    /// It ends on a multiple of `BLOCK_FRAMES`. Slow work happens then.
    pub(crate) is_tick: bool,
}

impl Extent {
    /// The limit shows the compiler that no bounds check is needed.
    #[inline(always)]
    pub(crate) fn frames(self) -> usize {
        self.frames.min(BLOCK_FRAMES)
    }

    #[inline(always)]
    pub(crate) fn rows(self) -> Range<usize> {
        0..self.frames().div_ceil(ROW_LANES)
    }
}

/// A path, and the input and output of its last block.
pub(crate) type Seen<'a, P> = (&'a P, [&'a [f32]; 2], [&'a [f32]; 2]);

/// An effect with one set of switches.
pub(crate) trait Path: Clone {
    type Settings: Copy;

    /// Like `clone_from`, but it never allocates.
    fn copy_from(&mut self, other: &Self);
    fn can_glide_to(&self, settings: &Self::Settings) -> bool;
    /// Unless it may `jump`, only for settings that it can glide to.
    fn set(&mut self, settings: &Self::Settings, jump: bool);
    /// How long it takes after a jump until its output is right.
    fn warming_frames(&self) -> usize;
    /// After this much silence, more of it changes nothing.
    fn resting_frames(&self) -> usize;
    /// Takes the state that a long silence would leave.
    fn rest(&mut self);
    /// Lets time pass while at rest.
    fn skip(&mut self, frames: usize);
    fn process<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [Block; 2],
        key: &[Block; 2],
        extent: Extent,
    );
}

#[derive(Debug)]
pub(crate) struct Effect<P: Path> {
    level: Level,
    pub(crate) path: Box<P>,
    /// The path as it was before a jump, while it fades out.
    former: Box<P>,
    fresh: Box<P>,
    /// What is left of the warming and then of the fade.
    former_frames: usize,
    fade_frames: usize,
    /// Settings that wait for the crossfade to end.
    waiting: Option<P::Settings>,
    blocks: Box<[[Block; 2]; 3]>,
    /// Since the reset.
    pub(crate) frames: u64,
    quiet_frames: usize,
    pub(crate) is_asleep: bool,
}

impl<P: Path> Effect<P> {
    pub(crate) fn new(path: P, sample_rate_hz: f32, level: Level) -> Self {
        Self {
            level,
            former: Box::new(path.clone()),
            fresh: Box::new(path.clone()),
            path: Box::new(path),
            former_frames: 0,
            fade_frames: (FADE_S * sample_rate_hz) as usize,
            waiting: None,
            blocks: Box::new([[Block::SILENT; 2]; 3]),
            frames: 0,
            quiet_frames: 0,
            is_asleep: true,
        }
    }

    pub(crate) fn reset(&mut self, settings: &P::Settings) {
        self.path.copy_from(&self.fresh);
        (self.former_frames, self.waiting, self.frames, self.is_asleep) = (0, None, 0, true);
        self.set(settings, true);
    }

    /// How much longer than its path's own tail it may sound.
    pub(crate) fn fading_frames(&self) -> usize {
        self.former_frames + self.waiting.map_or(0, |_| 2 * self.fade_frames)
    }

    pub(crate) fn set(&mut self, settings: &P::Settings, is_new_sound: bool) {
        (self.waiting, self.quiet_frames) = (None, 0);
        if self.is_asleep {
            self.path.set(settings, true);
            self.path.rest();
        } else if !is_new_sound && self.path.can_glide_to(settings) {
            self.path.set(settings, false);
        } else if self.former_frames > 0 {
            self.waiting = Some(*settings);
        } else {
            self.former.copy_from(&self.path);
            self.path.set(settings, true);
            self.former_frames = self.path.warming_frames() + self.fade_frames;
        }
    }

    /// `watch` is given the path, and the input and output of each block that is not slept through.
    #[inline(always)]
    pub(crate) fn process(
        &mut self,
        [left, right]: [&mut [f32]; 2],
        key: Option<[&[f32]; 2]>,
        mut watch: impl FnMut(Option<Seen<P>>, usize),
    ) {
        let (total, mut start) = (left.len().min(right.len()), 0);
        while start < total {
            let until_tick = BLOCK_FRAMES - self.frames as usize % BLOCK_FRAMES;
            let until_faded = if self.former_frames > 0 { self.former_frames } else { usize::MAX };
            let most = start..start + until_tick.min(until_faded).min(total - start);
            let keys = |range: Range<usize>| {
                key.map(|key| key.map(|side| side.get(range.clone()).unwrap_or_default()))
            };
            let [key_left, key_right] = keys(most.clone()).unwrap_or_default();
            let inputs = [&left[most.clone()], &right[most.clone()], key_left, key_right];
            // It wakes on the very frame, or its state would depend on where blocks start.
            let slept = if self.is_asleep { silent_start(inputs) } else { 0 };
            let frames = if slept > 0 { slept } else { most.len() };
            if slept > 0 {
                self.path.skip(frames);
                watch(None, frames);
            } else {
                self.quiet_frames =
                    silent_end(inputs).unwrap_or(self.quiet_frames.saturating_add(frames));
                let (extent, key) =
                    (Extent { frames, is_tick: frames == until_tick }, keys(most.clone()));
                let sides = [&mut left[most.clone()], &mut right[most]];
                dispatch!(self.level.token, simd => self.render(simd, [sides[0], sides[1]], key, extent));
                let output = self.blocks[0].each_ref().map(|side| &side.0[..frames]);
                watch(Some((&self.path, [sides[0], sides[1]], output)), frames);
                sides
                    .into_iter()
                    .zip(output)
                    .for_each(|(side, output)| side.copy_from_slice(output));
                self.is_asleep = extent.is_tick
                    && self.former_frames == 0
                    && self.quiet_frames > self.path.resting_frames();
                if self.is_asleep {
                    self.path.rest();
                }
            }
            (start, self.frames) = (start + frames, self.frames + frames as u64);
            if let Some(settings) = self.waiting.filter(|_| self.former_frames == 0) {
                self.set(&settings, true);
            }
        }
    }

    #[inline(always)]
    fn render<S: Simd>(
        &mut self,
        simd: S,
        input: [&[f32]; 2],
        key: Option<[&[f32]; 2]>,
        extent: Extent,
    ) {
        let [audio, keys, faded] = &mut *self.blocks;
        for (side, (block, key_block)) in audio.iter_mut().zip(keys.iter_mut()).enumerate() {
            block.0[..extent.frames()].copy_from_slice(input[side]);
            block.0[extent.frames()..extent.rows().end * ROW_LANES].fill(0.0);
            if let Some(key) = key {
                key_block.0[..key[side].len()].copy_from_slice(key[side]);
                key_block.0[key[side].len()..].fill(0.0);
            }
        }
        let is_fading = self.former_frames > 0;
        if is_fading {
            *faded = *audio;
        }
        // A loop, so that the path's code is compiled in once.
        for (path, audio) in [(&mut self.path, &mut *audio), (&mut self.former, &mut *faded)]
            .into_iter()
            .take(1 + usize::from(is_fading))
        {
            path.process(simd, audio, keys, extent);
        }
        for n in 0..if is_fading { extent.frames() } else { 0 } {
            self.former_frames -= 1;
            let left = (self.former_frames as f32 / self.fade_frames as f32).min(1.0);
            for (new, old) in audio.iter_mut().zip(&*faded) {
                new.0[n] += (old.0[n] - new.0[n]) * left * left * (3.0 - 2.0 * left);
            }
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
