//! Changes of sample rate inside an engine.

mod bridge;
mod farrow;
mod halfband;
mod pull;
mod sinc;

pub(crate) use bridge::{Bridge, INNER_RATE_HZ, Inner};
pub(crate) use farrow::Farrow;
pub(crate) use halfband::Decimator;
pub(crate) use pull::Pull;
pub(crate) use sinc::{SincTable, kaiser, sinc, windowed_sinc};
