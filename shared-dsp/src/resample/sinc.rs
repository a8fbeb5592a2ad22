//! The taps that find a signal between its samples.

use std::f64::consts::PI;

/// The modified Bessel function of order zero, by its series.
fn bessel(x: f64) -> f64 {
    let terms = (1..40).scan(1.0, |term, k| {
        *term *= (x / f64::from(2 * k)).powi(2);
        Some(*term)
    });
    1.0 + terms.sum::<f64>()
}

/// The weight of a sample `distance` frames from the point, under a Kaiser window of `taps`.
pub(crate) fn windowed_sinc(distance: f64, taps: usize, beta: f64) -> f64 {
    let sinc = if distance == 0.0 { 1.0 } else { (PI * distance).sin() / (PI * distance) };
    sinc * bessel(beta * (1.0 - (2.0 * distance / taps as f64).powi(2)).max(0.0).sqrt())
        / bessel(beta)
}
