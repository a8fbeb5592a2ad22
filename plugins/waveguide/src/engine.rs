//! The physical models, as the adapter drives them.

use shared_dsp::engine::waveguide::{POINTS, Waveguide};
use shared_dsp::simd::Level;
use shared_dsp::tuning::Tuning;
use shared_dsp::voice::Event;
use shared_plugin::param::Values;
use shared_plugin::{Audio, Change, Engine, Prepared, Readings};

use crate::ids;

/// The readings start with the newest note's points. This one is its model's number, from one.
pub(crate) const MODEL: usize = POINTS;

struct WaveguideEngine(Waveguide);

pub(crate) fn build(sample_rate_hz: f32, level: Level) -> Box<dyn Engine> {
    Box::new(WaveguideEngine(Waveguide::with_level(sample_rate_hz, level)))
}

impl Engine for WaveguideEngine {
    fn set(&mut self, values: &Values, _: Change) {
        self.0.set(&ids().read(values));
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn process(&mut self, audio: Audio) {
        self.0.process(audio.left, audio.right, Some(audio.sidechain));
    }

    fn tail_s(&self) -> f32 {
        self.0.tail_s()
    }

    fn latency_frames(&self) -> usize {
        self.0.latency_frames()
    }

    fn hears_sidechain(&self) -> bool {
        self.0.hears_sidechain()
    }

    fn play(&mut self, event: Event) {
        self.0.play(event);
    }

    fn set_tuning(&mut self, tuning: &Tuning) {
        self.0.set_tuning(tuning);
    }

    fn load(&mut self, prepared: Option<Prepared>) -> Option<Prepared> {
        Some(self.0.load(prepared.and_then(|prepared| prepared.downcast().ok()))?)
    }

    fn read(&self, readings: &mut Readings) {
        (readings.voices, readings.keys_down) = self.0.keys();
        if let Some(sight) = self.0.sight() {
            readings.values[..POINTS].copy_from_slice(&sight.points);
            readings.values[MODEL] = sight.model as usize as f32 + 1.0;
        }
    }
}
