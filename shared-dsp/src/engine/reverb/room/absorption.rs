//! The loss in each line: a gain between two shelves, in proportion to its length (Jot and Chaigne, 1991).

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::super::Settings;
use crate::filter::{BUTTERWORTH, warped};
use crate::resample::INNER_RATE_HZ;
use crate::simd::Row;
use crate::simd::math::exp2;
use crate::units::DB_PER_DOUBLING;

const REFERENCE_HZ: f32 = 1000.0;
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
    let [low_warped, high_warped] =
        [settings.low_crossover_hz, settings.high_crossover_hz].map(|hz| warped(hz, INNER_RATE_HZ));
    // The shelves reach a little way into the middle, which makes up for that.
    let [of_low, of_high] = shares([0.0, 0.0, 0.0, low_warped, high_warped], REFERENCE_HZ);
    let middle = (wanted - of_low * low - of_high * high) / (1.0 - of_low - of_high);
    [low, middle.max(0.25 * wanted), high, low_warped, high_warped]
}

impl Settings {
    /// The time in which a frequency falls by 60 dB in the network.
    pub fn decay_s_at(&self, hz: f32) -> f32 {
        let all @ [low, middle, high, ..] = losses(&self.limited());
        let [of_low, of_high] = shares(all, hz);
        60.0 / (middle + of_low * (low - middle) + of_high * (high - middle))
    }
}

/// For each shelf its frequency, its scale, and the weights of its band and its end. Then the gain.
pub(super) type Coefficients<T> = [T; 9];

/// `scale` multiplies the gain.
#[inline(always)]
pub(super) fn coefficients<S: Simd>(
    losses: Losses,
    lengths_s: f32x16<S>,
    scale: f32,
) -> Coefficients<f32x16<S>> {
    let [low, middle, high, low_warped, high_warped] = losses;
    let middle_db = (lengths_s * middle).min(MOST_LOSS_DB);
    let mut all = [exp2(middle_db * -DB_PER_DOUBLING.recip()) * scale; 9];
    for (shelf, (loss, warped, lean)) in
        [(low, low_warped, -0.25), (high, high_warped, 0.25)].into_iter().enumerate()
    {
        let doublings =
            (middle_db - (lengths_s * loss).min(MOST_LOSS_DB)) * DB_PER_DOUBLING.recip();
        // Moving the poles by the fourth root of the gain leaves half of it at the crossover.
        let (frequency, root) = (exp2(doublings * lean) * warped, exp2(doublings * 0.5));
        all[4 * shelf] = frequency;
        all[4 * shelf + 1] =
            f32x16::splat(lengths_s.simd, 1.0) / (frequency * (frequency + BUTTERWORTH) + 1.0);
        all[4 * shelf + 2] = (root - 1.0) * BUTTERWORTH;
        all[4 * shelf + 3] = root * root - 1.0;
    }
    all
}

/// The integrators of both shelves, for 16 lines.
pub(super) type States = [Row; 4];

/// One frame of 16 lines, through state-variable filters.
#[inline(always)]
pub(super) fn absorb<S: Simd>(
    mut x: f32x16<S>,
    states: &mut [f32x16<S>; 4],
    with: &Coefficients<f32x16<S>>,
) -> f32x16<S> {
    for shelf in 0..2 {
        let (frequency, first, second) =
            (with[4 * shelf], states[2 * shelf], states[2 * shelf + 1]);
        let high = first.mul_add(-(frequency + BUTTERWORTH), x - second) * with[4 * shelf + 1];
        let band = high.mul_add(frequency, first);
        let low = band.mul_add(frequency, second);
        (states[2 * shelf], states[2 * shelf + 1]) =
            (high.mul_add(frequency, band), band.mul_add(frequency, low));
        x = (if shelf == 0 { low } else { high })
            .mul_add(with[4 * shelf + 3], band.mul_add(with[4 * shelf + 2], x));
    }
    x * with[8]
}
