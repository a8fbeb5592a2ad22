//! Antinode Wavetable: alias-free tables, any user's files, and spectral interpolation.

mod editor;
mod engine;
mod file;
mod knobs;
mod params;

use std::sync::{Arc, LazyLock};

use include_dir::{Dir, include_dir};
use shared_plugin::host::nice_plug::prelude::{ClapFeature, Vst3SubCategory};
use shared_plugin::host::{Instance, Product};
use shared_plugin::param::ParamList;
use shared_plugin::{Descriptor, Identity, Kind};
use shared_ui::{Panel, Visible, Window};

use crate::params::Ids;

static PRESETS: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../presets/wavetable");

static PLUGIN: LazyLock<(Descriptor, Ids)> = LazyLock::new(|| {
    let mut list = ParamList::default();
    let ids = Ids::add_to(&mut list);
    let mut descriptor = Descriptor::new(Wavetable::IDENTITY, list, engine::build);
    descriptor.factory_presets = PRESETS.files().map(|file| file.contents()).collect();
    descriptor.main_file = Some(file::KIND);
    descriptor.file_choices = &[
        ["osc1_table", "File"],
        ["osc1_table", "Instrument"],
        ["osc2_table", "File"],
        ["osc2_table", "Instrument"],
        ["vector_table2", "File"],
        ["vector_table2", "Instrument"],
        ["vector_table3", "File"],
        ["vector_table3", "Instrument"],
        ["vector_table4", "File"],
        ["vector_table4", "Instrument"],
    ];
    descriptor.actions = vec![file::INSTRUMENT];
    descriptor.export = Some(file::export);
    (descriptor, ids)
});

fn ids() -> &'static Ids {
    &PLUGIN.1
}

/// The plugin.
pub struct Wavetable;

impl Product for Wavetable {
    const IDENTITY: Identity = Identity {
        id: "wavetable",
        name: "Antinode Wavetable",
        summary: "Alias-free tables, any user's files, and spectral interpolation",
        kind: Kind::INSTRUMENT,
    };
    const CLAP_ID: &'static str = "org.antinode.wavetable";
    const VST3_ID: [u8; 16] = *b"Antinode.wavetab";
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

impl Visible for Wavetable {
    fn panel() -> Box<dyn Panel> {
        Box::new(editor::WavetablePanel::default())
    }
}
