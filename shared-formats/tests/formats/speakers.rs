//! Speaker layouts, as people type them.

use shared_formats::speakers::read;

#[test]
fn a_layout_reads_in_any_usual_spelling() {
    for text in [
        "30 0\n-22.5 10\nLFE",
        "# Studio\nL 30\nR\t-22.5\t10 # high\n\nlfe",
        "azimuth,elevation\n30,0\n-22.5,10\nLFE,\n,",
        "My room\nname,elevation,azimuth\nFront left,0,30\nHigh right,10,-22.5\nLFE",
        "30;0\n-22,5;10\n\"LFE\"",
        "30\u{b0}, 0\u{b0}\n\u{2212}22.5\u{b0}, 10\u{b0}\nLFE 1",
    ] {
        assert_eq!(
            read(text.as_bytes()),
            Ok(vec![Some([30.0, 0.0]), Some([-22.5, 10.0]), None]),
            "{text}"
        );
    }
}

#[test]
fn a_bad_layout_names_its_line() {
    let many: String = (0..17).map(|azimuth| format!("{azimuth}\n")).collect();
    for (text, cause) in [
        ("azimuth,elevation\nn/a,0\n30,0", "line 2"),
        ("30 0\n(30) 0", "line 2"),
        ("30\n-330", "line 2: channel 1 stands there already"),
        ("30\n1 30 0", "line 2: \"1 30 0\" is not"),
        ("30\n3o 10", "line 2: \"3o 10\" has a number"),
        ("30 100", "line 1: an elevation"),
        ("30\nLFE", "a layout needs at least two"),
        (&many, "line 17: a layout has at most"),
    ] {
        assert!(read(text.as_bytes()).unwrap_err().to_string().starts_with(cause), "{text}");
    }
}
