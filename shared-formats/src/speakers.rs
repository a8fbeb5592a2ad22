//! A speaker layout as text: a line for each channel, with its azimuth and its elevation in degrees.

use crate::error::quoted;
use crate::{Error, text};

const MOST_CHANNELS: usize = 16;

/// A channel's azimuth and elevation, or none for a subwoofer.
pub type Channel = Option<[f64; 2]>;

/// Commas separate, unless something else already does. Then they may be decimal.
fn words(line: &str) -> Vec<String> {
    let line = line.replace(['"', '\u{b0}'], "").replace('\u{2212}', "-").replace(", ", " ");
    // A space in a name, as in "Front left,30,0", does not count.
    let has_others = line.contains(';')
        || line.trim().contains(char::is_whitespace)
            && !line
                .split_whitespace()
                .any(|word| word.starts_with(char::is_alphabetic) && word.contains(','));
    let words = line.split(|c: char| c.is_whitespace() || c == ';' || c == ',' && !has_others);
    words
        .map(|word| word.trim_matches(',').replace(',', "."))
        .filter(|word| !word.is_empty())
        .collect()
}

/// `heading` says whether the elevation comes first, if it has a column.
fn channel(line: &str, heading: Option<bool>) -> Result<Channel, String> {
    let words = words(line);
    let mut numbers: Vec<_> = words
        .iter()
        .filter_map(|word| word.parse::<f64>().ok().filter(|number| number.is_finite()))
        .collect();
    if heading == Some(true) {
        numbers.reverse();
    }
    let is_slip = |word: &String| {
        word.parse::<f64>().is_err()
            && word.starts_with(|c: char| c.is_numeric() || "+-.(".contains(c))
    };
    match numbers[..] {
        _ if words.iter().any(|word| word.to_lowercase().starts_with("lfe")) => Ok(None),
        _ if words.iter().any(is_slip) => {
            Err(format!("{} has a number that cannot be read", quoted(line)))
        }
        [azimuth, ..] if azimuth.abs() > 360.0 => {
            Err(format!("an azimuth of {azimuth} degrees is more than a turn"))
        }
        [_, elevation, ..] if elevation.abs() > 90.0 => {
            Err(format!("an elevation of {elevation} degrees is past the pole"))
        }
        [azimuth] if heading.is_none() => Ok(Some([azimuth, 0.0])),
        [azimuth, elevation] => Ok(Some([azimuth, elevation])),
        _ => Err(format!("{} is not an azimuth and an elevation in degrees, or LFE", quoted(line))),
    }
}

/// Names beside the numbers, titles, and comments from `#` are ignored.
pub fn read(bytes: &[u8]) -> Result<Vec<Channel>, Error> {
    let (mut channels, mut heading) = (Vec::<Channel>::new(), None);
    for (number, line) in (1..).zip(text::decode_filled(bytes)?.lines()) {
        let line = line.split('#').next().unwrap_or_default().trim();
        let lower = line.to_lowercase();
        if channels.is_empty() && !line.contains(char::is_numeric) && !lower.contains("lfe") {
            let columns = lower.find("az").zip(lower.find("elev"));
            heading = heading.or(columns.map(|(azimuth, elevation)| elevation < azimuth));
            continue;
        } else if words(line).is_empty() {
            continue;
        }
        let new = channel(line, heading).map_err(|cause| Error::at_line(number, cause))?;
        let is_same = |[a, b]: [[f64; 2]; 2]| {
            (a[1] - b[1]).abs() < 0.1
                && (a[1].abs() > 89.9 || (a[0] - b[0] + 0.1).rem_euclid(360.0) < 0.2)
        };
        if let Some(other) = channels
            .iter()
            .position(|other| other.zip(new).is_some_and(|pair| is_same(pair.into())))
        {
            return Err(Error::at_line(
                number,
                format!("channel {} stands there already", other + 1),
            ));
        }
        if channels.len() == MOST_CHANNELS {
            return Err(Error::at_line(
                number,
                format!("a layout has at most {MOST_CHANNELS} channels"),
            ));
        }
        channels.push(new);
    }
    if channels.iter().flatten().count() < 2 {
        return Err(Error::new(
            "a layout needs at least two speakers, each on a line with its azimuth and elevation",
        ));
    }
    Ok(channels)
}
