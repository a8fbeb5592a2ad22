//! Says what a file is from its first bytes, for the message when it is of the wrong kind.

use crate::{Error, midi};

/// Offset, the bytes found there, and what they mark.
const SIGNATURES: &[(usize, &[u8], &str)] = &[
    (8, b"WAVE", "a WAV audio file"),
    (8, b"AIFF", "an AIFF audio file"),
    (8, b"AIFC", "an AIFF audio file"),
    (8, b"sfbk", "a SoundFont"),
    (8, b"AVI ", "a video"),
    (0, b"fLaC", "a FLAC audio file"),
    (28, b"OpusHead", "an Opus audio file"),
    (0, b"OggS", "an Ogg audio file"),
    (0, b"ID3\x02", "an MP3 audio file"),
    (0, b"ID3\x03", "an MP3 audio file"),
    (0, b"ID3\x04", "an MP3 audio file"),
    (4, b"ftyp", "an MP4 or M4A file"),
    (0, b"caff\0", "a CAF audio file"),
    (0, b".snd\0", "an AU audio file"),
    (0, b"riff\x2e\x91", "a Wave64 audio file"),
    (0, b"wvpk", "a WavPack audio file"),
    (0, b"\x30\x26\xb2\x75", "a Windows Media file"),
    (0, b"\x1a\x45\xdf\xa3", "a Matroska or WebM file"),
    (0, b"PK\x03\x04", "a ZIP archive or an office document"),
    (0, b"\xd0\xcf\x11\xe0", "an office document"),
    (0, b"{\\rtf", "a rich text document"),
    (0, b"\x1f\x8b\x08", "a gzip archive"),
    (0, b"Rar!", "a RAR archive"),
    (0, b"%PDF", "a PDF document"),
    (0, b"\x89PNG", "a picture"),
    (0, b"\xff\xd8\xff", "a picture"),
    (0, b"\x89HDF", "a SOFA or other HDF5 file"),
    (0, b"CDF\x01", "a netCDF-3 file (SOFA needs netCDF-4)"),
    (0, b"CDF\x02", "a netCDF-3 file (SOFA needs netCDF-4)"),
    (0, b"\0\x05\x16\x07", "a macOS resource file"),
    (0, b"<!DOCTYPE html", "a web page"),
    (0, b"<!doctype html", "a web page"),
    (0, b"<html", "a web page"),
    (0, b"version https://git-lfs", "a Git LFS pointer"),
    (0, b"\xf0\x43", "a Yamaha system-exclusive dump"),
];

pub(crate) fn describe(head: &[u8]) -> Option<&'static str> {
    if midi::is_midi(head) {
        return Some("a MIDI file");
    }
    SIGNATURES
        .iter()
        .find(|(offset, magic, _)| head.get(*offset..).is_some_and(|b| b.starts_with(magic)))
        .map(|&(_, _, kind)| kind)
}

/// The error for a file that is not `wanted`, such as "a MIDI file".
pub(crate) fn wrong_kind(head: &[u8], wanted: &str) -> Error {
    Error::new(match describe(head) {
        Some(kind) => format!("this is {kind}, not {wanted}"),
        None if head.is_empty() => "the file is empty".to_owned(),
        None => format!("this is not {wanted}"),
    })
}
