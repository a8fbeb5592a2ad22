//! The dynamics engine, as the adapter drives it.

use shared_dsp::engine::compressor::{Compressor, Heard};
use shared_dsp::simd::Level;
use shared_plugin::param::Values;
use shared_plugin::{Audio, Change, Engine, Readings};

use crate::ids;

/// The readings start with the count of moments, the detector's level and the automatic make-up.
/// Each moment's input, output and gain follow, the oldest first.
pub(crate) const FIRST_MOMENT: usize = 3;
pub(crate) const MOMENTS: usize = 9;

struct CompressorEngine {
    compressor: Compressor,
    heard: Heard,
}

pub(crate) fn build(sample_rate_hz: f32, level: Level) -> Box<dyn Engine> {
    Box::new(CompressorEngine {
        compressor: Compressor::with_level(sample_rate_hz, level),
        heard: Heard::Result,
    })
}

impl Engine for CompressorEngine {
    fn set(&mut self, values: &Values, change: Change) {
        let settings = ids().read(values);
        self.heard = settings.heard;
        match change {
            Change::Patch => self.compressor.replace(&settings),
            _ => self.compressor.set(&settings),
        }
    }

    fn reset(&mut self) {
        self.compressor.reset();
    }

    fn process(&mut self, audio: Audio) {
        self.compressor.process(audio.left, audio.right, Some(audio.sidechain));
    }

    fn hears_sidechain(&self) -> bool {
        self.compressor.hears_sidechain()
    }

    fn tail_s(&self) -> f32 {
        self.compressor.tail_s()
    }

    fn latency_frames(&self) -> usize {
        self.compressor.latency_frames()
    }

    fn max_latency_frames(&self) -> usize {
        self.compressor.max_latency_frames()
    }

    fn mixes_itself(&self) -> bool {
        self.heard != Heard::Result
    }

    fn watch(&mut self, is_watched: bool) {
        self.compressor.watch(is_watched);
    }

    fn read(&self, readings: &mut Readings) {
        let Some(activity) = self.compressor.activity() else { return };
        let (head, slots) = readings.values.split_at_mut(FIRST_MOMENT);
        head.copy_from_slice(&[activity.count.into(), activity.level_db, activity.makeup_db]);
        let moments: &[_; MOMENTS] = &activity.moments;
        for (slot, moment) in slots.chunks_exact_mut(3).zip(moments) {
            slot.copy_from_slice(&[moment.input_db, moment.output_db, moment.gain_db]);
        }
    }
}
