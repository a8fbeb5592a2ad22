//! Frozen audio, on its way between the engine and the state. It is saved as a WAV file of floats.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crossbeam::queue::ArrayQueue;
use shared_dsp::engine::granular::{Live, Tape};
use shared_dsp::simd::Level;
use shared_formats::audio::{Limits, Recording, wav_of_floats};
use shared_plugin::Keepsake;

struct Saved {
    tape: Arc<Tape>,
    /// The number of a freeze, and its bytes.
    last: Option<(u32, Arc<[u8]>)>,
}

pub(crate) struct Frozen {
    saved: Mutex<Saved>,
    pub(crate) restored: ArrayQueue<Box<Live>>,
    sample_rate_hz: f32,
    level: Level,
}

impl Frozen {
    pub(crate) fn new(tape: Arc<Tape>, sample_rate_hz: f32, level: Level) -> Self {
        Self {
            saved: Mutex::new(Saved { tape, last: None }),
            restored: ArrayQueue::new(1),
            sample_rate_hz,
            level,
        }
    }

    fn saved(&self) -> MutexGuard<'_, Saved> {
        self.saved.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Keepsake for Frozen {
    fn save(&self) -> Option<Arc<[u8]>> {
        let Saved { tape, last } = &mut *self.saved();
        let number = tape.freeze_number()?;
        last.take_if(|(saved, _)| *saved != number);
        let encode = || {
            (number, wav_of_floats(&tape.frozen(), 2, self.sample_rate_hz.round() as u32).into())
        };
        Some(last.get_or_insert_with(encode).1.clone())
    }

    fn restore(&self, bytes: Option<Arc<[u8]>>) {
        let (mut saved, rate_hz) = (self.saved(), self.sample_rate_hz.round() as u32);
        let recording = bytes.as_ref().and_then(|bytes| {
            Recording::read(bytes, Some(rate_hz), Limits { channels: 2, length_s: 40 }).ok()
        });
        let sides = recording.as_ref().map_or([&[][..]; 2], |Recording { channels, .. }| {
            [&channels[0], &channels[channels.len() - 1]]
        });
        // A state with nothing frozen leaves a buffer that is recording as it is.
        if recording.is_some() || saved.tape.freeze_number().is_some() {
            let live = Live::restored(sides, self.sample_rate_hz, self.level);
            *saved =
                Saved { tape: live.tape().clone(), last: live.tape().freeze_number().zip(bytes) };
            self.restored.force_push(Box::new(live));
        }
    }
}
