//! The factory presets are compiled in, so a new one has to rebuild the crate.

fn main() {
    println!("cargo::rerun-if-changed=../../presets/waveguide");
}
