//! Each voice's delay, frame by frame.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::settings::{SHIMMER_HZ, SHIMMER_SHARE};
use super::{MOST_VOICES, Mode, Settings, Shape};
use crate::effect::{BLOCK_FRAMES, Block, Extent, Track};
use crate::random;
use crate::simd::ROW_LANES;
use crate::simd::math::{ease, sine, wrap};
use crate::smooth::Smoother;
use crate::transport::Transport;

/// The bits of a 32-bit phase below one cycle. The others count cycles, for the random shape.
const FRACTION_BITS: u32 = 26;
const CYCLE: f32 = (1 << FRACTION_BITS) as f32;
/// One cycle of a 64-bit phase, whose upper half is the 32-bit one.
const LONG_CYCLE: f64 = (1u64 << (32 + FRACTION_BITS)) as f64;
/// A change of delay bends the pitch, as on tape. This keeps the bend small.
const GLIDE_LAG_S: f32 = 0.05;

#[derive(Debug, Clone, Copy)]
pub(super) struct Sweep {
    sample_rate_hz: f32,
    frames: u64,
    /// Whole numbers, so that the phase of a frame does not depend on where blocks end.
    phase: u64,
    /// In cycles a frame.
    rate: Track,
    /// Both in frames.
    delay: Track,
    depth: Track,
    stereo_cycles: Track,
    spreads: [f32; MOST_VOICES],
    phases: [i32; BLOCK_FRAMES],
    shimmer_cycles: Block,
}

pub(super) fn rate_hz(settings: &Settings, song: Transport) -> f32 {
    settings.cycle_beats.map_or(settings.rate_hz, |beats| (song.tempo_bpm / 60.0) as f32 / beats)
}

