//! One note: its modulation, and the controls that follow from that.

use std::f32::consts::TAU;

use fearless_simd::prelude::*;

use super::instrument::rms_at;
use super::line::{Line, Span};
use super::oscillator::{OVERSAMPLING, Osc, Scratch};
use super::shaper::{Recipe, Shaper};
use super::{Choice, KNOBS, Knob, OscKnob, ROUTES, Restart, Settings, Source, Warp, filter};
use crate::effect::Block;
use crate::envelope::{Adsr, Envelope};
use crate::filter::warped;
use crate::oscillator::Noise;
use crate::random;
use crate::simd::math::sine;
use crate::simd::{ROW_LANES, Row};
use crate::smooth::{Smoothed, Step};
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
/// A key that is up sooner than this is still heard.
const LEAST_HOLD_S: f64 = 0.006;

/// What all voices share for one tick.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tick<'a> {
    pub(super) settings: &'a Settings,
    /// Smoothed, and before any modulation.
    pub(super) travels: [f32; KNOBS],
    pub(super) values: &'a [f32; KNOBS],
    pub(super) depths: [f32; ROUTES],
    pub(super) macros: [f32; 4],
    pub(super) touch: [f32; 2],
    pub(super) sample_rate_hz: f32,
    pub(super) frames: usize,
    pub(super) tempo_bpm: f64,
    /// Since the last tick began, and what that did to a smoothed control and to an LFO's level.
    pub(super) played_s: f64,
    pub(super) steps: [Step; 2],
    pub(super) left: f32,
}

#[derive(Debug, Clone)]
pub(super) struct Voice {
    oscs: [Osc; 2],
    pub(super) filter: filter::State,
    pub(super) envelopes: [Envelope; 3],
    shapes: [Adsr; 3],
    /// Each LFO's cycles, those of a second, and its level.
    pub(super) lfos: [(f64, f64, Smoothed); 3],
    /// Wheel, breath, pressure, timbre, dynamics, bend, gain and pan.
    controls: [Smoothed; 8],
    pub(super) is_lifted: bool,
    age_s: f64,
    seed: u32,
    zone: usize,
    /// The sub's phase and step, and where the noise is.
    sub: [u32; 2],
    noise_frame: usize,
    /// The sub, the noise, and the voice's left and right.
    lines: [Line; 4],
    is_new: bool,
    jumps: bool,
    /// Each knob's place in its range.
    pub(super) travels: [f32; KNOBS],
}

impl Voice {
    pub(super) fn new() -> Self {
        Self {
            oscs: [Osc::new(), Osc::new()],
            filter: Default::default(),
            envelopes: Default::default(),
            shapes: [Adsr { attack_s: 1.0, decay_s: 1.0, sustain: 0.0, release_s: 1.0 }; 3],
            lfos: Default::default(),
            controls: Default::default(),
            is_lifted: false,
            age_s: 0.0,
            seed: 0,
            zone: 0,
            sub: [0; 2],
            noise_frame: 0,
            lines: Default::default(),
            is_new: true,
            jumps: true,
            travels: [0.0; KNOBS],
        }
    }

    /// `free_cycles` is where each LFO would be if it ran freely.
    pub(super) fn start(&mut self, settings: &Settings, seed: u32, free_cycles: [f64; 3]) {
        self.envelopes = Default::default();
        self.envelopes.iter_mut().for_each(Envelope::start);
        self.lfos = std::array::from_fn(|lfo| {
            (
                if settings.lfos[lfo].restart == Restart::Free { free_cycles[lfo] } else { 0.0 },
                0.0,
                Smoothed::default(),
            )
        });
        (self.seed, self.noise_frame, self.age_s, self.sub, self.lines) =
            (random::hash(seed), 0, 0.0, [0; 2], Default::default());
        (self.is_new, self.is_lifted) = (true, false);
        self.jump();
    }

    /// For new switches, while nothing is heard.
    pub(super) fn jump(&mut self) {
        self.oscs.iter_mut().for_each(Osc::forget);
        self.filter.clear();
        self.jumps = true;
    }

    pub(super) fn release_s(&self) -> f32 {
        self.shapes[0].release_s
    }

    pub(super) fn has_ended(&self) -> bool {
        self.envelopes[0].has_ended() && self.lines[2].is_zero() && self.lines[3].is_zero()
    }

