//! Antinode Vocoder: three vocoders with a built-in carrier, and words that you can understand.

mod editor;
mod engine;
mod params;

use std::sync::{Arc, LazyLock};

use include_dir::{Dir, include_dir};
use shared_plugin::host::nice_plug::prelude::{ClapFeature, Vst3SubCategory};
use shared_plugin::host::{Instance, Product};
use shared_plugin::param::ParamList;
use shared_plugin::{Descriptor, Identity, Kind};
use shared_ui::{Panel, Visible, Window};

use crate::params::Ids;

static PRESETS: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../presets/vocoder");

static PLUGIN: LazyLock<(Descriptor, Ids)> = LazyLock::new(|| {
    let mut list = ParamList::default();
    let ids = Ids::add_to(&mut list);
    let mut descriptor = Descriptor::new(Vocoder::IDENTITY, list, engine::build);
    descriptor.factory_presets = PRESETS.files().map(|file| file.contents()).collect();
    descriptor.sidechain_choice = Some(["carrier", "sidechain"]);
    (descriptor, ids)
});

fn ids() -> &'static Ids {
    &PLUGIN.1
}

/// The plugin.
pub struct Vocoder;

impl Product for Vocoder {
    const IDENTITY: Identity = Identity {
        id: "vocoder",
        name: "Antinode Vocoder",
        summary: "Three vocoders with a built-in carrier, and words that you can understand",
        kind: Kind::EFFECT.with_notes().with_sidechain(),
    };
    const CLAP_ID: &'static str = "org.antinode.vocoder";
    const VST3_ID: [u8; 16] = *b"Antinode.vocoder";
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Filter, ClapFeature::Stereo];
    const VST3_CATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Modulation];

    type Editor = Window;

    fn descriptor() -> &'static Descriptor {
        &PLUGIN.0
    }

    fn editor(instance: Arc<Instance>) -> Option<Window> {
        Some(Window::new(instance, Self::panel()))
    }
}

impl Visible for Vocoder {
    fn panel() -> Box<dyn Panel> {
        Box::new(editor::VocoderPanel::default())
    }
}
