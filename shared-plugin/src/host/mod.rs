//! A plugin inside a host, as CLAP and VST3, through nice-plug.
//!
//! The items here are of nice-plug's version, and are for the plugins of this workspace.

mod adapter;
mod events;
mod instance;
mod kept;
mod learn;
mod monitor;
mod params;
mod points;
mod running;
mod state;
#[doc(hidden)]
pub mod vst3;

use std::sync::Arc;

pub use adapter::Adapter;
pub use instance::{Instance, Remote, Window};
pub use learn::Learn;
pub use monitor::Monitor;
pub use nice_plug;
use nice_plug::prelude::{ClapFeature, Editor, Vst3SubCategory};

use crate::{Descriptor, Identity};

/// A plugin as hosts know it.
pub trait Product: 'static {
    /// Its names and ports.
    const IDENTITY: Identity;
    /// Its id in CLAP, which never changes.
    const CLAP_ID: &'static str;
    /// Its id in VST3, which never changes.
    const VST3_ID: [u8; 16];
    /// Where a CLAP host files it.
    const CLAP_FEATURES: &'static [ClapFeature];
    /// Where a VST3 host files it.
    const VST3_CATEGORIES: &'static [Vst3SubCategory];

    /// Its window.
    type Editor: Editor;

    /// Its parameters and engine.
    fn descriptor() -> &'static Descriptor;
    /// Makes the editor of one instance.
    fn editor(instance: Arc<Instance>) -> Option<Self::Editor>;
}
