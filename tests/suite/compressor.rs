//! Antinode Compressor against theory, through the plugin.

use std::f64::consts::TAU;

use rig::measure::*;
use rig::phrases::plucks;
use rig::{Host, RATE_HZ, Random, Stereo, Subject, Take};

fn compressor() -> Subject {
    Subject::of::<catalog::Compressor>()
}

/// With the latency removed.
fn render(words: &str, take: &Take) -> Stereo {
    let mut host = Host::with(&compressor(), &compressor().patch(words));
    let sound = host.play(take);
    sound.map(|side| side[host.latency_frames()..].into())
}

fn gain(level_db: f64) -> f64 {
    10f64.powf(level_db / 20.0)
}

/// A square wave that holds each level for so many seconds. Its gain can be read on every frame.
fn square(steps: &[(f64, f64)]) -> Take {
    let mut take = Take::new(steps.iter().map(|(_, seconds)| seconds).sum());
    let levels = steps.iter().flat_map(|&(level_db, seconds)| {
        std::iter::repeat_n(gain(level_db) as f32, (seconds * RATE_HZ).round() as usize)
    });
    let side: Vec<_> =
        levels.enumerate().map(|(n, level)| if n / 24 % 2 == 0 { level } else { -level }).collect();
    take.input = [side.clone(), side];
    take
}

fn gains_db(words: &str, take: &Take) -> Vec<f64> {
    let [output, _] = render(words, take);
    output.iter().zip(&take.input[0]).map(|(output, input)| db((output / input).into())).collect()
}

/// How far a level is beyond a threshold, with a parabolic knee.
fn beyond(distance_db: f64, knee_db: f64) -> f64 {
    if distance_db.abs() < knee_db / 2.0 {
        (distance_db + knee_db / 2.0).powi(2) / (2.0 * knee_db)
    } else {
        distance_db.max(0.0)
    }
}

#[test]
fn the_static_curves_are_true_on_squares_and_sines() {
    let curves: [(&str, &dyn Fn(f64) -> f64); 8] = [
        ("threshold=-20 ratio=4 knee=0 attack=1 release=200", &|x| -0.75 * beyond(x + 20.0, 0.0)),
        ("threshold=-40 ratio=1.15 knee=12", &|x| -(1.0 - 1.0 / 1.15) * beyond(x + 40.0, 12.0)),
        ("threshold=-50 ratio=20 range=30 attack=60 release=50", &|x| {
            (-0.95 * beyond(x + 50.0, 6.0)).max(-30.0)
        }),
        ("threshold=-30 ratio=4 feedback=on auto_release=on release=50", &|x| {
            -0.75 * beyond(x + 30.0, 6.0)
        }),
        ("threshold=-30 ratio=4 detector=rms makeup=3", &|x| 3.0 - 0.75 * beyond(x + 30.0, 6.0)),
        ("mode=expand threshold=-25 ratio=2", &|x| -beyond(-25.0 - x, 6.0)),
        ("mode=upward threshold=-25 ratio=2 boost=15", &|x| {
            (0.5 * beyond(-25.0 - x, 6.0)).min(15.0)
        }),
        ("mode=gate threshold=-32 range=40", &|x| if x > -32.0 { 0.0 } else { -40.0 }),
    ];
    let mut worst_db = [0.0f64; 2];
    for (words, curve) in curves {
        for level_db in (-60..=0).step_by(5).map(f64::from) {
            let error = |take: &Take, detected_db: f64| {
                db(peak(between(&render(words, take)[0], 1.7, 1.9))) - level_db - curve(detected_db)
            };
            worst_db[0] = worst_db[0].max(error(&square(&[(level_db, 2.0)]), level_db).abs());
            let detected_db = level_db - if words.contains("rms") { 3.0103 } else { 0.0 };
            for hz in [50.0, 997.0, 9001.0] {
                worst_db[1] = worst_db[1].max(
                    error(&Take::new(2.0).tone(0.0, 2.0, hz, gain(level_db)), detected_db).abs(),
                );
            }
            assert!(
                worst_db[0] < 0.02 && worst_db[1] < 0.15,
                "{words} at {level_db} dB: {worst_db:.3?}"
            );
        }
    }
    println!("the worst errors, on a square and a sine: {worst_db:.4?} dB");
}

