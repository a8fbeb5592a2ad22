//! DX7 voices against the laws of their format. `tests/outside` compares them with Dexed.

use rig::measure::*;
use rig::{Cue, Host, RATE_HZ, Random, Take};
use shared_formats::dx7::{Voice, write_bank};
use shared_plugin::{Patch, Slot};

use super::{CARRIER_DB, fm, struck};

fn loaded(voices: &[Voice]) -> Patch {
    let mut patch = fm().patch("");
    patch.load_bytes(Slot::Main, "bank.syx", write_bank(voices)).unwrap();
    patch
}

fn random_voice(random: &mut Random) -> Voice {
    let mut message = Voice::default().to_sysex();
    message[6..161].fill_with(|| random.below(100) as u8);
    message[161] = message[6..161].iter().fold(0u8, |sum, &byte| sum.wrapping_sub(byte)) & 127;
    Voice::from_sysex(&message).unwrap()
}

#[test]
fn levels_frequencies_and_rates_follow_the_dx7() {
    let mut voice = Voice::default();
    let op = &mut voice.operators[0];
    (op.output_level, op.coarse, op.fine, op.rates[1], op.levels[1], op.levels[2]) =
        (83, 2, 25, 25, 0, 0);
    voice.transpose = 36;
    let [sound, _] = fm().render(&loaded(&[voice]), &struck(1.3, 57));
    assert!(cents(pitch_hz(between(&sound, 0.1, 0.5), RATE_HZ), 1100.0).abs() < 0.01);
    // 16 steps of 0.753 dB down, and rate 25 falls 4.05 dB a second.
    for time_s in [0.2, 1.2] {
        let found = partial_db(between(&sound, time_s - 0.02, time_s + 0.02), 1100.0) - CARRIER_DB;
        assert!((found + 12.04 + 4.051 * time_s).abs() < 0.05, "{found:.2} dB at {time_s} s");
    }
}

#[test]
fn a_voice_sent_as_sysex_equals_the_same_voice_from_a_bank() {
    let mut random = Random(1);
    for voice in (0..32).map(|_| random_voice(&mut random)) {
        let (mut sent, mut opened) = (Host::new(&fm()), Host::with(&fm(), &loaded(&[voice])));
        let phrase = Take::new(0.2).note(0.01, 0.1, 60);
        let sound = sent.play(
            &phrase
                .clone()
                .cue(0.01, Cue::SysEx(voice.to_sysex().into()))
                .cue(0.0, Cue::SysEx(voice.to_sysex().into())),
        );
        assert_eq!(sent.shown(), opened.shown());
        assert!(peak_db(&sound) < 6.0 && (difference_db(&opened.play(&phrase), &sound) < -100.0));
        assert!(String::from_utf8_lossy(&sent.save()).contains("Received over MIDI"));
    }
}

#[test]
fn an_edited_voice_and_its_bank_survive_in_the_state() {
    let mut random = Random(2);
    let mut patch = loaded(&(0..32).map(|_| random_voice(&mut random)).collect::<Vec<_>>());
    patch.apply("entry", "11").unwrap();
    patch.apply("op1_ratio", "3.3").unwrap();
    let mut host = Host::new(&fm());
    assert!(host.load(&Host::with(&fm(), &patch).save()));
    assert_eq!(host.show(fm().descriptor.find("op1_ratio").unwrap(), None), "3.3 x");
    let state = String::from_utf8_lossy(&host.save()).into_owned();
    assert!(state.contains("bank.syx") && state.contains(r#"\"entry\":11"#));
}

#[test]
fn a_voice_keeps_the_players_settings() {
    let mut patch = fm().patch("bend_range=12 output=-6 oversampling=4x unison=3");
    patch.load_bytes(Slot::Main, "bank.syx", write_bank(&[Voice::default()])).unwrap();
    let value = |id| patch.values[fm().descriptor.find(id).unwrap()];
    assert_eq!(
        ["bend_range", "output", "oversampling", "unison"].map(value),
        [12.0, -6.0, 2.0, 1.0]
    );
}
