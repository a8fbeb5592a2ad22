//! What comes through of the voice.

use rig::laws::{clicks, time};
use rig::{Cue, Host};

use super::*;

#[test]
fn the_output_has_the_carriers_pitch_and_none_of_the_voices() {
    let take = on(vowel(2.3, 173.0), harmonics(2.3, 110.0, 20_000.0, 1));
    let wanted_hz: Vec<_> = (1..182).map(|number| 110.0 * f64::from(number)).collect();
    for mode in MODES {
        let sound = render(&format!("{mode} carrier=sidechain"), &take);
        let steady = between(&sound[0], 0.3, 2.3);
        let hz = pitch_hz(steady, RATE_HZ);
        let error = cents(hz, (hz / 110.0).round() * 110.0);
        let own_db = (1..7)
            .map(|number| partial_db(steady, 173.0 * f64::from(number)))
            .fold(f64::MIN, f64::max)
            - rms_db(steady);
        let other_db = impurity_db(steady, &wanted_hz);
        println!(
            "{mode}: {error:.3} cents; the voice's partials at {own_db:.0} dB, all else at {other_db:.0} dB"
        );
        assert!(error.abs() < 2.0 && own_db < -60.0 && other_db < -30.0, "{mode}");
    }
}

/// The highest summit within a fifth of `near_hz`, of a spectrum smoothed over 6 %.
fn formant_hz(sound: &[f32], near_hz: f64) -> f64 {
    let bins = (0..).map(|bin| f64::from(bin) * RATE_HZ / sound.len() as f64).zip(spectrum(sound));
    let (all_hz, powers): (Vec<_>, Vec<_>) = bins
        .filter(|(hz, _)| (hz / near_hz - 1.0).abs() < 0.35)
        .map(|(hz, bin)| (hz, bin * bin))
        .unzip();
    let smoothed = |centre_hz: f64| {
        all_hz
            .iter()
            .zip(&powers)
            .map(|(hz, power)| power * (-((hz - centre_hz) / (0.06 * near_hz)).powi(2)).exp())
            .sum::<f64>()
    };
    let curve: Vec<_> = (160..240)
        .map(|step| near_hz * f64::from(step) / 200.0)
        .map(|hz| (hz, smoothed(hz)))
        .collect();
    let summits = curve.windows(3).filter(|near| near[1].1 > near[0].1.max(near[2].1));
    summits.max_by(|a, b| a[1].1.total_cmp(&b[1].1)).map_or(0.0, |near| near[1].0)
}

#[test]
fn formants_come_through_and_move() {
    let take = on(vowel(6.3, 100.0), noise(6.3)[0].clone());
    // A formant goes to the centre of its band, and half of one of 32 is 8 % at 700 Hz.
    for (mode, most_percent) in
        [("bands=64", 5.0), (MODES[1], 5.0), (MODES[2], 5.0), ("bands=32", 8.0)]
    {
        for (semitones, stretch) in [(0.0, 1.0), (5.0, 1.0), (-7.0, 1.0), (0.0, 1.3)] {
            let words =
                format!("{mode} carrier=sidechain formant={semitones} stretch={}", 100.0 * stretch);
            let sound = render(&words, &take);
            let errors = FORMANTS_HZ.map(|(hz, _)| {
                let wanted_hz = 1000.0 * (hz / 1000.0).powf(stretch) * f64::exp2(semitones / 12.0);
                // In the voice's own terms, before the stretch.
                100.0
                    * ((formant_hz(between(&sound[0], 0.3, 6.3), wanted_hz) / wanted_hz)
                        .powf(stretch.recip())
                        - 1.0)
            });
            println!("{words}: {errors:.1?} %");
            assert!(errors.iter().all(|error| error.abs() < most_percent), "{words}");
        }
    }
}

#[test]
fn lpc_recovers_an_all_pole_filter() {
    let take = on(
        spoken(through_formants(&harmonics(1.0, 100.0, 24_000.0, 0))),
        harmonics(1.0, 50.0, 24_000.0, 0),
    );
    let sound = render("mode=lpc carrier=sidechain unvoiced=0 whitening=0 low=20", &take);
    let error_db = |number: u32| {
        let hz = 50.0 * f64::from(number);
        let [(sin, cos), (sin2, cos2)] =
            [1.0, 2.0].map(|delay| (delay * TAU * hz / RATE_HZ).sin_cos());
        let loss_db: f64 = poles()
            .iter()
            .map(|[a, b]| db((1.0 - a * cos - b * cos2).hypot(a * sin + b * sin2)))
            .sum();
        partial_db(between(&sound[0], 0.4, 1.0), hz) + loss_db
    };
    // From the voice's fundamental to past the third formant, with one gain for all.
    let errors: Vec<_> = (2..=70).map(error_db).collect();
    let mean_db = errors.iter().sum::<f64>() / errors.len() as f64;
    let worst_db = errors.iter().map(|error| (error - mean_db).abs()).fold(0.0, f64::max);
    println!("within {worst_db:.2} dB");
    assert!(worst_db < 1.0);
}

