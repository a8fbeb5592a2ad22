//! Where presets live: in the plugin, and in the user's folder.

use std::path::{Path, PathBuf};

use shared_formats::file::{read_limited, write_atomic};
use shared_formats::preset::{self, Preset};

use crate::{Descriptor, Error, Label, Patch};

/// Room for the largest file that a preset carries, as text.
const LIMIT_BYTES: u64 = 256 << 20;

/// One line of the browser.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Listed {
    /// What the preset is called.
    pub label: Label,
    source: Source,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Source {
    Factory(Preset),
    User(PathBuf),
}

impl Listed {
    /// The file of a user's preset.
    pub fn path(&self) -> Option<&Path> {
        match &self.source {
            Source::Factory(_) => None,
            Source::User(path) => Some(path),
        }
    }

    /// Makes it the sound of a patch. An error names the file.
    pub fn load_into(&self, patch: &mut Patch) -> Result<(), Error> {
        let subject =
            self.path().map_or(self.label.name.clone(), |path| path.display().to_string());
        patch.load_preset(&self.read()?).map_err(|cause| Error::about(subject, cause))
    }

    /// The whole preset.
    pub fn read(&self) -> Result<Preset, Error> {
        match &self.source {
            Source::Factory(preset) => Ok(preset.clone()),
            Source::User(path) => read(path),
        }
    }
}

/// Reads a preset file.
pub fn read(path: &Path) -> Result<Preset, Error> {
    read_limited(path, LIMIT_BYTES)
        .and_then(|bytes| preset::read(&bytes))
        .map_err(|cause| Error::about(path.display(), cause))
}

/// Init, then the other factory presets by category and name.
pub fn factory(descriptor: &'static Descriptor) -> Vec<Listed> {
    let mut presets: Vec<_> =
        descriptor.factory_presets.iter().filter_map(|text| preset::read(text).ok()).collect();
    presets.sort_by(|a, b| (&a.category, &a.name).cmp(&(&b.category, &b.name)));
    presets.insert(0, Patch::new(descriptor).to_preset());
    presets
        .into_iter()
        .map(|preset| Listed { label: Label::of(&preset), source: Source::Factory(preset) })
        .collect()
}

/// The folder of the user's presets. `ANTINODE_PRESETS` replaces its parent.
pub fn user_folder(descriptor: &Descriptor) -> Option<PathBuf> {
    let chosen =
        std::env::var_os("ANTINODE_PRESETS").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let parent = chosen.or_else(|| Some(dirs::data_dir()?.join("Antinode").join("Presets")))?;
    Some(parent.join(descriptor.identity.id))
}

/// The presets in a folder, by category and name. One that cannot be read is listed under its
/// file's name, and says why when it is read.
pub fn list(folder: &Path) -> Vec<Listed> {
    let paths = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let paths = paths.filter(|path| {
        path.is_file() && path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"))
    });
    let mut listed: Vec<_> = paths
        .map(|path| {
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            let unreadable =
                |error: Error| Label { name, category: "Unreadable".into(), description: error.0 };
            Listed {
                label: read(&path).map_or_else(unreadable, |preset| Label::of(&preset)),
                source: Source::User(path),
            }
        })
        .collect();
    listed.sort_by_key(|listed| {
        (listed.label.category.to_lowercase(), listed.label.name.to_lowercase())
    });
    listed
}

/// A factory preset by name, else a file, else one of the user's presets by name.
pub(crate) fn find(descriptor: &'static Descriptor, word: &str) -> Result<Preset, Error> {
    let is_meant =
        |listed: &&Listed| listed.label.name.to_lowercase() == word.trim().to_lowercase();
    let (factory, path) = (factory(descriptor), Path::new(word));
    if let Some(listed) = factory.iter().find(is_meant) {
        return listed.read();
    }
    if path.is_file() {
        return read(path);
    }
    let users = user_folder(descriptor).map(|folder| list(&folder)).unwrap_or_default();
    match users.iter().find(is_meant) {
        Some(listed) => listed.read(),
        None if word.contains(std::path::is_separator) || word.ends_with(".toml") => read(path),
        None => Err(Error::unknown(
            "preset",
            word,
            factory.iter().chain(&users).map(|listed| listed.label.name.as_str()),
        )),
    }
}

/// What came of saving.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub enum Saved {
    /// It is in this file.
    Written(PathBuf),
    /// This file is in the way, and nothing was written.
    Exists(PathBuf),
}

/// Writes a patch into a folder, whole or not at all, under a file name made safe from its own.
pub fn save(patch: &Patch, folder: &Path, overwrite: bool) -> Result<Saved, Error> {
    std::fs::create_dir_all(folder).map_err(|cause| Error::about(folder.display(), cause))?;
    let path = folder.join(preset::file_name(&patch.label.name));
    match write_atomic(&path, preset::write(&patch.to_preset()).as_bytes(), overwrite) {
        Ok(()) => Ok(Saved::Written(path)),
        Err(cause) if cause.is_already_exists() => Ok(Saved::Exists(path)),
        Err(cause) => Err(Error::about(path.display(), cause)),
    }
}

/// Writes what a patch exports into a folder, under its name. No file is replaced.
pub fn export(patch: &Patch, folder: &Path) -> Result<PathBuf, Error> {
    let bytes =
        patch.descriptor().export.ok_or_else(|| Error("there is nothing to export".into()))?(patch);
    std::fs::create_dir_all(folder).map_err(|cause| Error::about(folder.display(), cause))?;
    let stem =
        PathBuf::from(shared_formats::preset::file_name(&patch.label.name)).with_extension("");
    let numbered = |number: u32| folder.join(format!("{} {number}.wav", stem.display()));
    let path = (1..10_000).map(numbered).find(|path| !path.exists()).unwrap_or_else(|| numbered(0));
    shared_formats::file::write_atomic(&path, &bytes, false)
        .map_err(|cause| Error::about(path.display(), cause))?;
    Ok(path)
}
