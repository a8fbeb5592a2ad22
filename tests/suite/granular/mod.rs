//! The granulator, against arithmetic.

mod playing;

use rig::laws::{clicks, time};
use rig::measure::*;
use rig::sounds::wav;
use rig::{Cue, Host, RATE_HZ, Stereo, Subject, Take};
use shared_dsp::engine::granular::{
    Granular, MOST_GRAINS, Mask, Settings, Sighting, Source, Timing,
};
use shared_plugin::{Patch, Slot};

const PLAIN: &str = "mix=100 timing=regular position_scatter=0 pan_scatter=0";

fn patch(words: &str) -> Patch {
    Subject::named("granular").patch(&format!("{PLAIN} {words}"))
}

fn render(words: &str, take: &Take) -> Stereo {
    Subject::named("granular").render(&patch(words), take)
}

fn from_file(words: &str, file: &Take, seconds: f64) -> Stereo {
    let mut patch = patch(words);
    patch.load_bytes(Slot::Main, "file", wav(&file.input, file.rate_hz as u32)).unwrap();
    Subject::named("granular").render(&patch, &Take::new(seconds))
}

fn tone(seconds: f64, hz: f64) -> Take {
    Take::new(seconds).tone(0.0, seconds, hz, 0.25)
}

/// Every grain that is born.
fn grains(settings: &Settings, seconds: f64) -> Vec<Sighting> {
    let (mut engine, mut seen) = (Granular::new(RATE_HZ as f32), Vec::<Sighting>::new());
    engine.set(settings);
    for _ in 0..(seconds * RATE_HZ) as usize / 32 {
        engine.process(&mut [0.1; 32], &mut [0.1; 32]);
        let last_s = seen.last().map_or(-1.0, |grain| grain.onset_s);
        seen.extend(engine.grains().filter(|grain| grain.onset_s > last_s));
    }
    seen
}

#[test]
fn regular_grains_rebuild_the_input() {
    let take = Take::new(1.0).noise(0.0, 1.0, 0.3);
    for words in ["", "size=37ms density=173", "size=20ms density=100", "size=80ms density=5000"] {
        for (source, sound) in
            [("live", render(words, &take)), ("file", from_file(words, &take, 1.0))]
        {
            let (frames, part) = (12_000..36_000, |side: usize, delay: usize| {
                &sound[side][12_000 + delay..36_000 + delay]
            });
            let likeness =
                |delay: &usize| correlation(&take.input[0][frames.clone()], part(0, *delay));
            let delay = (0..40).max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap();
            let error: Vec<_> = (0..2)
                .flat_map(|side| {
                    part(side, delay)
                        .iter()
                        .zip(&take.input[side][frames.clone()])
                        .map(|(ours, theirs)| ours - theirs)
                })
                .collect();
            let error_db = rms_db(&error) - rms_db(&take.input[0]);
            println!("{source} {words}: {error_db:.0} dB, {delay} frames late");
            assert!(error_db < -80.0);
        }
    }
}

#[test]
fn speed_leaves_the_pitch_alone_and_pitch_the_length() {
    let file = Take::at_rate(44_100.0, 1.0).tone(0.0, 1.0, 437.0, 0.25);
    for (words, length_s, semitones) in
        [("speed=25", 4.0, 0.0), ("pitch=7", 1.0, 7.0), ("speed=200 pitch=-12", 0.5, -12.0)]
    {
        let sound = from_file(&format!("loop=off align=on size=50ms {words}"), &file, 5.0);
        let error =
            cents(pitch_hz(between(&sound[0], 0.2 * length_s, 0.8 * length_s), RATE_HZ), 437.0)
                - 100.0 * semitones;
        let end_s = end_frame(&sound, -18.0) as f64 / RATE_HZ;
        println!("{words}: {error:.3} cents, {end_s:.3} s");
        assert!(error.abs() < 2.0 && (end_s / length_s - 1.0).abs() < 0.03);
    }
    let live = render("pitch=7 align=on", &tone(2.0, 437.0));
    assert!((cents(pitch_hz(between(&live[0], 0.5, 2.0), RATE_HZ), 437.0) - 700.0).abs() < 2.0);
}

#[test]
fn regular_grains_have_the_pitch_of_their_density() {
    let wanted_hz: Vec<_> = (1..46).map(|number| 440.0 * f64::from(number)).collect();
    let words = "density=440 size=4ms pitch=7 speed=0 position=50";
    for sound in [
        render(&format!("{words} source=sine"), &Take::new(1.2)),
        from_file(words, &tone(0.5, 300.0), 1.2),
    ] {
        let steady = between(&sound[0], 0.2, 1.2);
        let (error, others_db) =
            (cents(pitch_hz(steady, RATE_HZ), 440.0), impurity_db(steady, &wanted_hz));
        println!("{error:.3} cents, and sidebands at {others_db:.0} dB");
        assert!(error.abs() < 0.1 && others_db < -80.0);
    }
}

