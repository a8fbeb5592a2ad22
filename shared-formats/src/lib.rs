//! Bytes to plain data and back: audio, MIDI, DX7 banks, Scala tunings, automation and presets.
//!
//! Files are recognised by content. A reader returns what the file means, with a warning for
//! whatever it repaired, or an [`Error`] that names the cause. `docs/formats.md` lists what loads.
//! Only [`dx7::Voice::from_sysex`] and [`dx7::Voice::to_sysex`] are fit for the audio thread.

pub mod audio;
pub mod automation;
pub mod dx7;
mod error;
pub mod file;
pub mod midi;
pub mod packed;
pub mod preset;
pub mod scala;
mod signature;
pub mod sofa;
pub mod speakers;
pub mod text;

pub use error::Error;
