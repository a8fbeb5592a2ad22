//! The parameters. Their ids, ranges and choices never change after a release.

use shared_dsp::engine::granular::{
    Filter, MASK_POINTS, MOST_BUFFER_S, Mask, Settings, Source, Texture, Timing,
};
use shared_dsp::tuning::Snap;
use shared_plugin::param::{Param, ParamId, ParamList, Range, Unit, Values};
use shared_plugin::{AdsrIds, PlayingIds};

const SOURCES: [Source; 3] = [Source::Live, Source::File, Source::Sine];
const TEXTURES: [Texture; 4] = [Texture::Choir, Texture::Glass, Texture::Strings, Texture::Rain];
const TIMINGS: [Timing; 4] = [Timing::Regular, Timing::Jittered, Timing::Poisson, Timing::Grid];
const FILTERS: [Filter; 4] = [Filter::Off, Filter::Lowpass, Filter::Highpass, Filter::Bandpass];
const GRID_NAMES: &[&str] =
    &["1/1", "1/2", "1/4.", "1/4", "1/4T", "1/8.", "1/8", "1/8T", "1/16", "1/16T", "1/32", "1/64"];
/// In 48ths of a quarter note.
const GRIDS: [u8; GRID_NAMES.len()] = [192, 96, 72, 48, 32, 36, 24, 16, 12, 8, 6, 3];
pub(crate) const MASK_NAMES: [&str; 4] = ["Position", "Pitch", "Size", "Density"];

shared_plugin::param_ids! {
    pub(crate) struct Controls {
        source, texture, buffer, freeze, feedback, trigger, velocity,
        position, position_scatter, speed, loops, keep_attacks, align,
        size, size_scatter, density, timing, jitter, grid, skew, plateau, reverse,
        pitch, pitch_scatter, snap, pan, pan_scatter, level, level_scatter,
        filter, cutoff, cutoff_scatter, resonance, mask_time, mask_sync, mask_loop, mix,
    }
}

pub(crate) struct MaskIds {
    pub(crate) is_on: ParamId,
    pub(crate) bounds: [[ParamId; MASK_POINTS]; 2],
}

pub(crate) struct Ids {
    pub(crate) of: Controls,
    pub(crate) envelope: AdsrIds,
    pub(crate) playing: PlayingIds,
    pub(crate) masks: [MaskIds; 4],
}

/// Position, pitch, size or density.
fn masked(index: usize, default: f32) -> Param {
    match index {
        0 => Param::number(Unit::Percent, Range::linear(0.0, 100.0, 3), default),
        1 => Param::number(Unit::Semitones, Range::linear(-36.0, 36.0, 2), default),
        2 => Param::number(Unit::Seconds, Range::logarithmic(0.001, 2.0), default),
        _ => Param::number(Unit::PerSecond, Range::logarithmic(0.1, 10_000.0), default),
    }
}

