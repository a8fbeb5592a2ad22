//! The recent input, and the copy of it that another thread can save.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64};

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::attacks::Attacks;
use super::layers::{self, LAYERS, MOST_TAPS};
use super::settings::{MOST_BUFFER_S, MOST_SIZE_S};
use crate::effect::{BLOCK_FRAMES, Ring};
use crate::simd::{Level, ROW_LANES};

/// What has been recorded, as it came.
#[derive(Debug)]
pub struct Tape {
    /// A ring of floats, in which the sides take turns.
    samples: Vec<AtomicU32>,
    /// The frames recorded in all, while they are frozen. Otherwise zero.
    frozen_frames: AtomicU64,
    freezes: AtomicU32,
}

impl Tape {
    /// While it is frozen, a number that differs from that of the freeze before.
    pub fn freeze_number(&self) -> Option<u32> {
        (self.frozen_frames.load(Acquire) > 0).then(|| self.freezes.load(Relaxed))
    }

    /// The frozen audio, left and right in turns. This allocates.
    pub fn frozen(&self) -> Vec<f32> {
        let (end, length) = (2 * self.frozen_frames.load(Acquire) as usize, self.samples.len());
        (end.saturating_sub(length)..end)
            .map(|index| f32::from_bits(self.samples[index % length].load(Relaxed)))
            .collect()
    }
}

/// The live source's memory.
#[derive(Debug)]
pub struct Live {
    /// Rings in which the sides take turns.
    pub(super) layers: [Vec<f32>; LAYERS],
    pub(super) attacks: Attacks,
    /// The frames recorded since it was emptied.
    pub(super) head: usize,
    pub(super) capacity: usize,
    /// The user froze it, so a reset leaves it alone.
    pub(super) is_kept: bool,
    past: [Ring; 2],
    tape: Arc<Tape>,
}

impl Live {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let capacity = (((MOST_BUFFER_S + MOST_SIZE_S) * sample_rate_hz) as usize + 4 * MOST_TAPS)
            .next_multiple_of(BLOCK_FRAMES);
        // Memory that starts as zeros is not taken until it is written.
        let samples = vec![0; 2 * capacity].into_iter().map(AtomicU32::new).collect();
        Self {
            layers: layers::ALL.each_ref().map(|layer| vec![0.0; 2 * capacity / layer.stride]),
            attacks: Attacks::new(sample_rate_hz.into(), capacity),
            head: 0,
            capacity,
            is_kept: false,
            past: [(); 2].map(|()| Ring::with_reach(MOST_TAPS, MOST_TAPS + BLOCK_FRAMES)),
            tape: Arc::new(Tape { samples, frozen_frames: 0.into(), freezes: 0.into() }),
        }
    }

    /// Frozen audio as it was saved, for an engine with this rate and these instructions.
    pub fn restored([left, right]: [&[f32]; 2], sample_rate_hz: f32, level: Level) -> Self {
        let mut live = Self::new(crate::units::limited_rate(sample_rate_hz));
        for (left, right) in left.chunks(BLOCK_FRAMES).zip(right.chunks(BLOCK_FRAMES)) {
            let frames = left.len().min(right.len());
            dispatch!(level.token, simd => live.record(simd, [&left[..frames], &right[..frames]]));
        }
        live.keep(true);
        live
    }

    /// For saving what is frozen.
    pub fn tape(&self) -> &Arc<Tape> {
        &self.tape
    }

    pub(super) fn empty(&mut self) {
        self.keep(false);
        self.past.iter_mut().for_each(Ring::clear);
        self.attacks.clear();
        self.head = 0;
    }

    pub(super) fn keep(&mut self, is_kept: bool) {
        self.is_kept = is_kept && self.head > 0;
        self.tape.freezes.fetch_add(1, Relaxed);
        self.tape.frozen_frames.store(if is_kept { self.head as u64 } else { 0 }, Release);
    }

    /// Takes up to a block.
    #[inline(always)]
    pub(super) fn record<S: Simd>(&mut self, simd: S, sides: [&[f32]; 2]) {
        let frames = sides[0].len();
        self.attacks.hear(sides[0], sides[1]);
        for (side, (ring, samples)) in self.past.iter_mut().zip(sides).enumerate() {
            ring.write(samples);
            let (past, mut place) = (ring.back(MOST_TAPS + frames), self.head % self.capacity);
            for sample in samples {
                self.tape.samples[2 * place + side].store(sample.to_bits(), Relaxed);
                place = if place + 1 == self.capacity { 0 } else { place + 1 };
            }
            for (layer, kept) in layers::ALL.iter().zip(&mut self.layers) {
                let mut place = self.head % self.capacity / layer.stride * 2;
                let first = layer.stride - self.head % layer.stride;
                for end in (first..frames + 1).step_by(layer.stride * ROW_LANES) {
                    let count = ((frames - end) / layer.stride + 1).min(ROW_LANES);
                    for &sample in
                        &layer.filter(simd, past, MOST_TAPS + end, count).to_array()[..count]
                    {
                        kept[place + side] = sample;
                        place = if place + 2 == kept.len() { 0 } else { place + 2 };
                    }
                }
            }
        }
        self.head += frames;
    }
}
