//! The vocoder's engine, as the adapter drives it.

use shared_dsp::engine::vocoder::{POINTS, Vocoder};
use shared_dsp::simd::Level;
use shared_dsp::tuning::Tuning;
use shared_dsp::voice::Event;
use shared_plugin::param::Values;
use shared_plugin::{Audio, Change, Engine, Readings};

use crate::ids;

/// The readings start with the powers of the voice, the carrier and the result. These follow.
pub(crate) const PITCH_HZ: usize = 3 * POINTS;
pub(crate) const UNVOICED: usize = PITCH_HZ + 1;
pub(crate) const IS_CARRIER_SILENT: usize = PITCH_HZ + 2;

struct VocoderEngine(Vocoder);

pub(crate) fn build(sample_rate_hz: f32, level: Level) -> Box<dyn Engine> {
    Box::new(VocoderEngine(Vocoder::with_level(sample_rate_hz, level)))
}

impl Engine for VocoderEngine {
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

    fn max_latency_frames(&self) -> usize {
        self.0.max_latency_frames()
    }

    fn play(&mut self, event: Event) {
        self.0.play(event);
    }

    fn set_tuning(&mut self, tuning: &Tuning) {
        self.0.set_tuning(tuning);
    }

    fn read(&self, readings: &mut Readings) {
        let now = self.0.activity();
        (readings.voices, readings.keys_down) = (now.voices, now.keys_down);
        readings.values[..PITCH_HZ]
            .copy_from_slice([now.voice, now.carrier, now.result].as_flattened());
        readings.values[PITCH_HZ..=IS_CARRIER_SILENT].copy_from_slice(&[
            now.pitch_hz.unwrap_or(0.0),
            now.unvoiced,
            now.is_carrier_silent.into(),
        ]);
    }
}
