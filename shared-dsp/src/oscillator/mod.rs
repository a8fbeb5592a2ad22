//! Waveforms, as functions of a phase.

mod chebyshev;
mod lfo;
mod wave;

pub(crate) use chebyshev::{chebyshev, chebyshev_mean};
pub(crate) use lfo::LfoClock;
pub use lfo::LfoWave;
pub use wave::Wave;
