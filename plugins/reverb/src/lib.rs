//! Antinode Reverb: rooms that measure what the dial says, and convolution with no latency.

mod editor;
mod engine;
mod params;
mod response;

use std::sync::{Arc, LazyLock};

use include_dir::{Dir, include_dir};
use shared_plugin::host::nice_plug::prelude::{ClapFeature, Vst3SubCategory};
use shared_plugin::host::{Instance, Product};
use shared_plugin::param::ParamList;
use shared_plugin::{Descriptor, Identity, Kind};
use shared_ui::{Panel, Visible, Window};

use crate::params::Ids;

static PRESETS: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../presets/reverb");

static PLUGIN: LazyLock<(Descriptor, Ids)> = LazyLock::new(|| {
    let mut list = ParamList::default();
    let ids = Ids::add_to(&mut list);
    let mut descriptor = Descriptor::new(Reverb::IDENTITY, list, engine::build);
    descriptor.factory_presets = PRESETS.files().map(|file| file.contents()).collect();
    descriptor.main_file = Some(response::KIND);
    descriptor.actions = vec![response::MATCH];
    (descriptor, ids)
});

fn ids() -> &'static Ids {
    &PLUGIN.1
}

/// The plugin.
pub struct Reverb;

impl Product for Reverb {
    const IDENTITY: Identity = Identity {
        id: "reverb",
        name: "Antinode Reverb",
        summary: "Rooms that measure what the dial says, and convolution with no latency",
        kind: Kind::EFFECT,
    };
    const CLAP_ID: &'static str = "org.antinode.reverb";
    const VST3_ID: [u8; 16] = *b"Antinode.reverb.";
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Reverb, ClapFeature::Stereo];
    const VST3_CATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Reverb];

    type Editor = Window;

    fn descriptor() -> &'static Descriptor {
        &PLUGIN.0
    }

    fn editor(instance: Arc<Instance>) -> Option<Window> {
        Some(Window::new(instance, Self::panel()))
    }
}

impl Visible for Reverb {
    fn panel() -> Box<dyn Panel> {
        Box::new(editor::ReverbPanel)
    }
}
