//! Steady spectra.

use std::f64::consts::{PI, TAU};

use rig::measure::*;
use rig::{RATE_HZ, Take};
use shared_dsp::engine::fm::{Algorithm, Fm, Settings, Wave};
use shared_dsp::simd::Level;
use shared_dsp::voice::Event;

use super::{CARRIER_DB, fm, steady};

const AT_100_HZ: &str = "op1_fixed=on op1_frequency=100 op2_fixed=on op2_frequency=100";

/// By Bessel's integral, which the trapezoid rule solves exactly.
fn bessel(order: i32, x: f64) -> f64 {
    (0..512)
        .map(|n| TAU * f64::from(n) / 512.0)
        .map(|t| (f64::from(order) * t - x * t.sin()).cos())
        .sum::<f64>()
        / 512.0
}

fn harmonics(hz: f64, step: usize) -> Vec<f64> {
    (1..400).step_by(step).map(|number| f64::from(number) * hz).collect()
}

#[track_caller]
fn assert_partial(sound: &[f32], hz: f64, amplitude: f64) {
    let error = partial_db(sound, hz) - CARRIER_DB - db(amplitude.abs());
    assert!(error.abs() < 0.1, "the partial at {hz} Hz is off by {error:.3} dB");
}

#[test]
fn sidebands_are_bessel_sums_with_their_reflections() {
    for oversampling in [1, 2, 4] {
        let sound = steady(&format!("{AT_100_HZ} pm_2_1=8 oversampling={oversampling}"), 60);
        let partials = (1..30).map(|k| (k, bessel(k - 1, 8.0) - bessel(-k - 1, 8.0)));
        let audible: Vec<_> =
            partials.filter(|(_, amplitude)| db(amplitude.abs()) > -60.0).collect();
        assert!(audible.len() >= 14);
        audible
            .into_iter()
            .for_each(|(k, amplitude)| assert_partial(&sound, 100.0 * f64::from(k), amplitude));
    }
}

#[test]
fn any_operator_modulates_any_other_alike() {
    let usual = steady("pm_2_1=3 op2_ratio=2", 57);
    for (source, target) in
        (1..=6).flat_map(|a| (1..=6).map(move |b| (a, b))).filter(|(a, b)| a != b)
    {
        let words =
            format!("op1_out=0 op{target}_out=100 op{source}_ratio=2 pm_{source}_{target}=3");
        assert_eq!(steady(&words, 57), usual, "{words}");
    }
}

#[test]
fn a_one_to_two_pair_has_only_odd_harmonics() {
    let sound = steady("op2_ratio=2 pm_2_1=5", 57);
    assert!(impurity_db(&sound, &harmonics(220.0, 2)) < -110.0);
    assert_partial(&sound, 660.0, bessel(1, 5.0) - bessel(-2, 5.0));
}

#[test]
fn ring_modulation_gives_sum_and_difference_alone() {
    let sound = steady("op2_fixed=on op2_frequency=170 ring_2_1=100", 69);
    assert!(impurity_db(&sound, &[270.0, 610.0]) < -110.0);
    [270.0, 610.0].into_iter().for_each(|hz| assert_partial(&sound, hz, 0.5));
}

#[test]
fn amplitude_modulation_keeps_the_carrier() {
    let sound = steady("op2_fixed=on op2_frequency=170 am_2_1=60", 69);
    [(270.0, 0.3), (440.0, 1.0), (610.0, 0.3)]
        .into_iter()
        .for_each(|(hz, amplitude)| assert_partial(&sound, hz, amplitude));
}

#[test]
fn chebyshev_n_gives_harmonic_n() {
    for order in 2..=16 {
        let (sound, hz) = (
            steady(&format!("op1_shaper=100 op1_shaper_order={order}"), 57),
            220.0 * f64::from(order),
        );
        assert_partial(&sound, hz, 1.0);
        let impurity = impurity_db(&sound, &[hz]);
        assert!(impurity < -85.0, "order {order}: {impurity:.1} dB");
        println!("order {order}: {impurity:.1} dB");
    }
}

