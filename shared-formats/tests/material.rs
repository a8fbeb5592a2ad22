//! Files that other people's programs wrote, against other readers, checksums and theory.
//! `docs/formats.md` says how to run these.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use shared_formats::audio::Reader;
use shared_formats::dx7;
use shared_formats::midi::{self, Message};
use shared_formats::scala::{Keymap, Scale, frequencies_hz};

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let root =
        env::var_os("ANTINODE_MATERIAL").expect("set ANTINODE_MATERIAL to the folder of files");
    let (mut open, mut found) = (vec![Path::new(&root).join(folder)], Vec::new());
    while let Some(path) = open.pop() {
        if path.is_dir() {
            open.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|found| found == extension) {
            found.push(path);
        }
    }
    assert!(!found.is_empty(), "{folder} has no {extension} files");
    found
}

fn name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

/// The output of `reference.py`, or `None` if its readers refuse the file.
fn reference(path: &Path) -> Option<Vec<u8>> {
    let python = env::var_os("ANTINODE_PYTHON").unwrap_or("python3".into());
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/reference.py");
    let output = Command::new(python).arg(script).arg(path).output().unwrap();
    match output.status.code() {
        Some(0) => Some(output.stdout),
        Some(3) => None,
        _ => panic!(
            "set ANTINODE_PYTHON to a Python with soundfile, scipy and mido: {}",
            String::from_utf8_lossy(&output.stderr)
        ),
    }
}

fn read_all(reader: &mut Reader) -> Vec<f32> {
    let (mut samples, mut block) = (Vec::new(), vec![0.0; 4096 * reader.channels()]);
    while let frames @ 1.. = reader.read(&mut block).unwrap() {
        samples.extend(&block[..frames * reader.channels()]);
    }
    samples
}

#[test]
fn wav_files_agree_with_libsndfile_or_scipy() {
    for path in files("formats", "wav") {
        let (name, opened) = (name(&path), Reader::open(&path));
        let Some(bytes) = reference(&path) else {
            assert!(opened.unwrap_err().to_string().contains("cut short"), "{name}");
            continue;
        };
        let values: Vec<f32> =
            bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
        let mut reader = opened.unwrap();
        assert_eq!(
            [reader.sample_rate_hz() as f32, reader.channels() as f32],
            values[..2],
            "{name}"
        );
        let (found, mut expected) = (read_all(&mut reader), values[2..].to_vec());
        if name.contains("24bit-4byte") {
            // libsndfile misreads ALSA's layout, which these files end in.
            let file = fs::read(&path).unwrap();
            let words = file[file.len() - 4 * expected.len()..].as_chunks().0;
            expected = words
                .iter()
                .map(|&word| (i32::from_le_bytes(word) << 8) as f32 / 2f32.powi(31))
                .collect();
        } else if name.contains("adpcm") && expected.len().abs_diff(found.len()) < 1024 {
            // libsndfile also plays the padding of the last block.
            expected.truncate(found.len());
        }
        assert!(found == expected, "{name}");
        assert_eq!(reader.frames(), Some((found.len() / reader.channels()) as u64), "{name}");
        assert_eq!(reader.warnings().is_empty(), !name.contains("early-eof"), "{name}");
    }
}

#[test]
fn flac_files_match_their_own_md5() {
    for path in files("formats", "flac") {
        // STREAMINFO, from RFC 9639, section 8.2.
        let file = fs::read(&path).unwrap();
        let fields = u64::from_be_bytes(file[18..26].try_into().unwrap());
        let (rate_hz, channels, bits) =
            (fields >> 44, (fields >> 41 & 7) + 1, (fields >> 36 & 31) + 1);
        let mut reader = Reader::open(&path).unwrap();
        assert_eq!((reader.sample_rate_hz().into(), reader.channels() as u64), (rate_hz, channels));
        let stored = |sample: f32| {
            let steps = (sample * (1u64 << (bits - 1)) as f32) as i32;
            steps.to_le_bytes().into_iter().take(bits.div_ceil(8) as usize)
        };
        let data: Vec<u8> = read_all(&mut reader).into_iter().flat_map(stored).collect();
        assert_eq!(md5::compute(data).0, file[26..42], "{}", name(&path));
        assert!(reader.warnings().is_empty(), "{}", name(&path));
    }
}

#[test]
fn midi_files_agree_with_mido_or_their_own_text() {
    for path in files("midi", "mid") {
        let (name, file) = (name(&path), fs::read(&path).unwrap());
        let song = midi::read(&file).unwrap();
        assert!(song.warnings.is_empty(), "{name}: {:?}", song.warnings);
        let found = song.events.iter().filter_map(|event| match event.message {
            Message::Channel(bytes) => Some((event.time_s, bytes)),
            _ => None,
        });
        let Some(listing) = reference(&path) else {
            assert!(
                String::from_utf8_lossy(&file).contains("You must hear a C-Major scale"),
                "{name}"
            );
            let notes = found.filter(|(_, bytes)| bytes[0] == 0x90 && bytes[2] > 0);
            assert!(
                notes.map(|(_, bytes)| bytes[1]).eq([60, 62, 64, 65, 67, 69, 71, 72]),
                "{name}"
            );
            continue;
        };
        let listing = String::from_utf8(listing).unwrap();
        assert_eq!(found.clone().count(), listing.lines().count(), "{name}");
        for ((time_s, bytes), line) in found.zip(listing.lines()) {
            let expected: Vec<f64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
            assert!((time_s - expected[0]).abs() < 1e-6, "{name}: {time_s} for {line}");
            assert_eq!(bytes.map(f64::from), expected[1..], "{name}");
        }
    }
}

