//! The work of each tick: envelopes, LFO and smoothing become the ramps that the kernel follows.

use fearless_simd::prelude::*;

use super::Response;
use super::group::Group;
use super::patch::Patch;
use crate::oscillator::chebyshev_mean;
use crate::simd::math::{ease, exp2, wrap};
use crate::simd::{Lanes, Vector};
use crate::smooth::{LAG_S, SmoothedRow, Step};

/// The length of a stolen voice's fade, and of a crossfade between patches.
pub(super) const FADE_S: f32 = 0.010;
/// Bend and the LFO have a shorter lag than other controls, because their timing is heard.
const QUICK_LAG_S: f32 = 0.001;
const PHASE_CYCLE: f32 = 4_294_967_296.0;

/// A stretch of time, and what it does to smoothed values.
#[derive(Debug, Clone, Copy)]
pub(super) struct Interval {
    pub(super) seconds: f32,
    pub(super) slow: Step,
    quick: Step,
}

impl Interval {
    pub(super) fn new(seconds: f32) -> Self {
        Self { seconds, slow: Step::new(seconds, LAG_S), quick: Step::new(seconds, QUICK_LAG_S) }
    }
}

/// The tick that is about to play.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tick {
    pub(super) length: Interval,
    /// The fraction of the tick before that an event cut off.
    pub(super) left: f32,
    /// One sample as a fraction of the tick.
    pub(super) per_sample: f32,
    pub(super) lfo_phase: i32,
}

impl Group {
    #[inline(always)]
    fn smooth<S: Simd, V: Vector<S>>(
        &mut self,
        at: Lanes<S, V>,
        interval: &Interval,
        only_look: bool,
    ) {
        #[inline(always)]
        fn step<S: Simd, V: Vector<S>>(
            row: &mut SmoothedRow,
            at: Lanes<S, V>,
            step: Step,
            only_look: bool,
        ) {
            if only_look { row.look_ahead(at, step) } else { row.advance(at, step) }
        }
        step(&mut self.lfo, at, interval.quick, only_look);
        step(&mut self.lfo_fade, at, interval.slow, only_look);
        if self.settling_s > 0.0 {
            step(&mut self.bend_octaves, at, interval.quick, only_look);
            for row in [
                &mut self.patch_vibrato_octaves,
                &mut self.played_vibrato_octaves,
                &mut self.gain,
                &mut self.index,
            ] {
                step(row, at, interval.slow, only_look);
            }
            for op in &mut self.operators {
                let [left, right] = &mut op.sides;
                for row in [&mut op.level, &mut op.ratio, left, right] {
                    step(row, at, interval.slow, only_look);
                }
            }
        }
    }

    #[inline(always)]
    fn pitch_envelope_after<S: Simd, V: Vector<S>>(
        &self,
        at: Lanes<S, V>,
        patch: &Patch,
        step_s: f32,
    ) -> (V, V) {
        let levels_octaves = patch.pitch_levels_octaves.map(|level| level.to);
        self.pitch_envelope.after(at, levels_octaves, patch.settings.pitch_times_s, step_s)
    }

    #[inline(always)]
    fn fades_after<S: Simd, V: Vector<S>>(
        &self,
        at: Lanes<S, V>,
        patch: &Patch,
        step_s: f32,
    ) -> (V, V) {
        let lingering = at.mask(self.released).select(at.splat(patch.linger_per_s), at.splat(0.0));
        let falling_per_s = at.mask(self.stopping).select(at.splat(1.0 / FADE_S), lingering);
        let fade_in = (at.get(&self.fade_in) + step_s / FADE_S).min(1.0);
        (fade_in, (at.get(&self.fade_out) - falling_per_s * step_s).max(0.0))
    }

    /// Moves the state to the present. `is_whole` says that the tick played to its end.
    #[inline(always)]
    pub(super) fn advance<S: Simd, V: Vector<S>>(
        &mut self,
        at: Lanes<S, V>,
        patch: &Patch,
        played: &Interval,
        is_whole: bool,
    ) {
        for (op, shared) in self.operators.iter_mut().zip(&patch.operators) {
            if !is_whole {
                op.envelope.look_ahead(
                    at,
                    &shared.levels_octaves,
                    at.splat(played.seconds / patch.settings.envelope_time),
                );
            }
            op.envelope.arrive(at);
        }
        self.pitch_envelope.advance(at, self.pitch_envelope_after(at, patch, played.seconds));
        let (fade_in, fade_out) = self.fades_after(at, patch, played.seconds);
        at.put(&mut self.fade_in, fade_in);
        at.put(&mut self.fade_out, fade_out);
        let age_s = at.get(&self.age_s) + played.seconds;
        at.put(&mut self.age_s, age_s);
        // Under dense automation no tick is whole, and ramps only close in on silence.
        let ending_s =
            at.mask(self.ending).select(at.get(&self.ending_s) + played.seconds, at.splat(0.0));
        at.put(&mut self.ending_s, ending_s);
        self.ended = if is_whole { self.ending } else { at.bits(ending_s.simd_gt(FADE_S / 2.0)) };
        self.smooth(at, played, false);
        self.settling_s -= played.seconds;
    }

