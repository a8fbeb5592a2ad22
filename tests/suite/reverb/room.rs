//! The algorithmic mode.

use super::*;

const CHARACTERS: [&str; 5] = ["room", "chamber", "hall", "plate", "ambient"];

fn response(words: &str, rate_hz: f64, seconds: f64) -> Stereo {
    render(words, &Take::at_rate(rate_hz, seconds).click(0.0))
}

#[test]
fn t30_at_1_khz_is_the_decay_for_every_character_and_rate() {
    let mut worst = 0.0f64;
    for character in CHARACTERS {
        let usual =
            [0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0, 20.0].map(|decay_s| (RATE_HZ, decay_s));
        let others = [44_100.0, 96_000.0, 192_000.0]
            .into_iter()
            .flat_map(|rate_hz| [(rate_hz, 0.5), (rate_hz, 2.0)]);
        let errors: Vec<_> = usual
            .into_iter()
            .chain(others)
            .map(|(rate_hz, decay_s)| {
                let sound = response(
                    &format!("character={character} decay={decay_s}"),
                    rate_hz,
                    0.3 + decay_s,
                );
                100.0 * (t30_s(&sound, 1e3, rate_hz) / decay_s - 1.0)
            })
            .collect();
        println!("{character}: {errors:+.1?} %");
        worst = errors.iter().fold(worst, |worst, error| worst.max(error.abs()));
    }
    assert!(worst < 3.0, "{worst:.1} %");
}

#[test]
fn the_outer_bands_follow_their_multipliers_and_leave_the_middle_alone() {
    for character in CHARACTERS {
        for (low, high) in [(1.0, 1.0), (2.0, 0.5), (0.5, 2.0), (3.0, 0.3)] {
            let words = format!(
                "character={character} decay=3 low_decay={low} high_decay={high} low_crossover=300 high_crossover=3k"
            );
            let sound = response(&words, RATE_HZ, 0.5 + 3.0 * f64::max(low, high));
            let errors = [(100.0, low), (1e3, 1.0), (1e4, high)]
                .map(|(hz, factor)| 100.0 * (t30_s(&sound, hz, RATE_HZ) / (3.0 * factor) - 1.0));
            println!("{character} x{low} x{high}: {errors:+.1?} %");
            assert!(errors[0].abs() < 10.0 && errors[1].abs() < 3.0 && errors[2].abs() < 10.0);
        }
    }
}

/// Abel and Huang (2006): the share of 20 ms that lies beyond one deviation, against that of Gaussian noise.
fn echo_density(window: &[f32]) -> f64 {
    let deviation = 10f64.powf(rms_db(window) / 20.0) as f32;
    window.iter().filter(|sample| sample.abs() > deviation).count() as f64
        / window.len() as f64
        / 0.3173
}

#[test]
fn the_hall_is_dense_within_100_ms_and_stays_so() {
    for side in response("", RATE_HZ, 0.6) {
        let onset =
            side.iter().position(|sample| f64::from(sample.abs()) > 0.01 * peak(&side)).unwrap();
        let densities: Vec<_> = side[onset..].windows(960).step_by(48).map(echo_density).collect();
        let dense_ms = 10 + densities.iter().position(|&density| density > 0.9).unwrap();
        println!("dense after {dense_ms} ms");
        assert!(dense_ms < 100 && densities[140..].iter().all(|&density| density > 0.8));
    }
}

#[test]
fn the_late_sides_are_unlike_and_a_source_keeps_its_side() {
    for character in CHARACTERS {
        let [left, right] = response(&format!("character={character}"), RATE_HZ, 2.0);
        let alike = correlation(between(&left, 0.08, 2.0), between(&right, 0.08, 2.0));
        println!("{character}: {alike:+.3}");
        assert!(alike.abs() < 0.15);
    }
    let mut take = Take::new(0.08).click(0.0);
    take.input[1].fill(0.0);
    let [left, right] = render("", &take);
    assert!(rms_db(&left) > rms_db(&right) + 1.0);
}

#[test]
fn freeze_holds_for_a_minute_and_lets_nothing_in() {
    for words in ["", "character=room size=25 modulation=100 modulation_rate=5"] {
        let take = Take::new(64.0).noise(0.0, 1.0, 0.3).cue(1.0, set("freeze", 1.0));
        let sound = render(words, &take.noise(10.0, 12.0, 0.9).cue(20.0, set("size", 150.0)));
        let change_db =
            rms_db(between(&sound[0], 62.0, 64.0)) - rms_db(between(&sound[0], 2.0, 4.0));
        println!("{words}: {change_db:+.2} dB");
        assert!(change_db.abs() < 0.5 && rms_db(between(&sound[0], 2.0, 4.0)) > -30.0);
    }
}

#[test]
fn size_and_predelay_sweep_without_clicks() {
    for (id, from, to) in [("size", 25.0, 200.0), ("predelay", 0.0, 400.0), ("decay", 0.2, 8.0)] {
        let sweep = |take: Take, step: i32| {
            take.cue(
                3.0 + 0.002 * f64::from(step),
                set(id, from + (to - from) * step as f32 / 500.0),
            )
        };
        let take = (0..=500).fold(Take::new(4.5).tone(0.0, 4.5, 110.0, 0.3), sweep);
        let [left, _] = render(&format!("{id}={from}"), &take);
        let click_db = db(peak(between(&above_5_khz(&left), 2.9, 4.5)) / peak(&left));
        println!("{id}: {click_db:.0} dB");
        assert!(click_db < -80.0);
    }
}

#[test]
fn the_worst_corners_die_away() {
    for character in CHARACTERS {
        for words in [
            "low_decay=4 high_decay=4 low_crossover=700 high_crossover=1500",
            "low_decay=0.1 high_decay=0.1 low_crossover=700 high_crossover=1500 size=200",
        ] {
            let sound = render(
                &format!("character={character} decay=1 modulation=100 {words}"),
                &Take::new(9.0).noise(0.0, 0.2, 0.9),
            );
            assert!(rms_db(between(&sound[0], 8.0, 9.0)) < -110.0, "{character} {words}");
        }
    }
}

#[test]
fn bands_that_die_fast_leave_most_of_the_decay_to_the_middle() {
    let words = "decay=2 low_decay=0.1 low_crossover=700 high_decay=0.1 high_crossover=1500";
    let found_s = t30_s(&response(words, RATE_HZ, 2.5), 1e3, RATE_HZ);
    println!("{found_s:.2} s");
    assert!((found_s / 2.0 - 1.0).abs() < 0.1);
}
