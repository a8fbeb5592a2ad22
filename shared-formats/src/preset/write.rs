//! A preset as TOML.

use toml_writer::{ToTomlKey, ToTomlValue, TomlStringBuilder};

use super::{FORMAT, Preset};
use crate::packed;

/// Editors and version control cope badly with one line of megabytes.
const DATA_LINE_CHARS: usize = 100;

/// The text of a preset file. Of values with one id, or files with one slot, the last is written.
pub fn write(preset: &Preset) -> String {
    let mut text = format!("format = {FORMAT}\n");
    text += &entry("plugin", &preset.plugin);
    text += &entry("name", &preset.name);
    text += &entry("category", &preset.category);
    text += &entry("description", &preset.description);
    text += "\n[values]\n";
    for value in last_of_each(&preset.values, |value| &value.id) {
        text += &entry(&value.id, &value.text);
    }
    for file in last_of_each(&preset.files, |file| &file.slot) {
        text += &format!("\n[files.{}]\n", file.slot.to_toml_key());
        text += &entry("name", &file.name);
        if let Some(number) = file.entry {
            text += &format!("entry = {number}\n");
        }
        text += "data = '''\n";
        let data = packed::pack(&file.bytes);
        for start in (0..data.len()).step_by(DATA_LINE_CHARS) {
            text += &data[start..data.len().min(start + DATA_LINE_CHARS)];
            text += "\n";
        }
        text += "'''\n";
    }
    text
}

/// Always on one line, so that an editor's line ends cannot change a value.
fn entry(key: &str, value: &str) -> String {
    let value = TomlStringBuilder::new(value).as_basic();
    format!("{} = {}\n", key.to_toml_key(), value.to_toml_value())
}

fn last_of_each<T>(items: &[T], key: fn(&T) -> &String) -> impl Iterator<Item = &T> {
    items.iter().enumerate().filter_map(move |(index, item)| {
        let is_last = items[index + 1..].iter().all(|later| key(later) != key(item));
        is_last.then_some(item)
    })
}
