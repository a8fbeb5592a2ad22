//! The peak and the loudness of a whole file.

use std::fmt;

use ebur128::{Channel, EbuR128, Mode};
use shared_dsp::units::gain_to_db;

const LFE: u32 = 0x8;
const BACKS: u32 = 0x30;
const SIDES: u32 = 0x600;

pub(crate) struct Meter {
    pub(super) peak: f32,
    /// None at rates and widths that the standard does not cover.
    loudness: Option<EbuR128>,
}

impl Meter {
    /// `mask` names the speakers as WAV does. With none, all channels count alike.
    pub(crate) fn new(channels: usize, mask: u32, rate_hz: u32) -> Self {
        // ITU-R BS.1770 leaves out the LFE, and gives 1.5 dB more to what is at the listener's sides.
        let beside = if mask & SIDES == 0 { BACKS } else { SIDES };
        let speakers = (0..32).map(|bit| 1 << bit).filter(|speaker| mask & speaker != 0);
        let weights = speakers.map(|speaker| match speaker {
            LFE => Channel::Unused,
            _ if speaker & beside != 0 => Channel::LeftSurround,
            _ => Channel::Center,
        });
        let map: Vec<_> =
            weights.chain(std::iter::repeat(Channel::Center)).take(channels).collect();
        // The histogram keeps memory from growing with length.
        let mut loudness = EbuR128::new(channels as u32, rate_hz, Mode::I | Mode::HISTOGRAM).ok();
        loudness.take_if(|loudness| loudness.set_channel_map(&map).is_err());
        Self { peak: 0.0, loudness }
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
