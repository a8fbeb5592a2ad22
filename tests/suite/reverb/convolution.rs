//! The convolution mode, and Match.

use rig::sounds::{dying_noise, wav};
use rig::{Blocks, Host, Random, state_of};
use shared_plugin::Slot;

use super::*;

fn loaded(channels: &[Vec<f32>], rate_hz: u32, words: &str) -> Patch {
    let mut patch = wet("");
    patch.load_bytes(Slot::Main, "room.wav", wav(channels, rate_hz)).unwrap();
    for (key, value) in words.split_whitespace().filter_map(|word| word.split_once('=')) {
        patch.apply(key, value).unwrap();
    }
    patch
}

fn noises(count: u64, seconds: f64) -> Vec<Vec<f32>> {
    (1..=count).map(|seed| dying_noise(seconds, seed)).collect()
}

/// What is left once the one gain that fits best is taken out.
fn error_db(found: &[f32], wanted: &[f64]) -> f64 {
    let pairs = || {
        found
            .iter()
            .map(|&sample| f64::from(sample))
            .zip(wanted.iter().copied().chain(std::iter::repeat(0.0)))
    };
    let energy: f64 = wanted.iter().map(|sample| sample * sample).sum();
    let gain = pairs().map(|(found, wanted)| found * wanted).sum::<f64>() / energy;
    db((pairs().map(|(found, wanted)| (found / gain - wanted).powi(2)).sum::<f64>() / energy)
        .sqrt())
}

fn exact(samples: impl IntoIterator<Item = f32>) -> Vec<f64> {
    samples.into_iter().map(f64::from).collect()
}

/// A few dozen clicks, which can be convolved directly, reach every partition at every phase.
#[test]
fn all_four_paths_equal_direct_convolution_at_any_block_size() {
    for (seconds, all_blocks) in [
        (0.0005, &[Blocks::Of(64)][..]),
        (0.7, &[Blocks::Of(1), Blocks::Of(31), Blocks::Of(8192)]),
        (3.0, &[Blocks::Of(64), Blocks::Of(512)]),
        (13.0, &[Blocks::Random]),
    ] {
        let (paths, mut take, mut random) =
            (noises(4, seconds), Take::new(1.5 * seconds + 0.1), Random(9));
        let mut wanted = vec![0.0; 2 * take.frames];
        for click in 0..40 {
            let (from, frame, sample) = (
                click % 2,
                random.below(take.frame(0.5 * seconds + 0.05)),
                random.fraction() - 0.5,
            );
            take.input[from][frame] += sample;
            for to in 0..2 {
                let sums = wanted[to * take.frames + frame..].iter_mut().zip(&paths[2 * from + to]);
                sums.for_each(|(sum, &tap)| *sum += f64::from(tap) * f64::from(sample));
            }
        }
        let mut host = Host::with(&reverb(), &loaded(&paths, 48_000, ""));
        for &blocks in all_blocks {
            host.activate(RATE_HZ).reset();
            let error_db = error_db(&host.play(&take.clone().in_blocks(blocks)).concat(), &wanted);
            println!("{seconds} s in {blocks:?}: {error_db:.1} dB");
            assert!(error_db < -120.0 && host.latency_frames() == 0);
        }
    }
}

#[test]
fn a_response_at_another_rate_keeps_its_times_its_spectrum_and_its_level() {
    let patch = loaded(&noises(2, 1.0), 48_000, "");
    let measured = |rate_hz| {
        let sound = reverb().render(
            &patch,
            &Take::at_rate(rate_hz, 1.3).tone(0.0, 0.2, 700.0, 0.2).tone(0.0, 0.2, 15e3, 0.2),
        );
        bands_db(&sound[0], rate_hz, 0.2, 20_000.0)
    };
    for rate_hz in [44_100.0, 96_000.0] {
        assert!(distance_db(&measured(RATE_HZ), &measured(rate_hz)) < 0.05, "{rate_hz}");
    }
}

#[test]
fn trim_reverse_fade_and_stretch_do_what_they_say() {
    let (noise, click) = (dying_noise(1.0, 1), Take::new(2.5).click(0.0));
    let heard = |words| {
        reverb().render(&loaded(std::slice::from_ref(&noise), 48_000, words), &click)[1].clone()
    };
    assert!(error_db(&heard("reverse=on"), &exact(noise.iter().rev().copied())) < -120.0);
    let faded = (0..).zip(&noise).map(|(n, sample)| sample * 0.1f32.powf(n as f32 / 48e3));
    assert!(error_db(&heard("fade=20"), &exact(faded)) < -110.0);
    let trimmed = heard("start=25 end=50");
    assert!(
        error_db(&trimmed[240..11_760], &exact(noise[12_240..23_760].iter().copied())) < -120.0
    );
    assert!(peak(&trimmed[12_000..]) < 1e-8);

    let tone: Vec<_> = Take::new(0.5).tone(0.0, 0.5, 1e3, 0.1).input[0].clone();
    for (words, factor) in [("stretch=200", 2.0), ("stretch=75", 0.75)] {
        let sound = reverb().render(&loaded(std::slice::from_ref(&tone), 48_000, words), &click);
        assert!(cents(pitch_hz(between(&sound[0], 0.05, 0.3), RATE_HZ), 1e3 / factor).abs() < 0.01);
        assert!(
            (end_frame(&sound, peak_db(&sound) - 60.0) as f64 / RATE_HZ - 0.5 * factor).abs()
                < 0.001
        );
    }
}