#[test]
fn loudness_follows_the_voice_whatever_the_carrier_or_the_band_count() {
    let voice = vowel(1.0, 140.0);
    let (saw, mut worst) = (harmonics(1.0, 110.0, 20_000.0, 1), 0.0f64);
    let faint: Vec<_> = saw.iter().map(|sample| 0.03 * sample).collect();
    let carriers = [saw, faint, harmonics(1.0, 82.0, 20_000.0, 2), noise(1.0)[0].clone()];
    for mode in MODES.into_iter().chain(["bands=4", "bands=9", "bands=20", "bands=64"]) {
        let built_in = [
            "",
            "chord=minor_seventh shape=100",
            "note=C4 whitening=0",
            "carrier=noise",
            "spread=100 breath=50",
        ];
        let keyed = carriers
            .iter()
            .map(|carrier| ("carrier=sidechain", on(voice.clone(), carrier.clone())));
        for (words, take) in built_in.map(|words| (words, voice.clone())).into_iter().chain(keyed) {
            let change = lufs(&render(&format!("{mode} {words}"), &take)) - lufs(&voice.input);
            worst = worst.max(change.abs());
            assert!(change.abs() < 3.0, "{mode} {words}: {change:.1} LU");
        }
    }
    println!("within {worst:.1} LU");
}

#[test]
fn silence_in_gives_silence_out() {
    let take = on(Take::new(0.3).press(0.0, 60), noise(0.3)[0].clone());
    for patch in Subject::named("vocoder").patches() {
        let sound = Subject::named("vocoder").render(&patch, &take);
        assert!(sound.iter().flatten().all(|&sample| sample == 0.0), "{}", patch.label.name);
    }
}

#[test]
fn every_band_limit_is_stable_at_every_rate() {
    let subject = Subject::named("vocoder");
    let id = |name| subject.descriptor.find(name).unwrap();
    for rate_hz in [8000.0, 22_050.0, 44_100.0, 192_000.0, 384_000.0] {
        for words in [
            "bands=4 width=200",
            "bands=64 width=25",
            "mode=lpc order=48 warp=100",
            "mode=spectral",
        ] {
            let mut take = Take::at_rate(rate_hz, 1.0).noise(0.0, 1.0, 0.3);
            let usual = subject.render(&subject.patch(words), &take);
            for step in 0..=8 {
                for (bit, name) in ["low", "high", "formant"].into_iter().enumerate() {
                    let param = subject.descriptor.param(id(name));
                    let value = if step == 8 {
                        param.default
                    } else {
                        param.value_at((step >> bit & 1) as f32)
                    };
                    take = take.cue(0.05 * f64::from(step), Cue::Value(id(name), value));
                }
            }
            let swept = subject.render(&subject.patch(words), &take);
            let [before, after] =
                [&usual, &swept].map(|sound| rms_db(&sound[0][take.frame(0.8)..]));
            assert!(
                peak_db(&swept) < 12.0 && (after - before).abs() < 0.5,
                "{words} at {rate_hz} Hz: {:.1} dB",
                peak_db(&swept)
            );
        }
    }
}

#[test]
fn a_syllable_comes_out_after_the_latency_that_is_reported() {
    let mut take = vowel(0.5, 400.0);
    for (frame, sample) in take.input.iter_mut().flat_map(|side| side.iter_mut().enumerate()) {
        *sample *= (-((frame as f64 / RATE_HZ - 0.25) / 0.03).powi(2)).exp() as f32;
    }
    let subject = Subject::named("vocoder");
    for mode in MODES {
        let mut host =
            Host::with(&subject, &subject.patch(&format!("{mode} release=2ms note=A4 detune=0")));
        let powers: Vec<_> =
            host.play(&take)[0].iter().map(|&sample| f64::from(sample * sample)).collect();
        let centre = (0..).zip(&powers).map(|(frame, power)| f64::from(frame) * power).sum::<f64>()
            / powers.iter().sum::<f64>();
        let late_ms = ((centre - host.latency_frames() as f64) / RATE_HZ - 0.25) * 1e3;
        println!("{mode}: {} frames, and {late_ms:.1} ms more", host.latency_frames());
        // A filter's own ring is no latency.
        assert!(if mode == MODES[0] {
            (0.0..12.0).contains(&late_ms) && host.latency_frames() == 0
        } else {
            late_ms.abs() < 2.0
        });
    }
}

