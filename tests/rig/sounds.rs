//! Sounds to load as files.

use crate::{RATE_HZ, Random};

/// White noise that falls by 60 dB over its length.
pub fn dying_noise(seconds: f64, seed: u64) -> Vec<f32> {
    let (frames, mut random) = ((seconds * RATE_HZ) as usize, Random(seed));
    (0..frames)
        .map(|n| (random.fraction() - 0.5) * 0.001f32.powf(n as f32 / frames as f32))
        .collect()
}

/// A WAV file of floats.
pub fn wav(channels: &[Vec<f32>], rate_hz: u32) -> Vec<u8> {
    let (width, frames) = (channels.len() as u32, channels[0].len());
    let data_bytes = 4 * width * frames as u32;
    let format = [16, 3 | width << 16, rate_hz, 4 * width * rate_hz, (4 * width) | 32 << 16];
    let mut bytes = [&b"RIFF"[..], &(36 + data_bytes).to_le_bytes(), b"WAVEfmt "].concat();
    bytes.extend(format.into_iter().flat_map(u32::to_le_bytes));
    bytes.extend(b"data".iter().chain(&data_bytes.to_le_bytes()));
    bytes.extend(
        (0..frames).flat_map(|n| channels.iter().flat_map(move |channel| channel[n].to_le_bytes())),
    );
    bytes
}
