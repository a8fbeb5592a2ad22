//! The FM engine, as the adapter drives it.

use shared_dsp::engine::fm::{Fm, OPERATORS};
use shared_dsp::simd::Level;
use shared_dsp::transport::Transport;
use shared_dsp::tuning::Tuning;
use shared_dsp::voice::Event;
use shared_plugin::param::Values;
use shared_plugin::{Audio, Change, Engine, Readings};

use crate::settings::settings;

/// For each operator: its gain, its stage from one (zero with no note), its envelope's level in
/// decibels, and the seconds that it has waited. The pitch envelope follows, in semitones.
pub(crate) const READINGS_PER_OPERATOR: usize = 4;

struct FmEngine(Fm);

pub(crate) fn build(sample_rate_hz: f32, level: Level) -> Box<dyn Engine> {
    Box::new(FmEngine(Fm::with_level(sample_rate_hz, level)))
}

impl Engine for FmEngine {
    fn set(&mut self, values: &Values, change: Change) {
        match change {
            Change::Patch => self.0.replace(&settings(values)),
            _ => self.0.set(&settings(values)),
        }
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn process(&mut self, audio: Audio) {
        self.0.process(audio.left, audio.right);
    }

    fn tail_s(&self) -> f32 {
        self.0.tail_s()
    }

    fn play(&mut self, event: Event) {
        self.0.play(event);
    }

    fn set_tuning(&mut self, tuning: &Tuning) {
        self.0.set_tuning(tuning);
    }

    fn set_transport(&mut self, transport: Transport) {
        self.0.set_transport(transport);
    }

    fn read(&self, readings: &mut Readings) {
        (readings.voices, readings.keys_down) = (self.0.voice_count(), self.0.keys_down());
        let slots = readings.values.chunks_exact_mut(READINGS_PER_OPERATOR);
        for (slot, op) in slots.zip(self.0.activity().into_iter().flatten()) {
            slot.copy_from_slice(&[op.gain, f32::from(op.stage + 1), op.envelope_db, op.waited_s]);
        }
        if let Some((stage, semitones)) = self.0.pitch_activity() {
            let slot = &mut readings.values[OPERATORS * READINGS_PER_OPERATOR..];
            (slot[1], slot[2]) = (f32::from(stage + 1), semitones);
        }
    }
}
