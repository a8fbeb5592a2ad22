//! Every note is in tune, speaks in time, and is as loud as the others.

use rig::Host;
use shared_dsp::engine::waveguide::stretch_cents;

use super::*;

/// The worst error in cents over some keys. Each bowed or blown note has to speak in its own register.
fn worst_cents(model: Model, words: &str, rate_hz: f64, key_step: usize, velocities: &[u8]) -> f64 {
    let (mut host, mut worst) = (Host::with(&Subject::named("waveguide"), &patch(words)), 0.0f64);
    for (key, &velocity) in model
        .keys()
        .step_by(key_step)
        .flat_map(|key| velocities.iter().map(move |velocity| (key, velocity)))
    {
        let stretch =
            if model == Model::Piano { 0.6 * stretch_cents(f32::from(key) - 69.0) } else { 0.0 };
        let hz = key_hz(f64::from(key) + f64::from(stretch) / 100.0);
        // The window's lobe has to keep clear of the next partial.
        let (start_s, length_s) =
            (if model.is_sustained() { 0.25 } else { 0.05 }, (24.0 / hz).max(0.15));
        host.activate(rate_hz).reset();
        let [sound, _] =
            host.play(&Take::at_rate(rate_hz, start_s + length_s).midi(0.0, [0x90, key, velocity]));
        let part = |from_s: f64, to_s: f64| {
            &sound[(from_s * rate_hz) as usize..((to_s * rate_hz) as usize).min(sound.len())]
        };
        let (steady, reach_hz) = (part(start_s, 60.0), (7.0 / length_s).max(0.03 * hz));
        let (found_hz, level_db) = centre(steady, rate_hz, hz, reach_hz);
        worst = worst.max(cents(found_hz, hz).abs());
        if model.is_sustained() {
            let (early, name) = (
                part(0.15 - (2.0 / hz).max(0.02), 0.15),
                format!("{words}, key {key}, velocity {velocity}"),
            );
            let period = (rate_hz / hz).round() as usize;
            assert!(level_db > rms_db(steady) - 8.0, "{name} has no fundamental");
            assert!(
                centre(steady, rate_hz, 0.5 * hz, 0.15 * hz).1 < level_db - 20.0,
                "{name} is an octave low"
            );
            assert!(rms_db(early) > rms_db(steady) - 3.0, "{name} is late");
            assert!(correlation(early, &early[period..]) > 0.6, "{name} starts on another note");
        }
    }
    worst
}

fn assert_in_tune(of: impl Fn(Model) -> bool) {
    for (model, words) in forms().into_iter().filter(|(model, _)| of(*model)) {
        let usual = [44_100.0, 48_000.0, 96_000.0]
            .map(|rate_hz| worst_cents(model, &words, rate_hz, 1, &[20, 70, 127]));
        let moved = [
            "brightness=0 position=5",
            "brightness=0 position=50",
            "brightness=100 position=5",
            "brightness=100 position=50",
        ]
        .map(|more| worst_cents(model, &format!("{words} {more}"), RATE_HZ, 2, &[90]));
        println!("{words}: {usual:.2?} cents, and {moved:.2?} as brightness and position move");
        let most = match model {
            Model::Membrane | Model::Spring => 10.0,
            _ if model.is_sustained() => 3.0,
            _ => 1.0,
        };
        assert!(usual.iter().chain(&moved).all(|&cents| cents < most), "{words}");
    }
}

#[test]
fn struck_and_plucked_notes_are_in_tune() {
    assert_in_tune(|model| !model.is_sustained());
}

#[test]
fn bowed_and_blown_notes_speak_in_time_and_in_tune() {
    assert_in_tune(Model::is_sustained);
}

#[test]
fn the_stretch_can_be_turned_off() {
    let [equal, stretched] = [0, 100].map(|stretch| {
        error_cents(
            between(
                &held(&format!("model=piano strings=1 stretch={stretch}"), 108, 0.3),
                0.05,
                0.3,
            ),
            108.0,
        )
    });
    assert!(equal.abs() < 0.1 && (stretched - 30.0).abs() < 0.1, "{equal} {stretched}");
}

#[test]
fn levels_match_across_models_and_keys() {
    let mut levels_db = Vec::new();
    for (model, words) in forms() {
        let start_s = if model.is_sustained() { 0.15 } else { 0.0 };
        levels_db.extend(
            model
                .keys()
                .step_by(3)
                .map(|key| rms_db(between(&held(&words, key, start_s + 0.2), start_s, 1.0))),
        );
    }
    levels_db.sort_by(f64::total_cmp);
    let [least, middle, most] =
        [0, levels_db.len() / 2, levels_db.len() - 1].map(|rank| levels_db[rank]);
    println!("from {least:.1} over {middle:.1} to {most:.1} dB");
    assert!(middle - least < 5.0 && most - middle < 5.0);
}

#[test]
fn any_key_is_bounded_and_in_tune_but_for_octaves() {
    for (_, words) in forms() {
        for key in [0, 9, 120, 127] {
            assert!((0.001..1.0).contains(&peak(&held(&words, key, 0.3))), "{words} {key}");
        }
    }
    let (sound, hz) = (held("model=spring position=50", 120, 0.3), key_hz(84.0));
    let (found_hz, level_db) = centre(between(&sound, 0.05, 0.3), RATE_HZ, hz, 0.4 * hz);
    assert!(cents(found_hz, hz).abs() < 1.0 && level_db > -50.0, "{found_hz} Hz, {level_db} dB");
}
