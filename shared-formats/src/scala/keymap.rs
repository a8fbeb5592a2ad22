//! The `.kbm` file: which key plays which degree, and at what frequency.

use std::ops::RangeInclusive;

use super::{Line, Scale, decimal, lines};
use crate::{Error, text};

/// Nine equal semitones below 440 Hz.
const MIDDLE_C_HZ: f64 = 261.625_565_300_598_6;

/// A repeating pattern of scale degrees over the keys, with one key's frequency.
#[derive(Debug, Clone, PartialEq)]
pub struct Keymap {
    /// Keys in the pattern; 0 is one degree a key.
    size: i64,
    keys: RangeInclusive<i64>,
    /// The key that takes the first entry.
    middle_key: i64,
    reference_key: i64,
    reference_hz: f64,
    /// The degree by which the pattern rises each time; 0 is the scale's period.
    octave_degree: i64,
    /// Unmapped entries at the end may be missing.
    degrees: Vec<Option<i64>>,
}

impl Keymap {
    /// Reads a `.kbm` file.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        // A faulty map may also read as a scale, so only a start in words counts.
        let text = text::decode_filled(bytes)?;
        let has_words =
            lines(&text).find(Line::is_filled).is_some_and(|line| line.whole_number().is_none());
        if has_words && super::Scale::parse(bytes).is_ok() {
            return Err(Error::new("this is a Scala scale, not a keyboard map"));
        }
        Self::read(bytes)
    }

    /// Without the look at whether it is a scale, so that a scale's parser can call it.
    pub(super) fn read(bytes: &[u8]) -> Result<Self, Error> {
        let text = text::decode_filled(bytes)?;
        let mut lines = lines(&text);
        let mut next = |what: &str| {
            let line = lines.find(Line::is_filled);
            line.ok_or_else(|| Error::new(format!("the keyboard map ends before {what}")))
        };
        let mut whole = |what: &str, least: i64| {
            let line = next(what)?;
            let number = line.whole_number().filter(|&number| number >= least);
            Ok::<_, Error>((number.ok_or_else(|| line.error(&format!("is not {what}")))?, line))
        };

        let (size, _) = whole("the size of the map", 0)?;
        let (first_key, _) = whole("the first note's number", i64::MIN)?;
        let (last_key, _) = whole("the last note's number", first_key)?;
        let (middle_key, _) = whole("the middle note's number", i64::MIN)?;
        let (reference_key, reference_line) = whole("the reference note's number", i64::MIN)?;
        let line = next("the reference frequency")?;
        let reference_hz = decimal(&line.split().0)
            .filter(|&hz| hz > 0.0)
            .ok_or_else(|| line.error("is not a frequency above 0 Hz"))?;
        let line = next("the degree of the formal octave")?;
        let octave_degree = line
            .whole_number()
            .ok_or_else(|| line.error("is not the degree of the formal octave"))?;

        let keymap = Self {
            size,
            keys: first_key..=last_key,
            middle_key,
            reference_key,
            reference_hz,
            octave_degree,
            degrees: read_degrees(lines, size as usize)?,
        };
        if keymap.key_cents(reference_key, &Scale::equal_temperament()).is_none() {
            let cause = format!("the reference note, {reference_key}, is unmapped");
            return Err(Error::at_line(reference_line.number, cause));
        }
        Ok(keymap)
    }

    pub(super) fn linear() -> Self {
        Self {
            size: 0,
            keys: 0..=127,
            middle_key: 60,
            reference_key: 60,
            reference_hz: MIDDLE_C_HZ,
            octave_degree: 0,
            degrees: Vec::new(),
        }
    }

    pub(super) fn frequency_hz(&self, key: i64, scale: &Scale) -> Option<f64> {
        let cents = self.key_cents(key, scale)? - self.key_cents(self.reference_key, scale)?;
        let hz = self.reference_hz * (cents / 1200.0).exp2();
        (self.keys.contains(&key) && hz.is_normal()).then_some(hz)
    }

    fn key_cents(&self, key: i64, scale: &Scale) -> Option<f64> {
        let steps = key - self.middle_key;
        if self.size == 0 {
            return Some(scale.degree_cents(steps));
        }
        let degree = (*self.degrees.get(steps.rem_euclid(self.size) as usize)?)?;
        let octave_cents = match self.octave_degree {
            0 => scale.period_cents(),
            degree => scale.degree_cents(degree),
        };
        Some(steps.div_euclid(self.size) as f64 * octave_cents + scale.degree_cents(degree))
    }
}

fn read_degrees<'a>(
    lines: impl Iterator<Item = Line<'a>> + Clone,
    size: usize,
) -> Result<Vec<Option<i64>>, Error> {
    let degree = |line: Line| match line.text.as_bytes() {
        [b'x' | b'X', rest @ ..] if !rest.first().is_some_and(u8::is_ascii_alphanumeric) => {
            Ok(None)
        }
        _ => match line.whole_number() {
            Some(degree) => Ok(Some(degree)),
            None => Err(line.error("is neither a scale degree nor x for an unmapped key")),
        },
    };
    let entries = lines.clone().filter(Line::is_filled).take(size);
    let degrees = entries.map(degree).collect::<Result<Vec<_>, _>>()?;
    // In a short list a gap may stand for a key, and skipping it would shift all the keys after.
    let mut from_gap = lines.skip_while(|line| !line.is_filled()).skip_while(Line::is_filled);
    match from_gap.next() {
        Some(gap) if degrees.len() < size && from_gap.any(|line| line.is_filled()) => {
            Err(Error::at_line(gap.number, "an entry is blank: write x for an unmapped key"))
        }
        _ => Ok(degrees),
    }
}
