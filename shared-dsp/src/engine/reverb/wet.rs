//! What both modes share: the predelay, the filters, the width and the ducking.

use fearless_simd::prelude::*;

use super::Settings;
use super::relay::Fade;
use super::settings::MOST_PREDELAY_S;
use crate::effect::{Block, Extent, Ring, Track};
use crate::filter::{Svf, flushed, warped};
use crate::simd::math::exp2;
use crate::smooth::Smoother;
use crate::units::DB_PER_DOUBLING;

const PREDELAY_FADE_S: f32 = 0.03;
/// One over the Qs of a fourth-order Butterworth filter.
const DAMPINGS: [f32; 2] = [1.847_759, 0.765_367];
const DUCKING_ATTACK_S: f32 = 0.005;
const DUCKING_RELEASE_S: f32 = 0.12;
/// An input with this peak gets half of the ducking.
const HALF_DUCKED: f32 = 0.02;

/// A new time is a crossfade between two taps, so no pitch bends.
#[derive(Debug)]
pub(super) struct Predelay {
    sides: [Ring; 2],
    /// Since it was cleared. What lies further back counts as silence.
    kept_frames: usize,
    pub(super) wanted_frames: usize,
    frames: usize,
    former_frames: usize,
    fade: Fade,
}

impl Predelay {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let side = Ring::new((MOST_PREDELAY_S * sample_rate_hz) as usize + 1);
        Self {
            sides: [side.clone(), side],
            kept_frames: 0,
            wanted_frames: 0,
            frames: 0,
            former_frames: 0,
            fade: Fade::new(PREDELAY_FADE_S, sample_rate_hz),
        }
    }

    pub(super) fn restart(&mut self) {
        (self.kept_frames, self.frames, self.former_frames) =
            (0, self.wanted_frames, self.wanted_frames);
    }

    /// Starts a crossfade, if one is needed and none is under way.
    pub(super) fn steer(&mut self) {
        if self.former_frames == self.frames && self.frames != self.wanted_frames {
            self.frames = self.wanted_frames;
            self.fade.open(true);
            self.fade.is_rising = false;
        }
    }

    #[inline(always)]
    fn read(&self, delay_frames: usize, audio: &mut [Block; 2], frames: usize) {
        let unknown = (delay_frames + frames).saturating_sub(self.kept_frames).min(frames);
        for (ring, block) in self.sides.iter().zip(audio) {
            block.0[..frames].copy_from_slice(&ring.back(delay_frames + frames)[..frames]);
            block.0[..unknown].fill(0.0);
        }
    }

    #[inline(always)]
    pub(super) fn process(&mut self, audio: &mut [Block; 2], extent: Extent) {
        let frames = extent.frames();
        self.sides.iter_mut().zip(&*audio).for_each(|(ring, block)| ring.write(&block.0[..frames]));
        self.kept_frames = self.kept_frames.saturating_add(frames);
        if self.frames > 0 {
            self.read(self.frames, audio, frames);
        }
        if self.former_frames != self.frames {
            let mut difference = [Block::SILENT; 2];
            self.read(self.former_frames, &mut difference, frames);
            for (before, now) in difference.iter_mut().zip(&*audio) {
                before.0.iter_mut().zip(&now.0).for_each(|(before, now)| *before -= now);
            }
            self.fade.apply(&mut difference, extent);
            for (now, difference) in audio.iter_mut().zip(&difference) {
                now.0[..frames]
                    .iter_mut()
                    .zip(&difference.0)
                    .for_each(|(now, difference)| *now += difference);
            }
            if extent.is_tick && self.fade.is_shut() {
                self.former_frames = self.frames;
                self.steer();
            }
        }
    }
}

/// A filter of 24 dB an octave that fades in and out.
#[derive(Debug)]
struct SteepCut {
    amount: Track,
    frequency: Track,
    filters: [Svf<2>; 2],
}

