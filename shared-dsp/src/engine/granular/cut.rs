//! Where in its source a grain is cut: clear of the write head, of attacks that are not its own, and in phase.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::grain::{Origin, Sources};
use super::layers;
use crate::effect::Block;
use crate::simd::ROW_LANES;

/// After an attack, this much of the source is heard only once.
const ATTACK_S: f64 = 0.06;
/// Longer grains are cut to the time between attacks, or all would wait for the next one.
const MOST_WAIT_S: f64 = 0.1;
/// A grain is shortened to no less than this share, to fit between two attacks.
const LEAST_SHARE: f64 = 0.25;
/// The longest period that grains line up with.
const PERIOD_S: f64 = 1.0 / 60.0;
/// The places that are tried, and the samples that are compared at each.
const MOST_SHIFTS: usize = 512;
const COMPARED: usize = 256;

/// A grain's way through its source.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cut {
    /// In the engine's frames.
    pub(super) onset: f64,
    pub(super) length: f64,
    /// That of its neighbours, if it had to be cut short.
    pub(super) usual_length: f64,
    /// In the source's frames, and those in one of the engine's.
    pub(super) start: f64,
    pub(super) step: f64,
    /// From 0 to 1: how far it adds up in phase with its neighbours.
    pub(super) coherence: f32,
}

impl Cut {
    /// `scan` is where the source would be at the onset, and `speed` how fast that moves.
    ///
    /// Each attack is due when the scan gets there. A grain that sounds then plays it at that very
    /// moment, and every other keeps between the attacks.
    pub(super) fn keep_attacks(
        &mut self,
        around: impl Fn(f64) -> [f64; 2],
        [scan, speed]: [f64; 2],
        source_rate_hz: f64,
    ) {
        let ([before, next], guard) = (around(scan), ATTACK_S * source_rate_hz);
        let room = (next - before - guard).max(MOST_WAIT_S * source_rate_hz) / self.step;
        (self.length, self.usual_length) = (self.length.min(room), self.usual_length.min(room));
        let due = (next - scan) / speed;
        if due < self.length {
            let lead = due.min((next - before - guard).max(0.5 * (next - before)) / self.step);
            let length = lead + (self.length - due).min((around(next + 1.0)[1] - next) / self.step);
            *self = Self {
                onset: self.onset + due - lead,
                length,
                start: next - lead * self.step,
                coherence: 1.0,
                ..*self
            };
        } else {
            // No earlier than the last grains that played the attack got to, or it would swell again.
            let first =
                before + guard.max(0.5 * self.length * self.step).min(0.6 * (next - before));
            self.length =
                self.length.min(((next - first) / self.step).max(LEAST_SHARE * self.length));
            self.start = self.start.max(first).min(next - self.length * self.step);
        }
    }

    /// Moves the start earlier by up to a period, to where the source is most like it is at `like`.
    #[inline(always)]
    pub(super) fn align<S: Simd>(
        &mut self,
        simd: S,
        (sources, origin): (Sources, Origin),
        like: f64,
        source_rate_hz: f64,
    ) {
        let layer = (3..layers::LAYERS)
            .find(|&layer| source_rate_hz / layers::ALL[layer].stride as f64 <= 30_000.0)
            .unwrap_or(layers::LAYERS - 1);
        let (kept, mut pattern, mut samples) =
            (&layers::ALL[layer], [0.0; COMPARED], [0.0; COMPARED + MOST_SHIFTS]);
        let shifts = ((PERIOD_S * source_rate_hz) as usize / kept.stride)
            .next_multiple_of(ROW_LANES)
            .clamp(ROW_LANES, MOST_SHIFTS);
        // What lies before both places is compared, because that has been recorded.
        let back = (COMPARED + kept.ahead / kept.stride + 4) as f64;
        let (like, latest) =
            (kept.place_of(like) - back, (kept.place_of(self.start) - back).floor());
        sources.copy(origin, layer, like.floor() as i64, &mut pattern);
        sources.copy(
            origin,
            layer,
            latest as i64 - shifts as i64,
            &mut samples[..COMPARED + shifts],
        );
        let (mut likenesses, energy) =
            ([0.0; MOST_SHIFTS], pattern.iter().map(|sample| sample * sample).sum::<f32>());
        for row in 0..shifts / ROW_LANES {
            let mut sums = [f32x16::splat(simd, 0.0); 2];
            for (n, &known) in pattern.iter().enumerate() {
                let other = Block::row_of(simd, &samples[n..], row);
                sums = [other.mul_add(known, sums[0]), other.mul_add(other, sums[1])];
            }
            (sums[0] / (sums[1].sqrt() * energy.sqrt() + 1e-12))
                .store_slice(&mut likenesses[row * ROW_LANES..][..ROW_LANES]);
        }
        let best =
            (1..shifts - 1).max_by(|&a, &b| likenesses[a].total_cmp(&likenesses[b])).unwrap_or(1);
        let [before, at, after] = [best - 1, best, best + 1].map(|shift| likenesses[shift]);
        if at > 0.0 {
            let shift = best as f64
                + f64::from(
                    (0.5 * (before - after) / (before - 2.0 * at + after - 1e-9)).clamp(-0.5, 0.5),
                );
            let place = latest + back - shifts as f64 + shift + (like - like.floor());
            (self.start, self.coherence) =
                ((place - kept.place_of(0.0)) * kept.stride as f64, (at * at).min(1.0));
        }
    }
}
