//! TOML as a preset, with a line number for every complaint.

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::{FORMAT, File, Preset, Value};
use crate::error::quoted;
use crate::{Error, packed, text};

/// For all embedded files together, unpacked.
const LIMIT_FILES_BYTES: usize = 1 << 30;
const TOP_KEYS: &[&str] =
    &["format", "plugin", "name", "category", "description", "values", "files"];
const FILE_KEYS: &[&str] = &["name", "entry", "data"];

/// Reads a preset file. Only `format` and `plugin` are required.
pub fn read(bytes: &[u8]) -> Result<Preset, Error> {
    let text = with_plain_spaces(&text::decode_filled(bytes)?);
    let source = Source::new(&text);
    let (table, syntax_errors) = DeTable::parse_recoverable(&text);
    let top: Vec<Entry> = source.entries(table.get_ref()).collect();
    // The version comes first: a newer format may differ in any other way.
    let format = top.iter().find(|entry| entry.key == "format");
    if let Some(newer) = format.and_then(Entry::whole_number).filter(|&format| format > FORMAT) {
        return Err(Error::new(format!(
            "the preset is in format {newer}, from a newer version of Antinode; \
             this version reads format {FORMAT}"
        )));
    }
    if let Some(error) = syntax_errors.iter().min_by_key(|error| error.span().map(|at| at.start)) {
        return Err(source.syntax_error(error));
    }
    if !top.iter().any(|entry| ["format", "plugin"].contains(&entry.key.to_lowercase().as_str())) {
        return Err(Error::new("this is not an Antinode preset: it names no format and no plugin"));
    }

    let mut preset = Preset::default();
    for entry in &top {
        match entry.key {
            "format" if entry.whole_number() == Some(FORMAT) => {}
            "format" => return Err(entry.error(&format!("must be {FORMAT}"))),
            "plugin" => preset.plugin = entry.text()?.trim().to_lowercase(),
            "name" => preset.name = entry.text()?,
            "category" => preset.category = entry.text()?,
            "description" => preset.description = entry.text()?,
            "values" => preset.values = read_values(&source, entry.table()?)?,
            "files" => preset.files = read_files(&source, entry.table()?)?,
            _ => return Err(entry.unknown(TOP_KEYS, "parameters belong under [values]")),
        }
    }
    if format.is_none() {
        return Err(Error::new(format!("the preset lacks the line format = {FORMAT}")));
    }
    if preset.plugin.is_empty() {
        return Err(Error::new("the preset does not name its plugin, as in plugin = \"reverb\""));
    }
    Ok(preset)
}

/// Text copied from a web page has no-break spaces, which TOML allows only within quotes.
fn with_plain_spaces(text: &str) -> String {
    let is_quote = |c: char| c == '"' || c == '\'';
    let plain = |part: &str| part.replace(['\u{a0}', '\u{202f}'], " ");
    let mend = |line: &str| {
        let start = line.find(is_quote).unwrap_or(line.len());
        let end = line.rfind(is_quote).unwrap_or(line.len());
        plain(&line[..start]) + &line[start..end] + &plain(&line[end..])
    };
    text.split_inclusive('\n').map(mend).collect()
}

fn read_values(source: &Source, table: &DeTable) -> Result<Vec<Value>, Error> {
    let value = |entry: Entry| {
        Ok(Value { id: entry.key.to_owned(), text: entry.text()?, line: entry.line })
    };
    source.entries(table).map(value).collect()
}

fn read_files(source: &Source, table: &DeTable) -> Result<Vec<File>, Error> {
    let mut files = Vec::new();
    let mut room_bytes = LIMIT_FILES_BYTES;
    for slot in source.entries(table) {
        let (mut name, mut chosen, mut bytes) = (String::new(), None, None);
        for entry in source.entries(slot.table()?) {
            match entry.key {
                "name" => name = entry.text()?,
                "entry" => {
                    let number = entry.whole_number().and_then(|n| u32::try_from(n).ok());
                    chosen = Some(number.ok_or_else(|| entry.error("must be a whole number"))?);
                }
                "data" => {
                    let unpacked = packed::unpack(&entry.text()?, room_bytes);
                    bytes = Some(unpacked.map_err(|e| Error::at_line(entry.line, e.to_string()))?);
                }
                _ => return Err(entry.unknown(FILE_KEYS, "a file has a name, an entry and data")),
            }
        }
        let bytes = bytes.ok_or_else(|| slot.error("has no data"))?;
        room_bytes -= bytes.len();
        files.push(File { slot: slot.key.to_owned(), name, entry: chosen, bytes });
    }
    Ok(files)
}

/// The text, indexed by line.
struct Source<'a> {
    text: &'a str,
    line_ends: Vec<usize>,
}

impl<'a> Source<'a> {
    fn new(text: &'a str) -> Self {
        let line_ends = text.match_indices('\n').map(|(offset, _)| offset).collect();
        Self { text, line_ends }
    }

    fn line(&self, offset: usize) -> usize {
        1 + self.line_ends.partition_point(|&end| end < offset)
    }

    fn entries(&self, table: &'a DeTable) -> impl Iterator<Item = Entry<'a>> {
        table.iter().map(|(key, value): (&Spanned<DeString>, _)| Entry {
            key: key.get_ref(),
            value: value.get_ref(),
            line: self.line(key.span().start),
        })
    }

    fn syntax_error(&self, error: &toml::de::Error) -> Error {
        let line = self.line(error.span().map_or(0, |span| span.start));
        let content = self.text.lines().nth(line - 1).unwrap_or_default().trim();
        let value = content.split_once('=').map(|(_, value)| value.trim());
        let cause = if error.message().contains("duplicate") {
            "repeats a key that is already set"
        } else if content.contains(['“', '”', '„', '‘', '’']) && !content.contains('"') {
            "has curly quotes; use straight ones"
        } else if value.is_some_and(|value| !value.starts_with(['"', '\'', '[', '{'])) {
            "needs its value in quotes, as in decay = \"2.5 s\""
        } else {
            &format!("is not valid TOML: {}", error.message())
        };
        Error::at_line(line, format!("{} {cause}", quoted(content)))
    }
}

struct Entry<'a> {
    key: &'a str,
    value: &'a DeValue<'a>,
    line: usize,
}

impl<'a> Entry<'a> {
    fn text(&self) -> Result<String, Error> {
        match self.value {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Boolean(flag) => Ok(flag.to_string()),
            DeValue::Float(number) => Ok(number.as_str().to_owned()),
            DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
                .map(|number| number.to_string())
                .map_err(|_| self.error("is too large a number")),
            _ => Err(self.error("must be one value: text in quotes, or a number")),
        }
    }

    fn whole_number(&self) -> Option<i64> {
        self.text().ok()?.trim().parse().ok()
    }

    fn table(&self) -> Result<&'a DeTable<'a>, Error> {
        self.value.as_table().ok_or_else(|| self.error("must be a heading in square brackets"))
    }

    fn unknown(&self, known: &[&str], otherwise: &str) -> Error {
        match text::suggest(self.key, known.iter().copied()) {
            Some(near) => {
                self.error(&format!("is not a key of a preset; did you mean \"{near}\"?"))
            }
            None => self.error(&format!("is not a key of a preset; {otherwise}")),
        }
    }

    fn error(&self, complaint: &str) -> Error {
        Error::at_line(self.line, format!("{} {complaint}", quoted(self.key)))
    }
}
