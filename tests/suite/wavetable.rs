//! The wavetable synthesiser, against the spectra that it should have.

use std::f64::consts::TAU;

use rig::measure::*;
use rig::sounds::wav;
use rig::{Cue, RATE_HZ, Screen, Stereo, Subject, Take};
use shared_formats::audio::table;
use shared_plugin::{Patch, Slot};
use shared_ui::egui::Modifiers;

fn patch(words: &str) -> Patch {
    Subject::named("wavetable").patch(words)
}

fn render(patch: &Patch, take: &Take) -> Stereo {
    Subject::named("wavetable").render(patch, take)
}

fn held(patch: &Patch, key: u8, seconds: f64) -> Vec<f32> {
    between(&render(patch, &Take::new(seconds + 0.1).press(0.0, key))[0], 0.1, 60.0).into()
}

/// The strongest line up to half the rate that is no multiple of `hz`, against the strongest that is.
fn worst_alias_db(sound: &[f32], hz: f64, top_hz: f64) -> f64 {
    let (bin_hz, mut most) = (RATE_HZ / sound.len() as f64, [0.0f64; 2]);
    for (at_hz, amplitude) in (0..)
        .map(|bin| f64::from(bin) * bin_hz)
        .zip(spectrum(sound))
        .filter(|(at_hz, _)| *at_hz < top_hz)
    {
        let is_harmonic = (at_hz - (at_hz / hz).round() * hz).abs() < LOBE_BINS as f64 * bin_hz;
        most[usize::from(is_harmonic)] = most[usize::from(is_harmonic)].max(amplitude);
    }
    db(most[0] / most[1])
}

#[test]
fn the_saw_has_no_aliases_and_all_its_harmonics_on_every_key() {
    let mut worst_db = [f64::MIN; 2];
    for key in 21..=108 {
        let (sound, hz) = (held(&patch(""), key, 1.2), key_hz(key.into()));
        let (first_db, count) = (partial_db(&sound, hz), (18_000.0 / hz) as usize);
        let error_db = [2, count / 2, count].map(|number| {
            (partial_db(&sound, hz * number as f64) - first_db + db(number as f64)).abs()
        });
        worst_db = [
            worst_db[0].max(worst_alias_db(&sound, hz, RATE_HZ)),
            error_db.into_iter().fold(worst_db[1], f64::max),
        ];
    }
    println!(
        "the worst alias is at {:.0} dB, and the harmonics are within {:.3} dB",
        worst_db[0], worst_db[1]
    );
    assert!(worst_db[0] < -120.0 && worst_db[1] < 0.5);
}

#[test]
fn the_sine_is_pure() {
    let noise_db = [21, 60, 108]
        .map(|key| impurity_db(&held(&patch("osc1_table=sine"), key, 2.0), &[key_hz(key.into())]));
    println!("{noise_db:.0?} dB");
    assert!(noise_db.iter().all(|&noise_db| noise_db < -120.0));
}

#[test]
fn a_glide_has_no_steps_in_brightness() {
    let sound = render(
        &patch("voice_mode=legato glide=10s"),
        &Take::new(10.0).press(0.0, 36).press(0.001, 108),
    );
    // The power of the slope weighs each harmonic of a sawtooth alike.
    let slopes: Vec<_> = sound[0].windows(2).map(|pair| pair[1] - pair[0]).collect();
    let power_db = |start: usize| {
        db(spectrum(&slopes[start..start + 4096]).iter().map(|bin| bin * bin).sum::<f64>().sqrt())
    };
    let levels_db: Vec<_> = (48_000..470_000).step_by(1024).map(power_db).collect();
    let step_db = levels_db.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
    println!("at most {step_db:.2} dB in 21 ms");
    assert!(step_db < 0.3);
}

