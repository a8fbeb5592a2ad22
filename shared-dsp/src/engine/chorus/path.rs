//! The way of a block through the chorus.

use fearless_simd::prelude::*;

use super::brigade::Brigade;
use super::clean::{LEAST_FRAMES, Line, Reads, Taps};
use super::settings::{LEAD_S, MOST_DELAY_S, MOST_DEPTH_S, SHIMMER_SHARE, SPREAD};
use super::sweep::Sweep;
use super::{MOST_VOICES, Mode, Settings, latency_frames};
use crate::effect::{Block, Cut, Delay, Extent, Path, Track, Work};
use crate::smooth::Smoother;
use crate::transport::Transport;

/// Longer than a glide takes.
const GLIDING_S: f32 = 1.6;
const FILTERS_SETTLE_S: f32 = 0.003;
/// 140 dB, in nepers.
const SILENT: f32 = 16.1;

/// All of a path that needs no heap.
#[derive(Debug, Clone, Copy)]
pub(super) struct State {
    pub(super) settings: Settings,
    sample_rate_hz: f32,
    warming_frames: usize,
    pub(super) sweep: Sweep,
    crossover: Cut,
    crossover_share: Track,
    tone: Cut,
    brigade_cutoff: Track,
    feedback: Track,
    /// What the mix takes from the dry sound above the crossover.
    dry_loss: Track,
    wet: Track,
    width: Track,
    /// How much of the input the lines take.
    intake: Track,
    /// Each voice's delay in frames, at the end of the last block.
    pub(super) last_delays: [[f32; MOST_VOICES]; 2],
}

#[derive(Debug, Clone)]
pub(super) struct Voices {
    pub(super) state: State,
    dry: Delay,
    taps: Taps,
    lines: [Line; 2],
    reads: Reads,
    delays_frames: [Block; MOST_VOICES],
    brigades: [Brigade; 2],
}

/// What the sum of the voices is multiplied by, so that their number and feedback keep the power.
pub(super) fn wet_gain(settings: &Settings) -> f32 {
    let voices = settings.voices as f32;
    let gain = (settings.mix * (1.0 - settings.feedback.powi(2) / voices) / voices).sqrt();
    if settings.inverted { -gain } else { gain }
}

impl Voices {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let track = Track::new(Smoother::new(sample_rate_hz));
        let most_s =
            (MOST_DELAY_S + LEAD_S) * (1.0 + SPREAD) + MOST_DEPTH_S * (1.0 + SHIMMER_SHARE);
        let (line, brigade) = (
            Line::new((most_s * sample_rate_hz + 2.0 * LEAST_FRAMES) as usize),
            Brigade::new(sample_rate_hz),
        );
        let state = State {
            settings: Settings::default(),
            sample_rate_hz,
            warming_frames: 0,
            sweep: Sweep::new(sample_rate_hz),
            crossover: Cut::of_lows(sample_rate_hz),
            crossover_share: track,
            tone: Cut::of_highs(sample_rate_hz),
            brigade_cutoff: track,
            feedback: track,
            dry_loss: track,
            wet: track,
            width: track,
            intake: track,
            last_delays: [[0.0; MOST_VOICES]; 2],
        };
        Self {
            state,
            dry: Delay::new((LEAD_S * sample_rate_hz) as usize + 1),
            taps: Taps::new(),
            lines: [line.clone(), line],
            reads: Reads::NONE,
            delays_frames: [Block::SILENT; MOST_VOICES],
            brigades: [brigade.clone(), brigade],
        }
    }

    fn empty(&mut self) {
        self.lines.iter_mut().for_each(Line::clear);
        self.brigades.iter_mut().for_each(Brigade::clear);
        self.state.crossover.clear();
        self.state.tone.clear();
    }

    /// How long it sounds after its input has stopped.
    pub(super) fn tail_s(&self) -> f32 {
        let State { settings, sweep, feedback, sample_rate_hz, .. } = &self.state;
        let cutoff_hz = (settings.mode == Mode::BucketBrigade).then(|| {
            super::brigade::cutoff_hz(settings, sweep.longest_frames(settings) / sample_rate_hz)
        });
        let lag_s = cutoff_hz.map_or(0.0, |hz| 2.0 / hz);
        let round_s = (sweep.longest_frames(settings) + LEAST_FRAMES) / sample_rate_hz + lag_s;
        let rounds =
            1.0 + SILENT / -(feedback.most() * settings.voices as f32).clamp(1e-9, 0.97).ln();
        let ringing_s: f32 = [settings.dry_bass().map(|(hz, _)| hz), settings.tone_hz, cutoff_hz]
            .into_iter()
            .flatten()
            .map(|hz| 8.0 / hz.min(0.02 * sample_rate_hz))
            .sum();
        round_s * rounds + ringing_s
    }

    #[inline(always)]
    fn sum_voices<S: Simd>(&mut self, simd: S, side: usize, block: &mut Block, extent: Extent) {
        let State { settings, sweep, feedback, brigade_cutoff, last_delays, .. } = &mut self.state;

        let (is_clocked, last) =
            (settings.mode == Mode::BucketBrigade, extent.frames().saturating_sub(1));
        for (voice, last_delay) in last_delays[side].iter_mut().enumerate().take(settings.voices) {
            for row in extent.rows() {
                let delays = sweep.delays(simd, settings, side, voice, row);
                if is_clocked || row + 1 == extent.rows().end {
                    self.delays_frames[voice].put(row, delays);
                }
                if !is_clocked {
                    self.reads.put(&self.lines[side], voice, row, delays);
                }
            }
            *last_delay = self.delays_frames[voice].0[last];
        }
        if is_clocked {
            self.brigades[side].process(
                simd,
                settings,
                &self.delays_frames,
                block,
                [&brigade_cutoff.values, &feedback.values],
                extent,
            );
        } else {
            let feedback = (!feedback.stays_at(0.0)).then_some(&feedback.values);
            self.lines[side].process(
                simd,
                &self.taps,
                (&self.reads, settings.voices),
                block,
                feedback,
                extent,
            );
        }
    }
}

