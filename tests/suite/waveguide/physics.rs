//! Each model does what the real thing does.

use shared_dsp::engine::waveguide::MESH;

use super::*;

#[test]
fn the_fundamental_decays_as_the_dial_says() {
    let mut worst = 0.0f64;
    for (model, words) in forms().into_iter().filter(|(model, _)| !model.is_sustained()) {
        for (key, decay_s) in
            model.keys().step_by(9).flat_map(|key| [(key, 1.0), (key, 4.0), (key, 20.0)])
        {
            // A second string, or the amplifier, makes the fall a curve.
            let sound =
                held(&format!("{words} decay={decay_s} strings=1 stretch=0 drive=0"), key, 1.1);
            let error = (t60_s(&sound, key_hz(key.into()), [0.2, 0.6]) / decay_s - 1.0).abs();
            assert!(error < 0.1, "{words}, key {key}, {decay_s} s: {error:.3}");
            worst = worst.max(error);
        }
    }
    println!("within {:.1} %", 100.0 * worst);
}

fn harmonics_db<const N: usize>(words: &str, key: u8) -> [f64; N] {
    let sound = held(words, key, 0.7);
    std::array::from_fn(|index| {
        partial_db(between(&sound, 0.3, 0.7), (index + 1) as f64 * key_hz(key.into()))
    })
}

#[test]
fn a_pluck_at_one_nth_has_no_nth_harmonics() {
    for n in 2..=6 {
        let levels_db =
            harmonics_db::<13>(&format!("position={:.2} stiffness=0", 100.0 / n as f64), 45);
        let gaps_db = [n, 2 * n]
            .map(|number| levels_db[number - 1] - levels_db[number - 2].min(levels_db[number]));
        println!("1/{n}: {gaps_db:.0?} dB");
        assert!(gaps_db.iter().all(|&gap_db| gap_db < -30.0));
    }
}

#[test]
fn a_cylinder_has_weak_even_harmonics_and_a_cone_does_not() {
    for key in [50, 55, 62] {
        let [clarinet, saxophone] = ["clarinet", "saxophone"].map(|model| {
            let levels_db = harmonics_db::<3>(&format!("model={model}"), key);
            levels_db[1] - 0.5 * (levels_db[0] + levels_db[2])
        });
        println!("key {key}: the second is at {clarinet:.0} dB, and {saxophone:.0} dB");
        assert!(clarinet < -20.0 && saxophone > -3.0);
    }
}

#[test]
fn the_bowed_string_slips_once_in_a_period() {
    for (key, force) in (36..=96).step_by(4).flat_map(|key| [(key, 0), (key, 50), (key, 100)]) {
        // The force on the bridge is a sawtooth, which each slip takes from its top to its foot.
        let (sound, hz) =
            (held(&format!("model=bowed body=0 force={force}"), key, 0.7), key_hz(key.into()));
        let (steady, mut is_high, mut slips) = (between(&sound, 0.2, 0.7), false, 0);
        let level = 0.6 * peak(steady) as f32;
        for &sample in steady {
            slips += u32::from(is_high && sample < -level);
            is_high = sample > level || is_high && sample >= -level;
        }
        let second_db = partial_db(steady, 2.0 * hz) - partial_db(steady, hz);
        assert!(
            (f64::from(slips) - 0.5 * hz).abs() < 1.5,
            "key {key}, force {force}: {slips} slips"
        );
        assert!((second_db + 6.0).abs() < 2.0, "key {key}, force {force}: {second_db:.1} dB");
    }
}

#[test]
fn coupled_strings_decay_in_two_stages_and_beat() {
    let (sound, hz) = (held("model=piano", 60, 7.0), key_hz(60.0));
    let [prompt_s, after_s] = [[0.1, 0.6], [3.0, 6.5]].map(|times_s| t60_s(&sound, hz, times_s));
    println!("{prompt_s:.1} s, and then {after_s:.1} s");
    assert!((prompt_s / 4.0 - 1.0).abs() < 0.1 && after_s > 2.0 * prompt_s);

    let sound = held("model=piano strings=2 detune=10 stretch=0 decay=20", 69, 2.2);
    let power: Vec<_> = (0..100)
        .map(|step| {
            partial_db(
                between(&sound, 0.02 * f64::from(step), 0.02 * f64::from(step) + 0.05),
                440.0,
            )
        })
        .collect();
    let dips = power.windows(3).filter(|three| three[1] < three[0].min(three[2])).count();
    // Twenty cents at 440 Hz are 5.1 Hz.
    assert_eq!(dips, 10);
}

