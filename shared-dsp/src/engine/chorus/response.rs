//! The comb that the voices make with the dry sound, for a display.

use std::f32::consts::TAU;

use super::path::wet_gain;
use super::{Mode, Settings, brigade};
use crate::filter::BUTTERWORTH;

type Complex = [f32; 2];

fn times([a, b]: Complex, [c, d]: Complex) -> Complex {
    [a * c - b * d, a * d + b * c]
}

fn inverse([a, b]: Complex) -> Complex {
    [a, -b].map(|part| part / (a * a + b * b))
}

/// Of a second-order low-pass filter, at `ratio` times its frequency.
fn low_pass(ratio: f32) -> Complex {
    inverse([1.0 - ratio * ratio, BUTTERWORTH * ratio])
}

impl Settings {
    /// How long after the dry sound each voice comes, in the middle of its sweep.
    pub fn middle_delays_s(&self) -> impl Iterator<Item = f32> + use<> {
        let settings = self.limited();
        let (delay_s, _) = settings.sweep_s(settings.rate_hz, 0.0);
        (0..settings.voices).map(move |voice| delay_s * settings.spread(voice) - settings.lead_s())
    }

    /// The gain of one side at a frequency, if its voices stood still at these delays after the dry
    /// sound. The width is left out.
    pub fn response(&self, delays_s: &[f32], hz: f32) -> f32 {
        let settings = self.limited();
        let turned = |delay_s: f32| [(TAU * hz * delay_s).cos(), -(TAU * hz * delay_s).sin()];
        let mut sum = delays_s
            .iter()
            .zip(settings.signs())
            .map(|(&delay_s, sign)| turned(delay_s).map(|part| part * sign))
            .fold([0.0; 2], |sum, voice| [sum[0] + voice[0], sum[1] + voice[1]]);
        if settings.mode == Mode::BucketBrigade {
            let (delay_s, depth_s) = settings.sweep_s(settings.rate_hz, 0.0);
            let cutoff_hz = brigade::cutoff_hz(
                &settings,
                delay_s * settings.spread(settings.voices - 1) + depth_s,
            );
            // The expander doubles what the second filter takes from a tone.
            sum = sum.map(|part| part / (1.0 + (hz / cutoff_hz).powi(8)).powf(1.5));
        }
        let round = times(sum, turned(settings.lead_s()))
            .map(|part| part * settings.feedback / settings.voices as f32);
        let tone = settings.tone_hz.map_or([1.0, 0.0], |tone_hz| low_pass(hz / tone_hz));
        let wet = times(times(sum, inverse([1.0 - round[0], -round[1]])), tone)
            .map(|part| part * wet_gain(&settings));
        let high = settings.dry_bass().map_or([1.0, 0.0], |(crossover_hz, share)| {
            let [re, im] = low_pass(-crossover_hz / hz);
            [1.0 + share * (re - 1.0), share * im]
        });
        let change = times(high, [wet[0] + (1.0 - settings.mix).sqrt() - 1.0, wet[1]]);
        (1.0 + change[0]).hypot(change[1])
    }
}
