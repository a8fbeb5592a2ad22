//! Click-free changes: two equal one-pole lags in series, solved exactly for any time step.
//!
//! A single lag or a straight ramp starts with a corner, which is heard under a low sine.

use fearless_simd::prelude::*;

use crate::simd::{Lanes, Row, Vector};

/// The time constant of each lag. A full-scale step leaves less than -65 dB above 5 kHz.
pub(crate) const LAG_S: f32 = 0.004;
/// After this long a step has shrunk to -140 dB, and smoothing may stop.
pub(crate) const SETTLE_S: f32 = 20.0 * LAG_S;
/// Smaller distances are dropped before they can become subnormal.
const NEGLIGIBLE: f32 = 1e-12;

/// What one time step leaves of each lag's distance from the target.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Step {
    kept: f32,
    passed_on: f32,
}

impl Step {
    /// A step so long that the target is reached.
    pub(crate) const ARRIVE: Self = Self { kept: 0.0, passed_on: 0.0 };

    pub(crate) fn new(step_s: f32, lag_s: f32) -> Self {
        let lags = step_s / lag_s;
        let kept = (-lags).exp();
        Self { kept, passed_on: lags * kept }
    }
}

/// One smoothed value.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Smoothed {
    target: f32,
    // Distances, not values: a value would stall a rounding error short of its target.
    first: f32,
    second: f32,
}

impl Smoothed {
    pub(crate) fn set(&mut self, target: f32) {
        self.first += self.target - target;
        self.second += self.target - target;
        self.target = target;
    }

    /// Moves the value and its target alike.
    pub(crate) fn shift(&mut self, distance: f32) {
        self.target += distance;
    }

    pub(crate) fn target(&self) -> f32 {
        self.target
    }

    pub(crate) fn value(&self) -> f32 {
        self.target + self.second
    }

    pub(crate) fn is_resting(&self) -> bool {
        self.first == 0.0 && self.second == 0.0
    }

    pub(crate) fn after(&self, step: Step) -> f32 {
        self.target + (self.second * step.kept + self.first * step.passed_on)
    }

    pub(crate) fn advance(&mut self, step: Step) {
        self.second = self.second * step.kept + self.first * step.passed_on;
        self.first *= step.kept;
        if self.first.abs() + self.second.abs() < NEGLIGIBLE {
            (self.first, self.second) = (0.0, 0.0);
        }
    }

    /// Takes the step that has been played, and then a new target.
    #[inline(always)]
    pub(crate) fn follow(&mut self, played: Step, target: f32, jump: bool) {
        if jump {
            *self = Self { target, ..Self::default() };
        } else if target != self.target || !self.is_resting() {
            self.advance(played);
            self.set(target);
        }
    }
}

/// A smoothed value that all voices share, with the straight line that it takes through a tick.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Span {
    pub(crate) from: f32,
    pub(crate) to: f32,
    value: Smoothed,
}

impl Span {
    pub(crate) fn set(&mut self, target: f32, jump: bool) {
        self.value.set(target);
        if jump {
            self.arrive();
        }
    }

    pub(crate) fn arrive(&mut self) {
        self.value.advance(Step::ARRIVE);
        (self.from, self.to) = (self.value.target, self.value.target);
    }

    pub(crate) fn advance(&mut self, step: Step) {
        self.value.advance(step);
    }

    /// Starts the next tick, with the fraction `left` of the last one unplayed.
    pub(crate) fn aim(&mut self, left: f32, tick: Step) {
        self.from = self.to + (self.from - self.to) * left;
        self.to = self.value.after(tick);
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.from == 0.0 && self.to == 0.0 && self.value.target == 0.0
    }
}

/// A value that is smoothed frame by frame, such as an output gain.
#[derive(Debug, Clone, Copy)]
pub struct Smoother {
    value: Smoothed,
    step: Step,
}

impl Smoother {
    /// Starts at zero.
    pub fn new(sample_rate_hz: f32) -> Self {
        Self::with_lag(sample_rate_hz, LAG_S)
    }

