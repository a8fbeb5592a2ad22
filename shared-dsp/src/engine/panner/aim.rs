//! The gain and the delay that each channel wants, for a source or a reflection.

use std::f64::consts::{FRAC_PI_2, PI};

use super::point::ease;
use super::speakers::normalise;
use super::{Law, MOST_CHANNELS, Mode, Motion, Point, Settings, Speakers};
use crate::units::SOUND_M_PER_S;

/// Nearer than this, the source gets no louder and loses its direction.
pub(super) const NEAREST_M: f64 = 0.25;
pub(super) const S_PER_M: f64 = 1.0 / SOUND_M_PER_S as f64;
/// Each wall's side, and how far it is against the room's size. No two are alike, or they would ring.
pub(super) const WALLS: [(Point, f64); 6] = [
    (Point::LEFT, 0.71),
    (Point { x: 0.0, y: -1.0, z: 0.0 }, 0.93),
    (Point::AHEAD, 1.17),
    (Point { x: -1.0, y: 0.0, z: 0.0 }, 0.82),
    (Point::UP, 0.59),
    (Point { x: 0.0, y: 0.0, z: -1.0 }, 0.43),
];
/// For its reflections, a source is taken to be no further away.
const MOST_ROOM_DISTANCE_M: f64 = 10.0;
const WALL_GAIN: f64 = 0.9;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Aim {
    pub(super) gains: [f64; MOST_CHANNELS],
    pub(super) delays_s: [f64; MOST_CHANNELS],
}

/// From -1 (right) to 1. Behind is mirrored to the front.
pub(super) fn pan_of(direction: Point) -> f64 {
    direction.y.clamp(-1.0, 1.0).asin() / FRAC_PI_2
}

pub(super) fn stereo(settings: &Settings, pan: f64) -> Aim {
    let (mut aim, shares) = (Aim::default(), [0.5 + 0.5 * pan, 0.5 - 0.5 * pan]);
    for (side, share) in shares.into_iter().enumerate() {
        aim.gains[side] = match settings.law {
            Law::Linear => share,
            Law::Power => (FRAC_PI_2 * share).sin(),
            Law::Compromise => (share * (FRAC_PI_2 * share).sin()).max(0.0).sqrt(),
        };
        aim.delays_s[side] = f64::from(settings.time_difference_s) * (1.0 - share);
    }
    aim
}

/// The direction as the turned head has it.
pub(super) fn from_head(settings: &Settings, direction: Point) -> Point {
    let [yaw_deg, pitch_deg, roll_deg] = settings.head_angles_deg.map(f64::from);
    direction
        .turned(Point::UP, -yaw_deg)
        .turned(Point::LEFT, pitch_deg)
        .turned(Point::AHEAD, -roll_deg)
}

/// How much later the right ear is on a sphere (Woodworth 1938).
pub(super) fn sphere_lag_s(settings: &Settings, direction: Point) -> f64 {
    0.5 * f64::from(settings.head_size_m)
        * S_PER_M
        * (direction.y + direction.y.clamp(-1.0, 1.0).asin())
}

/// The gains are what being near adds to each ear's own filter.
pub(super) fn ears(
    settings: &Settings,
    direction: Point,
    distance_m: f64,
    focus: f64,
    lag_s: f64,
) -> Aim {
    let (mut aim, distance_m) = (Aim::default(), distance_m.clamp(NEAREST_M, 1.0));
    for (side, sign) in [1.0, -1.0].into_iter().enumerate() {
        let ear = Point::LEFT * (0.5 * sign * f64::from(settings.head_size_m));
        let nearer =
            distance_m * (direction - ear).length() / (direction * distance_m - ear).length();
        aim.gains[side] = 1.0 + (nearer - 1.0) * focus;
        aim.delays_s[side] = 0.5 * (super::head::MOST_LAG_S - sign * lag_s);
    }
    aim
}

