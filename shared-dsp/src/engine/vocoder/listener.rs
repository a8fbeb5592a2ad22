//! What is heard of the voice before any vocoder gets it: its level, its voicing and its pitch.

use fearless_simd::f32x4;
use fearless_simd::prelude::*;

use super::{Mode, Settings, Tick};
use crate::effect::{Block, Extent, Track};
use crate::filter::{BUTTERWORTH, Svf, flushed, warped};
use crate::pitch::{RATE_HZ, Tracker};
use crate::simd::ROW_LANES;
use crate::simd::math::{ease, exp2, log2};
use crate::smooth::Smoother;
use crate::units::DB_PER_DOUBLING;

const PITCH_CUT_HZ: f32 = 1800.0;
const HISS_CUT_HZ: f32 = 3500.0;
const POWER_LAG_S: f32 = 0.002;
/// The time constant of the level that the gate sees, as it falls.
const GATE_FALL_S: f32 = 0.03;
/// A sound is half unvoiced with this many octaves less power above the cut than in all, at the
/// least and the most sensitivity.
const HISS_OCTAVES: [f32; 2] = [-0.5, -6.5];
/// The tracker finds a new pitch sooner than this, so a longer sound without one is a whisper.
const WHISPER_S: f32 = 0.1;
/// Freezing holds a sound that has lasted this long: above -30 dB, or with a pitch above -42 dB.
const CATCH_S: f32 = 0.1;
const CATCH_POWERS: [f32; 2] = [1e-3, 6e-5];
const AUDIBLE_POWER: f32 = 1e-6;

/// What silence clears.
#[derive(Debug, Clone, Copy)]
struct State {
    filters: [Svf<1>; 3],
    /// Two lags in series, of all the power and of the hiss.
    powers: [f32; 4],
    gate_power: f32,
    /// Of this tick's samples, now and at 16 points.
    sum: f32,
    picked: [f32; ROW_LANES],
    tracker: Tracker,
    sounding_s: f32,
    unpitched_s: f32,
    is_holding: bool,
}

#[derive(Debug)]
pub(super) struct Listener {
    state: State,
    sample_rate_hz: f32,
    warps: [f32; 2],
    lag_share: f32,
    gate_kept: f32,
    gate_octaves: Track,
    hiss_octaves: Track,
    /// From 0 to 1: the voice has no pitch, and is not frozen.
    whisper: Track,
    thawed: Track,
    sensitivity: f32,
    frozen: bool,
    scratch: [Block; 4],
    hears_whispers: bool,
    /// The voice above the cut.
    pub(super) hiss: Block,
    /// From 0 to 1.
    pub(super) unvoiced: Block,
    pub(super) pitch_hz: Option<f32>,
}

