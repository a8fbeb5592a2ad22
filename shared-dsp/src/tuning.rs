//! The pitch of each key, and the scales that a free pitch snaps to.

/// A pitch, or none, for each of the 128 keys. The default is equal temperament with A4 at 440 Hz.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tuning {
    semitones: [Option<f32>; 128],
}

impl Default for Tuning {
    fn default() -> Self {
        Self { semitones: std::array::from_fn(|key| Some(key as f32 - 69.0)) }
    }
}

impl Tuning {
    /// Keys with no frequency, or with one that is not a positive number, stay silent.
    pub fn from_hz(frequencies_hz: &[Option<f64>; 128]) -> Self {
        let semitones = frequencies_hz.map(|hz| {
            hz.map(|hz| (12.0 * (hz / 440.0).log2()) as f32).filter(|pitch| pitch.is_finite())
        });
        Self { semitones }
    }

    /// The key's distance above 440 Hz.
    pub(crate) fn semitones(&self, key: u8) -> Option<f32> {
        self.semitones.get(usize::from(key)).copied().flatten()
    }
}

/// The notes of an octave that a pitch may snap to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it")]
pub enum Snap {
    #[default]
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
}

impl Snap {
    /// The nearest of its notes. Both are in semitones above its root.
    pub(crate) fn nearest(self, semitones: f32) -> f32 {
        let notes: &[u8] = match self {
            Self::Off => return semitones,
            Self::Chromatic => return semitones.round(),
            Self::Major => &[2, 4, 5, 7, 9, 11],
            Self::Minor => &[2, 3, 5, 7, 8, 10],
            Self::MajorPentatonic => &[2, 4, 7, 9],
            Self::MinorPentatonic => &[3, 5, 7, 10],
            Self::WholeTone => &[2, 4, 6, 8, 10],
            Self::MajorChord => &[4, 7],
            Self::MinorChord => &[3, 7],
            Self::Fifths => &[7],
            Self::Octaves => &[],
        };
        let root = (semitones / 12.0).floor() * 12.0;
        let others = notes.iter().chain(&[12]).map(|&note| root + f32::from(note));
        others.fold(root, |best, note| {
            if (note - semitones).abs() < (best - semitones).abs() { note } else { best }
        })
    }
}
