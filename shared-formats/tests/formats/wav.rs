use std::io::{Cursor, Write};

use shared_formats::audio::Reader;

use crate::support::*;

fn plain() -> Vec<u8> {
    wav(&wav_format(1, 2, 44_100, 16), &integers(2, false))
}

fn extensible(tag: u16, bits: u16, valid_bits: u16) -> Vec<u8> {
    let words = [22, valid_bits, 3, 0, tag].map(u16::to_le_bytes).concat();
    [&wav_format(0xfffe, 2, 48_000, bits), &words, &b"\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71"[..]]
        .concat()
}

#[test]
fn integers_of_every_width_load() {
    for bits in [12u16, 16, 20, 24, 32, 36, 48, 53, 64] {
        let data = integers(bits.div_ceil(8).into(), false);
        assert_eq!(decoded(&wav(&wav_format(1, 2, 8000, bits), &data), ""), LEVELS);
        let format = extensible(1, bits.next_multiple_of(8), bits);
        assert_eq!(decoded(&wav(&format, &data), ""), LEVELS);
    }
    assert_eq!(decoded(&wav(&wav_format(1, 2, 8000, 8), &[192, 96, 0, 129]), ""), LEVELS);
}

#[test]
fn a_long_file_from_another_writer_loads_exactly() {
    let spec = hound::WavSpec {
        channels: 3,
        sample_rate: 12_345,
        bits_per_sample: 24,
        sample_format: hound::SampleFormat::Int,
    };
    let steps: Vec<i32> = (-30_000..30_000).map(|index| index * 277).collect();
    let mut file = Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut file, spec).unwrap();
    steps.iter().for_each(|&step| writer.write_sample(step).unwrap());
    writer.finalize().unwrap();
    let mut reader = Reader::from_bytes(file.into_inner()).unwrap();
    assert_eq!(
        (reader.sample_rate_hz(), reader.channels(), reader.frames()),
        (12_345, 3, Some(20_000))
    );
    assert!(read_all(&mut reader).iter().map(|sample| (sample * 8_388_608.0) as i32).eq(steps));
}

#[test]
fn floats_load_beyond_full_scale_but_always_finite() {
    let doubles = LEVELS.map(|level| f64::from(level).to_le_bytes()).concat();
    assert_eq!(decoded(&wav(&extensible(3, 64, 64), &doubles), ""), LEVELS);
    let file = float_wav(48_000, 1, &[2.5, f32::NAN, f32::NEG_INFINITY]);
    assert_eq!(decoded(&file, "not finite"), [2.5, 0.0, 0.0]);
}

#[test]
fn a_law_and_mu_law_give_the_values_of_g_711() {
    let steps = |tag, data| -> Vec<f32> {
        decoded(&wav(&wav_format(tag, 1, 8000, 8), data), "").iter().map(|s| s * 32768.0).collect()
    };
    assert_eq!(steps(6, &[0xd5, 0x55, 0xaa, 0x2a]), [8.0, -8.0, 32256.0, -32256.0]);
    assert_eq!(steps(7, &[0xff, 0xfe, 0x80, 0x00]), [0.0, 8.0, 32124.0, -32124.0]);
}

#[test]
fn adpcm_loads_whole_or_cut_within_a_block() {
    for file in [&include_bytes!("tones/ima.wav")[..], include_bytes!("tones/microsoft.wav")] {
        let whole = decoded(file, "");
        assert_close(&whole[..12_000], &tone(44_100, 2, 6000), 0.005);
        let cut = decoded(&file[..3000], "cut short");
        assert!(cut.len() > 5500 && whole.starts_with(&cut));
    }
    assert_eq!(
        decoded(include_bytes!("tones/microsoft.wav"), "").len(),
        12_000,
        "padding is dropped"
    );
}

#[test]
fn rifx_is_big_endian() {
    let header = b"RIFX\0\0\0\x30WAVE\
        fmt \0\0\0\x10\0\x01\0\x02\0\0\x1f\x40\0\0\xbb\x80\0\x06\0\x18data\0\0\0\x0c";
    assert_eq!(decoded(&[&header[..], &integers(3, true)].concat(), ""), LEVELS);
}

#[test]
fn rf64_takes_its_length_from_ds64() {
    let sizes =
        riff_chunk(b"ds64", &[&[92u64, 8, 2].map(u64::to_le_bytes).concat()[..], &[0; 4]].concat());
    let format = riff_chunk(b"fmt ", &wav_format(1, 2, 48_000, 16));
    let after = riff_chunk(b"LIST", b"INFO");
    let mut file = wav_of(&[&sizes, &format, b"data\xff\xff\xff\xff", &integers(2, false), &after]);
    file[..8].copy_from_slice(b"RF64\xff\xff\xff\xff");
    assert_eq!(decoded(&file, ""), LEVELS);
}

