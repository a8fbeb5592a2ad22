//! Halves a rate with two chains of all-pass filters, which need no latency.
//!
//! The elliptic design is that of Valenzuela and Constantinides (1983).

use std::f64::consts::PI;

use crate::filter::flushed;

/// Each stage holds the two chains of the left channel, then those of the right.
#[derive(Debug, Clone, Copy)]
struct Halfband<const STAGES: usize> {
    coefficients: [[f32; 4]; STAGES],
    states: [[f32; 4]; STAGES],
}

impl<const STAGES: usize> Halfband<STAGES> {
    /// `transition` is the width between the bands, as a fraction of the higher rate.
    fn new(transition: f64) -> Self {
        let coefficients = std::array::from_fn(|stage| {
            let [even, odd] =
                [1, 2].map(|index| coefficient(2 * stage + index, 4 * STAGES + 1, transition));
            [even, odd, even, odd]
        });
        Self { coefficients, states: [[0.0; 4]; STAGES] }
    }

    /// Leaves the result in the first half of `frames`.
    #[inline(always)]
    fn process(&mut self, frames: &mut [[f32; 2]]) {
        let mut states = self.states;
        for index in 0..frames.len() / 2 {
            let (early, late) = (frames[2 * index], frames[2 * index + 1]);
            let mut values = [late[0], early[0], late[1], early[1]];
            for (coefficients, states) in self.coefficients.iter().zip(&mut states) {
                for lane in 0..4 {
                    let output = coefficients[lane] * values[lane] + states[lane];
                    states[lane] = values[lane] - coefficients[lane] * output;
                    values[lane] = output;
                }
            }
            frames[index] = [0.5 * (values[0] + values[1]), 0.5 * (values[2] + values[3])];
        }
        self.states = states;
    }
}

fn coefficient(index: usize, order: usize, transition: f64) -> f32 {
    let selectivity = ((1.0 - 2.0 * transition) * PI / 4.0).tan().powi(2);
    let root = (1.0 - selectivity * selectivity).powf(0.25);
    let e = 0.5 * (1.0 - root) / (1.0 + root);
    let nome = e + 2.0 * e.powi(5) + 15.0 * e.powi(9) + 150.0 * e.powi(13);
    let angle = index as f64 * PI / order as f64;
    let term = |i: i32, power: i32| (-1.0f64).powi(i) * nome.powi(power);
    let odd: f64 =
        (0..8).map(|i| term(i, i * (i + 1)) * (f64::from(2 * i + 1) * angle).sin()).sum();
    let even: f64 = (1..8).map(|i| term(i, i * i) * (f64::from(2 * i) * angle).cos()).sum();
    let w = (nome.powf(0.25) * odd / (even + 0.5)).powi(2);
    let x = ((1.0 - w * selectivity) * (1.0 - w / selectivity)).sqrt() / (1.0 + w);
    ((1.0 - x) / (1.0 + x)) as f32
}

/// Brings stereo frames down from two or four times the rate.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Decimator {
    first: Halfband<3>,
    last: Halfband<6>,
}

impl Decimator {
    pub(crate) fn new() -> Self {
        // The last stage is flat to 48 % of the lower rate, and 120 dB down from 52 %.
        Self { first: Halfband::new(0.23), last: Halfband::new(0.02) }
    }

    fn states(&mut self) -> impl Iterator<Item = &mut f32> {
        self.first.states.iter_mut().chain(&mut self.last.states).flatten()
    }

    pub(crate) fn reset(&mut self) {
        self.states().for_each(|state| *state = 0.0);
    }

    pub(crate) fn flush(&mut self) {
        self.states().for_each(|state| *state = flushed(*state));
    }

    /// Leaves the result at the start of `frames`.
    #[inline(always)]
    pub(crate) fn process(&mut self, mut frames: &mut [[f32; 2]], factor: usize) {
        if factor == 4 {
            self.first.process(frames);
            let half = frames.len() / 2;
            frames = &mut frames[..half];
        }
        if factor >= 2 {
            self.last.process(frames);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gain_db(factor: usize, hz: f64) -> f64 {
        let step = 2.0 * PI * hz / (48_000 * factor) as f64;
        let phases = (0..4096 * factor).map(|n| n as f64 * step);
        let mut frames: Vec<_> =
            phases.map(|phase| [phase.sin() as f32, phase.cos() as f32]).collect();
        Decimator::new().process(&mut frames, factor);
        20.0 * f64::from(frames[4095][0].hypot(frames[4095][1])).log10()
    }

    #[test]
    fn keeps_the_audio_band_and_removes_what_would_fold() {
        for factor in [2, 4] {
            assert!((1..23).all(|khz| gain_db(factor, f64::from(khz) * 1e3).abs() < 0.001));
            assert!((25..24 * factor).all(|khz| gain_db(factor, khz as f64 * 1e3) < -115.0));
        }
    }
}
