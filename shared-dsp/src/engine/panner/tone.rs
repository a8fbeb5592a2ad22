//! The filters before and after the panning: air, the line of speakers, walls, and the bass.

use std::f64::consts::TAU;

use super::Settings;
use crate::effect::{Block, Extent, Track};
use crate::filter::{BUTTERWORTH, Svf, flushed, warped};
use crate::smooth::Smoother;

/// Air takes this many decibels a metre, times the square of the frequency (ISO 9613-1, at 8 kHz).
const AIR_DB: f64 = 1.65e-9;
const LFE_HZ: f32 = 120.0;
const WALL_HZ: f32 = 5000.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Tone {
    sample_rate_hz: f32,
    air: [[f32; 2]; 2],
    shelves: [[f32; 2]; 2],
    /// The share of each shelf's low-pass filter, and how much of that is taken away.
    shelf_weights: [f32; 3],
    wall: Svf<1>,
    bass: [Svf<1>; 3],
    crossover: Track,
}

impl Tone {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        Self {
            sample_rate_hz,
            air: [[0.0; 2]; 2],
            shelves: [[0.0; 2]; 2],
            shelf_weights: [0.0; 3],
            wall: Svf::EMPTY,
            bass: [Svf::EMPTY; 3],
            crossover: Track::new(Smoother::new(sample_rate_hz)),
        }
    }

    pub(super) fn clear(&mut self) {
        (self.air, self.shelves, self.wall, self.bass) =
            ([[0.0; 2]; 2], [[0.0; 2]; 2], Svf::EMPTY, [Svf::EMPTY; 3]);
    }

    pub(super) fn set(&mut self, settings: &Settings, jump: bool) {
        self.crossover
            .set(warped(settings.mono_bass_hz.unwrap_or(LFE_HZ), self.sample_rate_hz), jump);
        if jump {
            let count = settings.array_speakers as f32;
            let [high, low] = [-0.125, -0.625]
                .map(|power| {
                    warped(settings.aliasing_hz() * count.powf(power), self.sample_rate_hz)
                })
                .map(|g| g / (1.0 + g));
            self.shelf_weights = [high, low, 1.0 - count.powf(-0.25)];
        }
    }

    pub(super) fn flush(&mut self) {
        self.air
            .iter_mut()
            .chain(&mut self.shelves)
            .flatten()
            .for_each(|state| *state = flushed(*state));
        self.bass.iter_mut().chain([&mut self.wall]).for_each(Svf::flush);
    }

    /// The pole of two like filters that take as much as this much air, where it takes little.
    pub(super) fn air_pole(&self, metres: f64) -> f64 {
        let bend = (f64::from(self.sample_rate_hz) / TAU).powi(2) * AIR_DB * metres / 8.686;
        2.0 * bend / (2.0 * bend + 1.0 + (4.0 * bend + 1.0).sqrt())
    }

    /// With no poles the sound passes as it is.
    #[inline(always)]
    pub(super) fn absorb(
        &mut self,
        [left, right]: &mut [Block; 2],
        poles: Option<&Block>,
        extent: Extent,
    ) {
        let Some(poles) = poles else {
            return self.air = [[left.0[extent.frames() - 1], right.0[extent.frames() - 1]]; 2];
        };
        let mut stages = self.air;
        for n in 0..extent.frames() {
            let (mut sides, pole) = ([left.0[n], right.0[n]], poles.0[n].max(0.0));
            for stage in &mut stages {
                sides = [0, 1].map(|side| sides[side] * (1.0 - pole) + stage[side] * pole);
                *stage = sides;
            }
            [left.0[n], right.0[n]] = sides;
        }
        self.air = stages;
    }

    /// A line of speakers adds up in the bass. This rises by 3 dB an octave, until the line aliases.
    pub(super) fn tilt(&mut self, audio: &mut [Block; 2], extent: Extent) {
        for (side, states) in audio.iter_mut().zip(&mut self.shelves) {
            for sample in &mut side.0[..extent.frames()] {
                for (state, share) in states.iter_mut().zip(self.shelf_weights) {
                    let step = (*sample - *state) * share;
                    *sample -= (*state + step) * self.shelf_weights[2];
                    *state += 2.0 * step;
                }
            }
        }
    }

    pub(super) fn dull(&mut self, block: &mut Block, extent: Extent) {
        let (mut filter, warped) = (self.wall, warped(WALL_HZ, self.sample_rate_hz));
        block.0[..extent.frames()]
            .iter_mut()
            .for_each(|sample| *sample = filter.tick([*sample], warped, 2.0).low[0]);
        self.wall = filter;
    }

    /// A Linkwitz-Riley filter of the fourth order.
    pub(super) fn keep_bass(&mut self, block: &mut Block, extent: Extent) {
        let ([first, second, _], warped) = (&mut self.bass, warped(LFE_HZ, self.sample_rate_hz));
        for sample in &mut block.0[..extent.frames()] {
            [*sample] = second
                .tick(first.tick([*sample], warped, BUTTERWORTH).low, warped, BUTTERWORTH)
                .low;
        }
    }

    /// Takes the bass out of the difference of the sides. Their sum gets the same turn of phase.
    pub(super) fn centre_bass(&mut self, [left, right]: &mut [Block; 2], extent: Extent) {
        let [mut first, mut second, mut turn] = self.bass;
        self.crossover.advance(extent);
        for n in 0..extent.frames() {
            let (warped, middle) = (self.crossover.values.0[n], 0.5 * (left.0[n] + right.0[n]));
            let [side] = second
                .tick(
                    first.tick([left.0[n] - middle], warped, BUTTERWORTH).high,
                    warped,
                    BUTTERWORTH,
                )
                .high;
            let middle =
                middle - 2.0 * BUTTERWORTH * turn.tick([middle], warped, BUTTERWORTH).band[0];
            (left.0[n], right.0[n]) = (middle + side, middle - side);
        }
        self.bass = [first, second, turn];
    }
}
