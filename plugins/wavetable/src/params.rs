//! The parameters. Their ids, ranges and choices never change after a release.

use std::sync::LazyLock;

use shared_dsp::engine::wavetable::*;
use shared_plugin::PlayingIds;
use shared_plugin::param::{Param, ParamId, ParamList, Range, Unit, Values};

use crate::knobs;

/// These come first, so that the factory can grow.
const OWN_TABLES: [(&str, Choice); 4] = [
    ("File", Choice::File),
    ("Instrument", Choice::Instrument),
    ("Harmonics", Choice::Harmonics),
    ("Drawn", Choice::Drawn),
];
static TABLE_NAMES: LazyLock<Vec<&str>> =
    LazyLock::new(|| OWN_TABLES.iter().map(|table| table.0).chain(FACTORY_NAMES).collect());
const WARPS: [Warp; 7] =
    [Warp::Off, Warp::Sync, Warp::Bend, Warp::PulseWidth, Warp::Formant, Warp::Fm, Warp::Ring];
const FILTERS: [Filter; 6] = [
    Filter::Off,
    Filter::Lowpass,
    Filter::Highpass,
    Filter::Bandpass,
    Filter::Notch,
    Filter::Ladder,
];
pub(crate) const SOURCE_NAMES: [&str; 19] = [
    "Off", "Env 1", "Env 2", "Env 3", "LFO 1", "LFO 2", "LFO 3", "Velocity", "Key", "Random",
    "Wheel", "Breath", "Pressure", "Timbre", "Dynamics", "Macro 1", "Macro 2", "Macro 3",
    "Macro 4",
];
#[rustfmt::skip]
pub(crate) const SOURCES: [Source; 18] = {
    use Source::*;
    [Envelope(0), Envelope(1), Envelope(2), Lfo(0), Lfo(1), Lfo(2), Velocity, Key, Random, Wheel, Breath, Pressure, Timbre, Dynamics, Macro(0), Macro(1), Macro(2), Macro(3)]
};
pub(crate) const READING_NAMES: [&str; 10] =
    ["Auto", "64", "128", "256", "512", "1024", "2048", "4096", "One Cycle", "Recording"];

pub(crate) fn table_value(choice: Choice) -> f32 {
    OWN_TABLES.iter().position(|table| table.1 == choice).unwrap_or(OWN_TABLES.len()) as f32
}

shared_plugin::param_ids! { pub(crate) struct OscIds { table, unison, warp } }
shared_plugin::param_ids! { pub(crate) struct RouteIds { source, target, depth } }
shared_plugin::param_ids! { pub(crate) struct Controls { frame_size, vector, filter, sub_octave, velocity, vibrato } }

pub(crate) struct LfoIds {
    pub(crate) sync: ParamId,
    pub(crate) restart: ParamId,
    pub(crate) smooth: ParamId,
    /// The first has no time.
    pub(crate) points: [(Option<ParamId>, ParamId); LFO_POINTS],
}

pub(crate) struct Ids {
    pub(crate) knobs: [ParamId; KNOBS],
    pub(crate) oscs: [OscIds; 2],
    pub(crate) of: Controls,
    pub(crate) corners: [ParamId; 3],
    pub(crate) macros: [ParamId; 4],
    pub(crate) playing: PlayingIds,
    pub(crate) lfos: [LfoIds; 3],
    pub(crate) routes: [RouteIds; ROUTES],
    pub(crate) harmonics: [ParamId; HARMONICS],
    pub(crate) wave: [ParamId; WAVE_POINTS],
}

