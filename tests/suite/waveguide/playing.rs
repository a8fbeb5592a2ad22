//! Glides, pedals, breath, the sidechain, and a copy of a recording.

use std::f64::consts::TAU;

use rig::sounds::wav;
use rig::{Blocks, Screen};
use shared_plugin::Slot;
use shared_ui::egui::Modifiers;

use super::*;

#[test]
fn an_octave_in_a_tenth_of_a_second_does_not_click() {
    for (model, words) in forms() {
        for (from, to) in [(0, 12), (12, 0)]
            .map(|steps| (model.keys().start() + 14 + steps.0, model.keys().start() + 14 + steps.1))
        {
            let words =
                format!("{words} voice_mode=legato glide=100ms brightness=20 force=30 decay=10");
            let sound = left(&words, &Take::new(1.4).press(0.0, from).press(1.0, to));
            let treble = above_5_khz(&sound);
            let [before, during, after] = [[0.9, 1.0], [1.0, 1.13], [1.2, 1.4]]
                .map(|[start_s, end_s]| peak(between(&treble, start_s, end_s)));
            // A bow or a reed has treble of its own, and is allowed what the laws allow a change.
            let own = if model.is_sustained() { before + after } else { 0.0 };
            let click_db = db((during - own) / peak(between(&sound, 0.9, 1.4)));
            println!("{words}: {click_db:.0} dB");
            assert!(click_db < -60.0);
            let found_hz = centre(
                between(&sound, 1.15, 1.4),
                RATE_HZ,
                key_hz(to.into()),
                0.4 * key_hz(to.into()),
            )
            .0;
            assert!(cents(found_hz, key_hz(to.into())).abs() < 30.0, "{words}: {found_hz}");
        }
    }
}

#[test]
fn the_pedal_damps_by_degrees_and_lets_the_open_strings_ring() {
    let played = |words: &str, pedal| {
        left(
            &format!("model=piano {words}"),
            &Take::new(0.8).control(0.0, 64, pedal).note(0.0, 0.1, 60),
        )
    };
    let levels_db =
        [0, 55, 72, 127].map(|pedal| rms_db(between(&played("sympathy=0", pedal), 0.5, 0.7)));
    assert!(levels_db.windows(2).all(|pair| pair[1] > pair[0] + 4.0), "{levels_db:?}");
    let answer_db = |pedal| {
        let (with, without) = (played("sympathy=100", pedal), played("sympathy=0", pedal));
        rms_db(&with.iter().zip(&without).map(|(a, b)| a - b).collect::<Vec<_>>())
            - rms_db(&without)
    };
    assert!((-30.0..0.0).contains(&answer_db(127)) && answer_db(0) < -100.0, "{}", answer_db(127));
}

#[test]
fn a_key_that_is_struck_again_under_the_pedal_has_two_attacks() {
    let sound = left(
        "decay=1",
        &Take::new(1.0).control(0.0, 64, 127).note(0.0, 0.1, 57).note(0.5, 0.6, 57),
    );
    assert!((rms_db(between(&sound, 0.0, 0.1)) - rms_db(between(&sound, 0.5, 0.6))).abs() < 1.0);
}

#[test]
fn breath_and_pressure_shape_a_note_that_keeps_its_pitch() {
    for (_, words) in forms().into_iter().filter(|(model, _)| model.is_sustained()) {
        for message in [|value| [0xb1, 2, value], |value| [0xd1, value, 0]] {
            let take = (0..).zip([30, 127, 0, 70]).fold(Take::new(2.0), |take, (step, value)| {
                take.midi(0.5 * f64::from(step), message(value))
            });
            let sound = left(&format!("{words} mpe=lower"), &take.midi(0.0, [0x91, 67, 100]));
            let parts = [0.3, 0.8, 1.3, 1.8].map(|start_s| between(&sound, start_s, start_s + 0.2));
            let [soft, loud, none, middle] = parts.map(rms_db);
            assert!(
                none < -100.0 && soft + 2.0 < middle && middle + 3.0 < loud,
                "{words}: {soft} {middle} {loud}"
            );
            for part in [parts[0], parts[1], parts[3]] {
                assert!(
                    cents(centre(part, RATE_HZ, key_hz(67.0), 50.0).0, key_hz(67.0)).abs() < 3.0,
                    "{words}"
                );
            }
        }
    }
}

#[test]
fn aftertouch_only_adds_and_a_breath_that_has_stopped_plays_no_note() {
    let pressed = Take::new(1.5).midi(0.0, [0x90, 67, 60]).midi(0.5, [0xd0, 127, 0]);
    let sound = left("model=clarinet", &pressed.midi(1.0, [0xd0, 0, 0]));
    let [before, during, after] =
        [0.3, 0.8, 1.3].map(|at_s| rms_db(between(&sound, at_s, at_s + 0.2)));
    assert!(during > before + 6.0 && (after - before).abs() < 0.5, "{before} {during} {after}");
    let breathless = Take::new(0.3).control(0.0, 2, 80).control(0.01, 2, 0).press(0.1, 67);
    assert!(peak(&left("model=clarinet", &breathless)) < 1e-5);
}

#[test]
fn velocity_reaches_pianissimo_and_a_slur_on_a_faded_string_is_heard() {
    let level_db =
        |velocity| rms_db(&left("model=piano", &Take::new(0.3).midi(0.0, [0x90, 60, velocity])));
    assert!(level_db(127) - level_db(10) > 24.0);
    let scale =
        (0..6).fold(Take::new(2.4), |take, step| take.press(0.4 * f64::from(step), 48 + step));
    let sound = left("voice_mode=legato decay=1", &scale);
    assert!(rms_db(between(&sound, 2.0, 2.4)) > rms_db(between(&sound, 0.0, 0.4)) - 6.0);
}

