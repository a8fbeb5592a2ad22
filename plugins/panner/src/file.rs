//! A head or a speaker layout, as a file.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

use shared_dsp::engine::panner::{File, Filters, Head, Layout, Mode, Point, Speakers};
use shared_formats::file::read_limited;
use shared_formats::{Error, sofa, speakers};
use shared_plugin::param::Values;
use shared_plugin::{Content, FileKind, Prepared};

use crate::ids;
use crate::params::{LAYOUTS, MODES};

pub(crate) const KIND: FileKind = FileKind {
    name: "SOFA file or speaker layout",
    extensions: &["sofa", "SOFA", "txt", "csv"],
    limit_bytes: sofa::LIMIT_BYTES,
    is_played: true,
    open: read_limited,
    read: |bytes| Ok(Arc::new(Loaded::read(bytes)?)),
};

#[derive(Debug)]
pub(crate) enum Loaded {
    Head {
        head: Head,
        /// At the rate that was last asked for.
        filters: Mutex<Option<(f32, Arc<Filters>)>>,
        warnings: Vec<String>,
    },
    Speakers(Arc<Speakers>),
}

impl Loaded {
    fn read(bytes: &[u8]) -> Result<Self, Error> {
        if sofa::is_sofa(bytes) {
            let responses = sofa::read(bytes)?;
            return Ok(Self::Head {
                head: responses.head(),
                filters: Mutex::default(),
                warnings: responses.warnings,
            });
        }
        let towards = |channel: Option<[f64; 2]>| {
            channel.map(|[azimuth_deg, elevation_deg]| Point::towards(azimuth_deg, elevation_deg))
        };
        Ok(Self::Speakers(Arc::new(Speakers::new(
            &speakers::read(bytes)?.into_iter().map(towards).collect::<Vec<_>>(),
        ))))
    }

    pub(crate) fn of(content: Option<&dyn Content>) -> Option<&Self> {
        (content? as &dyn Any).downcast_ref()
    }

    fn at_rate(&self, sample_rate_hz: f32) -> File {
        match self {
            Self::Speakers(speakers) => File::Speakers(speakers.clone()),
            Self::Head { head, filters, .. } => {
                let mut kept = filters.lock().unwrap_or_else(PoisonError::into_inner);
                kept.take_if(|(rate_hz, _)| *rate_hz != sample_rate_hz);
                File::Head(
                    kept.get_or_insert_with(|| {
                        (sample_rate_hz, Arc::new(Filters::new(head, sample_rate_hz)))
                    })
                    .1
                    .clone(),
                )
            }
        }
    }
}

impl Content for Loaded {
    fn introduce(&self, values: &mut Values) {
        let (mode, id, value) = match self {
            Self::Head { .. } => (Mode::Binaural, ids().head, None),
            Self::Speakers(_) => (
                Mode::Speakers,
                ids().layout,
                LAYOUTS.iter().position(|&layout| layout == Layout::File),
            ),
        };
        values.set(ids().mode, MODES.iter().position(|&listed| listed == mode).unwrap_or(0) as f32);
        values.set(id, value.unwrap_or(0) as f32);
    }

    fn adapt(&self, _: &[u8], sample_rate_hz: f32) {
        self.at_rate(sample_rate_hz);
    }

    fn prepare(&self, _: &[u8], sample_rate_hz: f32) -> Option<Prepared> {
        Some(Box::new(self.at_rate(sample_rate_hz)))
    }

    fn warnings(&self) -> &[String] {
        if let Self::Head { warnings, .. } = self { warnings } else { &[] }
    }
}
