//! Which column holds what, and where the points start.

use super::rows::Row;
use super::{is_id, time};
use crate::Error;
use crate::error::quoted;

const TIME_NAMES: &[&str] = &[
    "time",
    "t",
    "s",
    "sec",
    "secs",
    "seconds",
    "ms",
    "milliseconds",
    "timestamp",
    "zeit",
    "temps",
    "tiempo",
];
const ID_NAMES: &[&str] =
    &["id", "parameter", "param", "paramètre", "parámetro", "control", "key", "name"];
const VALUE_NAMES: &[&str] = &["value", "val", "setting", "wert", "valeur", "valor"];
/// These need a tempo or a sample rate, which the table does not have.
const FOREIGN_TIME_UNITS: &[&str] =
    &["beat", "beats", "bar", "bars", "tick", "ticks", "sample", "samples", "frame", "frames"];

pub struct Columns<'a> {
    pub time: usize,
    pub id: usize,
    pub value: usize,
    /// A column of units for the values.
    pub unit: Option<usize>,
    pub time_unit_s: f64,
    header: Option<&'a Row>,
}

impl<'a> Columns<'a> {
    /// The columns, and the rows that follow any title and header.
    pub fn find(rows: &'a [Row]) -> Result<(Self, &'a [Row]), Error> {
        let first_point = rows.iter().position(is_meant_as_point).unwrap_or(rows.len());
        for (index, row) in rows[..first_point].iter().enumerate() {
            if let Some(columns) = Self::from_header(row)? {
                return Ok(columns.after_units_row(&rows[index + 1..]));
            }
        }
        // With no header to end the title, a row of three cells may be a mistyped point.
        let is_wide = |row: &Row| row.cells.len() >= 3;
        let body = &rows[rows[..first_point].iter().position(is_wide).unwrap_or(first_point)..];
        if let Some((columns, after)) = Self::from_later_header(body)? {
            return Ok((columns, after));
        }
        let margin = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
        let time = body.iter().map(|row| margin(row).min(row.cells.len().saturating_sub(3))).min();
        let time = time.ok_or_else(|| Error::new("the file has no rows of time, id and value"))?;
        let columns = Self {
            time,
            id: time + 1,
            value: time + 2,
            unit: None,
            time_unit_s: 1.0,
            header: None,
        };
        Ok((columns, body))
    }

    /// A row under the header may give the time's unit, if it says nothing of the values.
    fn after_units_row(mut self, rows: &'a [Row]) -> (Self, &'a [Row]) {
        let Some((row, rest)) = rows.split_first() else { return (self, rows) };
        let is_blank = |column: usize| !row.cell(column).contains(char::is_alphanumeric);
        let unit_s =
            time::unit_s(&row.cell(self.time).trim_matches(['(', ')', '[', ']']).to_lowercase());
        if !(is_blank(self.id) && is_blank(self.value) && (unit_s.is_some() || is_blank(self.time)))
        {
            return (self, rows);
        }
        self.time_unit_s = unit_s.unwrap_or(self.time_unit_s);
        (self, rest)
    }

    /// A title may start with a number, or hold a date. A header after it shows that it is one,
    /// as long as nothing before the header is a whole point.
    fn from_later_header(rows: &'a [Row]) -> Result<Option<(Self, &'a [Row])>, Error> {
        for (index, row) in rows.iter().enumerate().take_while(|(_, row)| !row.looks_like_point()) {
            if let Some(columns) = Self::from_header(row)? {
                return Ok(Some((columns, &rows[index + 1..])));
            }
        }
        Ok(None)
    }

    fn from_header(row: &'a Row) -> Result<Option<Self>, Error> {
        let filled: Vec<usize> =
            (0..row.cells.len()).filter(|&i| !row.cell(i).is_empty()).collect();
        if filled.len() < 3 || row.has_time() {
            return Ok(None);
        }
        let mut free = filled.clone();
        let mut claim = |names: &[&str]| {
            // A whole name beats a first word: "time" over "time signature".
            let rank = |cell: &str| {
                let words = words(cell);
                let place =
                    names.iter().position(|name| words.first().is_some_and(|w| w == name))?;
                Some((words.len() > 1, place))
            };
            let ranked = (0..free.len()).filter_map(|at| Some((rank(row.cell(free[at]))?, at)));
            ranked.min().map(|(_, at)| free.remove(at))
        };
        let named = [claim(TIME_NAMES), claim(ID_NAMES), claim(VALUE_NAMES)];
        let unit = claim(&["unit", "units"]);
        let [time, id, value] = match named.iter().flatten().count() {
            3 => named.map(Option::unwrap_or_default),
            2 if free.len() == 1 => named.map(|column| column.unwrap_or(free[0])),
            1 if filled.len() == 3 && named.iter().zip(&filled).any(|(a, b)| *a == Some(*b)) => {
                [filled[0], filled[1], filled[2]]
            }
            2 => {
                return Err(Error::at_line(row.line, "name the columns time, id and value"));
            }
            _ => return Ok(None),
        };
        let time_words = words(row.cell(time));
        if time_words.iter().any(|word| FOREIGN_TIME_UNITS.contains(&word.as_str())) {
            let cause = format!("the column {} must give time in seconds", quoted(row.cell(time)));
            return Err(Error::at_line(row.line, cause));
        }
        let time_unit_s = time_words.iter().find_map(|word| time::unit_s(word)).unwrap_or(1.0);
        Ok(Some(Self { time, id, value, unit, time_unit_s, header: Some(row) }))
    }

    /// Files that were joined repeat their header.
    pub fn is_repeated_header(&self, row: &Row) -> bool {
        self.header.is_some_and(|header| header.cells == row.cells)
    }

    /// A cell that no column accounts for. It may be the second half of `2,5 s`, and so may a
    /// further column's cell if it is a number that follows a whole one.
    pub fn surplus_cell<'r>(&self, row: &'r Row) -> Option<&'r str> {
        let width = self.header.map_or(self.value + 1, |header| header.cells.len());
        let next = self.value + 1;
        let is_digit = |c: char| c.is_ascii_digit();
        let may_be_split = row.separator == ','
            && ![self.time, self.id].contains(&next)
            && row.cell(self.value).parse::<i64>().is_ok()
            && row.cell(next).starts_with(is_digit)
            && self.header.is_some_and(|header| is_for_remarks(header.cell(next)));
        if may_be_split && row.cell(next).trim_start_matches(is_digit).trim().len() <= 3 {
            return Some(row.cell(next));
        }
        row.cells.iter().skip(width).map(String::as_str).find(|cell| !cell.is_empty())
    }
}

fn is_for_remarks(name: &str) -> bool {
    let names = ["note", "comment", "remark", "description", "unit"];
    names.iter().any(|known| name.to_lowercase().starts_with(known))
}

/// Whether a row before any header is a point, even a faulty one, and not a title.
fn is_meant_as_point(row: &Row) -> bool {
    let is_numeric = |cell: &str| {
        cell.trim_start_matches(['-', '+', '.', ',']).starts_with(|c: char| c.is_ascii_digit())
    };
    let is_snake_case =
        |cell: &str| is_id(cell) && !cell.contains(|c: char| c.is_uppercase() || c == ' ');
    let mut cells = row.filled_cells();
    match (cells.next(), cells.next()) {
        (Some(first), _) if is_numeric(first) => true,
        (Some(first), Some(second)) if is_snake_case(first) && is_numeric(second) => true,
        _ => row.looks_like_point(),
    }
}

fn words(cell: &str) -> Vec<String> {
    let words = cell.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}
