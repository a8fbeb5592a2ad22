//! One note: the controls that follow from its knobs, and its sound.

use std::f32::consts::TAU;

use fearless_simd::prelude::*;

use super::instrument::rms_at;
use super::line::{Line, Span};
use super::modulation::{Modulation, Tick, Values};
use super::oscillator::{OVERSAMPLING, Osc, Scratch};
use super::shaper::{Recipe, Shaper};
use super::table::MOST_HARMONICS;
use super::{Choice, Filter, Knob, OscKnob, Settings, Warp, filter};
use crate::effect::Block;
use crate::filter::warped;
use crate::memo::Memo;
use crate::oscillator::Noise;
use crate::random;
use crate::simd::math::sine;
use crate::simd::{ROW_LANES, Row};
use crate::units::{db_to_gain, panned};
use crate::voice::Controls;

/// No harmonic lies higher. Its fade starts above 18.5 kHz.
const TOP_HZ: f32 = 21_400.0;
/// A cycle fades to the next in this many ticks.
const FADE_TICKS: usize = 4;
/// One sawtooth at full velocity peaks near -12 dB.
const FULL_GAIN: f32 = 0.25;
const MOST_FM_CYCLES: f32 = 1.0;
const FM_HARMONICS: f32 = 8.9;
const VIBRATO_HZ: f64 = 5.5;

/// What takes long to work out.
#[derive(Debug, Clone, Default)]
struct Memos {
    /// The oscillators' and the sub's.
    hz: [Memo<f32, f32>; 3],
    /// The oscillators' and the voice's.
    pans: [Memo<f32, [f32; 2]>; 3],
    tracking: Memo<f32, f32>,
    warped: Memo<f32, f32>,
    gain: Memo<f32, f32>,
}

fn top_hz(sample_rate_hz: f32) -> f32 {
    TOP_HZ.min(0.485 * sample_rate_hz)
}

fn hz_of(semitones: f32) -> f32 {
    440.0 * (semitones / 12.0).exp2()
}

#[derive(Debug, Clone)]
pub(super) struct Voice {
    oscs: [Osc; 2],
    pub(super) filter: filter::State,
    pub(super) modulation: Modulation,
    memos: Memos,
    zone: usize,
    /// The sub's phase and step, and where the noise is.
    sub: [u32; 2],
    noise_frame: usize,
    /// The sub, the noise, and the voice's left and right.
    lines: [Line; 4],
    jumps: bool,
}

impl Voice {
    pub(super) fn new(modulation: Modulation) -> Self {
        Self {
            oscs: [Osc::new(), Osc::new()],
            filter: Default::default(),
            modulation,
            memos: Memos::default(),
            zone: 0,
            sub: [0; 2],
            noise_frame: 0,
            lines: Default::default(),
            jumps: true,
        }
    }

    pub(super) fn start(&mut self, modulation: Modulation) {
        (self.modulation, self.noise_frame, self.sub, self.lines) =
            (modulation, 0, [0; 2], Default::default());
        self.jump();
    }

    /// For new switches, while nothing is heard.
    pub(super) fn jump(&mut self) {
        self.oscs.iter_mut().for_each(Osc::forget);
        self.filter.clear();
        self.jumps = true;
    }

    pub(super) fn release_s(&self) -> f32 {
        self.modulation.shapes[0].release_s
    }

    pub(super) fn has_ended(&self) -> bool {
        self.modulation.envelopes[0].has_ended()
            && self.lines[2].is_zero()
            && self.lines[3].is_zero()
    }

