//! The entry points of Antinode Chorus.

shared_plugin::export!(catalog::Chorus);
