use shared_formats::audio::Reader;

use crate::support::*;

pub const FLAC: &[u8] = include_bytes!("tones/stereo.flac");
pub const MP3: &[u8] = include_bytes!("tones/stereo.mp3");
pub const OGG: &[u8] = include_bytes!("tones/stereo.ogg");
/// A shift by one frame would give 0.011.
const LOSSY_RMS: f32 = 0.009;

#[test]
fn each_codec_gives_the_tone_at_its_time_and_length() {
    for (file, frames, rms) in
        [(FLAC, 18_000, 3e-5), (MP3, 6000, LOSSY_RMS), (OGG, 6000, LOSSY_RMS)]
    {
        let reader = Reader::from_bytes(file.to_vec()).unwrap();
        assert_eq!((reader.sample_rate_hz(), reader.channels()), (44_100, 2));
        assert_eq!(reader.frames(), Some(frames as u64));
        assert_close(&decoded(file, ""), &tone(44_100, 2, frames), rms);
    }
}

#[test]
fn vorbis_of_more_channels_comes_in_the_order_of_wav() {
    assert_close(&decoded(include_bytes!("tones/quad.ogg"), ""), &tone(44_100, 4, 6000), LOSSY_RMS);
    let mut centre_last = tone(44_100, 3, 6000);
    centre_last.chunks_mut(3).for_each(|frame| frame.swap(1, 2));
    assert_close(&decoded(include_bytes!("tones/three.ogg"), ""), &centre_last, LOSSY_RMS);
}

#[test]
fn an_id3_tag_is_skipped_whatever_it_holds() {
    let tag = [b"ID3\x03\0\0\0\0\x10\0", &MP3[..2048]].concat();
    for file in [FLAC, MP3, OGG, &float_wav(8000, 1, &LEVELS)] {
        assert_eq!(decoded(&[&tag, file].concat(), ""), decoded(file, ""));
    }
    assert_refused(Reader::from_bytes(tag), "no audio");
}

#[test]
fn mp3_is_found_between_other_data() {
    let file = [&[0; 700], MP3, b"TAG", &[b' '; 125]].concat();
    assert_eq!(decoded(&file, ""), decoded(MP3, ""));
}

#[test]
fn mp3_and_ogg_load_from_inside_a_wav_file() {
    for (tag, file) in [(0x55, MP3), (0x674f, OGG)] {
        assert_eq!(decoded(&wav(&wav_format(tag, 2, 44_100, 0), file), ""), decoded(file, ""));
    }
}

#[test]
fn joined_files_play_on() {
    assert!(decoded(&MP3.repeat(2), "").len() >= 24_000);
    let mut chain = Reader::from_bytes([OGG, include_bytes!("tones/quad.ogg")].concat()).unwrap();
    assert_eq!(read_all(&mut chain), decoded(OGG, ""));
    assert_warned(chain.warnings(), "number of channels");
    assert_eq!(decoded(&OGG.repeat(2), ""), decoded(OGG, "").repeat(2));
}

#[test]
fn a_file_cut_short_plays_as_far_as_it_goes() {
    for file in [FLAC, MP3] {
        let start = decoded(&file[..file.len() * 3 / 4], "cut short");
        assert!(start.len() > 2000 && decoded(file, "").starts_with(&start));
    }
    for file in [FLAC, OGG] {
        assert_refused(Reader::from_bytes(file[..60].to_vec()), "cut short");
    }
}

#[test]
fn a_damaged_flac_frame_becomes_silence_and_the_rest_keeps_its_time() {
    let mut file = FLAC.to_vec();
    file[FLAC.len() / 2] ^= 0xff;
    let (whole, mended) = (decoded(FLAC, ""), decoded(&file, "damaged"));
    assert_eq!(mended.len(), whole.len());
    assert!(mended.iter().zip(&whole).all(|(found, right)| found == right || *found == 0.0));
    assert_eq!(mended[35_000..], whole[35_000..]);
}

#[test]
fn opus_is_refused_by_name() {
    assert_refused(Reader::from_bytes([&OGG[..28], b"OpusHead", &[0; 11]].concat()), "Opus");
}
