//! Standard MIDI files as one list of events in seconds.

mod chunks;
mod track;

use chunks::Division;
use track::Track;

use crate::Error;

/// What a file plays at until it says otherwise.
const DEFAULT_BPM: f64 = 120.0;

/// All tracks of a file, merged.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Song {
    /// In playing order. Events of one instant keep the order of their tracks.
    pub events: Vec<Event>,
    /// To the end of the last track, which may lie after the last event.
    pub duration_s: f64,
    /// What was repaired or left out.
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Event {
    pub time_s: f64,
    pub message: Message,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Message {
    /// The status byte and its data. A message with one data byte ends in 0.
    Channel([u8; 3]),
    /// With F0 and F7. Packets are joined.
    SysEx(Vec<u8>),
    /// In quarter notes. Event times already follow it.
    Tempo { bpm: f64 },
}

/// Whether a file that starts with `head` is MIDI. Twelve bytes tell, or 132 if the file has a
/// MacBinary header.
pub fn is_midi(head: &[u8]) -> bool {
    chunks::start(head).is_some()
}

/// Reads a MIDI file of type 0, 1 or 2, bare or in an RMID wrapper.
pub fn read(bytes: &[u8]) -> Result<Song, Error> {
    let file = chunks::split(bytes)?;
    let tracks: Vec<Track> = file.tracks.iter().map(|bytes| track::read(bytes)).collect();
    let mut song = Song { warnings: warnings(&tracks, file.announced_tracks), ..Song::default() };
    if tracks.iter().all(|track| track.events.is_empty() && !track.is_whole) {
        return Err(Error::new("the MIDI file is damaged or cut short before its first event"));
    }

    let mut clock = Clock::new(file.division);
    if file.is_sequential {
        for track in tracks {
            clock.restart(&mut song);
            clock.play(track.events, track.end_tick, &mut song);
        }
    } else {
        let end_tick = tracks.iter().map(|track| track.end_tick).max().unwrap_or(0);
        let mut events: Vec<_> = tracks.into_iter().flat_map(|track| track.events).collect();
        events.sort_by_key(|&(tick, _)| tick);
        clock.play(events, end_tick, &mut song);
    }
    Ok(song)
}

fn warnings(tracks: &[Track], announced_tracks: usize) -> Vec<String> {
    let mut warnings = Vec::new();
    let mut warn = |has_fault: fn(&Track) -> bool, fault: &str| {
        let mut numbers = (1..).zip(tracks).filter(|(_, track)| has_fault(track));
        if let Some((first, _)) = numbers.next() {
            warnings.push(match numbers.count() {
                0 => format!("track {first} {fault}"),
                others => format!("track {first} (and {others} more) {fault}"),
            });
        }
    };
    warn(|track| !track.is_whole, "is cut short or damaged, and plays as far as it can be read");
    warn(|track| track.has_bad_events, "has invalid events, which were corrected or left out");
    warn(|track| track.has_surplus, "has data after its end, which was left out");
    if tracks.len() < announced_tracks {
        let found = tracks.len();
        warnings.push(format!("the file announces {announced_tracks} tracks but has {found}"));
    }
    warnings
}

/// Turns ticks into seconds, counting from the last change of tempo so that no error builds up.
struct Clock {
    division: Division,
    bpm: f64,
    since_tick: u64,
    since_s: f64,
}

impl Clock {
    fn new(division: Division) -> Self {
        Self { division, bpm: DEFAULT_BPM, since_tick: 0, since_s: 0.0 }
    }

    fn time_s(&self, tick: u64) -> f64 {
        let ticks_per_s = match self.division {
            Division::TicksPerBeat(ticks) => ticks * self.bpm / 60.0,
            Division::TicksPerSecond(ticks) => ticks,
        };
        self.since_s + (tick - self.since_tick) as f64 / ticks_per_s
    }

    /// Each track of a type 2 file is a piece of its own, with its own tempo.
    fn restart(&mut self, song: &mut Song) {
        if self.bpm != DEFAULT_BPM {
            let message = Message::Tempo { bpm: DEFAULT_BPM };
            song.events.push(Event { time_s: song.duration_s, message });
        }
        *self = Self { since_s: song.duration_s, ..Self::new(self.division) };
    }

    fn play(&mut self, events: Vec<(u64, Message)>, end_tick: u64, song: &mut Song) {
        for (tick, message) in events {
            let time_s = self.time_s(tick);
            if let Message::Tempo { bpm } = message {
                (self.bpm, self.since_tick, self.since_s) = (bpm, tick, time_s);
            }
            song.events.push(Event { time_s, message });
        }
        song.duration_s = self.time_s(end_tick);
    }
}