    /// Moves on by what was played, and returns the bend, the gain, the pan and the wheel.
    #[inline(always)]
    fn modulate(&mut self, tick: &Tick, controls: &Controls) -> [f32; 4] {
        let (played_s, steps) =
            if self.is_new { (0.0, [Step::ARRIVE; 2]) } else { (tick.played_s, tick.steps) };
        self.age_s += played_s;
        for index in (1..3).filter(|_| self.jumps && !self.is_new && !self.is_lifted) {
            // Under a new preset they are where it would have them by now, so its attack is not played again.
            let [attack_s, decay_s, sustain, release_s] =
                [0, 1, 2, 3].map(|stage| tick.values[Knob::Envelope(index, stage).index()]);
            self.shapes[index] = Adsr { attack_s, decay_s, sustain, release_s };
            self.envelopes[index] =
                Envelope::after(&self.shapes[index], (self.age_s - played_s) as f32);
        }
        for (envelope, shape) in self.envelopes.iter_mut().zip(&self.shapes) {
            envelope.advance(shape, played_s as f32);
            if self.is_lifted && self.age_s >= LEAST_HOLD_S {
                envelope.release();
            }
        }
        for ((cycles, rate_hz, level), curve) in self.lfos.iter_mut().zip(&tick.settings.lfos) {
            *cycles += *rate_hz * played_s;
            level.set(curve.at(*cycles));
            level.advance(steps[1]);
        }
        let goals = [
            controls.wheel,
            controls.breath,
            controls.pressure,
            controls.timbre,
            controls.dynamics,
            controls.bend_semitones,
            controls.gain,
            controls.pan,
        ];
        for (control, goal) in self.controls.iter_mut().zip(goals) {
            control.advance(steps[0]);
            control.set(goal);
            if self.is_new {
                control.advance(Step::ARRIVE);
            }
        }
        let now = self.controls.map(|control| control.value());
        self.travels = tick.travels;
        for (route, depth) in tick
            .settings
            .routes
            .iter()
            .zip(tick.depths)
            .filter_map(|(route, depth)| Some(((*route)?, depth)))
        {
            self.travels[route.target.index()] += depth
                * match route.source {
                    Source::Envelope(index) => self.envelopes[index % 3].level(),
                    Source::Lfo(index) => self.lfos[index % 3].2.value(),
                    Source::Velocity => controls.velocity,
                    Source::Key => (controls.pitch_semitones + 9.0) / 60.0,
                    Source::Random => 2.0 * random::fraction(self.seed) - 1.0,
                    Source::Wheel => now[0],
                    Source::Breath => now[1],
                    Source::Pressure => now[2],
                    Source::Timbre => now[3],
                    Source::Dynamics => now[4],
                    Source::Macro(index) => tick.macros[index % 4],
                };
        }
        [now[5], now[6], now[7], now[0] * controls.vibrato_scale]
    }