impl Listener {
    const SILENT: State = State {
        filters: [Svf::EMPTY; 3],
        powers: [0.0; 4],
        gate_power: 0.0,
        sum: 0.0,
        picked: [0.0; ROW_LANES],
        tracker: Tracker::EMPTY,
        sounding_s: 0.0,
        unpitched_s: 0.0,
        is_holding: false,
    };

    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let track = Track::new(Smoother::new(sample_rate_hz));
        let kept = |time_s: f32| (-(time_s * sample_rate_hz).recip()).exp();
        Self {
            state: Self::SILENT,
            sample_rate_hz,
            warps: [warped(PITCH_CUT_HZ, RATE_HZ), warped(HISS_CUT_HZ, sample_rate_hz)],
            scratch: [Block::SILENT; 4],
            lag_share: 1.0 - kept(POWER_LAG_S),
            gate_kept: kept(GATE_FALL_S),
            gate_octaves: track,
            hiss_octaves: track,
            whisper: track,
            thawed: track,
            sensitivity: 0.0,
            frozen: false,
            hears_whispers: false,
            hiss: Block::SILENT,
            unvoiced: Block::SILENT,
            pitch_hz: None,
        }
    }

    pub(super) fn set(&mut self, settings: &Settings, jump: bool) {
        self.gate_octaves.set(2.0 * settings.gate_db / DB_PER_DOUBLING, jump);
        self.sensitivity = settings.sensitivity;
        self.update_threshold(jump);
        (self.frozen, self.hears_whispers) = (settings.frozen, settings.mode == Mode::Lpc);
        self.update_hold();
    }

    pub(super) fn rest(&mut self) {
        (self.state, self.pitch_hz) = (Self::SILENT, None);
        self.update_threshold(true);
        self.whisper.set(0.0, true);
        self.thawed.set(1.0, true);
    }

    /// A vocoder that starts afresh has nothing to hold yet.
    pub(super) fn catch_again(&mut self) {
        if self.frozen {
            (self.state.sounding_s, self.state.is_holding) = (0.0, false);
        }
    }

    pub(super) fn is_holding(&self) -> bool {
        self.state.is_holding
    }

    /// A bright vowel has a pitch, and needs much more hiss to count.
    fn update_threshold(&mut self, jump: bool) {
        let sensitivity = if self.pitch_hz.is_some() { 0.1 } else { 1.0 } * self.sensitivity;
        self.hiss_octaves
            .set(HISS_OCTAVES[0] + (HISS_OCTAVES[1] - HISS_OCTAVES[0]) * sensitivity, jump);
    }

    fn update_hold(&mut self) {
        let state = &mut self.state;
        state.is_holding = self.frozen && (state.is_holding || state.sounding_s >= CATCH_S);
        self.thawed.set(f32::from(!state.is_holding), false);
    }

    /// Gates the voice in its place.
    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        voice: &mut Block,
        extent: Extent,
        tick: Tick,
    ) {
        let state = &mut self.state;
        let (mut filter, mut powers, mut gate_power, mut sum) =
            (state.filters[2], f32x4::from_slice(simd, &state.powers), state.gate_power, state.sum);
        let [sums, all, high, gate] = &mut self.scratch;
        for n in 0..extent.frames() {
            sum += voice.0[n];
            let [hiss] = filter.tick([voice.0[n]], self.warps[1], BUTTERWORTH).high;
            // The second lags take what the first had a frame ago.
            let sounds = f32x4::from_slice(simd, &[voice.0[n], hiss, voice.0[n], hiss]);
            powers =
                ((sounds * sounds).slide::<2>(powers) - powers).mul_add(self.lag_share, powers);
            let fallen = gate_power * self.gate_kept;
            gate_power = if fallen > powers[2] { fallen } else { powers[2] };
            (sums.0[n], self.hiss.0[n], all.0[n], high.0[n], gate.0[n]) =
                (sum, hiss, powers[2], powers[3], gate_power);
        }
        (state.filters[2], state.powers, state.gate_power) = (filter, *powers, gate_power);
        state.pick(&sums.0[..extent.frames()], tick);

        for track in
            [&mut self.gate_octaves, &mut self.hiss_octaves, &mut self.whisper, &mut self.thawed]
        {
            track.advance(extent);
        }
        for row in extent.rows() {
            // The gate opens over the 6 dB below its threshold.
            let over = log2(gate.get(simd, row) + 1e-30) - self.gate_octaves.values.get(simd, row);
            let gain = ease(over.mul_add(0.5, 1.0));
            voice.put(row, voice.get(simd, row) * gain);
            self.hiss.put(row, self.hiss.get(simd, row) * gain);
            let share = high.get(simd, row) / (all.get(simd, row) + 1e-20);
            let hissing = ease(share * exp2(-self.hiss_octaves.values.get(simd, row)) * 1.5 - 0.75);
            self.unvoiced.put(
                row,
                hissing.max(self.whisper.values.get(simd, row)) * self.thawed.values.get(simd, row),
            );
        }
        if tick.ends_after(extent) {
            let samples = self.state.take_picked(self.warps[0], tick);
            self.state.tracker.push(simd, &samples);
            self.end_tick(tick.frames as f32 / self.sample_rate_hz);
        }
    }

    fn end_tick(&mut self, tick_s: f32) {
        let state = &mut self.state;
        state.filters.iter_mut().for_each(Svf::flush);
        (state.powers, state.gate_power) = (state.powers.map(flushed), flushed(state.gate_power));
        let is_sounding = state.gate_power > AUDIBLE_POWER;
        if !state.is_holding {
            self.pitch_hz = state.tracker.period.map(|period| ROW_LANES as f32 / (tick_s * period));
        }
        let is_worth_holding =
            state.gate_power > CATCH_POWERS[usize::from(self.pitch_hz.is_some())];
        state.sounding_s = if is_worth_holding { state.sounding_s + tick_s } else { 0.0 };
        state.unpitched_s =
            if is_sounding && self.pitch_hz.is_none() { state.unpitched_s + tick_s } else { 0.0 };
        self.whisper.set(f32::from(self.hears_whispers && state.unpitched_s > WHISPER_S), false);
        self.update_threshold(false);
        self.update_hold();
    }
}

impl State {
    /// Takes the running sum at 16 points of each tick, between the frames where need be.
    fn pick(&mut self, sums: &[f32], tick: Tick) {
        // A whole tick at a usual rate needs no search.
        if sums.len() == tick.frames && tick.frames.is_multiple_of(ROW_LANES) {
            self.picked =
                std::array::from_fn(|index| sums[(index + 1) * tick.frames / ROW_LANES - 1]);
            return;
        }
        for (index, picked) in self.picked.iter_mut().enumerate() {
            let sixteenths = (index + 1) * tick.frames;
            let frame = sixteenths.div_ceil(ROW_LANES);
            if let Some(n) = frame.checked_sub(tick.done + 1).filter(|&n| n < sums.len()) {
                let before = if n == 0 { self.sum } else { sums[n - 1] };
                *picked = sums[n]
                    + (before - sums[n])
                        * ((frame * ROW_LANES - sixteenths) as f32 / ROW_LANES as f32);
            }
        }
        self.sum = sums[sums.len() - 1];
    }

    /// The means between those points, through a Butterworth filter of the fourth order.
    fn take_picked(&mut self, warped: f32, tick: Tick) -> [f32; ROW_LANES] {
        let ([mut first, mut second, _], mut before) = (self.filters, 0.0);
        let samples = self.picked.map(|sum| {
            let mean = (sum - std::mem::replace(&mut before, sum))
                * (ROW_LANES as f32 / tick.frames as f32);
            second.tick(first.tick([mean], warped, 1.85).low, warped, 0.77).low[0]
        });
        (self.filters[0], self.filters[1], self.sum) = (first, second, 0.0);
        samples
    }
}
