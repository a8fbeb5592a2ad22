//! Every factory preset of every plugin. The laws run over them too.

use std::collections::HashSet;

use rig::measure::*;
use rig::phrases::{phrase, plucks};
use rig::{RATE_HZ, Subject, Take};
use shared_plugin::{Patch, library};

/// Calls `fault` with each instrument's presets but Init, and fails with all that it returns.
fn check_instruments(fault: impl Fn(&Subject, &Patch) -> Option<String>) {
    let mut faults = Vec::new();
    for subject in Subject::all().iter().filter(|subject| !subject.is_effect()) {
        for patch in &subject.presets()[1..] {
            faults.extend(fault(subject, patch).map(|how| format!("{}: {how}", patch.label.name)));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn each_loads_is_described_and_holds_only_what_differs_from_init() {
    for subject in Subject::all() {
        let (descriptor, presets) = (subject.descriptor, subject.presets());
        assert_eq!(presets.len(), descriptor.factory_presets.len() + 1, "one cannot be read");
        let mut names = HashSet::new();
        for (patch, listed) in presets.iter().zip(library::factory(descriptor)) {
            let label = &patch.label;
            assert!(names.insert(label.name.to_lowercase()), "{} comes twice", label.name);
            assert!(!label.category.is_empty() && label.description.ends_with('.'), "{label:?}");
            let written = listed.read().unwrap().values.len();
            assert_eq!(written, patch.to_preset().values.len(), "{}", label.name);
        }
    }
}

#[test]
fn an_instrument_is_at_minus_18_lufs_and_does_not_clip() {
    check_instruments(|subject, patch| {
        let play = |velocity| subject.render(patch, &phrase(&patch.label.category, velocity));
        let (loudness, peak) = (lufs(&play(96)), peak_db(&play(123)));
        let figures = format!("{loudness:.1} LUFS, and {peak:.1} dBFS when played hard");
        println!("{} {}: {figures}", subject.descriptor.identity.id, patch.label.name);
        ((loudness + 18.0).abs() > 3.0 || peak >= 0.0).then_some(figures)
    });
}

fn bands(side: &[f32]) -> Vec<f64> {
    bands_db(side, RATE_HZ, 0.1, 16_000.0)
}

#[test]
fn an_instrument_answers_to_velocity_and_the_wheel() {
    check_instruments(|subject, patch| {
        let play = |velocity, wheel| {
            let take = Take::new(1.5).control(0.0, 1, wheel).midi(0.01, [0x90, 57, velocity]);
            subject.render(patch, &take)
        };
        let plain = play(110, 0);
        let softer_db = rms_db(&plain[0]) - rms_db(&play(40, 0)[0]);
        let wheel_db = difference_db(&plain, &play(110, 127));
        (softer_db < 2.0 || wheel_db < -20.0).then(|| {
            format!("a light touch is {softer_db:.1} dB softer; the wheel changes {wheel_db:.1} dB")
        })
    });
}

#[test]
fn no_two_sound_alike() {
    for subject in Subject::all() {
        // An effect only colours a sound that all its presets share.
        let (take, least_db) = if subject.is_effect() {
            (plucks(4.8).note(2.4, 4.8, 57), 0.5)
        } else {
            (Take::new(1.5).note(0.0, 1.0, 57), 2.0)
        };
        let presets = subject.presets();
        let levelled = |patch| {
            let sound = subject.render(patch, &take);
            let mean_db = rms_db(&sound[0]);
            // A panner's presets differ between the sides.
            let sides = if subject.descriptor.identity.kind.is_surround() { 2 } else { 1 };
            sound[..sides]
                .iter()
                .flat_map(|side| bands(side))
                .map(|level| level - mean_db)
                .collect::<Vec<_>>()
        };
        let sounds: Vec<_> = presets.iter().map(levelled).collect();
        let pairs = (0..sounds.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let (distance, a, b) = pairs
            .map(|(a, b)| (distance_db(&sounds[a], &sounds[b]), a, b))
            .min_by(|x, y| x.0.total_cmp(&y.0))
            .unwrap();
        let (a, b) = (&presets[a].label.name, &presets[b].label.name);
        println!("the closest are {a} and {b}, {distance:.2} dB apart");
        assert!(distance > least_db, "{a} and {b} are only {distance:.2} dB apart");
    }
}
