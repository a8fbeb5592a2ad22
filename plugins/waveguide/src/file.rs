//! A recorded pluck as a file.

use std::any::Any;
use std::sync::Arc;

use shared_dsp::engine::waveguide::Fitted;
use shared_formats::Error;
use shared_formats::audio::{Limits, Recording, read_or_shrink};
use shared_plugin::param::Values;
use shared_plugin::{Content, FileKind, Prepared};

use crate::ids;

const LIMIT_S: u32 = 60;

pub(crate) const KIND: FileKind = FileKind {
    name: "recorded pluck",
    extensions: &["wav", "WAV", "flac", "aif", "aiff", "ogg", "mp3"],
    limit_bytes: 64 << 20,
    is_played: true,
    open: |path, limit_bytes| read_or_shrink(path, limit_bytes, LIMIT_S),
    read: |bytes| {
        let Recording { channels, warnings, .. } = Recording::read(
            bytes,
            Some(Fitted::RATE_HZ as u32),
            Limits { channels: 2, length_s: LIMIT_S },
        )?;
        // Adding the sides could cancel a partial.
        let energy =
            |channel: &&Vec<f32>| channel.iter().map(|sample| sample * sample).sum::<f32>();
        let loudest = channels.iter().max_by(|a, b| energy(a).total_cmp(&energy(b)));
        let fitted = loudest.and_then(|samples| Fitted::new(samples)).ok_or_else(|| {
            Error::new("it does not start with one note, from 25 Hz to 2.2 kHz, that rings for a quarter of a second")
        })?;
        Ok(Arc::new(Loaded { fitted, warnings }))
    },
};

#[derive(Debug)]
pub(crate) struct Loaded {
    pub(crate) fitted: Fitted,
    warnings: Vec<String>,
}

impl Loaded {
    pub(crate) fn of(content: Option<&dyn Content>) -> Option<&Self> {
        (content? as &dyn Any).downcast_ref()
    }
}

impl Content for Loaded {
    fn introduce(&self, values: &mut Values) {
        let ids = &ids().of;
        for (id, value) in [
            (ids.model, 0.0),
            (ids.exciter, 1.0),
            (ids.decay, self.fitted.decay_s()),
            (ids.decay_tracking, 0.0),
            (ids.brightness, 50.0),
            (ids.pickup, 0.0),
        ] {
            values.set(id, value);
        }
    }

    fn prepare(&self, _: &[u8], _: f32) -> Option<Prepared> {
        Some(Box::new(self.fitted.clone()))
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
