//! What a player can do, whether it came as MIDI, CLAP or VST3.

/// The notes that an event is for. `None` matches any.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Note {
    /// From 0 to 15.
    pub channel: Option<u8>,
    /// From 0 to 127.
    pub key: Option<u8>,
    /// The host's id for the note.
    pub id: Option<i32>,
}

impl Note {
    /// A key on a channel, with no id.
    pub fn new(channel: u8, key: u8) -> Self {
        Self { channel: Some(channel), key: Some(key), id: None }
    }

    /// Whether this addresses the note that was started as `started`.
    pub(super) fn addresses(self, started: Note) -> bool {
        // Some hosts give an id at note-off alone. Then the key has to do.
        let id = match (self.id, started.id) {
            (Some(wanted), Some(id)) => wanted == id,
            (Some(_), None) => self.key.is_some(),
            (None, _) => true,
        };
        id && self.channel.is_none_or(|channel| Some(channel) == started.channel)
            && self.key.is_none_or(|key| Some(key) == started.key)
    }
}

/// A control that belongs to one note.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expression {
    /// From 0 to 1.
    Pressure,
    /// An amplitude factor from 0 to 4.
    Volume,
    /// From -1 (left) to 1.
    Pan,
    /// In semitones.
    Tuning,
    /// From 0 to 1. It acts as the mod wheel does.
    Vibrato,
    /// From 0 to 1. It acts as breath does.
    Breath,
    /// From 0 to 1, resting at 0.5. It acts as controller 74 does.
    Timbre,
}

/// One thing that a player does.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A key goes down, with a velocity from 0 to 1. Zero lifts the key, as in MIDI.
    NoteOn(Note, f32),
    /// Keys go up.
    NoteOff(Note),
    /// Notes end at once, without their release.
    Choke(Note),
    /// A control of some notes takes a value.
    Expression(Note, Expression, f32),
    /// A MIDI channel message.
    Midi([u8; 3]),
    /// A system exclusive message, with or without its first and last byte.
    SysEx(&'a [u8]),
}

impl Event<'_> {
    /// A key goes down.
    pub fn note_on(channel: u8, key: u8, velocity: f32) -> Self {
        Self::NoteOn(Note::new(channel, key), velocity)
    }

    /// A key goes up.
    pub fn note_off(channel: u8, key: u8) -> Self {
        Self::NoteOff(Note::new(channel, key))
    }
}
