//! The parts of the command `antinode`, for its tests. Programs should use `shared-plugin`.

#![doc(hidden)]

pub mod inspect;
pub mod listing;
pub mod render;

use std::fmt::Display;
use std::path::Path;

use anyhow::Context;
use shared_formats::file::read_limited;

/// For files that are read whole: MIDI, automation and whatever `inspect` is given but audio.
const LIMIT_BYTES: u64 = 256 << 20;

/// Reads and parses a file. An error starts with the file's name.
fn read<T>(
    path: &Path,
    parse: impl FnOnce(&[u8]) -> Result<T, shared_formats::Error>,
) -> anyhow::Result<T> {
    read_limited(path, LIMIT_BYTES)
        .and_then(|bytes| parse(&bytes))
        .with_context(|| path.display().to_string())
}

fn is_midi(path: &Path) -> bool {
    use std::io::Read;
    let mut head = Vec::new();
    let is_read = path.is_file()
        && std::fs::File::open(path).and_then(|file| file.take(256).read_to_end(&mut head)).is_ok();
    is_read && shared_formats::midi::is_midi(&head)
}

fn warn(subject: impl Display, warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {subject}: {warning}"));
}
