//! Values as text, and back.

use super::{Domain, Param, Unit};
use crate::Error;

const KEY_NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];

impl Param {
    /// The value with its unit. [`parse`](Self::parse) reads it back exactly.
    pub fn show(&self, value: f32) -> String {
        let value = self.nearest(value);
        match self.domain {
            Domain::Switch => (if value > 0.0 { "On" } else { "Off" }).into(),
            Domain::Choice(names) => names[value as usize].into(),
            Domain::Integer(..) if self.unit == Unit::Key => {
                format!("{}{}", KEY_NAMES[value as usize % 12], value as i32 / 12 - 1)
            }
            Domain::Integer(..) => show_number(value.into(), 0, self.unit),
            Domain::Number(range) => {
                show_number(value.into(), range.decimals_at(value.into()), self.unit)
            }
        }
    }

    /// The values that it takes, in words.
    pub fn show_domain(&self) -> String {
        match self.domain {
            Domain::Switch => "Off, On".into(),
            Domain::Choice(names) => names.join(", "),
            _ => format!("{} to {}", self.show(self.limits().0), self.show(self.limits().1)),
        }
    }

    /// Reads a value as a person types it. One beyond the range is an error.
    pub fn parse(&self, text: &str) -> Result<f32, Error> {
        let fault = |what: &str| {
            Error(format!("\"{}\" {what}; it takes {}", text.trim(), self.show_domain()))
        };
        let value = self.read(text).ok_or_else(|| fault("cannot be read"))?;
        let (min, max) = self.limits();
        if !(min..=max).contains(&value) {
            return Err(fault("is out of range"));
        }
        if !matches!(self.domain, Domain::Number(_)) && value.fract() != 0.0 {
            return Err(fault("is not a whole number"));
        }
        Ok(self.nearest(value))
    }

    /// Reads a value as a person types it, and takes the nearest that the parameter has.
    pub fn parse_nearest(&self, text: &str) -> Option<f32> {
        self.read(text).map(|value| self.nearest(value))
    }

    fn read(&self, text: &str) -> Option<f32> {
        let text = folded(text);
        match self.domain {
            Domain::Switch => match text.as_str() {
                "on" | "true" | "yes" | "1" => Some(1.0),
                "off" | "false" | "no" | "0" => Some(0.0),
                _ => None,
            },
            Domain::Choice(names) => {
                let plain = |text: &str| text.replace(['_', '-'], "");
                // "4" is enough for "4x".
                let is_meant =
                    |name: String| name == plain(&text) || name.strip_suffix('x') == Some(&text);
                names
                    .iter()
                    .position(|name| is_meant(plain(&folded(name))))
                    .map(|index| index as f32)
            }
            _ if self.unit == Unit::Key => {
                read_key(&text).or_else(|| read_number(&text, self.unit))
            }
            _ => self.read_quantity(&text),
        }
    }

    /// `1,200` is 1.2 or 1200. Only a range that rules one out can tell.
    fn read_quantity(&self, text: &str) -> Option<f32> {
        let (min, max) = self.limits();
        let is_in_range = |value: &f32| (min..=max).contains(value);
        let may_be_grouped = !text.contains('.')
            && text.split_once(',').is_some_and(|(head, tail)| {
                !head.trim_start_matches(['-', '+', '0']).is_empty()
                    && tail.bytes().take_while(u8::is_ascii_digit).count() == 3
            });
        let decimal = read_number(text, self.unit);
        match read_number(&text.replace(',', ""), self.unit)
            .filter(|value| may_be_grouped && is_in_range(value))
        {
            Some(grouped) => decimal.filter(is_in_range).is_none().then_some(grouped),
            None => decimal,
        }
    }
}

/// Lower case with no spaces, and with plain minus signs.
fn folded(text: &str) -> String {
    let plain = |c| if matches!(c, '\u{2212}' | '\u{2013}') { '-' } else { c };
    text.chars().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase).map(plain).collect()
}

