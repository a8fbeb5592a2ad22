//! A cell as a time, with a decimal point or a decimal comma.

use crate::Error;
use crate::error::quoted;

/// Seconds in one of a unit, by its name in lower case.
pub fn unit_s(name: &str) -> Option<f64> {
    match name {
        "s" | "sec" | "secs" | "second" | "seconds" => Some(1.0),
        "ms" | "msec" | "millis" | "milliseconds" => Some(1e-3),
        "min" | "minutes" => Some(60.0),
        _ => None,
    }
}

/// A number with no unit of its own counts in units of `bare_unit_s`.
pub fn seconds(cell: &str, bare_unit_s: f64) -> Option<f64> {
    let cell = cell.to_lowercase().replace('−', "-");
    let number = cell.trim_end_matches(char::is_alphabetic);
    let unit_s = match &cell[number.len()..] {
        "" => bare_unit_s,
        name => unit_s(name)?,
    };
    let value: f64 = without_grouping(number.trim())?.replace(',', ".").parse().ok()?;
    // Dividing gives 300 ms exactly the value of 0.3.
    let time_s = if unit_s < 1.0 { value / unit_s.recip() } else { value * unit_s };
    time_s.is_finite().then_some(time_s)
}

/// Removes the marks between thousands from `1,200.5`, `1.200,5` or `1 200`.
fn without_grouping(number: &str) -> Option<String> {
    let (whole, fraction) = number.split_at(number.rfind(['.', ',']).unwrap_or(number.len()));
    let is_grouping = |c: char| c.is_whitespace() || ".,'’".contains(c);
    let is_well_grouped = whole.split(is_grouping).skip(1).all(|group| group.len() == 3);
    let repeats_mark = fraction.chars().next().is_some_and(|mark| whole.contains(mark));
    (is_well_grouped && !repeats_mark).then(|| whole.replace(is_grouping, "") + fraction)
}

/// `1,200` is 1.2, unless other times show that the file's decimal mark is the point. Then it may
/// as well be 1200, and likewise `1.200` among decimal commas.
pub fn check_decimal_marks<'a>(
    times: impl Iterator<Item = (usize, &'a str)> + Clone,
) -> Result<(), Error> {
    let has_decimal = |cell: &str, mark: char| {
        cell.rfind(['.', ',']).is_some_and(|at| cell[at..].starts_with(mark))
    };
    let may_be_thousands = |cell: &str, mark: char| {
        cell.split_once(mark).is_some_and(|(whole, rest)| {
            let digits = rest.chars().take_while(char::is_ascii_digit).count();
            whole.len() <= 3 && whole.starts_with(|c| ('1'..='9').contains(&c)) && digits == 3
        }) && has_decimal(cell, mark)
    };
    for (mark, other) in [(',', '.'), ('.', ',')] {
        let doubtful = times.clone().find(|(_, cell)| may_be_thousands(cell, mark));
        if let Some((line, cell)) = doubtful
            && times.clone().any(|(_, cell)| has_decimal(cell, other))
        {
            let cause = "can be read in two ways: use one decimal mark, and none between thousands";
            return Err(Error::at_line(line, format!("the time {} {cause}", quoted(cell))));
        }
    }
    Ok(())
}
