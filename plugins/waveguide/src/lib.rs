//! Antinode Waveguide: physical models that speak on every note, in tune.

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

static PRESETS: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../presets/waveguide");

static PLUGIN: LazyLock<(Descriptor, Ids)> = LazyLock::new(|| {
    let mut list = ParamList::default();
    let ids = Ids::add_to(&mut list);
    let mut descriptor = Descriptor::new(Waveguide::IDENTITY, list, engine::build);
    descriptor.factory_presets = PRESETS.files().map(|file| file.contents()).collect();
    descriptor.main_file = Some(file::KIND);
    descriptor.file_choices = &[["exciter", "File"]];
    descriptor.sidechain_choice = Some(["exciter", "Sidechain"]);
    (descriptor, ids)
});

fn ids() -> &'static Ids {
    &PLUGIN.1
}

/// The plugin.
pub struct Waveguide;

impl Product for Waveguide {
    const IDENTITY: Identity = Identity {
        id: "waveguide",
        name: "Antinode Waveguide",
        summary: "Physical models that speak on every note, in tune",
        kind: Kind::INSTRUMENT.with_sidechain(),
    };
    const CLAP_ID: &'static str = "org.antinode.waveguide";
    const VST3_ID: [u8; 16] = *b"Antinode.wavegui";
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Synthesizer, ClapFeature::Stereo];
    const VST3_CATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth];

    type Editor = Window;

    fn descriptor() -> &'static Descriptor {
        &PLUGIN.0
    }

    fn editor(instance: Arc<Instance>) -> Option<Window> {
        Some(Window::new(instance, Self::panel()))
    }
}

impl Visible for Waveguide {
    fn panel() -> Box<dyn Panel> {
        Box::new(editor::WaveguidePanel::default())
    }
}
