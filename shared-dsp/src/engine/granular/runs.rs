//! Fetching taps. The frames of a grain lie so close that a few loads and shuffles fetch many.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i16x8, i16x32, i32x16, u8x64};

use super::grain::FRACTION_BITS;
use crate::effect::Block;
use crate::simd::ROW_LANES;
use crate::simd::spline::gather;

/// What [`halves`] multiplies a sample by.
pub(super) const SCALE: f32 = 65_536.0;

#[inline(always)]
fn words<S: Simd>(simd: S, samples: &[i16], index: usize) -> f32x16<S> {
    i16x32::from_slice(simd, &samples[index * 32..][..32]).bitcast()
}

/// From words that hold the first two taps and the last two.
#[inline(always)]
fn halves<S: Simd>((early, late): (f32x16<S>, f32x16<S>)) -> [f32x16<S>; 4] {
    let (early, late): (i32x16<S>, i32x16<S>) = (early.bitcast(), late.bitcast());
    [
        f32x16::float_from(early << 16),
        f32x16::float_from(early & !0xffff),
        f32x16::float_from(late << 16),
        f32x16::float_from(late & !0xffff),
    ]
}

/// The taps of a row, from a copy of each frame's four.
#[inline(always)]
pub(super) fn copied_taps<S: Simd>(simd: S, frames: &[[i16; 4]], row: usize) -> [f32x16<S>; 4] {
    let samples = frames[row * ROW_LANES..][..ROW_LANES].as_flattened();
    halves(words(simd, samples, 0).deinterleave(words(simd, samples, 1)))
}

/// Whether one shuffle reaches a whole row, as with AVX-512.
const fn is_wide<S: Simd>() -> bool {
    S::f32s::LEN == ROW_LANES
}

/// The lowest of a row's places in whole frames, and how many frames above that each lane is.
#[inline(always)]
fn offsets<S: Simd>(simd: S, place: i64, step: i64) -> (usize, i32x16<S>) {
    let lowest = (place + step.min(0) * (ROW_LANES as i64 - 1)) >> FRACTION_BITS;
    let lanes = i32x16::from_fn(simd, |lane| lane as i32);
    let places = lanes * step as i32 + (place - (lowest << FRACTION_BITS)) as i32;
    (lowest as usize, places >> FRACTION_BITS)
}

/// The taps of a row for both sides, which take turns in `samples`. `place` is that of the first tap.
#[inline(always)]
pub(super) fn stereo_taps<S: Simd>(
    simd: S,
    samples: &[f32],
    place: i64,
    step: i64,
) -> [[f32x16<S>; 4]; 2] {
    if is_wide::<S>() && step.abs() < (28 << FRACTION_BITS) / 15 {
        let (lowest, offsets) = offsets(simd, place, step);
        if let Some(run) = samples.get(2 * lowest..2 * lowest + 4 * ROW_LANES) {
            let early = Block::row_of(simd, run, 0).deinterleave(Block::row_of(simd, run, 1));
            let late = Block::row_of(simd, run, 2).deinterleave(Block::row_of(simd, run, 3));
            let mut bytes: u8x64<S> = (offsets * 0x0404_0404 + 0x0302_0100).bitcast();
            let (mut lefts, mut rights) = ([early.0; 4], [early.1; 4]);
            for (left, right) in lefts.iter_mut().zip(&mut rights) {
                *left = early.0.concat_swizzle_dyn(late.0, bytes);
                *right = early.1.concat_swizzle_dyn(late.1, bytes);
                bytes += 4;
            }
            return [lefts, rights];
        }
    }
    let last = samples.len() - 8;
    let frames = |lane: usize| {
        &samples[(2 * ((place + step * lane as i64) >> FRACTION_BITS) as usize).min(last)..][..8]
    };
    let [a, e, b, f] = gather(simd, |lane| &frames(lane)[..4]);
    let [c, g, d, h] = gather(simd, |lane| &frames(lane)[4..]);
    [[a, b, c, d], [e, f, g, h]]
}

/// Reads 16-bit samples. One load serves a group of frames: as many as a shuffle reaches.
pub(super) struct Runs<S: Simd> {
    step: i64,
    /// The lowest place of the first group.
    lowest: i64,
    /// For each lane: from the row's lowest place to its group's, and from that to its own.
    groups: i32x16<S>,
    within: i32x16<S>,
}

impl<S: Simd> Runs<S> {
    const GROUP: usize = if is_wide::<S>() { ROW_LANES } else { 4 };
    /// The samples that a group can reach: two a frame for the early taps, and the same two further on.
    const RUN: usize = 2 * Self::GROUP + 2;

    /// Only if the step is small enough, and `frames` from `first` on keep clear of both ends.
    #[inline(always)]
    pub(super) fn new(
        simd: S,
        step: i64,
        [first, frames]: [i64; 2],
        plane: &[i16],
    ) -> Option<Self> {
        // SSE2 has no shuffle of bytes.
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        simd.level().as_sse4_2()?;
        let last = first + step * frames;
        let (low, high) = (first.min(last) >> FRACTION_BITS, first.max(last) >> FRACTION_BITS);
        if step.abs() >= 2 << FRACTION_BITS
            || low < 1
            || high + Self::RUN as i64 > plane.len() as i64
        {
            return None;
        }
        let (back, inner) = (step.min(0) * (Self::GROUP as i64 - 1), Self::GROUP as i32 - 1);
        let lanes = i32x16::from_fn(simd, |lane| lane as i32);
        Some(Self {
            step,
            lowest: first + back,
            groups: (lanes & !inner) * step as i32,
            within: (lanes & inner) * step as i32 - back as i32,
        })
    }

    /// Rows are counted from the first frame.
    #[inline(always)]
    pub(super) fn taps(&self, simd: S, plane: &[i16], row: usize) -> [f32x16<S>; 4] {
        let lowest = self.lowest + self.step * (row * ROW_LANES) as i64;
        let last = plane.len() - Self::RUN;
        let run = |group: usize| {
            let place = lowest + self.step * (group * Self::GROUP) as i64;
            &plane[((place >> FRACTION_BITS) as usize - 1).min(last)..][..Self::RUN]
        };
        // A lane's top byte is the sample that its taps start at.
        let places = ((self.groups + lowest as i32) & ((1 << FRACTION_BITS) - 1)) + self.within;
        let tops = u8x64::from_fn(simd, |byte| (byte as u8 % 16) | 3);
        let firsts = places.bitcast::<u8x64<S>>().swizzle_dyn_within_blocks(tops);
        let bytes = firsts + firsts + u8x64::from_fn(simd, |byte| byte as u8 % 4);
        if is_wide::<S>() {
            let (early, late) = (words(simd, run(0), 0), words(simd, &run(0)[2..], 0));
            return halves((early.swizzle_dyn(bytes), late.swizzle_dyn(bytes)));
        }
        let runs = [run(0), run(1), run(2), run(3)];
        macro_rules! pairs {
            ($skip:expr) => {{
                let low = i16x8::from_slice(simd, &runs[0][$skip..][..8])
                    .combine(i16x8::from_slice(simd, &runs[1][$skip..][..8]));
                let high = i16x8::from_slice(simd, &runs[2][$skip..][..8])
                    .combine(i16x8::from_slice(simd, &runs[3][$skip..][..8]));
                low.combine(high).swizzle_dyn_within_blocks(bytes).bitcast()
            }};
        }
        halves((pairs!(0), pairs!(2)))
    }
}
