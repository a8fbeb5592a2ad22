//! Removes the offset that one-sided waves and sidebands at 0 Hz leave.

use std::f32::consts::TAU;

use super::flushed;

const CUTOFF_HZ: f32 = 5.0;
/// While draining, the stored offset fades along a bell curve of this deviation.
const DRAIN_S: f32 = 0.001_5;

/// A stereo one-pole high-pass filter.
#[derive(Debug, Clone, Copy)]
pub(crate) struct DcBlocker {
    offsets: [f32; 2],
    resting_leak: f32,
    leak: f32,
    leak_growth: f32,
}

impl DcBlocker {
    /// After this long, draining has taken 120 dB.
    pub(crate) const DRAINED_S: f32 = 5.3 * DRAIN_S;

    pub(crate) fn new(sample_rate_hz: f32) -> Self {
        let leak = TAU * CUTOFF_HZ / sample_rate_hz;
        Self {
            offsets: [0.0; 2],
            resting_leak: leak,
            leak,
            leak_growth: (DRAIN_S * sample_rate_hz).powi(-2),
        }
    }

    pub(crate) fn reset(&mut self) {
        self.offsets = [0.0; 2];
    }

    pub(crate) fn flush(&mut self) {
        self.offsets = self.offsets.map(flushed);
    }

    /// Drain once the input has ended, or the filter's own tail would outlast the sound.
    pub(crate) fn process(&mut self, left: &mut [f32], right: &mut [f32], drain: bool) {
        let (mut leak, growth) =
            if drain { (self.leak, self.leak_growth) } else { (self.resting_leak, 0.0) };
        let mut offsets = self.offsets;
        for (left, right) in left.iter_mut().zip(right) {
            leak += growth;
            for (sample, offset) in [left, right].into_iter().zip(&mut offsets) {
                let input = *sample;
                *sample = input - *offset;
                *offset = *offset * (1.0 - leak) + input * leak;
            }
        }
        (self.offsets, self.leak) = (offsets, leak);
    }
}