#[test]
fn a_sine_is_pure_and_in_tune() {
    for key in [21, 45, 69, 96, 108] {
        let (sound, hz) = (steady("", key), key_hz(key.into()));
        let (impurity, error) = (impurity_db(&sound, &[hz]), cents(pitch_hz(&sound, RATE_HZ), hz));
        println!("key {key}: noise and distortion {impurity:.1} dB, {error:.5} cent");
        assert!(impurity < -110.0 && error.abs() < 0.01);
    }
}

#[test]
fn at_4x_a_full_pair_has_no_aliases() {
    for key in [96, 108] {
        let sound = steady(&format!("pm_2_1={} oversampling=4x", 4.0 * PI), key);
        let aliases = impurity_db(&sound, &harmonics(key_hz(key.into()), 1));
        println!("key {key}: aliases {aliases:.1} dB");
        assert!(aliases < -90.0);
    }
}

#[test]
fn waves_have_the_harmonics_of_their_shapes() {
    let sine = |t: f64| (TAU * t).sin();
    let peaked = |t: f64| sine(t) * sine(t).abs();
    let first_half = |t: f64, value: f64| if t < 0.5 { value } else { 0.0 };
    let shapes: [(&str, &dyn Fn(f64) -> f64); 7] = [
        ("peaked", &peaked),
        ("half_sine", &|t| first_half(t, sine(t))),
        ("half_peaked", &|t| first_half(t, peaked(t))),
        ("pulse_sine", &|t| first_half(t, sine(2.0 * t))),
        ("pulse_peaked", &|t| first_half(t, peaked(2.0 * t))),
        ("humps_sine", &|t| first_half(t, sine(2.0 * t).abs())),
        ("humps_peaked", &|t| first_half(t, peaked(2.0 * t).abs())),
    ];
    for (name, shape) in shapes {
        let sound = steady(&format!("op1_wave={name}"), 45);
        for number in (1..8).map(f64::from) {
            let sum = |basis: fn(f64) -> f64| {
                (0..8192)
                    .map(|n| f64::from(n) / 8192.0)
                    .map(|t| shape(t) * basis(TAU * number * t))
                    .sum::<f64>()
            };
            let amplitude = sum(f64::sin).hypot(sum(f64::cos)) / 4096.0;
            if amplitude > 1e-3 {
                assert_partial(&sound, 110.0 * number, amplitude);
            }
        }
        let offset = sound.iter().sum::<f32>() / sound.len() as f32;
        assert!(offset.abs() < 1e-4, "{name} leaves an offset of {offset}");
    }
}

#[test]
fn noise_is_white() {
    let bins = spectrum(&steady("op1_wave=noise", 60));
    let level = |hz: usize| db(bins[hz..hz + 3000].iter().map(|bin| bin * bin).sum::<f64>().sqrt());
    assert!([4000, 9000, 16_000].into_iter().all(|hz| (level(hz) - level(100)).abs() < 1.0));
}

/// y = sin(t + b y) is Kepler's equation, whose harmonics are 2 J_n(n b) / (n b).
#[test]
fn feedback_has_the_harmonics_of_keplers_equation() {
    let sound = steady("pm_1_1=0.7", 33);
    for n in 1..=6 {
        let x = 0.7 * f64::from(n);
        assert_partial(&sound, 55.0 * f64::from(n), 2.0 * bessel(n, x) / x);
    }
}

#[test]
fn feedback_sounds_the_same_at_every_rate_and_setting() {
    // A saw, a bright saw, noise, and a loop through three operators.
    for words in ["pm_1_1=1", "pm_1_1=1.5", "pm_1_1=6", "pm_3_2=2 pm_2_1=1 pm_1_3=0.4"] {
        let bands = |rate_hz: f64, oversampling: u8| {
            let take = Take::at_rate(rate_hz, 8.2).midi(0.0, [0x90, 57, 127]);
            let sound =
                fm().render(&fm().patch(&format!("{words} oversampling={oversampling}")), &take);
            // Two takes of one noise differ by 1 dB in a second, and by a third of that in eight.
            bands_db(&sound[0][(0.2 * rate_hz) as usize..], rate_hz, 8.0, 13_000.0)
        };
        let usual = bands(RATE_HZ, 1);
        for rate_hz in [44_100.0, 48_000.0, 96_000.0, 192_000.0] {
            for oversampling in [1, 2, 4] {
                let distance = distance_db(&usual, &bands(rate_hz, oversampling));
                println!("{words} at {rate_hz} Hz, {oversampling}x: {distance:.2} dB");
                assert!(distance < 1.0);
            }
        }
    }
}

