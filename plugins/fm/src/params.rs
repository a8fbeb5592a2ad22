//! The parameters. Their ids, ranges and choices never change after a release.

use std::array::from_fn;

use shared_dsp::engine::fm::OPERATORS;
use shared_plugin::PlayingIds;
use shared_plugin::param::{Param, ParamId, ParamList, Range, Unit};

const WAVES: &[&str] = &[
    "Sine",
    "Peaked",
    "Half Sine",
    "Half Peaked",
    "Pulse Sine",
    "Pulse Peaked",
    "Humps Sine",
    "Humps Peaked",
    "Noise",
];
const LFO_WAVES: &[&str] = &["Triangle", "Saw Down", "Saw Up", "Square", "Sine", "Random"];
const CURVES: &[&str] = &["Straight", "Curved"];
pub(crate) const STAGES: [&str; 4] = ["Attack", "Decay 1", "Decay 2", "Release"];

/// Indexed `[source][target]`.
pub(crate) type MatrixIds = [[ParamId; OPERATORS]; OPERATORS];

pub(crate) struct Ids {
    pub(crate) brightness: ParamId,
    pub(crate) envelope_time: ParamId,
    pub(crate) level: ParamId,
    pub(crate) transpose: ParamId,
    pub(crate) unison: ParamId,
    pub(crate) unison_detune: ParamId,
    pub(crate) unison_width: ParamId,
    pub(crate) key_sync: ParamId,
    pub(crate) response: ParamId,
    pub(crate) oversampling: ParamId,
    pub(crate) playing: PlayingIds,
    pub(crate) operators: [OperatorIds; OPERATORS],
    pub(crate) phase: MatrixIds,
    pub(crate) amplitude: MatrixIds,
    pub(crate) ring: MatrixIds,
    pub(crate) pitch: [StageIds; 4],
    pub(crate) lfo: LfoIds,
    /// Wheel, breath, pressure and timbre.
    pub(crate) routes: [RouteIds; 4],
}

pub(crate) struct OperatorIds {
    pub(crate) level: ParamId,
    pub(crate) out: ParamId,
    pub(crate) pan: ParamId,
    pub(crate) ratio: ParamId,
    pub(crate) fixed: ParamId,
    pub(crate) frequency: ParamId,
    pub(crate) detune: ParamId,
    pub(crate) wave: ParamId,
    pub(crate) shaper: ParamId,
    pub(crate) shaper_order: ParamId,
    pub(crate) shaper_drive: ParamId,
    pub(crate) stages: [StageIds; 4],
    pub(crate) velocity: ParamId,
    pub(crate) break_key: ParamId,
    /// Below and above the break key.
    pub(crate) sides: [SideIds; 2],
    pub(crate) rate_scaling: ParamId,
    pub(crate) tremolo: ParamId,
}

#[derive(Clone, Copy)]
pub(crate) struct StageIds {
    pub(crate) time: ParamId,
    pub(crate) level: ParamId,
}

#[derive(Clone, Copy)]
pub(crate) struct SideIds {
    pub(crate) slope: ParamId,
    pub(crate) curve: ParamId,
}

pub(crate) struct LfoIds {
    pub(crate) wave: ParamId,
    pub(crate) rate: ParamId,
    pub(crate) sync: ParamId,
    pub(crate) key_sync: ParamId,
    pub(crate) delay: ParamId,
    pub(crate) fade: ParamId,
    pub(crate) vibrato: ParamId,
    pub(crate) tremolo: ParamId,
}

#[derive(Clone, Copy)]
pub(crate) struct RouteIds {
    pub(crate) index: ParamId,
    pub(crate) level: ParamId,
    pub(crate) vibrato: ParamId,
}

fn level(max_db: f64, default_db: f32) -> Param {
    Param::number(Unit::Decibels, Range::fader(-96.0, max_db), default_db)
}

fn vibrato(default_cents: f32) -> Param {
    Param::number(Unit::Cents, Range::power(0.0, 1200.0, 3.0, 2), default_cents)
}

