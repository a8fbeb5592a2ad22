//! Files, text and embedded data, under every format.

use std::fs;

use shared_formats::audio::Reader;
use shared_formats::{file, packed, text};

use crate::support::*;

#[test]
fn any_path_opens_and_the_extension_is_ignored() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("φ take 1.MP3");
    fs::write(&path, float_wav(8000, 1, &LEVELS)).unwrap();
    assert_eq!(read_all(&mut Reader::open(&path).unwrap()), LEVELS);
    assert_refused(Reader::open(folder.path()), "a folder");
    assert_refused(Reader::open(folder.path().join("none.wav")), "no such file");
}

#[test]
fn a_file_over_the_limit_is_refused_with_the_limit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");
    fs::write(&path, [7; 2049]).unwrap();
    assert_eq!(file::read_limited(&path, 2049).unwrap(), [7; 2049]);
    assert_refused(file::read_limited(&path, 2048), "limit of 2 KiB");
}

#[test]
fn a_file_is_replaced_only_on_request() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");
    file::write_atomic(&path, b"first", false).unwrap();
    assert!(file::write_atomic(&path, b"second", false).unwrap_err().is_already_exists());
    assert_eq!(fs::read(&path).unwrap(), b"first");
    file::write_atomic(&path, b"third", true).unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"third");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn a_symbolic_link_stays_a_link() {
    let folder = tempfile::tempdir().unwrap();
    let (target, link) = (folder.path().join("target"), folder.path().join("link"));
    fs::write(&target, "old").unwrap();
    std::os::unix::fs::symlink(&target, &link).unwrap();
    file::write_atomic(&link, b"new", true).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(&target).unwrap(), b"new");
}

#[test]
fn one_stray_byte_does_not_garble_utf_8() {
    assert_eq!(text::decode(&["Größe ".as_bytes(), b"caf\xe9"].concat()).unwrap(), "Größe café");
    assert_eq!(text::decode(b"\x93caf\xe9\x94\r\r\n\x1a").unwrap(), "“café”\n");
}

#[test]
fn what_is_not_text_is_refused_by_name() {
    assert_refused(text::decode(b"first line\rsecond\0 line"), "line 2: there is a zero byte");
    assert_refused(text::decode(b"\xff\xfe\0\0a\0\0\0"), "UTF-32");
    assert_refused(text::decode(b"\xff\xfea\0b"), "cut short");
    assert_refused(text::decode(b"{\\rtf1 scale}"), "rich text");
    assert_refused(text::decode(&[1, 2, 3, 4, 5]), "not a plain text file");
}

#[test]
fn the_nearest_word_is_suggested_only_if_it_is_near() {
    let suggest = |word| text::suggest(word, ["threshold", "ratio", "Small Hall"]);
    assert_eq!(suggest("treshold"), Some("threshold"));
    assert_eq!(suggest("small_hall"), Some("Small Hall"));
    assert_eq!(suggest("cutoff"), None);
}

#[test]
fn packed_data_comes_back_or_is_refused() {
    let bytes = b"0123456789".repeat(100);
    let text = packed::pack(&bytes);
    assert!(text.len() < 100);
    assert_eq!(packed::unpack(&text, 1000).unwrap(), bytes);
    assert_refused(packed::unpack(&text, 999), "limit of 999 bytes");
    assert_refused(packed::unpack(&text[..text.len() - 4], 1000), "damaged");
}
