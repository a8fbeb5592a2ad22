//! The framework's events as ours.

use arrayvec::ArrayVec;
use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::{NoteEvent, SysExMessage};
use shared_dsp::voice::{Event, Expression, Note};

/// The longest message that we take: one DX7 voice.
const SYSEX_BYTES: usize = 163;

/// A system exclusive message, kept without allocating.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SysEx {
    bytes: [u8; SYSEX_BYTES],
    length: usize,
}

impl SysEx {
    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

impl SysExMessage for SysEx {
    type Buffer = [u8; SYSEX_BYTES];

    fn from_buffer(buffer: &[u8]) -> Option<Self> {
        let mut bytes = [0; SYSEX_BYTES];
        bytes.get_mut(..buffer.len())?.copy_from_slice(buffer);
        Some(Self { bytes, length: buffer.len() })
    }

    fn as_buffer(&self) -> (Self::Buffer, usize) {
        (self.bytes, self.length)
    }
}

/// VST3's controllers are parameters, and the framework says that each is at one half. Ardour saves
/// that, and sends it all back when a session opens, which would turn the volume down by 8 dB.
#[derive(Debug, Default)]
pub(super) struct Replay {
    /// The controllers in a row that are at exactly one half, which no MIDI value is.
    halves: ArrayVec<NoteEvent<SysEx>, 16>,
    after: Option<NoteEvent<SysEx>>,
}

impl Replay {
    /// The next event that is not part of such a replay.
    pub(super) fn skip(
        &mut self,
        next: &mut dyn FnMut() -> Option<NoteEvent<SysEx>>,
    ) -> Option<NoteEvent<SysEx>> {
        if self.halves.is_empty() && self.after.is_none() {
            self.after = next();
            while let Some(half) = self.after.take_if(|event| is_half(event)) {
                _ = self.halves.try_push(half);
                self.after = next();
            }
            if self.halves.is_full() {
                self.halves.clear();
            }
        }
        self.halves.pop_at(0).or_else(|| self.after.take())
    }
}

fn is_half(event: &NoteEvent<SysEx>) -> bool {
    matches!(
        event,
        NoteEvent::MidiCC { timing: 0, value: 0.5, .. }
            | NoteEvent::MidiChannelPressure { timing: 0, pressure: 0.5, .. }
            | NoteEvent::MidiPitchBend { timing: 0, value: 0.5, .. }
    )
}

fn note(voice_id: VoiceID, channel: Channel, key: Key) -> Note {
    Note { channel: channel.number(), key: key.number(), id: voice_id.id() }
}

pub(super) fn translate(event: &NoteEvent<SysEx>) -> Option<Event<'_>> {
    use NoteEvent as Host;
    let byte = |value: f32| (value * 127.0).round().clamp(0.0, 127.0) as u8;
    let express = |voice_id, channel, key, kind, value| {
        Event::Expression(note(voice_id, channel, key), kind, value)
    };
    Some(match *event {
        Host::NoteOn { voice_id, channel, key, velocity, .. } => {
            Event::NoteOn(note(voice_id, channel, key), velocity)
        }
        Host::NoteOff { voice_id, channel, key, .. } => {
            Event::NoteOff(note(voice_id, channel, key))
        }
        Host::Choke { voice_id, channel, key, .. } => Event::Choke(note(voice_id, channel, key)),
        Host::PolyPressure { voice_id, channel, key, pressure, .. } => {
            express(voice_id, channel, key, Expression::Pressure, pressure)
        }
        Host::PolyVolume { voice_id, channel, key, gain, .. } => {
            express(voice_id, channel, key, Expression::Volume, gain)
        }
        Host::PolyPan { voice_id, channel, key, pan, .. } => {
            express(voice_id, channel, key, Expression::Pan, pan)
        }
        Host::PolyTuning { voice_id, channel, key, tuning, .. } => {
            express(voice_id, channel, key, Expression::Tuning, tuning)
        }
        Host::PolyVibrato { voice_id, channel, key, vibrato, .. } => {
            express(voice_id, channel, key, Expression::Vibrato, vibrato)
        }
        Host::PolyExpression { voice_id, channel, key, expression, .. } => {
            express(voice_id, channel, key, Expression::Breath, expression)
        }
        Host::PolyBrightness { voice_id, channel, key, brightness, .. } => {
            express(voice_id, channel, key, Expression::Timbre, brightness)
        }
        Host::MidiChannelPressure { channel, pressure, .. } => {
            Event::Midi([0xd0 | channel & 15, byte(pressure), 0])
        }
        Host::MidiCC { channel, cc, value, .. } => {
            Event::Midi([0xb0 | channel & 15, cc, byte(value)])
        }
        Host::MidiPitchBend { channel, value, .. } => {
            let bend = (value * 16_383.0).round().clamp(0.0, 16_383.0) as u16;
            Event::Midi([0xe0 | channel & 15, (bend & 127) as u8, (bend >> 7) as u8])
        }
        Host::MidiSysEx { ref message, .. } => Event::SysEx(message.bytes()),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_long_row_of_halves_is_dropped() {
        let control = |cc, value| NoteEvent::MidiCC { timing: 0, channel: 0, cc, value };
        for (count, kept) in [(0, 0), (3, 3), (128, 0)] {
            let halves = |count| (0..count).map(|cc| control(cc, 0.5)).chain([control(7, 1.0)]);
            let (mut replay, mut sent) = (Replay::default(), halves(count));
            assert!(std::iter::from_fn(|| replay.skip(&mut || sent.next())).eq(halves(kept)));
        }
    }
}
