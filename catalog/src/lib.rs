//! The list of all plugins. The command, the tasks and the tests of the laws work from it.

pub use antinode_fm::Fm;
use shared_plugin::host::Product;
use shared_plugin::{Descriptor, Error};

/// Calls a macro with the type of every plugin.
#[macro_export]
macro_rules! with_plugins {
    ($macro:ident) => {
        $macro! {
            fm: $crate::Fm,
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