#[test]
fn the_warps_change_the_wave_and_stay_clean_up_to_key_84() {
    for warp in ["sync", "bend", "pulse_width", "formant", "fm", "ring"] {
        let mut worst_db = f64::MIN;
        for (key, amount, table) in [36, 60, 77, 84]
            .into_iter()
            .flat_map(|key| [(key, 37, "basic"), (key, 100, "basic"), (key, 100, "sine")])
        {
            let words = format!("osc1_table={table} osc2_table={table} osc2_pitch=12");
            let sound = held(
                &patch(&format!("{words} osc1_warp={warp} osc1_warp_amount={amount}")),
                key,
                0.6,
            );
            worst_db = worst_db.max(worst_alias_db(&sound, key_hz(key.into()), 20_000.0));
            assert!(
                correlation(&sound, &held(&patch(&words), key, 0.6)) < 0.99,
                "{warp} {key} {amount}"
            );
        }
        println!("{warp}: {worst_db:.0} dB");
        assert!(worst_db < -70.0);
    }
}

#[test]
fn each_filter_has_the_gain_that_the_editor_draws() {
    use shared_dsp::engine::wavetable::Filter::*;
    let plain = held(&patch(""), 45, 0.5);
    for (name, filter) in [
        ("lowpass", Lowpass),
        ("highpass", Highpass),
        ("bandpass", Bandpass),
        ("notch", Notch),
        ("ladder", Ladder),
    ] {
        // A2 is 15 semitones under middle C, so the cutoff comes to 880 Hz.
        let sound =
            held(&patch(&format!("filter={name} cutoff=2093 key_track=100 resonance=50")), 45, 0.5);
        for hz in [220.0, 770.0, 1760.0] {
            let error_db = partial_db(&sound, hz)
                - partial_db(&plain, hz)
                - db(filter.gain(hz as f32 / 880.0, 0.5).into());
            assert!(error_db.abs() < 0.3, "{name} at {hz} Hz: {error_db:.2} dB");
        }
    }
}

#[test]
fn unison_the_vector_and_the_matrix_do_what_they_say() {
    let copies =
        held(&patch("osc1_table=sine osc1_unison=2 osc1_detune=50 osc1_spread=0"), 81, 1.0);
    assert!(
        [-0.5, 0.5]
            .iter()
            .all(|semitones| partial_db(&copies, key_hz(81.0 + semitones)) > rms_db(&copies) - 0.1)
    );
    let corner = held(&patch("vector=on vector_x=100 vector_y=0 vector_table2=reed"), 60, 0.1);
    assert_eq!(corner, held(&patch("osc1_table=reed"), 60, 0.1));
    // An eighth of the pitch's travel is an octave.
    let route = "osc1_table=sine route1_target=pitch route1_depth=12.5";
    for (words, key) in [
        ("route1_source=macro_2 macro2=50", 75.0),
        ("route1_source=key", 70.8),
        ("route1_source=env_2 env2_decay=10ms env2_sustain=25", 72.0),
        ("route1_source=lfo_1 lfo1_restart=once lfo1_rate=50 lfo1_level8=-100", 57.0),
    ] {
        assert!(
            cents(
                pitch_hz(&held(&patch(&format!("{route} {words}")), 69, 0.3), RATE_HZ),
                key_hz(key)
            )
            .abs()
                < 0.5,
            "{words}"
        );
    }
    let synced = patch(
        "osc1_table=sine route1_source=lfo_1 route1_target=pan route1_depth=40 lfo1_sync=1/8",
    );
    let sound = render(&synced, &Take { tempo_bpm: Some(150.0), ..Take::new(1.1).press(0.0, 69) });
    assert!(
        partial_db(between(&sound[0], 0.1, 1.1), 445.0)
            > partial_db(between(&sound[0], 0.1, 1.1), 440.0) - 15.0
    );
}

/// Frames in which the second harmonic grows.
fn frames(count: usize, length: usize) -> Vec<f32> {
    let sample = |n: usize| {
        let (turn, along) =
            (TAU * n as f64 / length as f64, (n / length) as f64 / (count - 1).max(1) as f64);
        (0.4 * turn.sin() + 0.2 * (1.0 + along) * (2.0 * turn + 1.0).sin()) as f32
    };
    (0..count * length).map(sample).collect()
}

