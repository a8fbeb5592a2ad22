//! A response as it is to be played: trimmed, stretched, turned and faded.

use std::sync::{Arc, LazyLock};

use fearless_simd::prelude::*;

use super::super::response::{MARGIN, Path};
use super::super::settings::MOST_STRETCH;
use super::super::{Response, Shape};
use crate::resample::SincTable;
use crate::units::db_to_gain;

/// A cut gets a fade of this length.
const EDGE_S: f64 = 0.005;
/// Memory is taken for the most stretch, so that stops here, or at the response's own length.
const MOST_STRETCHED_S: f32 = 20.0;

static TABLE: LazyLock<SincTable> = LazyLock::new(|| SincTable::new(MARGIN, 1.0, 8.0));

#[derive(Debug, Clone)]
pub(super) struct Source {
    response: Arc<Response>,
    table: &'static SincTable,
    sample_rate_hz: f32,
    pub(super) shape: Shape,
    pub(super) paths: &'static [Path],
    pub(super) frames: usize,
    /// Where the first frame lies in the response, and the way to the next.
    first: f64,
    step: f64,
    gain: f64,
    /// The frames that fade at the start and at the end.
    edges: [f64; 2],
}

impl Source {
    pub(super) fn new(response: Arc<Response>, sample_rate_hz: f32) -> Self {
        let (shape, paths) = (Shape::default(), response.paths(None));
        let mut source = Self {
            response,
            table: &TABLE,
            sample_rate_hz,
            shape,
            paths,
            frames: 0,
            first: 0.0,
            step: 1.0,
            gain: 1.0,
            edges: [0.0; 2],
        };
        source.set(&shape);
        source
    }

    pub(super) fn most_frames(&self) -> usize {
        let own_s = self.response.length_s();
        ((own_s * MOST_STRETCH).min(MOST_STRETCHED_S.max(own_s)) * self.sample_rate_hz) as usize + 4
    }

    pub(super) fn most_paths(&self) -> usize {
        self.response.channels.len().max(2)
    }

    pub(super) fn length_s(&self, shape: &Shape) -> f32 {
        (self.response.length_s() * (shape.end - shape.start) * shape.stretch)
            .min(self.most_frames() as f32 / self.sample_rate_hz)
    }

    pub(super) fn set(&mut self, shape: &Shape) {
        let [start, end] = [shape.start, shape.end]
            .map(|share| (f64::from(share) * self.response.frames() as f64).round());
        let (speed, stretch) = (
            f64::from(self.response.rate_hz) / f64::from(self.sample_rate_hz),
            f64::from(shape.stretch),
        );
        let wanted =
            if end > start { ((end - start - 1.0) * stretch / speed) as usize + 1 } else { 0 };
        (self.shape, self.paths, self.frames) =
            (*shape, self.response.paths(shape.layout), wanted.min(self.most_frames()));
        // A reversed response that is too long loses its faint start, and not its loud end.
        let last = start + (self.frames.max(1) - 1) as f64 * speed / stretch;
        (self.first, self.step) =
            if shape.reversed { (last, -speed / stretch) } else { (start, speed / stretch) };
        self.gain = f64::from(self.response.gain) * speed / stretch.sqrt();
        let edge = (EDGE_S * f64::from(self.sample_rate_hz)).min(self.frames as f64 / 2.0);
        self.edges = [shape.start > 0.0, shape.end < 1.0 || self.frames < wanted]
            .map(|is_cut| if is_cut { edge } else { 0.0 });
        if shape.reversed {
            self.edges.reverse();
        }
    }

    /// Fills `samples` with every `stride`th frame of a path, from the frame `first`.
    #[inline(always)]
    pub(super) fn read<S: Simd>(
        &self,
        simd: S,
        path: usize,
        first: usize,
        stride: usize,
        samples: &mut [f32],
    ) {
        samples.fill(0.0);
        let count = self.frames.saturating_sub(first).div_ceil(stride).min(samples.len());
        let channels = self.response.channels.iter().zip(self.paths[path].weights);
        for (channel, weight) in channels.filter(|&(_, weight)| weight != 0.0) {
            for (index, sample) in samples[..count].iter_mut().enumerate() {
                let place =
                    self.first + (first + index * stride) as f64 * self.step + MARGIN as f64;
                let whole = place as usize;
                *sample += weight
                    * if self.step.abs() == 1.0 {
                        channel[whole]
                    } else {
                        self.table.read(
                            simd,
                            [&channel[whole + 1 - MARGIN / 2..]],
                            (place - whole as f64) as f32,
                        )[0]
                    };
            }
        }
        let kept = |frames: usize| {
            f64::from(db_to_gain(-self.shape.fade_db)).powf(frames as f64 / self.frames as f64)
        };
        let (mut gain, fall) = (self.gain * kept(first), kept(stride));
        for (index, sample) in samples[..count].iter_mut().enumerate() {
            let frame = first + index * stride;
            let mut edge = 1.0;
            for (distance, frames) in [frame + 1, self.frames - frame].into_iter().zip(self.edges) {
                if (distance as f64) < frames {
                    edge *= distance as f64 / frames;
                }
            }
            *sample *= (gain * edge) as f32;
            gain *= fall;
        }
    }
}
