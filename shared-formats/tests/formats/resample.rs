use shared_formats::audio::Reader;

use crate::support::*;

fn resampled(samples: &[f32], channels: u16, from_hz: u32, to_hz: u32) -> Vec<f32> {
    let reader = Reader::from_bytes(float_wav(from_hz, channels, samples)).unwrap();
    let mut reader = reader.resampled(to_hz).unwrap();
    let samples = read_all(&mut reader);
    assert_eq!(reader.sample_rate_hz(), to_hz);
    assert_eq!(reader.frames(), Some(samples.len() as u64 / u64::from(channels)));
    samples
}

#[test]
fn pitch_level_and_time_are_kept_to_minus_100_db() {
    for (from_hz, to_hz) in
        [(44_100, 48_000), (48_000, 44_100), (8000, 192_000), (96_000, 8000), (22_254, 48_000)]
    {
        let found = resampled(&tone(from_hz, 2, from_hz as usize / 2), 2, from_hz, to_hz);
        let expected = tone(to_hz, 2, to_hz as usize / 2);
        assert_eq!(found.len(), expected.len());
        // The tone's abrupt ends ring.
        let middle = found.len() / 4..found.len() * 3 / 4;
        assert_close(&found[middle.clone()], &expected[middle], 3e-6);
    }
}

#[test]
fn the_band_is_flat_to_its_top_and_nothing_folds_into_it() {
    let sine_of = |pitch_hz, rate_hz: u32| -> Vec<f32> {
        (0..rate_hz as usize / 4).map(|frame| sine(pitch_hz, rate_hz, frame)).collect()
    };
    let converted =
        |pitch_hz| resampled(&sine_of(pitch_hz, 96_000), 1, 96_000, 44_100)[3000..8000].to_vec();
    assert_close(&converted(21_500.0), &sine_of(21_500.0, 44_100)[3000..8000], 1e-4);
    assert_close(&converted(22_200.0), &[0.0; 5000], 3e-6);
}

#[test]
fn the_length_is_rounded_up_even_for_the_shortest_files() {
    for frames in [0usize, 1, 2, 1029, 2057, 2058, 2059, 4116] {
        let found = resampled(&vec![0.5; frames], 1, 44_100, 48_000);
        assert_eq!(found.len(), (frames * 160).div_ceil(147));
    }
}

#[test]
fn the_same_rate_changes_nothing() {
    assert_eq!(resampled(&LEVELS, 2, 44_100, 44_100), LEVELS);
}

#[test]
fn warnings_from_before_and_after_are_kept() {
    let mut samples = vec![0.0; 20_000];
    samples[19_000] = f32::NAN;
    let file = float_wav(44_100, 1, &samples);
    let mut reader =
        Reader::from_bytes(file[..file.len() - 4].to_vec()).unwrap().resampled(48_000).unwrap();
    assert!(read_all(&mut reader).iter().all(|&sample| sample == 0.0));
    assert_warned(reader.warnings(), "cut short");
    assert_warned(reader.warnings(), "not finite");
}

#[test]
fn impossible_conversions_are_refused() {
    let open = || Reader::from_bytes(float_wav(44_101, 256, &[0.0; 256])).unwrap();
    assert_refused(open().resampled(0), "0 Hz");
    assert_refused(open().resampled(384_000), "cannot be converted");
}
