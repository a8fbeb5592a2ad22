//! The entry points of Antinode FM.

shared_plugin::export!(catalog::Fm);