#[test]
fn the_flute_is_in_tune_on_both_sides_of_its_jump() {
    for (overblow, key) in [(20, 72.0), (45, 72.0), (55, 84.0), (80, 84.0)] {
        let sound = held(&format!("model=flute overblow={overblow}"), 72, 0.7);
        let error = error_cents(between(&sound, 0.4, 0.7), key);
        assert!(error.abs() < 3.0, "{overblow} %: {error:.1} cents");
    }
}

#[test]
fn an_offset_in_the_sidechain_does_not_come_out() {
    let mut take = Take::new(2.0).press(0.0, 60);
    take.sidechain = Some([(); 2].map(|()| vec![0.01; take.frames]));
    assert!(peak(between(&left("exciter=sidechain decay=1", &take), 1.5, 2.0)) < 1e-4);
}

#[test]
fn the_sidechain_rings_any_model_at_the_keys_pitch_in_any_blocks() {
    for (_, words) in forms() {
        let words = format!("{words} exciter=sidechain");
        assert!(peak(&held(&words, 64, 0.1)) < 1e-9, "{words}");
        for rate_hz in [44_100.0, RATE_HZ] {
            let mut take = Take::at_rate(rate_hz, 0.6).press(0.0, 64);
            take.sidechain = Some(Take::at_rate(rate_hz, 0.6).noise(0.0, 0.6, 0.2).input);
            let sound = left(&words, &take);
            let [on_db, beside_db] =
                [1.0, 1.3].map(|ratio| centre(&sound, rate_hz, ratio * key_hz(64.0), 15.0).1);
            assert!(
                on_db > beside_db + 10.0 && (-45.0..-10.0).contains(&rms_db(&sound)),
                "{words}: {on_db} {beside_db} {}",
                rms_db(&sound)
            );
            assert!(sound == left(&words, &take.in_blocks(Blocks::Random)), "{words} at {rate_hz}");
        }
    }
}

#[test]
fn a_note_is_late_by_the_reported_latency_at_any_rate() {
    let mut host = rig::Host::with(&Subject::named("waveguide"), &patch(""));
    let peaks_s = [RATE_HZ, 44_100.0, 192_000.0].map(|rate_hz| {
        let [sound, _] = host.play(&Take::at_rate(rate_hz, 0.03).press(0.01, 69));
        let first = sound.iter().position(|sample| sample.abs() > 0.03).unwrap();
        (first - host.latency_frames()) as f64 / rate_hz
    });
    assert!(
        peaks_s.iter().all(|peak_s| (peak_s - peaks_s[0]).abs() < 1.0 / 44_100.0),
        "{peaks_s:?}"
    );
}

#[test]
fn a_copy_has_the_decay_of_each_partial_of_its_recording() {
    const DECAYS_S: [f64; 6] = [5.0, 2.0, 3.5, 1.2, 2.4, 0.9];
    let sample = |n: u32| {
        let time_s = f64::from(n) / 44_100.0;
        let partial = |(number, decay_s): (u32, f64)| {
            (TAU * 110.0 * f64::from(number) * time_s).sin() * 1e-3f64.powf(time_s / decay_s)
                / f64::from(number)
        };
        0.3 * (1..).zip(DECAYS_S).map(partial).sum::<f64>() as f32
    };
    let mut copy = patch("model=flute");
    copy.load_bytes(Slot::Main, "pluck", wav(&[(0..132_300).map(sample).collect()], 44_100))
        .unwrap();
    for key in [45, 57] {
        let [sound, _] = Subject::named("waveguide").render(&copy, &Take::new(1.0).press(0.0, key));
        let ratios: Vec<_> = (1..)
            .zip(DECAYS_S)
            .map(|(number, decay_s)| {
                t60_s(&sound, f64::from(number) * key_hz(key.into()), [0.3, 0.7]) / decay_s
            })
            .collect();
        println!("key {key}: {ratios:.2?}");
        assert!(
            ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.1)
                && error_cents(between(&sound, 0.3, 1.0), key.into()).abs() < 1.0
        );
    }
    let error = copy
        .load_bytes(Slot::Main, "hiss", wav(&Take::new(1.0).noise(0.0, 1.0, 0.5).input, 48_000))
        .unwrap_err();
    assert!(error.to_string().contains("one note"));
}

#[test]
fn a_copy_starts_at_the_pluck_and_not_at_the_touch_before_it() {
    let [mut samples, _] = Take::new(1.5).noise(0.0, 0.02, 0.02).input;
    for (n, sample) in samples[9600..].iter_mut().enumerate() {
        let time_s = n as f64 / RATE_HZ;
        let partial = |number: f64| (TAU * 220.0 * number * time_s).sin() / number;
        *sample =
            (0.3 * (-3.0 * time_s).exp() * (1..=6).map(f64::from).map(partial).sum::<f64>()) as f32;
    }
    let mut copy = patch("");
    copy.load_bytes(Slot::Main, "pluck", wav(&[samples], 48_000)).unwrap();
    let [sound, _] = Subject::named("waveguide").render(&copy, &Take::new(0.5).press(0.0, 57));
    assert!(peak(between(&sound, 0.0, 0.02)) > 0.7 * peak(&sound));
}

#[test]
fn the_pick_is_dragged_along_the_string() {
    let mut screen = Screen::new(&patch(""), "none".as_ref());
    screen.drag("Pick", &[[20.0, 0.0].into(), [120.0, 0.0].into()], Modifiers::NONE);
    assert!(
        screen.instance.value(Subject::named("waveguide").descriptor.find("position").unwrap())
            > 25.0
    );
}
