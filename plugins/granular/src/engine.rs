//! The granular engine, as the adapter drives it.

use std::sync::Arc;

use shared_dsp::engine::granular::Granular;
use shared_dsp::simd::Level;
use shared_dsp::transport::Transport;
use shared_dsp::tuning::Tuning;
use shared_dsp::voice::Event;
use shared_plugin::param::Values;
use shared_plugin::{Audio, Change, Engine, Keepsake, Prepared, Readings};

use crate::frozen::Frozen;
use crate::ids;

/// The readings start with the live buffer's outline. Then come its length, the scan, the place in
/// the masks and the count of grains, and for some of those their span, age, pitch and pan.
pub(crate) const LENGTH_S: usize = 200;
pub(crate) const SCAN: usize = LENGTH_S + 1;
pub(crate) const ALONG_MASKS: usize = LENGTH_S + 2;
pub(crate) const COUNT: usize = LENGTH_S + 3;
pub(crate) const GRAINS: usize = LENGTH_S + 4;
pub(crate) const SHOWN_GRAINS: usize = (Readings::VALUES - GRAINS) / 5;

struct GranularEngine {
    granular: Granular,
    frozen: Arc<Frozen>,
}

pub(crate) fn build(sample_rate_hz: f32, level: Level) -> Box<dyn Engine> {
    let granular = Granular::with_level(sample_rate_hz, level);
    Box::new(GranularEngine {
        frozen: Arc::new(Frozen::new(granular.tape().clone(), sample_rate_hz, level)),
        granular,
    })
}

impl Engine for GranularEngine {
    fn set(&mut self, values: &Values, _: Change) {
        self.granular.set(&ids().read(values));
    }

    fn reset(&mut self) {
        self.granular.reset();
    }

    fn process(&mut self, audio: Audio) {
        if self.granular.can_restore()
            && let Some(live) = self.frozen.restored.pop()
        {
            self.granular.restore(live);
        }
        self.granular.process(audio.left, audio.right);
    }

    fn tail_s(&self) -> f32 {
        self.granular.tail_s()
    }

    fn keepsake(&self) -> Option<Arc<dyn Keepsake>> {
        Some(self.frozen.clone())
    }

    fn play(&mut self, event: Event) {
        self.granular.play(event);
    }

    fn set_tuning(&mut self, tuning: &Tuning) {
        self.granular.set_tuning(tuning);
    }

    fn set_transport(&mut self, transport: Transport) {
        self.granular.set_transport(transport);
    }

    fn load(&mut self, prepared: Option<Prepared>) -> Option<Prepared> {
        Some(self.granular.load(prepared.and_then(|prepared| prepared.downcast().ok()))?)
    }

    fn take_spent(&mut self) -> Option<Prepared> {
        let file = self.granular.take_replaced().map(|file| file as Prepared);
        file.or_else(|| Some(self.granular.take_replaced_live()?))
    }

    fn read(&self, readings: &mut Readings) {
        (readings.voices, readings.keys_down) = self.granular.keys();
        let (length_s, [scan, along], count) = (
            self.granular.live_outline(&mut readings.values[..LENGTH_S]),
            self.granular.scan(),
            self.granular.grains().count(),
        );
        readings.values[LENGTH_S..GRAINS].copy_from_slice(&[length_s, scan, along, count as f32]);
        // Of many, the same ones are shown from frame to frame.
        let every = count.div_ceil(SHOWN_GRAINS).next_power_of_two() as u64;
        let shown = self.granular.grains().filter(|grain| {
            (grain.onset_s.to_bits().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40)
                .is_multiple_of(every)
        });
        for (slot, grain) in readings.values[GRAINS..].as_chunks_mut().0.iter_mut().zip(shown) {
            *slot = [grain.span[0], grain.span[1], grain.along, grain.semitones, grain.pan];
        }
    }
}
