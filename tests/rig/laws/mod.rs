//! What every plugin keeps, in every mode and for every factory preset. `docs/laws.md` states
//! each law. One that does not concern a plugin, such as layouts for an instrument, passes.

pub mod clicks;
pub mod files;
pub mod keyboard;
pub mod notes;
pub mod safety;
pub mod sequences;
pub mod state;
pub mod time;

/// How a law was broken, if it was.
pub type Verdict = Result<(), String>;

macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)+));
        }
    };
}
pub(crate) use require;

/// Anything below this is silence.
const SILENCE_DB: f64 = -90.0;
