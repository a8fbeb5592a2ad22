use shared_formats::scala::{Keymap, Scale, frequencies_hz};

use crate::support::*;

pub const PENTATONIC: &str =
    "! just.scl\n!\nGamme à cinq\n 5\n!\n 9/8\n 5/4\n 701.955001\n 5/3\n 2\n";
/// White keys play the degrees 0 to 6.
pub const WHITE_KEYS: &str =
    "! map\n12\n0\n127\n60\n69\n432.5\n7\n! keys\n0\nx\n1\nx\n2\n3\nx\n4\nx\n5\nx\n6\n";
const JUST_MAJOR: &str = "major\n7\n9/8\n5/4\n4/3\n3/2\n5/3\n15/8\n2/1\n";

fn middle_c_hz() -> f64 {
    440.0 * (-0.75f64).exp2()
}

/// `map` has its lines separated by spaces.
fn tuned(scale: &str, map: &str) -> [Option<f64>; 128] {
    let keymap =
        (!map.is_empty()).then(|| Keymap::parse(map.replace(' ', "\n").as_bytes()).unwrap());
    frequencies_hz(Some(&Scale::parse(scale.as_bytes()).unwrap()), keymap.as_ref()).unwrap()
}

/// An expected 0 is an unmapped key.
#[track_caller]
fn assert_pitches(found_hz: &[Option<f64>], base_hz: f64, ratios: &[f64]) {
    for (found_hz, ratio) in found_hz[..ratios.len()].iter().zip(ratios) {
        let found = found_hz.map_or(0.0, |hz| hz / base_hz);
        assert!((found - ratio).abs() <= 1e-8 * ratio, "{found} is not {ratio}");
    }
}

#[test]
fn the_default_is_equal_temperament_at_440_hz() {
    let ratios: Vec<f64> = (0..128).map(|key| (f64::from(key - 69) / 12.0).exp2()).collect();
    assert_pitches(&frequencies_hz(None, None).unwrap(), 440.0, &ratios);
}

#[test]
fn files_load_however_they_were_saved() {
    for bytes in saved_forms(PENTATONIC) {
        let scale = Scale::parse(&bytes).unwrap();
        assert_eq!(scale.description(), "Gamme à cinq");
        let ratios = [5.0 / 6.0, 1.0, 1.125, 1.25, 1.5, 5.0 / 3.0, 2.0, 2.25];
        assert_pitches(&frequencies_hz(Some(&scale), None).unwrap()[59..], middle_c_hz(), &ratios);
    }
    let major = Scale::parse(JUST_MAJOR.as_bytes()).unwrap();
    for bytes in saved_forms(WHITE_KEYS) {
        let found_hz = frequencies_hz(Some(&major), Some(&Keymap::parse(&bytes).unwrap())).unwrap();
        assert_pitches(
            &found_hz[59..],
            432.5 * 0.6,
            &[15.0 / 16.0, 1.0, 0.0, 1.125, 0.0, 1.25, 4.0 / 3.0],
        );
    }
}

#[test]
fn a_dot_in_the_first_word_means_cents() {
    let cents = |cents: f64| (cents / 1200.0).exp2();
    for (line, ratio) in [
        ("408.", cents(408.0)),
        ("-5.0", cents(-5.0)),
        ("100.0 cents", cents(100.0)),
        ("386,31", cents(386.31)),
        ("10/20", 0.5),
        ("5", 5.0),
        (" \t3 / 2", 1.5),
        ("5/4 approx. third", 1.25),
        ("5/4!third", 1.25),
        ("2147483647/1073741824", 2_147_483_647.0 / 1_073_741_824.0),
    ] {
        assert_pitches(&tuned(&format!("one\n2\n{line}\n2/1"), "")[61..], middle_c_hz(), &[ratio]);
    }
}

#[test]
fn the_description_may_be_blank_or_look_like_a_number() {
    for description in ["", "12", "2 notes"] {
        let text = format!("! a.scl\n{description}\n2\n3/2\n2/1\n");
        assert_eq!(Scale::parse(text.as_bytes()).unwrap().description(), description);
        assert_pitches(&tuned(&text, "")[60..], middle_c_hz(), &[1.0, 1.5, 2.0, 3.0]);
    }
}

#[test]
fn pitches_may_be_unsorted_absent_or_repeat_at_any_period() {
    assert_pitches(
        &tuned("a\n3\n7/3\n5/3\n3/1\nmore text", "")[57..],
        middle_c_hz() / 3.0,
        &[1.0, 7.0 / 3.0, 5.0 / 3.0, 3.0, 7.0],
    );
    assert_pitches(&tuned("none\n0\n", ""), middle_c_hz(), &[1.0; 128]);
}

#[test]
fn a_bad_scale_is_refused_with_its_line() {
    for (text, cause) in [
        ("a\n1\n-3/2", "line 3: \"-3/2\" is not a pitch: a ratio must be above zero"),
        ("a\n1\n3/0", "above zero"),
        ("a\n1\nfifth", "line 3"),
        ("a\n1\n7\\12", "line 3"),
        ("a\n1\n700 cents", "decimal point"),
        ("a\n1\n1,200", "two ways"),
        ("a\n3\n3/2\n2/1", "announces 3 pitches but has 2"),
        ("a\nb\n1\n2/1", "line 2"),
        (WHITE_KEYS, "keyboard map"),
        ("", "empty"),
    ] {
        assert_refused(Scale::parse(text.as_bytes()), cause);
    }
}

#[test]
fn a_map_of_size_0_is_linear_within_its_keys() {
    assert_pitches(
        &tuned(JUST_MAJOR, "0 59 62 60 61 450.0 0")[58..],
        400.0,
        &[0.0, 15.0 / 16.0, 1.0, 1.125, 1.25, 0.0],
    );
}

#[test]
fn degrees_may_repeat_be_negative_or_exceed_the_scale() {
    let found_hz = tuned(JUST_MAJOR, "4 0 127 60 60 100 4 0 \t0 -3 9");
    assert_pitches(&found_hz[59..], 100.0, &[2.5 / 1.5, 1.0, 1.0, 0.75, 2.5, 1.5]);
}

#[test]
fn missing_entries_at_the_end_are_unmapped() {
    assert_pitches(
        &tuned(JUST_MAJOR, "4 0 127 60 60 100,0 7 0 2")[60..],
        100.0,
        &[1.0, 1.25, 0.0, 0.0, 2.0],
    );
}

#[test]
fn a_bad_map_is_refused_with_its_line() {
    for (map, cause) in [
        ("2 0 127 60 61 440 2 0 x", "line 5: the reference note, 61, is unmapped"),
        ("0 0 127 60 69 0 0", "line 6"),
        ("2 0 127 60 60 440 2 0 y", "line 9"),
        ("3 0 127 60 60 440 3 0  2", "write x"),
        ("0 0 127 60", "ends before the reference note"),
    ] {
        assert_refused(Keymap::parse(map.replace(' ', "\n").as_bytes()), cause);
    }
    let beyond_midi = Keymap::parse(b"0\n200\n210\n60\n69\n440\n0").unwrap();
    assert_refused(frequencies_hz(None, Some(&beyond_midi)), "every key unmapped");
}

#[test]
fn a_scale_given_as_a_map_is_named() {
    assert_refused(Keymap::parse(b"fifths\n1\n3/2\n"), "this is a Scala scale");
}
