//! The reverb engine, as the adapter drives it.

use shared_dsp::engine::reverb::Reverb;
use shared_dsp::simd::Level;
use shared_dsp::transport::Transport;
use shared_plugin::param::Values;
use shared_plugin::{Audio, Change, Engine, Prepared, Readings};

use crate::ids;

struct ReverbEngine {
    reverb: Reverb,
    clear_switch: bool,
}

pub(crate) fn build(sample_rate_hz: f32, level: Level) -> Box<dyn Engine> {
    Box::new(ReverbEngine {
        reverb: Reverb::with_level(sample_rate_hz, level),
        clear_switch: false,
    })
}

impl Engine for ReverbEngine {
    fn set(&mut self, values: &Values, _: Change) {
        self.reverb.set(&ids().read(values));
        if std::mem::replace(&mut self.clear_switch, values.is_on(ids().clear)) != self.clear_switch
        {
            self.reverb.clear();
        }
    }

    fn reset(&mut self) {
        self.reverb.reset();
    }

    fn process(&mut self, audio: Audio) {
        self.reverb.process(audio.left, audio.right);
    }

    fn tail_s(&self) -> f32 {
        self.reverb.tail_s()
    }

    fn set_transport(&mut self, transport: Transport) {
        self.reverb.set_transport(transport);
    }

    fn load(&mut self, prepared: Option<Prepared>) -> Option<Prepared> {
        Some(self.reverb.load(prepared.and_then(|prepared| prepared.downcast().ok()))?)
    }

    fn take_spent(&mut self) -> Option<Prepared> {
        Some(self.reverb.take_replaced()?)
    }

    /// The predelay in seconds, which may follow the tempo.
    fn read(&self, readings: &mut Readings) {
        readings.values[0] = self.reverb.predelay_s();
    }
}
