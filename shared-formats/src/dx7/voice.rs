//! One DX7 voice as plain numbers.

use super::layout::{self, SINGLE_BYTES};
use super::{END, START, YAMAHA, checksum};

/// One of the six operators. Values run from 0 to 99 unless a field says otherwise.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Operator {
    pub rates: [u8; 4],
    pub levels: [u8; 4],
    /// 39 is the DX7's C3.
    pub break_point: u8,
    pub left_depth: u8,
    pub right_depth: u8,
    /// 0 to 3: falling linear, falling exponential, rising exponential, rising linear.
    pub left_curve: u8,
    /// As `left_curve`.
    pub right_curve: u8,
    /// 0 to 7.
    pub rate_scaling: u8,
    /// 0 to 3.
    pub amp_mod_sensitivity: u8,
    /// 0 to 7.
    pub velocity_sensitivity: u8,
    pub output_level: u8,
    /// A fixed frequency instead of a ratio to the key's.
    pub fixed: bool,
    /// 0 to 31.
    pub coarse: u8,
    pub fine: u8,
    /// 0 to 14; 7 is none.
    pub detune: u8,
}

/// A patch. Values run from 0 to 99 unless a field says otherwise.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Voice {
    /// Index 0 is OP1.
    pub operators: [Operator; 6],
    pub pitch_rates: [u8; 4],
    /// 50 is no change of pitch.
    pub pitch_levels: [u8; 4],
    /// 0 to 31: one less than the number on the panel.
    pub algorithm: u8,
    /// 0 to 7.
    pub feedback: u8,
    pub key_sync: bool,
    pub lfo_speed: u8,
    pub lfo_delay: u8,
    pub lfo_pitch_depth: u8,
    pub lfo_amp_depth: u8,
    pub lfo_key_sync: bool,
    /// 0 to 5: triangle, saw down, saw up, square, sine, sample and hold.
    pub lfo_wave: u8,
    /// 0 to 7.
    pub pitch_mod_sensitivity: u8,
    /// 0 to 48 semitones; 24 is none.
    pub transpose: u8,
    /// In the DX7's character set: see [`Voice::name`].
    pub name: [u8; 10],
}

impl Default for Operator {
    /// A silent operator of the init voice.
    fn default() -> Self {
        Self {
            rates: [99; 4],
            levels: [99, 99, 99, 0],
            break_point: 0,
            left_depth: 0,
            right_depth: 0,
            left_curve: 0,
            right_curve: 0,
            rate_scaling: 0,
            amp_mod_sensitivity: 0,
            velocity_sensitivity: 0,
            output_level: 0,
            fixed: false,
            coarse: 1,
            fine: 0,
            detune: 7,
        }
    }
}

impl Default for Voice {
    /// The init voice: a sine from OP1.
    fn default() -> Self {
        let mut operators = [Operator::default(); 6];
        operators[0].output_level = 99;
        Self {
            operators,
            pitch_rates: [99; 4],
            pitch_levels: [50; 4],
            algorithm: 0,
            feedback: 0,
            key_sync: true,
            lfo_speed: 35,
            lfo_delay: 0,
            lfo_pitch_depth: 0,
            lfo_amp_depth: 0,
            lfo_key_sync: true,
            lfo_wave: 0,
            pitch_mod_sensitivity: 3,
            transpose: 24,
            name: *b"INIT VOICE",
        }
    }
}

impl Voice {
    /// The name as the display shows it, without spaces at its ends.
    pub fn name(&self) -> String {
        let shown = self.name.iter().map(|byte| match byte & 0x7f {
            0..32 => ' ',
            92 => '¥',
            126 => '→',
            127 => '←',
            ascii => char::from(ascii),
        });
        shown.collect::<String>().trim().to_owned()
    }

    /// A single-voice dump on channel 1, with values clamped to their ranges.
    pub fn to_sysex(&self) -> [u8; 163] {
        let data = layout::to_single(self);
        let mut message = [END; 163];
        message[..6].copy_from_slice(&[START, YAMAHA, 0, 0, 0x01, 0x1b]);
        message[6..161].copy_from_slice(&data);
        message[161] = checksum(&data);
        message
    }

    /// Reads a live single-voice dump on any channel, with or without its F0 and F7, and does not
    /// allocate. Any other message, or a wrong checksum, gives `None`.
    pub fn from_sysex(message: &[u8]) -> Option<Self> {
        let message = message.strip_prefix(&[START]).unwrap_or(message);
        let message = message.strip_suffix(&[END]).unwrap_or(message);
        let [YAMAHA, 0..16, 0, _, _, data @ .., sum] = message else {
            return None;
        };
        let data: &[u8; SINGLE_BYTES] = data.try_into().ok()?;
        (checksum(data) == *sum).then(|| layout::from_single(data))
    }
}
