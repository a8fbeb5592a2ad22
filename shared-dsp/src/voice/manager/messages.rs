//! What each event and MIDI message does to the voices.

use super::{State, Voices};
use crate::voice::channels::Channels;
use crate::voice::{Event, Expression, Note, sysex};

impl Voices {
    pub(crate) fn play(&mut self, event: Event) {
        match event {
            Event::NoteOn(note, velocity) if velocity > 0.0 => self.press(note, velocity.min(1.0)),
            Event::NoteOn(note, _) | Event::NoteOff(note) => {
                self.lift(|_, other| note.addresses(other))
            }
            Event::Choke(note) => self.choke(|_, other| note.addresses(other)),
            Event::Expression(note, kind, value) if value.is_finite() => {
                self.express(note, kind, value)
            }
            Event::Expression(..) => {}
            Event::Midi([status, first, second]) => {
                self.play_midi(status, first & 127, second & 127)
            }
            Event::SysEx(message) => sysex::receive(&mut self.channels, message),
        }
    }

    fn play_midi(&mut self, status: u8, first: u8, second: u8) {
        let channel = status & 15;
        let (note, amount) = (Note::new(channel, first), f32::from(second) / 127.0);
        match status & 0xf0 {
            0x80 => self.play(Event::NoteOff(note)),
            0x90 => self.play(Event::NoteOn(note, amount)),
            0xa0 => self.express(note, Expression::Pressure, amount),
            0xb0 => self.control(channel, first, second),
            0xd0 => self.channels.set_pressure(channel, first),
            0xe0 => self.channels.set_bend(channel, u16::from(second) << 7 | u16::from(first)),
            _ => {}
        }
    }

    fn control(&mut self, sender: u8, number: u8, value: u8) {
        let reached =
            |channels: &Channels, note: Note| channels.reaches(sender, note.channel.unwrap_or(0));
        let sostenuto_was_down = self.channels.get(sender).sostenuto;
        self.channels.control(sender, number, value);
        let sostenuto_is_down = self.channels.get(sender).sostenuto;
        if sostenuto_is_down != sostenuto_was_down {
            for voice in self.voices.iter_mut().filter(|voice| reached(&self.channels, voice.note))
            {
                voice.caught = sostenuto_is_down && voice.state == State::Down;
            }
        }
        match number {
            120 => self.choke(reached),
            // Hosts send this when the transport stops, often with the pedal still down. So,
            // beyond what MIDI asks, it lifts the pedals too. Mode messages imply it.
            123..=127 => {
                self.control(sender, 64, 0);
                self.control(sender, 66, 0);
                self.lift(reached);
            }
            121 => {
                for voice in
                    self.voices.iter_mut().filter(|voice| reached(&self.channels, voice.note))
                {
                    voice.own.pressure = 0.0;
                }
                self.release_unpedalled();
            }
            6 | 64 | 66 => self.release_unpedalled(),
            _ => {}
        }
    }

    fn express(&mut self, note: Note, kind: Expression, value: f32) {
        for voice in self.voices.iter_mut().filter(|voice| note.addresses(voice.note)) {
            let own = &mut voice.own;
            match kind {
                Expression::Pressure => own.pressure = value.clamp(0.0, 1.0),
                Expression::Volume => own.gain = value.clamp(0.0, 4.0),
                Expression::Pan => own.pan = value.clamp(-1.0, 1.0),
                Expression::Tuning => own.bend_semitones = value.clamp(-120.0, 120.0),
                Expression::Vibrato => own.wheel = value.clamp(0.0, 1.0),
                Expression::Breath => own.breath = value.clamp(0.0, 1.0),
                Expression::Timbre => own.timbre = value.clamp(0.0, 1.0) * 2.0 - 1.0,
            }
        }
    }
}
