//! The scales and chords that a pitch snaps to.

use shared_dsp::tuning::Snap::{self, *};

use super::{Param, ParamId, Values};

const NAMES: &[&str] = &[
    "Off",
    "Chromatic",
    "Major",
    "Minor",
    "Major Pentatonic",
    "Minor Pentatonic",
    "Whole Tone",
    "Major Chord",
    "Minor Chord",
    "Fifths",
    "Octaves",
];
const SNAPS: [Snap; NAMES.len()] = [
    Off,
    Chromatic,
    Major,
    Minor,
    MajorPentatonic,
    MinorPentatonic,
    WholeTone,
    MajorChord,
    MinorChord,
    Fifths,
    Octaves,
];

impl Param {
    /// A scale or a chord, or Off.
    pub fn snap(default: Snap) -> Self {
        Self::choice(NAMES, SNAPS.iter().position(|&snap| snap == default).unwrap_or(0))
    }
}

impl Values {
    /// A scale or a chord.
    pub fn snap(&self, id: ParamId) -> Snap {
        self.pick(id, &SNAPS)
    }
}
