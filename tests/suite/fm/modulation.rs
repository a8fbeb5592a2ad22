//! Envelopes, scaling, the LFO, unison and the macros, in decibels, cents and seconds.

use rig::measure::*;
use rig::{RATE_HZ, Take};

use super::{CARRIER_DB, fm, steady, struck};

fn left(words: &str, take: &Take) -> Vec<f32> {
    let [left, _] = fm().render(&fm().patch(words), take);
    left
}

/// Of a sine at 880 Hz, against a full carrier.
fn level_db(sound: &[f32], time_s: f64) -> f64 {
    partial_db(between(sound, time_s - 0.005, time_s + 0.005), 880.0) - CARRIER_DB
}

fn pitch_cents(sound: &[f32], time_s: f64) -> f64 {
    cents(pitch_hz(between(sound, time_s - 0.01, time_s + 0.01), RATE_HZ), 880.0)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found:.3} is not within {tolerance} of {expected}"
    );
}

#[test]
fn envelope_stages_take_their_times() {
    let words =
        "op1_time1=200ms op1_time2=1s op1_level2=-12 op1_time3=6s op1_level3=-18 op1_time4=500ms";
    let sound = left(words, &struck(2.0, 81).lift(1.5, 81));
    assert!(level_db(&sound, 0.15) < -3.0);
    for (time_s, expected_db) in
        [(0.21, -0.6), (0.3, -6.0), (0.7, -15.0), (1.4, -18.0), (1.75, -48.0)]
    {
        assert_near(level_db(&sound, time_s), expected_db, 0.2);
    }
    let slow = left(&format!("{words} envelope_time=2"), &struck(1.0, 81));
    assert_near(level_db(&slow, 0.6), -6.0, 0.2);
}

#[test]
fn a_stage_with_nowhere_to_go_waits() {
    let sound = left("op1_level1=-inf op1_time1=300ms op1_time2=1ms", &struck(0.5, 81));
    let start = sound.iter().position(|&sample| sample != 0.0).unwrap();
    assert_near(start as f64 / RATE_HZ, 0.3, 0.001);
}

#[test]
fn a_carrier_that_ends_above_silence_still_fades() {
    let sound = fm().render(&fm().patch("op1_level4=-6"), &struck(4.0, 81).lift(0.1, 81));
    assert!(level_db(&sound[0], 1.0) > -12.0);
    assert_near(end_frame(&sound, -140.0) as f64 / RATE_HZ, 3.1, 0.05);
}

#[test]
fn keys_and_velocity_scale_level_and_speed() {
    assert_near(
        level_db(&left("op1_break_key=A3 op1_high_slope=-4.5", &struck(0.2, 81)), 0.1),
        -9.0,
        0.05,
    );
    assert_near(
        level_db(&left("op1_break_key=A6 op1_low_slope=3 op1_level=-6", &struck(0.2, 81)), 0.1),
        -3.0,
        0.05,
    );
    let soft = Take::new(0.2).midi(0.0, [0x90, 81, 32]);
    assert_near(level_db(&left("op1_velocity=100", &soft), 0.1), 2.0 * db(32.0 / 127.0), 0.05);
    let fall = |key: u8| {
        let sound = left(
            "op1_fixed=on op1_frequency=880 op1_level2=-inf op1_time2=60s op1_rate_scaling=100",
            &struck(0.7, key),
        );
        level_db(&sound, 0.1) - level_db(&sound, 0.6)
    };
    assert_near(fall(72) / fall(60), 1.83, 0.02);
}

#[test]
fn the_pitch_envelope_moves_in_straight_lines() {
    let sound = left(
        "pitch_level4=-12 pitch_time1=400ms pitch_time4=100ms op1_time4=5s",
        &struck(1.2, 81).lift(0.8, 81),
    );
    for (time_s, expected) in [(0.1, -900.0), (0.3, -300.0), (0.6, 0.0), (1.1, -1200.0)] {
        assert_near(pitch_cents(&sound, time_s), expected, 3.0);
    }
}

