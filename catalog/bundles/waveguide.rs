//! The entry points of Antinode Waveguide.

shared_plugin::export!(catalog::Waveguide);