/// From `start_s` until the gain has gone 63 % of its way to where it is at `end_s`.
fn time_s(gains_db: &[f64], start_s: f64, end_s: f64) -> f64 {
    let part = &gains_db[(start_s * RATE_HZ).round() as usize - 1..(end_s * RATE_HZ) as usize];
    let share = |gain_db: &f64| (gain_db - part[0]) / (part[part.len() - 1] - part[0]);
    part.iter().position(|gain_db| share(gain_db) >= 1.0 - (-1.0f64).exp()).unwrap() as f64
        / RATE_HZ
}

#[test]
fn attack_and_release_take_their_times() {
    let mut worst = 0.0f64;
    for (attack_s, release_s) in [(0.001, 0.005), (0.01, 0.12), (0.2, 0.05), (0.5, 2.0)] {
        let (loud_s, quiet_s) = (12.0 * attack_s + 0.1, 12.0 * release_s + 0.2);
        let take = square(&[(-40.0, quiet_s), (-5.0, loud_s), (-40.0, quiet_s)]);
        for (mode, hold_s) in [
            ("compress", 0.0),
            ("compress", 0.04),
            ("expand", 0.0),
            ("upward", 0.0),
            ("gate", 0.04),
        ] {
            let gains_db = gains_db(
                &format!("mode={mode} attack={attack_s}s release={release_s}s hold={hold_s}s"),
                &take,
            );
            let found = [
                time_s(&gains_db, quiet_s, quiet_s + loud_s),
                time_s(&gains_db, quiet_s + loud_s, 2.0 * quiet_s + loud_s - 0.01) - hold_s,
            ];
            worst = worst
                .max((found[0] / attack_s - 1.0).abs())
                .max((found[1] / release_s - 1.0).abs());
            assert!(worst < 0.05, "{mode}: {found:?} for {attack_s} and {release_s}");
        }
    }
    println!("the worst error of a time: {:.1} %", 100.0 * worst);
}

#[test]
fn the_automatic_release_is_slower_after_a_long_peak_and_feedback_attacks_faster() {
    let release_s = |loud_s| {
        time_s(
            &gains_db(
                "auto_release=on attack=1 release=100",
                &square(&[(-5.0, loud_s), (-40.0, 5.0)]),
            ),
            loud_s,
            5.0,
        )
    };
    assert!((release_s(0.02) - 0.1).abs() < 0.005 && (release_s(3.0) - 0.5).abs() < 0.025);
    let gains_db = gains_db("feedback=on ratio=4 attack=40", &square(&[(-40.0, 0.1), (-5.0, 1.0)]));
    assert!((time_s(&gains_db, 0.1, 1.0) - 0.01).abs() < 0.0005);
}

#[test]
fn lookahead_has_the_gain_down_before_a_hit() {
    let gains_db = gains_db(
        "lookahead=10 attack=2 threshold=-25 ratio=2 knee=0",
        &square(&[(-40.0, 0.1), (-5.0, 0.1), (-40.0, 0.1)]),
    );
    for (frame, expected_db) in
        [(4319, 0.0), (4800, -10.0 * (1.0 - (-5.0f64).exp())), (9599, -10.0)]
    {
        assert!(
            (gains_db[frame] - expected_db).abs() < 0.02,
            "{} dB on frame {frame}",
            gains_db[frame]
        );
    }
}

#[test]
fn a_low_note_is_not_distorted() {
    for words in ["threshold=-30 ratio=10 attack=0.1 release=60", "mode=limit drive=18 release=60"]
    {
        let sound = render(words, &Take::new(2.1).tone(0.0, 2.1, 45.0, 0.5));
        let impurity = impurity_db(between(&sound[0], 1.0, 2.0), &[45.0]);
        println!("{words}: {impurity:.1} dB of distortion at 45 Hz");
        assert!(impurity < -80.0);
    }
}

