//! Places around the listener.

use std::ops::{Add, Mul, Sub};

/// In metres from the listener, or a direction.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Point {
    /// Ahead.
    pub x: f64,
    /// To the left.
    pub y: f64,
    /// Up.
    pub z: f64,
}

impl Point {
    pub(super) const AHEAD: Self = Self { x: 1.0, y: 0.0, z: 0.0 };
    pub(super) const LEFT: Self = Self { x: 0.0, y: 1.0, z: 0.0 };
    pub(super) const UP: Self = Self { x: 0.0, y: 0.0, z: 1.0 };

    /// The direction at an azimuth, which grows to the left, and an elevation.
    pub fn towards(azimuth_deg: f64, elevation_deg: f64) -> Self {
        let ((y, x), (z, level)) =
            (azimuth_deg.to_radians().sin_cos(), elevation_deg.to_radians().sin_cos());
        Self { x: x * level, y: y * level, z }
    }

    /// Its azimuth and its elevation.
    pub fn angles_deg(self) -> [f64; 2] {
        [self.y.atan2(self.x), self.z.atan2(self.x.hypot(self.y))].map(f64::to_degrees)
    }

    /// The scalar product.
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    /// Its distance from the listener.
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub(super) fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    /// The listener's own place counts as ahead.
    pub(super) fn direction(self) -> Self {
        if self.length() > 1e-12 { self * self.length().recip() } else { Self::AHEAD }
    }

    /// Anticlockwise, as seen from the tip of `axis`.
    pub(super) fn turned(self, axis: Self, angle_deg: f64) -> Self {
        if angle_deg == 0.0 {
            return self;
        }
        let (sin, cos) = angle_deg.to_radians().sin_cos();
        self * cos + axis.cross(self) * sin + axis * (axis.dot(self) * (1.0 - cos))
    }

    /// The spherical harmonics of a direction up to the third order, in ACN order and SN3D scale.
    pub(super) fn harmonics(self) -> [f64; 16] {
        let (Self { x, y, z }, [three, fifteen, outer, inner]) =
            (self, [3.0, 15.0, 0.625, 0.375].map(f64::sqrt));
        let (saddle, lobes) = (x * x - y * y, 5.0 * z * z - 1.0);
        [
            1.0,
            y,
            z,
            x,
            three * x * y,
            three * y * z,
            1.5 * z * z - 0.5,
            three * x * z,
            0.5 * three * saddle,
            outer * y * (3.0 * x * x - y * y),
            fifteen * x * y * z,
            inner * y * lobes,
            0.5 * z * (lobes - 2.0),
            inner * x * lobes,
            0.5 * fifteen * z * saddle,
            outer * x * (x * x - 3.0 * y * y),
        ]
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }
}

/// From 0 to 1 with no corner at either end.
pub(super) fn ease(x: f64) -> f64 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}
