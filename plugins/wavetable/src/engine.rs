//! The wavetable engine, as the adapter drives it.

use shared_dsp::engine::wavetable::{KNOBS, Wavetable};
use shared_dsp::simd::Level;
use shared_dsp::transport::Transport;
use shared_dsp::tuning::Tuning;
use shared_dsp::voice::Event;
use shared_plugin::param::Values;
use shared_plugin::{Audio, Change, Engine, Prepared, Readings};

use crate::ids;

/// While a note sounds, the readings start with each knob's travel. The envelopes and the LFOs' cycles follow.
pub(crate) const ENVELOPES: usize = KNOBS;
pub(crate) const LFO_CYCLES: usize = KNOBS + 3;
pub(crate) const IS_SOUNDING: usize = KNOBS + 6;

struct WavetableEngine(Wavetable);

pub(crate) fn build(sample_rate_hz: f32, level: Level) -> Box<dyn Engine> {
    Box::new(WavetableEngine(Wavetable::with_level(sample_rate_hz, level)))
}

impl Engine for WavetableEngine {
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

    fn play(&mut self, event: Event) {
        self.0.play(event);
    }

    fn set_tuning(&mut self, tuning: &Tuning) {
        self.0.set_tuning(tuning);
    }

    fn set_transport(&mut self, transport: Transport) {
        self.0.set_transport(transport);
    }

    fn load(&mut self, prepared: Option<Prepared>) -> Option<Prepared> {
        Some(self.0.load(prepared.and_then(|prepared| prepared.downcast().ok()))?)
    }

    fn read(&self, readings: &mut Readings) {
        (readings.voices, readings.keys_down) = self.0.keys();
        if let Some(now) = self.0.activity() {
            let all = now
                .travels
                .into_iter()
                .chain(now.envelopes)
                .chain(now.lfo_cycles.map(|cycles| cycles as f32))
                .chain([1.0]);
            readings.values.iter_mut().zip(all).for_each(|(value, now)| *value = now);
        }
    }
}