#[test]
fn a_ratio_of_one_nulls_at_any_mix_and_lookahead() {
    let take = plucks(0.5);
    for (mix, lookahead) in [(100, 0), (50, 5), (13, 20), (0, 1)] {
        for more in ["", "mode=expand", "mode=upward", "mid_side=on link=0"] {
            let sound = render(
                &format!("ratio=1 threshold=-40 mix={mix} lookahead={lookahead} {more}"),
                &take,
            );
            let input = take.input.each_ref().map(|side| side[..sound[0].len()].into());
            assert!(difference_db(&input, &sound) < -130.0);
        }
    }
}

#[test]
fn the_limiter_holds_the_true_peak_just_under_its_ceiling() {
    let mut random = Random(1);
    let noise: Vec<_> =
        (0..96_000).map(|n| (random.fraction() - 0.5) * (n / 6000 % 2) as f32).collect();
    let faded = |n: usize| (n.min(96_000 - n) as f64 / 480.0).min(1.0);
    let quarter: Vec<_> =
        (0..96_000).map(|n| ((TAU * (n as f64 + 0.5) / 4.0).sin() * faded(n)) as f32).collect();
    for rate_hz in [44_100.0, 48_000.0, 96_000.0] {
        let signals = [
            ("a sine", quarter.clone()),
            ("noise", low_passed(&noise, 20_000.0 / rate_hz)),
            ("plucks", low_passed(&plucks(2.0).input[0], 20_000.0 / rate_hz)),
        ];
        for (name, signal) in signals {
            let (mut take, scale) =
                (Take::at_rate(rate_hz, 99_000.0 / rate_hz), (gain(-1.0) / peak(&signal)) as f32);
            take.input[1]
                .iter_mut()
                .zip(signal)
                .for_each(|(input, sample)| *input = sample * scale);
            for more in ["", "release=5", "lookahead=20 link=0 auto_release=on"] {
                let over_db =
                    true_peak_db(&render(&format!("mode=limit drive=10 {more}"), &take)[1]) + 1.0;
                println!("{name} at {rate_hz} Hz {more}: {over_db:+.3} dB");
                assert!((-0.5..=0.1).contains(&over_db));
            }
        }
    }
}

#[test]
fn the_gate_shuts_once_on_a_note_that_beats_as_it_dies() {
    let mut take = Take::new(4.0);
    for (n, sample) in take.input[0].iter_mut().enumerate() {
        let time_s = n as f64 / RATE_HZ;
        *sample = (0.4
            * gain(-15.0 * time_s)
            * ((TAU * 41.0 * time_s).sin() + 0.25 * (TAU * 45.0 * time_s).sin()))
            as f32;
    }
    let changes = |words: &str| {
        let [output, _] =
            render(&format!("mode=gate threshold=-40 attack=0.1 release=5 {words}"), &take);
        let is_open: Vec<_> = output
            .chunks(48)
            .zip(take.input[0].chunks(48))
            .map(|(output, input)| peak(output) > 0.5 * peak(input))
            .collect();
        is_open[20..].windows(2).filter(|pair| pair[0] != pair[1]).count()
    };
    assert_eq!(changes(""), 1);
    assert!(changes("hysteresis=0") > 1);
}

#[test]
fn levelling_reaches_its_target_and_does_not_lift_silence() {
    for (amplitude, expected_lufs) in [(0.03, -18.0), (0.5, -18.0), (0.005, -46.0 + 18.0)] {
        let take = Take::new(20.0).tone(0.0, 10.0, 997.0, amplitude).tone(10.0, 20.0, 997.0, 0.001);
        let sound = render("mode=level", &take);
        let loudness = lufs(&sound.each_ref().map(|side| between(side, 8.0, 10.0).into()));
        assert!((loudness - expected_lufs).abs() < 0.2, "{loudness:.2} LUFS from {amplitude}");
        let lifted_db = |time_s: f64| {
            rms_db(between(&sound[0], time_s, time_s + 0.5))
                - rms_db(between(&take.input[0], time_s, time_s + 0.5))
        };
        assert!((lifted_db(19.0) - lifted_db(9.0)).abs() < 0.3);
    }
    let hiss = Take::new(5.0).tone(0.0, 5.0, 997.0, 0.001);
    assert!(render("mode=level", &hiss) == hiss.input);
}