impl Controls {
    #[rustfmt::skip]
    fn add_to(list: &mut ParamList) -> Self {
        let number = |unit, min, max, default| Param::number(unit, Range::linear(min, max, 2), default);
        let time = |min, max, default| Param::number(Unit::Seconds, Range::logarithmic(min, max).with_digits(3), default);
        let mut add = list.adder();
        Self {
            source: add("Source", "source", "Source", Param::choice(&["Live", "File", "Sine"], 0), "What the grains are cut from."),
            texture: add("Source", "texture", "Texture", Param::choice(&["Choir", "Glass", "Strings", "Rain"], 0), "What File plays until you load one."),
            buffer: add("Source", "buffer", "Buffer", time(0.1, MOST_BUFFER_S.into(), 10.0), "How far back the live source reaches."),
            freeze: add("Source", "freeze", "Freeze", Param::switch(false), "Stops recording, and keeps the buffer in your project."),
            feedback: add("Source", "feedback", "Feedback", Param::percent(0.0), "Records the cloud again, so that it builds on itself."),
            trigger: add("Source", "trigger", "Trigger", Param::choice(&["Free", "Notes"], 0), "Free runs while no key is down. Notes waits for keys."),
            position: add("Scan", "position", "Position", masked(0, 0.0), "How far into the file, or how far back in the buffer."),
            position_scatter: add("Scan", "position_scatter", "Position Scatter", Param::number(Unit::Seconds, Range::power(0.0, 60.0, 5.0, 4).with_digits(3), 0.15), "How far from there a grain may be cut."),
            speed: add("Scan", "speed", "Speed", Param::number(Unit::Percent, Range::power(-400.0, 400.0, 2.0, 1), 100.0), "How fast the position moves. It leaves the pitch alone."),
            loops: add("Scan", "loop", "Loop", Param::switch(true), "Starts a file again at its end."),
            keep_attacks: add("Scan", "keep_attacks", "Keep Attacks", Param::switch(true), "Under 90 % speed, each attack passes once and stays sharp."),
            align: add("Scan", "align", "Align", Param::switch(false), "Lines each grain up with the last, so that a voice stays smooth."),
            size: add("Grains", "size", "Size", masked(2, 0.1), "From clicks to long echoes."),
            size_scatter: add("Grains", "size_scatter", "Size Scatter", number(Unit::Octaves, 0.0, 4.0, 0.0), "At one octave, a grain is from half as long to twice as long."),
            density: add("Grains", "density", "Density", masked(3, 40.0), "Grains a second, from drops to a wash."),
            timing: add("Grains", "timing", "Timing", Param::choice(&["Regular", "Jittered", "Poisson", "Grid"], 1), "From a buzz to rain, or on the song's beats."),
            jitter: add("Grains", "jitter", "Jitter", Param::percent(50.0), "How uneven Jittered is."),
            grid: add("Grains", "grid", "Grid", Param::choice(GRID_NAMES, 8), "The step of Grid."),
            skew: add("Grains", "skew", "Skew", Param::bipolar(), "Each grain is struck and dies, swells evenly, or swells to a sharp end."),
            plateau: add("Grains", "plateau", "Plateau", Param::percent(0.0), "From a bell to a block with short edges."),
            reverse: add("Grains", "reverse", "Reverse", Param::percent(0.0), "The chance that a grain plays backwards."),
            pitch: add("Pitch", "pitch", "Pitch", masked(1, 0.0), "Transposes the grains. It leaves the speed alone."),
            pitch_scatter: add("Pitch", "pitch_scatter", "Pitch Scatter", Param::number(Unit::Semitones, Range::power(0.0, 36.0, 3.0, 2), 0.0), "From a chorus to a swarm."),
            snap: add("Pitch", "snap", "Snap", Param::snap(Snap::Off), "Keeps the transpositions to a scale or a chord."),
            pan: add("Place", "pan", "Pan", Param::bipolar(), "From left to right."),
            pan_scatter: add("Place", "pan_scatter", "Pan Scatter", Param::percent(60.0), "How wide the cloud is."),
            level: add("Place", "level", "Level", number(Unit::Decibels, -36.0, 12.0, 0.0), "The level of the grains."),
            level_scatter: add("Place", "level_scatter", "Level Scatter", number(Unit::Decibels, 0.0, 24.0, 0.0), "Brings some grains forward, and sends others back."),
            filter: add("Filter", "filter", "Filter", Param::choice(&["Off", "Lowpass", "Highpass", "Bandpass"], 0), "Each grain has its own."),
            cutoff: add("Filter", "cutoff", "Cutoff", Param::number(Unit::Hertz, Range::logarithmic(20.0, 20_000.0).with_digits(3), 2000.0), "Its frequency."),
            cutoff_scatter: add("Filter", "cutoff_scatter", "Cutoff Scatter", number(Unit::Octaves, 0.0, 5.0, 0.0), "Gives each grain a colour of its own."),
            resonance: add("Filter", "resonance", "Resonance", Param::percent(20.0), "Makes each grain ring at its cutoff."),
            mask_time: add("Masks", "mask_time", "Mask Time", time(0.1, 600.0, 8.0), "How long the masks take. Each key starts them anew."),
            mask_sync: add("Masks", "mask_sync", "Mask Sync", Param::note_value(), "Makes that a note value."),
            mask_loop: add("Masks", "mask_loop", "Mask Loop", Param::switch(true), "Starts the masks again at their end."),
            velocity: add("Envelope", "velocity", "Velocity", Param::percent(60.0), "How much a light touch turns a key's cloud down."),
            mix: add("Output", "mix", "Mix", Param::percent(50.0), "From the dry sound to the cloud alone."),
        }
    }
}

