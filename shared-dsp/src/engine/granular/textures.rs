//! The built-in sounds.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use super::{Sound, Texture};
use crate::filter::{Svf, warped};
use crate::random;

const RATE_HZ: f32 = 32_000.0;
const FRAMES: usize = 96_000;
const MIDDLE_C_HZ: f32 = 261.626;
/// -19 dB.
const LEVEL: f32 = 0.11;
/// The first three formants of u, o, a, e and i.
const VOWELS_HZ: [[f32; 3]; 5] = [
    [330.0, 720.0, 2600.0],
    [470.0, 820.0, 2750.0],
    [800.0, 1180.0, 2850.0],
    [480.0, 1850.0, 2700.0],
    [300.0, 2300.0, 3000.0],
];

/// Sawtooths a few cents apart, each with a vibrato of its own. Each is the difference of a parabola, which keeps aliases low.
fn ensemble(vibrato: f32) -> Vec<f32> {
    let mut sum = vec![0.0; FRAMES];
    for (player, cents) in [-7.0, -3.0, 0.5, 3.5, 6.0].into_iter().enumerate() {
        let (mut phase, mut before) = (random::fraction(player as u32 + 1), None);
        for (part, samples) in sum.chunks_mut(64).enumerate() {
            let sway = (TAU * (4.6 + 0.37 * player as f32) * (64 * part) as f32 / RATE_HZ).sin();
            let step = MIDDLE_C_HZ / RATE_HZ * ((cents + vibrato * sway) / 1200.0).exp2();
            for sample in samples {
                phase += if phase + step < 1.0 { step } else { step - 1.0 };
                let parabola = (phase - 0.5).powi(2);
                *sample += (parabola - before.replace(parabola).unwrap_or(parabola)) / step;
            }
        }
    }
    sum
}

/// A filter whose frequency depends on how far along it is.
fn swept(input: &[f32], damping: f32, is_band: bool, hz_at: impl Fn(f32) -> f32) -> Vec<f32> {
    let (mut filter, mut output) = (Svf::<1>::EMPTY, Vec::with_capacity(FRAMES));
    for samples in input.chunks(64) {
        let warped = warped(hz_at(output.len() as f32 / FRAMES as f32), RATE_HZ);
        output.extend(
            samples
                .iter()
                .map(|&sample| filter.tick([sample], warped, damping))
                .map(|bands| if is_band { bands.band[0] } else { bands.low[0] }),
        );
    }
    output
}

fn choir() -> Vec<f32> {
    let source = ensemble(14.0);
    let [first, second, third] = [0, 1, 2].map(|formant| {
        swept(&source, 0.13, true, |along| {
            let (vowel, share) = ((4.0 * along) as usize, (4.0 * along).fract());
            VOWELS_HZ[vowel][formant]
                + (VOWELS_HZ[vowel + 1][formant] - VOWELS_HZ[vowel][formant]) * share
        })
    });
    (0..FRAMES).map(|n| first[n] - 0.9 * second[n] + 0.7 * third[n]).collect()
}

/// Adds a sine that dies away.
fn ring(samples: &mut [f32], hz: f32, amplitude: f32, fall_s: f32) {
    let (kept, (sin, cos)) = ((-(fall_s * RATE_HZ).recip()).exp(), (TAU * hz / RATE_HZ).sin_cos());
    let mut state = [amplitude, 0.0];
    for sample in samples.iter_mut().take((9.0 * fall_s * RATE_HZ) as usize) {
        state =
            [kept * (state[0] * cos - state[1] * sin), kept * (state[0] * sin + state[1] * cos)];
        *sample += state[1];
    }
}

fn glass() -> Vec<f32> {
    let mut samples = vec![0.0; FRAMES];
    for (strike, ratio) in [1.0, 2.0, 1.5, 4.0, 3.0, 2.0].into_iter().enumerate() {
        for (partial, amplitude) in [(1.0, 1.0), (2.76, 0.4), (5.4, 0.25), (8.93, 0.1)] {
            ring(
                &mut samples[strike * FRAMES / 7..],
                MIDDLE_C_HZ * ratio * partial,
                amplitude,
                0.7 / partial,
            );
        }
    }
    samples
}

fn rain() -> Vec<f32> {
    let noise: Vec<_> = (0..FRAMES as u32).map(|n| 0.3 * (random::fraction(n) - 0.5)).collect();
    let mut samples = swept(&noise, 1.4, true, |along| 900.0 + 3000.0 * along);
    for drop in 0..260 {
        let [when, pitch, size] =
            [0, 1, 2].map(|draw| random::fraction(1_000_000 + 3 * drop + draw));
        ring(
            &mut samples[(when * FRAMES as f32) as usize..],
            700.0 * 9f32.powf(pitch),
            size.powi(3),
            0.006 - 0.004 * pitch,
        );
    }
    samples
}

impl Texture {
    /// All instances share it.
    pub fn sound(self) -> &'static Sound {
        static ALL: LazyLock<[Sound; 4]> = LazyLock::new(|| {
            [
                choir(),
                glass(),
                swept(&ensemble(5.0), 1.0, false, |along| 500.0 * 14f32.powf(along)),
                rain(),
            ]
            .map(|mut samples| {
                let gain = LEVEL
                    / (samples.iter().map(|sample| sample * sample).sum::<f32>() / FRAMES as f32)
                        .sqrt();
                for (n, sample) in samples.iter_mut().enumerate() {
                    *sample *= gain * (n.min(FRAMES - 1 - n) as f32 / 64.0).min(1.0);
                }
                Sound::new(vec![samples], RATE_HZ)
            })
        });
        &ALL[self as usize]
    }
}
