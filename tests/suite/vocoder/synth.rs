//! The built-in carrier.

use rig::Screen;
use shared_plugin::Processor;
use shared_ui::egui::{Modifiers, vec2};

use super::*;

/// The synth with its own spectrum, at the voice's level.
const BARE: &str = "mode=spectral morph=-100 detune=0 unvoiced=0";

fn steady() -> Take {
    Take::new(1.5).tone(0.0, 1.5, 1000.0, 0.2)
}

#[test]
fn it_has_no_aliases_and_the_harmonics_of_a_sawtooth() {
    for key in [36, 69, 96] {
        let (sound, hz) = (render(BARE, &steady().press(0.0, key)), key_hz(key.into()));
        let (part, wanted_hz) = (
            between(&sound[0], 0.5, 1.5),
            (1..400).map(|number| hz * f64::from(number)).collect::<Vec<_>>(),
        );
        let (alias_db, fall_db) = (
            impurity_db(part, &wanted_hz),
            partial_db(part, 2.0 * hz) - partial_db(part, 4.0 * hz),
        );
        println!("key {key}: all but the harmonics is at {alias_db:.0} dB");
        assert!(alias_db < -60.0 && (fall_db - 6.0).abs() < 0.5, "{fall_db}");
    }
}

#[test]
fn it_plays_the_keys_or_else_what_it_is_set_to() {
    let sung = |hz| vowel(1.5, hz);
    #[rustfmt::skip]
    let cases = [
        ("", steady(), 45.0),
        ("note=C3 tune=20", steady(), 48.2),
        ("", steady().press(0.1, 69), 69.0),
        ("", steady().note(0.1, 0.3, 69), 45.0),
        ("", steady().control(0.0, 64, 127).note(0.1, 0.3, 69), 69.0),
        ("", steady().control(0.0, 64, 127).note(0.1, 0.2, 69).control(0.3, 123, 0), 45.0),
        ("", steady().press(0.1, 69).midi(0.2, [0xe0, 0, 0]), 67.0),
        ("voice_mode=legato glide=0.1", steady().press(0.1, 69).press(0.2, 62), 62.0),
        ("idle=follow snap=off", sung(key_hz(57.3)), 57.3),
        ("idle=follow snap=off", sung(key_hz(83.6)), 83.6),
        ("idle=follow snap=off", sung(key_hz(36.4)), 36.4),
        ("idle=follow", sung(key_hz(57.3)), 57.0),
        ("idle=follow snap=major note=C3 transpose=-12", sung(key_hz(61.4)), 50.0),
    ];
    for (words, take, key) in cases {
        let sound = render(&format!("{BARE} {words}"), &take);
        let error = cents(pitch_hz(between(&sound[0], 1.0, 1.5), RATE_HZ), key_hz(key));
        assert!(error.abs() < 2.0, "{words}: {error:.1} cents from key {key}");
    }
}

#[test]
fn no_note_sticks() {
    let mut random = rig::Random(9);
    let take = (0..200).fold(steady(), |take, _| {
        let (start_s, key) = (f64::from(random.fraction()) * 0.3, 30 + random.below(60) as u8);
        take.note(start_s, start_s + f64::from(random.fraction()) * 0.2, key)
    });
    assert!(end_frame(&render("idle=silent", &take), -100.0) < take.frame(1.0));
    let stopped = render("idle=silent", &steady().phrase(1.5).control(0.5, 120, 0));
    assert!(
        peak(between(&stopped[0], 0.4, 0.5)) > 0.1 && end_frame(&stopped, -60.0) < take.frame(0.52)
    );
}

#[test]
fn the_editor_says_when_the_carrier_is_silent_and_takes_a_drawing() {
    let patch = Subject::named("vocoder").patch("carrier=sidechain bands=8");
    let (mut screen, mut processor) =
        (Screen::new(&patch, "none".as_ref()), Processor::new(&patch, RATE_HZ as f32));
    screen.listen(&mut processor, &vowel(0.2, 220.0).input[0]);
    screen.settle();
    assert!(screen.value_of("Hint").contains("sidechain is silent"));
    assert_eq!(screen.value_of("Voicing"), "voiced, A3, 220 Hz");
    screen.drag("Band levels", &[vec2(10.0, 0.0), vec2(300.0, 0.0)], Modifiers::NONE);
    let levels = [3, 5, 6, 7].map(|band| screen.shown(&format!("band{band}_level")));
    assert_eq!(levels.map(|text| text.starts_with("-12")), [false, true, true, true]);
}