impl SteepCut {
    fn set(&mut self, hz: Option<f32>, sample_rate_hz: f32, jump: bool) {
        let is_new = jump || self.amount.most() == 0.0;
        if is_new {
            self.filters = [Svf::EMPTY; 2];
        }
        self.amount.set(hz.map_or(0.0, |_| 1.0), jump);
        hz.into_iter().for_each(|hz| self.frequency.set(warped(hz, sample_rate_hz), is_new));
    }

    #[inline(always)]
    fn process<const CUTS_LOWS: bool>(&mut self, [left, right]: &mut [Block; 2], extent: Extent) {
        if self.amount.stays_at(0.0) {
            return;
        }
        self.amount.advance(extent);
        self.frequency.advance(extent);
        let mut filters = self.filters;
        for n in 0..extent.frames() {
            let mut frame = [left.0[n], right.0[n]];
            for (filter, damping) in filters.iter_mut().zip(DAMPINGS) {
                let bands = filter.tick(frame, self.frequency.values.0[n], damping);
                frame = if CUTS_LOWS { bands.high } else { bands.low };
            }
            left.0[n] += (frame[0] - left.0[n]) * self.amount.values.0[n];
            right.0[n] += (frame[1] - right.0[n]) * self.amount.values.0[n];
        }
        if extent.is_tick {
            filters.iter_mut().for_each(Svf::flush);
        }
        self.filters = filters;
    }
}

#[derive(Debug)]
pub(super) struct Finish {
    cuts: [SteepCut; 2],
    /// Less one.
    width: Track,
    ducking_db: Track,
    /// The input's peak, and the same with its attack.
    envelope: [f32; 2],
    shares: [f32; 2],
    sample_rate_hz: f32,
}

impl Finish {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let track = Track::new(Smoother::new(sample_rate_hz));
        let slow = Track::new(Smoother::with_lag(sample_rate_hz, 0.01));
        Self {
            cuts: [(); 2].map(|()| SteepCut {
                amount: slow,
                frequency: slow,
                filters: [Svf::EMPTY; 2],
            }),
            width: track,
            ducking_db: slow,
            envelope: [0.0; 2],
            shares: [DUCKING_RELEASE_S, DUCKING_ATTACK_S]
                .map(|time_s| -(-1.0 / (time_s * sample_rate_hz)).exp_m1()),
            sample_rate_hz,
        }
    }

    pub(super) fn set(&mut self, settings: &Settings, jump: bool) {
        for (cut, hz) in self.cuts.iter_mut().zip([settings.low_cut_hz, settings.high_cut_hz]) {
            cut.set(hz, self.sample_rate_hz, jump);
        }
        if jump || self.ducking_db.most() == 0.0 {
            self.envelope = [0.0; 2];
        }
        self.width.set(settings.width - 1.0, jump);
        self.ducking_db.set(settings.ducking_db, jump);
    }

    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        dry: &[Block; 2],
        wet: &mut [Block; 2],
        extent: Extent,
    ) {
        self.cuts[0].process::<true>(wet, extent);
        self.cuts[1].process::<false>(wet, extent);
        self.width.advance(extent);
        for row in extent.rows().filter(|_| !self.width.stays_at(0.0)) {
            let (left, right) = (wet[0].get(simd, row), wet[1].get(simd, row));
            let side = (left - right) * self.width.values.get(simd, row) * 0.5;
            wet[0].put(row, left + side);
            wet[1].put(row, right - side);
        }
        if self.ducking_db.stays_at(0.0) {
            return;
        }
        self.ducking_db.advance(extent);
        let (mut levels, [mut peak, mut level]) = (Block::SILENT, self.envelope);
        for n in 0..extent.frames() {
            peak = (peak - peak * self.shares[0]).max(dry[0].0[n].abs().max(dry[1].0[n].abs()));
            level += (peak - level) * self.shares[1];
            levels.0[n] = level;
        }
        self.envelope = [peak, level].map(flushed);
        for row in extent.rows() {
            let level = levels.get(simd, row);
            let gain = exp2(
                level / (level + HALF_DUCKED)
                    * self.ducking_db.values.get(simd, row)
                    * -DB_PER_DOUBLING.recip(),
            );
            for side in wet.iter_mut() {
                side.put(row, side.get(simd, row) * gain);
            }
        }
    }
}