fn show_number(value: f64, decimals: i32, unit: Unit) -> String {
    let (symbol, power) = unit.shown_for(value);
    let digits = format!("{:.*}", (decimals + power).max(0) as usize, value / 10f64.powi(power));
    let digits = if digits.contains('.') {
        digits.trim_end_matches('0').trim_end_matches('.')
    } else {
        &digits
    };
    let gap =
        if matches!(unit, Unit::None | Unit::Key | Unit::Ratio | Unit::Degrees) { "" } else { " " };
    format!("{digits}{gap}{symbol}")
}

fn read_number(text: &str, unit: Unit) -> Option<f32> {
    let text = text.replace('\u{221e}', "inf");
    // Beside a point, a comma groups thousands. Alone it is a decimal mark.
    let text = match (text.rfind(','), text.rfind('.')) {
        (Some(comma), Some(point)) if comma < point => text.replace(',', ""),
        (Some(_), _) => text.replace('.', "").replace(',', "."),
        _ => text,
    };
    let splits = (1..=text.len().min(64)).rev().filter_map(|end| text.split_at_checked(end));
    let (number, suffix) =
        splits.filter_map(|(head, tail)| Some((head.parse::<f64>().ok()?, tail))).next()?;
    let value = match suffix.strip_prefix('/') {
        Some(divisor) if unit == Unit::Times => number / divisor.parse::<f64>().ok()?,
        _ => number * unit.factor(suffix)?,
    };
    (!value.is_nan()).then_some(value as f32)
}

fn read_key(text: &str) -> Option<f32> {
    let letter = text.get(..1)?;
    let class = KEY_NAMES.iter().position(|name| name.eq_ignore_ascii_case(letter))? as i32;
    let (shift, octave) = match text[1..].split_at_checked(1)? {
        ("#", octave) => (1, octave),
        ("b", octave) => (-1, octave),
        _ => (0, &text[1..]),
    };
    Some((12 * (i32::from(octave.parse::<i8>().ok()?) + 1) + class + shift) as f32)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::param::Range;

    #[test]
    fn reads_what_people_type() {
        let time = Param::number(Unit::Seconds, Range::logarithmic(0.001, 30.0), 1.0);
        let pitch = Param::number(Unit::Hertz, Range::logarithmic(1.0, 20_000.0), 1.0);
        let level = Param::number(Unit::Decibels, Range::fader(-96.0, 12.0), 0.0);
        let ratio = Param::number(Unit::Times, Range::linear(0.0, 8.0, 3), 1.0);
        let key = Param::integer(Unit::Key, 0, 127, 60);
        let choice = Param::choice(&["Saw Up", "4x"], 0);
        #[rustfmt::skip]
        let cases = [
            (&time, "2,5 s", 2.5), (&time, "2500ms", 2.5), (&time, "2.5", 2.5), (&time, "1e-3", 0.001),
            (&pitch, "1k", 1000.0), (&pitch, "1.2 kHz", 1200.0), (&pitch, "1,200.0 Hz", 1200.0),
            (&level, "-inf", f32::NEG_INFINITY), (&level, "\u{2212}6\u{a0}dB", -6.0), (&level, "+3dB", 3.0),
            (&ratio, "1,414", 1.414), (&ratio, "3/2", 1.5), (&key, "Bb3", 58.0), (&key, "c-1", 0.0), (&key, "61", 61.0),
            (&choice, "SAW_UP", 0.0), (&choice, "4", 1.0),
        ];
        for (param, text, value) in cases {
            assert_eq!(param.parse(text), Ok(value), "{text}");
        }
        for text in ["", "fast", "nan", "3 dB", "1.2.3", "31", "inf", "1,200 ms"] {
            assert!(
                time.parse(text).unwrap_err().to_string().ends_with("it takes 1 ms to 30 s"),
                "{text}"
            );
        }
    }
}
