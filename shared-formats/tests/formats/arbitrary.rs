//! No bytes make a reader panic, and whatever loads keeps the reader's promises.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::promises::*;
use crate::support::{LEVELS, float_wav, integers, midi_file, wav, wav_format};

fn check_every_reader(bytes: &[u8]) {
    for check in [audio, wavetable, dx7, midi, scala, automation, preset, speakers, sofa] {
        check(bytes);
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
    #![proptest_config(ProptestConfig { failure_persistence: None, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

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
