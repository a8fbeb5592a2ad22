//! The parameters that can be modulated. Their ranges are the engine's, so a ring shows what is heard.

use std::sync::LazyLock;

use shared_dsp::engine::wavetable::{Knob, OscKnob};
use shared_plugin::param::{Param, Range, Unit};

/// Its group, the start of its name, the rest, its unit and its help.
fn describe(knob: Knob) -> (String, String, &'static str, Unit, &'static str) {
    let shared = |group: &str, name, unit, help| (group.into(), String::new(), name, unit, help);
    match knob {
        Knob::Osc(osc, knob) => {
            let (name, unit, help) = match knob {
                OscKnob::Position => (
                    "Position",
                    Unit::Percent,
                    "Moves through the table. For an instrument it is the loudness.",
                ),
                OscKnob::Level => (
                    "Level",
                    Unit::Percent,
                    "How much of it is heard. At zero it can still warp the other.",
                ),
                OscKnob::Pan => ("Pan", Unit::Percent, "From left to right."),
                OscKnob::Pitch => ("Pitch", Unit::Semitones, "Its interval from the note."),
                OscKnob::Fine => ("Fine", Unit::Cents, "A small detuning."),
                OscKnob::Detune => {
                    ("Detune", Unit::Cents, "How far its outermost copies lie from the note.")
                }
                OscKnob::Spread => {
                    ("Spread", Unit::Percent, "How far its copies lie to the sides.")
                }
                _ => ("Warp Amount", Unit::Percent, "How far the wave is warped."),
            };
            (format!("Oscillator {}", osc + 1), format!("Osc {} ", osc + 1), name, unit, help)
        }
        Knob::Envelope(index, stage) => {
            let helps = [
                "How long it takes to rise.",
                "How long it takes to fall to the sustain.",
                "Where it stays while the key is down.",
                "How long it takes to die. The first envelope is also the level's.",
            ];
            (
                format!("Envelope {}", index + 1),
                format!("Env {} ", index + 1),
                ["Attack", "Decay", "Sustain", "Release"][stage],
                if stage == 2 { Unit::Percent } else { Unit::Seconds },
                helps[stage],
            )
        }
        Knob::Rate(lfo) => (
            format!("LFO {}", lfo + 1),
            format!("LFO {} ", lfo + 1),
            "Rate",
            Unit::Hertz,
            "Its cycles in a second.",
        ),
        Knob::VectorX => shared(
            "Vector",
            "Vector X",
            Unit::Percent,
            "From the first and third tables to the second and fourth.",
        ),
        Knob::VectorY => shared(
            "Vector",
            "Vector Y",
            Unit::Percent,
            "From the first and second tables to the third and fourth.",
        ),
        Knob::Sub => shared("Voice", "Sub", Unit::Percent, "A sine under the note."),
        Knob::Noise => {
            shared("Voice", "Noise", Unit::Percent, "Pink noise, unlike on the two sides.")
        }
        Knob::Cutoff => shared("Filter", "Cutoff", Unit::Hertz, "Its frequency at middle C."),
        Knob::Resonance => {
            shared("Filter", "Resonance", Unit::Percent, "Makes it ring at the cutoff.")
        }
        Knob::Drive => shared("Filter", "Drive", Unit::Percent, "Saturates what goes into it."),
        Knob::KeyTrack => {
            shared("Filter", "Key Track", Unit::Percent, "How far the cutoff follows the key.")
        }
        Knob::Pitch => shared("Voice", "Pitch", Unit::Semitones, "Transposes the whole voice."),
        Knob::Level => shared("Voice", "Level", Unit::Decibels, "The sound's own level."),
        _ => shared("Voice", "Pan", Unit::Percent, "From left to right."),
    }
}

/// In the order of the knobs.
pub(crate) static NAMES: LazyLock<Vec<&'static str>> = LazyLock::new(|| {
    Knob::ALL
        .map(describe)
        .into_iter()
        .map(|(_, prefix, name, ..)| &*(prefix + name).leak())
        .collect()
});

/// The parameter's units in one of the setting's.
pub(crate) fn units(knob: Knob) -> f32 {
    if knob.range().1 == 1.0 { 100.0 } else { 1.0 }
}

/// Its group, its id, the parameter and its help.
pub(crate) fn param(knob: Knob, default: f32) -> (String, String, Param, &'static str) {
    let ((group, prefix, name, unit, help), (low, high, by_ratio)) = (describe(knob), knob.range());
    let [low, high] = [low, high].map(|end| (f64::from(end * units(knob)) * 1e3).round() / 1e3);
    let range = if by_ratio { Range::logarithmic(low, high) } else { Range::linear(low, high, 2) };
    let id = [prefix.replace(' ', ""), name.replace(' ', "_")]
        .join("_")
        .trim_start_matches('_')
        .to_lowercase();
    (group, id, Param::number(unit, range, default * units(knob)), help)
}