impl Ids {
    #[rustfmt::skip]
    pub(crate) fn add_to(list: &mut ParamList) -> Self {
        list.group("Voice", "", "");
        Self {
            brightness: list.add("brightness", "Brightness", Param::bipolar(),
                "Darkens or brightens any sound, by moving every index up to 12 dB."),
            envelope_time: list.add("envelope_time", "Envelope Time",
                Param::number(Unit::Times, Range::logarithmic(0.1, 10.0).with_digits(3), 1.0),
                "Makes any sound shorter and snappier, or longer and slower."),
            level: list.add("level", "Level", level(18.0, 0.0),
                "The level of this sound, which its preset keeps."),
            transpose: list.add("transpose", "Transpose", Param::integer(Unit::Semitones, -48, 48, 0),
                "Moves every note up or down."),
            unison: list.add("unison", "Unison", Param::integer(Unit::Voices, 1, 8, 1),
                "Plays each new note several times over, for a thicker sound."),
            unison_detune: list.add("unison_detune", "Unison Detune",
                Param::number(Unit::Cents, Range::power(0.0, 100.0, 2.0, 2), 10.0),
                "How far the unison copies drift from the note."),
            unison_width: list.add("unison_width", "Unison Width", Param::percent(70.0),
                "How far the unison copies spread to the sides."),
            key_sync: list.add("key_sync", "Key Sync", Param::switch(true),
                "On, every note has the same attack. Off, each is a little different."),
            response: list.add("response", "Response", Param::choice(&["Smooth", "DX7"], 0),
                "DX7 takes that synthesizer's stepped velocity, key scaling and envelopes."),
            oversampling: list.add("oversampling", "Oversampling", Param::choice(&["1x", "2x", "4x"], 0),
                "Cleans the stray tones out of bright high notes, for more CPU."),
            playing: PlayingIds::add_to(list, 64),
            operators: from_fn(|op| OperatorIds::add_to(list, op + 1)),
            phase: matrix(list, "Phase Modulation", "PM",
                Param::number(Unit::Radians, Range::power(0.0, 32.0, 3.0, 3).with_digits(5), 0.0),
                "The index of the modulation: more gives more sidebands, and a brighter tone."),
            amplitude: matrix(list, "Amplitude Modulation", "AM", Param::percent(0.0),
                "Adds the sum and difference tones of the two operators."),
            ring: matrix(list, "Ring Modulation", "Ring", Param::percent(0.0),
                "Replaces the target with the sum and difference tones of the two operators."),
            pitch: from_fn(|stage| pitch_stage(list, stage)),
            lfo: LfoIds::add_to(list),
            routes: [
                ("Wheel", 0.0, 0.0, 50.0),
                ("Breath", 6.0, 3.0, 0.0),
                ("Pressure", 6.0, 3.0, 0.0),
                ("Timbre", 6.0, 0.0, 0.0),
            ].map(|route| RouteIds::add_to(list, route)),
        }
    }
}

impl OperatorIds {
    #[rustfmt::skip]
    fn add_to(list: &mut ParamList, number: usize) -> Self {
        list.group(&format!("Operator {number}"), &format!("op{number}_"), &format!("Op {number} "));
        Self {
            level: list.add("level", "Level", level(0.0, 0.0),
                "Louder if the operator is heard, brighter if it modulates."),
            out: list.add("out", "Out", Param::percent(if number == 1 { 100.0 } else { 0.0 }),
                "How much of the operator is heard. Above zero it is a carrier."),
            pan: list.add("pan", "Pan", Param::bipolar(),
                "Where the operator is heard, from left to right."),
            ratio: list.add("ratio", "Ratio",
                Param::number(Unit::Times, Range::power(0.0, 64.0, 3.0, 4).with_digits(5), 1.0),
                "Its pitch as a multiple of the note. Whole numbers sound harmonic, others like bells. Hold Shift for those between."),
            fixed: list.add("fixed", "Fixed", Param::switch(false),
                "Holds the operator at one frequency on every key."),
            frequency: list.add("frequency", "Frequency",
                Param::number(Unit::Hertz, Range::logarithmic(0.1, 20_000.0).with_digits(5), 440.0),
                "The operator's frequency while it is fixed."),
            detune: list.add("detune", "Detune",
                Param::number(Unit::Cents, Range::power(-100.0, 100.0, 2.0, 2), 0.0),
                "A few cents make the tone beat and move."),
            wave: list.add("wave", "Wave", Param::choice(WAVES, 0),
                "The waveform. All but the sine bring overtones of their own."),
            shaper: list.add("shaper", "Shaper", Param::percent(0.0),
                "Bends the wave towards one of its harmonics."),
            shaper_order: list.add("shaper_order", "Shaper Harmonic", Param::integer(Unit::Times, 2, 16, 2),
                "The harmonic that the shaper makes."),
            shaper_drive: list.add("shaper_drive", "Shaper Drive", Param::percent(100.0),
                "At full drive the shaper gives one harmonic. Less gives those below it."),
            stages: from_fn(|stage| envelope_stage(list, stage)),
            velocity: list.add("velocity", "Velocity", Param::percent(50.0),
                "How much softer or darker a light touch is."),
            break_key: list.add("break_key", "Split Key", Param::integer(Unit::Key, 0, 127, 60),
                "The key from which the level slopes away on both sides."),
            sides: [("Low", "below"), ("High", "above")].map(|(side, place)| SideIds {
                slope: list.add(&format!("{}_slope", side.to_lowercase()), &format!("{side} Slope"),
                    Param::number(Unit::DecibelsPerOctave, Range::power(-24.0, 24.0, 1.5, 2), 0.0),
                    &format!("How the level changes with each octave {place} the split key.")),
                curve: list.add(&format!("{}_curve", side.to_lowercase()), &format!("{side} Curve"),
                    Param::choice(CURVES, 0),
                    "A curved slope starts gently, and acts mostly at the end of the keyboard."),
            }),
            rate_scaling: list.add("rate_scaling", "Key Speed", Param::percent(0.0),
                "Makes notes above middle C die sooner and those below later, as on a piano."),
            tremolo: list.add("tremolo", "Tremolo", Param::percent(0.0),
                "How much of the LFO's tremolo it takes. On a modulator, that is a wah."),
        }
    }
}

