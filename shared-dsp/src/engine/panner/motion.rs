//! Where the source is.

use std::f64::consts::TAU;

use super::point::ease;
use super::{Motion, Point, Settings};
use crate::random;

/// A fly-by turns back no further away than this, and waits there.
pub(super) const MOST_FLIGHT_M: f64 = 150.0;
/// A fly-by fades over this share of its way, at each end.
const FADE_SHARE: f64 = 0.1;

/// The source at one moment.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Place {
    /// From the listener.
    pub direction: Point,
    /// From the listener.
    pub distance_m: f64,
    /// The direction to its left, where its left side lies at a width of 180 degrees.
    left: Point,
    pub(super) gain: f64,
}

impl Place {
    /// The directions of the input's left and right side.
    pub fn sides(&self, width_deg: f32) -> [Point; 2] {
        let (sin, cos) = (f64::from(width_deg) / 2.0).to_radians().sin_cos();
        [sin, -sin].map(|sin| self.direction * cos + self.left * sin)
    }
}

/// From -1 to 1, and zero at the start.
fn wander(cycles: f64, seed: u32) -> f64 {
    let [from, to] = [0.0, 1.0].map(|ahead| {
        let cycle = (cycles.floor() + ahead) as i64 as u32;
        if cycle == 0 {
            0.0
        } else {
            2.0 * f64::from(random::fraction(cycle.wrapping_mul(2).wrapping_add(seed))) - 1.0
        }
    });
    from + (to - from) * ease(cycles - cycles.floor())
}

impl Settings {
    /// Where the source is after so many cycles of its motion, which take `cycle_s` each.
    pub fn place(&self, cycles: f64, cycle_s: f64) -> Place {
        let [mut azimuth_deg, mut elevation_deg, range_deg, distance_m] =
            [self.azimuth_deg, self.elevation_deg, self.range_deg, self.distance_m].map(f64::from);
        let (way, along) = (if self.reversed { -1.0 } else { 1.0 }, cycles - cycles.floor());
        match self.motion {
            Motion::Orbit => azimuth_deg += way * 360.0 * along,
            Motion::Swing => azimuth_deg += way * range_deg * (TAU * along).sin(),
            Motion::Random => {
                azimuth_deg += way * range_deg * wander(cycles, 0);
                elevation_deg += 0.3 * range_deg * wander(cycles, 1);
            }
            Motion::Off | Motion::FlyBy => {}
        }
        let ((y, x), (z, level)) =
            (azimuth_deg.to_radians().sin_cos(), elevation_deg.to_radians().sin_cos());
        let mut place = Place {
            direction: Point { x: x * level, y: y * level, z },
            distance_m,
            left: Point { x: -y, y: x, z: 0.0 },
            gain: 1.0,
        };
        if self.motion == Motion::FlyBy {
            let whole_m = 0.5 * f64::from(self.speed_m_per_s) * cycle_s;
            let (end_m, flown_m) = (whole_m.min(MOST_FLIGHT_M), (2.0 * along - 1.0) * whole_m);
            let point =
                place.direction * distance_m + place.left * (way * flown_m.clamp(-end_m, end_m));
            place.gain = if end_m > 0.0 {
                ease((1.0 - flown_m.abs() / end_m) / (2.0 * FADE_SHARE))
            } else {
                1.0
            };
            place.left = place.direction.cross(place.left).cross(point.direction());
            (place.direction, place.distance_m) = (point.direction(), point.length());
        }
        if self.motion != Motion::Off {
            [place.direction, place.left] = [place.direction, place.left]
                .map(|point| point.turned(Point::AHEAD, self.tilt_deg.into()));
        }
        place
    }
}