    pub(crate) fn with_lag(sample_rate_hz: f32, lag_s: f32) -> Self {
        Self { value: Smoothed::default(), step: Step::new(1.0 / sample_rate_hz, lag_s) }
    }

    pub(crate) fn target(&self) -> f32 {
        self.value.target
    }

    /// A bound on the size of the values still to come.
    pub(crate) fn most(&self) -> f32 {
        let Smoothed { target, first, second } = self.value;
        target.abs().max((target + first).abs()).max((target + second).abs())
    }

    pub(crate) fn fill(&mut self, values: &mut [f32]) {
        let mut smoother = *self;
        values.fill_with(|| smoother.tick());
        *self = smoother;
    }

    /// Sets out for `target`.
    pub fn set(&mut self, target: f32) {
        self.value.set(target);
    }

    /// Arrives at once.
    pub fn finish(&mut self) {
        self.value.advance(Step::ARRIVE);
    }

    /// The value, if it has arrived.
    pub fn resting(&self) -> Option<f32> {
        self.value.is_resting().then_some(self.value.target)
    }

    /// The value for the next frame.
    pub fn tick(&mut self) -> f32 {
        self.value.advance(self.step);
        self.value.value()
    }
}

/// A smoothed value in each lane.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SmoothedRow {
    /// The value at the end of the present tick, as of the last `look_ahead`.
    pub(crate) ahead: Row,
    target: Row,
    first: Row,
    second: Row,
}

impl SmoothedRow {
    /// Sets new targets. Lanes in `jump` arrive at once.
    #[inline(always)]
    pub(crate) fn set<S: Simd, V: Vector<S>>(&mut self, at: Lanes<S, V>, target: V, jump: V::Mask) {
        let moved = at.get(&self.target) - target;
        at.put(&mut self.target, target);
        for distance in [&mut self.first, &mut self.second] {
            at.put(distance, jump.select(at.splat(0.0), at.get(distance) + moved));
        }
    }

    pub(crate) fn set_lane(&mut self, lane: usize, target: f32, jump: bool) {
        let moved = std::mem::replace(&mut self.target.0[lane], target) - target;
        for distance in [&mut self.first.0[lane], &mut self.second.0[lane]] {
            *distance = if jump { 0.0 } else { *distance + moved };
        }
    }

    #[inline(always)]
    pub(crate) fn look_ahead<S: Simd, V: Vector<S>>(&mut self, at: Lanes<S, V>, step: Step) {
        let distance = at.get(&self.second) * step.kept + at.get(&self.first) * step.passed_on;
        at.put(&mut self.ahead, at.get(&self.target) + distance);
    }

    #[inline(always)]
    pub(crate) fn advance<S: Simd, V: Vector<S>>(&mut self, at: Lanes<S, V>, step: Step) {
        let first = at.get(&self.first);
        let second = at.get(&self.second) * step.kept + first * step.passed_on;
        let arrived = (first.abs() + second.abs()).simd_lt(NEGLIGIBLE);
        at.put(&mut self.first, arrived.select(at.splat(0.0), first * step.kept));
        at.put(&mut self.second, arrived.select(at.splat(0.0), second));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_the_step_response_of_two_lags_at_any_step_size() {
        for steps in [1, 7, 480] {
            let mut value = Smoothed::default();
            value.set(1.0);
            for _ in 0..steps {
                value.advance(Step::new(2.0 * LAG_S / steps as f32, LAG_S));
            }
            let expected = 1.0 - 3.0 * (-2.0f32).exp();
            assert!((value.after(Step::new(0.0, LAG_S)) - expected).abs() < 1e-4);
        }
    }

    #[test]
    fn arrives_exactly() {
        let mut smoother = Smoother::new(48_000.0);
        smoother.set(0.3);
        (0..9600).for_each(|_| _ = smoother.tick());
        assert_eq!(smoother.resting(), Some(0.3));
    }
}