#[test]
fn the_lfo_has_its_rate_depth_and_delay() {
    // Key sync starts half-way through the cycle, where a square is low.
    let sound =
        left("lfo_wave=square lfo_rate=2 lfo_vibrato=100 lfo_delay=500ms", &struck(1.2, 81));
    for (time_s, expected) in
        [(0.4, 0.0), (0.6, -100.0), (0.73, -100.0), (0.78, 100.0), (1.1, -100.0)]
    {
        assert_near(pitch_cents(&sound, time_s), expected, 0.5);
    }
    let sound = left("lfo_wave=square lfo_rate=2 lfo_tremolo=50 op1_tremolo=100", &struck(0.5, 81));
    assert_near(level_db(&sound, 0.1) - level_db(&sound, 0.4), -6.02, 0.05);
    let sound = left("lfo_wave=square lfo_rate=2", &struck(0.5, 81).control(0.0, 1, 127));
    assert_near(pitch_cents(&sound, 0.4), 50.0, 0.5);
}

#[test]
fn a_synced_lfo_follows_the_hosts_beat() {
    let take = Take { tempo_bpm: Some(100.0), ..Take::new(1.5).midi(0.37, [0x90, 81, 127]) };
    let sound = left("lfo_wave=square lfo_sync=1/4 lfo_key_sync=off lfo_vibrato=100", &take);
    for (time_s, expected) in
        [(0.58, -100.0), (0.63, 100.0), (0.88, 100.0), (0.93, -100.0), (1.23, 100.0)]
    {
        assert_near(pitch_cents(&sound, time_s), expected, 0.5);
    }
}

#[test]
fn unison_copies_lie_at_their_pitches_and_places() {
    let sound =
        fm().render(&fm().patch("unison=3 unison_detune=50 unison_width=100"), &struck(1.0, 81));
    let level =
        |side: usize, key| partial_db(between(&sound[side], 0.2, 1.0), key_hz(key)) - CARRIER_DB;
    assert_near(level(0, 81.0), db(3f64.sqrt().recip()), 0.05);
    assert_near(level(0, 80.5), db((2.0f64 / 3.0).sqrt()), 0.05);
    assert!(level(1, 80.5) < -90.0 && level(0, 81.5) < -90.0);
}

#[test]
fn brightness_and_controllers_scale_the_index() {
    // 6 dB more than an index of one.
    let doubled = steady("pm_2_1=1.995", 57);
    for (words, controller) in [
        ("brightness=50", 3),
        ("wheel_index=6 wheel_vibrato=0", 1),
        ("breath_level=0", 2),
        ("", 74),
    ] {
        let sound =
            left(&format!("pm_2_1=1 {words}"), &struck(1.5, 57).control(0.1, controller, 127));
        for hz in [220.0, 660.0, 880.0] {
            assert_near(partial_db(between(&sound, 0.5, 1.5), hz), partial_db(&doubled, hz), 0.1);
        }
    }
}

#[test]
fn sixty_four_notes_sound_at_once() {
    let take = (40..104).fold(Take::new(2.2), |take, key| take.midi(0.0, [0x90, key, 127]));
    let sound = left("", &take);
    (40..104).for_each(|key| {
        assert_near(partial_db(between(&sound, 0.2, 2.2), key_hz(key.into())), CARRIER_DB, 0.1)
    });
}

#[test]
fn notes_end_under_automation_on_every_frame() {
    let id = fm().descriptor.find("brightness").unwrap();
    let take = (0..24_000).fold(Take::new(0.5).note(0.0, 0.05, 60), |take, frame| {
        take.cue_at_frame(frame, rig::Cue::Value(id, (frame % 50) as f32))
    });
    assert!(end_frame(&fm().render(&fm().patch(""), &take), -900.0) < 16_000);
}

#[test]
fn a_held_note_takes_a_new_sound_as_if_it_had_started_with_it() {
    let (init, falling) =
        (fm().patch(""), fm().patch("op1_level2=-inf op1_time2=3s oversampling=2x"));
    let [sound, _] = fm().render(&init, &struck(1.2, 81).change(0.9, &init, &falling));
    assert_near(level_db(&sound, 1.0), -20.0, 0.1);
}
