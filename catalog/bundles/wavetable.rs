//! The entry points of Antinode Wavetable.

shared_plugin::export!(catalog::Wavetable);
