//! The entry points of Antinode Panner.

shared_plugin::export!(catalog::Panner);
