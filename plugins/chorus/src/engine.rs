//! The chorus engine, as the adapter drives it.

use shared_dsp::engine::chorus::{Chorus, MOST_VOICES};
use shared_dsp::simd::Level;
use shared_dsp::transport::Transport;
use shared_plugin::param::Values;
use shared_plugin::{Audio, Change, Engine, Readings};

use crate::ids;

struct ChorusEngine(Chorus);

pub(crate) fn build(sample_rate_hz: f32, level: Level) -> Box<dyn Engine> {
    Box::new(ChorusEngine(Chorus::with_level(sample_rate_hz, level)))
}

impl Engine for ChorusEngine {
    fn set(&mut self, values: &Values, change: Change) {
        match change {
            Change::Patch => self.0.replace(&ids().read(values)),
            _ => self.0.set(&ids().read(values)),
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

    fn latency_frames(&self) -> usize {
        self.0.latency_frames()
    }

    fn max_latency_frames(&self) -> usize {
        self.0.max_latency_frames()
    }

    fn mixes_itself(&self) -> bool {
        true
    }

    fn set_transport(&mut self, transport: Transport) {
        self.0.set_transport(transport);
    }

    /// The voices on a side, which are none in silence, and each side's delays in seconds.
    fn read(&self, readings: &mut Readings) {
        readings.voices = self.0.delays_s(false).count();
        for (slots, is_right) in readings.values.chunks_mut(MOST_VOICES).zip([false, true]) {
            slots
                .iter_mut()
                .zip(self.0.delays_s(is_right))
                .for_each(|(slot, delay_s)| *slot = delay_s);
        }
    }
}
