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
    past: Box<[[f32; 2]]>,
    /// Where the present slice starts in `past`.
    position: usize,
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
            past: vec![[0.0; 2]; frames].into(),
            position: 0,
            silent_frames: SILENCE_FRAMES,
        }
    }

    pub(crate) fn reset(&mut self) {
        self.past.fill([0.0; 2]);
        self.silent_frames = SILENCE_FRAMES;
    }

    pub(crate) fn set(&mut self, descriptor: &Descriptor, values: &Values) {
        let gain = db_to_gain(values[descriptor.output]);
        let mix = descriptor.mix.map_or(1.0, |id| values.fraction(id));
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
        let mask = self.past.len() - 1;
        for (n, (&left, &right)) in left.iter().zip(right).enumerate() {
            self.past[(self.position + n) & mask] = [left, right];
        }
    }

    pub(crate) fn finish(&mut self, left: &mut [f32], right: &mut [f32], latency_frames: usize) {
        let (frames, mask) = (left.len(), self.past.len().wrapping_sub(1));
        let start = self.position.wrapping_sub(latency_frames);
        let dry_at =
            |n: usize| self.past.get(start.wrapping_add(n) & mask).copied().unwrap_or_default();
        let is_silent = |n: &usize| left[*n] == 0.0 && right[*n] == 0.0 && dry_at(*n) == [0.0; 2];
        let silent = (0..frames).rev().take(SILENCE_FRAMES).take_while(is_silent).count();
        self.silent_frames = if silent == frames {
            (self.silent_frames + silent).min(SILENCE_FRAMES)
        } else {
            silent
        };

        if let (Some(wet), Some(0.0)) = (self.wet.resting(), self.dry.resting()) {
            for side in [left, right] {
                side.iter_mut().for_each(|sample| *sample *= wet);
            }
        } else {
            for (n, (left, right)) in left.iter_mut().zip(right).enumerate() {
                let (wet, dry, input) = (self.wet.tick(), self.dry.tick(), dry_at(n));
                (*left, *right) = (*left * wet + input[0] * dry, *right * wet + input[1] * dry);
            }
        }
        self.position = (self.position + frames) & mask;
    }
}
