//! The crate through its public interface, on inputs of our own making.

mod aiff;
mod arbitrary;
mod automation;
mod compressed;
mod dx7;
mod files;
mod midi;
mod preset;
mod promises;
mod resample;
mod scala;
mod speakers;
mod support;
mod wav;
mod writer;