impl Path for Voices {
    type Settings = (Settings, Transport);

    fn copy_from(&mut self, other: &Self) {
        (self.state, self.reads.signs) = (other.state, other.reads.signs);
        self.dry.copy_from(&other.dry);
        for side in 0..2 {
            self.lines[side].copy_from(&other.lines[side]);
            self.brigades[side].copy_from(&other.brigades[side]);
        }
    }

    fn can_glide_to(&self, (new, song): &Self::Settings) -> bool {
        let switches = |s: &Settings| {
            (
                s.mode,
                s.voices,
                s.shape,
                s.cycle_beats,
                s.stages,
                s.through_zero,
                s.tone_hz.is_some(),
                s.dry_bass().is_some(),
            )
        };
        switches(&self.state.settings) == switches(new) && self.state.sweep.is_in_step(new, *song)
    }

    fn set(&mut self, (settings, song): &Self::Settings, jump: bool) {
        let state = &mut self.state;
        let (old, sample_rate_hz) =
            (std::mem::replace(&mut state.settings, *settings), state.sample_rate_hz);
        let was_fed_back = state.feedback.most() > 0.0;
        state.sweep.set(settings, *song, LEAST_FRAMES, jump);
        let longest_frames = state.sweep.longest_frames(settings);
        state.brigade_cutoff.set(
            Brigade::warped_cutoff(settings, longest_frames / sample_rate_hz, sample_rate_hz),
            jump,
        );
        self.reads.signs = settings.signs();
        state.feedback.set(settings.feedback / settings.voices as f32, jump);
        state.dry_loss.set(1.0 - (1.0 - settings.mix).sqrt(), jump);
        state.wet.set(wet_gain(settings), jump);
        state.width.set(settings.width, jump);
        let (crossover_hz, share) = settings.dry_bass().unzip();
        state.crossover.set(crossover_hz, jump);
        state.crossover_share.set(share.unwrap_or(1.0), jump);
        state.tone.set(settings.tone_hz, jump);
        // Lines that cannot go on start from silence. Their input fades in, or its edge would echo.
        let lines = |s: &Settings| {
            (
                (s.mode == Mode::BucketBrigade).then_some((s.stages, s.voices)),
                s.dry_bass().is_some(),
            )
        };
        state.warming_frames =
            latency_frames(settings, sample_rate_hz) + (FILTERS_SETTLE_S * sample_rate_hz) as usize;
        let echoes = jump && (was_fed_back || settings.feedback != 0.0);
        if echoes || lines(&old) != lines(settings) {
            state.warming_frames += longest_frames as usize;
            state.intake.set(0.0, true);
            state.intake.set(1.0, false);
            self.empty();
        }
    }

    fn warming_frames(&self) -> usize {
        self.state.warming_frames
    }
}

impl Work for Voices {
    fn resting_frames(&self) -> usize {
        ((self.tail_s() + LEAD_S).max(GLIDING_S) * self.state.sample_rate_hz) as usize
    }

    fn rest(&mut self) {
        let state = &mut self.state;
        state.sweep.rest();
        state.intake.set(1.0, true);
        self.dry.clear();
        self.empty();
    }

    fn skip(&mut self, frames: usize) {
        self.state.sweep.skip(frames);
    }

    #[inline(always)]
    fn process<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [Block; 2],
        _: &[Block; 2],
        extent: Extent,
    ) {
        let state = &mut self.state;
        for track in [
            &mut state.brigade_cutoff,
            &mut state.feedback,
            &mut state.dry_loss,
            &mut state.wet,
            &mut state.width,
            &mut state.intake,
            &mut state.crossover_share,
        ] {
            track.advance(extent);
        }
        state.sweep.advance(&state.settings, extent);
        let mut wet = *audio;
        state.crossover.process(simd, &mut wet, extent);
        for row in extent.rows() {
            for (dry, high) in audio.iter_mut().zip(&mut wet) {
                let input = dry.get(simd, row);
                let taken = (high.get(simd, row) - input)
                    .mul_add(state.crossover_share.values.get(simd, row), input);
                dry.put(row, taken.mul_add(-state.dry_loss.values.get(simd, row), input));
                high.put(row, taken * state.intake.values.get(simd, row));
            }
        }
        self.dry.process(audio, latency_frames(&state.settings, state.sample_rate_hz), extent);
        for (side, block) in wet.iter_mut().enumerate() {
            self.sum_voices(simd, side, block, extent);
        }
        let state = &mut self.state;
        state.tone.process(simd, &mut wet, extent);
        let [left, right] = audio;
        for row in extent.rows() {
            let (a, b, gain) =
                (wet[0].get(simd, row), wet[1].get(simd, row), state.wet.values.get(simd, row));
            let widening = (a - b) * state.width.values.get(simd, row).mul_add(0.5, -0.5);
            left.put(row, (a + widening).mul_add(gain, left.get(simd, row)));
            right.put(row, (b - widening).mul_add(gain, right.get(simd, row)));
        }
    }
}
