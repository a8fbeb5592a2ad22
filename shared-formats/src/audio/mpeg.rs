//! Finds where MP3 frames begin. They have no signature, and any data has a likely header or two.

/// How many frames in a row show that this is MP3.
const CHAIN_FRAMES: usize = 4;
/// Layer 3, from ISO/IEC 11172-3 and 13818-3. Index 0 is the free format, which is not read.
const MPEG_1_KBITS_PER_S: [usize; 14] =
    [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG_2_KBITS_PER_S: [usize; 14] = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const MPEG_1_RATES_HZ: [usize; 3] = [44_100, 48_000, 32_000];

pub fn first_frame(head: &[u8]) -> Option<usize> {
    (0..head.len()).find(|&start| starts_chain(head, start))
}

fn starts_chain(head: &[u8], start: usize) -> bool {
    let Some((_, first_rate_hz)) = frame(&head[start..]) else { return false };
    let mut at = start;
    for _ in 0..CHAIN_FRAMES {
        match head.get(at..).and_then(frame) {
            Some((size_bytes, rate_hz)) if rate_hz == first_rate_hz => at += size_bytes,
            // A very short file ends before the chain does.
            _ => return start == 0 && at == head.len(),
        }
    }
    true
}

/// The size in bytes and the sample rate of the frame that starts `bytes`.
fn frame(bytes: &[u8]) -> Option<(usize, usize)> {
    let &[0xff, kind, rates, _, ..] = bytes else { return None };
    // The last bit tells only whether there is a checksum.
    let (kbits_per_s, rate_divisor, frames) = match kind | 1 {
        0xfb => (MPEG_1_KBITS_PER_S, 1, 1152),
        0xf3 => (MPEG_2_KBITS_PER_S, 2, 576),
        0xe3 => (MPEG_2_KBITS_PER_S, 4, 576),
        _ => return None,
    };
    let bytes_per_s = kbits_per_s.get(usize::from(rates >> 4).checked_sub(1)?)? * 125;
    let rate_hz = MPEG_1_RATES_HZ.get(usize::from(rates >> 2 & 3))? / rate_divisor;
    let padding_bytes = usize::from(rates >> 1 & 1);
    Some((frames * bytes_per_s / rate_hz + padding_bytes, rate_hz))
}