    /// Sets every ramp for the next tick.
    #[inline(always)]
    pub(super) fn aim<S: Simd, V: Vector<S>>(
        &mut self,
        at: Lanes<S, V>,
        patch: &Patch,
        tick: &Tick,
    ) {
        let (settings, step_s, left) = (&patch.settings, tick.length.seconds, tick.left);
        let (jump, never, zero) = (at.mask(self.jumping), at.mask(0), at.splat(0.0));
        self.jumping = 0;
        let restarted = std::mem::take(&mut self.restarted);

        self.lfo.set(at, settings.lfo.wave.at(at.get_int(&self.lfo_offset) + tick.lfo_phase), jump);
        let fade = (at.get(&self.age_s) + step_s - settings.lfo.delay_s)
            * settings.lfo.fade_s.max(1e-6).recip();
        self.lfo_fade.set(at, fade.max(0.0).min(1.0), jump);
        self.smooth(at, &tick.length, true);
        let (lfo, lfo_fade) = (at.get(&self.lfo.ahead), at.get(&self.lfo_fade.ahead));
        let tremolo = lfo.mul_add(-0.5, 0.5) * lfo_fade;
        let vibrato = at
            .get(&self.patch_vibrato_octaves.ahead)
            .mul_add(lfo_fade, at.get(&self.played_vibrato_octaves.ahead));

        let bend = at.get(&self.bend_octaves.ahead);
        let pitch = at.get(&self.pitch_octaves) + self.pitch_envelope_after(at, patch, step_s).1;
        let note_cycles = exp2(vibrato.mul_add(lfo, pitch + bend)) * (440.0 / patch.inner_rate_hz);
        let hertz_cycles = exp2(bend) * patch.inner_rate_hz.recip();

        let index = at.get(&self.index.ahead);
        self.forward_index.aim(at, left, index, jump);
        self.feedback_index.aim(at, left, index.min(1.0), jump);
        let (fade_in, fade_out) = self.fades_after(at, patch, step_s);
        let voice_gain = at.get(&self.gain.ahead) * ease(fade_in) * ease(fade_out);

        let is_new = jump & at.get(&self.fade_in).simd_gt(0.0);
        let mut audible = zero;
        self.sounding = 0;
        for (number, (op, shared)) in self.operators.iter_mut().zip(&patch.operators).enumerate() {
            if restarted != 0 {
                let age_s = at.mask(restarted).select(at.get(&self.age_s), zero);
                op.envelope.look_ahead(at, &shared.levels_octaves, age_s / settings.envelope_time);
                op.envelope.arrive(at);
            }
            op.envelope.look_ahead(
                at,
                &shared.levels_octaves,
                at.splat(step_s / settings.envelope_time),
            );
            let depth = tremolo * shared.tremolo.to;
            let (drop_octaves, kept) = if shared.takes_tremolo.is_zero() {
                (zero, at.splat(1.0))
            } else if settings.response == Response::Dx7 {
                // Dexed's law: the level in decibels loses the share exp(4.48 depth + 12.2) / 2^24.
                let share = exp2(depth.mul_add(6.463, -6.399)) * shared.takes_tremolo.to;
                (op.envelope.height_octaves(at) * share, at.splat(1.0))
            } else {
                (zero, -depth + 1.0)
            };
            let envelope = op.envelope.gain(at, drop_octaves);
            let gain = envelope * at.get(&op.level.ahead);
            op.gain.aim(at, left, gain * kept, at.mask(restarted));
            if (at.get(&op.gain.from) + gain).simd_gt(0.0).any_true() {
                self.sounding |= 1 << number;
            }
            if patch.carriers >> number & 1 == 1 {
                for (heard, side) in op.heard.iter_mut().zip(&op.sides) {
                    heard.aim(at, left, at.get(&side.ahead) * voice_gain, is_new);
                    audible = at.get(&side.ahead).mul_add(gain, audible);
                }
            }
            if !shared.shaper.is_zero() {
                let drive = envelope.sqrt() * shared.drive.to;
                op.drive.aim(at, left, drive, never);
                let offset = chebyshev_mean(settings.operators[number].shaper_order, drive);
                op.shaper_offset.aim(at, left, offset, jump);
            }

            let cycles = at
                .get(&op.ratio.ahead)
                .mul_add(note_cycles, hertz_cycles * shared.fixed_hz.to)
                .min(8.0);
            op.cycles_per_sample.aim(at, left, cycles, jump);
            let from = at.get(&op.cycles_per_sample.from);
            at.put_int(&mut op.step, (wrap(from).min(0.499_999_97) * PHASE_CYCLE).to_int());
            at.put_int(
                &mut op.step_change,
                ((cycles - from) * (tick.per_sample * PHASE_CYCLE)).to_int(),
            );
        }
        let has_died = at.bits(audible.simd_lt(1e-9)) & self.released;
        self.ending = (has_died | at.bits(fade_out.simd_le(0.0))) & self.active;
    }
}