fn envelope_stage(list: &mut ParamList, stage: usize) -> StageIds {
    let time = Param::number(
        Unit::Seconds,
        Range::logarithmic(0.0005, 300.0),
        [0.002, 1.0, 2.0, 0.15][stage],
    );
    let time_help = [
        "How long a rise from silence to full level takes.",
        "How long the first decay would take to fall 60 dB. With no change in level, it waits.",
        "How long the second decay would take to fall 60 dB. With no change in level, it waits.",
        "How long the sound takes to fall 60 dB once the key is up.",
    ];
    let (level_name, level_help) = [
        ("Peak", "The level at the end of the attack."),
        ("Break", "The level between the two decays."),
        ("Sustain", "The level that is held while the key is down."),
        ("End", "The level that the release goes to."),
    ][stage];
    let default_db = if stage == 3 { f32::NEG_INFINITY } else { 0.0 };
    StageIds {
        time: list.add(&format!("time{}", stage + 1), STAGES[stage], time, time_help[stage]),
        level: list.add(
            &format!("level{}", stage + 1),
            level_name,
            level(0.0, default_db),
            level_help,
        ),
    }
}

fn pitch_stage(list: &mut ParamList, stage: usize) -> StageIds {
    list.group("Pitch Envelope", "pitch_", "Pitch ");
    let time = Param::number(Unit::Seconds, Range::logarithmic(0.001, 60.0), 0.1);
    let level =
        Param::number(Unit::Semitones, Range::power(-48.0, 48.0, 2.5, 3).with_digits(5), 0.0);
    let (level_name, level_help) = [
        ("Peak", "The pitch that a note goes to first."),
        ("Break", "The pitch that it goes to next."),
        ("Sustain", "The pitch that is held while the key is down."),
        ("Start and End", "The pitch at which a note starts, and to which it returns."),
    ][stage];
    StageIds {
        time: list.add(
            &format!("time{}", stage + 1),
            STAGES[stage],
            time,
            "How long this stage takes to move an octave.",
        ),
        level: list.add(&format!("level{}", stage + 1), level_name, level, level_help),
    }
}

fn matrix(list: &mut ParamList, group: &str, name: &str, param: Param, help: &str) -> MatrixIds {
    list.group(group, &format!("{}_", name.to_lowercase()), &format!("{name} "));
    let mut add = |from: usize, to: usize| {
        list.add(&format!("{from}_{to}"), &format!("{from} to {to}"), param.clone(), help)
    };
    from_fn(|source| from_fn(|target| add(source + 1, target + 1)))
}

impl LfoIds {
    #[rustfmt::skip]
    fn add_to(list: &mut ParamList) -> Self {
        let time = || Param::number(Unit::Seconds, Range::power(0.0, 10.0, 3.0, 3), 0.0);
        list.group("LFO", "lfo_", "LFO ");
        Self {
            wave: list.add("wave", "Wave", Param::choice(LFO_WAVES, 4),
                "The shape of the vibrato and tremolo."),
            rate: list.add("rate", "Rate", Param::number(Unit::Hertz, Range::logarithmic(0.02, 60.0), 5.5),
                "The speed of the vibrato and tremolo."),
            sync: list.add("sync", "Sync", Param::note_value(),
                "Makes one cycle last a note value of the host's tempo."),
            key_sync: list.add("key_sync", "Key Sync", Param::switch(true),
                "On, each note starts its own cycle. Off, all notes move together."),
            delay: list.add("delay", "Delay", time(),
                "How long a note stays steady."),
            fade: list.add("fade", "Fade", time(),
                "How long vibrato and tremolo then take to come in."),
            vibrato: list.add("vibrato", "Vibrato", vibrato(0.0),
                "How far the pitch swings."),
            tremolo: list.add("tremolo", "Tremolo", Param::percent(0.0),
                "How far the level dips, on operators whose own Tremolo is up."),
        }
    }
}

impl RouteIds {
    #[rustfmt::skip]
    fn add_to(list: &mut ParamList, (name, index_db, level_db, cents): (&str, f32, f32, f32)) -> Self {
        let change = |max: f64, default| Param::number(Unit::Decibels, Range::power(-max, max, 1.5, 1), default);
        list.group("Controllers", &format!("{}_", name.to_lowercase()), &format!("{name} "));
        Self {
            index: list.add("index", "Index", change(24.0, index_db),
                "How much brighter or darker the controller makes the tone."),
            level: list.add("level", "Level", change(60.0, level_db),
                "How much louder it makes a note. Beyond 6 dB, a note is quieter without it."),
            vibrato: list.add("vibrato", "Vibrato", vibrato(cents),
                "How much vibrato the controller adds."),
        }
    }
}
