//! The channel vocoder (Dudley 1939): a bank of filters measures the voice, and another shapes the carrier.

use std::f32::consts::FRAC_PI_4;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16};

use super::bank::{Filters, Pair, tick};
use super::level::Balance;
use super::path::Heard;
use super::settings::shifted;
use super::trim::Trim;
use super::{Activity, LEAST_SHARE, MEL_CORNER_HZ, MOST_BANDS, Settings, TICK_S, WHITE_HZ};
use crate::effect::{BLOCK_FRAMES, Block, Extent};
use crate::simd::math::{ease, exp2, flush, log2};
use crate::simd::matrix::sums;
use crate::simd::{Lanes, ROW_LANES, Ramp, Row, Vector, load};
use crate::smooth::{LAG_S, Smoothed, SmoothedRow, Step};

const ROWS: usize = MOST_BANDS / ROW_LANES;
/// Enough for the longest period of a voice.
const KEPT_TICKS: usize = 16;
const UNPITCHED_S: f32 = 0.005;
const CARRIER_LAG_S: f32 = 0.006;
/// No band is narrower, so none rings for longer than `RING_S`.
const LEAST_WIDTH_HZ: f32 = 12.0;
pub(super) const RING_S: f32 = 0.55;

/// Sixteen bands.
#[derive(Debug, Clone, Copy, Default)]
struct Bands {
    analysis: Filters,
    synthesis: Filters,
    /// The voice's, and the carrier's two sides.
    states: [Pair; 3],
    /// The voice's and the carrier's, so far in this tick.
    energies: [Row; 2],
    ticks: [Row; KEPT_TICKS],
    /// The voice's amplitude over its last period.
    voice: Row,
    envelope: Ramp,
    /// The carrier's power after one lag, and after two.
    carrier: [Row; 2],
    /// What the band would get of white noise.
    white: Row,
    /// Neighbours are out of phase where they meet, so every other is -1. Past the last it is 0.
    signs: Row,
    levels: SmoothedRow,
    gain: Ramp,
}

