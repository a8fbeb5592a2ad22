use shared_formats::audio::Reader;

use crate::support::*;

const HZ_44100: &[u8; 10] = b"\x40\x0e\xac\x44\0\0\0\0\0\0";

fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_be_bytes(), body, &[0][..body.len() % 2]].concat()
}

/// Two stereo frames, after an odd chunk and two bytes of alignment. No codec makes a plain AIFF.
pub fn aiff(codec: &[u8], bits: u8, rate: &[u8; 10], data: &[u8]) -> Vec<u8> {
    let kind = if codec.is_empty() { b"AIFF" } else { b"AIFC" };
    let common = chunk(b"COMM", &[&[0, 2, 0, 0, 0, 2, 0, bits][..], rate, codec].concat());
    let sound = chunk(b"SSND", &[&[0, 0, 0, 2, 0, 0, 0, 0, 9, 9], data].concat());
    chunk(b"FORM", &[&kind[..], &chunk(b"NAME", b"odd"), &common, &sound].concat())
}

pub fn plain() -> Vec<u8> {
    aiff(b"", 16, HZ_44100, &integers(2, true))
}

#[test]
fn every_uncompressed_form_loads() {
    for (codec, bits, data) in [
        (&b""[..], 8, integers(1, true)),
        (b"", 12, integers(2, true)),
        (b"", 24, integers(3, true)),
        (b"NONE", 32, integers(4, true)),
        (b"twos", 16, integers(2, true)),
        (b"sowt", 16, integers(2, false)),
        (b"in24", 16, integers(3, true)),
        (b"23ni", 32, integers(4, false)),
        (b"raw ", 8, vec![192, 96, 0, 129]),
        (b"FL32", 32, LEVELS.map(f32::to_be_bytes).concat()),
        (b"fl64", 64, LEVELS.map(|level| f64::from(level).to_be_bytes()).concat()),
    ] {
        assert_eq!(decoded(&aiff(codec, bits, HZ_44100, &data), ""), LEVELS, "{codec:?}");
    }
}

#[test]
fn companded_and_adpcm_forms_load() {
    assert_eq!(decoded(&aiff(b"ulaw", 16, HZ_44100, &[0x80; 4]), ""), [32124.0 / 32768.0; 4]);
    assert_eq!(decoded(&aiff(b"ALAW", 16, HZ_44100, &[0xaa; 4]), ""), [32256.0 / 32768.0; 4]);
    assert_close(
        &decoded(include_bytes!("tones/ima.aiff"), "")[..12_000],
        &tone(44_100, 2, 6000),
        0.005,
    );
}

#[test]
fn the_rate_is_rounded_to_whole_hertz() {
    let macintosh_22254_54_hz = b"\x40\x0d\xad\xdd\x17\x45\xd1\x74\x5d\x17";
    for (rate, rate_hz) in [(HZ_44100, 44_100), (macintosh_22254_54_hz, 22_255)] {
        let reader = Reader::from_bytes(aiff(b"", 8, rate, &[0; 4])).unwrap();
        assert_eq!(
            (reader.sample_rate_hz(), reader.channels(), reader.frames()),
            (rate_hz, 2, Some(2))
        );
    }
}

#[test]
fn damage_is_reported() {
    let file = plain();
    assert_eq!(decoded(&file[..file.len() - 3], "cut short"), LEVELS[..2]);
    assert_refused(Reader::from_bytes(file[..40].to_vec()), "cut short");
    assert_refused(Reader::from_bytes(aiff(b"MAC3", 8, HZ_44100, &[0; 4])), "MAC3");
}
