//! The framework's events as ours.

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

fn note(voice_id: VoiceID, channel: Channel, key: Key) -> Note {
    Note { channel: channel.number(), key: key.number(), id: voice_id.id() }
}

pub(super) fn translate(event: &NoteEvent<SysEx>, is_vst3: bool) -> Option<Event<'_>> {
    use NoteEvent as Host;
    let byte = |value: f32| (value * 127.0).round().clamp(0.0, 127.0) as u8;
    let express = |voice_id, channel, key, kind, value| {
        let note = note(voice_id, channel, key);
        // VST3 gives only the id. The framework adds the key of the first note that had it.
        let is_guessed = is_vst3 && kind != Expression::Pressure && note.id >= Some(0);
        Event::Expression(
            if is_guessed { Note { id: note.id, ..Note::default() } } else { note },
            kind,
            value,
        )
    };
    // In VST3 it takes each of these for the other.
    let [breath, timbre] = if is_vst3 {
        [Expression::Timbre, Expression::Breath]
    } else {
        [Expression::Breath, Expression::Timbre]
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
            express(voice_id, channel, key, breath, expression)
        }
        Host::PolyBrightness { voice_id, channel, key, brightness, .. } => {
            express(voice_id, channel, key, timbre, brightness)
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