#[test]
fn tables_load_however_they_are_marked_and_export_reads_back() {
    let words =
        |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let marked = |count, length, id: &[u8], body: &[u8]| {
        [&wav(&[frames(count, length)], 44_100), id, &words(&[body.len() as u32]), body].concat()
    };
    let halves =
        frames(3, 128).into_iter().flat_map(|sample| ((sample * 16_384.0) as i16).to_le_bytes());
    let files = [
        (5, marked(5, 1024, b"clm ", b"<!>1024 01000000 made up")),
        (7, marked(7, 64, b"srge", &words(&[1, 64]))),
        (3, marked(3, 512, b"uhWT", &words(&[0, 3, 512]))),
        (2, marked(2, 300, b"cue ", &words(&[2, 1, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 300]))),
        (3, b"vawt".iter().copied().chain(words(&[128, 3 | 4 << 16])).chain(halves).collect()),
        (1, wav(&[frames(1, 600)], 44_100)),
        (1, wav(&[frames(1, 2048)], 44_100)),
        (1, wav(&[frames(1, 4096)], 44_100)),
        (64, wav(&[frames(64, 256)], 44_100)),
        (8, wav(&[frames(8, 2048)], 48_000)),
        (512, wav(&[frames(512, 512)], 44_100)),
    ];
    for (count, bytes) in files {
        let mut loaded = patch("osc1_position=100");
        loaded.load_bytes(Slot::Main, "table", bytes).unwrap();
        let sound = held(&loaded, 45, 0.3);
        let second_db = partial_db(&sound, 220.0) - partial_db(&sound, 110.0);
        assert!(
            (second_db - if count == 1 { -6.02 } else { 0.0 }).abs() < 0.05,
            "{count} frames: {second_db:.2} dB"
        );
        let exported = table::read(&loaded.descriptor().export.unwrap()(&loaded)).unwrap();
        assert_eq!(
            (exported.length, exported.samples.len()),
            (Some(2048), 2048 * usize::min(count, 256))
        );
    }
}

#[test]
fn a_recording_becomes_a_table_that_does_not_comb() {
    // Its second harmonic drifts through every phase.
    let take = Take::new(2.0).tone(0.0, 2.0, 207.0, 0.3).tone(0.0, 2.0, 415.0, 0.15);
    for position in [0.0, 0.8, 33.0, 50.0, 99.2] {
        let mut loaded = patch(&format!("osc1_position={position}"));
        loaded.load_bytes(Slot::Main, "recording", wav(&take.input, 48_000)).unwrap();
        let sound = held(&loaded, 57, 0.3);
        assert!(
            (partial_db(&sound, 440.0) - partial_db(&sound, 220.0) + 6.02).abs() < 0.5,
            "{position}"
        );
    }
}

#[test]
fn a_recording_is_known_at_any_pitch_and_length() {
    // Three periods of 562.5 Hz fill 256 samples.
    for hz in [30.0, 562.5, 2093.0] {
        let sample = |n: usize| {
            let turn = TAU * hz * n as f64 / RATE_HZ;
            ((0.4 * turn.sin() + 0.2 * (2.0 * turn).sin()) * (-(n as f64) / 3e4).exp()) as f32
        };
        let mut loaded = patch("osc1_position=30");
        let recording = wav(&[(0..256 * 300).map(sample).collect()], 48_000);
        loaded.load_bytes(Slot::Main, "recording", recording).unwrap();
        let sound = held(&loaded, 57, 0.3);
        let second_db = partial_db(&sound, 440.0) - partial_db(&sound, 220.0);
        assert!((second_db + 6.02).abs() < 0.5, "{hz} Hz: {second_db:.1} dB");
    }
}

#[test]
fn a_folder_of_cycles_is_a_table() {
    let folder = tempfile::tempdir().unwrap();
    for (name, cycle) in ["a", "b", "c"].into_iter().zip(frames(3, 600).chunks(600)) {
        std::fs::write(folder.path().join(name), wav(&[cycle.into()], 44_100)).unwrap();
    }
    let joined = table::read(&table::read_or_join(folder.path(), 1 << 20).unwrap()).unwrap();
    assert_eq!((joined.length, joined.samples), (Some(600), frames(3, 600)));
}

