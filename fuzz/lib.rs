//! What the fuzzers check.

#[path = "../shared-formats/tests/formats/promises.rs"]
mod promises;

pub use promises::*;
use shared_plugin::param::{Param, Range, Unit};

/// What a user types is refused, or gives a value that reads back.
pub fn value(bytes: &[u8]) {
    let Ok(text) = str::from_utf8(bytes) else { return };
    for param in [
        Param::number(Unit::Seconds, Range::logarithmic(0.001, 30.0), 1.0),
        Param::number(Unit::Hertz, Range::logarithmic(20.0, 20_000.0), 100.0),
        Param::number(Unit::Decibels, Range::fader(-72.0, 24.0), 0.0),
        Param::number(Unit::Ratio, Range::linear(1.0, 20.0, 1), 1.0),
        Param::bipolar(),
        Param::integer(Unit::Key, 0, 127, 60),
        Param::switch(false),
        Param::choice(&["Saw Up", "1/8", "7.1.4"], 0),
    ] {
        if let Ok(value) = param.parse(text) {
            assert_eq!(param.parse(&param.show(value)), Ok(value));
        }
    }
}

/// Runs one check under libFuzzer.
#[macro_export]
macro_rules! target {
    ($check:ident) => {
        // Its own hook would also abort on a library's panic that a reader catches.
        libfuzzer_sys::fuzz_target!(init: std::panic::set_hook(Box::new(|_| {})), |bytes: &[u8]| $crate::$check(bytes));
    };
}
