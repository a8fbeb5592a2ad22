//! The pitch of each key.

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
