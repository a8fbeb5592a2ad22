//! Lengths of time that follow the host's tempo.

use super::{Param, ParamId, Values};

const NAMES: &[&str] = &[
    "Off", "8/1", "4/1", "2/1", "1/1", "1/2.", "1/2", "1/2T", "1/4.", "1/4", "1/4T", "1/8.", "1/8",
    "1/8T", "1/16.", "1/16", "1/16T", "1/32",
];
/// In 24ths of a quarter note.
const CLOCKS: [u16; NAMES.len()] =
    [0, 768, 384, 192, 96, 72, 48, 32, 36, 24, 16, 18, 12, 8, 9, 6, 4, 3];

impl Param {
    /// A note value, or Off.
    pub fn note_value() -> Self {
        Self::choice(NAMES, 0)
    }
}

impl Values {
    /// A note value in quarter notes.
    pub fn beats(&self, id: ParamId) -> Option<f32> {
        Some(f32::from(self.pick(id, &CLOCKS)) / 24.0).filter(|&beats| beats > 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn note_values_last_as_long_as_their_names_say() {
        for (name, clocks) in NAMES.iter().zip(CLOCKS).skip(1) {
            let (over, under) = name.trim_end_matches(['.', 'T']).split_once('/').unwrap();
            let plain = 96 * over.parse::<u16>().unwrap() / under.parse::<u16>().unwrap();
            let sixths = if name.ends_with('.') {
                9
            } else if name.ends_with('T') {
                4
            } else {
                6
            };
            assert_eq!(6 * clocks, plain * sixths, "{name}");
        }
    }
}
