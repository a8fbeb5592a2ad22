//! An impulse response, and the paths from input to output that its channels stand for.

use std::f32::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use super::Layout;
use super::analysis::{BANDS_HZ, band_gain};

/// The silence before and after each channel, for the taps that read between its samples.
pub(super) const MARGIN: usize = 16;
/// B-format is heard through two cardioids, 60 degrees to each side.
const AHEAD: f32 = 0.25;
const ASIDE: f32 = 0.433;

/// One input's way to one output.
#[derive(Debug, Clone, Copy)]
pub(super) struct Path {
    pub(super) from: usize,
    pub(super) to: usize,
    /// Of each channel.
    pub(super) weights: [f32; 4],
}

const fn path(from: usize, to: usize, weights: [f32; 4]) -> Path {
    Path { from, to, weights }
}

const fn plain(from: usize, to: usize, channel: usize) -> Path {
    let mut weights = [0.0; 4];
    weights[channel] = 1.0;
    path(from, to, weights)
}

/// An impulse response, ready to be played or analysed.
#[derive(Debug, Clone)]
pub struct Response {
    pub(super) channels: Vec<Vec<f32>>,
    pub(super) rate_hz: f32,
    layout: Layout,
    /// Makes its mean gain one, over the octaves from 125 Hz to 8 kHz.
    pub(super) gain: f32,
}

impl Response {
    /// Takes the first one, two or four channels, and tells their layout from their sound.
    pub fn new(channels: Vec<Vec<f32>>, rate_hz: f32) -> Self {
        let mut response = Self::unweighed(channels, rate_hz);
        let bands = BANDS_HZ.into_iter().filter(|&hz| hz < 0.3 * rate_hz);
        let powers =
            bands.clone().flat_map(|hz| response.paths(None).iter().map(move |path| (hz, path)));
        let power: f64 =
            powers.map(|(hz, path)| band_gain(response.samples(path), hz, rate_hz)).sum();
        let mean = power / (2 * bands.count()) as f64;
        response.gain = if mean > 1e-24 { mean.sqrt().recip() as f32 } else { 1.0 };
        response
    }

    /// With a gain of one, which is all that an analysis needs.
    pub(super) fn unweighed(mut channels: Vec<Vec<f32>>, rate_hz: f32) -> Self {
        channels.resize(
            match channels.len() {
                0 | 1 => 1,
                2 | 3 => 2,
                _ => 4,
            },
            Vec::new(),
        );
        let frames = channels.iter().map(Vec::len).max().unwrap_or(0).max(1);
        for channel in &mut channels {
            channel.reserve_exact(frames + 2 * MARGIN - channel.len());
            channel.resize(frames + 2 * MARGIN, 0.0);
            channel.rotate_right(MARGIN);
            channel.shrink_to_fit();
        }
        let mut response = Self { channels, rate_hz, layout: Layout::Mono, gain: 1.0 };
        response.layout = response.guess_layout();
        response
    }

    /// The same response from channels that were converted to another rate.
    pub fn at_other_rate(&self, channels: Vec<Vec<f32>>, rate_hz: f32) -> Self {
        Self {
            layout: self.layout,
            gain: self.gain * self.rate_hz / rate_hz,
            ..Self::unweighed(channels, rate_hz)
        }
    }

    /// What its channels are taken to mean.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// Its length.
    pub fn length_s(&self) -> f32 {
        self.frames() as f32 / self.rate_hz
    }

    pub(super) fn frames(&self) -> usize {
        self.channels[0].len() - 2 * MARGIN
    }

    /// A layout that needs more channels than there are is passed over.
    pub(super) fn paths(&self, layout: Option<Layout>) -> &'static [Path] {
        match (layout.unwrap_or(self.layout), self.channels.len()) {
            (Layout::Mono, _) | (_, 1) => const { &[plain(0, 0, 0), plain(1, 1, 0)] },
            (Layout::Stereo, _) | (_, 2) => const { &[plain(0, 0, 0), plain(1, 1, 1)] },
            (Layout::TrueStereo, _) => {
                const { &[plain(0, 0, 0), plain(1, 1, 3), plain(0, 1, 1), plain(1, 0, 2)] }
            }
            (Layout::FuMa, _) => {
                const {
                    &[
                        path(0, 0, [FRAC_1_SQRT_2, AHEAD, ASIDE, 0.0]),
                        path(1, 1, [FRAC_1_SQRT_2, AHEAD, -ASIDE, 0.0]),
                    ]
                }
            }
            (Layout::AmbiX, _) => {
                const { &[path(0, 0, [0.5, ASIDE, 0.0, AHEAD]), path(1, 1, [0.5, -ASIDE, 0.0, AHEAD])] }
            }
        }
    }

    pub(super) fn samples(&self, path: &Path) -> impl Iterator<Item = f32> {
        let (weights, frames) = (path.weights, MARGIN..MARGIN + self.frames());
        frames.map(move |n| {
            self.channels.iter().zip(weights).map(|(channel, weight)| channel[n] * weight).sum()
        })
    }

    /// The first frame within 20 dB of the peak.
    pub(super) fn onset_frame(&self) -> usize {
        let peak = self.channels.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak));
        let firsts = self
            .channels
            .iter()
            .filter_map(|channel| channel.iter().position(|sample| sample.abs() > 0.1 * peak));
        firsts.min().map_or(0, |first| first - MARGIN)
    }

    /// No tag tells B-format from true stereo. In B-format the direct sound is the same wave in
    /// every channel, and it lacks the mirror symmetry of two sources and two microphones.
    fn guess_layout(&self) -> Layout {
        if self.channels.len() < 4 {
            return if self.channels.len() == 1 { Layout::Mono } else { Layout::Stereo };
        }
        let (onset, end) = (self.onset_frame() + MARGIN, self.channels[0].len());
        let after = |time_s: f32| (onset + (time_s * self.rate_hz) as usize).min(end);
        let product = |a: usize, b: usize, frames: Range<usize>| -> f64 {
            frames.map(|n| f64::from(self.channels[a][n]) * f64::from(self.channels[b][n])).sum()
        };
        let (first, rest) = (onset - MARGIN..after(0.001), after(0.02)..end);
        let [direct, late] =
            [&first, &rest].map(|frames| [0, 1, 2, 3].map(|n| product(n, n, frames.clone())));
        let shared: f64 = (1..4).map(|n| product(0, n, first.clone()).powi(2)).sum();
        let is_one_wave = shared > 0.5 * direct[0] * direct[1..].iter().sum::<f64>();
        let is_like = |a: f64, b: f64| a < 3.0 * b && b < 3.0 * a;
        let is_mirrored = is_like(direct[0], direct[3])
            && is_like(late[0], late[3])
            && direct[0] + direct[3] >= direct[1] + direct[2];
        // In a diffuse field W has three times the energy of each other channel, or 1.5 in FuMa.
        match 3.0 * late[0] / late[1..].iter().sum::<f64>() {
            _ if !is_one_wave || is_mirrored || late[0] < 0.01 * direct[0] => Layout::TrueStereo,
            ratio if ratio > 2.1 => Layout::AmbiX,
            _ => Layout::FuMa,
        }
    }
}