impl Sweep {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let gliding = Track::new(Smoother::with_lag(sample_rate_hz, GLIDE_LAG_S));
        Self {
            sample_rate_hz,
            frames: 0,
            phase: 0,
            rate: gliding,
            delay: gliding,
            depth: gliding,
            stereo_cycles: gliding,
            spreads: [1.0; MOST_VOICES],
            phases: [0; BLOCK_FRAMES],
            shimmer_cycles: Block::SILENT,
        }
    }

    /// The phase that the song asks for now.
    fn locked_phase(&self, settings: &Settings, song: Transport) -> Option<u64> {
        let beats = song.position_beats?
            + self.frames as f64 / f64::from(self.sample_rate_hz) * song.tempo_bpm / 60.0;
        Some(((beats / f64::from(settings.cycle_beats?)).rem_euclid(64.0) * LONG_CYCLE) as u64)
    }

    /// Whether it is within a five-hundredth of a cycle of the song.
    pub(super) fn is_in_step(&self, settings: &Settings, song: Transport) -> bool {
        let error = |phase: u64| (phase.wrapping_sub(self.phase) as i64 as f64 / LONG_CYCLE).abs();
        self.locked_phase(settings, song).is_none_or(|phase| error(phase) < 0.002)
    }

    pub(super) fn set(
        &mut self,
        settings: &Settings,
        song: Transport,
        least_frames: f32,
        jump: bool,
    ) {
        let rate_hz = rate_hz(settings, song);
        let (delay_s, depth_s) = settings.sweep_s(rate_hz, least_frames / self.sample_rate_hz);
        // The lead has to be the same whole number of frames as the dry sound's.
        let lead_frames = settings.lead_s() * self.sample_rate_hz;
        self.rate.set(rate_hz / self.sample_rate_hz, jump || settings.cycle_beats.is_some());
        self.delay.set(delay_s * self.sample_rate_hz + (lead_frames.round() - lead_frames), jump);
        self.depth.set(depth_s * self.sample_rate_hz, jump);
        self.stereo_cycles.set(settings.stereo_cycles, jump);
        self.spreads = std::array::from_fn(|voice| settings.spread(voice));
        self.phase = self.locked_phase(settings, song).filter(|_| jump).unwrap_or(self.phase);
    }

    /// The most frames that any voice lags, now or at the end of a glide.
    pub(super) fn longest_frames(&self, settings: &Settings) -> f32 {
        self.delay.most() * self.spreads[settings.voices - 1]
            + self.depth.most() * (1.0 + SHIMMER_SHARE)
    }

    pub(super) fn rest(&mut self) {
        [&mut self.rate, &mut self.delay, &mut self.depth, &mut self.stereo_cycles]
            .into_iter()
            .for_each(Track::arrive);
    }

    #[inline(always)]
    fn step(rate: f32) -> u64 {
        (rate * LONG_CYCLE as f32) as i64 as u64
    }

    pub(super) fn skip(&mut self, frames: usize) {
        self.phase =
            self.phase.wrapping_add(Self::step(self.rate.values.0[0]).wrapping_mul(frames as u64));
        self.frames += frames as u64;
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, settings: &Settings, extent: Extent) {
        for track in [&mut self.rate, &mut self.delay, &mut self.depth, &mut self.stereo_cycles] {
            track.advance(extent);
        }
        let (mut phase, first_step) = (self.phase, Self::step(self.rate.values.0[0]));
        if self.rate.stays_at(self.rate.values.0[0]) {
            for (n, slot) in self.phases.iter_mut().enumerate() {
                *slot = (phase.wrapping_add(first_step.wrapping_mul(n as u64)) >> 32) as i32;
            }
            phase = phase.wrapping_add(first_step.wrapping_mul(extent.frames() as u64));
        } else {
            for (slot, &rate) in
                self.phases.iter_mut().zip(&self.rate.values.0).take(extent.frames())
            {
                (*slot, phase) = ((phase >> 32) as i32, phase.wrapping_add(Self::step(rate)));
            }
        }
        if settings.mode == Mode::Ensemble {
            let step = (SHIMMER_HZ / f64::from(self.sample_rate_hz) * u64::MAX as f64) as u64;
            for (n, cycles) in self.shimmer_cycles.0.iter_mut().enumerate() {
                *cycles = ((self.frames + n as u64).wrapping_mul(step) >> 32) as i32 as f32
                    / 4_294_967_296.0;
            }
        }
        (self.phase, self.frames) = (phase, self.frames + extent.frames() as u64);
    }

    /// A voice's delay in frames, for one row of the block.
    #[inline(always)]
    pub(super) fn delays<S: Simd>(
        &self,
        simd: S,
        settings: &Settings,
        side: usize,
        voice: usize,
        row: usize,
    ) -> f32x16<S> {
        let ahead = self
            .stereo_cycles
            .values
            .get(simd, row)
            .mul_add(side as f32, voice as f32 / settings.voices as f32);
        let phase =
            i32x16::from_slice(simd, &self.phases[row * ROW_LANES % BLOCK_FRAMES..][..ROW_LANES])
                + (ahead * CYCLE).to_int::<i32x16<S>>();
        let cycles = f32x16::float_from(phase << (32 - FRACTION_BITS)) * (1.0 / 4_294_967_296.0);
        let mut swing = match settings.shape {
            Shape::Sine => sine(cycles),
            Shape::Triangle => wrap(cycles + 0.25).abs().mul_add(4.0, -1.0),
            Shape::Random => {
                let (count, seed) = (phase >> (FRACTION_BITS - 1), 1 + 977 * voice as i32);
                let from: f32x16<S> = random::bipolar((count & 127) + seed);
                let to: f32x16<S> = random::bipolar(((count + 1) & 127) + seed);
                (to - from).mul_add(
                    ease(
                        f32x16::float_from(phase & ((1 << (FRACTION_BITS - 1)) - 1))
                            * (2.0 / CYCLE),
                    ),
                    from,
                )
            }
        };
        if settings.mode == Mode::Ensemble {
            swing = sine(self.shimmer_cycles.get(simd, row) + ahead).mul_add(SHIMMER_SHARE, swing);
        }
        swing.mul_add(
            self.depth.values.get(simd, row),
            self.delay.values.get(simd, row) * self.spreads[voice % MOST_VOICES],
        )
    }
}
