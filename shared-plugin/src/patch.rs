//! One setting of a plugin: its values, its files and its name.

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use shared_formats::file::read_limited;
use shared_formats::preset::{self, Preset};

use crate::files::Files;
use crate::param::{Param, Values};
use crate::{Content, Descriptor, Error, Slot, library};

/// What a sound is called.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Label {
    /// Its name.
    pub name: String,
    /// Its heading in the browser.
    pub category: String,
    /// One line on what it is.
    pub description: String,
}

impl Label {
    pub(crate) fn init() -> Self {
        Self {
            name: "Init".into(),
            category: "Init".into(),
            description: "The starting point.".into(),
        }
    }

    pub(crate) fn of(preset: &Preset) -> Self {
        Self {
            name: preset.name.clone(),
            category: preset.category.clone(),
            description: preset.description.clone(),
        }
    }
}

/// One setting of a plugin. A method that fails leaves it as it was.
#[derive(Debug, Clone)]
pub struct Patch {
    /// Every parameter.
    pub values: Values,
    /// What the sound is called.
    pub label: Label,
    pub(crate) descriptor: &'static Descriptor,
    pub(crate) files: Arc<Files>,
    pub(crate) entry: Option<usize>,
}

impl PartialEq for Patch {
    fn eq(&self, other: &Self) -> bool {
        (&self.values, &self.label, self.entry) == (&other.values, &other.label, other.entry)
            && Arc::ptr_eq(&self.files, &other.files)
    }
}

impl Patch {
    /// The preset Init.
    pub fn new(descriptor: &'static Descriptor) -> Self {
        Self {
            values: Values::new(&descriptor.params),
            label: Label::init(),
            descriptor,
            files: Arc::default(),
            entry: None,
        }
    }

