//! Knobs, and values that are dragged where they stand.

use std::f32::consts::PI;

use egui::{Align2, Color32, Pos2, Rect, Response, Stroke, Vec2, pos2};
use shared_plugin::param::{ParamId, Unit};

use crate::Board;
use crate::layout::Cut;
use crate::theme::{BACK, CORNER, FAINT, GAP, LINE, RAISED, SOFT, TEXT, WELL, plain, strong, tint};

const LINE_HEIGHT: f32 = 15.0;
const MOST_RADIUS: f32 = 40.0;

/// From seven o'clock to five.
fn direction(travel: f32) -> Vec2 {
    Vec2::angled(PI * (0.75 + 1.5 * travel))
}

impl Board<'_> {
    /// The travel from which a control fills: the middle, if its range lies evenly round a rest.
    fn origin(&self, id: ParamId) -> f32 {
        let param = self.param(id);
        let (min, max) = param.limits();
        let is_even = min == -max || (param.unit == Unit::Times && (min * max - 1.0).abs() < 1e-3);
        if is_even { 0.5 } else { 0.0 }
    }

    fn arc(&self, centre: Pos2, radius: f32, [from, to]: [f32; 2], width: f32, color: Color32) {
        let count = 1 + ((to - from).abs() * 48.0) as usize;
        let point =
            |n: usize| centre + radius * direction(from + (to - from) * n as f32 / count as f32);
        self.painter().line((0..=count).map(point).collect(), Stroke::new(width, color));
        for end in [0, count] {
            self.painter().circle_filled(point(end), width / 2.0, color);
        }
    }

    /// A knob as large as fits, with its label above and its value below.
    pub fn knob(&mut self, rect: Rect, id: ParamId, label: &str) -> Response {
        let radius =
            (rect.width().min(rect.height() - 2.0 * LINE_HEIGHT) / 2.0 - 3.0).min(MOST_RADIUS);
        let size = Vec2::new(rect.width(), 2.0 * (radius + LINE_HEIGHT + 3.0));
        let rect = Rect::from_center_size(rect.center(), size);
        let response = self.adjust(rect, id);
        let is_touched = response.hovered() || response.dragged();
        let (centre, travel) = (rect.center() + Vec2::new(0.0, 3.0), self.travel(id));
        let width = (radius / 7.0).clamp(2.5, 4.5);
        self.arc(centre, radius - width / 2.0, [0.0, 1.0], width, LINE);
        self.arc(centre, radius - width / 2.0, [self.origin(id), travel], width, self.accent());
        let (cap, painter) = (radius - 2.0 * width, self.painter());
        painter.circle_filled(centre + Vec2::new(0.0, 1.5), cap + 0.5, BACK);
        let face = if is_touched { LINE } else { RAISED };
        painter.circle(centre, cap - 0.5, face, Stroke::new(1.0, LINE));
        let pointer = [0.35, 0.88].map(|part| centre + part * cap * direction(travel));
        painter.line_segment(pointer, Stroke::new(2.0, TEXT));
        let size = if radius > 35.0 { 13.0 } else { 11.5 };
        let wide = rect.expand2(Vec2::new(4.0, 0.0));
        self.text(wide, Align2::CENTER_TOP, label, plain(size), SOFT);
        self.text(wide, Align2::CENTER_BOTTOM, &self.shown(id), strong(size), TEXT);
        response
    }

    /// Round a knob: the travel that modulation covers, and where that has it now.
    pub fn ring(&self, knob: &Response, reach: [f32; 2], now: Option<f32>, color: Color32) {
        let (centre, radius) = (
            knob.rect.center() + Vec2::new(0.0, 3.0),
            knob.rect.height() / 2.0 - LINE_HEIGHT - 0.5,
        );
        self.arc(centre, radius, reach.map(|travel| travel.clamp(0.0, 1.0)), 2.0, color);
        now.into_iter().for_each(|now| {
            _ = self.painter().circle_filled(
                centre + radius * direction(now.clamp(0.0, 1.0)),
                3.0,
                TEXT,
            )
        });
    }

    /// Knobs side by side.
    pub fn knobs(&mut self, rect: Rect, knobs: &[(ParamId, &str)]) {
        for (index, &(id, label)) in knobs.iter().enumerate() {
            self.knob(rect.cell(index, [knobs.len(), 1], GAP), id, label);
        }
    }

    /// A value in a box that fills as it rises, with its label at the left if it has one.
    pub fn field(&mut self, rect: Rect, id: ParamId, label: &str) -> Response {
        let response = self.adjust(rect, id);
        let is_touched = response.hovered() || response.dragged();
        self.painter().rect_filled(rect, CORNER, if is_touched { RAISED } else { WELL });
        let track = rect.shrink2(Vec2::new(CORNER, 0.0));
        let ends = [self.origin(id), self.travel(id)]
            .map(|travel| pos2(track.lerp_inside(Vec2::splat(travel)).x, rect.bottom() - 1.0));
        if ends[0].distance(ends[1]) > 1.0 {
            self.painter().line_segment(ends, Stroke::new(2.0, self.accent()));
        }
        self.labelled_value(rect, label, &self.shown(id));
        response
    }

    pub(super) fn labelled_value(&self, rect: Rect, label: &str, value: &str) {
        if label.is_empty() {
            self.text(rect, Align2::CENTER_CENTER, value, strong(11.5), TEXT);
        } else {
            let inside = rect.shrink2(Vec2::new(7.0, 0.0));
            let taken = self.text(inside, Align2::RIGHT_CENTER, value, strong(11.5), TEXT);
            self.text(
                inside.with_max_x(taken.left() - 3.0),
                Align2::LEFT_CENTER,
                label,
                plain(11.5),
                SOFT,
            );
        }
    }

    /// A bare number, for a matrix or a line of a graph. At zero it is only a dot.
    pub fn chip(&mut self, rect: Rect, id: ParamId) -> Response {
        let response = self.adjust(rect, id);
        let (value, is_touched) = (self.value(id), response.hovered() || response.dragged());
        if value == 0.0 {
            self.painter().rect_filled(rect, CORNER, if is_touched { LINE } else { WELL });
            self.painter().circle_filled(rect.center(), 1.5, FAINT);
        } else {
            let strength = 0.16 + 0.3 * self.travel(id) + if is_touched { 0.12 } else { 0.0 };
            self.painter().rect_filled(rect, CORNER, tint(self.accent(), strength));
            let decimals = [1.0, 30.0].into_iter().filter(|&limit| value.abs() < limit).count();
            self.text(
                rect,
                Align2::CENTER_CENTER,
                &if self.param(id).unit == Unit::Percent {
                    format!("{value:.0}%")
                } else {
                    format!("{value:.decimals$}")
                },
                strong(10.5),
                TEXT,
            );
        }
        response
    }
}
