//! No bytes make a reader panic, and whatever loads keeps the reader's promises.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use shared_formats::audio::Reader;
use shared_formats::scala::{Keymap, Scale, frequencies_hz};
use shared_formats::{automation, dx7, midi, preset};

use crate::support::*;

fn check_every_reader(bytes: &[u8]) {
    if let Ok(mut reader) = Reader::from_bytes(bytes.to_vec()) {
        assert!(reader.sample_rate_hz() > 0);
        assert!(read_all(&mut reader).iter().all(|sample| sample.is_finite()));
    }
    if let Ok(bank) = dx7::read(bytes) {
        assert!(!bank.voices.is_empty());
        assert!(
            bank.voices
                .iter()
                .all(|voice| dx7::Voice::from_sysex(&voice.to_sysex()) == Some(*voice))
        );
    }
    if let Ok(song) = midi::read(bytes) {
        assert!(song.duration_s.is_finite());
        assert!(song.events.iter().map(|event| event.time_s).chain([song.duration_s]).is_sorted());
    }
    let (scale, keymap) = (Scale::parse(bytes).ok(), Keymap::parse(bytes).ok());
    if let Ok(pitches_hz) = frequencies_hz(scale.as_ref(), keymap.as_ref()) {
        assert!(pitches_hz.iter().flatten().all(|hz| hz.is_finite() && *hz > 0.0));
    }
    if let Ok(points) = automation::read(bytes) {
        assert!([0.0].into_iter().chain(points.iter().map(|point| point.time_s)).is_sorted());
    }
    if let Ok(preset) = preset::read(bytes) {
        assert!(!preset.plugin.is_empty());
    }
}

fn valid_files() -> Vec<Vec<u8>> {
    vec![
        float_wav(8000, 2, &LEVELS),
        wav(&wav_format(1, 2, 8000, 24), &integers(3, false)),
        include_bytes!("tones/ima.wav").into(),
        include_bytes!("tones/microsoft.wav").into(),
        include_bytes!("tones/ima.aiff").into(),
        crate::aiff::plain(),
        crate::compressed::FLAC.into(),
        crate::compressed::MP3.into(),
        crate::compressed::OGG.into(),
        crate::dx7::bank(),
        midi_file(1, 96, &[crate::midi::NOTE; 2]),
        crate::scala::PENTATONIC.into(),
        crate::scala::WHITE_KEYS.into(),
        crate::automation::TABLE.into(),
        crate::preset::TYPED.into(),
    ]
}

/// A place, how far into the file it may lie, and the byte to put there.
fn change() -> impl Strategy<Value = (Index, usize, u8)> {
    let byte = prop_oneof![Just(0), Just(255), any::<u8>()];
    (any::<Index>(), select(&[64, 64, usize::MAX][..]), byte)
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..Default::default() })]

    #[test]
    fn noise(bytes in vec(any::<u8>(), 0..400)) {
        check_every_reader(&bytes);
    }

    #[test]
    fn text_of_the_characters_that_matter(text in "[-0-9x.,;/!#\"'=é−\\[\\] \t\n]{0,60}") {
        check_every_reader(text.as_bytes());
    }

    /// Noise seldom gets past a signature, so valid files are damaged, mostly in their headers.
    #[test]
    fn damaged_files(
        mut bytes in select(valid_files()),
        changes in vec(change(), 1..4),
        end in proptest::option::of(any::<Index>()),
    ) {
        for (place, reach_bytes, byte) in changes {
            let at = place.index(bytes.len().min(reach_bytes));
            bytes[at] = byte;
        }
        bytes.truncate(end.map_or(usize::MAX, |end| end.index(bytes.len())));
        check_every_reader(&bytes);
    }
}
