//! Presets: readable TOML, with the user's files embedded.

mod name;
mod read;
mod write;

pub use name::file_name;
pub use read::read;
pub use write::write;

/// The version that is written, and the newest that is read.
const FORMAT: i64 = 1;

/// One plugin's settings as text. What ids and values mean is the plugin's business.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Preset {
    /// The plugin's id.
    pub plugin: String,
    pub name: String,
    pub category: String,
    pub description: String,
    /// In the order of the file.
    pub values: Vec<Value>,
    pub files: Vec<File>,
}

/// A parameter's value, as the editor would take it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Value {
    pub id: String,
    pub text: String,
    /// Where it was read, from 1. Not used in writing.
    pub line: usize,
}

/// A user's file, carried inside the preset.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct File {
    /// What the plugin uses it for.
    pub slot: String,
    /// For display only: never a path to open.
    pub name: String,
    /// Which entry is chosen, where the file holds several.
    pub entry: Option<u32>,
    pub bytes: Vec<u8>,
}
