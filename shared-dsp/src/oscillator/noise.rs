//! Pink noise that is the same sound at every sample rate.

use std::f32::consts::TAU;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex;

use crate::effect::{BLOCK_FRAMES, Block};
use crate::random;

/// Long enough that the ear does not find its loop.
const LOOP_S: usize = 4;
const TOP_HZ: f32 = 20_000.0;
/// It is white below this.
const CORNER_HZ: f32 = 200.0;

/// Two unlike sides, each with a power of one.
#[derive(Debug)]
pub(crate) struct Noise {
    /// Its start is stored again after its end.
    samples: Box<[f32]>,
    position: usize,
}

impl Noise {
    pub(crate) fn new(sample_rate_hz: f32) -> Self {
        // An odd rate would make the transform slow.
        let fft = RealFftPlanner::new()
            .plan_fft_inverse(LOOP_S * (sample_rate_hz as usize).next_multiple_of(100));
        let (mut bins, mut samples, mut power) = (fft.make_input_vec(), fft.make_output_vec(), 0.0);
        let end = (bins.len() - 1).min(TOP_HZ as usize * LOOP_S);
        for (index, bin) in bins.iter_mut().enumerate().take(end).skip(20 * LOOP_S) {
            let density = (CORNER_HZ + index as f32 / LOOP_S as f32).recip();
            *bin = Complex::from_polar(density.sqrt(), TAU * random::fraction(index as u32));
            power += 2.0 * f64::from(density);
        }
        _ = fft.process(&mut bins, &mut samples);
        samples.iter_mut().for_each(|sample| *sample /= power.sqrt() as f32);
        samples.extend_from_within(..BLOCK_FRAMES);
        Self { samples: samples.into(), position: 0 }
    }

    /// A block of each side, so many frames after a place from 0 to 1 in its loop.
    #[inline(always)]
    pub(crate) fn at(&self, frames: usize, place: f64) -> [&[f32]; 2] {
        let length = self.samples.len() - BLOCK_FRAMES;
        [0, 200].map(|side| {
            &self.samples[(frames + ((place * 400.0) as usize + side) * (length / 400)) % length..]
                [..BLOCK_FRAMES]
        })
    }

    pub(crate) fn restart(&mut self) {
        self.position = 0;
    }

    #[inline(always)]
    pub(crate) fn fill(&mut self, sides: &mut [Block; 2], frames: usize) {
        let length = self.samples.len() - BLOCK_FRAMES;
        for (side, start) in
            sides.iter_mut().zip([self.position, (self.position + length / 2) % length])
        {
            side.0[..frames].copy_from_slice(&self.samples[start..][..frames]);
        }
        self.position = (self.position + frames) % length;
    }
}
