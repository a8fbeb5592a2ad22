//! What follows every engine: the mix with the dry signal, the output level and the bypass.

use shared_dsp::smooth::Smoother;
use shared_dsp::units::db_to_gain;

use crate::Descriptor;
use crate::param::Values;

/// The most frames in one call.
pub(crate) const SLICE_FRAMES: usize = 256;
/// After this much silence a change needs no smoothing, so a restored state is exact at once.
const SILENCE_FRAMES: usize = 64;

#[derive(Debug)]
pub(crate) struct Blend {
    wet: Smoother,
    dry: Smoother,
    /// The input, for as long as the most latency. Empty for an instrument.
    past: [Box<[f32]>; 2],
    /// Where the present slice starts in `past`.
    position: usize,
    latency_frames: usize,
    /// The latency before a change, and how much of the dry signal still has it.
    former: (usize, Smoother),
    /// Nothing has come in since the reset, so the latency may change at once.
    is_empty: bool,
    has_input: bool,
    silent_frames: usize,
}

impl Blend {
    pub(crate) fn new(sample_rate_hz: f32, max_latency_frames: Option<usize>) -> Self {
        let frames =
            max_latency_frames.map_or(0, |latency| (latency + SLICE_FRAMES).next_power_of_two());
        let smoother = Smoother::new(sample_rate_hz);
        Self {
            wet: smoother,
            dry: smoother,
            past: [(); 2].map(|()| vec![0.0; frames].into()),
            position: 0,
            latency_frames: 0,
            former: (0, smoother),
            is_empty: true,
            has_input: false,
            silent_frames: SILENCE_FRAMES,
        }
    }

    pub(crate) fn reset(&mut self) {
        self.past.iter_mut().for_each(|side| side.fill(0.0));
        self.former.1.finish();
        (self.silent_frames, self.is_empty) = (SILENCE_FRAMES, true);
    }

    /// `mixes` is false where the engine does the mixing, or wants none.
    pub(crate) fn set(&mut self, descriptor: &Descriptor, values: &Values, mixes: bool) {
        let gain = db_to_gain(values[descriptor.output]);
        let mix = descriptor.mix.filter(|_| mixes).map_or(1.0, |id| values.fraction(id));
        let is_bypassed = descriptor.bypass.is_some_and(|id| values.is_on(id));
        let targets = if is_bypassed { [0.0, 1.0] } else { [gain * mix, gain * (1.0 - mix)] };
        for (smoother, target) in [&mut self.wet, &mut self.dry].into_iter().zip(targets) {
            smoother.set(target);
            if self.silent_frames >= SILENCE_FRAMES {
                smoother.finish();
            }
        }
    }

    pub(crate) fn keep_input(&mut self, left: &[f32], right: &[f32]) {
        self.has_input = self.is_empty
            && [left, right]
                .iter()
                .any(|side| side.iter().fold(false, |any, &sample| any | (sample != 0.0)));
        for (past, side) in self.past.iter_mut().zip([left, right]) {
            let (early, late) = side.split_at(side.len().min(past.len() - self.position));
            past[self.position..][..early.len()].copy_from_slice(early);
            past[..late.len()].copy_from_slice(late);
        }
    }

    fn dry_at(&self, side: usize, n: usize, latency_frames: usize) -> f32 {
        let past = &self.past[side];
        past.get((self.position + n).wrapping_sub(latency_frames) & past.len().wrapping_sub(1))
            .copied()
            .unwrap_or(0.0)
    }

    /// For a channel past the second, before `finish`. A surround effect has no latency.
    pub(crate) fn finish_other(&self, channel: &mut [f32], made: &[f32]) {
        let (mut wet, mut dry, samples) = (self.wet, self.dry, channel.iter_mut().zip(made));
        match wet.resting().zip(dry.resting()) {
            Some((wet, dry)) => {
                samples.for_each(|(sample, made)| *sample = made * wet + *sample * dry)
            }
            None => samples
                .for_each(|(sample, made)| *sample = made * wet.tick() + *sample * dry.tick()),
        }
    }

    pub(crate) fn finish(&mut self, left: &mut [f32], right: &mut [f32], latency_frames: usize) {
        let frames = left.len();
        if self.is_empty {
            self.latency_frames = latency_frames;
            self.is_empty = !self.has_input;
        }
        let is_silent = |&n: &usize| {
            [
                left[n],
                right[n],
                self.dry_at(0, n, latency_frames),
                self.dry_at(1, n, latency_frames),
            ] == [0.0; 4]
        };
        let silent = (0..frames).rev().take(SILENCE_FRAMES).take_while(is_silent).count();
        self.silent_frames = if silent == frames {
            (self.silent_frames + silent).min(SILENCE_FRAMES)
        } else {
            silent
        };
        let is_in_step = self.latency_frames == latency_frames && self.former.1.resting().is_some();
        match (self.wet.resting(), self.dry.resting()) {
            (Some(wet), Some(dry)) if is_in_step => self.mix_steadily([left, right], wet, dry),
            _ => self.mix_smoothly(left, right, latency_frames),
        }
        self.position = (self.position + frames) & self.past[0].len().wrapping_sub(1);
    }

    fn mix_steadily(&self, sides: [&mut [f32]; 2], wet: f32, dry: f32) {
        for (side, past) in sides.into_iter().zip(&self.past) {
            if dry != 0.0 {
                let start = self.position.wrapping_sub(self.latency_frames) & (past.len() - 1);
                let (early, late) = side.split_at_mut(side.len().min(past.len() - start));
                for (part, input) in [(early, &past[start..]), (late, &past[..])] {
                    part.iter_mut()
                        .zip(input)
                        .for_each(|(sample, input)| *sample = *sample * wet + input * dry);
                }
            } else if wet != 1.0 {
                side.iter_mut().for_each(|sample| *sample *= wet);
            }
        }
    }

    fn mix_smoothly(&mut self, left: &mut [f32], right: &mut [f32], latency_frames: usize) {
        for (n, (left, right)) in left.iter_mut().zip(right).enumerate() {
            if self.latency_frames != latency_frames && self.former.1.resting().is_some() {
                self.former.0 = std::mem::replace(&mut self.latency_frames, latency_frames);
                self.former.1.set(1.0);
                self.former.1.finish();
                self.former.1.set(0.0);
            }
            let (wet, dry, former_share) = (self.wet.tick(), self.dry.tick(), self.former.1.tick());
            for (side, sample) in [left, right].into_iter().enumerate() {
                let [now, before] = [self.latency_frames, self.former.0]
                    .map(|latency| self.dry_at(side, n, latency));
                *sample = *sample * wet + (now + (before - now) * former_share) * dry;
            }
        }
    }
}
