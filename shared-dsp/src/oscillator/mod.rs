//! Waveforms, as functions of a phase.

mod chebyshev;
mod lfo;
mod noise;
mod pulse;
mod wave;

pub(crate) use chebyshev::{chebyshev, chebyshev_mean};
pub(crate) use lfo::LfoClock;
pub use lfo::LfoWave;
pub(crate) use noise::Noise;
pub(crate) use pulse::Pulses;
pub use wave::Wave;