    /// The plugin that it is for.
    pub fn descriptor(&self) -> &'static Descriptor {
        self.descriptor
    }

    /// Takes one word of the command: a parameter, `preset`, `file`, `entry`, `scale` or `keymap`.
    pub fn apply(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let key = key.to_ascii_lowercase();
        match (key.as_str(), Slot::from_key(&key)) {
            (_, Some(slot)) => self.load_file(slot, Path::new(value)),
            ("preset", _) => self
                .load_preset(&library::find(self.descriptor, value)?)
                .map_err(|cause| Error::about(value, cause)),
            ("entry", _) => self.select(self.find_entry(value)?),
            _ => self.set(
                &key,
                value,
                &[
                    "preset",
                    "file",
                    "entry",
                    "scale",
                    "keymap",
                    "sidechain",
                    "notes",
                    "channel",
                    "automation",
                ],
            ),
        }
    }

    fn set(&mut self, key: &str, text: &str, other_keys: &[&str]) -> Result<(), Error> {
        let descriptor = self.descriptor;
        if let Some(action) = descriptor.actions.iter().find(|action| action.key == key) {
            let is_on = action.count == 1 && Param::switch(false).parse(text) == Ok(1.0);
            let number = text
                .trim()
                .parse()
                .ok()
                .filter(|number| (1..=action.count).contains(number))
                .or(is_on.then_some(1));
            let number: usize = number.ok_or_else(|| {
                Error::about(key, format!("\"{text}\" is not {}", action.values()))
            })?;
            (action.apply)(number - 1, self.files.content.as_deref(), &mut self.values);
            return Ok(());
        }
        let id = descriptor.find(key).map_err(|_| {
            // The name in the editor, such as "Op 1 Attack", leads to its id.
            let letters = |text: &str| text.to_lowercase().replace([' ', '_'], "");
            if let Some((_, meant)) =
                descriptor.params().find(|(_, param)| letters(&param.name) == letters(key))
            {
                return Error(format!(
                    "there is no parameter \"{key}\"; did you mean \"{}\"?",
                    meant.id
                ));
            }
            let keys = descriptor
                .params()
                .map(|(_, param)| param.id.as_str())
                .chain(descriptor.actions.iter().map(|action| action.key));
            Error::unknown("parameter", key, keys.chain(other_keys.iter().copied()))
        })?;
        self.values
            .set(id, descriptor.param(id).parse(text).map_err(|cause| Error::about(key, cause))?);
        Ok(())
    }

    /// Reads a file into a slot. A main file with entries goes to its first.
    pub fn load_file(&mut self, slot: Slot, path: &Path) -> Result<(), Error> {
        let kind = self.descriptor.main_file.filter(|_| slot == Slot::Main);
        let limit_bytes = slot.limit_bytes(self.descriptor)?;
        let bytes = kind
            .map_or_else(|| read_limited(path, limit_bytes), |kind| (kind.open)(path, limit_bytes))
            .map_err(|cause| Error::about(path.display(), cause))?;
        self.load_bytes(slot, &path.file_name().unwrap_or_default().to_string_lossy(), bytes)
    }

    /// As [`load_file`](Self::load_file), from memory.
    pub fn load_bytes(&mut self, slot: Slot, name: &str, bytes: Vec<u8>) -> Result<(), Error> {
        self.files = Arc::new(self.files.with(self.descriptor, slot, Some((name, bytes)))?);
        self.start_at_first_entry(slot)
    }

    /// Takes over what `other` has in a slot, without reading it again.
    pub fn take_file(&mut self, slot: Slot, other: &Self) -> Result<(), Error> {
        self.files = Arc::new(self.files.with_slot_of(self.descriptor, slot, &other.files)?);
        self.start_at_first_entry(slot)
    }

    /// Takes over the scale and the keyboard map of `other`.
    pub fn take_tuning(&mut self, other: &Self) {
        if let Some(files) = self.files.with_tuning_of(&other.files) {
            self.files = Arc::new(files);
        }
    }

    fn start_at_first_entry(&mut self, slot: Slot) -> Result<(), Error> {
        if slot == Slot::Main {
            self.entry = None;
            self.files.content.iter().for_each(|content| content.introduce(&mut self.values));
            if !self.entries().is_empty() {
                return self.select(0);
            }
        }
        Ok(())
    }

    /// Gets its main file ready for a rate, so that playing it later starts sooner.
    pub fn adapt(&self, sample_rate_hz: f32) {
        if let Some((content, file)) = self.content().zip(self.files.get(Slot::Main)) {
            content.adapt(&file.bytes, sample_rate_hz);
        }
    }

    /// Empties a slot.
    pub fn clear_file(&mut self, slot: Slot) -> Result<(), Error> {
        self.files = Arc::new(self.files.with(self.descriptor, slot, None)?);
        self.start_at_first_entry(slot)
    }

    /// The name of the file in a slot.
    pub fn file_name(&self, slot: Slot) -> Option<&str> {
        self.files.get(slot).map(|file| file.name.as_str())
    }

    /// What the plugin made of its main file.
    pub fn content(&self) -> Option<&dyn Content> {
        self.files.content.as_deref()
    }

    /// The names of the main file's entries.
    pub fn entries(&self) -> &[String] {
        self.content().map_or(&[], Content::entries)
    }

    /// The entry that the sound came from, counted from zero.
    pub fn entry(&self) -> Option<usize> {
        self.entry
    }

    /// By number from one, or by name.
    fn find_entry(&self, text: &str) -> Result<usize, Error> {
        let (entries, text) = (self.entries(), text.trim());
        let by_name = || {
            entries.iter().position(|name| {
                name.split_whitespace()
                    .map(str::to_lowercase)
                    .eq(text.split_whitespace().map(str::to_lowercase))
            })
        };
        match text.parse::<usize>() {
            _ if entries.is_empty() => {
                Err(Error("entry= needs a file= before it that holds several entries".into()))
            }
            Ok(number) => Ok(number.wrapping_sub(1)),
            Err(_) => by_name()
                .ok_or_else(|| Error::unknown("entry", text, entries.iter().map(String::as_str))),
        }
    }

    /// Goes to an entry of the main file, counted from zero.
    pub fn select(&mut self, entry: usize) -> Result<(), Error> {
        let file = self.file_name(Slot::Main).unwrap_or("the file").to_owned();
        let (Some(name), Some(content)) = (self.entries().get(entry).cloned(), &self.files.content)
        else {
            let cause = format!(
                "there is no entry {}; they go from 1 to {}",
                entry.wrapping_add(1),
                self.entries().len()
            );
            return Err(Error::about(file, cause));
        };
        content.select(entry, &mut self.values);
        self.label = Label {
            name,
            category: String::new(),
            description: format!("Number {} of {file}.", entry + 1),
        };
        self.entry = Some(entry);
        Ok(())
    }

    fn plays_its_file(&self) -> bool {
        self.descriptor.main_file.is_some_and(|kind| kind.is_played)
    }

    /// Replaces the sound, and keeps the player's own settings and the tuning.
    pub fn load_preset(&mut self, preset: &Preset) -> Result<(), Error> {
        if !preset.plugin.eq_ignore_ascii_case(self.descriptor.identity.id) {
            return Err(Error(format!(
                "this preset is for the plugin \"{}\", not \"{}\"",
                preset.plugin, self.descriptor.identity.id
            )));
        }
        let mut patch = self.clone();
        if patch.plays_its_file() {
            patch.clear_file(Slot::Main)?;
        }
        patch.entry = None;
        for file in &preset.files {
            let slot = Slot::from_key(&file.slot)
                .ok_or_else(|| Error::unknown("file slot", &file.slot, Slot::ALL.map(Slot::key)))?;
            patch.load_bytes(slot, &file.name, file.bytes.clone())?;
            if let Some(number) = file.entry {
                patch.select((number as usize).wrapping_sub(1))?;
            }
        }
        patch.values.reset_sound();
        for value in &preset.values {
            patch
                .set(&value.id.to_ascii_lowercase(), &value.text, &[])
                .map_err(|cause| Error::about(format_args!("line {}", value.line), cause))?;
        }
        patch.label = Label::of(preset);
        *self = patch;
        Ok(())
    }

    /// What differs from Init, without the player's own settings.
    pub fn to_preset(&self) -> Preset {
        let changed = self
            .descriptor
            .params()
            .filter(|(id, param)| !param.is_players && self.values[*id] != param.default);
        let values = changed.map(|(id, param)| preset::Value {
            id: param.id.clone(),
            text: param.show(self.values[id]),
            line: 0,
        });
        let file =
            self.files.get(Slot::Main).filter(|_| self.plays_its_file()).map(|file| preset::File {
                slot: Slot::Main.key().into(),
                name: file.name.clone(),
                entry: self.entry.map(|entry| entry as u32 + 1),
                bytes: file.bytes.clone(),
            });
        let Label { name, category, description } = self.label.clone();
        Preset {
            plugin: self.descriptor.identity.id.into(),
            name,
            category,
            description,
            values: values.collect(),
            files: file.into_iter().collect(),
        }
    }
}
