//! Where each value lies in the two stored forms of a voice. Both store OP6 first.

use std::array;

use super::{Operator, Voice};

/// One value a byte, as in a single-voice dump.
pub const SINGLE_BYTES: usize = 155;
/// Small values share bytes, as in a bank.
pub const PACKED_BYTES: usize = 128;
pub const NAME_BYTES: usize = 10;

/// A value's place in the packed form, and its range.
#[derive(Clone, Copy)]
struct Field {
    byte: usize,
    shift: u8,
    max: u8,
}

impl Field {
    const fn new(byte: usize, shift: u8, max: u8) -> Self {
        Self { byte, shift, max }
    }

    fn mask(self) -> u8 {
        u8::MAX >> self.max.leading_zeros()
    }
}

/// The field at an offset of the single form.
fn field(offset: usize) -> Field {
    match offset {
        0..126 => {
            let start = offset / 21 * 17;
            match offset % 21 {
                index @ 0..11 => Field::new(start + index, 0, 99),
                11 => Field::new(start + 11, 0, 3),
                12 => Field::new(start + 11, 2, 3),
                13 => Field::new(start + 12, 0, 7),
                14 => Field::new(start + 13, 0, 3),
                15 => Field::new(start + 13, 2, 7),
                16 => Field::new(start + 14, 0, 99),
                17 => Field::new(start + 15, 0, 1),
                18 => Field::new(start + 15, 1, 31),
                19 => Field::new(start + 16, 0, 99),
                _ => Field::new(start + 12, 3, 14),
            }
        }
        126..134 => Field::new(offset - 24, 0, 99),
        134 => Field::new(110, 0, 31),
        135 => Field::new(111, 0, 7),
        136 => Field::new(111, 3, 1),
        137..141 => Field::new(offset - 25, 0, 99),
        141 => Field::new(116, 0, 1),
        142 => Field::new(116, 1, 5),
        143 => Field::new(116, 4, 7),
        144 => Field::new(117, 0, 48),
        _ => Field::new(offset - 27, 0, 127),
    }
}

/// Which of the two forms some bytes are in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Single,
    Packed,
}

impl Form {
    pub fn size_bytes(self) -> usize {
        match self {
            Self::Single => SINGLE_BYTES,
            Self::Packed => PACKED_BYTES,
        }
    }

    /// Masks each value of `size_bytes` stored bytes to its bits.
    fn masked(self, stored: &[u8]) -> [u8; SINGLE_BYTES] {
        array::from_fn(|offset| {
            let field = field(offset);
            match self {
                Self::Single => stored[offset] & field.mask(),
                Self::Packed => (stored[field.byte] >> field.shift) & field.mask(),
            }
        })
    }

    pub fn read(self, stored: &[u8]) -> Voice {
        from_single(&self.masked(stored))
    }

    /// How many values are still over their range once masked.
    pub fn values_over_range(self, stored: &[u8]) -> usize {
        let values = self.masked(stored).into_iter().enumerate();
        values.filter(|&(offset, value)| value > field(offset).max).count()
    }

    /// How many of the bytes that `voice` was read from were changed by masking and clamping,
    /// looking only at `bits`.
    pub fn repaired_bytes(self, stored: &[u8], voice: &Voice, bits: u8) -> usize {
        let clean: &[u8] = match self {
            Self::Single => &to_single(voice),
            Self::Packed => &to_packed(voice),
        };
        stored.iter().zip(clean).filter(|&(a, b)| a & bits != *b).count()
    }
}

/// Masks, then clamps.
pub fn from_single(stored: &[u8; SINGLE_BYTES]) -> Voice {
    let value = |offset: usize| (stored[offset] & field(offset).mask()).min(field(offset).max);
    let four = |offset: usize| array::from_fn(|index| value(offset + index));
    let operator = |start: usize| Operator {
        rates: four(start),
        levels: four(start + 4),
        break_point: value(start + 8),
        left_depth: value(start + 9),
        right_depth: value(start + 10),
        left_curve: value(start + 11),
        right_curve: value(start + 12),
        rate_scaling: value(start + 13),
        amp_mod_sensitivity: value(start + 14),
        velocity_sensitivity: value(start + 15),
        output_level: value(start + 16),
        fixed: value(start + 17) == 1,
        coarse: value(start + 18),
        fine: value(start + 19),
        detune: value(start + 20),
    };
    Voice {
        operators: array::from_fn(|index| operator((5 - index) * 21)),
        pitch_rates: four(126),
        pitch_levels: four(130),
        algorithm: value(134),
        feedback: value(135),
        key_sync: value(136) == 1,
        lfo_speed: value(137),
        lfo_delay: value(138),
        lfo_pitch_depth: value(139),
        lfo_amp_depth: value(140),
        lfo_key_sync: value(141) == 1,
        lfo_wave: value(142),
        pitch_mod_sensitivity: value(143),
        transpose: value(144),
        name: array::from_fn(|index| value(145 + index)),
    }
}

/// Clamps, as the fields of a voice are open to any value.
pub fn to_single(voice: &Voice) -> [u8; SINGLE_BYTES] {
    let mut stored = [0; SINGLE_BYTES];
    for (slot, operator) in stored.chunks_exact_mut(21).zip(voice.operators.iter().rev()) {
        slot[..4].copy_from_slice(&operator.rates);
        slot[4..8].copy_from_slice(&operator.levels);
        slot[8..].copy_from_slice(&[
            operator.break_point,
            operator.left_depth,
            operator.right_depth,
            operator.left_curve,
            operator.right_curve,
            operator.rate_scaling,
            operator.amp_mod_sensitivity,
            operator.velocity_sensitivity,
            operator.output_level,
            operator.fixed.into(),
            operator.coarse,
            operator.fine,
            operator.detune,
        ]);
    }
    stored[126..130].copy_from_slice(&voice.pitch_rates);
    stored[130..134].copy_from_slice(&voice.pitch_levels);
    stored[134..145].copy_from_slice(&[
        voice.algorithm,
        voice.feedback,
        voice.key_sync.into(),
        voice.lfo_speed,
        voice.lfo_delay,
        voice.lfo_pitch_depth,
        voice.lfo_amp_depth,
        voice.lfo_key_sync.into(),
        voice.lfo_wave,
        voice.pitch_mod_sensitivity,
        voice.transpose,
    ]);
    stored[145..].copy_from_slice(&voice.name.map(|byte| byte & 0x7f));
    array::from_fn(|offset| stored[offset].min(field(offset).max))
}

pub fn to_packed(voice: &Voice) -> [u8; PACKED_BYTES] {
    let mut stored = [0; PACKED_BYTES];
    for (offset, value) in to_single(voice).into_iter().enumerate() {
        let field = field(offset);
        stored[field.byte] |= value << field.shift;
    }
    stored
}