    /// Sets out for the end of the tick.
    #[inline(always)]
    pub(super) fn aim(&mut self, tick: &Tick, controls: &Controls, shaper: &mut Shaper) {
        let [bend, gain, pan, wheel] = self.modulate(tick, controls);
        let (settings, travels, rate_hz, left) = (
            tick.settings,
            self.travels,
            tick.sample_rate_hz,
            Some(tick.left).filter(|_| !self.jumps),
        );
        let value = |knob: Knob| {
            if travels[knob.index()] == tick.travels[knob.index()] {
                tick.values[knob.index()]
            } else {
                knob.value(travels[knob.index()])
            }
        };
        for index in 0..3 {
            let [attack_s, decay_s, sustain, release_s] =
                [0, 1, 2, 3].map(|stage| value(Knob::Envelope(index, stage)));
            self.shapes[index] = Adsr { attack_s, decay_s, sustain, release_s };
            let modulated = value(Knob::Rate(index)) / tick.values[Knob::Rate(index).index()];
            self.lfos[index].1 =
                settings.lfos[index].cycle_beats.map_or(value(Knob::Rate(index)).into(), |beats| {
                    tick.tempo_bpm / 60.0 * f64::from(modulated / beats)
                });
        }
        let vibrato = if wheel > 0.0 {
            wheel * tick.touch[1] / 100.0 * (TAU * (VIBRATO_HZ * self.age_s).fract() as f32).sin()
        } else {
            0.0
        };
        let semitones = controls.pitch_semitones + bend + vibrato + value(Knob::Pitch);
        let pitches = [0, 1].map(|osc| {
            semitones
                + value(Knob::Osc(osc, OscKnob::Pitch))
                + value(Knob::Osc(osc, OscKnob::Fine)) / 100.0
        });
        let (hz, top_hz) =
            (pitches.map(|pitch| 440.0 * (pitch / 12.0).exp2()), TOP_HZ.min(0.485 * rate_hz));
        if self.is_new {
            self.zone = shaper.instrument().map_or(0, |instrument| instrument.nearest(pitches[0]));
            for (index, osc) in self.oscs.iter_mut().enumerate() {
                let instrument = shaper
                    .instrument()
                    .filter(|_| settings.oscillators[index].table == Choice::Instrument);
                osc.start(
                    self.seed ^ (index as u32) << 8,
                    instrument.map(|instrument| (self.zone, &instrument.zones[self.zone])),
                );
            }
        }

        let recipe = |osc: usize, top: f32, edition: u32| {
            let (position, amount) =
                (value(Knob::Osc(osc, OscKnob::Position)), value(Knob::Osc(osc, OscKnob::Warp)));
            let recipe = Recipe::new(
                settings,
                osc,
                position,
                amount,
                [value(Knob::VectorX), value(Knob::VectorY)],
            );
            Recipe {
                top: top.min(super::table::MOST_HARMONICS as f32),
                zone: (
                    if recipe.tables.iter().any(|table| table.0 == Choice::Instrument) {
                        pitches[osc]
                    } else {
                        0.0
                    },
                    self.zone,
                ),
                edition,
                ..recipe
            }
        };
        for (index, (osc, own)) in self.oscs.iter_mut().zip(&settings.oscillators).enumerate() {
            let [level, pan, detune_cents, spread, amount, position] = [
                OscKnob::Level,
                OscKnob::Pan,
                OscKnob::Detune,
                OscKnob::Spread,
                OscKnob::Warp,
                OscKnob::Position,
            ]
            .map(|knob| value(Knob::Osc(index, knob)));
            let (other_hz, highest_hz) = (
                hz[1 - index],
                hz[index] * if own.unison > 1 { 1.0 + 0.000_6 * detune_cents } else { 1.0 },
            );
            let (mut top, mut depth, is_heard) = (
                top_hz / highest_hz,
                amount,
                level > 0.0 || !osc.lines[0].is_zero() && !self.jumps,
            );
            if own.warp.needs_other() && is_heard {
                let others = (top_hz / other_hz).min(if own.warp == Warp::Fm {
                    FM_HARMONICS
                } else {
                    f32::MAX
                });
                osc.other.follow(
                    shaper,
                    recipe(1 - index, others, shaper.edition),
                    FADE_TICKS * tick.frames,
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
            if is_heard {
                osc.own.follow(
                    shaper,
                    recipe(index, top, shaper.edition),
                    FADE_TICKS * tick.frames,
                );
            } else {
                osc.forget();
            }
            osc.tune([hz[index] / rate_hz, other_hz / rate_hz], detune_cents, own);
            let copies =
                own.unison as f32 * if own.unison > 1 { 1.0 + 0.4 * spread * spread } else { 1.0 };
            let [first, second] = panned(level / copies.sqrt(), pan);
            let attack_rms = if osc.attack.is_some() { rms_at(position) } else { 0.0 };
            osc.lines
                .iter_mut()
                .zip([first, second, spread, depth, attack_rms])
                .for_each(|(line, to)| line.aim(to, left));
        }

        let sub_cycles =
            440.0 * (semitones / 12.0 - f32::from(settings.sub_octaves)).exp2() / rate_hz;
        self.sub[1] = (f64::from(sub_cycles.min(0.49)) * 4_294_967_296.0) as u32;
        self.lines[0].aim(if sub_cycles < 0.45 { value(Knob::Sub) } else { 0.0 }, left);
        self.lines[1].aim(0.5 * value(Knob::Noise), left);
        if settings.filter != super::Filter::Off {
            let cutoff_hz =
                value(Knob::Cutoff) * (value(Knob::KeyTrack) * (semitones + 9.0) / 12.0).exp2();
            self.filter.aim(
                settings.filter,
                [
                    warped(cutoff_hz.clamp(10.0, top_hz), rate_hz),
                    value(Knob::Resonance),
                    value(Knob::Drive),
                ],
                left,
            );
        }
        let mut ahead = self.envelopes[0];
        ahead.advance(&self.shapes[0], tick.frames as f32 / rate_hz);
        let touch = 1.0 - tick.touch[0] * (1.0 - controls.velocity * controls.velocity);
        let gains = panned(
            FULL_GAIN * ahead.level() * gain * touch * db_to_gain(value(Knob::Level)),
            pan + value(Knob::Pan),
        );
        self.lines[2..].iter_mut().zip(gains).for_each(|(line, to)| line.aim(to, Some(tick.left)));
        (self.is_new, self.jumps) = (false, false);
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
        let noises = noise.at(self.noise_frame, f64::from(random::fraction(self.seed)));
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
