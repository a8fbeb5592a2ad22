//! The voices' filters, with no delay in their feedback (Zavalishin, The Art of VA Filter Design).
//! Both sides of eight voices go through at once.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use realfft::num_complex::Complex;

use super::Filter;
use super::line::{Line, Span};
use crate::effect::Block;
use crate::memo::Memo;
use crate::simd::math::flush;
use crate::simd::matrix::transpose;
use crate::simd::{ROW_LANES, Row, load};

pub(super) const VOICES: usize = ROW_LANES / 2;
/// At full drive the signal is this many times the level at which the curve bends.
const MOST_DRIVE: f32 = 16.0;

impl Filter {
    /// The damping of the others, or the ladder's feedback.
    pub(super) fn tightness(self, resonance: f32) -> f32 {
        if self == Self::Ladder { 3.7 * resonance.sqrt() } else { 1.414 * 0.035f32.powf(resonance) }
    }

    /// Its gain at a frequency, as a multiple of the cutoff.
    pub fn gain(self, ratio: f32, resonance: f32) -> f32 {
        let (s, tightness) = (Complex::new(0.0, ratio), self.tightness(resonance));
        let [input, band, low] = self.weights(tightness);
        match self {
            Self::Ladder => (input / ((s + 1.0).powi(4) + tightness)).norm(),
            _ => (input + (s * band + low) / (s * s + s * tightness + 1.0)).norm(),
        }
    }

    /// Of the input, the band and the bass. Resonance takes a little from them, to keep the loudness.
    fn weights(self, tightness: f32) -> [f32; 3] {
        let gain = (tightness / 1.414).sqrt().sqrt();
        match self {
            Self::Off => [1.0, 0.0, 0.0],
            Self::Lowpass => [0.0, 0.0, gain],
            Self::Highpass => [gain, -tightness * gain, -gain],
            Self::Bandpass => [0.0, 1.414 * gain * gain, 0.0],
            Self::Notch => [1.0, -tightness, 0.0],
            Self::Ladder => [1.0 + 0.5 * tightness, 0.0, 0.0],
        }
    }
}

/// One voice's.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct State {
    /// The warped cutoff, the tightness, three weights, and the drive.
    lines: [Line; 6],
    /// For each side: four integrators, and the last input.
    sides: [[f32; 5]; 2],
    weights: Memo<(Filter, f32), (f32, [f32; 3])>,
}

impl State {
    pub(super) fn clear(&mut self) {
        self.sides = Default::default();
    }

    #[inline(always)]
    pub(super) fn aim(
        &mut self,
        filter: Filter,
        [warped, resonance, drive]: [f32; 3],
        left: Option<f32>,
    ) {
        let (tightness, [input, band, low]) = self.weights.get((filter, resonance), |_| {
            let tightness = filter.tightness(resonance);
            (tightness, filter.weights(tightness))
        });
        for (line, to) in self.lines.iter_mut().zip([
            warped,
            tightness,
            input,
            band,
            low,
            MOST_DRIVE * drive * drive,
        ]) {
            line.aim(to, left);
        }
    }
}

/// Filters the blocks in their places. Each state has two of them.
#[inline(always)]
pub(super) fn play<S: Simd>(
    simd: S,
    filter: Filter,
    states: &mut [State],
    blocks: &mut [Block; ROW_LANES],
    span: Span,
) {
    let (mut ends, mut kept, zero) =
        ([[Row::ZERO; 6]; 2], [Row::ZERO; 5], f32x16::splat(simd, 0.0));
    for (lane, state) in states.iter().flat_map(|state| [state; 2]).enumerate() {
        for (index, line) in state.lines.iter().enumerate() {
            (ends[0][index].0[lane], ends[1][index].0[lane]) =
                (line.from, (line.to - line.from) * span.per_frame);
        }
        kept.iter_mut().zip(state.sides[lane % 2]).for_each(|(row, value)| row.0[lane] = value);
    }
    let (starts, slopes, [mut a, mut b, mut c, mut d, mut last]) =
        (load(simd, &ends[0]), load(simd, &ends[1]), load(simd, &kept));
    let is_driven = states.iter().any(|state| !state.lines[5].is_zero());
    for row in 0..span.rows() {
        let mut square = [zero; ROW_LANES];
        for (vector, block) in square.iter_mut().zip(&*blocks).take(2 * states.len()) {
            *vector = block.get(simd, row);
        }
        square = transpose(square);
        for (n, frame) in square.iter_mut().enumerate().take(span.frames - row * ROW_LANES) {
            let (along, mut now) = ((span.done + row * ROW_LANES + n + 1) as f32, starts);
            for (value, slope) in now.iter_mut().zip(slopes) {
                *value = slope.mul_add(along, *value);
            }
            let ([warped, tightness, dry, band_gain, low_gain, drive], mut input) = (now, *frame);
            if is_driven {
                // The mean of x / sqrt(1 + x^2) from the last sample to this has a closed form, and few aliases (Parker and others 2016).
                let (x, before) = (input * drive, last * drive);
                let roots = x.mul_add(x, 1.0).sqrt() + before.mul_add(before, 1.0).sqrt();
                let (mean, edge) = ((input + last) * 0.5, (input - last) * 0.5);
                input = (mean + edge * 4.0 / (roots * roots))
                    * (drive * drive).mul_add(0.2, 1.0).sqrt()
                    * 2.0
                    / roots;
            }
            last = *frame;
            *frame = if filter == Filter::Ladder {
                let share = warped / (warped + 1.0);
                let held = a.mul_add(share, b).mul_add(share, c).mul_add(share, d) * (-share + 1.0);
                let mut signal = (input * dry - tightness * held)
                    / (tightness * share * share).mul_add(share * share, 1.0);
                for state in [&mut a, &mut b, &mut c, &mut d] {
                    let step = (signal - *state) * share;
                    signal = *state + step;
                    *state = signal + step;
                }
                signal
            } else {
                let band = (input - b).mul_add(warped, a) / warped.mul_add(warped + tightness, 1.0);
                let low = band.mul_add(warped, b);
                (a, b) = (band + band - a, low + low - b);
                low.mul_add(low_gain, band.mul_add(band_gain, input * dry))
            };
        }
        for (vector, block) in
            transpose(square).into_iter().zip(&mut *blocks).take(2 * states.len())
        {
            block.put(row, vector);
        }
    }
    for (row, value) in kept.iter_mut().zip([a, b, c, d, last]) {
        row.put(flush(value));
    }
    for (index, state) in states.iter_mut().enumerate() {
        state.sides = [2 * index, 2 * index + 1].map(|lane| kept.each_ref().map(|row| row.0[lane]));
    }
}
