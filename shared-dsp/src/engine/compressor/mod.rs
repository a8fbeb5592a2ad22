//! Dynamics: a compressor, a true-peak limiter, an expander, a gate and a leveller.

mod activity;
mod curve;
mod detector;
mod envelope;
mod limiter;
mod path;
mod rider;
mod settings;

pub use activity::{Activity, MOMENT_S, Moment};
pub use settings::{Heard, Mode, Settings};

use self::activity::Recorder;
use self::limiter::Limiter;
use self::path::Dynamics;
use crate::effect::Effect;
use crate::simd::Level;
use crate::units::limited_rate;

fn latency_frames(settings: &Settings, sample_rate_hz: f32) -> usize {
    match settings.mode {
        Mode::Limit => Limiter::latency_frames(settings, sample_rate_hz),
        _ => (settings.lookahead_s * sample_rate_hz).round() as usize,
    }
}

fn most_latency_frames(sample_rate_hz: f32) -> usize {
    latency_frames(
        &Settings {
            mode: Mode::Limit,
            lookahead_s: settings::MOST_LOOKAHEAD_S,
            ..Settings::default()
        },
        sample_rate_hz,
    )
}

/// The dynamics effect. Its output is all wet, and late by its latency.
#[derive(Debug)]
pub struct Compressor {
    effect: Effect<Dynamics>,
    settings: Settings,
    sample_rate_hz: f32,
    recorder: Option<Recorder>,
}

impl Compressor {
    /// Builds the engine for the fastest instructions of this processor.
    pub fn new(sample_rate_hz: f32) -> Self {
        Self::with_level(sample_rate_hz, Level::best())
    }

    /// Builds the engine for one instruction set. The rate is limited to 1 to 1536 kHz.
    pub fn with_level(sample_rate_hz: f32, level: Level) -> Self {
        let sample_rate_hz = limited_rate(sample_rate_hz);
        let effect = Effect::new(Dynamics::new(sample_rate_hz), sample_rate_hz, level);
        let mut compressor =
            Self { effect, settings: Settings::default(), sample_rate_hz, recorder: None };
        compressor.reset();
        compressor
    }

    /// Forgets all that it has heard. The settings stay.
    pub fn reset(&mut self) {
        self.effect.reset(&self.settings);
    }

    /// Moves smoothly to the new settings.
    pub fn set(&mut self, settings: &Settings) {
        self.settings = settings.limited();
        self.effect.set(&self.settings, false);
    }

    /// Crossfades to the new settings, without the sounds between. For presets.
    pub fn replace(&mut self, settings: &Settings) {
        self.settings = settings.limited();
        self.effect.set(&self.settings, true);
    }

    /// How late the output is. Only the mode and the lookahead change it.
    pub fn latency_frames(&self) -> usize {
        latency_frames(&self.settings, self.sample_rate_hz)
    }

    /// The most latency at any setting.
    pub fn max_latency_frames(&self) -> usize {
        most_latency_frames(self.sample_rate_hz)
    }

    /// The longest that sound outlasts its cause and the latency.
    pub fn tail_s(&self) -> f32 {
        // The key's filters ring for a few cycles of their lowest frequency.
        let lowest_hz = self
            .settings
            .key_low_hz
            .or(self.settings.key_high_hz)
            .filter(|_| self.settings.heard == Heard::Key);
        lowest_hz
            .map_or(0.0, |hz| 4.0 / hz.min(self.settings.key_high_hz.unwrap_or(hz)).min(1000.0))
            + self.effect.fading_frames() as f32 / self.sample_rate_hz
    }

    /// Whether the next frames depend on the sidechain.
    pub fn hears_sidechain(&self) -> bool {
        self.settings.external_key || self.effect.fading_frames() > 0
    }

    /// Replaces the input with the output, as far as the shorter side goes.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], sidechain: Option<[&[f32]; 2]>) {
        let key = self.hears_sidechain().then(|| sidechain.unwrap_or_default());
        self.effect.process([left, right], key, |block, frames| {
            self.recorder.iter_mut().for_each(|recorder| recorder.add(block, frames));
        });
    }

    /// Starts or stops keeping its [`activity`](Self::activity).
    pub fn watch(&mut self, is_watched: bool) {
        if is_watched != self.recorder.is_some() {
            self.recorder = is_watched.then(|| Recorder::new(self.sample_rate_hz));
        }
    }

    /// What it has been doing, while it is watched.
    pub fn activity(&self) -> Option<&Activity> {
        self.recorder.as_ref().map(|recorder| &recorder.activity)
    }
}
