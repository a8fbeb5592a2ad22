//! Turns what a player does into voices. It holds no audio, and serves every instrument.

mod channels;
mod event;
mod manager;
mod sysex;
#[cfg(test)]
mod tests;

pub use event::{Event, Expression, Note};
pub(crate) use manager::{Action, Controls, MAX_VOICES, SLOTS, Voices};

/// How keys share voices.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Each key has a voice of its own.
    #[default]
    Poly,
    /// The latest key sounds, and every key starts the envelopes again.
    Mono,
    /// As `Mono`, but a key that overlaps the one before only changes the pitch.
    Legato,
}

/// The zone for a host that does not send the MPE set-up message.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mpe {
    /// Channels are independent until a set-up message arrives.
    #[default]
    Off,
    /// Channel 1 manages the other 15.
    Lower,
    /// Channel 16 manages the other 15.
    Upper,
}

/// How an instrument answers a keyboard.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Playing {
    /// Poly, mono or legato.
    pub mode: Mode,
    /// The most notes that sound at once, up to 64.
    pub polyphony: usize,
    /// How long a note takes to slide from the pitch of the one before.
    pub glide_s: f32,
    /// The range of the bend wheel, until RPN 0 sets another.
    pub bend_range_semitones: f32,
    /// The MPE zone.
    pub mpe: Mpe,
    /// The range of a member channel's bend, until RPN 0 sets another.
    pub mpe_bend_range_semitones: f32,
    /// Moves every pitch.
    pub tune_cents: f32,
}

impl Default for Playing {
    fn default() -> Self {
        Self {
            mode: Mode::Poly,
            polyphony: MAX_VOICES,
            glide_s: 0.0,
            bend_range_semitones: 2.0,
            mpe: Mpe::Off,
            mpe_bend_range_semitones: 48.0,
            tune_cents: 0.0,
        }
    }
}