#[test]
fn a_hiss_is_played_on_noise_or_passed_through() {
    let take = spoken(above_5_khz(&noise(0.8)[0]));
    let wanted_hz: Vec<_> = (1..46).map(|number| 440.0 * f64::from(number)).collect();
    for mode in MODES {
        let sound = |words| render(&format!("{mode} note=A4 detune=0 {words}"), &take);
        let noise_db = |words| impurity_db(between(&sound(words)[0], 0.2, 0.8), &wanted_hz);
        assert!(noise_db("unvoiced=0") < -10.0 && noise_db("unvoiced=100") > 5.0, "{mode}");
        let (with, without) = (sound("sibilance=100"), sound(""));
        let passed: Vec<_> =
            with[0].iter().zip(&without[0]).map(|(with, without)| with - without).collect();
        assert!(
            (rms_db(between(&passed, 0.2, 0.8)) - rms_db(&take.input[0])).abs() < 1.0,
            "{mode}"
        );
    }
}

#[test]
fn the_gate_shuts_freeze_holds_and_a_band_can_be_turned_down() {
    let (subject, take) = (Subject::named("vocoder"), vowel(0.5, 120.0));
    for mode in MODES {
        let level_db =
            |words: &str| rms_db(between(&render(&format!("{mode} {words}"), &take)[0], 0.2, 0.5));
        assert!(level_db("gate=-8") < -100.0 && (level_db("gate=-26") - level_db("")).abs() < 0.1);
        let all: String = (1..=32).map(|band| format!("band{band}_level=-12 ")).collect();
        assert!((level_db(&all) - level_db("") + 12.0).abs() < 0.1, "{mode}");

        let mut host = Host::with(&subject, &subject.patch(&format!("{mode} detune=0")));
        let sung = host.play(
            &take.clone().cue(0.4, Cue::Value(subject.descriptor.find("freeze").unwrap(), 1.0)),
        );
        let held = host.play(&Take::new(3.0));
        let bands = |sound| bands_db(sound, RATE_HZ, 0.2, 8000.0);
        let distance =
            distance_db(&bands(between(&sung[0], 0.2, 0.4)), &bands(between(&held[0], 2.7, 2.9)));
        assert!(distance < 1.0, "{mode}: {distance:.2} dB");
    }
}

#[test]
fn the_residual_and_the_end_of_the_morph_give_the_voice_back() {
    let take = vowel(0.6, 173.0);
    for words in ["mode=lpc excitation=residual", "mode=spectral morph=100"] {
        let sound = render(words, &take);
        let errors_db = (1..20).map(|number| 173.0 * f64::from(number)).map(|hz| {
            (partial_db(between(&sound[0], 0.3, 0.6), hz)
                - partial_db(between(&take.input[0], 0.3, 0.6), hz))
            .abs()
        });
        assert!(errors_db.fold(0.0, f64::max) < 1.0, "{words}");
    }
}

#[test]
fn the_other_modes_keep_the_laws_of_time_under_every_control() {
    for mode in &MODES[1..] {
        let subject = Subject::named("vocoder").busy_with(mode);
        clicks::no_clicks(&subject).unwrap_or_else(|how| panic!("{mode}: {how}"));
        time::block_size_is_inaudible(&subject).unwrap();
    }
}

#[test]
fn a_carrier_that_changes_at_once_makes_no_spike() {
    let (low, hiss) = (harmonics(1.0, 220.0, 2000.0, 1), above_5_khz(&noise(1.0)[0]));
    let carrier = (0..low.len())
        .map(|frame| [hiss[frame], low[frame], 0.0, low[frame]][frame / 6000 % 4])
        .collect();
    let take = on(vowel(1.0, 220.0), carrier);
    for mode in MODES {
        let over_db =
            peak_db(&render(&format!("{mode} carrier=sidechain"), &take)) - rms_db(&take.input[0]);
        assert!(over_db < 16.0, "{mode}: {over_db:.1} dB");
    }
}

#[test]
fn a_bright_vowel_stays_voiced_and_room_noise_is_not_frozen() {
    let bright = vowel(0.6, 220.0).tone(0.0, 0.6, 4400.0, 0.08);
    let [with, without] = ["", "unvoiced=0"].map(|words| render(words, &bright));
    assert!(correlation(between(&with[0], 0.2, 0.6), between(&without[0], 0.2, 0.6)) > 0.999);
    let hissing = Take::new(1.2).noise(0.0, 1.2, 0.005).tone(0.5, 0.8, 220.0, 0.2);
    assert!(rms_db(between(&render("freeze=on", &hissing)[0], 1.0, 1.2)) > -20.0);
}
