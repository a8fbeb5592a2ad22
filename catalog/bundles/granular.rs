//! The entry points of Antinode Granular.

shared_plugin::export!(catalog::Granular);