    /// Sets out for the end of the tick.
    #[inline(always)]
    pub(super) fn aim(&mut self, tick: &Tick, controls: &Controls, shaper: &mut Shaper) {
        let values = self.modulation.advance(tick, controls, self.jumps);
        let [bend, gain, pan, wheel] = self.modulation.controls();
        let (wheel, left) =
            (wheel * controls.vibrato_scale, Some(tick.left).filter(|_| !self.jumps));
        let vibrato = if wheel > 0.0 {
            wheel * tick.touch[1] / 100.0
                * (TAU * (VIBRATO_HZ * self.modulation.age_s).fract() as f32).sin()
        } else {
            0.0
        };
        let semitones = controls.pitch_semitones + bend + vibrato + values.of(Knob::Pitch);
        self.aim_oscillators(tick, (&values, semitones), left, shaper);

        let (settings, rate_hz, memos) = (tick.settings, tick.sample_rate_hz, &mut self.memos);
        let sub_cycles =
            memos.hz[2].get(semitones - 12.0 * f32::from(settings.sub_octaves), hz_of) / rate_hz;
        self.sub[1] = (f64::from(sub_cycles.min(0.49)) * 4_294_967_296.0) as u32;
        self.lines[0].aim(if sub_cycles < 0.45 { values.of(Knob::Sub) } else { 0.0 }, left);
        self.lines[1].aim(0.5 * values.of(Knob::Noise), left);
        if settings.filter != Filter::Off {
            let tracking =
                memos.tracking.get(values.of(Knob::KeyTrack) * (semitones + 9.0) / 12.0, f32::exp2);
            let cutoff_hz = (values.of(Knob::Cutoff) * tracking).clamp(10.0, top_hz(rate_hz));
            let warped = memos.warped.get(cutoff_hz, |hz| warped(hz, rate_hz));
            self.filter.aim(
                settings.filter,
                [warped, values.of(Knob::Resonance), values.of(Knob::Drive)],
                left,
            );
        }
        let mut ahead = self.modulation.envelopes[0];
        ahead.advance(&self.modulation.shapes[0], tick.frames as f32 / rate_hz);
        let touch = 1.0 - tick.touch[0] * (1.0 - controls.velocity * controls.velocity);
        let level = FULL_GAIN
            * ahead.level()
            * gain
            * touch
            * memos.gain.get(values.of(Knob::Level), db_to_gain);
        let sides = memos.pans[2].get(pan + values.of(Knob::Pan), |pan| panned(1.0, pan));
        for (line, side) in self.lines[2..].iter_mut().zip(sides) {
            line.aim(level * side, Some(tick.left));
        }
        (self.modulation.is_new, self.jumps) = (false, false);
    }

    #[inline(always)]
    fn aim_oscillators(
        &mut self,
        tick: &Tick,
        (values, semitones): (&Values, f32),
        left: Option<f32>,
        shaper: &mut Shaper,
    ) {
        let (settings, rate_hz, top_hz) =
            (tick.settings, tick.sample_rate_hz, top_hz(tick.sample_rate_hz));
        let knob = |osc: usize, knob: OscKnob| values.of(Knob::Osc(osc, knob));
        let pitch =
            |osc: usize| semitones + knob(osc, OscKnob::Pitch) + knob(osc, OscKnob::Fine) / 100.0;
        let hz = [self.memos.hz[0].get(pitch(0), hz_of), self.memos.hz[1].get(pitch(1), hz_of)];
        if self.modulation.is_new {
            self.zone = shaper.instrument().map_or(0, |instrument| instrument.nearest(pitch(0)));
            for (index, osc) in self.oscs.iter_mut().enumerate() {
                let instrument = shaper
                    .instrument()
                    .filter(|_| settings.oscillators[index].table == Choice::Instrument);
                osc.start(
                    self.modulation.seed ^ (index as u32) << 8,
                    instrument.map(|instrument| (self.zone, &instrument.zones[self.zone])),
                );
            }
        }

        let (zone, edition, fade_frames) = (self.zone, shaper.edition, FADE_TICKS * tick.frames);
        let recipe = |osc: usize, top: f32| {
            let pad = [values.of(Knob::VectorX), values.of(Knob::VectorY)];
            let recipe = Recipe::new(
                settings,
                osc,
                knob(osc, OscKnob::Position),
                knob(osc, OscKnob::Warp),
                pad,
            );
            let has_zones = recipe.tables.iter().any(|table| table.0 == Choice::Instrument);
            Recipe {
                top: top.min(MOST_HARMONICS as f32),
                zone: if has_zones { (pitch(osc), zone) } else { (0.0, 0) },
                edition,
                ..recipe
            }
        };
        for (index, (osc, own)) in self.oscs.iter_mut().zip(&settings.oscillators).enumerate() {
            let (level, detune_cents) = (knob(index, OscKnob::Level), knob(index, OscKnob::Detune));
            let (spread, amount) = (knob(index, OscKnob::Spread), knob(index, OscKnob::Warp));
            let (other_hz, highest_hz) = (
                hz[1 - index],
                hz[index] * if own.unison > 1 { 1.0 + 0.000_6 * detune_cents } else { 1.0 },
            );
            let (mut top, mut depth) = (top_hz / highest_hz, amount);
            let is_heard = level > 0.0 || !osc.lines[0].is_zero() && !self.jumps;
            if own.warp.needs_other() && is_heard && osc.other.can_follow() {
                let most = if own.warp == Warp::Fm { FM_HARMONICS } else { f32::MAX };
                osc.other.follow(
                    shaper,
                    recipe(1 - index, (top_hz / other_hz).min(most)),
                    fade_frames,
                );
            }
            if own.warp == Warp::Fm {
                // No harmonic may be swept so far that it folds back to where it is heard (Carson's rule).
                let (room_hz, sweep_hz) =
                    (0.62 * OVERSAMPLING as f32 * rate_hz, osc.other.slope() * other_hz);
                depth = (MOST_FM_CYCLES * amount * amount)
                    .min((0.7 * room_hz - highest_hz).max(0.0) / (sweep_hz + 1.0));
                top = top.min(room_hz / (highest_hz + depth * sweep_hz));
            }
            if !is_heard && osc.own.has_cycle() {
                osc.forget();
            } else if is_heard && osc.own.can_follow() {
                osc.own.follow(shaper, recipe(index, top), fade_frames);
            }
            osc.tune([hz[index] / rate_hz, other_hz / rate_hz], detune_cents, own);
            let copies =
                own.unison as f32 * if own.unison > 1 { 1.0 + 0.4 * spread * spread } else { 1.0 };
            let gain = level / copies.sqrt();
            let [first, second] =
                self.memos.pans[index].get(knob(index, OscKnob::Pan), |pan| panned(1.0, pan));
            let attack_rms =
                if osc.attack.is_some() { rms_at(knob(index, OscKnob::Position)) } else { 0.0 };
            for (line, to) in
                osc.lines.iter_mut().zip([gain * first, gain * second, spread, depth, attack_rms])
            {
                line.aim(to, left);
            }
        }
    }

