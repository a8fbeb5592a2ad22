//! A CLAP host, measurements, and the laws that every plugin keeps.

pub mod fixtures;
mod host;
pub mod laws;
pub mod measure;
pub mod phrases;
mod player;
pub mod released;
mod screen;
pub mod sounds;
mod subject;
mod take;
pub mod watch;

pub use host::{Host, Layout, state_of};
pub use player::Player;
pub use screen::Screen;
pub use subject::Subject;
pub use take::{Blocks, Cue, RATE_HZ, Random, Stereo, Take};

/// One CLAP entry with every plugin and every fixture, so that the framework's wrapper is tested.
#[allow(unsafe_code)]
mod entry {
    use shared_plugin::host::Adapter;

    use crate::fixtures::Fixture;

    macro_rules! export {
        ($($id:ident: $product:ty,)*) => {
            shared_plugin::host::nice_plug::nice_export_clap!(
                $(Adapter<$product>,)*
                Adapter<Fixture<true>>,
                Adapter<Fixture<false>>
            );
        };
    }
    catalog::with_plugins!(export);
}
