//! Delay lines with a lane for each voice.

use std::f32::consts::TAU;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};

use crate::simd::math::sine;
use crate::simd::{IntRow, ROW_LANES, Row};

/// A reader takes a new length this often, counted from the reset.
pub(super) const RUN_FRAMES: usize = 16;
/// With a fraction from this to one more, an all-pass filter forgets fastest.
const LEAST_FRACTION: f32 = 0.618;
/// A reader's shortest delay.
pub(super) const LEAST_FRAMES: f32 = 1.0 + LEAST_FRACTION + 0.001;

pub(super) type Long = Line<2048>;
pub(super) type Short = Line<256>;

/// `FRAMES` is a power of two.
#[derive(Debug, Clone)]
pub(super) struct Line<const FRAMES: usize>(Box<[Row; FRAMES]>);

impl<const FRAMES: usize> Line<FRAMES> {
    pub(super) fn new() -> Self {
        Self(vec![Row::ZERO; FRAMES].try_into().expect("it has that length"))
    }

    pub(super) fn clear(&mut self) {
        self.0.fill(Row::ZERO);
    }

    #[inline(always)]
    pub(super) fn clear_lanes<S: Simd>(&mut self, simd: S, lanes: mask32x16<S>) {
        let zero = Row::ZERO.get(simd);
        for row in self.0.iter_mut() {
            row.put(lanes.select(zero, row.get(simd)));
        }
    }

    /// Sets one voice's last `frames`, from how many frames ago each was.
    pub(super) fn fill(
        &mut self,
        (lane, now): (usize, usize),
        frames: usize,
        past: impl Fn(usize) -> f32,
    ) {
        for back in 1..=frames.min(FRAMES) {
            self.0[now.wrapping_sub(back) % FRAMES].0[lane % ROW_LANES] = past(back);
        }
    }

    pub(super) fn sample(&self, lane: usize, now: usize, back: f32) -> f32 {
        self.0[now.wrapping_sub(back as usize + 1) % FRAMES].0[lane]
    }

    #[inline(always)]
    pub(super) fn write<S: Simd>(&mut self, now: usize, samples: f32x16<S>) {
        self.0[now % FRAMES].put(samples);
    }

    /// The same frame for all voices.
    #[inline(always)]
    pub(super) fn row<S: Simd>(&self, simd: S, frame: usize) -> f32x16<S> {
        self.0[frame % FRAMES].get(simd)
    }

    #[inline(always)]
    fn gather<S: Simd>(&self, simd: S, now: usize, backs: &IntRow) -> f32x16<S> {
        let mut samples = [0.0; ROW_LANES];
        for (lane, (sample, back)) in samples.iter_mut().zip(&backs.0).enumerate() {
            *sample = self.0[(now as u32).wrapping_sub(*back as u32) as usize % FRAMES].0[lane];
        }
        f32x16::from_slice(simd, &samples)
    }

