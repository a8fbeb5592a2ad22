//! Filters.

mod dc;
mod svf;

pub(crate) use dc::DcBlocker;
pub(crate) use svf::{BUTTERWORTH, Svf, warped};

/// Zero for a state so small that it would soon be subnormal, and slow.
pub(crate) fn flushed(state: f32) -> f32 {
    if state.abs() < 1e-15 { 0.0 } else { state }
}