/// The driving function of a point source, without its filter (Berkhout 1993). A source in front of
/// the line is focused: its wave is sent backwards in time. One behind the listener is mirrored.
fn array(settings: &Settings, source: Point) -> Aim {
    let (mut aim, count) = (Aim::default(), settings.array_speakers);
    let [line_m, spacing_m] = [settings.array_distance_m, settings.spacing_m].map(f64::from);
    // A source is heard only through the line, so it goes no further to a side than that does.
    let widest_rad = 0.85 * settings.array_offset_m(0).atan2(line_m);
    let (sin, cos) =
        source.y.atan2(source.x.abs().hypot(source.z)).clamp(-widest_rad, widest_rad).sin_cos();
    let source = Point { x: cos, y: sin, z: 0.0 } * source.length();
    let depth_m = source.x - line_m;
    let (way, off_line_m) = (
        2.0 * ease(1.0 + depth_m / spacing_m.max(nearest_m(settings) - NEAREST_M)) - 1.0,
        depth_m.hypot(0.25 * spacing_m),
    );
    let lead_m = 2.0 * line_m.hypot(settings.array_offset_m(0));
    for speaker in 0..count {
        let reach_m = off_line_m.hypot(settings.array_offset_m(speaker) - source.y);
        // The ends fade, or each would be heard as a source.
        let taper = (PI * (speaker as f64 + 0.5) / count as f64).sin();
        aim.gains[speaker] = taper.sqrt() * off_line_m / reach_m.powf(1.5);
        aim.delays_s[speaker] = (lead_m + way * reach_m - source.length()).max(0.0) * S_PER_M;
    }
    normalise(&mut aim.gains);
    aim
}

/// For any mode. The binaural one gets only a rough shadow here, which is enough for a reflection.
pub(super) fn towards(
    settings: &Settings,
    speakers: &Speakers,
    (direction, distance_m): (Point, f64),
    spread: f64,
    last: &mut usize,
) -> Aim {
    let mut aim = Aim::default();
    match settings.mode {
        Mode::Stereo => aim = stereo(settings, pan_of(direction) * (1.0 - spread)),
        Mode::Binaural => {
            let direction = from_head(settings, direction);
            aim = ears(settings, direction, 1.0, 1.0, sphere_lag_s(settings, direction));
            aim.gains[..2]
                .copy_from_slice(&[0.4, -0.4].map(|shadow| (0.5 + shadow * direction.y).sqrt()));
        }
        Mode::Speakers => aim.gains = speakers.gains(direction, spread, last),
        Mode::Ambisonic => {
            aim.gains = direction.harmonics();
            for (channel, gain) in aim.gains.iter_mut().enumerate() {
                *gain *= (1.0 - spread).powi(channel.isqrt() as i32);
            }
        }
        Mode::Wfs => aim = array(settings, direction * distance_m),
    }
    aim
}

/// A source's image in a wall: its place, how much later it is heard, and its gain against the source.
pub(super) fn image(
    settings: &Settings,
    (direction, distance_m): (Point, f64),
    wall: usize,
) -> (Point, f64, f64) {
    let ((side, share), distance_m) = (WALLS[wall], distance_m.min(MOST_ROOM_DISTANCE_M));
    let source = direction * distance_m;
    let wall_m = share * f64::from(settings.room_size_m)
        + distance_m * if side.z == 0.0 { 1.0 } else { direction.z * direction.z };
    let image = source + side * (2.0 * (wall_m - source.dot(side)));
    let later_m = (image.length() - distance_m).max(0.0);
    let near_m =
        distance_m.max(NEAREST_M) + 0.5 * f64::from(settings.room_size_m) * distance_m.min(1.0);
    (image, later_m * S_PER_M, WALL_GAIN * f64::from(settings.room) * near_m / (near_m + later_m))
}

/// However fast a source flies through the listener, its sound takes 60 ms to change sides.
pub(super) fn nearest_m(settings: &Settings) -> f64 {
    NEAREST_M.max(if settings.motion == Motion::FlyBy {
        0.03 * f64::from(settings.speed_m_per_s)
    } else {
        0.0
    })
}
