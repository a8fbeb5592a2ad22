use std::fs;
use std::io::Cursor;

use hound::WavReader;
use shared_formats::audio::{Depth, Writer};

use crate::support::*;

fn written(
    samples: &[f32],
    channels: usize,
    mask: u32,
    depth: Depth,
    block_frames: usize,
) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.wav");
    let mut writer = Writer::create(&path, 48_000, channels, mask, depth).unwrap();
    samples.chunks(block_frames * channels).for_each(|block| writer.write(block).unwrap());
    writer.finish().unwrap();
    fs::read(path).unwrap()
}

fn steps(samples: &[f32], depth: Depth) -> Vec<i32> {
    let reader = WavReader::new(Cursor::new(written(samples, 1, 0, depth, 512))).unwrap();
    reader.into_samples().map(Result::unwrap).collect()
}

#[test]
fn another_reader_gets_floats_back_exactly() {
    for channels in [1, 2, 16] {
        let samples: Vec<f32> =
            tone(48_000, channels, 3001).iter().map(|sample| sample * 5.0).collect();
        let reader =
            WavReader::new(Cursor::new(written(&samples, channels, 0, Depth::Float32, 100)))
                .unwrap();
        assert_eq!((reader.spec().sample_rate, reader.spec().channels), (48_000, channels as u16));
        assert!(reader.into_samples::<f32>().map(Result::unwrap).eq(samples));
    }
}

#[test]
fn sizes_are_true_and_odd_data_is_padded() {
    for frames in [0, 1, 2] {
        let file = written(&LEVELS[..frames], 1, 0, Depth::Int24, 1);
        assert_eq!(file.len() % 2, 0);
        assert_eq!(file[4..8], (file.len() as u32 - 8).to_le_bytes());
        assert_eq!(decoded(&file, "").len(), frames);
    }
}

#[test]
fn the_speaker_mask_is_written() {
    for (channels, mask) in [(6, 0x3f), (2, 0x30), (4, 0)] {
        let file = written(&[0.0; 12], channels, mask, Depth::Int16, 1);
        let format = &file[file.windows(4).position(|id| id == b"fmt ").unwrap() + 8..];
        assert_eq!((&format[..2], &format[20..24]), (&[0xfe, 0xff][..], &mask.to_le_bytes()[..]));
    }
}

/// At any level, triangular dither leaves an error with no bias and an RMS of half a step.
#[test]
fn dither_is_triangular_and_white() {
    for (depth, full_scale) in [(Depth::Int16, 32_768.0), (Depth::Int24, 8_388_608.0)] {
        for level_steps in [0.0, 0.25, -100.5] {
            let found = steps(&vec![level_steps / full_scale; 40_000], depth);
            let errors: Vec<f32> = found.iter().map(|&step| step as f32 - level_steps).collect();
            let correlation =
                |lag| errors.iter().zip(&errors[lag..]).map(|(a, b)| a * b).sum::<f32>() / 40_000.0;
            assert!((errors.iter().sum::<f32>() / 40_000.0).abs() < 0.01);
            assert!((correlation(0) - 0.25).abs() < 0.01);
            assert!(correlation(1).abs() < 0.01 && correlation(2).abs() < 0.01);
        }
    }
}

#[test]
fn dither_repeats_whatever_the_block_size() {
    let samples = tone(48_000, 2, 20_000);
    assert_eq!(
        written(&samples, 2, 0, Depth::Int16, 1),
        written(&samples, 2, 0, Depth::Int16, 8192)
    );
}

#[test]
fn integers_clip() {
    let samples = [1.5, -1.5, f32::INFINITY, f32::NAN];
    assert_eq!(steps(&samples, Depth::Int16), [32_767, -32_768, 32_767, 0]);
    assert_eq!(steps(&samples, Depth::Int24), [8_388_607, -8_388_608, 8_388_607, 0]);
}

#[test]
fn the_old_file_stays_until_the_new_one_is_finished() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Größe π.WAV");
    fs::write(&path, "old").unwrap();
    for is_finished in [false, true] {
        let mut writer = Writer::create(&path, 48_000, 1, 0, Depth::Float32).unwrap();
        writer.write(&vec![0.5; 50_000]).unwrap();
        assert!(writer.temporary_path().metadata().unwrap().len() > 100_000, "it streams");
        assert_eq!(fs::read(&path).unwrap(), b"old");
        if is_finished {
            writer.finish().unwrap()
        } else {
            drop(writer)
        }
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
    assert_eq!(decoded(&fs::read(&path).unwrap(), ""), vec![0.5; 50_000]);
}

#[test]
fn mistakes_are_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let create = |name, rate_hz, channels| {
        Writer::create(folder.path().join(name), rate_hz, channels, 0, Depth::Int16)
    };
    assert_refused(create("missing/a.wav", 48_000, 2), "does not exist");
    assert_refused(create(".", 48_000, 2), "a folder");
    assert_refused(create("a.wav", 0, 2), "0 Hz");
    assert_refused(create("a.wav", 48_000, 0), "0 channels");
    assert_refused(create("a.wav", 48_000, 2).unwrap().write(&[0.0; 3]), "whole number of frames");
}