#[test]
fn the_ring_has_no_offset_and_the_ladder_rings_no_louder_than_the_lowpass() {
    let ring = held(&patch("osc1_warp=ring osc1_warp_amount=100"), 57, 1.0);
    assert!((ring.iter().sum::<f32>() / ring.len() as f32).abs() < 1e-3);
    let [lowpass, ladder] = ["lowpass", "ladder"].map(|filter| {
        rms_db(&held(&patch(&format!("filter={filter} cutoff=261.6 resonance=100")), 60, 0.5))
    });
    assert!(ladder < lowpass + 2.0, "{lowpass} {ladder}");
}

#[test]
fn breath_moves_an_instruments_timbre_as_the_recording_did() {
    // Two notes that swell. The third harmonic grows twice as fast as the first, in decibels, and only the higher note has a second.
    let note = |hz: f64, second: f64| {
        (0..96_000).map(move |n| {
            let (turn, gain) = (
                TAU * hz * f64::from(n) / RATE_HZ,
                10f64.powf(1.5 * (f64::from(n) / 96_000.0 - 1.0)) * f64::from(n.min(480)) / 480.0,
            );
            (0.5 * gain
                * (turn.sin() + second * (2.0 * turn).sin() + 0.1 * gain * (3.0 * turn).sin()))
                as f32
        })
    };
    let mut loaded = patch("");
    loaded
        .load_bytes(
            Slot::Main,
            "notes",
            wav(&[note(220.0, 0.0).chain([0.0; 9000]).chain(note(440.0, 0.1)).collect()], 48_000),
        )
        .unwrap();
    loaded.apply("instrument", "on").unwrap();
    let levels_db = |key: u8, breath| {
        let sound =
            render(&loaded, &Take::new(0.6).press(0.0, key).cue(0.1, Cue::Midi([0xb0, 2, breath])));
        [1.0, 2.0, 3.0]
            .map(|number| partial_db(between(&sound[0], 0.3, 0.6), number * key_hz(key.into())))
    };
    let (soft, loud, high, middle) =
        (levels_db(57, 60), levels_db(57, 110), levels_db(69, 110), levels_db(63, 110));
    assert!(
        (loud[0] - soft[0] - 36.0 * 50.0 / 127.0).abs() < 0.3
            && (loud[2] - soft[2] - 2.0 * (loud[0] - soft[0])).abs() < 1.0
    );
    assert!(
        (high[1] - high[0] + 20.0).abs() < 0.5
            && (middle[1] - middle[0] + 26.0).abs() < 0.5
            && loud[1] - loud[0] < -50.0
    );
    let start = render(&loaded, &Take::new(0.2).press(0.0, 57));
    let click_db = db(peak(between(&above_5_khz(&start[0]), 0.02, 0.2))) - peak_db(&start);
    assert!(
        click_db < -70.0
            && rms_db(between(&start[0], 0.03, 0.0482))
                > rms_db(between(&start[0], 0.1, 0.2)) - 1.0,
        "{click_db:.0} dB"
    );
}

#[test]
fn a_source_that_is_dropped_on_a_knob_modulates_it() {
    let mut screen = Screen::new(&patch(""), "none".as_ref());
    let way = screen.control("Osc 1 Position").rect().center()
        - screen.control("Source LFO 2").rect().center();
    screen.drag("Source LFO 2", &[way / 2.0, way], Modifiers::NONE);
    assert_eq!(
        ["route1_source", "route1_target", "route1_depth"].map(|id| screen.shown(id)),
        ["LFO 2", "Osc 1 Position", "25 %"]
    );
    screen.drag(
        "LFO 2 to Osc 1 Position",
        &[[0.0, -10.0].into(), [0.0, -40.0].into()],
        Modifiers::NONE,
    );
    assert!(
        screen.instance.value(Subject::named("wavetable").descriptor.find("route1_depth").unwrap())
            > 35.0
    );
}
