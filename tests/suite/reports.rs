//! Faults that users of other plugins reported, and that no law would catch.

use rig::measure::*;
use rig::{Cue, Host, RATE_HZ, Subject, Take, state_of};

const RATES_HZ: [f64; 4] = [44_100.0, 48_000.0, 96_000.0, 192_000.0];

fn falls_silent_within_its_tail(host: &mut Host) -> bool {
    let tail = host.activate(RATE_HZ).tail_frames();
    end_frame(&host.play(&Take::new(tail as f64 / RATE_HZ + 0.2)), -90.0) <= tail
}

#[test]
fn a_note_that_is_held_across_a_transposing_patch_stops() {
    for (id, words) in [("fm", "transpose=7"), ("wavetable", "pitch=7"), ("waveguide", "tune=50")] {
        let subject = Subject::named(id);
        let (init, next) = (subject.patch(""), subject.patch(words));
        for is_state in [false, true] {
            let mut host = Host::new(&subject);
            assert!(peak_db(&host.play(&Take::new(0.1).press(0.0, 60))) > -60.0);
            if is_state {
                assert!(host.load(&state_of(&next)));
            } else {
                host.play(&Take::new(0.05).change(0.0, &init, &next));
            }
            host.play(&Take::new(0.1).lift(0.05, 60));
            assert!(falls_silent_within_its_tail(&mut host), "{id}, by a state: {is_state}");
        }
    }
}

#[test]
fn all_notes_off_releases_a_chord_on_any_channel() {
    for subject in Subject::all().iter().filter(|subject| !subject.is_effect()) {
        let mut host = Host::new(subject);
        for channel in 0..16u8 {
            let chord = [60, 64, 67]
                .into_iter()
                .fold(Take::new(0.06), |take, key| take.midi(0.0, [0x90 | channel, key, 100]));
            assert!(peak_db(&host.play(&chord.midi(0.05, [0xb0 | channel, 123, 0]))) > -60.0);
            let id = subject.descriptor.identity.id;
            assert!(falls_silent_within_its_tail(&mut host), "{id}, channel {}", channel + 1);
        }
    }
}

#[test]
fn unison_beats_alike_at_every_rate() {
    for (id, words) in [
        ("fm", "unison=2 unison_detune=50 unison_width=100"),
        ("wavetable", "osc1_table=sine osc1_unison=2 osc1_detune=50 osc1_spread=100"),
    ] {
        let subject = Subject::named(id);
        // Each side has one of the two copies.
        let beats_hz = RATES_HZ.map(|rate_hz| {
            let take = Take::at_rate(rate_hz, 0.7).press(0.0, 81);
            let [left, right] = subject
                .render(&subject.patch(words), &take)
                .map(|side| pitch_hz(&side[take.frame(0.2)..], rate_hz));
            (left - right).abs()
        });
        let is_alike = |hz: &f64| *hz > 10.0 && (hz / beats_hz[1] - 1.0).abs() < 0.01;
        assert!(beats_hz.iter().all(is_alike), "{id}: {beats_hz:?}");
    }
}

#[test]
fn each_lookahead_is_reported_at_every_rate_and_delays_the_dry_sound_too() {
    let subject = Subject::named("compressor");
    for rate_hz in RATES_HZ {
        let mut take = Take::at_rate(rate_hz, 0.06);
        take.input.iter_mut().for_each(|side| side[1000] = 0.01);
        for lookahead in [0, 1, 5, 13, 20] {
            for more in ["", "mix=50", "bypass=on", "mode=limit", "mode=limit bypass=on"] {
                let words = format!("lookahead={lookahead} {more}");
                let mut host = Host::with(&subject, &subject.patch(&words));
                let [left, _] = host.play(&take);
                let heard: Vec<_> = (0..left.len()).filter(|&n| left[n].abs() > 1e-3).collect();
                assert_eq!(heard, [1000 + host.latency_frames()], "{words} at {rate_hz} Hz");
            }
        }
    }
}

#[test]
fn a_tail_outlasts_the_transport_and_all_notes_off() {
    for (id, words) in [
        ("reverb", "mix=100"),
        ("fm", "op1_time4=2s"),
        ("wavetable", "env1_release=2s"),
        ("waveguide", "release=2s"),
    ] {
        let subject = Subject::named(id);
        let [going, stopped] = [true, false].map(|goes_on| {
            let mut host = Host::with(&subject, &subject.patch(words));
            host.play(&Take { tempo_bpm: Some(120.0), ..Take::new(0.3).phrase(0.25) });
            let rest = if goes_on {
                Take { tempo_bpm: Some(120.0), ..Take::new(0.4) }
            } else {
                Take::new(0.4).control(0.0, 123, 0)
            };
            rms_db(between(&host.play(&rest)[0], 0.2, 0.4))
        });
        assert!(going > -80.0 && (stopped - going).abs() < 1.0, "{id}: {going}, {stopped} dB");
    }
}

#[test]
fn the_reported_tail_covers_a_decay_of_20_s() {
    let subject = Subject::named("reverb");
    let mut host = Host::with(&subject, &subject.patch("decay=20s mix=100"));
    host.play(&Take::new(0.3).noise(0.0, 0.3, 0.9));
    assert!(host.activate(RATE_HZ).tail_frames() as f64 > 20.0 * RATE_HZ);
    assert!(falls_silent_within_its_tail(&mut host));
}

#[test]
fn two_minutes_of_silence_have_no_subnormal_numbers() {
    let silence = Take::new(10.0);
    for subject in Subject::all() {
        let mut host = Host::new(&subject);
        host.play(&Take::new(0.3).phrase(0.25));
        for _ in 0..12 {
            let is_clean = host.play(&silence).iter().flatten().all(|x| !x.is_subnormal());
            assert!(is_clean, "{}", subject.descriptor.identity.id);
        }
    }
}

/// The wavetables duck for a new sound, so they show when automation is taken for one.
#[test]
fn many_lanes_of_automation_leave_no_holes() {
    let subject = Subject::named("wavetable");
    let (init, held) = (subject.patch(""), Take::new(0.6).press(0.0, 81));
    let unheard =
        (1..=12).map(|number| subject.descriptor.find(&format!("harmonic{number}")).unwrap());
    let still = subject.render(&init, &held);
    // The first of many leaps cannot be told from a preset.
    for (reach, every, from_s) in [(1.0, 240, 0.1), (30.0, 240, 0.13), (30.0, 12_000, 0.13)] {
        let mut take = held.clone();
        for (step, id) in
            (0..24_000 / every).flat_map(|step| unheard.clone().map(move |id| (step, id)))
        {
            let value = (init.values[id] - reach * (1 - step % 2) as f32).abs();
            take = take.cue_at_frame(4800 + every * step, Cue::Value(id, value));
        }
        let moving = subject.render(&init, &take);
        let [still, moving] =
            [&still, &moving].map(|sound| between(&sound[0], from_s, 0.6).chunks(480).map(rms_db));
        assert!(
            still.zip(moving).all(|(still, moving)| (still - moving).abs() < 0.5),
            "by {reach} %"
        );
    }
}
