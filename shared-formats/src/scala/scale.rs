//! The `.scl` file: a description, a count and that many pitches.

use super::{Keymap, Line, decimal, lines};
use crate::{Error, text};

/// The pitches of one period. 1/1 is implied, and the last pitch is the period.
#[derive(Debug, Clone, PartialEq)]
pub struct Scale {
    description: String,
    pitches_cents: Vec<f64>,
}

impl Scale {
    /// Reads a `.scl` file.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        let text = text::decode_filled(bytes)?;
        let mut filled = lines(&text).filter(Line::is_filled);
        let has_description = lines(&text).next().is_some_and(|first| first.is_filled())
            || starts_with_description(filled.clone());
        let description = if has_description { filled.next() } else { None };
        let count_line = filled
            .next()
            .ok_or_else(|| Error::new("this is not a Scala scale: it has no number of pitches"))?;
        let count = count_line.whole_number().and_then(|count| usize::try_from(count).ok());
        let count = count.ok_or_else(|| {
            count_line.error("is not the number of pitches, which follows one line of description")
        })?;
        if filled.clone().count() != count && Keymap::read(bytes).is_ok() {
            return Err(Error::new("this is a keyboard map, not a scale"));
        }
        let pitches_cents = filled.take(count).map(pitch_cents).collect::<Result<Vec<_>, _>>()?;
        if pitches_cents.len() < count {
            let found = pitches_cents.len();
            let cause = format!("the scale announces {count} pitches but has {found}");
            return Err(Error::at_line(count_line.number, cause));
        }
        let description = description.map_or("", |line| line.text).to_owned();
        Ok(Self { description, pitches_cents })
    }

    /// The file's line of description, which may be empty.
    pub fn description(&self) -> &str {
        &self.description
    }

    pub(super) fn equal_temperament() -> Self {
        Self {
            description: String::new(),
            pitches_cents: (1..=12).map(|step| f64::from(step) * 100.0).collect(),
        }
    }

    pub(super) fn period_cents(&self) -> f64 {
        self.pitches_cents.last().copied().unwrap_or(0.0)
    }

    /// Any degree, extended by periods. A scale of no pitches has only 1/1.
    pub(super) fn degree_cents(&self, degree: i64) -> f64 {
        let count = self.pitches_cents.len().max(1) as i64;
        let within_cents = match degree.rem_euclid(count) as usize {
            0 => 0.0,
            step => self.pitches_cents[step - 1],
        };
        degree.div_euclid(count) as f64 * self.period_cents() + within_cents
    }
}

/// A blank first line is an empty description, unless a description and a count follow it.
fn starts_with_description<'a>(mut filled: impl Iterator<Item = Line<'a>>) -> bool {
    let Some(first) = filled.next() else {
        return false;
    };
    let remark = first.split().1;
    let is_bare_count =
        first.whole_number().is_some() && (remark.is_empty() || remark.starts_with('!'));
    !is_bare_count && filled.next().is_some_and(|second| second.whole_number().is_some())
}

fn pitch_cents(line: Line) -> Result<f64, Error> {
    let not_a_pitch = || line.error("is not a pitch: write cents as 701.955 or a ratio as 3/2");
    let (mut number, mut remark) = line.split();
    if number.contains(['.', ',']) {
        if matches!(number.as_bytes(), [b'1'..=b'9', b',', _, _, _]) {
            return Err(line.error("can be read in two ways: write cents with a decimal point"));
        }
        return decimal(&number).ok_or_else(not_a_pitch);
    }
    // Blanks may surround the slash.
    for _ in 0..2 {
        let goes_on = !number.contains('/') && remark.starts_with('/') && !remark.starts_with("//");
        if goes_on || number.ends_with('/') {
            let (more, after) = Line { text: remark, ..line }.split();
            number += &more;
            remark = after;
        }
    }
    let unit = remark.split_whitespace().next().unwrap_or_default().to_lowercase();
    if number.parse::<u64>().is_ok() && matches!(unit.as_str(), "cent" | "cents") {
        return Err(line.error("would be a ratio: cents need a decimal point"));
    }
    let (numerator, denominator) = number.split_once('/').unwrap_or((&number, "1"));
    let term = |digits: &str| decimal(digits).filter(|_| !digits.contains(['.', ',']));
    match (term(numerator), term(denominator)) {
        (Some(over), Some(under)) if over > 0.0 && under > 0.0 => {
            Ok(1200.0 * (over / under).log2())
        }
        (Some(_), Some(_)) => Err(line.error("is not a pitch: a ratio must be above zero")),
        _ => Err(not_a_pitch()),
    }
}