#[test]
fn chunks_may_be_extra_odd_unpadded_or_out_of_order() {
    let format = riff_chunk(b"fmt ", &wav_format(1, 2, 44_100, 16));
    let data = riff_chunk(b"data", &integers(2, false));
    // The word "data" inside a chunk must not be taken for one.
    let odd = riff_chunk(b"bext", b"metadata here");
    let unpadded = &odd[..odd.len() - 1];
    let space_padded = [unpadded, b" "].concat();
    for chunks in [
        &[&odd[..], &format, &odd, &data, &odd][..],
        &[unpadded, &format, unpadded, &data],
        &[&space_padded, &format, &space_padded, &data],
        &[&data, &format],
        &[&format, b"LIST\xff\0\0\0INFO", &data],
    ] {
        assert_eq!(decoded(&wav_of(chunks), ""), LEVELS);
    }
}

#[test]
fn surges_sizes_in_bits_are_ignored() {
    for (tag, bits, data) in
        [(1, 16, integers(2, false)), (3, 32, LEVELS.map(f32::to_le_bytes).concat())]
    {
        let mut format = wav_format(tag, 1, 44_100, bits);
        format[8..12].copy_from_slice(&(44_100 * u32::from(bits)).to_le_bytes());
        format[12] = bits as u8;
        let mut file = wav_of(&[
            &riff_chunk(b"fmt ", &format),
            b"clm \x07\0\0\0<!>2048",
            &riff_chunk(b"data", &data),
        ]);
        file[4] += 2;
        assert_eq!(decoded(&file, ""), LEVELS);
    }
}

#[test]
fn twenty_four_bits_load_from_either_end_of_four_bytes() {
    let steps = [-96, 23_052, 8_388_607, -8_388_608i32];
    let mut alsa = wav_format(1, 2, 48_000, 24);
    alsa[12] = 8;
    for format in [alsa, extensible(1, 32, 24)] {
        for stored in [steps, steps.map(|step| step << 8), steps.map(|step| step & 0xff_ffff)] {
            let file = wav(&format, &stored.map(i32::to_le_bytes).concat());
            assert_eq!(decoded(&file, ""), steps.map(|step| step as f32 / 8_388_608.0));
        }
    }
    let quiet = wav(&extensible(1, 32, 24), &[256i32, -256].map(i32::to_le_bytes).concat());
    assert_eq!(decoded(&quiet, ""), [1.0 / 8_388_608.0, -1.0 / 8_388_608.0]);
}

#[test]
fn a_file_cut_short_gives_its_whole_frames() {
    let file = plain();
    let cut = &file[..file.len() - 1];
    assert_eq!(Reader::from_bytes(cut.to_vec()).unwrap().frames(), Some(1));
    assert_eq!(decoded(cut, "cut short"), LEVELS[..2]);
    for size_bytes in 12..file.len() - 4 {
        assert_refused(Reader::from_bytes(file[..size_bytes].to_vec()), "cut short");
    }
}

#[test]
fn an_unfinished_recording_plays_to_its_end() {
    for byte in [0, 0xff] {
        let mut file = plain();
        file[40..44].fill(byte);
        assert_eq!(decoded(&file, "no length"), LEVELS);
    }
    let empty = [wav(&wav_format(1, 2, 44_100, 16), &[]), riff_chunk(b"LIST", b"INFO")].concat();
    assert_eq!(decoded(&empty, ""), []);
}

#[test]
fn a_file_that_shrinks_while_it_is_read_is_an_error() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&float_wav(48_000, 1, &vec![0.5; 100_000])).unwrap();
    let mut reader = Reader::open(file.path()).unwrap();
    file.as_file().set_len(200_000).unwrap();
    assert_refused(reader.read(&mut vec![0.0; 100_000]), "became shorter");
}

#[test]
fn what_cannot_be_played_is_refused_by_name() {
    for (file, cause) in [
        (wav(&wav_format(0x31, 1, 8000, 0), &[0; 65]), "GSM"),
        (wav(&wav_format(1, 0, 8000, 16), &[0; 4]), "0 channels"),
        (wav(&wav_format(1, 300, 8000, 16), &[0; 600]), "1 to 256"),
        (wav(&wav_format(1, 1, 0, 16), &[0; 4]), "0 Hz"),
        (wav(&wav_format(3, 1, 8000, 24), &[0; 6]), "24 bits"),
        (wav(&wav_format(0x11, 1, 8000, 4), &[0; 6]), "ADPCM block"),
        (midi_file(0, 96, &[b""]), "a MIDI file"),
        (b"\0\0\0\x20ftypM4A ".to_vec(), "M4A"),
        (b"some words".to_vec(), "not a WAV"),
        (Vec::new(), "empty"),
    ] {
        assert_refused(Reader::from_bytes(file), cause);
    }
}