#[test]
fn poisson_intervals_are_exponential() {
    let mut settings = Settings::default();
    (settings.source, settings.timing, settings.density_hz, settings.size_s) =
        (Source::Sine, Timing::Poisson, 500.0, 0.005);
    let mut intervals: Vec<_> = grains(&settings, 10.0)
        .windows(2)
        .map(|pair| 500.0 * (pair[1].onset_s - pair[0].onset_s))
        .collect();
    intervals.sort_by(f64::total_cmp);
    let count = intervals.len() as f64;
    let distance = (0..)
        .zip(&intervals)
        .map(|(rank, interval)| ((f64::from(rank) + 0.5) / count - 1.0 + (-interval).exp()).abs())
        .fold(0.0, f64::max);
    // Kolmogorov and Smirnov's limit at 5 %.
    println!("{count} intervals, at a distance of {:.2}", distance * count.sqrt());
    assert!(distance * count.sqrt() < 1.36);
}

#[test]
fn every_grain_lies_inside_its_mask_and_fills_it() {
    let mask = |low: [f32; 2], high: [f32; 2]| Mask {
        bounds: [low, high].map(|ends| std::array::from_fn(|point| ends[point / 4])),
    };
    let masks = [
        mask([0.1, 0.5], [0.2, 0.8]),
        mask([-12.0, 3.0], [5.0, -7.0]),
        mask([0.01, 0.05], [0.03, 0.06]),
        mask([100.0, 400.0], [200.0, 900.0]),
    ];
    let mut settings = Settings::default();
    (settings.source, settings.timing, settings.masks, settings.mask_s) =
        (Source::File, Timing::Regular, masks.map(Some), 2.0);
    (settings.snap, settings.pitch_scatter_semitones, settings.position_scatter_s) =
        (shared_dsp::tuning::Snap::Fifths, 9.0, 1.0);
    let mut shares = [[1.0f32, 0.0]; 4];
    for pair in grains(&settings, 4.0).windows(2) {
        let values = [
            pair[0].span[0],
            pair[0].semitones,
            pair[0].size_s,
            (pair[1].onset_s - pair[0].onset_s).recip() as f32,
        ];
        for (index, (value, [least, most])) in values.into_iter().zip(&mut shares).enumerate() {
            let [low, high] = masks[index].at((pair[0].onset_s / 2.0).fract() as f32, index >= 2);
            let share = (value - low) / (high - low);
            (*least, *most) = (least.min(share), most.max(share));
        }
    }
    assert!(
        shares
            .iter()
            .all(|[least, most]| (-0.002..0.1).contains(least) && (0.9..1.002).contains(most)),
        "{shares:?}"
    );
}

#[test]
fn transposing_is_clean_and_nothing_folds_back() {
    // One long grain, whose own sidebands lie within the measure's lobe.
    let one = "size=2s density=0.1 plateau=100 speed=0 position=10";
    let (low, mut worst_db) = (tone(10.0, 1000.0), [f64::MIN; 2]);
    for semitones in [-24.0, -17.3, -12.0, -5.0, -0.1, 0.1, 3.0, 7.0, 11.5, 12.0, 19.0, 24.0] {
        let ratio = f64::exp2(semitones / 12.0);
        let sound = from_file(&format!("{one} pitch={semitones}"), &low, 1.0);
        worst_db[0] = worst_db[0].max(impurity_db(between(&sound[0], 0.3, 1.0), &[1000.0 * ratio]));
        assert!((rms_db(between(&sound[0], 0.3, 1.0)) - rms_db(&low.input[0]) - 3.0).abs() < 0.1);
        for hz in [28_100.0, 33_000.0, 45_000.0]
            .map(|hz| hz / ratio)
            .into_iter()
            .filter(|&hz| hz < 23_900.0)
        {
            let sound = from_file(&format!("{one} pitch={semitones}"), &tone(10.0, hz), 1.0);
            worst_db[1] =
                worst_db[1].max(rms_db(between(&sound[0], 0.3, 1.0)) - rms_db(&low.input[0]) - 3.0);
        }
    }
    println!("artefacts and folded tones at {worst_db:.0?} dB");
    assert!(worst_db[0] < -70.0 && worst_db[1] < -60.0);
}

#[test]
fn no_grain_crosses_the_write_head() {
    let freeze = Subject::named("granular").descriptor.find("freeze").unwrap();
    for words in [
        "pitch=24",
        "pitch=-12 reverse=50",
        "pitch=36 size=1s",
        "speed=400 buffer=0.1",
        "speed=-200 pitch_scatter=24 align=on position_scatter=2",
    ] {
        let take =
            tone(3.0, 101.0).cue(1.3, Cue::Value(freeze, 1.0)).cue(2.1, Cue::Value(freeze, 0.0));
        // A slow start, so that only a jump in the buffer has any treble.
        let input = take.input.each_ref().map(|side| {
            (0..).zip(side).map(|(n, sample)| sample * (n as f32 / 9600.0).powi(3).tanh()).collect()
        });
        let sound = render(words, &Take { input, ..take });
        let click_db = db(peak(&above_5_khz(&sound[0]))) - peak_db(&sound);
        assert!(click_db < -70.0 && peak_db(&sound) > -30.0, "{words}: {click_db:.0} dB");
    }
}

