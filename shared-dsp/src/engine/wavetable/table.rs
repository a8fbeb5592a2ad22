//! A table is kept as the harmonics of each frame, so that any note can be given just those that fit.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex;

/// Enough to reach 20 kHz from under the piano's lowest key.
pub(super) const MOST_HARMONICS: usize = 1024;
/// A table has no more frames.
pub const MOST_FRAMES: usize = 512;

/// A harmonic's amplitude and phase, as a cosine.
pub(super) type Partial = Complex<f32>;

/// Single cycles that a position moves through.
#[derive(Debug, Clone, PartialEq)]
pub struct Table {
    /// Frame after frame, from the fundamental up.
    pub(super) partials: Vec<Partial>,
    pub(super) harmonics: usize,
}

impl Table {
    /// Cuts samples into cycles of any one length. A last one that is cut short is filled with silence.
    pub fn from_cycles(samples: &[f32], length: usize) -> Self {
        let length = length.max(4);
        let (fft, harmonics) = (
            RealFftPlanner::new().plan_fft_forward(length),
            ((length - 1) / 2).min(MOST_HARMONICS),
        );
        let (mut cycle, mut bins, mut partials) =
            (fft.make_input_vec(), fft.make_output_vec(), Vec::new());
        for part in samples.chunks(length).take(MOST_FRAMES) {
            cycle.fill(0.0);
            cycle[..part.len()].copy_from_slice(part);
            _ = fft.process(&mut cycle, &mut bins);
            partials.extend(bins[1..=harmonics].iter().map(|bin| bin * (2.0 / length as f32)));
        }
        partials.resize(partials.len().max(harmonics), Partial::ZERO);
        Self { partials, harmonics }
    }

    /// How many cycles it has.
    pub fn frames(&self) -> usize {
        self.partials.len() / self.harmonics
    }

    /// Gives each frame the power of a sawtooth that goes from -1 to 1.
    pub(super) fn levelled(mut self) -> Self {
        for frame in self.partials.chunks_mut(self.harmonics) {
            let gain =
                (2.0 / 3.0 / (frame.iter().map(Partial::norm_sqr).sum::<f32>() + 1e-20)).sqrt();
            frame.iter_mut().for_each(|partial| *partial *= gain);
        }
        self
    }

    /// Adds the wave at a position from 0 to 1.
    #[inline(always)]
    pub(super) fn add(&self, position: f32, weight: f32, to: &mut [Partial]) {
        let place = position.clamp(0.0, 1.0) * (self.frames() - 1) as f32;
        for (frame, share) in
            [(place as usize, 1.0 - place.fract()), (place as usize + 1, place.fract())]
        {
            if share * weight != 0.0 {
                for (sum, partial) in
                    to.iter_mut().zip(&self.partials[frame * self.harmonics..][..self.harmonics])
                {
                    *sum += partial * (share * weight);
                }
            }
        }
    }
}
