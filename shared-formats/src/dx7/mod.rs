//! Yamaha DX7 voices and banks.

mod bare;
mod dumps;
mod foreign;
mod layout;
mod voice;

use layout::Form;
pub use voice::{Operator, Voice};

use crate::{Error, midi, signature, text};

const START: u8 = 0xf0;
const END: u8 = 0xf7;
const YAMAHA: u8 = 0x43;
const BANK_VOICES: usize = 32;

/// The voices of a file, in its order. There is at least one.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bank {
    pub voices: Vec<Voice>,
    /// What was repaired or left out.
    pub warnings: Vec<String>,
}

/// Finds the voices in a system-exclusive file, a MIDI file or a bank with no header.
pub fn read(bytes: &[u8]) -> Result<Bank, Error> {
    if !midi::is_midi(bytes) {
        return read_raw(bytes);
    }
    let mut messages = Vec::new();
    for event in midi::read(bytes)?.events {
        if let midi::Message::SysEx(message) = event.message {
            messages.extend(message);
        }
    }
    let found = dumps::scan(&messages);
    found.finish().ok_or_else(|| Error::new("this MIDI file holds no DX7 voices"))
}

fn read_raw(bytes: &[u8]) -> Result<Bank, Error> {
    let found = dumps::scan(bytes);
    let saw_dump = found.saw_dump;
    if let Some(bank) = found.finish() {
        return Ok(bank);
    }
    if let Some(kind) = foreign::describe_message(bytes) {
        return Err(Error::new(format!("this is {kind}, and holds no DX7 voices")));
    }
    if bytes.is_empty() || (bytes[0] != START && signature::describe(bytes).is_some()) {
        return Err(signature::wrong_kind(bytes, "a DX7 bank"));
    }
    if saw_dump {
        return Err(Error::new("the DX7 dump is damaged or cut short, and holds no whole voice"));
    }
    bare::search(bytes).finish().ok_or_else(|| {
        Error::new(if text::decode(bytes).is_ok() {
            "this is text, not a DX7 bank"
        } else {
            "the file holds no DX7 voices"
        })
    })
}

/// Bank dumps on channel 1, one for every 32 voices. Init voices fill the last.
pub fn write_bank(voices: &[Voice]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for first in (0..voices.len().max(1)).step_by(BANK_VOICES) {
        let data: Vec<u8> = (first..first + BANK_VOICES)
            .flat_map(|index| layout::to_packed(&voices.get(index).copied().unwrap_or_default()))
            .collect();
        bytes.extend([START, YAMAHA, 0, 9, 0x20, 0]);
        bytes.extend(&data);
        bytes.extend([checksum(&data), END]);
    }
    bytes
}

fn checksum(data: &[u8]) -> u8 {
    data.iter().fold(0u8, |sum, &byte| sum.wrapping_sub(byte)) & 0x7f
}

/// A bank as it is gathered.
#[derive(Default)]
struct Found {
    bank: Bank,
    repaired_voices: usize,
    /// From 1, as the user counts them.
    lost_entries: Vec<usize>,
    saw_dump: bool,
}

impl Found {
    fn push(&mut self, form: Form, stored: &[u8]) {
        let voice = form.read(stored);
        self.repaired_voices += usize::from(form.repaired_bytes(stored, &voice, 0xff) > 0);
        self.bank.voices.push(voice);
    }

    /// The init voice stands in, so that later voices keep their numbers.
    fn push_lost(&mut self) {
        self.bank.voices.push(Voice::default());
        self.lost_entries.push(self.bank.voices.len());
    }

    fn warn(&mut self, warning: impl Into<String>) {
        const LIMIT_WARNINGS: usize = 16;
        let (warning, warnings) = (warning.into(), &mut self.bank.warnings);
        if warnings.len() < LIMIT_WARNINGS && !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    fn finish(mut self) -> Option<Bank> {
        if self.bank.voices.len() == self.lost_entries.len() {
            return None;
        }
        match self.lost_entries[..] {
            [] => {}
            [entry] => self.warn(format!("voice {entry} is damaged; the init voice replaces it")),
            [first, ..] => self.warn(format!(
                "{} voices from number {first} on are damaged; the init voice replaces them",
                self.lost_entries.len()
            )),
        }
        match self.repaired_voices {
            0 => {}
            1 => self.warn("one voice has values out of range, which were corrected"),
            count => {
                self.warn(format!("{count} voices have values out of range, which were corrected"))
            }
        }
        Some(self.bank)
    }
}