    /// On a straight line between samples, which dulls the treble a little. At least one frame back.
    #[inline(always)]
    pub(super) fn tap<S: Simd>(&self, simd: S, now: usize, frames: f32x16<S>) -> f32x16<S> {
        let (frames, mut backs) = (frames.max(1.0), IntRow::default());
        let whole = i32x16::truncate_from(frames);
        whole.store_slice(&mut backs.0);
        let near = self.gather(simd, now, &backs);
        let far = self.gather(simd, now.wrapping_sub(1), &backs);
        (far - near).mul_add(frames - f32x16::float_from(whole), near)
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct Head {
    backs: IntRow,
    coefficients: Row,
    states: Row,
}

impl Head {
    /// Moves some voices to a new length, with the state that they would have had there.
    #[inline(always)]
    fn place<S: Simd>(
        &mut self,
        simd: S,
        (line, now): (&Long, usize),
        [frames, cycles]: [f32x16<S>; 2],
        moved: mask32x16<S>,
    ) {
        let whole = i32x16::truncate_from(frames - LEAST_FRACTION);
        let (fraction, half) = (frames - f32x16::float_from(whole), cycles.max(1e-4) * 0.5);
        // Exact at the fundamental.
        let coefficient = sine((-fraction + 1.0) * half) / sine((fraction + 1.0) * half);
        moved.select(whole, i32x16::from_slice(simd, &self.backs.0)).store_slice(&mut self.backs.0);
        let newest = line.gather(simd, now.wrapping_sub(1), &self.backs);
        let older = line.gather(simd, now.wrapping_sub(2), &self.backs);
        let oldest = line.gather(simd, now.wrapping_sub(3), &self.backs);
        let guess = (oldest - older).mul_add(fraction, older);
        let output = (newest - guess).mul_add(coefficient, older);
        self.coefficients.put(moved.select(coefficient, self.coefficients.get(simd)));
        self.states.put(moved.select(newest - coefficient * output, self.states.get(simd)));
    }

    #[inline(always)]
    fn read<S: Simd>(&mut self, simd: S, line: &Long, now: usize) -> f32x16<S> {
        all_pass(line.gather(simd, now, &self.backs), self.coefficients.get(simd), &mut self.states)
    }
}

/// The glissable all-pass delay of Van Duyne, Jaffe, Scandalis and Stilson (1997): it loses no
/// treble, and it glides by fading from one head to the next.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Reader {
    heads: [Head; 2],
    pub(super) frames: Row,
    is_moving: bool,
}

impl Reader {
    /// Takes the length, and the pitch in cycles a frame. The voices in `new` jump there.
    #[inline(always)]
    pub(super) fn steer<S: Simd>(
        &mut self,
        simd: S,
        (line, now): (&Long, usize),
        [frames, cycles]: [f32x16<S>; 2],
        new: u16,
    ) {
        let frames = frames.max(LEAST_FRAMES).min(2040.0);
        if new != 0 {
            let new = mask32x16::from_bitmask(simd, new.into());
            for head in &mut self.heads {
                head.place(simd, (line, now), [frames, cycles], new);
            }
            self.frames.put(new.select(frames, self.frames.get(simd)));
        }
        if now.is_multiple_of(RUN_FRAMES) {
            if self.is_moving {
                self.heads[0] = self.heads[1];
            }
            let moved = !frames.simd_eq(self.frames.get(simd));
            self.is_moving = moved.any_true();
            if self.is_moving {
                self.heads[1] = self.heads[0];
                self.heads[1].place(simd, (line, now), [frames, cycles], moved);
                self.frames.put(frames);
            }
        }
    }

    #[inline(always)]
    pub(super) fn read<S: Simd>(&mut self, simd: S, line: &Long, now: usize) -> f32x16<S> {
        let old = self.heads[0].read(simd, line, now);
        if !self.is_moving {
            return old;
        }
        let share = (now % RUN_FRAMES + 1) as f32 / RUN_FRAMES as f32;
        (self.heads[1].read(simd, line, now) - old).mul_add(share, old)
    }
}

#[inline(always)]
pub(super) fn all_pass<S: Simd>(input: f32x16<S>, weight: f32x16<S>, state: &mut Row) -> f32x16<S> {
    let output = input.mul_add(weight, state.get(input.token()));
    state.put((-weight).mul_add(output, input));
    output
}

#[inline(always)]
pub(super) fn low_pass<S: Simd>(input: f32x16<S>, pole: f32x16<S>, state: &mut Row) -> f32x16<S> {
    let output = (state.get(input.token()) - input).mul_add(pole, input);
    state.put(output);
    output
}

/// A band-pass with a gain of one, and no shift of phase, at its centre. See [`band_weights`].
#[inline(always)]
pub(super) fn band_pass<S: Simd>(
    input: f32x16<S>,
    [warped, scale, damping]: [f32x16<S>; 3],
    [first, second]: &mut [Row; 2],
) -> f32x16<S> {
    let (early, late) = (first.get(input.token()), second.get(input.token()));
    let band = (input - late).mul_add(warped, early) * scale;
    first.put(band + band - early);
    second.put(band.mul_add(warped + warped, late));
    band * damping
}

/// For a centre in cycles a frame, and one over Q.
#[inline(always)]
pub(super) fn band_weights<S: Simd>(cycles: f32x16<S>, damping: f32x16<S>) -> [f32x16<S>; 3] {
    let half = cycles.min(0.45) * 0.5;
    let warped = sine(half) / sine(half + 0.25);
    [warped, (warped * 0.0 + 1.0) / warped.mul_add(warped + damping, 1.0), damping]
}

/// The pole of a low-pass filter with this corner, in cycles a frame.
pub(super) fn pole_at(cycles: f32) -> f32 {
    (-TAU * cycles).exp()
}

/// The gain of [`low_pass`] at a pitch, and the frames that it delays it by.
pub(super) fn low_pass_response(pole: f32, cycles: f32) -> [f32; 2] {
    let (sin, half_sin) = ((TAU * cycles).sin(), (0.5 * TAU * cycles).sin());
    let (real, imaginary) = (1.0 - pole + 2.0 * pole * half_sin * half_sin, pole * sin);
    [
        (1.0 - pole) / (real * real + imaginary * imaginary).sqrt(),
        (imaginary / real).atan() / (TAU * cycles),
    ]
}
