//! Text as rows of trimmed cells, without comments and blank rows.

use super::{is_id, time};
use crate::Error;

/// Where they fit equally well the first wins: a comma also occurs inside numbers.
const SEPARATORS: [char; 4] = ['\t', ';', '|', ','];
/// How much of a file decides its separator.
const SAMPLE_ROWS: usize = 200;

pub struct Row {
    pub line: usize,
    pub separator: char,
    /// The last is not empty.
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", String::as_str)
    }

    pub fn filled_cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    /// Whether it has a time, an id and something more, in any order.
    pub fn looks_like_point(&self) -> bool {
        self.filled_cells().count() >= 3 && self.filled_cells().any(is_id) && self.has_time()
    }

    pub fn has_time(&self) -> bool {
        self.filled_cells().any(|cell| time::seconds(cell, 1.0).is_some())
    }
}

pub fn split(text: &str) -> Result<Vec<Row>, Error> {
    let separator = text.lines().find_map(declared_separator).unwrap_or_else(|| guess(text));
    let rows = split_at(text, separator, usize::MAX);
    match rows.iter().find(|row| has_swallowed_point(row)) {
        Some(row) => Err(Error::at_line(row.line, "a quote is not closed on this line")),
        None => Ok(rows),
    }
}

/// Excel's `sep=;` line.
fn declared_separator(line: &str) -> Option<char> {
    let line = line.trim_start_matches([' ', '"']);
    let separator = line.get(4..)?.chars().next()?;
    (line[..4].eq_ignore_ascii_case("sep=") && separator.is_ascii() && separator != '"')
        .then_some(separator)
}

fn guess(text: &str) -> char {
    let misfit = |&separator: &char| {
        let rows = split_at(text, separator, SAMPLE_ROWS);
        let points = rows.iter().filter(|row| row.looks_like_point()).count();
        let split_rows = rows.iter().filter(|row| row.cells.len() > 1).count();
        std::cmp::Reverse((points, split_rows, split_rows == 0 && separator == ','))
    };
    SEPARATORS.into_iter().min_by_key(misfit).unwrap_or(',')
}

/// An open quote takes the following lines into its cell.
fn has_swallowed_point(row: &Row) -> bool {
    let later_lines = row.cells.iter().flat_map(|cell| cell.lines().skip(1));
    later_lines.map(|line| line.replace('"', "")).any(|line| {
        let cells = line.split(row.separator).map(clean).collect();
        Row { cells, ..*row }.looks_like_point()
    })
}

fn split_at(text: &str, separator: char, limit_rows: usize) -> Vec<Row> {
    let tidied: String = text.lines().map(|line| tidy(line, separator) + "\n").collect();
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator as u8)
        .from_reader(tidied.as_bytes());
    // Reading text from memory with rows of any length has no way to fail.
    let records = reader.records().map_while(Result::ok);
    let rows = records.filter_map(|record| {
        let line = record.position()?.line() as usize;
        let cells = without_remark(record.iter());
        (!cells.is_empty()).then_some(Row { line, separator, cells })
    });
    rows.take(limit_rows).collect()
}

/// Blanks out a comment, in which a quote means nothing, and removes the blanks before an opening
/// quote, which `csv` would take as text. A blank line keeps a space, so that `csv` counts it.
fn tidy(line: &str, separator: char) -> String {
    let start = line.trim_start();
    let is_comment = is_remark(start) || (separator != ';' && start.starts_with(';'));
    if start.is_empty() || is_comment || declared_separator(line).is_some() {
        return " ".to_owned();
    }
    let line = line.replace(['“', '”', '„'], "\"");
    let pieces = line.split(separator).map(|piece| match piece.trim_start() {
        quoted if quoted.starts_with('"') => quoted,
        _ => piece,
    });
    pieces.collect::<Vec<_>>().join(separator.encode_utf8(&mut [0; 4]))
}

/// A spreadsheet's error values, such as `#REF!` and `#N/A`, are faults to report, not remarks.
fn is_remark(text: &str) -> bool {
    let word = text.split([' ', '\t', ',', ';', '|']).next().unwrap_or_default();
    let is_error_value = word.len() > 3
        && !word.contains(char::is_lowercase)
        && (word.ends_with(['!', '?']) || word == "#N/A");
    (text.starts_with('#') && !is_error_value) || text.starts_with("//")
}

/// A remark starts a cell or follows a blank, so the note name `C#4` is none.
fn without_remark<'a>(record: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut cells = Vec::new();
    for cell in record {
        let starts_word =
            |at: usize| cell[..at].chars().next_back().is_none_or(char::is_whitespace);
        let mut marks = cell.match_indices(['#', '/']).map(|(at, _)| at);
        // A cell of several lines stays whole, to be checked for an open quote.
        let remark = marks.find(|&at| starts_word(at) && is_remark(&cell[at..]));
        let remark = remark.filter(|_| !cell.contains('\n'));
        cells.push(clean(&cell[..remark.unwrap_or(cell.len())]));
        if remark.is_some() {
            break;
        }
    }
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    cells
}

/// Trims blanks, single quotes, and the apostrophe by which a spreadsheet marks `-6dB` as text.
fn clean(cell: &str) -> String {
    let is_edge = |c: char| c.is_whitespace() || "'‘’\u{200b}\u{feff}".contains(c);
    cell.trim_matches(is_edge).to_owned()
}
