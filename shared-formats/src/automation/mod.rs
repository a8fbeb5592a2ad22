//! Automation for the command: a table of time in seconds, parameter id and value.

mod columns;
mod rows;
mod time;

use columns::Columns;
use rows::Row;

use crate::error::quoted;
use crate::{Error, text};

/// One row of the table.
#[derive(Debug, Clone, PartialEq)]
pub struct Point {
    /// Where the row starts in the file, from 1.
    pub line: usize,
    pub time_s: f64,
    /// In lower case.
    pub id: String,
    /// As written, for the parameter to parse.
    pub value: String,
}

/// Reads a CSV file. Points are sorted by time, and those of one time keep the file's order.
pub fn read(bytes: &[u8]) -> Result<Vec<Point>, Error> {
    let text = text::decode_filled(bytes)?;
    let rows = rows::split(&text)?;
    let (columns, body) = Columns::find(&rows)?;
    let body: Vec<&Row> = body.iter().filter(|row| !columns.is_repeated_header(row)).collect();
    let mut points = body.iter().map(|row| point(row, &columns)).collect::<Result<Vec<_>, _>>()?;
    if points.is_empty() {
        return Err(Error::new("the file has a header but no rows of time, id and value"));
    }
    time::check_decimal_marks(body.iter().map(|row| (row.line, row.cell(columns.time))))?;
    points.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    Ok(points)
}

fn point(row: &Row, columns: &Columns) -> Result<Point, Error> {
    let fail = |cause: String| Err(Error::at_line(row.line, cause));
    let (time, id, value) = (row.cell(columns.time), row.cell(columns.id), row.cell(columns.value));
    let comma_hint = match row.separator {
        ',' => "; put a number with a decimal comma in quotes",
        _ => "",
    };
    if [time, id, value].iter().any(|cell| cell.contains('\n')) {
        return fail("a quote is not closed on this line".to_owned());
    }
    if row.filled_cells().count() == 1 {
        let separator = match row.separator {
            '\t' => "tabs".to_owned(),
            other => format!("\"{other}\""),
        };
        let found = quoted(row.filled_cells().next().unwrap_or_default());
        return fail(format!("{found} is not a time, an id and a value separated by {separator}"));
    }
    for (cell, what) in [(time, "time"), (id, "parameter id"), (value, "value")] {
        if cell.is_empty() {
            return fail(format!("the {what} is missing"));
        }
    }
    let Some(time_s) = time::seconds(time, columns.time_unit_s) else {
        return fail(format!("{} is not a time in seconds, such as 1.5", quoted(time)));
    };
    if time_s < 0.0 {
        return fail(format!("the time {} lies before the start", quoted(time)));
    }
    if !is_id(id) || !id.is_ascii() {
        let hint = if id.parse::<u64>().is_ok() { comma_hint } else { "" };
        return fail(format!("{} is not a parameter id{hint}", quoted(id)));
    }
    if let Some(surplus) = columns.surplus_cell(row) {
        return fail(format!("{} is one cell too many{comma_hint}", quoted(surplus)));
    }
    let unit = columns.unit.map_or("", |index| row.cell(index));
    Ok(Point {
        line: row.line,
        // Adding zero turns -0 into 0, which would otherwise sort first.
        time_s: time_s + 0.0,
        id: id.to_lowercase(),
        value: format!("{value} {unit}").trim_end().to_owned(),
    })
}

fn is_id(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic)
}
