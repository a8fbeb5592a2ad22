//! The tests that span the crates. One program, because each would link every plugin.

mod command;
mod editor;
mod faults;
mod fm;
mod laws;
mod presets;