impl Ids {
    #[rustfmt::skip]
    pub(crate) fn add_to(list: &mut ParamList) -> Self {
        let init = Settings::default();
        let table = |factory: usize| Param::choice(&TABLE_NAMES, OWN_TABLES.len() + factory);
        let level = |default: f32| Param::number(Unit::Percent, Range::linear(-100.0, 100.0, 2), 100.0 * default);
        let knobs = Knob::ALL.map(|knob| {
            let (group, id, param, help) = knobs::param(knob, init[knob]);
            list.adder()(&group, &id, knobs::NAMES[knob.index()], param, help)
        });
        let oscs = [1, 2].map(|osc| {
            list.group(&format!("Oscillator {osc}"), &format!("osc{osc}_"), &format!("Osc {osc} "));
            OscIds {
                table: list.add("table", "Table", table(0), "The waves that it moves through."),
                unison: list.add("unison", "Unison", Param::integer(Unit::Voices, 1, MOST_UNISON as i32, 1), "Detuned copies, for a thick, wide sound."),
                warp: list.add("warp", "Warp", Param::choice(&["Off", "Sync", "Bend", "Pulse Width", "Formant", "FM", "Ring"], 0), "Reshapes the wave. FM and Ring use the other oscillator."),
            }
        });
        let mut add = list.adder();
        let of = Controls {
            frame_size: add("File", "frame_size", "Frame Size", Param::choice(&READING_NAMES, 0), "How the file is cut into cycles, if Auto has it wrong."),
            vector: add("Vector", "vector", "Vector", Param::switch(false), "Blends the first oscillator's table with three more."),
            filter: add("Filter", "filter", "Filter", Param::choice(&["Off", "Lowpass", "Highpass", "Bandpass", "Notch", "Ladder"], 0), "The ladder is a steeper low-pass."),
            sub_octave: add("Voice", "sub_octave", "Sub Octave", Param::choice(&["0", "1", "2"], 1), "How many octaves the sub lies under the note."),
            velocity: add("Voice", "velocity", "Velocity", Param::percent(60.0), "How much a light touch turns a note down."),
            vibrato: add("Voice", "wheel_vibrato", "Wheel Vibrato", Param::number(Unit::Cents, Range::linear(0.0, 200.0, 1), 35.0), "What the mod wheel adds."),
        };
        let corners = [(2, 10), (3, 11), (4, 16)].map(|(number, factory)| add("Vector", &format!("vector_table{number}"), &format!("Vector Table {number}"), table(factory), "One corner of the pad."));
        let macros = [1, 2, 3, 4].map(|number| add("Macros", &format!("macro{number}"), &format!("Macro {number}"), Param::percent(0.0), "Does whatever the matrix routes it to."));
        let harmonics = std::array::from_fn(|index| add("Harmonics", &format!("harmonic{}", index + 1), &format!("Harmonic {}", index + 1), Param::percent(100.0 * init.harmonics[index]), "Its amplitude in the table Harmonics."));
        let wave = std::array::from_fn(|index| add("Drawn Wave", &format!("wave{}", index + 1), &format!("Wave {}", index + 1), level(init.wave[index]), "One point of the table Drawn."));
        drop(add);
        let lfos = [1, 2, 3].map(|lfo| {
            list.group(&format!("LFO {lfo}"), &format!("lfo{lfo}_"), &format!("LFO {lfo} "));
            LfoIds {
                sync: list.add("sync", "Sync", Param::note_value(), "Makes a cycle a note value."),
                restart: list.add("restart", "Restart", Param::choice(&["Key", "Free", "Once"], 0), "It starts with each key, keeps time with the song, or plays once."),
                smooth: list.add("smooth", "Smooth", Param::percent(100.0), "From straight lines to a round curve."),
                points: std::array::from_fn(|point| {
                    let ([time, height], number) = (init.lfos[0].points[point], point + 1);
                    let time = (point > 0).then(|| list.add(&format!("time{number}"), &format!("Time {number}"), Param::percent(100.0 * time), "Where a point lies in the cycle."));
                    (time, list.add(&format!("level{number}"), &format!("Level {number}"), level(height), "A point's height."))
                }),
            }
        });
        let routes = std::array::from_fn(|route| {
            list.group("Matrix", &format!("route{}_", route + 1), &format!("Route {} ", route + 1));
            RouteIds {
                source: list.add("source", "Source", Param::choice(&SOURCE_NAMES, 0), "What modulates. Dynamics is the velocity, which pressure adds to and breath takes over from."),
                target: list.add("target", "Target", Param::choice(&knobs::NAMES, Knob::Cutoff.index()), "What it moves."),
                depth: list.add("depth", "Depth", level(0.0), "How much of that knob's travel."),
            }
        });
        Self { knobs, oscs, of, corners, macros, playing: PlayingIds::add_to(list, 32), lfos, routes, harmonics, wave }
    }

    pub(crate) fn knob(&self, knob: Knob) -> ParamId {
        self.knobs[knob.index()]
    }

    /// Takes the line that has this source and target, or else a free one. With none free it does nothing.
    pub(crate) fn route(&self, values: &mut Values, Route { source, target, depth }: Route) {
        let wanted =
            [1 + SOURCES.iter().position(|&listed| listed == source).unwrap_or(0), target.index()]
                .map(|index| index as f32);
        let same =
            self.routes.iter().find(|route| [values[route.source], values[route.target]] == wanted);
        if let Some(route) = same.or(self.routes.iter().find(|route| values[route.source] == 0.0)) {
            [(route.source, wanted[0]), (route.target, wanted[1]), (route.depth, 100.0 * depth)]
                .into_iter()
                .for_each(|(id, value)| values.set(id, value));
        }
    }

    /// The engine's settings.
    pub(crate) fn read(&self, values: &Values) -> Settings {
        let (mut settings, fraction) = (Settings::default(), |id| values.fraction(id));
        let table = |id: ParamId| {
            OWN_TABLES.get(values[id] as usize).map_or_else(
                || Choice::Factory(values[id] as usize - OWN_TABLES.len()),
                |table| table.1,
            )
        };
        settings.knobs = Knob::ALL.map(|knob| values[self.knob(knob)] / knobs::units(knob));
        for (osc, ids) in settings.oscillators.iter_mut().zip(&self.oscs) {
            (osc.table, osc.unison, osc.warp) =
                (table(ids.table), values[ids.unison] as usize, values.pick(ids.warp, &WARPS));
        }
        for (lfo, ids) in settings.lfos.iter_mut().zip(&self.lfos) {
            (lfo.cycle_beats, lfo.smooth) = (values.beats(ids.sync), fraction(ids.smooth));
            lfo.restart = values.pick(ids.restart, &[Restart::Key, Restart::Free, Restart::Once]);
            lfo.points =
                ids.points.map(|(time, level)| [time.map_or(0.0, fraction), fraction(level)]);
        }
        settings.routes = self.routes.each_ref().map(|ids| {
            let source = SOURCES[(values[ids.source] as usize).checked_sub(1)?];
            Some(Route {
                source,
                target: values.pick(ids.target, &Knob::ALL),
                depth: fraction(ids.depth),
            })
        });
        (settings.vector, settings.filter) = (
            values.is_on(self.of.vector).then(|| self.corners.map(table)),
            values.pick(self.of.filter, &FILTERS),
        );
        (settings.reading, settings.sub_octaves) =
            (values[self.of.frame_size] as usize, values[self.of.sub_octave] as u8);
        (settings.velocity, settings.vibrato_cents, settings.playing) =
            (fraction(self.of.velocity), values[self.of.vibrato], self.playing.read(values));
        (settings.macros, settings.harmonics, settings.wave) =
            (self.macros.map(fraction), self.harmonics.map(fraction), self.wave.map(fraction));
        settings
    }
}
