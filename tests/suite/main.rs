//! The tests that span the crates. One program, because each would link every plugin.

mod command;
mod faults;
mod fm;
mod laws;
mod presets;
