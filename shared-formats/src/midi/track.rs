//! One track's events. `midly` reads them; where it would end the track in silence, the event is
//! mended or stepped over here.

use midly::live::LiveEvent;
use midly::{EventIter, MetaMessage, TrackEvent, TrackEventKind};

use super::Message;

const SYSEX_START: u8 = 0xf0;
const SYSEX_END: u8 = 0xf7;
const SUSTAIN: u8 = 64;

#[derive(Default)]
pub struct Track {
    /// With their ticks from the start of the track.
    pub events: Vec<(u64, Message)>,
    pub end_tick: u64,
    /// It was read up to its end-of-track event.
    pub is_whole: bool,
    pub has_bad_events: bool,
    pub has_surplus: bool,
    running_status: Option<u8>,
    /// A system-exclusive message that waits for further packets.
    open_sysex: Option<Vec<u8>>,
}

pub fn read(mut rest: &[u8]) -> Track {
    let mut track = Track::default();
    while !track.is_whole {
        let mut events = EventIter::new(rest);
        // Meta and system-exclusive events cancel running status, but many writers carry on.
        *events.running_status_mut() = track.running_status;
        if let Some(Ok(event)) = events.next() {
            track.running_status = events.running_status().or(track.running_status);
            track.take(event);
            rest = events.unread();
        } else if let Some(after) = track.mend(rest) {
            rest = after;
        } else {
            break;
        }
    }
    track.close_sysex();
    if track.is_whole {
        // Padding repeats one byte, and a few stray bytes hold no music.
        track.has_surplus = rest.len() > 4 && rest.iter().any(|&byte| byte != rest[0]);
    } else {
        track.release_held_notes();
    }
    track
}

impl Track {
    fn push(&mut self, message: Message) {
        self.events.push((self.end_tick, message));
    }

    fn take(&mut self, event: TrackEvent) {
        if matches!(event.kind, TrackEventKind::Midi { .. } | TrackEventKind::SysEx(_)) {
            self.close_sysex();
        }
        self.end_tick += u64::from(event.delta.as_int());
        match event.kind {
            TrackEventKind::Midi { channel, message } => {
                let mut bytes = [0; 3];
                if (LiveEvent::Midi { channel, message }).write_std(&mut bytes[..]).is_ok() {
                    self.push(Message::Channel(bytes));
                }
            }
            TrackEventKind::SysEx(packet) => {
                // Some writers repeat the F0 inside the data.
                let packet = packet.strip_prefix(&[SYSEX_START]).unwrap_or(packet);
                self.extend_sysex(vec![SYSEX_START], packet);
            }
            TrackEventKind::Escape(packet) => match self.open_sysex.take() {
                Some(start) => self.extend_sysex(start, packet),
                None if packet.starts_with(&[SYSEX_START]) => self.extend_sysex(Vec::new(), packet),
                None => {}
            },
            TrackEventKind::Meta(MetaMessage::Tempo(beat_us)) => match beat_us.as_int() {
                0 => self.has_bad_events = true,
                beat_us => self.push(Message::Tempo { bpm: 60e6 / f64::from(beat_us) }),
            },
            TrackEventKind::Meta(MetaMessage::EndOfTrack) => self.is_whole = true,
            TrackEventKind::Meta(_) => {}
        }
    }

    fn extend_sysex(&mut self, mut message: Vec<u8>, packet: &[u8]) {
        message.extend(packet);
        if message.ends_with(&[SYSEX_END]) {
            self.push(Message::SysEx(message));
        } else {
            self.open_sysex = Some(message);
        }
    }

    fn close_sysex(&mut self) {
        if let Some(message) = self.open_sysex.take() {
            self.extend_sysex(message, &[SYSEX_END]);
        }
    }

    /// Takes an event that `midly` refuses and returns what follows it, if its end can be told.
    fn mend<'a>(&mut self, bytes: &'a [u8]) -> Option<&'a [u8]> {
        let (delta_ticks, event) = variable_length(bytes)?;
        let (status, data) = match event.split_first()? {
            (&status @ 0x80.., data) => (status, data),
            _ => (self.running_status?, event),
        };
        let data_bytes = match status {
            0xc0..0xe0 | 0xf1 | 0xf3 => 1,
            ..=0xef | 0xf2 => 2,
            // A meta event with values out of range, such as an SMPTE offset.
            0xff => {
                let (length_bytes, content) = variable_length(data.get(1..)?)?;
                data.len() - content.len() + length_bytes as usize
            }
            // The other system messages, which belong on a cable and not in a file.
            _ => 0,
        };
        let (data, rest) = data.split_at_checked(data_bytes)?;
        self.end_tick += u64::from(delta_ticks);
        self.has_bad_events |= status != 0xff;
        if status < SYSEX_START {
            let clamped = |index: usize| data.get(index).map_or(0, |&byte| byte.min(127));
            self.running_status = Some(status);
            self.push(Message::Channel([status, clamped(0), clamped(1)]));
        }
        Some(rest)
    }

    /// The note-offs and pedal-ups of a broken track are lost with its end.
    fn release_held_notes(&mut self) {
        let mut releases = std::collections::BTreeSet::new();
        for (_, message) in &self.events {
            let &Message::Channel([status, number, value]) = message else {
                continue;
            };
            let (release, is_down) = match status & 0xf0 {
                0x80 | 0x90 => ([0x80 | (status & 0x0f), number, 0], status >= 0x90 && value > 0),
                0xb0 if number == SUSTAIN => ([status, SUSTAIN, 0], value >= 64),
                _ => continue,
            };
            if is_down {
                releases.insert(release);
            } else {
                releases.remove(&release);
            }
        }
        for release in releases {
            self.push(Message::Channel(release));
        }
    }
}

fn variable_length(bytes: &[u8]) -> Option<(u32, &[u8])> {
    let last = bytes.iter().take(4).position(|&byte| byte < 0x80)?;
    let (digits, rest) = bytes.split_at(last + 1);
    Some((digits.iter().fold(0, |value, &digit| value << 7 | u32::from(digit & 0x7f)), rest))
}
