//! Tables and recordings as files.

use std::any::Any;
use std::sync::Arc;

use shared_dsp::engine::wavetable::*;
use shared_formats::audio::table::{self, MOST_LENGTH, TableFile};
use shared_plugin::param::Values;
use shared_plugin::{Action, Content, FileKind, Patch, Prepared};

use crate::ids;
use crate::params::table_value;

/// Frames that differ by less than the first are surely a table's, and by more than the second may be anything.
const UNLIKE: [f32; 2] = [0.1, 0.6];
/// WaveEdit's banks are 64 frames of 256 samples.
const WAVE_EDIT: [usize; 2] = [64 * 256, 256];
const USUAL_LENGTH: usize = 2048;
const MOST_EXPORTED: usize = 256;

pub(crate) const KIND: FileKind = FileKind {
    name: "wavetable or recording",
    extensions: &["wav", "WAV", "wt", "flac", "aif", "aiff", "ogg", "mp3"],
    limit_bytes: 64 << 20,
    is_played: true,
    open: table::read_or_join,
    read: |bytes| Ok(Arc::new(File::new(table::read(bytes)?))),
};

pub(crate) const INSTRUMENT: Action = Action {
    key: "instrument",
    help: "Plays the recording by its spectra, after its own attack. Velocity, breath or pressure then moves its loudness and timbre.",
    count: 1,
    apply: |_, _, values| {
        let (ids, position) = (ids(), Knob::Osc(0, OscKnob::Position));
        let plain = [
            (ids.oscs[0].table, table_value(Choice::Instrument)),
            (ids.knob(position), 0.0),
            (ids.of.velocity, 0.0),
            (ids.of.vector, 0.0),
            (ids.oscs[0].warp, 0.0),
        ];
        plain.into_iter().for_each(|(id, value)| values.set(id, value));
        values.set(ids.knob(Knob::Level), 6.0);
        ids.route(values, Route { source: Source::Dynamics, target: position, depth: 1.0 });
    },
};

#[derive(Debug)]
pub(crate) struct File {
    pub(crate) loaded: Loaded,
    /// What it was taken for.
    pub(crate) summary: String,
    warnings: Vec<String>,
}

/// The length of an unmarked file's frames, or none for a recording.
fn guess_length(file: &TableFile, pitched: Option<&Pitched>) -> Option<usize> {
    let total = file.samples.len();
    let is_frames_of = |length: usize| total.is_multiple_of(length) && file.swing(length) > 0.75;
    match (file.likeliest_length(), pitched) {
        (Some((length, unlike)), Some(pitched)) => (unlike < UNLIKE[0]
            && total <= MOST_FRAMES * length
            && file.has_no_envelope(length)
            && (length >= USUAL_LENGTH || pitched.repeats_in(length)))
        .then_some(length),
        (None, Some(_)) => None,
        _ if total <= USUAL_LENGTH => Some(total),
        (Some((length, unlike)), None) if unlike < UNLIKE[1] && is_frames_of(length) => {
            Some(length)
        }
        _ if total == WAVE_EDIT[0] && is_frames_of(WAVE_EDIT[1]) => Some(WAVE_EDIT[1]),
        _ if total <= MOST_LENGTH && !is_frames_of(USUAL_LENGTH) => Some(total),
        _ => Some(USUAL_LENGTH),
    }
}

impl File {
    fn new(file: TableFile) -> Self {
        let samples = &file.samples[..];
        let pitched = (file.length.is_none() && samples.len() > MOST_LENGTH)
            .then(|| Pitched::new(samples, file.rate_hz as f32))
            .flatten();
        let length = file.length.or_else(|| guess_length(&file, pitched.as_ref()));
        let (cut, recording) = (
            |length: usize| Some(Arc::new(Table::from_cycles(samples, length))),
            pitched.as_ref().map(|pitched| Arc::new(pitched.table())),
        );
        let mut loaded = Loaded::default();
        loaded.readings = vec![length.map_or(recording.clone(), cut)];
        loaded.readings.extend(
            (6..=12).map(|bits| if Some(1 << bits) == length { None } else { cut(1 << bits) }),
        );
        loaded.readings.extend([
            Some(samples.len()).filter(|&all| all <= 8 * MOST_LENGTH).and_then(cut),
            recording,
        ]);
        loaded.instrument = pitched.as_ref().map(|pitched| Arc::new(Instrument::new(pitched)));

        let (frames, mut warnings) =
            (loaded.table(0).map_or(0, Table::frames), file.warnings.clone());
        let summary =
            match (length, loaded.instrument.as_ref().map_or(0, |instrument| instrument.notes())) {
                (Some(length), _) => format!(
                    "{frames} frame{} of {length} samples",
                    if frames == 1 { "" } else { "s" }
                ),
                (None, notes) => {
                    format!("a recording of {notes} note{}", if notes == 1 { "" } else { "s" })
                }
            };
        if length.is_some_and(|length| samples.len() > MOST_FRAMES * length) {
            warnings.push(format!("only its first {MOST_FRAMES} frames are used"));
        }
        if length
            .is_some_and(|length| file.length.is_none() && !samples.len().is_multiple_of(length))
        {
            warnings.push("no pitch from 25 Hz to 4 kHz was found in it".into());
        }
        if file.length.is_none() && frames > 1 {
            warnings.push(format!("it is taken for {summary}; Frame Size overrides that"));
        }
        Self { loaded, summary, warnings }
    }

    pub(crate) fn of(content: Option<&dyn Content>) -> Option<&Self> {
        (content? as &dyn Any).downcast_ref()
    }
}

impl Content for File {
    fn introduce(&self, values: &mut Values) {
        values.set(ids().oscs[0].table, table_value(Choice::File));
        values.set(ids().of.frame_size, 0.0);
    }

    fn prepare(&self, _: &[u8], _: f32) -> Option<Prepared> {
        Some(Box::new(self.loaded.clone()))
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// The first oscillator's table, with its warp and its blend. It is turned down if it would pass full scale.
pub(crate) fn export(patch: &Patch) -> Vec<u8> {
    let (settings, mut shaper) = (ids().read(&patch.values), Shaper::default());
    shaper.load(File::of(patch.content()).map(|file| Box::new(file.loaded.clone())));
    shaper.set(&settings);
    let frames = shaper.frames(settings.oscillators[0].table).min(MOST_EXPORTED);
    let samples: Vec<_> = (0..frames)
        .flat_map(|frame| {
            shaper.wave(&settings, 0, frame as f32 / (frames - 1).max(1) as f32, USUAL_LENGTH)
        })
        .collect();
    let peak = samples.iter().fold(1.0f32, |peak, sample| peak.max(sample.abs()));
    table::write(&samples.iter().map(|sample| sample / peak).collect::<Vec<_>>())
}
