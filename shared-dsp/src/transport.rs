//! The host's musical time.

/// Tempo and song position at one frame. Engines count on from it until they get another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Transport {
    /// Quarter notes a minute.
    pub tempo_bpm: f64,
    /// Quarter notes since the start of the song, while it plays.
    pub position_beats: Option<f64>,
}

impl Default for Transport {
    fn default() -> Self {
        Self { tempo_bpm: 120.0, position_beats: None }
    }
}

impl Transport {
    /// The same transport, `seconds` later.
    pub fn after(self, seconds: f64) -> Self {
        let beats = seconds * self.tempo_bpm / 60.0;
        Self { position_beats: self.position_beats.map(|start| start + beats), ..self }
    }

    /// Where it was so many frames ago, had it always had this tempo.
    pub(crate) fn before(self, frames: f64, sample_rate_hz: f64) -> Self {
        self.after(-frames / sample_rate_hz)
    }
}
