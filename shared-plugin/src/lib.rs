//! The one adapter between a host and an engine.
//!
//! A plugin is a [`Descriptor`]: a list of parameters and an [`Engine`]. A [`Patch`] is one setting
//! of it, and a [`Processor`] plays a patch, in a host or with none. The module [`host`] serves
//! CLAP and VST3.

mod blend;
mod change;
mod descriptor;
mod envelope;
mod error;
mod files;
pub mod host;
pub mod library;
pub mod param;
mod patch;
mod playing;
mod processor;

pub use descriptor::{
    Action, Audio, Change, Channels, Descriptor, Engine, Identity, Keepsake, Kind, Readings,
    VoiceDump,
};
pub use envelope::AdsrIds;
pub use error::Error;
pub use files::{Content, FileKind, Prepared, Slot};
pub use patch::{Label, Patch};
pub use playing::PlayingIds;
pub use processor::Processor;
