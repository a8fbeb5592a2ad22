//! The list of all plugins. The command, the tasks and the tests of the laws work from it.

pub use antinode_chorus::Chorus;
pub use antinode_compressor::Compressor;
pub use antinode_fm::Fm;
pub use antinode_granular::Granular;
pub use antinode_panner::Panner;
pub use antinode_reverb::Reverb;
pub use antinode_vocoder::Vocoder;
pub use antinode_waveguide::Waveguide;
pub use antinode_wavetable::Wavetable;
use shared_plugin::host::{Product, Remote};
use shared_plugin::{Descriptor, Error};
use shared_ui::{Editor, Visible};

/// Calls a macro with the type of every plugin.
#[macro_export]
macro_rules! with_plugins {
    ($macro:ident) => {
        $macro! {
            fm: $crate::Fm,
            chorus: $crate::Chorus,
            compressor: $crate::Compressor,
            reverb: $crate::Reverb,
            vocoder: $crate::Vocoder,
            panner: $crate::Panner,
            granular: $crate::Granular,
            wavetable: $crate::Wavetable,
            waveguide: $crate::Waveguide,
        }
    };
}

/// Every plugin.
pub fn all() -> Vec<&'static Descriptor> {
    macro_rules! descriptors {
        ($($id:ident: $product:ty,)*) => { vec![$(<$product>::descriptor()),*] };
    }
    with_plugins!(descriptors)
}

/// The plugin with this id, in any letter case.
pub fn find(id: &str) -> Result<&'static Descriptor, Error> {
    let found = all().into_iter().find(|plugin| plugin.identity.id.eq_ignore_ascii_case(id));
    found.ok_or_else(|| Error::unknown("plugin", id, all().iter().map(|plugin| plugin.identity.id)))
}

/// The editor of an instance, with no window. There is none for a plugin from elsewhere.
pub fn editor(remote: Remote) -> Option<Editor> {
    macro_rules! panels {
        ($($id:ident: $product:ty,)*) => { [$((stringify!($id), <$product>::panel as fn() -> _)),*] };
    }
    let wanted = remote.instance().descriptor().identity.id;
    let (_, panel) = with_plugins!(panels).into_iter().find(|&(id, _)| id == wanted)?;
    Some(Editor::new(remote, panel()))
}
