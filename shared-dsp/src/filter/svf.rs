//! A state-variable filter with trapezoidal integrators, whose frequency may move on any frame
//! (Zavalishin, The Art of VA Filter Design).

use std::f32::consts::PI;

use super::flushed;

/// One over the Q of a second-order Butterworth filter.
pub(crate) const BUTTERWORTH: f32 = std::f32::consts::SQRT_2;

/// A frequency as the filter takes it. It stops short of half the rate.
pub(crate) fn warped(hz: f32, sample_rate_hz: f32) -> f32 {
    (PI * (hz / sample_rate_hz).min(0.49)).tan()
}

/// `N` filters with the same frequency.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Svf<const N: usize> {
    states: [[f32; N]; 2],
}

pub(crate) struct Bands<const N: usize> {
    pub(crate) low: [f32; N],
    pub(crate) band: [f32; N],
    pub(crate) high: [f32; N],
}

impl<const N: usize> Svf<N> {
    pub(crate) const EMPTY: Self = Self { states: [[0.0; N]; 2] };

    pub(crate) fn flush(&mut self) {
        self.states = self.states.map(|states| states.map(flushed));
    }

    /// `damping` is one over Q.
    #[inline(always)]
    pub(crate) fn tick(&mut self, input: [f32; N], warped: f32, damping: f32) -> Bands<N> {
        let scale = (1.0 + warped * (warped + damping)).recip();
        let (mut bands, [first, second]) =
            (Bands { low: input, band: input, high: input }, &mut self.states);
        for n in 0..N {
            let high = (input[n] - second[n] - (damping + warped) * first[n]) * scale;
            let (early, late) = (high * warped, high * (warped * warped) + first[n] * warped);
            (bands.high[n], bands.band[n], bands.low[n]) =
                (high, first[n] + early, second[n] + late);
            first[n] += high * (2.0 * warped);
            second[n] += late + late;
        }
        bands
    }
}
