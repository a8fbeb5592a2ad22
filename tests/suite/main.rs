//! The tests that span the crates. One program, because each would link every plugin.

mod chorus;
mod command;
mod compressor;
mod editor;
mod faults;
mod fm;
mod granular;
mod laws;
mod levels;
mod panner;
mod presets;
mod released;
mod reports;
mod reverb;
mod vocoder;
mod waveguide;
mod wavetable;
