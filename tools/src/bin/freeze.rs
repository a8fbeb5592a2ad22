//! `cargo xtask freeze`: records this version in tests/released, for all later ones to be held to.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use rig::released::{fingerprint, promises};
use rig::{Host, Subject};
use shared_formats::preset;
use shared_plugin::Slot;

fn main() -> Result<()> {
    let folder = Path::new("tests/released").join(env!("CARGO_PKG_VERSION"));
    fs::create_dir(&folder).with_context(|| format!("{} cannot be made", folder.display()))?;
    for subject in Subject::all() {
        let (id, mut patch) = (subject.descriptor.identity.id, subject.busy());
        if let Some(bytes) = subject.short_file(0.05) {
            patch.load_bytes(Slot::Main, "file", bytes)?;
        }
        let mut host = Host::with(&subject, &patch);
        let state = host.save();
        let levels: Vec<_> = fingerprint(&mut host).iter().map(|db| format!("{db:.2}")).collect();
        for (extension, bytes) in [
            ("ids", (promises(&subject).join("\n") + "\n").into_bytes()),
            ("state", state),
            ("toml", preset::write(&patch.to_preset()).into_bytes()),
            ("sound", (levels.join(" ") + "\n").into_bytes()),
        ] {
            fs::write(folder.join(id).with_extension(extension), bytes)?;
        }
    }
    Ok(())
}
