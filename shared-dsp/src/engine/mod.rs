//! One engine for each plugin.
//!
//! Each has `new`, `set`, `process` and `reset`. Settings outside their ranges are limited. Those
//! that take notes have `play`, and those that take a file have `load`.
//!
//! # An instrument
//!
//! ```
//! use shared_dsp::engine::waveguide::{Model, Settings, Waveguide};
//! use shared_dsp::voice::Event;
//!
//! let mut settings = Settings::default();
//! settings.model = Model::Mallet;
//! settings.knobs.decay_s = 0.5;
//!
//! let mut marimba = Waveguide::new(48_000.0);
//! marimba.set(&settings);
//! marimba.play(Event::note_on(0, 69, 0.8));
//! let (mut left, mut right) = (vec![0.0; 48_000], vec![0.0; 48_000]);
//! marimba.process(&mut left, &mut right, None);
//!
//! let peak = |part: &[f32]| part.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
//! assert!(peak(&left[26_000..]) < 0.001 * peak(&left)); // 60 dB down.
//! ```
//!
//! # An effect
//!
//! A change of settings is smoothed. A reset after it makes it act at once.
//!
//! ```
//! use shared_dsp::engine::compressor::{Compressor, Settings};
//! use shared_dsp::units::gain_to_db;
//!
//! let mut settings = Settings::default();
//! (settings.threshold_db, settings.ratio, settings.auto_makeup) = (-20.0, 4.0, false);
//!
//! let mut compressor = Compressor::new(48_000.0);
//! compressor.set(&settings);
//! compressor.reset();
//! let (mut left, mut right) = (vec![1.0; 48_000], vec![1.0; 48_000]);
//! compressor.process(&mut left, &mut right, None);
//! assert!((gain_to_db(left[47_999]) + 15.0).abs() < 0.1);
//! ```
//!
//! # More than two channels
//!
//! ```
//! use shared_dsp::engine::panner::{Mode, Panner, Settings};
//!
//! let mut settings = Settings::default();
//! (settings.mode, settings.azimuth_deg, settings.width_deg) = (Mode::Ambisonic, 90.0, 0.0);
//!
//! let mut panner = Panner::new(48_000.0);
//! panner.set(&settings);
//! panner.reset();
//! let [mut w, mut y, mut z, mut x] = [[1.0; 512]; 4];
//! panner.process(&mut w, &mut y, &mut [&mut z, &mut x]);
//! assert!((y[511] - w[511]).abs() < 1e-3 && x[511].abs() < 1e-3);
//! ```
//!
//! # A recording
//!
//! It is prepared apart from the engine, so that another thread can do that.
//!
//! ```
//! use shared_dsp::engine::granular::{Granular, Settings, Sound, Source};
//!
//! let tone = (0..44_100).map(|frame| 0.5 * (0.06 * frame as f32).sin()).collect();
//! let sound = Box::new(Sound::new(vec![tone], 44_100.0));
//! let mut settings = Settings::default();
//! (settings.source, settings.speed) = (Source::File, 0.25);
//!
//! let mut cloud = Granular::new(48_000.0);
//! cloud.set(&settings);
//! cloud.load(Some(sound));
//! let (mut left, mut right) = (vec![0.0; 96_000], vec![0.0; 96_000]);
//! cloud.process(&mut left, &mut right);
//! assert!(left[90_000..].iter().any(|sample| sample.abs() > 0.05));
//! ```

pub mod chorus;
pub mod compressor;
pub mod fm;
pub mod granular;
pub mod panner;
pub mod reverb;
pub mod vocoder;
pub mod waveguide;
pub mod wavetable;
