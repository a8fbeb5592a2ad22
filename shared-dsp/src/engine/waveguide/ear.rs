//! The player's ear. A bow or a reed pulls a note off its resonance, by an amount that no formula gives.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::delay::{band_pass, band_weights};
use crate::simd::Row;

/// It corrects up to 80 cents.
const MOST_TRIM: f32 = 0.046;
/// A period that is further off than this belongs to an attack, or to another register.
const MOST_ERROR: f32 = 0.06;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Ear {
    band: [Row; 2],
    last: Row,
    /// Of the wanted pitch, since the fundamental last rose through zero.
    cycles: Row,
    /// What is to be added to the loop, as a share of the period.
    pub(super) trim: Row,
}

/// The wanted pitch in cycles a frame, the share of each period's error to correct, and a filter.
#[derive(Clone, Copy)]
pub(super) struct Listening<S: Simd>(f32x16<S>, f32x16<S>, [f32x16<S>; 3]);

impl<S: Simd> Listening<S> {
    #[inline(always)]
    pub(super) fn new(cycles: f32x16<S>, haste: f32x16<S>) -> Self {
        Self(cycles, haste, band_weights(cycles, cycles * 0.0 + 0.5))
    }
}

impl Ear {
    pub(super) fn clear(&mut self, lane: usize) {
        let [first, second] = &mut self.band;
        for row in [first, second, &mut self.last, &mut self.trim] {
            row.0[lane] = 0.0;
        }
        self.cycles.0[lane] = 2.0;
    }

    #[inline(always)]
    pub(super) fn hear<S: Simd>(&mut self, simd: S, listening: Listening<S>, sound: f32x16<S>) {
        let Listening(step, haste, weights) = listening;
        let (now, last) = (band_pass(sound, weights, &mut self.band), self.last.get(simd));
        let (cycles, has_risen) =
            (self.cycles.get(simd) + step, last.simd_lt(0.0) & now.simd_ge(0.0));
        let since = step * now / (now - last).max(1e-30);
        let (error, trim) = (cycles - since - 1.0, self.trim.get(simd));
        let corrected = (trim - error * haste).max(-MOST_TRIM).min(MOST_TRIM);
        self.trim.put((has_risen & error.abs().simd_lt(MOST_ERROR)).select(corrected, trim));
        self.cycles.put(has_risen.select(since, cycles));
        self.last.put(now);
    }
}
