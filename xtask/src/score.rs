//! A small notation for the demo's parts.
//!
//! A word is `KEYS:SIXTEENTHS`, and then `@VELOCITY` if that changes. KEYS is a name such as `F#3`,
//! several joined by `+`, or `-` for a rest. A `|` marks a bar for the reader.

use std::path::Path;

use anyhow::{Context, Result};
use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};

const TICKS_IN_A_SIXTEENTH: u32 = 24;
/// A key comes up this long before the next goes down.
const GAP_TICKS: u32 = 3;

fn key(name: &str) -> Option<u8> {
    let class = "C D EF G A B".find(name.get(..1)?)? as u8;
    let octave = name[name.len() - 1..].parse::<u8>().ok()?;
    Some(12 * (octave + 1) + class + u8::from(name.contains('#')) - u8::from(name.contains('b')))
}

/// The tick, key and velocity of each key that goes down or up.
fn notes(score: &str) -> Option<Vec<(u32, u8, u8)>> {
    let (mut notes, mut tick, mut velocity) = (Vec::new(), 0, 90);
    for word in score.split_whitespace().filter(|&word| word != "|") {
        let (keys, rest) = word.split_once(':')?;
        let (sixteenths, accent) = rest.split_once('@').unwrap_or((rest, ""));
        velocity = accent.parse().unwrap_or(velocity);
        let end = tick + sixteenths.parse::<u32>().ok()? * TICKS_IN_A_SIXTEENTH;
        for name in keys.split('+').filter(|&name| name != "-") {
            notes.extend([(tick, key(name)?, velocity), (end - GAP_TICKS, key(name)?, 0)]);
        }
        tick = end;
    }
    notes.sort_unstable();
    Some(notes)
}

pub fn write_midi(score: &str, tempo_bpm: u32, path: &Path) -> Result<()> {
    let meta = |message| TrackEvent { delta: 0.into(), kind: TrackEventKind::Meta(message) };
    let (mut track, mut now) = (vec![meta(MetaMessage::Tempo((60_000_000 / tempo_bpm).into()))], 0);
    for (tick, key, velocity) in notes(score).context("the score cannot be read")? {
        let message = MidiMessage::NoteOn { key: key.into(), vel: velocity.into() };
        track.push(TrackEvent {
            delta: (tick - now).into(),
            kind: TrackEventKind::Midi { channel: 0.into(), message },
        });
        now = tick;
    }
    track.push(meta(MetaMessage::EndOfTrack));
    let timing = Timing::Metrical((4 * TICKS_IN_A_SIXTEENTH as u16).into());
    Ok(Smf { header: Header::new(Format::SingleTrack, timing), tracks: vec![track] }.save(path)?)
}

#[cfg(test)]
mod tests {
    #[test]
    fn reads_rests_chords_and_accents() {
        let expected = [(48, 58, 70), (48, 66, 70), (69, 58, 0), (69, 66, 0)];
        assert_eq!(super::notes("-:2 | Bb3+F#4:1@70").unwrap(), expected);
    }
}
