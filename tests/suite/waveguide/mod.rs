//! The physical models, against theory.

mod physics;
mod playing;
mod tuning;

use rig::measure::*;
use rig::{RATE_HZ, Subject, Take};
use shared_dsp::engine::waveguide::Model;
use shared_plugin::Patch;

fn patch(words: &str) -> Patch {
    Subject::named("waveguide").patch(words)
}

fn left(words: &str, take: &Take) -> Vec<f32> {
    let [left, _] = Subject::named("waveguide").render(&patch(words), take);
    left
}

fn held(words: &str, key: u8, seconds: f64) -> Vec<f32> {
    left(words, &Take::new(seconds).press(0.0, key))
}

/// The words for each model in each of its forms.
fn forms() -> Vec<(Model, String)> {
    let plain = Model::ALL.map(|model| (model, format!("model={model:?}")));
    let others =
        [(Model::Bowed, "model=bowed commuted=on"), (Model::Flute, "model=flute toneholes=on")];
    plain.into_iter().chain(others.map(|(model, words)| (model, words.into()))).collect()
}

/// The centre of the power within `reach` cycles a second of a frequency, and its level.
fn centre(sound: &[f32], rate_hz: f64, hz: f64, reach_hz: f64) -> (f64, f64) {
    let bin_hz = rate_hz / sound.len() as f64;
    let near = (0..)
        .map(|bin| f64::from(bin) * bin_hz)
        .zip(spectrum(sound))
        .filter(|(at_hz, _)| (at_hz - hz).abs() < reach_hz);
    let (moment, power) = near.fold((0.0, 0.0), |(moment, power), (at_hz, amplitude)| {
        (moment + at_hz * amplitude * amplitude, power + amplitude * amplitude)
    });
    (moment / power, db(power.sqrt()))
}

/// A partial's decay, from its levels at two times.
fn t60_s(sound: &[f32], hz: f64, [early_s, late_s]: [f64; 2]) -> f64 {
    let level_db =
        |start_s: f64| partial_db(between(sound, start_s, start_s + (12.0 / hz).max(0.1)), hz);
    60.0 * (late_s - early_s) / (level_db(early_s) - level_db(late_s))
}

/// Of the strongest partial, against a key.
fn error_cents(sound: &[f32], key: f64) -> f64 {
    cents(pitch_hz(sound, RATE_HZ), key_hz(key))
}
