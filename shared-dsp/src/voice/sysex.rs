//! The universal system exclusive messages that change pitch (General MIDI 2, MIDI Tuning Standard).

use super::channels::Channels;

pub(super) fn receive(channels: &mut Channels, message: &[u8]) {
    let message = message.strip_prefix(&[0xf0]).unwrap_or(message);
    let message = message.strip_suffix(&[0xf7]).unwrap_or(message);
    match *message {
        [0x7f, _, 4, 3, low, high] => channels.master_fine_semitones = fraction(high, low),
        [0x7f, _, 4, 4, _, high] => channels.master_coarse_semitones = f32::from(high & 127) - 64.0,
        [0x7e | 0x7f, _, 8, form @ (8 | 9), top, middle, bottom, ref offsets @ ..] => {
            let octave = match (form, offsets.len()) {
                (8, 12) => std::array::from_fn(|i| (f32::from(offsets[i] & 127) - 64.0) / 100.0),
                (9, 24) => std::array::from_fn(|i| fraction(offsets[2 * i], offsets[2 * i + 1])),
                _ => return,
            };
            let chosen =
                u32::from(top) << 14 | u32::from(middle & 127) << 7 | u32::from(bottom & 127);
            for (number, channel) in channels.each.iter_mut().enumerate() {
                if chosen >> number & 1 == 1 {
                    channel.octave_semitones = octave;
                }
            }
        }
        _ => {}
    }
}

/// Fourteen bits as -1 up to 1.
fn fraction(high: u8, low: u8) -> f32 {
    (f32::from(high & 127) * 128.0 + f32::from(low & 127) - 8192.0) / 8192.0
}
