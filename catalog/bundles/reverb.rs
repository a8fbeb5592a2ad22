//! The entry points of Antinode Reverb.

shared_plugin::export!(catalog::Reverb);