#[test]
fn b_format_is_recognised_and_a_sound_from_the_left_is_heard_there() {
    let (half, third) = (0.5f32.sqrt(), (1.0f32 / 3.0).sqrt());
    // The gains of a sound 60 degrees to the left, and of a diffuse field.
    for (direct, diffuse) in [
        ([half, 0.5, 0.866, 0.0], [half, third, third, third]),
        ([1.0, 0.866, 0.0, 0.5], [1.0, third, third, third]),
    ] {
        let mut channels = noises(4, 0.5);
        for ((channel, direct), diffuse) in channels.iter_mut().zip(direct).zip(diffuse) {
            channel.iter_mut().for_each(|sample| *sample *= 0.05 * diffuse);
            channel[100] = direct;
        }
        let [left, right] =
            reverb().render(&loaded(&channels, 48_000, ""), &Take::new(0.1).click(0.0));
        // One cardioid faces it, and the other is 120 degrees off.
        assert!((right[100] / left[100] - 0.25).abs() < 0.001, "{direct:?}");
    }
}

#[test]
fn a_left_and_a_right_file_make_true_stereo_and_outlive_their_folder() {
    let (folder, paths, mut patch) = (tempfile::tempdir().unwrap(), noises(4, 0.1), wet(""));
    for (name, channels) in ["Hall L 48k.wav", "Hall R 48k.wav"].into_iter().zip(paths.chunks(2)) {
        std::fs::write(folder.path().join(name), wav(channels, 48_000)).unwrap();
    }
    patch.load_file(Slot::Main, &folder.path().join("Hall R 48k.wav")).unwrap();
    drop(folder);
    let take = Take::new(0.2).noise(0.0, 0.1, 0.5);
    assert_eq!(reverb().render(&patch, &take), reverb().render(&loaded(&paths, 48_000, ""), &take));
}

#[test]
fn a_new_response_comes_by_crossfade() {
    let [first, second] = [1, 2].map(|seed| loaded(&[dying_noise(0.3, seed)], 48_000, ""));
    let (mut host, tone) =
        (Host::with(&reverb(), &first), Take::new(1.0).tone(0.0, 1.0, 100.0, 0.3));
    let before = host.play(&tone);
    host.load(&state_of(&second));
    let after = host.play(&tone);
    let both = [&before[0][..], &after[0]].concat();
    assert!(db(peak(between(&above_5_khz(&both), 0.9, 2.0)) / peak(&both)) < -70.0);
    let alone = reverb().render(&second, &tone);
    assert!(
        error_db(
            between(&after[0], 0.5, 1.0),
            &exact(between(&alone[0], 0.5, 1.0).iter().copied())
        ) < -100.0
    );
}

#[test]
fn a_file_that_is_too_long_or_silent_is_refused_with_its_cause() {
    for (samples, cause) in
        [(vec![0.1; 61_000], "longer than the limit of 60 s"), (vec![0.0; 500], "only silence")]
    {
        let error = wet("").load_bytes(Slot::Main, "room.wav", wav(&[samples], 1000)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn match_copies_the_decay_by_band_the_gap_and_the_tone() {
    // Dark noise after a direct sound and a gap of 40 ms, with a decay of its own in each band.
    let bands = [
        (125.0, 1.9),
        (250.0, 1.7),
        (500.0, 1.45),
        (1e3, 1.3),
        (2e3, 1.15),
        (4e3, 0.85),
        (8e3, 0.6),
    ];
    let room = [1, 2].map(|seed| {
        let mut side = vec![0.0; 120_000];
        for (hz, decay_s) in bands {
            let band = octave(&dying_noise(decay_s, seed * hz as u64), hz, RATE_HZ);
            side[1920..]
                .iter_mut()
                .zip(band)
                .for_each(|(sum, sample)| *sum += sample * if hz > 5e3 { 0.015 } else { 0.05 });
        }
        side[0] = 0.1;
        side
    });
    let patch = loaded(&room, 48_000, "match=on");
    let value = |id| patch.values[reverb().descriptor.find(id).unwrap()];
    let [mode, predelay_ms, treble_db] = ["mode", "predelay", "treble"].map(value);
    assert!(
        mode == 0.0 && (30.0..41.0).contains(&predelay_ms) && treble_db < -6.0,
        "{predelay_ms} ms, {treble_db} dB"
    );
    let copy = reverb().render(&patch, &Take::new(2.5).click(0.0));
    for hz in [250.0, 500.0, 1e3, 2e3, 4e3] {
        assert!(
            (t30_s(&copy, hz, RATE_HZ) / t30_s(&room, hz, RATE_HZ) - 1.0).abs() < 0.1,
            "{hz} Hz"
        );
    }
}
