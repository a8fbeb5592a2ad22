//! The peak and the loudness of a whole file.

use std::fmt;

use ebur128::{EbuR128, Mode};
use shared_dsp::units::gain_to_db;

pub(crate) struct Meter {
    pub(super) peak: f32,
    /// None at rates and widths that the standard does not cover.
    loudness: Option<EbuR128>,
}

impl Meter {
    pub(crate) fn new(channels: usize, rate_hz: u32) -> Self {
        // The histogram keeps memory from growing with length.
        Self {
            peak: 0.0,
            loudness: EbuR128::new(channels as u32, rate_hz, Mode::I | Mode::HISTOGRAM).ok(),
        }
    }

    pub(crate) fn add(&mut self, interleaved: &[f32]) {
        self.peak = interleaved.iter().fold(self.peak, |peak, sample| peak.max(sample.abs()));
        self.loudness.take_if(|loudness| loudness.add_frames_f32(interleaved).is_err());
    }
}

impl fmt::Display for Meter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "peak {:.1} dBFS", gain_to_db(self.peak))?;
        let lufs = self.loudness.as_ref().and_then(|loudness| loudness.loudness_global().ok());
        lufs.map_or(Ok(()), |lufs| write!(f, ", loudness {lufs:.1} LUFS"))
    }
}
