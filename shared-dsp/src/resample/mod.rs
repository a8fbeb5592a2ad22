//! Changes of sample rate inside an engine.

mod halfband;
mod sinc;

pub(crate) use halfband::Decimator;
pub(crate) use sinc::windowed_sinc;
