//! A stereo filter of 12 dB an octave, which can be off.

use super::{Block, Extent, Track};
use crate::filter::{BUTTERWORTH, Svf, warped};
use crate::smooth::Smoother;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Cut {
    cuts_lows: bool,
    is_on: bool,
    sample_rate_hz: f32,
    frequency: Track,
    filter: Svf<2>,
}

impl Cut {
    pub(crate) fn of_lows(sample_rate_hz: f32) -> Self {
        let frequency = Track::new(Smoother::new(sample_rate_hz));
        Self { cuts_lows: true, is_on: false, sample_rate_hz, frequency, filter: Svf::EMPTY }
    }

    pub(crate) fn of_highs(sample_rate_hz: f32) -> Self {
        Self { cuts_lows: false, ..Self::of_lows(sample_rate_hz) }
    }

    /// Turning it on or off needs a crossfade.
    pub(crate) fn set(&mut self, hz: Option<f32>, jump: bool) {
        if !std::mem::replace(&mut self.is_on, hz.is_some()) {
            self.clear();
        }
        self.frequency.set(warped(hz.unwrap_or(0.0), self.sample_rate_hz), jump);
    }

    pub(crate) fn clear(&mut self) {
        self.filter = Svf::EMPTY;
    }

    #[inline(always)]
    pub(crate) fn process(&mut self, [left, right]: &mut [Block; 2], extent: Extent) {
        if !self.is_on {
            return;
        }
        self.frequency.advance(extent);
        let mut filter = self.filter;
        for n in 0..extent.frames() {
            let bands =
                filter.tick([left.0[n], right.0[n]], self.frequency.values.0[n], BUTTERWORTH);
            [left.0[n], right.0[n]] = if self.cuts_lows { bands.high } else { bands.low };
        }
        if extent.is_tick {
            filter.flush();
        }
        self.filter = filter;
    }
}
