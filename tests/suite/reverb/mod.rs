//! Antinode Reverb against theory, through the plugin.

mod convolution;
mod room;

use rig::measure::*;
use rig::{Cue, RATE_HZ, Stereo, Subject, Take};
use shared_plugin::Patch;

fn reverb() -> Subject {
    Subject::of::<catalog::Reverb>()
}

fn wet(words: &str) -> Patch {
    reverb().patch(&format!("mix=100 {words}"))
}

fn render(words: &str, take: &Take) -> Stereo {
    reverb().render(&wet(words), take)
}

fn set(id: &str, value: f32) -> Cue {
    Cue::Value(reverb().descriptor.find(id).unwrap(), value)
}

const MODES: [&str; 2] = ["mode=algorithmic", "mode=convolution"];

#[test]
fn the_predelay_is_exact_free_and_synced() {
    let take = Take { tempo_bpm: Some(100.0), ..Take::new(0.6).click(0.0) };
    for mode in MODES {
        let plain = render(mode, &take);
        for (words, delay_s) in [("predelay=37.5", 0.0375), ("predelay=5 predelay_sync=1/8", 0.3)] {
            let late = render(&format!("{mode} {words}"), &take);
            let frames = (delay_s * RATE_HZ) as usize;
            assert!(peak(&late[0][..frames]) < 1e-9, "{mode} {words}");
            let onset = |side: &[f32]| side.iter().position(|sample| sample.abs() > 1e-3).unwrap();
            assert_eq!(onset(&late[0]), onset(&plain[0]) + frames, "{mode} {words}");
        }
    }
}

#[test]
fn the_cuts_are_butterworth_filters_of_24_db_an_octave() {
    for (words, hz, expected_db) in [
        ("low_cut=400", 400.0, -3.01),
        ("low_cut=400", 100.0, -48.2),
        ("high_cut=1k", 1e3, -3.01),
        ("high_cut=1k", 2e3, -24.2),
    ] {
        let take = Take::new(2.0).tone(0.0, 2.0, hz, 0.3);
        let level_db = |words: &str| {
            partial_db(
                between(&render(&format!("mode=convolution {words}"), &take)[0], 1.5, 2.0),
                hz,
            )
        };
        assert!((level_db(words) - level_db("") - expected_db).abs() < 0.1, "{words} at {hz} Hz");
    }
}

#[test]
fn ducking_lowers_the_reverb_under_the_source_and_gives_the_tail_back() {
    let take = Take::new(2.5).noise(0.0, 1.0, 0.9);
    let [plain, ducked] = ["", "ducking=18"].map(|words| render(words, &take));
    let change_db = |start_s, end_s| {
        rms_db(between(&ducked[0], start_s, end_s)) - rms_db(between(&plain[0], start_s, end_s))
    };
    assert!((change_db(0.5, 1.0) + 18.0).abs() < 0.6 && change_db(2.0, 2.5).abs() < 0.3);
}

#[test]
fn a_width_of_nothing_is_mono() {
    let [left, right] = render("width=0", &Take::new(0.5).click(0.0));
    assert!(correlation(&left, &right) > 0.999_99);
}

#[test]
fn clear_silences_the_tail_within_20_ms_each_time_and_sound_goes_on() {
    for mode in MODES {
        let take = Take::new(2.0).noise(0.0, 0.3, 0.5).cue(0.35, set("clear", 1.0));
        let sound = render(
            &format!("{mode} predelay=100"),
            &take.noise(1.0, 1.3, 0.5).cue(1.35, set("clear", 0.0)),
        );
        for start_s in [0.0, 1.0] {
            assert!(rms_db(between(&sound[0], start_s + 0.3, start_s + 0.35)) > -30.0, "{mode}");
            assert!(peak(between(&sound[0], start_s + 0.37, start_s + 1.0)) < 1e-9, "{mode}");
        }
    }
}

#[test]
fn steady_noise_keeps_about_its_level_in_every_space() {
    let take = Take::new(6.0).noise(0.0, 6.0, 0.3);
    for words in [
        "character=room decay=0.4",
        "character=chamber",
        "",
        "size=200 decay=8",
        "character=plate",
        "character=ambient decay=5",
        "mode=convolution",
    ] {
        let level_db = |side: &[f32]| rms_db(between(&octave(side, 1e3, RATE_HZ), 4.0, 6.0));
        let gain_db = level_db(&render(words, &take)[0]) - level_db(&take.input[0]);
        println!("{words}: {gain_db:+.1} dB");
        assert!(gain_db.abs() < 3.0, "{words}: {gain_db:+.1} dB");
    }
}