#[test]
fn loudness_keeps_to_the_input_as_the_cloud_thickens() {
    let take = Take::new(3.0).noise(0.0, 3.0, 0.2);
    for words in [
        "timing=poisson position_scatter=0.3 pan_scatter=100",
        "timing=jittered position_scatter=0.3 size=30ms pitch_scatter=1",
        "timing=poisson",
    ] {
        let levels_db = [50, 500, 5000].map(|density| {
            rms_db(between(&render(&format!("{words} density={density}"), &take)[0], 1.0, 3.0))
                - rms_db(&take.input[0])
        });
        println!("{words}: {levels_db:.1?} dB");
        assert!(
            levels_db
                .iter()
                .all(|level_db| (level_db - levels_db[0]).abs() < 3.0 && level_db.abs() < 3.0)
        );
    }
}

#[test]
fn full_feedback_is_bounded_and_a_full_swarm_is_steady() {
    let sound = render(
        "feedback=100 level=12 position=1 position_scatter=20ms",
        &Take::new(8.0).phrase(1.0),
    );
    assert!(peak_db(&sound) < 0.01 && rms_db(between(&sound[0], 7.0, 8.0)) > -30.0);
    let (mut engine, mut settings) = (Granular::new(8000.0), Settings::default());
    (settings.source, settings.density_hz, settings.size_s) = (Source::Sine, 1e4, 0.5);
    engine.set(&settings);
    for step in 0..20 {
        engine.process(&mut [0.0; 1000], &mut [0.0; 1000]);
        assert!(step < 4 || engine.grains().count().abs_diff(MOST_GRAINS) < 3);
    }
}

#[test]
fn frozen_audio_outlasts_a_reset_and_comes_back_from_the_state() {
    let subject = Subject::named("granular");
    let mut first = Host::with(&subject, &patch("pitch=5 position_scatter=0.1"));
    first.play(
        &tone(1.0, 300.0).cue(0.8, Cue::Value(subject.descriptor.find("freeze").unwrap(), 1.0)),
    );
    first.activate(RATE_HZ).reset();
    let (state, sound) = (first.save(), first.play(&Take::new(1.0)));
    assert!(
        cents(pitch_hz(between(&sound[0], 0.2, 1.0), RATE_HZ), 400.45).abs() < 60.0
            && rms_db(&sound[0]) > -20.0
    );
    for is_active in [false, true] {
        let mut second = Host::new(&subject);
        if is_active {
            second.activate(RATE_HZ);
        }
        assert!(
            second.load(&state) && second.play(&Take::new(1.0)) == sound && second.save() == state
        );
    }
    let faster = first.play(&Take::at_rate(96_000.0, 1.0));
    assert!((rms_db(&faster[0]) - rms_db(&sound[0])).abs() < 0.5);
    first.load(&rig::state_of(&patch("freeze=on")));
    assert!(peak(between(&first.play(&Take::new(0.5))[0], 0.1, 0.5)) == 0.0);
}

#[test]
fn keys_play_clouds_and_the_grid_keeps_time() {
    let words = "source=sine trigger=notes size=2s density=0.1 plateau=100 release=50ms";
    let sound = render(
        words,
        &Take::new(1.5)
            .note(0.1, 1.0, 69)
            .note(0.1, 0.5, 76)
            .control(0.4, 64, 127)
            .control(0.7, 64, 0),
    );
    assert!(peak(between(&sound[0], 0.0, 0.1)) == 0.0 && end_frame(&sound, -100.0) < 53_000);
    assert!(partial_db(between(&sound[0], 0.55, 0.7), key_hz(76.0)) > -25.0);
    assert!(cents(pitch_hz(between(&sound[0], 0.85, 1.0), RATE_HZ), 440.0).abs() < 0.1);
    assert!(
        end_frame(&render(words, &Take::new(0.5).press(0.0, 60).control(0.3, 120, 0)), -90.0)
            < 15_360
    );

    let sound = render(
        "source=sine timing=grid grid=1/8 size=20ms",
        &Take { tempo_bpm: Some(100.0), ..Take::new(1.0) },
    );
    let starts: Vec<_> = (1..48_000)
        .filter(|&n| sound[0][n] != 0.0 && peak(&sound[0][n.saturating_sub(99)..n]) == 0.0)
        .collect();
    assert_eq!(starts, [1, 14_401, 28_801, 43_201]);
}

#[test]
fn the_live_source_and_a_file_keep_the_laws_of_time_under_every_control() {
    for words in [
        "source=live pitch=0 speed=50 feedback=30 align=on",
        "source=file filter=lowpass cutoff=300",
    ] {
        let subject = Subject::named("granular").busy_with(words);
        clicks::no_clicks(&subject).unwrap_or_else(|how| panic!("{words}: {how}"));
        time::block_size_is_inaudible(&subject).unwrap();
    }
}
