//! Convolution with no latency: the first taps directly, and the rest in partitions that grow (Gardner, 1995).

mod source;
mod stage;
mod transform;

use std::sync::Arc;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use realfft::RealFftPlanner;

use self::source::Source;
use self::stage::Stage;
use super::relay::{Relay, Space};
use super::{Response, Settings, Shape};
use crate::effect::{Block, Extent};
use crate::simd::ROW_LANES;
use crate::units::limited_rate;

/// The taps that are applied directly, and the shortest partition.
const TICK_FRAMES: usize = 128;
const PARTITION_FRAMES: [usize; 4] = [TICK_FRAMES, 1024, 8192, 65_536];
/// A further size of partition costs more than this many of the last.
const MOST_PARTITIONS: usize = 40;
/// A response that takes more than this is not held twice, so a new shape fades out and then in.
const MOST_DOUBLED_BYTES: usize = 32 << 20;

#[derive(Debug, Clone)]
pub(super) struct Convolver {
    source: Source,
    /// For each path.
    taps: [[f32; TICK_FRAMES]; 4],
    /// The last tick and this one.
    recent: [[f32; 3 * TICK_FRAMES]; 2],
    input: [Box<[f32]>; 2],
    stages: Vec<Stage>,
    frames: usize,
}

impl Convolver {
    fn new(source: Source) -> Self {
        let (total, mut start, mut stages) = (source.most_frames(), TICK_FRAMES, Vec::new());
        let mut planner = RealFftPlanner::new();
        for (index, frames) in PARTITION_FRAMES.into_iter().enumerate() {
            // The next size needs one block to fill and one to be worked out.
            let next = PARTITION_FRAMES
                .get(index + 1)
                .filter(|_| total > start + MOST_PARTITIONS * frames);
            let end = next.map_or(total, |next| 2 * next);
            if end > start {
                stages.push(Stage::new(frames, start..end, source.most_paths(), &mut planner));
            }
            start = start.max(end);
        }
        let ring: Box<[f32]> =
            vec![0.0; 4 * stages.last().map_or(TICK_FRAMES, |stage| stage.frames)].into();
        Self {
            source,
            taps: [[0.0; TICK_FRAMES]; 4],
            recent: [[0.0; 3 * TICK_FRAMES]; 2],
            input: [ring.clone(), ring],
            stages,
            frames: 0,
        }
    }

    /// The first taps, for the rows of this tick that `frames` touch.
    #[inline(always)]
    fn head<S: Simd>(
        &self,
        simd: S,
        frames: std::ops::Range<usize>,
        sums: &mut [[f32; TICK_FRAMES]; 2],
    ) {
        for (path, taps) in self.source.paths.iter().zip(&self.taps) {
            for row in frames.start / ROW_LANES..frames.end.div_ceil(ROW_LANES) {
                let past = &self.recent[path.from][row * ROW_LANES..][..TICK_FRAMES + ROW_LANES];
                let mut parts = [f32x16::splat(simd, 0.0); 4];
                for group in 0..TICK_FRAMES / 4 {
                    for (offset, part) in parts.iter_mut().enumerate() {
                        let tap = 4 * group + offset;
                        *part = f32x16::from_slice(simd, &past[TICK_FRAMES - tap..][..ROW_LANES])
                            .mul_add(taps[tap], *part);
                    }
                }
                let sum = (parts[0] + parts[1])
                    + (parts[2] + parts[3])
                    + Block::row_of(simd, &sums[path.to], row);
                sum.store_slice(&mut sums[path.to][row * ROW_LANES..][..ROW_LANES]);
            }
        }
    }
}

impl Space for Convolver {
    fn can_follow(&self, settings: &Settings) -> bool {
        settings.shape == self.source.shape
    }

    fn follow(&mut self, _: &Settings) {}

    fn restart(&mut self, settings: &Settings) {
        let is_new_shape = !self.can_follow(settings);
        self.source.set(&settings.shape);
        self.stages.iter_mut().for_each(|stage| stage.restart(&self.source, is_new_shape));
        (self.recent, self.frames) = ([[0.0; 3 * TICK_FRAMES]; 2], 0);
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, audio: &mut [Block; 2], extent: Extent) {
        for path in 0..if self.frames == 0 { self.source.paths.len() } else { 0 } {
            self.source.read(simd, path, 0, 1, &mut self.taps[path]);
        }
        let mut done = 0;
        while done < extent.frames() {
            let start = self.frames % TICK_FRAMES;
            let span = start..TICK_FRAMES.min(start + extent.frames() - done);
            for (recent, side) in self.recent.iter_mut().zip(&*audio) {
                recent[TICK_FRAMES..][span.clone()].copy_from_slice(&side.0[done..][..span.len()]);
            }
            let mut sums = [[0.0; TICK_FRAMES]; 2];
            for (side, sums) in sums.iter_mut().enumerate() {
                for output in
                    self.stages.iter().filter_map(|stage| stage.output(side, self.frames - start))
                {
                    sums.iter_mut()
                        .zip(&output[..TICK_FRAMES])
                        .for_each(|(sum, sample)| *sum += sample);
                }
            }
            self.head(simd, span.clone(), &mut sums);
            for (side, sums) in audio.iter_mut().zip(&sums) {
                side.0[done..][..span.len()].copy_from_slice(&sums[span.clone()]);
            }
            (done, self.frames) = (done + span.len(), self.frames + span.len());
            if span.end == TICK_FRAMES {
                for (ring, recent) in self.input.iter_mut().zip(&mut self.recent) {
                    recent.copy_within(TICK_FRAMES..2 * TICK_FRAMES, 0);
                    let place = (self.frames - TICK_FRAMES) & (ring.len() - 1);
                    ring[place..][..TICK_FRAMES].copy_from_slice(&recent[..TICK_FRAMES]);
                }
                for stage in &mut self.stages {
                    stage.work(simd, &self.source, &self.input, self.frames);
                }
            }
        }
    }
}

/// A response with the memory to play it at one rate, for [`Reverb::load`](super::Reverb::load).
#[derive(Debug)]
pub struct Convolution {
    pub(super) relay: Relay<Convolver>,
    source: Source,
}

impl Convolution {
    /// It plays a response at its own rate exactly, and one at another through 16 taps of a sinc.
    pub fn new(response: Arc<Response>, sample_rate_hz: f32) -> Box<Self> {
        let sample_rate_hz = limited_rate(sample_rate_hz);
        let source = Source::new(response, sample_rate_hz);
        let is_doubled = 8 * source.most_frames() * (source.most_paths() + 2) <= MOST_DOUBLED_BYTES;
        let convolvers = vec![Convolver::new(source.clone()); 1 + usize::from(is_doubled)];
        Box::new(Self { relay: Relay::new(convolvers, sample_rate_hz), source })
    }

    pub(super) fn length_s(&self, shape: &Shape) -> f32 {
        self.source.length_s(shape)
    }
}
