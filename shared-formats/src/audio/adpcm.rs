//! Blocks of four-bit ADPCM: IMA and Microsoft's in WAV, Apple's IMA in AIFC.
//!
//! The tables are those of Microsoft's Multimedia Standards Update (1994).

use audio_codec_algorithms::{AdpcmImaState, decode_adpcm_ima, decode_adpcm_ima_ima4};

use super::encoding::from_i16;

pub const APPLE_PACKET_BYTES: usize = 34;
pub const APPLE_PACKET_FRAMES: usize = 64;
/// Weights of the last two samples, in 256ths. A file may list its own.
pub const STANDARD_PREDICTORS: [[i16; 2]; 7] =
    [[256, 0], [512, -256], [0, 0], [192, 64], [240, 0], [460, -208], [392, -232]];
/// How the step changes after each code, in 256ths.
const STEP_FACTORS: [i64; 16] =
    [230, 230, 230, 230, 307, 409, 512, 614, 768, 614, 512, 409, 307, 230, 230, 230];

/// Channels take turns in words of four bytes: a header with one sample, then eight codes each.
pub fn ima_frames(block_bytes: usize, channels: usize) -> usize {
    (block_bytes / (4 * channels) * 8).saturating_sub(7)
}

pub fn decode_ima(block: &[u8], channels: usize, samples: &mut Vec<f32>) {
    let frames = grow(samples, ima_frames(block.len(), channels) * channels);
    for channel in 0..channels {
        let mut words = block.as_chunks::<4>().0.iter().skip(channel).step_by(channels);
        let Some(&[low, high, step_index, _]) = words.next() else { return };
        let first = i16::from_le_bytes([low, high]);
        let mut state = AdpcmImaState { predictor: first, step_index };
        let codes = words.flatten().flat_map(|byte| [byte & 0x0f, byte >> 4]);
        let decoded = codes.map(|code| decode_adpcm_ima(code, &mut state));
        fill_channel(frames, channel, channels, [first].into_iter().chain(decoded));
    }
}

/// Seven bytes of header a channel hold two samples; then channels take turns code by code.
pub fn microsoft_frames(block_bytes: usize, channels: usize) -> usize {
    block_bytes.checked_sub(7 * channels).map_or(0, |code_bytes| 2 + 2 * code_bytes / channels)
}

pub fn decode_microsoft(
    block: &[u8],
    channels: usize,
    predictors: &[[i16; 2]],
    samples: &mut Vec<f32>,
) {
    let Some((header, codes)) = block.split_at_checked(7 * channels) else { return };
    let frames = grow(samples, microsoft_frames(block.len(), channels) * channels);
    let (choices, words) = header.split_at(channels);
    for (channel, &choice) in choices.iter().enumerate() {
        let word = |row: usize| i16::from_le_bytes(words.as_chunks().0[row * channels + channel]);
        // A damaged block stays silent.
        let Some(weights) = predictors.get(usize::from(choice)) else { continue };
        let weights = weights.map(i64::from);
        let (mut step, mut last, mut before) = (i64::from(word(0)), word(1), word(2));
        let codes = codes.iter().flat_map(|byte| [byte >> 4, byte & 0x0f]);
        let decoded = codes.skip(channel).step_by(channels).map(|code| {
            let predicted = (i64::from(last) * weights[0] + i64::from(before) * weights[1]) >> 8;
            let steps = i64::from((code << 4) as i8 >> 4);
            (before, last) = (last, (predicted + steps * step).clamp(-32768, 32767) as i16);
            step = ((step * STEP_FACTORS[usize::from(code)]) >> 8).clamp(16, i32::MAX.into());
            last
        });
        fill_channel(frames, channel, channels, [word(2), word(1)].into_iter().chain(decoded));
    }
}

/// One packet a channel.
pub fn decode_apple(block: &[u8], states: &mut [AdpcmImaState], samples: &mut Vec<f32>) {
    let channels = states.len();
    let frames = grow(samples, APPLE_PACKET_FRAMES * channels);
    for (channel, (packet, state)) in block.as_chunks().0.iter().zip(states).enumerate() {
        let mut decoded = [0; APPLE_PACKET_FRAMES];
        decode_adpcm_ima_ima4(packet, state, &mut decoded);
        fill_channel(frames, channel, channels, decoded.into_iter());
    }
}

fn grow(samples: &mut Vec<f32>, more_samples: usize) -> &mut [f32] {
    let start = samples.len();
    samples.resize(start + more_samples, 0.0);
    &mut samples[start..]
}

fn fill_channel(
    frames: &mut [f32],
    channel: usize,
    channels: usize,
    decoded: impl Iterator<Item = i16>,
) {
    for (frame, sample) in frames.chunks_exact_mut(channels).zip(decoded) {
        frame[channel] = from_i16(sample);
    }
}
