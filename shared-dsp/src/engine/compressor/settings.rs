//! Everything that shapes the gain. The default is a gentle compressor.

use crate::units::limit;

/// What happens to the level.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Lowers what lies above the threshold.
    #[default]
    Compress,
    /// Keeps the true peak under the ceiling.
    Limit,
    /// Lowers what lies below the threshold.
    Expand,
    /// Shuts off what lies below the threshold.
    Gate,
    /// Raises what lies below the threshold.
    Upward,
    /// Moves slowly towards a loudness.
    Level,
}

/// What comes out.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Heard {
    /// The processed sound.
    #[default]
    Result,
    /// What the detector hears.
    Key,
    /// The input less the result, before make-up.
    Removed,
}

/// The settings of [`Compressor`](super::Compressor).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// What happens to the level.
    pub mode: Mode,
    /// The level at which the curve bends.
    pub threshold_db: f32,
    /// From 1.
    pub ratio: f32,
    /// The width of the bend.
    pub knee_db: f32,
    /// The most that the curve changes the level.
    pub range_db: f32,
    /// The most that `Upward` and `Level` raise it.
    pub boost_db: f32,
    /// How far below the threshold an open gate stays open.
    pub hysteresis_db: f32,
    /// From a rise in level until the gain has gone 63 % of its way, in decibels.
    pub attack_s: f32,
    /// The same for a fall, after the hold.
    pub release_s: f32,
    /// How long the release waits.
    pub hold_s: f32,
    /// Whether the release is up to five times as slow after a long stretch of high level.
    pub auto_release: bool,
    /// How far the detector runs ahead, up to 20 ms. The limiter takes at least 2 ms.
    pub lookahead_s: f32,
    /// The detector's averaging time, or none for peaks. A full sine has an RMS of -3 dB.
    pub rms_window_s: Option<f32>,
    /// Whether `Compress` listens to its own output.
    pub feedback: bool,
    /// From 0 to 1: how far each channel follows the louder one.
    pub link: f32,
    /// Whether the two channels are mid and side.
    pub mid_side: bool,
    /// Whether the detector hears the sidechain.
    pub external_key: bool,
    /// The detector hears less below this.
    pub key_low_hz: Option<f32>,
    /// The detector hears less above this.
    pub key_high_hz: Option<f32>,
    /// Follows every mode but `Limit`.
    pub makeup_db: f32,
    /// Whether the output is brought to the input's loudness. The limiter is only ever lowered.
    pub auto_makeup: bool,
    /// The gain into the limiter.
    pub drive_db: f32,
    /// The limiter's highest true peak.
    pub ceiling_db: f32,
    /// The loudness that `Level` moves towards.
    pub target_lufs: f32,
    /// What `Level` takes for silence.
    pub floor_lufs: f32,
    /// How long `Level` averages.
    pub level_time_s: f32,
    /// What comes out.
    pub heard: Heard,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            mode: Mode::Compress,
            threshold_db: -18.0,
            ratio: 3.0,
            knee_db: 6.0,
            range_db: 80.0,
            boost_db: 18.0,
            hysteresis_db: 6.0,
            attack_s: 0.01,
            release_s: 0.12,
            hold_s: 0.0,
            auto_release: false,
            lookahead_s: 0.0,
            rms_window_s: None,
            feedback: false,
            link: 1.0,
            mid_side: false,
            external_key: false,
            key_low_hz: None,
            key_high_hz: None,
            makeup_db: 0.0,
            auto_makeup: false,
            drive_db: 0.0,
            ceiling_db: -1.0,
            target_lufs: -18.0,
            floor_lufs: -50.0,
            level_time_s: 3.0,
            heard: Heard::Result,
        }
    }
}

pub(super) const MOST_LOOKAHEAD_S: f32 = 0.02;

impl Settings {
    /// The same settings within what the engine can play, and without what the mode ignores.
    pub(super) fn limited(mut self) -> Self {
        for (value, low, high) in [
            (&mut self.threshold_db, -120.0, 24.0),
            (&mut self.ratio, 1.0, 1000.0),
            (&mut self.knee_db, 0.0, 72.0),
            (&mut self.range_db, 0.0, 120.0),
            (&mut self.boost_db, 0.0, 60.0),
            (&mut self.hysteresis_db, 0.0, 48.0),
            (&mut self.attack_s, 1e-6, 10.0),
            (&mut self.release_s, 1e-4, 20.0),
            (&mut self.hold_s, 0.0, 10.0),
            (&mut self.lookahead_s, 0.0, MOST_LOOKAHEAD_S),
            (&mut self.link, 0.0, 1.0),
            (&mut self.makeup_db, -60.0, 60.0),
            (&mut self.drive_db, -60.0, 60.0),
            (&mut self.ceiling_db, -60.0, 24.0),
            (&mut self.target_lufs, -70.0, 0.0),
            (&mut self.floor_lufs, -100.0, 0.0),
            (&mut self.level_time_s, 0.1, 120.0),
        ] {
            limit(value, low, high);
        }
        self.rms_window_s.iter_mut().for_each(|window_s| limit(window_s, 1e-4, 2.0));
        self.key_low_hz.iter_mut().chain(&mut self.key_high_hz).for_each(|hz| limit(hz, 5.0, 1e5));
        self.feedback &= self.mode == Mode::Compress;
        if matches!(self.mode, Mode::Limit | Mode::Level) {
            (self.mid_side, self.external_key, self.rms_window_s) = (false, false, None);
            (self.key_low_hz, self.key_high_hz) = (None, None);
        }
        match self.mode {
            Mode::Limit => self.makeup_db = 0.0,
            Mode::Level => (self.auto_makeup, self.lookahead_s) = (false, 0.0),
            _ => {}
        }
        self
    }
}
