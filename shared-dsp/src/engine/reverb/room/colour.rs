//! What the input goes through before a room: two shelves, and a plate's dispersion.

use fearless_simd::f32x4;
use fearless_simd::prelude::*;

use super::super::Settings;
use crate::effect::{BLOCK_FRAMES, Block, Extent, Track};
use crate::filter::warped;
use crate::random::fraction;
use crate::resample::INNER_RATE_HZ;
use crate::smooth::Smoother;
use crate::units::db_to_gain;

const SHELVES_HZ: [f32; 2] = [250.0, 4000.0];
/// An all-pass filter at each gives a delay that falls about as the root of frequency, as in steel.
const DISPERSION_HZ: [f32; 4] = [150.0, 500.0, 1400.0, 3500.0];
/// Noise far below anything that is heard keeps every state in the room from becoming subnormal.
const FLOOR: f32 = 1e-18;

/// One frame of a one-pole low-pass filter with a trapezoidal integrator.
#[inline(always)]
fn low_pass(input: f32, state: &mut f32, share: f32) -> f32 {
    let low = input * share + *state * (1.0 - share);
    *state = input * (2.0 * share) + *state * (1.0 - 2.0 * share);
    low
}

fn share(hz: f32) -> f32 {
    warped(hz, INNER_RATE_HZ) / (1.0 + warped(hz, INNER_RATE_HZ))
}

#[derive(Debug, Clone)]
pub(super) struct Colour {
    /// The gains of the shelves, less one.
    lifts: [Track; 2],
    shelves: ([f32; 2], [f32; 4]),
    dispersion: ([f32; 4], [[f32; 2]; 4]),
    floor: Block,
}

impl Colour {
    pub(super) fn new() -> Self {
        Self {
            lifts: [Track::new(Smoother::new(INNER_RATE_HZ)); 2],
            shelves: (SHELVES_HZ.map(share), Default::default()),
            dispersion: (DISPERSION_HZ.map(share), Default::default()),
            floor: Block(std::array::from_fn(|n| FLOOR * (fraction(n as u32) - 0.3))),
        }
    }

    pub(super) fn set(&mut self, settings: &Settings, jump: bool) {
        for (lift, level_db) in self.lifts.iter_mut().zip([settings.bass_db, settings.treble_db]) {
            lift.set(db_to_gain(level_db) - 1.0, jump);
        }
        if jump {
            (self.shelves.1, self.dispersion.1) = Default::default();
        }
    }

    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [Block; 2],
        gain: &Block,
        is_dispersive: bool,
    ) {
        self.lifts.iter_mut().for_each(|lift| lift.advance(Extent::WHOLE));
        // The lanes are the bass of each side, and then all but the treble of each.
        let ([bass, treble], mut states) =
            (self.shelves.0, f32x4::from_slice(simd, &self.shelves.1));
        let (shares, mut lows) =
            (f32x4::from_slice(simd, &[bass, bass, treble, treble]), [[0.0; 4]; BLOCK_FRAMES]);
        for block in audio.iter_mut() {
            for row in Extent::WHOLE.rows() {
                block.put(
                    row,
                    block.get(simd, row).mul_add(gain.get(simd, row), self.floor.get(simd, row)),
                );
            }
        }
        for (n, lows) in lows.iter_mut().enumerate() {
            let fed = f32x4::from_slice(
                simd,
                &[audio[0].0[n], audio[1].0[n], audio[0].0[n], audio[1].0[n]],
            ) * shares;
            states.mul_add(-shares + 1.0, fed).store_slice(lows);
            states = states.mul_add(shares * -2.0 + 1.0, fed + fed);
        }
        states.store_slice(&mut self.shelves.1);
        let [bass, treble] = self.lifts.each_ref().map(|lift| &lift.values.0);
        for (side, block) in audio.iter_mut().enumerate() {
            for (n, sample) in block.0.iter_mut().enumerate() {
                *sample += lows[n][side] * bass[n] + (*sample - lows[n][2 + side]) * treble[n];
            }
        }
        let (shares, mut states) = self.dispersion;
        for n in 0..if is_dispersive { BLOCK_FRAMES } else { 0 } {
            for (states, share) in states.iter_mut().zip(shares) {
                for (block, state) in audio.iter_mut().zip(states) {
                    block.0[n] = 2.0 * low_pass(block.0[n], state, share) - block.0[n];
                }
            }
        }
        self.dispersion.1 = states;
    }
}
