//! Antinode FM: six operators in a free matrix, which also plays DX7 voices.

mod algorithm;
mod dx7;
mod editor;
mod engine;
mod params;
mod settings;

use std::sync::{Arc, LazyLock};

use include_dir::{Dir, include_dir};
use shared_plugin::host::nice_plug::prelude::{ClapFeature, Vst3SubCategory};
use shared_plugin::host::{Instance, Product};
use shared_plugin::param::ParamList;
use shared_plugin::{Descriptor, Identity, Kind};
use shared_ui::{Panel, Visible, Window};

use crate::params::Ids;

static PRESETS: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../presets/fm");

static PLUGIN: LazyLock<(Descriptor, Ids)> = LazyLock::new(|| {
    let mut list = ParamList::default();
    let ids = Ids::add_to(&mut list);
    let mut descriptor = Descriptor::new(Fm::IDENTITY, list, engine::build);
    descriptor.factory_presets = PRESETS.files().map(|file| file.contents()).collect();
    descriptor.main_file = Some(dx7::BANK);
    descriptor.voice_dump = Some(dx7::VOICE_DUMP);
    descriptor.actions = vec![algorithm::ACTION];
    (descriptor, ids)
});

fn ids() -> &'static Ids {
    &PLUGIN.1
}

/// The plugin.
pub struct Fm;

impl Product for Fm {
    const IDENTITY: Identity = Identity {
        id: "fm",
        name: "Antinode FM",
        summary: "Six operators in a free matrix, which also plays DX7 voices",
        kind: Kind::INSTRUMENT,
    };
    const CLAP_ID: &'static str = "org.antinode.fm";
    const VST3_ID: [u8; 16] = *b"Antinode.fm.....";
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

impl Visible for Fm {
    fn panel() -> Box<dyn Panel> {
        Box::new(editor::FmPanel::default())
    }
}
