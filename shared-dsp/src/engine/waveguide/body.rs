//! An instrument's body, as sixteen broad modes. The figures are our own, placed where the books have them.

use std::f32::consts::{PI, TAU};
use std::sync::LazyLock;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use realfft::num_complex::Complex;

use super::{Model, RATE_HZ};
use crate::simd::matrix::sums;
use crate::simd::{ROW_LANES, Row};

/// What passes beside the modes, and each mode's frequency, Q and gain.
#[derive(Debug)]
pub(super) struct Body(f32, [[f32; 3]; ROW_LANES]);

#[rustfmt::skip]
pub(super) static GUITAR: Body = Body(0.7, [
    [102.0, 14.0, 1.3], [198.0, 16.0, 1.6], [247.0, 20.0, 0.7], [385.0, 18.0, 1.0],
    [470.0, 20.0, 0.7], [640.0, 16.0, 0.6], [790.0, 18.0, 0.5], [1010.0, 14.0, 0.7],
    [1330.0, 14.0, 0.5], [1720.0, 12.0, 0.7], [2150.0, 12.0, 0.9], [2640.0, 10.0, 1.0],
    [3300.0, 10.0, 0.8], [4100.0, 8.0, 0.7], [5200.0, 8.0, 0.5], [6600.0, 6.0, 0.4],
]);
#[rustfmt::skip]
static VIOLIN: Body = Body(0.22, [
    [105.0, 5.0, 0.5], [185.0, 7.0, 0.6], [277.0, 10.0, 0.9], [405.0, 14.0, -0.5],
    [462.0, 14.0, 1.2], [548.0, 14.0, 1.2], [720.0, 12.0, -0.7], [905.0, 12.0, 1.0],
    [1130.0, 14.0, 0.8], [1480.0, 16.0, -0.5], [1880.0, 14.0, 1.3], [2240.0, 14.0, 1.8],
    [2650.0, 14.0, -1.7], [3100.0, 12.0, 1.5], [3700.0, 10.0, -1.0], [4600.0, 6.0, 0.5],
]);
#[rustfmt::skip]
static SOUNDBOARD: Body = Body(0.65, [
    [88.0, 8.0, 0.5], [127.0, 10.0, 0.8], [176.0, 12.0, 0.9], [233.0, 12.0, 0.7],
    [301.0, 12.0, 0.9], [392.0, 12.0, 0.7], [505.0, 12.0, 0.9], [655.0, 12.0, 0.7],
    [850.0, 12.0, 0.9], [1100.0, 12.0, 0.8], [1430.0, 12.0, 1.0], [1850.0, 12.0, 0.8],
    [2400.0, 10.0, 0.9], [3100.0, 10.0, 0.7], [4000.0, 8.0, 0.5], [5300.0, 6.0, 0.3],
]);
/// A bell and its holes let out the treble better than the bass.
#[rustfmt::skip]
static HORN: Body = Body(0.4, [
    [480.0, 3.0, 0.5], [640.0, 4.0, 0.6], [880.0, 5.0, 0.4], [1180.0, 6.0, 0.5],
    [1450.0, 7.0, 0.9], [1720.0, 8.0, 1.0], [2050.0, 8.0, 0.8], [2400.0, 8.0, 1.0],
    [2800.0, 8.0, 1.3], [3250.0, 8.0, 1.2], [3800.0, 8.0, 0.9], [4400.0, 8.0, 0.9],
    [5100.0, 7.0, 0.8], [5900.0, 6.0, 0.7], [6900.0, 5.0, 0.6], [8000.0, 4.0, 0.5],
]);

/// What the guitar's body adds to a blow of one. It goes into the string, and not after it (Smith 1993).
pub(super) static KNOCK: LazyLock<Vec<f32>> = LazyLock::new(|| {
    const FRAMES: usize = 8192;
    let sample = |n: usize| {
        let mode = |&[hz, q, gain]: &[f32; 3]| {
            let turn = TAU * hz / RATE_HZ;
            gain * turn / q * (-0.5 * turn / q * n as f32).exp() * (turn * n as f32).cos()
        };
        let fade = (0.5 * PI * n as f32 / FRAMES as f32).cos().powi(2);
        fade * GUITAR.1.iter().map(mode).sum::<f32>() + if n == 0 { GUITAR.0 - 1.0 } else { 0.0 }
    };
    (0..FRAMES).map(sample).collect()
});

impl Body {
    /// The one that all of a model's voices go through.
    pub(super) fn of(model: Model) -> Option<&'static Self> {
        match model {
            Model::Bowed => Some(&VIOLIN),
            Model::Piano => Some(&SOUNDBOARD),
            Model::Clarinet | Model::Saxophone => Some(&HORN),
            _ => None,
        }
    }

    pub(super) fn gain(&self, cycles: f32, amount: f32) -> f32 {
        let mode = |&[hz, q, gain]: &[f32; 3]| {
            let ratio = cycles * RATE_HZ / hz;
            gain / Complex::new(1.0, q * (ratio - ratio.recip()))
        };
        (1.0 + amount * (self.0 - 1.0 + self.1.iter().map(mode).sum::<Complex<f32>>()))
            .norm_sqr()
            .sqrt()
    }
}

/// A body as it rings on one side.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ringing {
    direct: f32,
    /// Each mode's spring, loss and gain.
    weights: [Row; 3],
    states: [Row; 2],
}

impl Ringing {
    /// The two sides hear every second mode a little apart, as two microphones would.
    pub(super) fn new(body: &Body, side: usize) -> Self {
        let mut weights = [Row::ZERO; 3];
        for (mode, [hz, q, gain]) in body.1.into_iter().enumerate() {
            let cycles = hz / RATE_HZ * [0.988, 1.012][(mode + side) % 2];
            let loss = TAU * cycles / q;
            [weights[0].0[mode], weights[1].0[mode], weights[2].0[mode]] =
                [2.0 * (PI * cycles).sin() * (1.0 - 0.25 * loss), loss, gain * (1.0 - 0.5 * loss)];
        }
        Self { direct: body.0, weights, states: [Row::ZERO; 2] }
    }

    pub(super) fn clear(&mut self) {
        self.states = [Row::ZERO; 2];
    }

    /// For each frame, what the body adds.
    #[inline(always)]
    pub(super) fn play<S: Simd>(&mut self, simd: S, input: &Row, frames: usize) -> f32x16<S> {
        let [spring, loss, gain] = crate::simd::load(simd, &self.weights);
        let [mut speed, mut place] = crate::simd::load(simd, &self.states);
        let mut square = [Row::ZERO.get(simd); ROW_LANES];
        for (output, &sample) in square.iter_mut().zip(&input.0).take(frames) {
            speed = loss.mul_add(-speed + sample + 1e-20, speed) - place * spring;
            place = speed.mul_add(spring, place);
            *output = speed * gain;
        }
        self.states[0].put(speed);
        self.states[1].put(place);
        input.get(simd).mul_add(self.direct - 1.0, sums(square))
    }
}
