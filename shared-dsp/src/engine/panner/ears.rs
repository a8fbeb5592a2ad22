//! The filters of one source's two ears, which fade from each tick's to the next's.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::aim::S_PER_M;
use super::filters::{LENGTHS_S, taps_in};
use super::{Point, Settings};
use crate::effect::{BLOCK_FRAMES, Block, Extent, Ring};
use crate::simd::{ROW_LANES, Row};

/// Rows that are filtered together, so that the sums do not wait for each other.
const ROWS_AT_ONCE: usize = 4;

#[derive(Debug, Clone)]
pub(super) struct Ears {
    rings: [Ring; 2],
    /// Each ear's response at the start of the line, and at its end.
    from: [Box<[f32]>; 2],
    to: [Box<[f32]>; 2],
    pub(super) taps: usize,
    is_moving: bool,
    /// What the responses at the end were made from.
    made_for: Option<(Point, f64, f32)>,
    pub(super) lag_s: f64,
}

impl Ears {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let most = taps_in(LENGTHS_S[3], sample_rate_hz);
        let responses = [(); 2].map(|()| vec![0.0; most].into_boxed_slice());
        Self {
            rings: [(); 2].map(|()| Ring::with_reach(most, most + BLOCK_FRAMES)),
            from: responses.clone(),
            to: responses,
            taps: 0,
            is_moving: false,
            made_for: None,
            lag_s: 0.0,
        }
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.rings.iter_mut().zip(&other.rings).for_each(|(ring, other)| ring.copy_from(other));
        for (response, other) in
            self.from.iter_mut().chain(&mut self.to).zip(other.from.iter().chain(&other.to))
        {
            response.copy_from_slice(other);
        }
        (self.taps, self.is_moving, self.made_for, self.lag_s) =
            (other.taps, other.is_moving, other.made_for, other.lag_s);
    }

    pub(super) fn clear(&mut self, taps: usize) {
        self.rings.iter_mut().for_each(Ring::clear);
        (self.taps, self.is_moving, self.made_for) = (taps.min(self.to[0].len()), false, None);
    }

    /// Ends a line with the share `left` of it unplayed. Gives the responses to fill in, if `goal` is new.
    #[inline(always)]
    pub(super) fn turn(&mut self, left: f32, goal: (Point, f64, f32)) -> Option<[&mut [f32]; 2]> {
        for (from, to) in self.from.iter_mut().zip(&self.to).filter(|_| self.is_moving) {
            for (from, to) in from[..self.taps].iter_mut().zip(to) {
                *from = to + (*from - to) * left;
            }
        }
        let is_new = self.made_for.replace(goal) != Some(goal);
        self.is_moving = is_new || self.is_moving && left > 0.0;
        is_new.then(|| self.to.each_mut().map(|response| &mut response[..self.taps]))
    }

    pub(super) fn arrive(&mut self) {
        self.from
            .iter_mut()
            .zip(&self.to)
            .for_each(|(from, to)| from[..self.taps].copy_from_slice(&to[..self.taps]));
        self.is_moving = false;
    }

    pub(super) fn is_still(&self) -> bool {
        !self.is_moving
    }

    /// Filters a block in its place. `line` is the frames of the line before it, and in all.
    #[inline(always)]
    pub(super) fn filter<S: Simd>(
        &mut self,
        simd: S,
        side: usize,
        block: &mut Block,
        [done, frames]: [usize; 2],
        extent: Extent,
    ) {
        self.rings[side].write(&block.0[..extent.frames()]);
        let past = self.rings[side].back(extent.frames() + self.taps - 1);
        let responses = [&self.to[side][..self.taps], &self.from[side][..self.taps]];
        for first in extent.rows().step_by(ROWS_AT_ONCE) {
            let past = &past[first * ROW_LANES..];
            let [to, from] = match (self.is_moving, extent.rows().end - first) {
                (true, 1) => convolve::<S, 2, 1>(simd, past, responses),
                (true, _) => convolve::<S, 2, ROWS_AT_ONCE>(simd, past, responses),
                (false, _) => [convolve::<S, 1, ROWS_AT_ONCE>(simd, past, [responses[0]])[0]; 2],
            };
            for (row, (from, to)) in (first..).zip(from.into_iter().zip(to)) {
                let along = (Row::COUNT.get(simd) + (done + row * ROW_LANES + 1) as f32)
                    * (frames as f32).recip();
                block.put(row, (to - from).mul_add(along, from));
            }
        }
    }
}

#[inline(always)]
fn convolve<S: Simd, const N: usize, const ROWS: usize>(
    simd: S,
    past: &[f32],
    responses: [&[f32]; N],
) -> [[f32x16<S>; ROWS_AT_ONCE]; N] {
    let (mut sums, taps) = ([[f32x16::splat(simd, 0.0); ROWS_AT_ONCE]; N], responses[0].len());
    for (samples, tap) in past.windows(ROWS * ROW_LANES).zip((0..taps).rev()) {
        for row in 0..ROWS {
            let samples = Block::row_of(simd, samples, row);
            for (sums, response) in sums.iter_mut().zip(responses) {
                sums[row] = samples.mul_add(response[tap], sums[row]);
            }
        }
    }
    sums
}

/// The shadow of a sphere, as one pole and one zero for each ear (Brown and Duda 1998).
pub(super) fn sphere(
    settings: &Settings,
    direction: Point,
    focus: f64,
    sample_rate_hz: f32,
    ears: [&mut [f32]; 2],
) {
    let warped =
        (0.5 * f64::from(settings.head_size_m) * S_PER_M * f64::from(sample_rate_hz)).recip();
    let (share, pole) = (warped / (1.0 + warped), (1.0 - warped) / (1.0 + warped));
    for (response, sign) in ears.into_iter().zip([1.0, -1.0]) {
        let from_ear_rad = (sign * direction.y).clamp(-1.0, 1.0).acos();
        let treble = 1.0 + (0.05 + 0.95 * (1.2 * from_ear_rad).cos()) * focus;
        let mut tail = (1.0 - treble) * share * (1.0 + pole);
        response[0] = ((treble + (1.0 - treble) * share) * 0.5f64.sqrt()) as f32;
        for tap in &mut response[1..] {
            *tap = if tail.abs() > 1e-12 { (tail * 0.5f64.sqrt()) as f32 } else { 0.0 };
            tail *= pole;
        }
    }
}
