//! The entry points of Antinode Compressor.

shared_plugin::export!(catalog::Compressor);