/// The algorithms against their equations, solved sample by sample in double precision.
#[test]
fn every_algorithm_follows_its_equations() {
    const RATIOS: [f64; 6] = [1.0, 2.0, 3.0, 1.5, 0.5, 4.0];
    for (number, algorithm) in (1..).zip(Algorithm::ALL) {
        let ratios: String =
            (1..).zip(RATIOS).map(|(op, ratio)| format!(" op{op}_ratio={ratio}")).collect();
        let sound = steady(&format!("algorithm={number}{ratios}"), 45);
        let (mut past, (looped, fed)) = ([0.0; 2], algorithm.feedback());
        let expected = (0..48_000).map(|n| {
            let mut outputs = [0.0; 6];
            for op in (0..6).rev() {
                let input: f64 = algorithm
                    .edges()
                    .filter(|&(_, target)| target == op)
                    .map(|(source, _)| 1.5 * outputs[source])
                    .sum();
                let feedback = if op == fed { 0.5 * (past[0] + past[1]) / 2.0 } else { 0.0 };
                outputs[op] =
                    (TAU * 110.0 * RATIOS[op] * f64::from(n) / RATE_HZ + input + feedback).sin();
            }
            past = [outputs[looped], past[0]];
            (0..6).filter(|&op| algorithm.is_carrier(op)).map(|op| 0.125 * outputs[op]).sum::<f64>()
                as f32
        });
        let bands = |sound: &[f32]| bands_db(sound, RATE_HZ, 1.0, 16_000.0);
        let distance = distance_db(&bands(&expected.collect::<Vec<_>>()), &bands(&sound));
        assert!(distance < 0.1, "algorithm {number}: {distance:.2} dB");
    }
}

#[test]
fn every_instruction_set_gives_the_same_sound() {
    let mut settings = Settings::default();
    (settings.phase_rad[1][0], settings.phase_rad[1][1], settings.phase_rad[0][2]) =
        (2.0, 0.6, 1.0);
    (settings.ring[3][2], settings.lfo.vibrato_cents, settings.oversampling) = (0.5, 20.0, 2);
    (settings.operators[2].out, settings.operators[2].shaper, settings.operators[3].wave) =
        (0.5, 0.5, Wave::Noise);
    settings.operators[1].levels_db = [0.0, -12.0, -30.0, -100.0];
    for (keys, oversampling) in [(1, 1), (30, 1), (30, 4)] {
        settings.oversampling = oversampling;
        let render = |level| {
            let (mut engine, mut sound) =
                (Fm::with_level(48_000.0, level), [vec![0.0; 4800], vec![0.0; 4800]]);
            engine.set(&settings);
            (0..keys).for_each(|key| engine.play(Event::note_on(0, 40 + key, 0.9)));
            let [left, right] = &mut sound;
            engine.process(left, right);
            sound
        };
        for level in Level::available() {
            let difference = difference_db(&render(Level::best()), &render(level));
            assert!(difference < -80.0, "{}: {difference:.1} dB", level.name());
        }
    }
}

/// One note has a kernel of its own. A second, with no volume, brings in the other.
#[test]
fn a_note_sounds_the_same_alone_and_in_company() {
    for number in 1..=32 {
        let patch = fm().patch(&format!(
            "algorithm={number} op2_ratio=3 op5_ratio=0.5 op3_pan=40 lfo_vibrato=30"
        ));
        let alone = Take::new(0.3).press(0.0, 57).midi(0.0, [0xb1, 7, 0]);
        let with = |status| alone.clone().midi(0.1, [status, 60, 100]).midi(0.15, [0xb1, 120, 0]);
        let difference =
            difference_db(&fm().render(&patch, &with(0x81)), &fm().render(&patch, &with(0x91)));
        assert!(difference < -110.0, "algorithm {number}: {difference:.1} dB");
    }
}
