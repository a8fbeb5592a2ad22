//! What was written against a release, or stored with one, still works.

use std::fs;
use std::path::{Path, PathBuf};

use rig::measure::distance_db;
use rig::released::{fingerprint, promises};
use rig::{Host, Subject};

/// Each plugin of each release, with its files' path less the extension.
fn released() -> Vec<(Subject, PathBuf)> {
    let list = |folder: &Path| folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let files = list(&Path::new(env!("CARGO_MANIFEST_DIR")).join("released"))
        .flat_map(|folder| list(&folder));
    let found: Vec<_> = files
        .filter(|path| path.extension().is_some_and(|extension| extension == "ids"))
        .map(|path| (Subject::named(path.file_stem().unwrap().to_str().unwrap()), path))
        .collect();
    assert!(found.len() >= 9);
    found
}

#[test]
fn ids_ranges_and_choices_stay() {
    for (subject, path) in released() {
        let now = promises(&subject);
        for line in fs::read_to_string(&path).unwrap().lines() {
            assert!(now.iter().any(|own| own == line), "{}: \"{line}\" is gone", path.display());
        }
    }
}

#[test]
fn states_and_presets_sound_as_they_did() {
    for (subject, path) in released() {
        let text = fs::read_to_string(path.with_extension("sound")).unwrap();
        let then: Vec<f64> = text.split_whitespace().map(|level| level.parse().unwrap()).collect();
        let (mut restored, mut patch) = (Host::new(&subject), subject.patch(""));
        assert!(restored.load(&fs::read(path.with_extension("state")).unwrap()));
        patch.apply("preset", path.with_extension("toml").to_str().unwrap()).unwrap();
        for (kind, mut host) in [("state", restored), ("preset", Host::with(&subject, &patch))] {
            let distance = distance_db(&then, &fingerprint(&mut host));
            assert!(distance < 0.1, "{}: the {kind} is {distance:.2} dB away", path.display());
        }
    }
}
