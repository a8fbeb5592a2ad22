//! Envelopes: the usual four stages, and those of rates and levels that FM has.

mod adsr;
mod level;
mod pitch;

pub use adsr::Adsr;
pub(crate) use adsr::{Envelope, Rates};
use fearless_simd::prelude::*;

pub(crate) use level::{
    FLOOR_OCTAVES, LevelEnvelopes, OCTAVES_IN_A_FALL, TIME_CONSTANTS_IN_A_RISE,
};
pub(crate) use pitch::PitchEnvelopes;

use crate::simd::Vector;

// A lane counts its stages as floats: 0, 1 and 2 move, and the rest are these.
const SUSTAINING: f32 = 3.0;
const RELEASING: f32 = 4.0;
const ENDED: f32 = 5.0;

/// For each lane, the one of four values that belongs to its stage.
#[inline(always)]
fn by_stage<S: Simd, V: Vector<S>>(stage: V, values: [V; 4]) -> V {
    let early = stage.simd_lt(1.0).select(values[0], values[1]);
    let late = stage.simd_lt(RELEASING).select(values[2], values[3]);
    stage.simd_lt(2.0).select(early, late)
}

#[inline(always)]
fn is_resting<S: Simd, V: Vector<S>>(stage: V) -> V::Mask {
    stage.simd_eq(SUSTAINING) | stage.simd_eq(ENDED)
}