#[test]
fn a_stiff_string_is_sharp_by_its_inharmonicity() {
    // Young's figure for middle C on a grand is about 0.00035.
    let sound = held("model=piano strings=1 stretch=0", 60, 0.5);
    let sharp = centre(between(&sound, 0.1, 0.5), RATE_HZ, 6.04 * key_hz(60.0), 60.0).0
        / (6.0 * key_hz(60.0));
    assert!((0.000_28..0.000_45).contains(&((sharp * sharp - 1.0) / 35.0)), "{sharp}");
}

#[test]
fn the_mesh_has_the_modes_of_a_rectangle() {
    let (sound, mut worst) =
        (held("model=membrane brightness=100 decay=20 position=20", 60, 2.0), 0.0f64);
    let theory = |[m, n]: [f64; 2]| (m / (MESH[0] + 1) as f64).hypot(n / (MESH[1] + 1) as f64);
    for mode in [[1.0, 1.0], [2.0, 1.0], [1.0, 2.0], [2.0, 2.0], [3.0, 1.0], [1.0, 3.0]] {
        let (hz, bins) = (key_hz(60.0) * theory(mode) / theory([1.0, 1.0]), spectrum(&sound));
        let near = (2.0 * 0.975 * hz) as usize..(2.0 * 1.01 * hz) as usize;
        let found = near.max_by(|&a, &b| bins[a].total_cmp(&bins[b])).unwrap();
        assert!(db(bins[found]) > rms_db(&sound) - 30.0, "{mode:?}");
        worst = worst.max((found as f64 / 2.0 / hz - 1.0).abs());
    }
    println!("within {:.2} %", 100.0 * worst);
    assert!(worst < 0.02);
}

#[test]
fn the_holes_play_a_major_scale_and_open_by_degrees() {
    let pitch = |key: u8, holes: f64| {
        let sound = held(&format!("model=flute toneholes=on intonation=0 holes={holes}"), key, 0.5);
        error_cents(between(&sound, 0.25, 0.5), key.into())
    };
    for key in [62, 74, 84] {
        let errors: Vec<_> = (0..)
            .zip([0, 2, 4, 5, 7, 9, 11])
            .map(|(holes, semitones)| pitch(key, holes.into()) - f64::from(100 * semitones))
            .collect();
        println!("key {key}, with no correction: {errors:.1?} cents");
        assert!(errors.iter().all(|error| error.abs() < 3.0));
    }
    let slide: Vec<_> = (0..=10).map(|step| pitch(62, 0.1 * f64::from(step))).collect();
    assert!(slide.windows(2).all(|pair| (0.0..45.0).contains(&(pair[1] - pair[0]))), "{slide:?}");
    assert!(
        error_cents(between(&held("model=flute overblow=100", 62, 0.5), 0.25, 0.5), 74.0).abs()
            < 3.0
    );
}

#[test]
fn wood_loses_its_overtones_sooner_than_metal() {
    let [wood_s, metal_s] = [0, 100].map(|metal| {
        t60_s(
            &held(&format!("model=mallet shape=bar metal={metal} position=30"), 60, 0.5),
            2.757 * key_hz(60.0),
            [0.1, 0.3],
        )
    });
    assert!(wood_s < 0.8 && metal_s > 2.5, "{wood_s} {metal_s}");
}

#[test]
fn feedback_sustains_a_held_note_only() {
    let take = Take::new(5.0).note(0.0, 4.0, 52);
    let [dry, fed] = [0, 70].map(|feedback| {
        left(&format!("model=electric drive=60 decay=2 feedback={feedback}"), &take)
    });
    let fall_db =
        |sound: &[f32]| rms_db(between(sound, 0.0, 0.2)) - rms_db(between(sound, 3.5, 4.0));
    assert!(fall_db(&dry) > 40.0 && fall_db(&fed) < 3.0 && peak(between(&fed, 4.5, 5.0)) == 0.0);
}
