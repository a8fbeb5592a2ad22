//! Changes of sample rate inside an engine.

mod halfband;

pub(crate) use halfband::Decimator;
