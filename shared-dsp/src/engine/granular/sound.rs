//! A recording, ready to be cut into grains.

use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16, i32x16};

use super::attacks::Attacks;
use super::layers::{self, MOST_TAPS};
use crate::simd::{Level, ROW_LANES};

/// Its layers have 16 bits, scaled to their own peak. All of them take 1.7 times the memory of the samples as floats.
/// A clone shares them.
#[derive(Debug, Clone)]
pub struct Sound {
    /// One channel follows the other. Each layer has what its numbers are to be multiplied by.
    pub(super) layers: Arc<[(Vec<i16>, f32)]>,
    pub(super) is_stereo: bool,
    pub(super) frames: usize,
    pub(super) rate_hz: f64,
    pub(super) attacks: Arc<Attacks>,
}

impl Sound {
    /// Takes the first two channels, which should be as long as each other.
    pub fn new(mut channels: Vec<Vec<f32>>, sample_rate_hz: f32) -> Self {
        channels.resize(channels.len().clamp(1, 2), Vec::new());
        channels.dedup();
        let (frames, width, rate_hz) = (
            channels[0].len().max(1),
            channels.len(),
            f64::from(crate::units::limited_rate(sample_rate_hz)),
        );
        let mut attacks = Attacks::new(rate_hz, frames);
        attacks.hear(&channels[0], &channels[width - 1]);
        for channel in &mut channels {
            channel.reserve_exact(2 * MOST_TAPS);
            channel.resize(frames + 2 * MOST_TAPS, 0.0);
            channel.rotate_right(MOST_TAPS);
        }
        let make = |layer: &layers::Layer| {
            let mut samples = vec![0; (frames + MOST_TAPS) / layer.stride * width];
            let peak = dispatch!(Level::best().token, simd => {
                // Once for the peak and once for the samples, so that no layer is held as floats.
                let peak = fill(simd, layer, &channels, None, &mut samples);
                fill(simd, layer, &channels, Some(32_767.0 / peak), &mut samples)
            });
            (samples, peak / 32_767.0 / super::runs::SCALE)
        };
        Self {
            layers: layers::ALL.iter().map(make).collect(),
            is_stereo: width == 2,
            frames,
            rate_hz,
            attacks: Arc::new(attacks),
        }
    }

    /// A layer's left and right. For a mono sound they are the same.
    #[inline(always)]
    pub(super) fn planes(&self, layer: usize) -> [&[i16]; 2] {
        let samples = &self.layers[layer].0;
        let frames = samples.len() >> usize::from(self.is_stereo);
        [&samples[..frames], &samples[samples.len() - frames..]]
    }

    /// How long it is.
    pub fn length_s(&self) -> f32 {
        (self.frames as f64 / self.rate_hz) as f32
    }

    /// Fills in the peaks of equal parts of it.
    pub fn outline(&self, peaks: &mut [f32]) {
        self.attacks.outline([0.0, self.frames as f64], peaks);
    }
}

/// Returns the layer's peak. Given a gain, it also stores the samples.
#[inline(always)]
fn fill<S: Simd>(
    simd: S,
    layer: &layers::Layer,
    channels: &[Vec<f32>],
    gain: Option<f32>,
    samples: &mut [i16],
) -> f32 {
    let (count, mut peaks) = (samples.len() / channels.len(), f32x16::splat(simd, 1e-20));
    for (channel, plane) in channels.iter().zip(samples.chunks_mut(count)) {
        for (row, stored) in plane.chunks_mut(ROW_LANES).enumerate() {
            let end = MOST_TAPS + (row * ROW_LANES + 1) * layer.stride;
            let made = layer.filter(simd, channel, end, stored.len());
            peaks = peaks.max(made.abs());
            if let Some(gain) = gain {
                let whole = i32x16::truncate_from((made * gain).round_ties_even()).to_array();
                stored.iter_mut().zip(whole).for_each(|(stored, whole)| *stored = whole as i16);
            }
        }
    }
    peaks.reduce_max()
}
