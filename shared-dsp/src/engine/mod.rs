//! One engine for each plugin.

pub mod chorus;
pub mod compressor;
pub mod fm;
pub mod granular;
pub mod panner;
pub mod reverb;
pub mod vocoder;
pub mod waveguide;
pub mod wavetable;