#[test]
fn automatic_make_up_matches_the_loudness() {
    let take = plucks(14.4);
    let late = |sound: &Stereo| lufs(&sound.each_ref().map(|side| between(side, 4.8, 14.3).into()));
    for words in ["threshold=-35 ratio=4", "mode=upward", "mode=limit drive=15"] {
        let error = late(&render(&format!("auto_makeup=on {words}"), &take)) - late(&take.input);
        println!("{words}: {error:+.2} LU");
        assert!(error.abs() < 1.0);
    }
}

#[test]
fn the_key_is_chosen_filtered_and_heard() {
    let mut take = Take::new(1.0).tone(0.0, 1.0, 1000.0, 0.01);
    take.sidechain = Some(Take::new(1.0).tone(0.0, 1.0, 100.0, 1.0).input);
    let level_db = |words: &str, hz| {
        partial_db(
            between(&render(&format!("threshold=-30 ratio=2 {words}"), &take)[0], 0.8, 1.0),
            hz,
        )
    };
    for (words, hz, expected_db) in [
        ("", 1000.0, -40.0),
        ("key=external", 1000.0, -55.0),
        ("key=external key_low_cut=100", 1000.0, -53.5),
        ("key=external key_high_cut=100 listen=on mix=50", 100.0, -3.01),
        ("key=external delta=on mix=50 makeup=6", 1000.0, -40.0 + db(1.0 - gain(-15.0))),
    ] {
        assert!(
            (level_db(words, hz) - expected_db).abs() < 0.05,
            "{words}: {}",
            level_db(words, hz)
        );
    }
}

#[test]
fn the_sides_are_linked_or_not_and_may_be_mid_and_side() {
    let gains_db = |words: &str, [a, b]: [f32; 2], measure: fn(f32, f32) -> [f32; 2]| {
        let mut take = square(&[(0.0, 0.5)]);
        take.input =
            [a, b].map(|scale| take.input[0].iter().map(|sample| sample * scale).collect());
        let sound = render(&format!("threshold=-30 ratio=2 {words}"), &take);
        let (output, input) = (
            measure(sound[0][20_000], sound[1][20_000]),
            measure(take.input[0][20_000], take.input[1][20_000]),
        );
        [0, 1].map(|side| (db((output[side] / input[side]).into()) * 10.0).round() / 10.0)
    };
    assert_eq!(gains_db("", [1.0, 0.01], |l, r| [l, r]), [-15.0, -15.0]);
    assert_eq!(gains_db("link=50", [1.0, 0.01], |l, r| [l, r]), [-15.0, -9.0]);
    assert_eq!(gains_db("link=0", [1.0, 0.01], |l, r| [l, r]), [-15.0, 0.0]);
    assert_eq!(gains_db("link=0 mid_side=on", [1.01, 0.99], |l, r| [l + r, l - r]), [-15.0, 0.0]);
}

#[test]
fn the_automatic_make_up_soon_matches_heavy_compression() {
    let take = Take::new(1.5).noise(0.0, 1.5, 0.5);
    let sound = render("auto_makeup=on threshold=-50 ratio=20 attack=0.1", &take);
    assert!((rms_db(between(&sound[0], 0.5, 1.5)) - rms_db(&take.input[0])).abs() < 1.0);
}

#[test]
fn the_leveller_does_not_lift_a_sudden_peak_over_full_scale() {
    let take = Take::new(5.0).noise(0.0, 5.0, 0.03).tone(4.0, 4.2, 300.0, 0.8);
    assert!((-1.0..0.0).contains(&peak_db(&render("mode=level target=-14", &take))));
}

#[test]
fn the_leveller_does_not_lift_recurring_peaks_over_full_scale() {
    let quiet = Take::new(12.0).noise(0.0, 12.0, 0.02);
    let take = (0..40).fold(quiet, |take, step| {
        take.tone(0.3 * f64::from(step), 0.3 * f64::from(step) + 0.001, 1e3, 0.5)
    });
    assert!((-2.0..0.0).contains(&peak_db(&render("mode=level target=-14", &take))));
}