impl Bands {
    /// Adds some bands to each side's frames. The gains' line has `done` frames behind it.
    #[inline(always)]
    fn play<S: Simd, V: Vector<S>>(
        &mut self,
        at: Lanes<S, V>,
        (voice, carrier): (&Block, &[Block; 2]),
        frames: Range<usize>,
        [done, per_frame]: [f32; 2],
        [lefts, rights]: &mut [[Row; ROW_LANES]; 2],
    ) {
        let analysis = [at.get(&self.analysis.weights[0]), at.get(&self.analysis.weights[1])];
        let synthesis = [at.get(&self.synthesis.weights[0]), at.get(&self.synthesis.weights[1])];
        let [mut heard, mut left, mut right] = [
            at.get_each(&self.states[0]),
            at.get_each(&self.states[1]),
            at.get_each(&self.states[2]),
        ];
        let [mut voice_energy, mut carrier_energy] = [at.splat(0.0); 2];
        let from = at.get(&self.gain.from) * self.synthesis.gain(at);
        let slope = at.get(&self.gain.to).mul_sub(self.synthesis.gain(at), from) * per_frame;
        let mut along = at.splat(done);
        for (frame, sums) in frames.zip(lefts.iter_mut().zip(rights)) {
            let frame = frame % BLOCK_FRAMES;
            let band = tick(analysis, &mut heard, at.splat(voice.0[frame]));
            voice_energy = band.mul_add(band, voice_energy);
            let shaped = [
                tick(synthesis, &mut left, at.splat(carrier[0].0[frame])),
                tick(synthesis, &mut right, at.splat(carrier[1].0[frame])),
            ];
            carrier_energy =
                shaped[0].mul_add(shaped[0], shaped[1].mul_add(shaped[1], carrier_energy));
            let gain = slope.mul_add(along, from);
            at.put(sums.0, shaped[0].mul_add(gain, at.get(sums.0)));
            at.put(sums.1, shaped[1].mul_add(gain, at.get(sums.1)));
            along += 1.0;
        }
        for (kept, states) in self.states.iter_mut().zip([heard, left, right]) {
            for (kept, state) in kept.iter_mut().zip(states) {
                at.put(kept, state);
            }
        }
        let gains = [self.analysis.gain(at), self.synthesis.gain(at)];
        for ((sum, energy), gain) in
            self.energies.iter_mut().zip([voice_energy, carrier_energy]).zip(gains)
        {
            at.put(sum, (energy * gain).mul_add(gain, at.get(sum)));
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Channel {
    rows: [Bands; ROWS],
    count: usize,
    sample_rate_hz: f32,
    /// The edges in octaves of mel, the width, the shift and the stretch.
    layout: [Smoothed; 5],
    is_laid_out: bool,
    whitening: Smoothed,
    times_s: [f32; 2],
    /// Gains move in straight lines to the end of the tick: the frames that this one has, and has played.
    line_frames: usize,
    done_frames: usize,
    is_stale: bool,
    newest_tick: usize,
    pub(super) trim: Trim,
    balance: Balance,
}

impl Channel {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        Self {
            rows: Default::default(),
            count: 0,
            sample_rate_hz,
            layout: Default::default(),
            is_laid_out: false,
            whitening: Smoothed::default(),
            times_s: [1.0; 2],
            line_frames: 1,
            done_frames: 0,
            is_stale: true,
            newest_tick: 0,
            trim: Trim::NONE,
            balance: Balance::EVEN,
        }
    }

    pub(super) fn clear(&mut self, settings: &Settings) {
        *self = Self { count: settings.bands, ..Self::new(self.sample_rate_hz) };
        self.set(settings, true);
    }

    pub(super) fn set(&mut self, settings: &Settings, jump: bool) {
        let [low, high] = [settings.low_hz, settings.high_hz].map(|hz| (hz + MEL_CORNER_HZ).log2());
        let values = [
            low,
            high,
            settings.width,
            settings.formant_semitones,
            settings.stretch,
            settings.whitening,
        ];
        for (smoothed, value) in self.layout.iter_mut().chain([&mut self.whitening]).zip(values) {
            smoothed.set(value);
            if jump {
                smoothed.advance(Step::ARRIVE);
            }
        }
        for (band, &gain) in settings.gains.iter().enumerate().take(self.count) {
            self.rows[band / ROW_LANES].levels.set_lane(band % ROW_LANES, gain, jump);
        }
        (self.times_s, self.is_stale) = ([settings.attack_s, settings.release_s], true);
    }

    #[inline(always)]
    fn used(&mut self) -> &mut [Bands] {
        &mut self.rows[..self.count.div_ceil(ROW_LANES)]
    }

    #[inline(always)]
    fn lay_out<S: Simd>(&mut self, simd: S, step: Step) {
        let [low, high, width, semitones, stretch] = self.layout.map(|value| value.after(step));
        let (count, rate_hz) = (self.count as f32, self.sample_rate_hz);
        let spacing = (high - low) / count;
        for (row, bands) in self.used().iter_mut().enumerate() {
            let numbers = Row::COUNT.get(simd) + (row * ROW_LANES) as f32;
            let corner = exp2(numbers.min(count).mul_add(spacing, low));
            let (below, above) = (corner - MEL_CORNER_HZ, corner * spacing.exp2() - MEL_CORNER_HZ);
            let (hz, width_hz) = ((below * above).sqrt(), (above - below) * width);
            bands.analysis.tune(hz, width_hz.max(LEAST_WIDTH_HZ), rate_hz, &mut bands.states[..1]);
            let moved_hz = shifted(hz, semitones, stretch).max(LEAST_WIDTH_HZ);
            let moved_width_hz = (width_hz * moved_hz / hz * stretch).max(LEAST_WIDTH_HZ);
            bands.synthesis.tune(moved_hz, moved_width_hz, rate_hz, &mut bands.states[1..]);
            bands.white.put(moved_width_hz * (FRAC_PI_4 / WHITE_HZ));
            // Bands fade out before they reach half the rate.
            let room = ease(hz.max(moved_hz).mul_add(-25.0 / rate_hz, 25.0 * 0.46));
            let signs = (numbers * 0.5).fract().mul_add(-4.0, 1.0);
            bands.signs.put(numbers.simd_lt(count).select(signs * room, room * 0.0));
        }
        self.is_laid_out = self.layout.iter().all(Smoothed::is_resting);
    }

    /// Sets out for the gains at the end of the tick.
    #[inline(always)]
    fn aim<S: Simd>(&mut self, simd: S, frames: usize, is_holding: bool) {
        let (at, rate_hz) = (Lanes::<S, f32x16<S>>::new(simd, 0), self.sample_rate_hz);
        let (left, seconds) =
            (1.0 - self.done_frames as f32 / self.line_frames as f32, frames as f32 / rate_hz);
        let (played, ahead) =
            (Step::new(self.done_frames as f32 / rate_hz, LAG_S), Step::new(seconds, LAG_S));
        self.is_laid_out &= self.layout.iter().all(Smoothed::is_resting);
        self.layout.iter_mut().chain([&mut self.whitening]).for_each(|value| value.advance(played));
        if !self.is_laid_out {
            self.lay_out(simd, ahead);
        }
        (self.line_frames, self.done_frames, self.is_stale) = (frames, 0, false);

        let [rise, fall] = self
            .times_s
            .map(|time_s| if is_holding { 0.0 } else { 1.0 - (-seconds / time_s).exp() });
        let (zero, never) = (at.splat(0.0), at.mask(0));
        let (mut carriers, mut carrier_sum, mut voice_sum) = ([zero; ROWS], zero, zero);
        for (bands, carrier) in self.used().iter_mut().zip(&mut carriers) {
            let (now, voice) = (bands.envelope.value(at, left), bands.voice.get(simd));
            let share = voice.simd_gt(now).select(at.splat(rise), at.splat(fall));
            bands.envelope.aim(at, left, flush((voice - now).mul_add(share, now)), never);
            bands.levels.advance(at, played);
            bands.levels.look_ahead(at, ahead);
            // The first lag keeps a new partial from being raised while the second catches up.
            *carrier = bands.carrier[1].get(simd).max(bands.carrier[0].get(simd) * 0.7)
                * bands.signs.get(simd).abs();
            carrier_sum += *carrier;
        }
        let (whitening, per_power) =
            (self.whitening.after(ahead), (carrier_sum.reduce_sum() + 1e-12).recip());
        let (mut gains, mut result_sum) = ([zero; ROWS], zero);
        for ((bands, carrier), gain) in self.used().iter().zip(carriers).zip(&mut gains) {
            let (share, white) = (carrier * per_power, bands.white.get(simd));
            let voice =
                bands.envelope.to.get(simd) * bands.levels.ahead.get(simd) * bands.signs.get(simd);
            *gain =
                voice * exp2(log2(share / white + LEAST_SHARE) * (-0.5 * whitening)) / white.sqrt();
            voice_sum = voice.mul_add(voice, voice_sum);
            result_sum = (*gain * *gain).mul_add(white.mul_add(LEAST_SHARE, share), result_sum);
        }
        // Narrow bands miss a part of the voice, and wide ones count some twice.
        self.trim.wanted_power = voice_sum.reduce_sum() * self.balance.power_gain()
            / (FRAC_PI_4 * self.layout[2].after(ahead));
        let scale =
            (self.trim.wanted_power / (result_sum.reduce_sum() + 1e-30)).sqrt() * self.trim.gain;
        for (bands, gain) in self.used().iter_mut().zip(gains) {
            bands.gain.aim(at, left, flush(gain * scale), never);
        }
    }

    #[inline(always)]
    fn end_tick<S: Simd>(&mut self, simd: S, heard: Heard) {
        // A mean over exactly one period has none of the voice's pitch in it.
        let tick_s = heard.tick.frames as f32 / self.sample_rate_hz;
        let ticks = (heard.pitch_hz.map_or(UNPITCHED_S, |hz| (0.003 * hz).ceil() / hz) / tick_s)
            .min(KEPT_TICKS as f32);
        let (newest, per_frame) =
            ((self.newest_tick + 1) % KEPT_TICKS, (heard.tick.frames as f32).recip());
        let lag_share = 1.0 - (-TICK_S / CARRIER_LAG_S).exp();
        let mut powers = [f32x16::splat(simd, 0.0); 2];
        for bands in self.used() {
            let [voice, carrier] = load(simd, &std::mem::take(&mut bands.energies));

            bands.ticks[newest].put(voice * per_frame);
            let mut sum = voice * 0.0;
            for age in 0..ticks.ceil() as usize {
                sum = bands.ticks[(newest + KEPT_TICKS - age) % KEPT_TICKS]
                    .get(simd)
                    .mul_add((ticks - age as f32).min(1.0) / ticks, sum);
            }
            bands.voice.put(sum.sqrt());
            let (followed, counts) = (bands.envelope.to.get(simd), bands.signs.get(simd).abs());
            powers =
                [sum.mul_add(counts, powers[0]), (followed * followed).mul_add(counts, powers[1])];
            let mut power = carrier * (0.5 * per_frame);
            for lag in &mut bands.carrier {
                power = flush((power - lag.get(simd)).mul_add(lag_share, lag.get(simd)));
                lag.put(power);
            }
            for state in bands.states.iter_mut().flatten() {
                state.put(flush(state.get(simd)));
            }
        }
        if !heard.is_holding {
            self.balance.hear([powers[0].reduce_sum(), powers[1].reduce_sum()], TICK_S);
        }
        self.trim.end_tick();
        (self.newest_tick, self.is_stale) = (newest, true);
    }

    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        voice: &Block,
        carrier: &[Block; 2],
        output: &mut [Block; 2],
        extent: Extent,
        heard: Heard,
    ) {
        if self.is_stale {
            self.aim(simd, heard.tick.frames - heard.tick.done, heard.is_holding);
        }
        let per_frame = (self.line_frames as f32).recip();
        for row in extent.rows() {
            let (first, mut sides) = (row * ROW_LANES, [[Row::ZERO; ROW_LANES]; 2]);
            let frames = first..extent.frames().min(first + ROW_LANES);
            let line = [(self.done_frames + first + 1) as f32, per_frame];
            for bands in self.used() {
                if S::f32s::LEN == ROW_LANES {
                    let at = Lanes::<S, f32x16<S>>::new(simd, 0);
                    bands.play(at, (voice, carrier), frames.clone(), line, &mut sides);
                    continue;
                }
                // Narrower registers cannot hold the states of a whole row.
                for lane in [0, ROW_LANES / 2] {
                    let at = Lanes::<S, f32x8<S>>::new(simd, lane);
                    bands.play(at, (voice, carrier), frames.clone(), line, &mut sides);
                }
            }
            output[0].put(row, sums(load(simd, &sides[0])));
            output[1].put(row, sums(load(simd, &sides[1])));
        }
        self.done_frames += extent.frames();
        self.trim.hear(simd, carrier, output, extent);
        if heard.tick.ends_after(extent) {
            self.end_tick(simd, heard);
        }
    }

    pub(super) fn show(&self, activity: &mut Activity) {
        for band in 0..self.count {
            let (bands, lane) = (&self.rows[band / ROW_LANES], band % ROW_LANES);
            let carrier = bands.carrier[1].0[lane];
            activity.voice[band] = bands.envelope.to.0[lane].powi(2);
            (activity.carrier[band], activity.result[band]) =
                (carrier, carrier * bands.gain.to.0[lane].powi(2));
        }
    }
}
