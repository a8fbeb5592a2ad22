//! Antinode FM against theory, through the plugin.

mod dx7;
mod modulation;
mod spectra;

use rig::measure::between;
use rig::{Subject, Take};

fn fm() -> Subject {
    Subject::of::<catalog::Fm>()
}

/// Velocity 127, at which every operator has its set level.
fn struck(seconds: f64, key: u8) -> Take {
    Take::new(seconds).midi(0.0, [0x90, key, 127])
}

/// The left side, one steady second of it.
fn steady(words: &str, key: u8) -> Vec<f32> {
    between(&fm().render(&fm().patch(words), &struck(1.5, key))[0], 0.5, 1.5).into()
}

/// The level of one carrier at full level.
const CARRIER_DB: f64 = -18.0618;
