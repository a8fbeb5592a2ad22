//! What all clouds share at one moment.

use super::Settings;
use super::grain::{Origin, Sources};
use crate::transport::Transport;

#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub(super) settings: &'a Settings,
    pub(super) sources: Sources<'a>,
    pub(super) origin: Origin,
    pub(super) rate_hz: f64,
    /// As of the engine's first frame.
    pub(super) song: Transport,
    /// The engine's frame, and the write head then.
    pub(super) now: i64,
    pub(super) head: usize,
    /// Whether the head moves in this block, and whether it is to go on for good.
    pub(super) is_recording: bool,
    pub(super) is_running: bool,
    pub(super) clouds: usize,
}

impl Scene<'_> {
    pub(super) fn source_rate_hz(&self) -> f64 {
        self.sources.sound(self.origin).map_or(self.rate_hz, |sound| sound.rate_hz)
    }

    pub(super) fn head_at(&self, frame: f64) -> f64 {
        self.head as f64 + if self.is_recording { frame - self.now as f64 } else { 0.0 }
    }

    /// The part of the source that positions lie in.
    pub(super) fn span(&self, frame: f64) -> [f64; 2] {
        let (head, buffer) =
            (self.head_at(frame), (f64::from(self.settings.buffer_s) * self.rate_hz).round());
        match self.sources.sound(self.origin) {
            Some(sound) => [0.0, sound.frames as f64],
            None if self.is_running => [head - buffer, head],
            None => [(head - buffer).max(0.0), head.max(1.0)],
        }
    }

    /// How fast the scan moves against its span.
    pub(super) fn drift(&self) -> f64 {
        f64::from(self.settings.speed) * self.source_rate_hz() / self.rate_hz
            - f64::from(self.origin == Origin::Live && self.is_running)
    }

    pub(super) fn frames_a_beat(&self) -> f64 {
        self.rate_hz * 60.0 / self.song.tempo_bpm
    }

    /// The first line of the grid from a frame on.
    pub(super) fn grid_from(&self, frame: f64) -> f64 {
        let (step, first) = (
            f64::from(self.settings.grid_beats) * self.frames_a_beat(),
            self.song.position_beats.unwrap_or(0.0) * self.frames_a_beat(),
        );
        (((frame + first) / step - 1e-9).ceil() * step - first).max(frame)
    }
}
