//! Splits a MIDI file into its header and tracks. `midly` believes every chunk length and drops
//! what follows a wrong one, so the lengths are checked here.

use crate::{Error, signature};

const MACBINARY_HEADER_BYTES: usize = 128;

#[derive(Clone, Copy)]
pub enum Division {
    TicksPerBeat(f64),
    TicksPerSecond(f64),
}

pub struct File<'a> {
    /// Type 2: the tracks play one after another.
    pub is_sequential: bool,
    pub division: Division,
    pub announced_tracks: usize,
    pub tracks: Vec<&'a [u8]>,
}

/// Where to look for the header chunk, if this is a MIDI file.
pub fn start(head: &[u8]) -> Option<usize> {
    let has =
        |offset: usize, magic: &[u8]| head.get(offset..).is_some_and(|b| b.starts_with(magic));
    if has(0, b"MThd") {
        Some(0)
    } else if has(0, b"RIFF") && has(8, b"RMID") {
        Some(12)
    } else {
        (has(0, b"\0") && has(MACBINARY_HEADER_BYTES, b"MThd")).then_some(MACBINARY_HEADER_BYTES)
    }
}

pub fn split(bytes: &[u8]) -> Result<File<'_>, Error> {
    let start = start(bytes).ok_or_else(|| signature::wrong_kind(bytes, "a MIDI file"))?;
    let cut_short = || Error::new("the MIDI file is cut short in its header");
    let bytes = &bytes[start..];
    let bytes = &bytes[find(bytes, b"MThd").ok_or_else(cut_short)?..];
    let (header, rest) = bytes.split_first_chunk::<14>().ok_or_else(cut_short)?;
    let word = |offset: usize| u16::from_be_bytes([header[offset], header[offset + 1]]);
    let kind = word(8);
    if kind > 2 {
        return Err(Error::new(format!("the MIDI file is of type {kind}; types 0 to 2 exist")));
    }
    let division = division(word(12))
        .ok_or_else(|| Error::new("the MIDI file's header gives no valid unit of time"))?;
    let tracks = tracks(rest);
    if tracks.is_empty() {
        return Err(Error::new("the MIDI file has no tracks"));
    }
    Ok(File { is_sequential: kind == 2, division, announced_tracks: word(10).into(), tracks })
}

fn division(word: u16) -> Option<Division> {
    let [high, ticks_per_frame] = word.to_be_bytes();
    let frames_per_s = match high as i8 {
        0.. => return (word > 0).then_some(Division::TicksPerBeat(word.into())),
        -29 => 30_000.0 / 1001.0,
        negated => -f64::from(negated),
    };
    let ticks_per_s = frames_per_s * f64::from(ticks_per_frame);
    (ticks_per_frame > 0).then_some(Division::TicksPerSecond(ticks_per_s))
}

fn tracks(mut rest: &[u8]) -> Vec<&[u8]> {
    let mut tracks = Vec::new();
    while let Some((&[id @ .., a, b, c, d], after)) = rest.split_first_chunk::<8>() {
        let stated_bytes = u32::from_be_bytes([a, b, c, d]) as usize;
        let is_track = &id == b"MTrk";
        let is_true = after.split_at_checked(stated_bytes).is_some_and(|(body, next)| {
            let is_closed = is_track && body.ends_with(b"\xff\x2f\0");
            next.starts_with(b"MTrk") || (is_closed && (next.is_empty() || is_chunk(next)))
        });
        if is_track {
            let size_bytes = if is_true { Some(stated_bytes) } else { find(after, b"MTrk") };
            let body;
            (body, rest) = after.split_at(size_bytes.unwrap_or(after.len()));
            tracks.push(body);
        } else if is_true && is_chunk(rest) {
            rest = &after[stated_bytes..];
        } else {
            rest = find(rest, b"MTrk").map_or(&[], |next| &rest[next..]);
        }
    }
    tracks
}

fn is_chunk(bytes: &[u8]) -> bool {
    bytes.first_chunk::<4>().is_some_and(|id| id.iter().all(|byte| (32..127).contains(byte)))
}

fn find(bytes: &[u8], id: &[u8; 4]) -> Option<usize> {
    bytes.windows(4).position(|window| window == id)
}
