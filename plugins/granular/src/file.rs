//! A recording as a file.

use std::any::Any;
use std::sync::Arc;

use shared_dsp::engine::granular::Sound;
use shared_formats::audio::{Limits, Recording, read_or_shrink};
use shared_plugin::param::Values;
use shared_plugin::{Content, FileKind, Prepared};

use crate::ids;

const LIMIT_S: u32 = 600;

pub(crate) const KIND: FileKind = FileKind {
    name: "recording",
    extensions: &["wav", "WAV", "flac", "aif", "aiff", "ogg", "mp3"],
    // Ten minutes of 24 bits at 48 kHz. As text it still fits in a CLAP state.
    limit_bytes: 168 << 20,
    is_played: true,
    open: |path, limit_bytes| read_or_shrink(path, limit_bytes, LIMIT_S),
    read: |bytes| {
        let Recording { channels, rate_hz, warnings, .. } =
            Recording::read(bytes, None, Limits { channels: 2, length_s: LIMIT_S })?;
        Ok(Arc::new(Loaded { sound: Sound::new(channels, rate_hz as f32), warnings }))
    },
};

#[derive(Debug)]
pub(crate) struct Loaded {
    pub(crate) sound: Sound,
    warnings: Vec<String>,
}

impl Loaded {
    pub(crate) fn of(content: Option<&dyn Content>) -> Option<&Self> {
        (content? as &dyn Any).downcast_ref()
    }
}

impl Content for Loaded {
    fn introduce(&self, values: &mut Values) {
        values.set(ids().of.source, 1.0);
        values.set(ids().of.mix, 100.0);
    }

    fn prepare(&self, _: &[u8], _: f32) -> Option<Prepared> {
        Some(Box::new(self.sound.clone()))
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
