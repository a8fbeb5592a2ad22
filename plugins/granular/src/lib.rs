//! Antinode Granular: clouds from a file, from live input, or from nothing.

mod editor;
mod engine;
mod file;
mod frozen;
mod params;

use std::sync::{Arc, LazyLock};

use include_dir::{Dir, include_dir};
use shared_plugin::host::nice_plug::prelude::{ClapFeature, Vst3SubCategory};
use shared_plugin::host::{Instance, Product};
use shared_plugin::param::ParamList;
use shared_plugin::{Descriptor, Identity, Kind};
use shared_ui::{Panel, Visible, Window};

use crate::params::Ids;

static PRESETS: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../presets/granular");

static PLUGIN: LazyLock<(Descriptor, Ids)> = LazyLock::new(|| {
    let mut list = ParamList::default();
    let ids = Ids::add_to(&mut list);
    let mut descriptor = Descriptor::new(Granular::IDENTITY, list, engine::build);
    descriptor.factory_presets = PRESETS.files().map(|file| file.contents()).collect();
    descriptor.main_file = Some(file::KIND);
    descriptor.as_instrument = Some(|values| crate::ids().set_up_as_instrument(values));
    (descriptor, ids)
});

fn ids() -> &'static Ids {
    &PLUGIN.1
}

/// The plugin.
pub struct Granular;

impl Product for Granular {
    const IDENTITY: Identity = Identity {
        id: "granular",
        name: "Antinode Granular",
        summary: "Clouds from a file, from live input, or from nothing",
        kind: Kind::EFFECT.with_notes(),
    };
    const CLAP_ID: &'static str = "org.antinode.granular";
    const VST3_ID: [u8; 16] = *b"Antinode.granula";
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Granular, ClapFeature::Stereo];
    const VST3_CATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::PitchShift];

    type Editor = Window;

    fn descriptor() -> &'static Descriptor {
        &PLUGIN.0
    }

    fn editor(instance: Arc<Instance>) -> Option<Window> {
        Some(Window::new(instance, Self::panel()))
    }
}

impl Visible for Granular {
    fn panel() -> Box<dyn Panel> {
        Box::new(editor::GranularPanel::default())
    }
}
