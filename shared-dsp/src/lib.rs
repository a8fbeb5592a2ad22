//! The engines of the Antinode plugins: sound only, with no host, files or threads.
//!
//! An engine is built for a sample rate, which is the only time that it allocates. It takes a
//! plain settings struct in physical units, and slices of any length. A call between two slices
//! acts from the next frame, and how the frames are cut into slices does not change the sound.
//!
//! ```
//! use shared_dsp::engine::fm::{Fm, Settings};
//! use shared_dsp::voice::Event;
//!
//! let mut settings = Settings::default();
//! settings.phase_rad[1][0] = 2.0; // Operator 2 modulates operator 1.
//!
//! let mut fm = Fm::new(48_000.0);
//! fm.set(&settings);
//! fm.play(Event::note_on(0, 60, 0.8));
//! let (mut left, mut right) = ([0.0; 512], [0.0; 512]);
//! fm.process(&mut left, &mut right);
//! assert!(left.iter().any(|sample| sample.abs() > 0.05));
//! ```

#![warn(missing_docs)]

mod effect;
pub mod engine;
pub mod envelope;
mod filter;
pub mod guard;
mod memo;
mod oscillator;
mod pitch;
mod random;
mod resample;
pub mod simd;
pub mod smooth;
pub mod transport;
pub mod tuning;
pub mod units;
pub mod voice;
