//! Ordinary files load, and bad ones get a message. `shared-formats` tests each format in depth.

use std::path::{Path, PathBuf};

use shared_plugin::Slot;

use super::{Verdict, require};
use crate::{Random, Subject};

fn ordinary_files(subject: &Subject) -> Vec<(Slot, Vec<u8>)> {
    let mut files: Vec<_> =
        subject.ordinary_file().map(|bytes| (Slot::Main, bytes)).into_iter().collect();
    if subject.descriptor.is_tunable() {
        let utf16 = "\u{feff}Quinte \u{3b1}\r\n1\r\n3/2\r\n"
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        files.extend([
            (Slot::Scale, utf16),
            (Slot::Scale, b"caf\xe9\r1\r100.0\r".into()),
            (Slot::Keymap, b"0\n0\n127\n60\n69\n432\n12".into()),
        ]);
    }
    files
}

fn written(folder: &Path, name: &str, bytes: &[u8]) -> PathBuf {
    let path = folder.join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

pub fn ordinary_files_load(subject: &Subject, folder: &Path) -> Verdict {
    for (slot, bytes) in ordinary_files(subject) {
        for name in ["no extension", "\u{3b1}\u{3b2} \u{97f3}.WAV", "-a=b;$(c).txt"] {
            let mut patch = subject.patch("");
            subject
                .create(|| patch.load_file(slot, &written(folder, name, &bytes)))
                .map_err(|error| error.to_string())?;
            require!(patch.file_name(slot) == Some(name), "{name} is not kept under its name");
        }
    }
    Ok(())
}

pub fn a_bad_file_gets_a_message(subject: &Subject, folder: &Path) -> Verdict {
    let mut random = Random(17);
    let noise: Vec<_> = (0..5000).map(|_| random.below(256) as u8).collect();
    let huge = written(folder, "huge", b"");
    std::fs::File::options()
        .write(true)
        .open(&huge)
        .and_then(|file| file.set_len(3 << 30))
        .unwrap();
    let bad = [
        written(folder, "empty", b""),
        written(folder, "noise", &noise),
        written(folder, "prose", b"Dear reader,\nhello.\n"),
        folder.join("missing"),
        folder.into(),
        huge,
    ];
    for (slot, bytes) in ordinary_files(subject) {
        let mut patch = subject.patch("");
        subject.create(|| patch.load_bytes(slot, "good", bytes)).unwrap();
        for path in &bad {
            let (before, name) = (patch.clone(), path.file_name().unwrap().to_string_lossy());
            let message = patch
                .load_file(slot, path)
                .err()
                .map(|error| error.to_string())
                .unwrap_or_default();
            let cause = message.split_once(&format!("{name}: ")).map_or("", |(_, cause)| cause);
            require!(cause.len() > 10, "loading {name} as the {} says \"{message}\"", slot.key());
            require!(patch == before, "loading {name} changed what was loaded");
        }
    }
    Ok(())
}
