//! Follows the pitch of one voice by YIN (de Cheveigné and Kawahara 2002).

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::simd::{ROW_LANES, Row};

/// About the rate that it is to be fed at. It then finds 58 Hz to 1.5 kHz.
pub(crate) const RATE_HZ: f32 = 12_000.0;
const LAG_ROWS: usize = 13;
const LAGS: usize = LAG_ROWS * ROW_LANES;
const LEAST_LAG: usize = 8;
const HOP: usize = 64;
/// The hops in its window.
const PARTS: usize = 4;
/// A dip is as deep as the share of the power that does not repeat. A pitch starts under the
/// first of these, and lasts under the second.
const VOICED_DEPTHS: [f32; 2] = [0.2, 0.35];
/// -80 dB over the window.
const LEAST_ENERGY: f32 = 1e-8 * (HOP * PARTS) as f32;

#[derive(Debug, Clone, Copy)]
struct Dip {
    lag: f32,
    depth: f32,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Tracker {
    /// The newest first, so that the lags of a sample lie in order.
    past: [f32; HOP + LAGS],
    filled: usize,
    /// For each of the last hops, the squared difference at every lag.
    parts: [[Row; LAG_ROWS]; PARTS],
    next_part: usize,
    /// In its own samples, while there is a pitch.
    pub(crate) period: Option<f32>,
}

impl Tracker {
    pub(crate) const EMPTY: Self = Self {
        past: [0.0; HOP + LAGS],
        filled: 0,
        parts: [[Row::ZERO; LAG_ROWS]; PARTS],
        next_part: 0,
        period: None,
    };

    /// Takes a signal with nothing above a quarter of its rate.
    #[inline(always)]
    pub(crate) fn push<S: Simd>(&mut self, simd: S, samples: &[f32; ROW_LANES]) {
        for &sample in samples {
            self.filled += 1;
            self.past[HOP - self.filled] = sample;
        }
        if self.filled < HOP {
            return;
        }
        let mut sums = [f32x16::splat(simd, 0.0); LAG_ROWS];
        for n in 0..HOP {
            for (row, sum) in sums.iter_mut().enumerate() {
                let change =
                    f32x16::from_slice(simd, &self.past[n + row * ROW_LANES..][..ROW_LANES])
                        - self.past[n];
                *sum = change.mul_add(change, *sum);
            }
        }
        let mut differences = [0.0; LAGS];
        for (row, sum) in sums.into_iter().enumerate() {
            self.parts[self.next_part][row].put(sum);
            let mut total = sum * 0.0;
            for part in &self.parts {
                total += part[row].get(simd);
            }
            total.store_slice(&mut differences[row * ROW_LANES..][..ROW_LANES]);
        }
        self.past.copy_within(..LAGS, HOP);
        (self.filled, self.next_part) = (0, (self.next_part + 1) % PARTS);
        self.period = choose(&differences, self.period);
    }
}

/// The lowest point of a parabola through a lag and its neighbours.
fn lowest(differences: &[f32; LAGS], lag: usize) -> Option<(f32, f32)> {
    let &[before, at, after] = differences.get(lag - 1..lag + 2)? else { return None };
    (at < before && at <= after).then(|| {
        let shift = 0.5 * (before - after) / (before - 2.0 * at + after);
        (lag as f32 + shift, (at - 0.25 * (before - after) * shift).max(0.0))
    })
}

fn choose(differences: &[f32; LAGS], former: Option<f32>) -> Option<f32> {
    let (mut dips, mut count) = ([Dip { lag: 0.0, depth: 0.0 }; LAGS / 2], 0);
    let mut sum: f32 = differences[..LEAST_LAG].iter().sum();
    for lag in LEAST_LAG..LAGS - 1 {
        sum += differences[lag];
        if differences[lag] * (lag as f32) < 0.7 * sum
            && let Some((place, difference)) = lowest(differences, lag)
        {
            dips[count] = Dip { lag: place, depth: difference * lag as f32 / sum };
            count += 1;
        }
    }
    let dips = &dips[..if sum > LEAST_ENERGY * LAGS as f32 { count } else { 0 }];
    let best = dips.iter().map(|dip| dip.depth).fold(1.0, f32::min);
    // Multiples of the period dip as well, and so does half of it under a strong second harmonic.
    let goes_on = |dip: &Dip| former.is_some_and(|former| (dip.lag / former - 1.0).abs() < 0.12);
    let dip = dips
        .iter()
        .find(|dip| dip.depth < if goes_on(dip) { 2.0 * best + 0.15 } else { 1.2 * best + 0.02 })?;
    if dip.depth > VOICED_DEPTHS[usize::from(goes_on(dip))] {
        return None;
    }
    // A short period is measured more finely at one of its multiples.
    let periods = (80.0 / dip.lag).floor().max(1.0);
    let guess = (periods * dip.lag).round() as usize;
    let finer = (guess - 1..=guess + 1).find_map(|lag| lowest(differences, lag));
    Some(finer.map_or(dip.lag, |(lag, _)| lag / periods))
}
