//! The granulator as it is played: freezing, scanning, masks and levels.

use super::*;

fn id(name: &str) -> shared_plugin::param::ParamId {
    Subject::named("granular").descriptor.find(name).unwrap()
}

/// Each second is 100 Hz above the one before.
fn steps(seconds: u8) -> Take {
    (0..seconds).map(f64::from).fold(Take::new(seconds.into()), |take, second| {
        take.tone(second, second + 1.0, 200.0 + 100.0 * second, 0.25)
    })
}

#[test]
fn a_freeze_holds_the_moment() {
    let sound =
        render("buffer=3 position_scatter=50ms", &steps(6).cue(3.6, Cue::Value(id("freeze"), 1.0)));
    for start_s in [4.0, 5.0] {
        let held = between(&sound[0], start_s, start_s + 1.0);
        assert!((pitch_hz(held, RATE_HZ) - 500.0).abs() < 25.0 && rms_db(held) > -19.0);
    }
}

#[test]
fn position_is_a_place_again_once_the_scan_stands() {
    let mut patch = patch("");
    patch.load_bytes(Slot::Main, "file", wav(&steps(4).input, 48_000)).unwrap();
    let take = Take::new(3.0)
        .cue(1.5, Cue::Value(id("speed"), 0.0))
        .cue(2.0, Cue::Value(id("position"), 62.0));
    let sound = Subject::named("granular").render(&patch, &take);
    assert!((pitch_hz(between(&sound[0], 2.3, 3.0), RATE_HZ) - 400.0).abs() < 25.0);
}

#[test]
fn long_grains_leave_no_holes_between_attacks() {
    let beat = (0..8).map(|step| 0.2 * f64::from(step));
    let beat = beat.fold(tone(1.6, 310.0), |take, at_s| take.noise(at_s, at_s + 0.01, 0.7));
    let sound = from_file("speed=25 size=500ms", &beat, 5.0);
    let least_db = between(&sound[0], 1.0, 5.0).chunks(960).map(rms_db).fold(0.0, f64::min);
    assert!(least_db > -40.0, "{least_db:.0} dB");
}

#[test]
fn a_density_mask_is_followed_out_of_a_lull() {
    let mut words = "source=sine density_mask=on mask_time=2s mask_loop=off".to_owned();
    for (bound, point) in (1..=8).flat_map(|point| [("low", point), ("high", point)]) {
        words += &format!(" density_{bound}{point}={}", if point == 1 { 0.1 } else { 200.0 });
    }
    assert!(rms_db(between(&render(&words, &Take::new(1.0))[0], 0.5, 1.0)) > -25.0);
}

#[test]
fn sines_and_aligned_grains_keep_their_level() {
    let sines = ["density=40", "density=261.6", "density=5000 timing=jittered"]
        .map(|words| rms_db(&render(&format!("source=sine {words}"), &Take::new(8.0))[0]));
    assert!(sines.iter().all(|level_db| (level_db - sines[0]).abs() < 3.0), "{sines:?}");
    let [plain, aligned] = ["off", "on"].map(|align| {
        let words = format!("density=200 pitch_scatter=1 align={align}");
        rms_db(&from_file(&words, &tone(4.0, 524.0), 3.0)[0])
    });
    assert!((aligned - plain).abs() < 3.0, "{plain} {aligned}");
}

#[test]
fn align_keeps_the_harmonics_of_a_stretched_voice() {
    let partials_hz = [173.0, 346.0, 519.0, 692.0];
    let voice = partials_hz.iter().fold(Take::new(2.0), |take, &hz| take.tone(0.0, 2.0, hz, 0.1));
    let [plain, aligned] = ["off", "on"].map(|align| {
        let sound = from_file(&format!("speed=25 align={align}"), &voice, 3.0);
        let error_db = |hz| (partial_db(between(&sound[0], 1.0, 3.0), hz) + 20.0).abs();
        partials_hz.map(error_db).into_iter().fold(0.0, f64::max)
    });
    println!("within {aligned:.1} dB, and {plain:.0} dB without");
    assert!(aligned < 1.0 && plain > 10.0);
}

#[test]
fn a_grain_that_is_longer_than_its_file_keeps_the_level() {
    let [fitting, longer] = ["50ms", "2s"].map(|size| {
        let words = format!("size={size} density=100 timing=poisson position_scatter=50ms");
        rms_db(between(&from_file(&words, &Take::new(0.1).noise(0.0, 0.1, 0.3), 4.0)[0], 2.0, 4.0))
    });
    assert!((longer - fitting).abs() < 3.0, "{longer} for {fitting} dB");
}
