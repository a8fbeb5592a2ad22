//! The listener from above and from the side. Distance is squeezed, so that 100 m and 1 m both show.

use std::collections::VecDeque;

use shared_dsp::engine::panner::{Mode, Motion, Point, Settings};
use shared_ui::Board;
use shared_ui::egui::{Align2, Pos2, Rect, Stroke, Vec2, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::{FAINT, GRID, LINE, RAISED, SOFT, plain};

use super::{ACCENT, meters, speakers};
use crate::engine::{DIRECTIONS, DISTANCE_M};
use crate::ids;

const TRAIL_POINTS: usize = 70;
const RINGS_M: [f64; 4] = [1.0, 3.0, 10.0, 100.0];
/// Speakers have no distance of their own.
const SPEAKERS_M: f64 = 6.0;
/// This distance lies half-way to the edge.
const HALF_WAY_M: f64 = 1.2;

#[derive(Default)]
pub(super) struct Views {
    trail: VecDeque<Point>,
}

#[derive(Clone, Copy)]
struct View {
    centre: Pos2,
    radius: f32,
    is_from_above: bool,
}

fn squeezed(distance_m: f64) -> f64 {
    distance_m / (distance_m + HALF_WAY_M)
}

fn unsqueezed(share: f64) -> f64 {
    HALF_WAY_M * share.min(0.99) / (1.0 - share.min(0.99))
}

impl View {
    fn at(self, point: Point) -> Pos2 {
        let point = point * (squeezed(point.length()) / point.length().max(1e-9));
        let [right, up] = if self.is_from_above { [-point.y, point.x] } else { [point.x, point.z] };
        self.centre + vec2(right as f32, -up as f32) * self.radius
    }

    /// The azimuth, elevation and distance under the pointer. From above the elevation stays, and from the side how far left it is.
    fn under(self, pointer: Pos2, settings: &Settings) -> [f32; 3] {
        let [right, up] = [pointer.x - self.centre.x, self.centre.y - pointer.y]
            .map(|points| f64::from(points / self.radius));
        let now = Point::towards(settings.azimuth_deg.into(), settings.elevation_deg.into());
        let point = if self.is_from_above {
            Point {
                x: up,
                y: -right,
                z: up.hypot(right)
                    * f64::from(settings.elevation_deg.clamp(-80.0, 80.0)).to_radians().tan(),
            }
        } else {
            Point { x: right, y: now.y * squeezed(settings.distance_m.into()), z: up }
        };
        let [azimuth_deg, elevation_deg] = point.angles_deg();
        [
            azimuth_deg.round() as f32,
            elevation_deg.round() as f32,
            ((unsqueezed(point.length()) * 100.0).round() / 100.0) as f32,
        ]
    }

    fn draw_room(self, board: &Board, settings: &Settings) {
        for ring_m in RINGS_M {
            let radius = self.radius * squeezed(ring_m) as f32;
            board.painter().circle_stroke(
                self.centre,
                radius,
                Stroke::new(1.0, if ring_m == 1.0 { LINE } else { GRID }),
            );
            board.tag(
                self.centre + Vec2::angled(1.15) * radius,
                Align2::CENTER_CENTER,
                &format!("{ring_m} m"),
            );
        }
        let words = if self.is_from_above {
            ["right", "behind", "left", "ahead"]
        } else {
            ["ahead", "below", "behind", "above"]
        };
        for (quarter, word) in words.into_iter().enumerate() {
            let way = Vec2::angled(quarter as f32 * std::f32::consts::FRAC_PI_2);
            board.painter().line_segment(
                [self.centre, self.centre + way * self.radius],
                Stroke::new(1.0, GRID),
            );
            board.tag(self.centre + way * self.radius, Align2::CENTER_CENTER, word);
        }
        let [yaw_deg, pitch_deg, _] =
            if settings.mode == Mode::Binaural { settings.head_angles_deg } else { [0.0; 3] };
        let nose = Vec2::angled(
            -(if self.is_from_above { 90.0 + yaw_deg } else { pitch_deg }).to_radians(),
        );
        board.painter().circle_filled(self.centre + nose * 15.0, 4.0, LINE);
        for side in [-15.0, 15.0].into_iter().filter(|_| self.is_from_above) {
            board.painter().circle_filled(self.centre + nose.rot90() * side, 4.5, LINE);
        }
        board.painter().circle(self.centre, 15.0, RAISED, Stroke::new(1.0, LINE));

        let places: Vec<_> = match settings.mode {
            Mode::Stereo => [90.0, -90.0]
                .map(|azimuth_deg| Some(Point::towards(azimuth_deg, 0.0) * SPEAKERS_M))
                .into(),
            Mode::Speakers => speakers(board, settings)
                .channels()
                .iter()
                .map(|channel| channel.map(|direction| direction * SPEAKERS_M))
                .collect(),
            Mode::Wfs => (0..settings.array_speakers)
                .map(|index| {
                    Some(Point {
                        x: settings.array_distance_m.into(),
                        y: settings.array_offset_m(index),
                        z: 0.0,
                    })
                })
                .collect(),
            _ => Vec::new(),
        };
        let is_lit = settings.mode == Mode::Stereo || !meters::is_folded(board);
        for (channel, place) in places.into_iter().enumerate() {
            let Some(at) = place.map(|place| self.at(place)) else { continue };
            let (size, glow) = (
                if settings.mode == Mode::Wfs { 6.0 } else { 11.0 },
                if is_lit { meters::height(board, channel).powi(2) } else { 0.0 },
            );
            board.painter().rect_filled(
                Rect::from_center_size(at, Vec2::splat(size)),
                2.0,
                FAINT.lerp_to_gamma(ACCENT, glow),
            );
            if self.is_from_above && settings.mode != Mode::Wfs {
                board.painter().text(
                    at - vec2(0.0, 8.0),
                    Align2::CENTER_BOTTOM,
                    meters::name(settings, channel),
                    plain(10.0),
                    SOFT,
                );
            }
        }
    }
}

impl Views {
    pub(super) fn show(&mut self, board: &mut Board, rect: Rect, settings: &Settings) {
        let (ids, values, set) = (ids(), board.readings().values, settings.place(0.0, 1.0));
        let read = |index: usize| {
            let [x, y, z] = [0, 1, 2]
                .map(|part| f64::from(values[DIRECTIONS + 3 * index + part] * values[DISTANCE_M]));
            Point { x, y, z }
        };
        let home = Point::towards(settings.azimuth_deg.into(), settings.elevation_deg.into())
            * f64::from(settings.distance_m);
        // While the host is not playing, only the settings say where the source is.
        let is_moving = settings.motion != Motion::Off && values[DISTANCE_M] > 0.0;
        let (source, sides) = if is_moving {
            (read(0), [read(1), read(2)])
        } else {
            (home, set.sides(settings.width_deg).map(|side| side * f64::from(settings.distance_m)))
        };
        if self.trail.iter().any(|&point| point != source) {
            board.ui.ctx().request_repaint();
        }
        self.trail.push_front(source);
        self.trail.truncate(TRAIL_POINTS);

        for (place, (title, is_from_above)) in
            rect.columns::<2>().into_iter().zip([("From above", true), ("From the side", false)])
        {
            let (_, well) = board.section(place, title);
            let view = View {
                centre: well.center(),
                radius: 0.5 * well.size().min_elem() - 20.0,
                is_from_above,
            };
            board.well(well);
            view.draw_room(board, settings);
            for (age, (&later, &earlier)) in
                self.trail.iter().zip(self.trail.iter().skip(1)).enumerate()
            {
                let (ends, strength) =
                    ([view.at(later), view.at(earlier)], 1.0 - age as f32 / TRAIL_POINTS as f32);
                if ends[0].distance(ends[1]) < view.radius {
                    board.painter().line(
                        ends.into(),
                        Stroke::new(3.0 * strength, ACCENT.gamma_multiply(0.6 * strength)),
                    );
                }
            }
            for (side, letter) in
                sides.into_iter().zip(["L", "R"]).filter(|_| (sides[0] - sides[1]).length() > 1e-4)
            {
                board.painter().line(
                    vec![view.at(source), view.at(side)],
                    Stroke::new(1.0, ACCENT.gamma_multiply(0.35)),
                );
                board.painter().circle_filled(view.at(side), 8.0, RAISED);
                board.painter().text(
                    view.at(side),
                    Align2::CENTER_CENTER,
                    letter,
                    plain(10.0),
                    ACCENT,
                );
            }
            board.painter().circle_filled(
                view.at(source),
                9.0 + 40.0 * settings.spread,
                ACCENT.gamma_multiply(0.16),
            );
            if is_moving {
                board.playhead(view.at(source));
            }
            let name = format!("Source {}", title.to_lowercase());
            board.placing(
                well,
                view.at(home),
                &name,
                [ids.azimuth, ids.elevation, ids.distance],
                |pointer| view.under(pointer, settings),
            );
        }
    }
}
