//! One engine for each plugin.

pub mod fm;
