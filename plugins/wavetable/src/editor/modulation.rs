//! Sources that are dragged onto knobs, and the rings that show what they do.

use shared_dsp::engine::wavetable::{Knob, ROUTES, Route, Settings, Source};
use shared_ui::egui::{
    Align2, CursorIcon, LayerId, Order, Pos2, Rect, Role, Sense, Stroke, StrokeKind, vec2,
};
use shared_ui::layout::Cut;
use shared_ui::theme::{AMBER, BACK, CORNER, FAINT, PANEL, RAISED, SOFT, plain, strong, tint};
use shared_ui::{Axis, Board};

use crate::engine::IS_SOUNDING;
use crate::ids;
use crate::params::{SOURCE_NAMES, SOURCES};

const FIRST_DEPTH: f32 = 0.25;
const DEPTH_POINTS: f32 = 400.0;

#[derive(Default)]
pub(super) struct Modulation {
    /// The source whose depths have handles.
    chosen: Option<Source>,
    is_dragging: bool,
    dropped_at: Option<Pos2>,
    routes: [Option<Route>; ROUTES],
}

/// A knob's travel as the newest note has it, or else as it is set.
pub(super) fn live_travel(board: &Board, knob: Knob) -> f32 {
    let values = &board.readings().values;
    if values[IS_SOUNDING] > 0.0 {
        values[knob.index()].clamp(0.0, 1.0)
    } else {
        board.travel(ids().knob(knob))
    }
}

impl Modulation {
    pub(super) fn sources(&mut self, board: &mut Board, mut rect: Rect, settings: &Settings) {
        (self.routes, self.is_dragging, self.dropped_at) = (settings.routes, false, None);
        let is_full = settings.routes.iter().all(Option::is_some);
        board.text(
            rect.cut_left(96.0),
            Align2::CENTER_CENTER,
            if is_full { "The matrix is full" } else { "Drag to a knob" },
            plain(11.0),
            FAINT,
        );
        for (index, (source, name)) in SOURCES.into_iter().zip(&SOURCE_NAMES[1..]).enumerate() {
            let place = rect.cell(index, [SOURCES.len(), 1], 3.0);
            let response = board
                .target(place, &format!("Source {name}"), Role::Button, Sense::click_and_drag())
                .on_hover_cursor(CursorIcon::Grab);
            if response.clicked() || response.drag_started() {
                self.chosen =
                    Some(source).filter(|_| response.drag_started() || self.chosen != Some(source));
            }
            let (is_used, pointer) = (
                settings.routes.iter().flatten().any(|route| route.source == source),
                board.ui.input(|input| input.pointer.latest_pos()),
            );
            let fill = if self.chosen == Some(source) {
                tint(AMBER, 0.3)
            } else if response.hovered() {
                RAISED
            } else {
                PANEL
            };
            board.painter().rect_filled(place, CORNER, fill);
            board.text(
                place,
                Align2::CENTER_CENTER,
                name,
                strong(11.0),
                if is_used { AMBER } else { SOFT },
            );
            if let Some(at) = pointer.filter(|_| response.dragged()) {
                let (painter, at) = (
                    board.ui.ctx().layer_painter(LayerId::new(Order::Tooltip, response.id)),
                    at - vec2(0.0, 14.0),
                );
                painter.rect_filled(Rect::from_center_size(at, vec2(60.0, 20.0)), CORNER, AMBER);
                painter.text(at, Align2::CENTER_CENTER, name, strong(11.0), BACK);
                self.is_dragging = true;
            }
            self.dropped_at = self.dropped_at.or(pointer.filter(|_| response.drag_stopped()));
        }
    }

    pub(super) fn knobs(&self, board: &mut Board, rect: Rect, knobs: &[(Knob, &str)]) {
        for (index, &(knob, label)) in knobs.iter().enumerate() {
            self.knob(board, rect.cell(index, [knobs.len(), 1], 4.0), knob, label);
        }
    }

    pub(super) fn knob(&self, board: &mut Board, rect: Rect, knob: Knob, label: &str) {
        let (response, travel) =
            (board.knob(rect, ids().knob(knob), label), board.travel(ids().knob(knob)));
        let routes = || {
            self.routes
                .iter()
                .zip(&ids().routes)
                .filter_map(|(route, ids)| Some(((*route)?, ids)))
                .filter(|(route, _)| route.target == knob)
        };
        if self.is_dragging {
            let strength = if board.ui.rect_contains_pointer(rect) { 1.0 } else { 0.25 };
            board.painter().rect_stroke(
                response.rect.expand(2.0),
                CORNER,
                Stroke::new(1.0, AMBER.gamma_multiply(strength)),
                StrokeKind::Inside,
            );
        }
        if let Some(source) = self.chosen.filter(|&source| {
            self.dropped_at.is_some_and(|at| rect.contains(at))
                && routes().all(|(route, _)| route.source != source)
        }) {
            board.edit(|values| {
                ids().route(
                    values,
                    Route {
                        source,
                        target: knob,
                        depth: if travel > 0.8 { -FIRST_DEPTH } else { FIRST_DEPTH },
                    },
                )
            });
        }
        let reach = routes().fold([travel; 2], |[low, high], (route, _)| {
            let back = if matches!(
                route.source,
                Source::Lfo(_) | Source::Key | Source::Random | Source::Timbre
            ) {
                -route.depth
            } else {
                0.0
            };
            [low + route.depth.min(back), high + route.depth.max(back)]
        });
        if let Some((_, route)) =
            routes().find(|(route, _)| Some(route.source) == self.chosen).or(routes().next())
        {
            board.ring(
                &response,
                reach,
                (board.readings().values[IS_SOUNDING] > 0.0).then(|| live_travel(board, knob)),
                AMBER,
            );
            let name = format!("{} to {}", board.shown(route.source), board.shown(route.target));
            let at =
                response.rect.center() + vec2(1.0, -0.75) * (0.5 * response.rect.height() - 14.0);
            board.in_color(AMBER, |board| {
                _ = board.handle(at, &name, [Axis::Fixed, Axis::Travel(route.depth, DEPTH_POINTS)])
            });
        }
    }
}