/// A packed voice with every value at the top of its range.
fn largest_packed_bytes() -> Vec<u8> {
    let operator = [&[99; 11][..], &[15, 119, 31, 99, 63, 99]].concat();
    [&operator.repeat(6)[..], &[99; 8], &[31, 15], &[99; 4], &[123, 48], &[127; 10]].concat()
}

#[test]
fn dx7_banks_are_written_back_to_their_own_bytes() {
    for path in files("dx7", "syx") {
        let file = fs::read(&path).unwrap();
        let bank = dx7::read(&file).unwrap();
        let written = dx7::write_bank(&bank.voices);
        assert_eq!(written.len(), file.len());
        // Only a byte with more in it than its values allow may change, and not in silence.
        let data = 6..6 + 32 * 128;
        let pairs = file[data.clone()].iter().zip(&written[data]);
        for ((stored, back), largest) in pairs.zip(largest_packed_bytes().into_iter().cycle()) {
            assert!(
                stored == back || (*stored > largest && *back <= largest),
                "{}: {stored} became {back}",
                name(&path)
            );
        }
        assert_eq!(bank.warnings.is_empty(), written == file, "{}", name(&path));
        for (voice, stored) in bank.voices.iter().zip(file[6..].chunks(128)) {
            assert_eq!((voice.algorithm, &voice.name[..]), (stored[110], &stored[118..]));
        }
    }
}

/// The first word of each line that is not a comment, which is all that a tidy file needs.
fn words(path: &Path) -> Vec<String> {
    let text = String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
    let lines = text.lines().filter(|line| !line.starts_with('!'));
    lines.map(|line| line.split_whitespace().next().unwrap_or("").to_owned()).collect()
}

/// Scala's rules in ratios, where the crate works in cents.
fn theory_hz(scale: &[String], map: &[String], key: i32) -> Option<f64> {
    let pitch = |word: &str| match word.split_once('/') {
        Some((over, under)) => over.parse::<f64>().unwrap() / under.parse::<f64>().unwrap(),
        None => (word.parse::<f64>().unwrap() / 1200.0).exp2(),
    };
    let count: i32 = scale[1].parse().unwrap();
    // Degree 0 is the last pitch, one period down.
    let degree = |degree: i32| {
        let period = pitch(&scale[1 + count as usize]);
        pitch(&scale[2 + (degree - 1).rem_euclid(count) as usize])
            * period.powi((degree - 1).div_euclid(count))
    };
    let [size, first, last, middle, reference, octave] =
        [0, 1, 2, 3, 4, 6].map(|line| map[line].parse::<i32>().unwrap());
    let ratio = |key: i32| match key - middle {
        steps if size == 0 => Some(degree(steps)),
        steps => {
            let entry = map.get(7 + steps.rem_euclid(size) as usize)?.parse().ok()?;
            Some(degree(entry) * degree(octave).powi(steps.div_euclid(size)))
        }
    };
    let hz = map[5].parse::<f64>().unwrap() * ratio(key)? / ratio(reference)?;
    (first..=last).contains(&key).then_some(hz)
}

/// Files that break Scala's own rules, with the cause. Others under `bad` only offend one library.
const BROKEN: [(&str, &str); 8] = [
    ("badnote.scl", "is not a pitch"),
    ("blanknote.scl", "announces 17 pitches"),
    ("missingnote.scl", "announces 17 pitches"),
    ("blank-line.kbm", "is blank"),
    ("empty-bad.kbm", "ends before"),
    ("garbage-key.kbm", "neither a scale degree"),
    ("mapping-whitekeys-from-59-a440.kbm", "69, is unmapped"),
    ("mapping-whitekeysalt-from-59-a440.kbm", "69, is unmapped"),
];

fn parsed<T>(
    extension: &str,
    parse: fn(&[u8]) -> Result<T, shared_formats::Error>,
) -> Vec<(PathBuf, T)> {
    let mut valid = Vec::new();
    for path in files("scala", extension) {
        let result = parse(&fs::read(&path).unwrap());
        match BROKEN.iter().find(|(broken, _)| *broken == name(&path)) {
            Some((_, cause)) => {
                assert!(result.is_err_and(|error| error.to_string().contains(cause)), "{cause}")
            }
            None => valid.push((path, result.unwrap())),
        }
    }
    valid
}

#[test]
fn every_scale_under_every_map_follows_the_theory() {
    let keymaps = parsed("kbm", Keymap::parse);
    for (scale_path, scale) in parsed("scl", Scale::parse) {
        for (map_path, keymap) in &keymaps {
            let (scale_words, map_words) = (words(&scale_path), words(map_path));
            for (key, found_hz) in (0..).zip(frequencies_hz(Some(&scale), Some(keymap)).unwrap()) {
                let is_right = match (found_hz, theory_hz(&scale_words, &map_words, key)) {
                    (Some(found_hz), Some(expected_hz)) => {
                        (found_hz / expected_hz - 1.0).abs() < 1e-9
                    }
                    (found_hz, expected_hz) => found_hz == expected_hz,
                };
                assert!(is_right, "{} under {}, key {key}", name(&scale_path), name(map_path));
            }
        }
    }
}
