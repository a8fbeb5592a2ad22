//! Scala scales (`.scl`) and keyboard maps (`.kbm`), after Manuel Op de Coul's description of them.

mod keymap;
mod scale;

pub use keymap::Keymap;
pub use scale::Scale;

use crate::Error;

/// The frequency of each MIDI key, or `None` where the key is unmapped.
///
/// No scale means twelve-tone equal temperament. No keymap means one degree a key, with 1/1 on
/// note 60 at 261.6256 Hz.
pub fn frequencies_hz(
    scale: Option<&Scale>,
    keymap: Option<&Keymap>,
) -> Result<[Option<f64>; 128], Error> {
    let (equal, linear) = (Scale::equal_temperament(), Keymap::linear());
    let (scale, keymap) = (scale.unwrap_or(&equal), keymap.unwrap_or(&linear));
    let frequencies_hz = std::array::from_fn(|key| keymap.frequency_hz(key as i64, scale));
    if frequencies_hz.iter().all(Option::is_none) {
        return Err(Error::new("the keyboard map leaves every key unmapped"));
    }
    Ok(frequencies_hz)
}

/// A line that is not a comment, trimmed.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, text)| !text.starts_with('!'))
        .map(|(number, text)| Line { number, text })
}

impl<'a> Line<'a> {
    fn is_filled(&self) -> bool {
        !self.text.is_empty()
    }

    /// The number that starts the line, and the remark after it. There is no number where the
    /// same word goes on with more digits, as `7\12` or `1e3` would be misread as 7 or 1.
    fn split(&self) -> (String, &'a str) {
        let is_numeric = |c: char| c.is_ascii_digit() || ".,/+-−".contains(c);
        let end = self.text.find(|c| !is_numeric(c)).unwrap_or(self.text.len());
        let (number, remark) = self.text.split_at(end);
        let mut same_word =
            remark.chars().take_while(|&c| !c.is_whitespace() && !"!;#(".contains(c));
        if same_word.any(|c| c.is_ascii_digit()) {
            return (String::new(), self.text);
        }
        (number.trim_end_matches(',').replace('−', "-"), remark.trim())
    }

    fn whole_number(&self) -> Option<i64> {
        self.split().0.parse::<i32>().ok().map(i64::from)
    }

    fn error(&self, complaint: &str) -> Error {
        Error::at_line(self.number, format!("{} {complaint}", crate::error::quoted(self.text)))
    }
}

/// A finite number with a decimal point or a decimal comma.
fn decimal(number: &str) -> Option<f64> {
    number.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite())
}
