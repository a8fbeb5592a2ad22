use proptest::prelude::*;
use shared_formats::preset::{self, File, Preset, Value};

use crate::support::*;

pub const TYPED: &str = "format = 1\nplugin = \"reverb\"\nname = \"Café\"\n\n\
    [values]\ndecay = \"2,5 s\"\nratio = 4\nmix = 0.5 # half\nfreeze = true\n";

fn with_file(text: &str, bytes: Vec<u8>) -> Preset {
    Preset {
        plugin: "fm".into(),
        name: text.into(),
        category: text.into(),
        description: text.into(),
        values: vec![Value { id: "op1.level".into(), text: text.into(), line: 8 }],
        files: vec![File { slot: "bank".into(), name: text.into(), entry: Some(11), bytes }],
    }
}

#[test]
fn a_typed_preset_loads_from_any_editor() {
    let pasted = TYPED.replace(" = ", "\u{a0}=\u{a0}").replace("reverb\"", "Reverb\"\u{a0}");
    for bytes in [saved_forms(TYPED), saved_forms(&pasted)].concat() {
        let found = preset::read(&bytes).unwrap();
        assert_eq!((found.plugin.as_str(), found.name.as_str()), ("reverb", "Café"));
        let values: Vec<_> =
            found.values.iter().map(|v| (v.line, v.id.as_str(), v.text.as_str())).collect();
        assert_eq!(
            values,
            [(6, "decay", "2,5 s"), (7, "ratio", "4"), (8, "mix", "0.5"), (9, "freeze", "true")]
        );
    }
}

#[test]
fn an_embedded_file_survives_any_editor() {
    let original = with_file("Café\u{a0}\"2\"\r\n", (0..=255).collect());
    for bytes in saved_forms(&preset::write(&original)) {
        assert_eq!(preset::read(&bytes).unwrap(), original);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_text_and_file_come_back(text in "(?s).{0,40}", bytes: Vec<u8>) {
        let original = with_file(&text, bytes);
        prop_assert_eq!(preset::read(preset::write(&original).as_bytes()), Ok(original));
    }
}

#[test]
fn a_typing_mistake_gives_its_line() {
    for (right, wrong, line, cause) in [
        ("\"2,5 s\"", "2.5 s", 6, "in quotes"),
        ("\"2,5 s\"", "“2.5 s”", 6, "curly quotes"),
        ("\"2,5 s\"", "\"2.5 s", 6, "not valid TOML"),
        ("ratio", "decay", 7, "repeats a key"),
        ("= 4", "= [4, 5]", 7, "one value"),
        ("name", "nmae", 3, "did you mean \"name\""),
        ("[values]", "", 6, "under [values]"),
        ("format = 1", "format = 0", 1, "must be 1"),
    ] {
        let file = TYPED.replace(right, wrong).replace('\n', "\r\n");
        assert_refused(preset::read(file.as_bytes()), &format!("line {line}: "));
        assert_refused(preset::read(file.as_bytes()), cause);
    }
}

#[test]
fn a_newer_format_is_refused_whatever_else_it_holds() {
    assert_refused(preset::read(b"format = 2\nengine = 3\n[values\n"), "newer version");
}

#[test]
fn other_files_are_refused_by_name() {
    let damaged = preset::write(&with_file("a", vec![1; 50])).replace("'''\nAT", "'''\nAU");
    for (file, cause) in [
        ("[package]\nname = \"a\"", "not an Antinode preset"),
        ("plugin = \"fm\"", "format = 1"),
        ("format = 1", "does not name its plugin"),
        (&damaged, "line 13: the embedded file is damaged"),
        ("", "empty"),
    ] {
        assert_refused(preset::read(file.as_bytes()), cause);
    }
}

#[test]
fn a_file_name_is_safe_on_every_system() {
    for (name, expected) in [
        ("Große Halle", "Große Halle.toml"),
        ("../a/b: c?", "_a_b_ c_.toml"),
        ("com1", "_com1.toml"),
        (" . ", "Untitled.toml"),
    ] {
        assert_eq!(preset::file_name(name), expected);
    }
    assert!(preset::file_name(&"音".repeat(200)).len() <= 125);
}
