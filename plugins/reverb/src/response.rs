//! Impulse responses as files, and Match.

use std::any::Any;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use shared_dsp::engine::reverb::{Analysis, Convolution, Layout, Response};
use shared_formats::audio::{Limits, Recording, read_with_partner};
use shared_plugin::param::Values;
use shared_plugin::{Action, Content, FileKind, Prepared};

use crate::ids;
use crate::params::layout_name;

const LIMITS: Limits = Limits { channels: 4, length_s: 60 };

pub(crate) const KIND: FileKind = FileKind {
    name: "room response",
    extensions: &["wav", "WAV", "flac", "aif", "aiff", "amb", "ogg", "mp3"],
    limit_bytes: 128 << 20,
    is_played: true,
    open: read_with_partner,
    read: |bytes| Ok(Arc::new(Loaded::read(bytes)?)),
};

pub(crate) const MATCH: Action = Action {
    key: "match",
    help: "Sets the algorithmic room after the response, and goes over to it.",
    count: 1,
    apply: |_, content, values| {
        ids().write_room(Loaded::of(content).analysis.matched(&ids().read(values)), values);
    },
};

#[derive(Debug)]
pub(crate) struct Loaded {
    pub(crate) analysis: Analysis,
    pub(crate) layout: Layout,
    /// At the rate that was last asked for.
    response: Mutex<(u32, Arc<Response>)>,
    warnings: Vec<String>,
}

impl Loaded {
    fn new(response: Arc<Response>, rate_hz: u32, warnings: Vec<String>) -> Self {
        Self {
            analysis: response.analyse(),
            layout: response.layout(),
            response: Mutex::new((rate_hz, response)),
            warnings,
        }
    }

    fn read(bytes: &[u8]) -> Result<Self, shared_formats::Error> {
        let Recording { channels, rate_hz, mut warnings, .. } =
            Recording::read(bytes, None, LIMITS)?;
        if channels.len() == 3 {
            warnings.push("the third of its three channels is left out".into());
        }
        let response = Response::new(channels, rate_hz as f32);
        if matches!(response.layout(), Layout::FuMa | Layout::AmbiX) {
            warnings.push(format!(
                "it is taken for B-format ({}); Channels overrides that",
                layout_name(response.layout())
            ));
        }
        Ok(Self::new(Arc::new(response), rate_hz, warnings))
    }

    /// The loaded response, or else the built-in one.
    pub(crate) fn of(content: Option<&dyn Content>) -> &Self {
        static BUILT_IN: LazyLock<Loaded> =
            LazyLock::new(|| Loaded::new(Response::built_in(), 0, Vec::new()));
        content
            .and_then(|content| (content as &dyn Any).downcast_ref::<Self>())
            .unwrap_or_else(|| &BUILT_IN)
    }

    /// If the file cannot be converted, the engine reads it at the rate that it has.
    fn at_rate(&self, bytes: &[u8], sample_rate_hz: f32) -> Arc<Response> {
        let (mut kept, rate_hz) = (
            self.response.lock().unwrap_or_else(PoisonError::into_inner),
            sample_rate_hz.round() as u32,
        );
        if kept.0 != rate_hz
            && let Ok(recording) = Recording::read(bytes, Some(rate_hz), LIMITS)
        {
            *kept = (rate_hz, Arc::new(kept.1.at_other_rate(recording.channels, rate_hz as f32)));
        }
        kept.1.clone()
    }
}

impl Content for Loaded {
    fn introduce(&self, values: &mut Values) {
        values.set(ids().mode, 1.0);
    }

    fn adapt(&self, bytes: &[u8], sample_rate_hz: f32) {
        self.at_rate(bytes, sample_rate_hz);
    }

    fn prepare(&self, bytes: &[u8], sample_rate_hz: f32) -> Option<Prepared> {
        Some(Convolution::new(self.at_rate(bytes, sample_rate_hz), sample_rate_hz))
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
