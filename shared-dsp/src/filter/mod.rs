//! Filters.

mod dc;

pub(crate) use dc::DcBlocker;

/// Zero for a state so small that it would soon be subnormal, and slow.
pub(crate) fn flushed(state: f32) -> f32 {
    if state.abs() < 1e-15 { 0.0 } else { state }
}
