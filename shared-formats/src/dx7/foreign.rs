//! Names the system-exclusive messages that are filed with DX7 banks but hold no DX7 voice.

use super::{START, YAMAHA};

const GREY_MATTER: u8 = 0x12;

/// What the message at the start of `bytes` is, unless it is a DX7 voice or bank.
pub fn describe_message(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes {
        [START, YAMAHA, 0..16, format, rest @ ..] => match format {
            0 | 9 => return None,
            1 | 2 => "DX7 or TX7 performance data",
            3 | 4 => "data for a four-operator Yamaha (DX21, DX27, DX100 or TX81Z)",
            5 | 6 => "DX7II or TX802 additional voice data",
            0x7e => describe_named_dump(rest.get(2..).unwrap_or_default()),
            _ => "data for another Yamaha instrument",
        },
        [START, YAMAHA, 0x10..0x20, ..] => "a Yamaha parameter change",
        [START, YAMAHA, 0x20..0x30, ..] => "a request for a Yamaha dump",
        [START, YAMAHA, 0x75, ..] => "data for a Yamaha FB-01",
        [START, YAMAHA, 0..128, ..] => "data for another Yamaha instrument",
        [START, GREY_MATTER, 0..128, ..] => "data for the E! expansion",
        [START, 0x7e | 0x7f, 0..128, ..] => "a general MIDI system-exclusive message",
        [START, 0..128, 0..128, 0..128, 0..128, ..] if bytes[1] != YAMAHA => {
            "data for another maker's instrument"
        }
        _ => return None,
    })
}

/// Later Yamahas label a dump with "LM", two spaces and a model code.
fn describe_named_dump(label: &[u8]) -> &'static str {
    match label.strip_prefix(b"LM  ").and_then(|code| code.first_chunk()) {
        Some(b"8973") => "DX7II performance or set-up data",
        Some(b"8952") => "TX802 performance or set-up data",
        Some(b"8976") => "TX81Z data",
        Some([b'M', b'C', b'R', _]) => "Yamaha microtuning data",
        Some([b'F', b'K', b'S', _]) => "DX7II fractional scaling data",
        _ => "data for another Yamaha instrument",
    }
}
