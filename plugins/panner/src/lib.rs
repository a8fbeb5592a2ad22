//! Antinode Panner: from a pan pot to headphones, speaker domes and Ambisonics.

mod editor;
mod engine;
mod file;
mod params;

use std::sync::{Arc, LazyLock};

use include_dir::{Dir, include_dir};
use shared_plugin::host::nice_plug::prelude::{ClapFeature, Vst3SubCategory};
use shared_plugin::host::{Instance, Product};
use shared_plugin::param::ParamList;
use shared_plugin::{Descriptor, Identity, Kind};
use shared_ui::{Panel, Visible, Window};

use crate::params::Ids;

static PRESETS: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../presets/panner");

static PLUGIN: LazyLock<(Descriptor, Ids)> = LazyLock::new(|| {
    let mut list = ParamList::default();
    let ids = Ids::add_to(&mut list);
    let mut descriptor = Descriptor::new(Panner::IDENTITY, list, engine::build);
    descriptor.factory_presets = PRESETS.files().map(|file| file.contents()).collect();
    descriptor.main_file = Some(file::KIND);
    descriptor.file_choices = &[["layout", "File"]];
    (descriptor, ids)
});

fn ids() -> &'static Ids {
    &PLUGIN.1
}

/// The plugin.
pub struct Panner;

impl Product for Panner {
    const IDENTITY: Identity = Identity {
        id: "panner",
        name: "Antinode Panner",
        summary: "From a pan pot to headphones, speaker domes and Ambisonics",
        kind: Kind::EFFECT.with_surround(),
    };
    const CLAP_ID: &'static str = "org.antinode.panner";
    const VST3_ID: [u8; 16] = *b"Antinode.panner.";
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Utility,
        ClapFeature::Stereo,
        ClapFeature::Surround,
        ClapFeature::Ambisonic,
    ];
    const VST3_CATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Spatial];

    type Editor = Window;

    fn descriptor() -> &'static Descriptor {
        &PLUGIN.0
    }

    fn editor(instance: Arc<Instance>) -> Option<Window> {
        Some(Window::new(instance, Self::panel()))
    }
}

impl Visible for Panner {
    fn panel() -> Box<dyn Panel> {
        Box::new(editor::PannerPanel::default())
    }
}
