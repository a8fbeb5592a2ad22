//! The loss in each line: a gain between two shelves, in proportion to its length (Jot and Chaigne, 1991).

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::super::Settings;
use super::plan::Plan;
use crate::filter::{BUTTERWORTH, warped};
use crate::resample::INNER_RATE_HZ;
use crate::simd::Row;
use crate::simd::math::exp2;
use crate::units::DB_PER_DOUBLING;

const DB_PER_NEPER: f32 = 8.686;
const REFERENCE_HZ: f32 = 1000.0;
/// The most of the loss at 1 kHz that comes from one shelf.
const MOST_REACH: f32 = 0.1;
/// More loss on one pass would only make the shelves' slopes long.
const MOST_LOSS_DB: f32 = 72.0;

/// Decibels lost in a second in the low, middle and high band, and the two crossovers, warped.
pub(super) type Losses = [f32; 5];

/// How far each shelf has gone at a frequency, from 0 to 1.
fn shares([.., low, high]: Losses, hz: f32) -> [f32; 2] {
    let at = warped(hz, INNER_RATE_HZ);
    [at / low, high / at].map(|ratio| 1.0 / (1.0 + ratio.powi(4)))
}

pub(super) fn losses(settings: &Settings) -> Losses {
    let wanted = 60.0 / settings.decay_s;
    let (low, high) = (wanted / settings.low_decay, wanted / settings.high_decay);
    // A band that dies much faster than the middle keeps its distance, or it would take 1 kHz with it.
    let longest_s = Plan::of(settings.character).longest_line_s(settings);
    let distance = |loss: f32| {
        // A deep shelf reaches further than its depth alone says.
        let nepers = ((loss - wanted) * longest_s).clamp(0.01, MOST_LOSS_DB) / DB_PER_NEPER;
        ((loss / wanted - 1.0) * nepers.sinh() / nepers / MOST_REACH - 1.0).max(0.0).powf(0.25)
    };
    let crossovers_hz = [
        settings.low_crossover_hz.min(REFERENCE_HZ / distance(low)),
        settings.high_crossover_hz.max(REFERENCE_HZ * distance(high)),
    ];
    let [low_warped, high_warped] = crossovers_hz.map(|hz| warped(hz, INNER_RATE_HZ));
    // The shelves reach a little way into the middle, which makes up for that.
    let [of_low, of_high] = shares([0.0, 0.0, 0.0, low_warped, high_warped], REFERENCE_HZ);
    let middle = (wanted - of_low * low - of_high * high) / (1.0 - of_low - of_high);
    [low, middle, high, low_warped, high_warped]
}

impl Settings {
    /// The time in which a frequency falls by 60 dB in the network.
    pub fn decay_s_at(&self, hz: f32) -> f32 {
        let all @ [low, middle, high, ..] = losses(&self.limited());
        let [of_low, of_high] = shares(all, hz);
        60.0 / (middle + of_low * (low - middle) + of_high * (high - middle))
    }
}

/// For each shelf: its frequency, two weights for its band, and those of its band and its low end
/// in the output. Then the gain.
pub(super) type Coefficients<T> = [T; COEFFICIENTS];
pub(super) const COEFFICIENTS: usize = 11;

/// The gain is the treble's. One shelf lifts the middle and bass from there, and one the bass again.
#[inline(always)]
pub(super) fn coefficients<S: Simd>(
    losses: Losses,
    lengths_s: f32x16<S>,
    scale: f32,
) -> Coefficients<f32x16<S>> {
    let ([low, middle, high, low_warped, high_warped], mut doublings) = (losses, [lengths_s; 3]);
    for (doublings, loss) in doublings.iter_mut().zip([low, middle, high]) {
        *doublings = (lengths_s * loss).min(MOST_LOSS_DB) * -DB_PER_DOUBLING.recip();
    }
    let mut all = [exp2(doublings[2]) * scale; COEFFICIENTS];
    for (shelf, warped) in [low_warped, high_warped].into_iter().enumerate() {
        let lift = doublings[shelf] - doublings[shelf + 1];
        // Moving the poles by the fourth root of the gain leaves half of it at the crossover.
        let (frequency, root) = (exp2(lift * -0.25) * warped, exp2(lift * 0.5));
        let kept =
            f32x16::splat(lengths_s.simd, 1.0) / (frequency * (frequency + BUTTERWORTH) + 1.0);
        all[5 * shelf..][..5].copy_from_slice(&[
            frequency,
            kept,
            kept * frequency,
            (root - 1.0) * BUTTERWORTH,
            root * root - 1.0,
        ]);
    }
    all
}

/// The integrators of both shelves, for 16 lines.
pub(super) type States = [Row; 4];

/// A state-variable filter, in the form with the fewest products (Simper, 2013).
#[inline(always)]
fn shelf<S: Simd>(
    x: f32x16<S>,
    first: &mut f32x16<S>,
    second: &mut f32x16<S>,
    with: &[f32x16<S>],
) -> f32x16<S> {
    let band = (x - *second).mul_add(with[2], *first * with[1]);
    let low = band.mul_add(with[0], *second);
    (*first, *second) = (band + band - *first, low + low - *second);
    low.mul_add(with[4], band.mul_add(with[3], x))
}

/// One frame of 16 lines.
#[inline(always)]
pub(super) fn absorb<S: Simd>(
    x: f32x16<S>,
    [a, b, c, d]: &mut [f32x16<S>; 4],
    with: Coefficients<f32x16<S>>,
) -> f32x16<S> {
    shelf(shelf(x, a, b, &with[..5]), c, d, &with[5..]) * with[10]
}
