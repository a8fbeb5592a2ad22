//! The vocoder, on voices whose formants and pitch are known.

mod synth;
mod voice;

use std::f64::consts::{PI, TAU};

use rig::measure::*;
use rig::{RATE_HZ, Stereo, Subject, Take};

const MODES: [&str; 3] = ["mode=channel", "mode=lpc", "mode=spectral"];
/// The centres and widths of the formants of an open vowel.
const FORMANTS_HZ: [(f64, f64); 3] = [(700.0, 110.0), (1500.0, 120.0), (2800.0, 160.0)];

fn render(words: &str, take: &Take) -> Stereo {
    let subject = Subject::named("vocoder");
    subject.render(&subject.patch(words), take)
}

/// The weights of each formant's two poles.
fn poles() -> [[f64; 2]; 3] {
    FORMANTS_HZ.map(|(hz, width_hz)| {
        let radius = (-PI * width_hz / RATE_HZ).exp();
        [2.0 * radius * (TAU * hz / RATE_HZ).cos(), -radius * radius]
    })
}

/// A source through the formants, at -20 dB.
fn through_formants(source: &[f32]) -> Vec<f32> {
    let (mut states, poles) = ([[0.0; 2]; 3], poles());
    let resonate = |&sample: &f32| {
        states.iter_mut().zip(poles).fold(f64::from(sample), |input, (state, weights)| {
            *state = [input + weights[0] * state[0] + weights[1] * state[1], state[0]];
            state[0]
        }) as f32
    };
    let sound: Vec<_> = source.iter().map(resonate).collect();
    let gain = 10f64.powf((-20.0 - rms_db(&sound)) / 20.0) as f32;
    sound.iter().map(|sample| sample * gain).collect()
}

/// Harmonics up to `top_hz`, whose amplitudes fall with this power of their number.
fn harmonics(seconds: f64, hz: f64, top_hz: f64, slope: i32) -> Vec<f32> {
    let at = |frame: usize| {
        let turn = TAU * hz * frame as f64 / RATE_HZ;
        let (mut before, mut sine, mut sum) = (0.0, turn.sin(), 0.0);
        for number in 1..(top_hz / hz) as i32 {
            sum += sine / f64::from(number).powi(slope);
            (before, sine) = (sine, 2.0 * turn.cos() * sine - before);
        }
        0.1 * sum as f32
    };
    (0..(seconds * RATE_HZ).round() as usize).map(at).collect()
}

fn spoken(voice: Vec<f32>) -> Take {
    Take { input: [voice.clone(), voice.clone()], ..Take::new(voice.len() as f64 / RATE_HZ) }
}

fn vowel(seconds: f64, hz: f64) -> Take {
    spoken(through_formants(&harmonics(seconds, hz, 6000.0, 0)))
}

fn on(take: Take, carrier: Vec<f32>) -> Take {
    Take { sidechain: Some([carrier.clone(), carrier]), ..take }
}

fn noise(seconds: f64) -> Stereo {
    Take::new(seconds).noise(0.0, seconds, 0.2).input
}
