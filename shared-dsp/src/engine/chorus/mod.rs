//! Swept delays: chorus, string ensemble, bucket brigade, flanger and vibrato.

mod brigade;
mod clean;
mod path;
mod response;
mod settings;
mod sweep;

pub use settings::{MOST_VOICES, Mode, Settings, Shape};

use self::path::Voices;
use crate::effect::Effect;
use crate::simd::Level;
use crate::transport::Transport;
use crate::units::limited_rate;

fn latency_frames(settings: &Settings, sample_rate_hz: f32) -> usize {
    (settings.lead_s() * sample_rate_hz).round() as usize
}

/// The chorus effect. It mixes in the dry sound itself.
#[derive(Debug)]
pub struct Chorus {
    effect: Effect<Voices>,
    settings: Settings,
    /// As of the first frame.
    song: Transport,
    sample_rate_hz: f32,
}

impl Chorus {
    /// Builds the engine for the fastest instructions of this processor.
    pub fn new(sample_rate_hz: f32) -> Self {
        Self::with_level(sample_rate_hz, Level::best())
    }

    /// Builds the engine for one instruction set. The rate is limited to 1 to 1536 kHz.
    pub fn with_level(sample_rate_hz: f32, level: Level) -> Self {
        let sample_rate_hz = limited_rate(sample_rate_hz);
        let effect = Effect::new(Voices::new(sample_rate_hz), sample_rate_hz, level);
        let mut chorus = Self {
            effect,
            settings: Settings::default(),
            song: Transport::default(),
            sample_rate_hz,
        };
        chorus.reset();
        chorus
    }

    /// Falls silent, and starts its sweep again. The settings stay.
    pub fn reset(&mut self) {
        self.song = Transport::default();
        self.effect.reset(&(self.settings, self.song));
    }

    /// Moves smoothly to the new settings.
    pub fn set(&mut self, settings: &Settings) {
        self.settings = settings.limited();
        self.effect.set(&(self.settings, self.song), false);
    }

    /// Crossfades to the new settings, without the sounds between. For presets.
    pub fn replace(&mut self, settings: &Settings) {
        self.settings = settings.limited();
        self.effect.set(&(self.settings, self.song), true);
    }

    /// Gives the tempo and position at the next frame. Call it only when they change course.
    pub fn set_transport(&mut self, transport: Transport) {
        if self.effect.starts_over(self.song, transport) {
            self.reset();
        }
        self.song = transport.before(self.effect.driver.frames as f64, self.sample_rate_hz.into());
        if self.settings.cycle_beats.is_some() {
            self.effect.set(&(self.settings, self.song), false);
        }
    }

    /// How late the output is: 5 ms for a flanger that goes through zero, and otherwise nothing.
    pub fn latency_frames(&self) -> usize {
        latency_frames(&self.settings, self.sample_rate_hz)
    }

    /// The most latency at any setting.
    pub fn max_latency_frames(&self) -> usize {
        latency_frames(&Settings { through_zero: true, ..self.settings }, self.sample_rate_hz)
    }

    /// The longest that sound outlasts its cause and the latency.
    pub fn tail_s(&self) -> f32 {
        self.effect.path().tail_s() + self.effect.fading_frames() as f32 / self.sample_rate_hz
    }

    /// Replaces the input with the output, as far as the shorter side goes.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.effect.process([left, right], None, |_, _| {});
    }

    /// How long after the dry sound each voice of a side last came. There are none after a silence.
    pub fn delays_s(&self, is_right: bool) -> impl Iterator<Item = f32> {
        let state = &self.effect.path().state;
        let lead_frames = latency_frames(&state.settings, self.sample_rate_hz) as f32;
        let delays = state.last_delays[usize::from(is_right)]
            .into_iter()
            .take(if self.effect.driver.is_asleep { 0 } else { state.settings.voices });
        delays.map(move |frames| (frames - lead_frames) / self.sample_rate_hz)
    }
}