    pub(super) fn most_frames(&self) -> usize {
        self.oscs[0].most_frames().min(self.oscs[1].most_frames())
    }

    /// Fills its two sides, as they go into the filter.
    #[inline(always)]
    pub(super) fn play<S: Simd>(
        &mut self,
        simd: S,
        (settings, shaper, noise): (&Settings, &Shaper, &Noise),
        scratch: &mut Scratch,
        sides: &mut [Block],
        span: Span,
    ) {
        let noises = noise.at(self.noise_frame, f64::from(random::fraction(self.modulation.seed)));
        for row in 0..span.rows() {
            let mut sums = [Row::ZERO.get(simd); 2];
            if !self.lines[0].is_zero() {
                let phases =
                    fearless_simd::i32x16::from_fn(simd, |lane| (row * ROW_LANES + lane) as i32)
                        * self.sub[1] as i32
                        + self.sub[0] as i32;
                sums = [sine(fearless_simd::f32x16::float_from(phases) * (1.0 / 4_294_967_296.0))
                    * self.lines[0].row(simd, span, row); 2];
            }
            for ((side, sum), noise) in sides.iter_mut().zip(sums).zip(noises) {
                side.put(
                    row,
                    if self.lines[1].is_zero() {
                        sum
                    } else {
                        Block::row_of(simd, noise, row)
                            .mul_add(self.lines[1].row(simd, span, row), sum)
                    },
                );
            }
        }
        (self.sub[0], self.noise_frame) = (
            self.sub[0].wrapping_add(self.sub[1].wrapping_mul(span.frames as u32)),
            self.noise_frame + span.frames,
        );
        let zones = shaper.instrument().map_or(&[][..], |instrument| &instrument.zones);
        for (osc, own) in self.oscs.iter_mut().zip(&settings.oscillators) {
            osc.play(simd, (own, zones), scratch, sides, span);
        }
    }

    /// Adds its two sides to the output.
    #[inline(always)]
    pub(super) fn mix<S: Simd>(
        &self,
        simd: S,
        sides: &[Block],
        output: &mut [Block; 2],
        span: Span,
    ) {
        for ((sum, side), line) in output.iter_mut().zip(sides).zip(&self.lines[2..]) {
            for row in 0..span.rows() {
                sum.put(
                    row,
                    side.get(simd, row).mul_add(line.row(simd, span, row), sum.get(simd, row)),
                );
            }
        }
    }
}