impl Ids {
    pub(crate) fn add_to(list: &mut ParamList) -> Self {
        let of = Controls::add_to(list);
        list.group("Envelope", "", "");
        let (envelope, playing) =
            (AdsrIds::add_to(list, Settings::default().envelope), PlayingIds::add_to(list, 16));
        let masks = std::array::from_fn(|index| {
            let (name, defaults) = (
                MASK_NAMES[index],
                [[0.0, 100.0], [-12.0, 12.0], [0.02, 0.2], [10.0, 100.0]][index],
            );
            list.group("Masks", &format!("{}_", name.to_lowercase()), &format!("{name} "));
            let is_on = list.add("mask", "Mask", Param::switch(false), "Draws each grain's value between two bounds, in place of the knob and its scatter.");
            let bounds = [("Low", defaults[0]), ("High", defaults[1])].map(|(bound, default)| {
                std::array::from_fn(|point| {
                    list.add(
                        &format!("{}{}", bound.to_lowercase(), point + 1),
                        &format!("{bound} {}", point + 1),
                        masked(index, default),
                        "One point of a bound.",
                    )
                })
            });
            MaskIds { is_on, bounds }
        });
        Self { of, envelope, playing, masks }
    }

    pub(crate) fn set_up_as_instrument(&self, values: &mut Values) {
        values.set(self.of.trigger, 1.0);
        values.set(self.of.mix, 100.0);
        values.set(self.of.source, values[self.of.source].max(1.0));
    }

    /// The engine's settings.
    pub(crate) fn read(&self, values: &Values) -> Settings {
        let (ids, mut settings) = (&self.of, Settings::default());
        let (to, value, fraction) = (&mut settings, |id| values[id], |id| values.fraction(id));
        (to.source, to.texture) =
            (values.pick(ids.source, &SOURCES), values.pick(ids.texture, &TEXTURES));
        (to.timing, to.filter, to.snap) = (
            values.pick(ids.timing, &TIMINGS),
            values.pick(ids.filter, &FILTERS),
            values.snap(ids.snap),
        );
        [to.frozen, to.needs_notes, to.loops] =
            [ids.freeze, ids.trigger, ids.loops].map(|id| values.is_on(id));
        [to.keeps_attacks, to.aligns, to.masks_loop] =
            [ids.keep_attacks, ids.align, ids.mask_loop].map(|id| values.is_on(id));
        [to.buffer_s, to.position_scatter_s, to.size_s, to.mask_s] =
            [ids.buffer, ids.position_scatter, ids.size, ids.mask_time].map(value);
        [to.density_hz, to.pitch_semitones, to.pitch_scatter_semitones] =
            [ids.density, ids.pitch, ids.pitch_scatter].map(value);
        [to.level_db, to.level_scatter_db, to.cutoff_hz] =
            [ids.level, ids.level_scatter, ids.cutoff].map(value);
        [to.size_scatter_octaves, to.cutoff_scatter_octaves] =
            [ids.size_scatter, ids.cutoff_scatter].map(value);
        [to.feedback, to.velocity, to.position, to.speed, to.jitter] =
            [ids.feedback, ids.velocity, ids.position, ids.speed, ids.jitter].map(fraction);
        [to.skew, to.plateau, to.reverse, to.pan, to.pan_scatter, to.resonance] =
            [ids.skew, ids.plateau, ids.reverse, ids.pan, ids.pan_scatter, ids.resonance]
                .map(fraction);
        (to.grid_beats, to.mask_beats) =
            (f32::from(values.pick(ids.grid, &GRIDS)) / 48.0, values.beats(ids.mask_sync));
        (to.envelope, to.playing) = (self.envelope.read(values), self.playing.read(values));
        for ((mask, ids), units) in to.masks.iter_mut().zip(&self.masks).zip([100.0, 1.0, 1.0, 1.0])
        {
            *mask = values.is_on(ids.is_on).then(|| Mask {
                bounds: ids.bounds.map(|bound| bound.map(|id| values[id] / units)),
            });
        }
        settings
    }
}
