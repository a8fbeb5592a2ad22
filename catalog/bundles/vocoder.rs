//! The entry points of Antinode Vocoder.

shared_plugin::export!(catalog::Vocoder);
