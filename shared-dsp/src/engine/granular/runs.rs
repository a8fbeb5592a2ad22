//! Reading 16-bit samples. Four frames of a grain lie so close that one load and a shuffle fetch them.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i16x8, i16x32, i32x16, u8x64};

use super::grain::FRACTION_BITS;
use crate::simd::ROW_LANES;

/// What [`halves`] multiplies a sample by.
pub(super) const SCALE: f32 = 65_536.0;
const GROUP: usize = 4;
/// The samples that a group can reach: eight for the early taps, and the same two further on.
const RUN: usize = 10;

#[inline(always)]
pub(super) fn words<S: Simd>(simd: S, samples: &[i16], index: usize) -> f32x16<S> {
    i16x32::from_slice(simd, &samples[index * 32..][..32]).bitcast()
}

/// The earlier and the later of two samples in a word.
#[inline(always)]
pub(super) fn halves<S: Simd>(word: f32x16<S>) -> [f32x16<S>; 2] {
    let word: i32x16<S> = word.bitcast();
    [f32x16::float_from(word << 16), f32x16::float_from(word & !0xffff)]
}

pub(super) struct Runs<S: Simd> {
    step: i64,
    /// From a group's first frame to its lowest place.
    lowest: i64,
    /// For each lane: from the row's start to its group's lowest place, and from that to its own.
    groups: i32x16<S>,
    within: i32x16<S>,
}

impl<S: Simd> Runs<S> {
    /// Only if the step is small enough, and `frames` from `first` on keep clear of both ends.
    #[inline(always)]
    pub(super) fn new(
        simd: S,
        step: i64,
        [first, frames]: [i64; 2],
        plane: &[i16],
    ) -> Option<Self> {
        let last = first + step * frames;
        let (low, high) = (first.min(last) >> FRACTION_BITS, first.max(last) >> FRACTION_BITS);
        if step.abs() >= 2 << FRACTION_BITS || low < 1 || high + RUN as i64 > plane.len() as i64 {
            return None;
        }
        let lowest = step.min(0) * (GROUP as i64 - 1);
        let lanes = i32x16::from_fn(simd, |lane| lane as i32);
        Some(Self {
            step,
            lowest,
            groups: (lanes & !3) * step as i32 + lowest as i32,
            within: (lanes & 3) * step as i32 - lowest as i32,
        })
    }

    /// The first two taps and the last two, for the row that starts at `place`.
    #[inline(always)]
    pub(super) fn words(&self, simd: S, plane: &[i16], place: i64) -> (f32x16<S>, f32x16<S>) {
        let run = |group: usize| {
            let lowest = place + self.lowest + self.step * (group * GROUP) as i64;
            &plane[(lowest >> FRACTION_BITS) as usize - 1..][..RUN]
        };
        let runs: [_; ROW_LANES / GROUP] = [run(0), run(1), run(2), run(3)];
        // A lane's top byte is the sample that its taps start at.
        let places = ((self.groups + place as i32) & ((1 << FRACTION_BITS) - 1)) + self.within;
        let tops = u8x64::from_fn(simd, |byte| (byte as u8 % 16) | 3);
        let firsts = places.bitcast::<u8x64<S>>().swizzle_dyn_within_blocks(tops);
        let bytes = firsts + firsts + u8x64::from_fn(simd, |byte| byte as u8 % 4);
        macro_rules! taps {
            ($skip:expr) => {{
                let low = i16x8::from_slice(simd, &runs[0][$skip..][..8])
                    .combine(i16x8::from_slice(simd, &runs[1][$skip..][..8]));
                let high = i16x8::from_slice(simd, &runs[2][$skip..][..8])
                    .combine(i16x8::from_slice(simd, &runs[3][$skip..][..8]));
                low.combine(high).swizzle_dyn_within_blocks(bytes).bitcast()
            }};
        }
        (taps!(0), taps!(2))
    }
}
