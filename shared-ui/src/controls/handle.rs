//! Points of a plot that are dragged, and the XY pad.

use egui::{
    Align2, CursorIcon, Key, PointerButton, Pos2, Rect, Response, Role, Sense, Stroke, Vec2,
};
use shared_plugin::param::ParamId;

use crate::Board;
use crate::theme::{CORNER, GRID, LINE, RAISED, TEXT, WELL, strong};

const REACH_POINTS: f32 = 20.0;

/// What moving a point to the right, or upwards, does.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Axis {
    /// Nothing.
    Fixed,
    /// A parameter goes through its whole travel in so many points.
    Travel(ParamId, f32),
    /// A parameter rises by one of its unit in so many points.
    Value(ParamId, f32),
}

impl Axis {
    fn id(self) -> Option<ParamId> {
        match self {
            Self::Fixed => None,
            Self::Travel(id, _) | Self::Value(id, _) => Some(id),
        }
    }
}

impl Board<'_> {
    fn move_along(&mut self, response: &Response, axis: Axis, points: f32) {
        match axis {
            Axis::Fixed => {}
            Axis::Travel(id, span) => self.session.drag(id, points / span, self.is_fine()),
            Axis::Value(id, per_unit) => {
                // The value is kept unrounded, or slow drags would never reach the next.
                let (key, (min, max)) = (response.id.with(id), self.param(id).limits());
                let kept =
                    self.ui.data(|data| data.get_temp(key)).filter(|_| !response.drag_started());
                let change = points / per_unit * if self.is_fine() { 0.1 } else { 1.0 };
                let value = (kept.unwrap_or(self.value(id)) + change).clamp(min, max);
                self.ui.data_mut(|data| data.insert_temp(key, value));
                self.session.set(id, value);
            }
        }
    }

    /// Makes a place move two parameters. Returns their values as text.
    fn bind_axes(&mut self, rect: Rect, name: &str, axes: [Axis; 2]) -> (Response, String) {
        let response = self.target(rect, name, Role::Slider, Sense::click_and_drag());
        let moved = response.drag_delta();
        let keys = [[Key::ArrowLeft, Key::ArrowRight], [Key::ArrowDown, Key::ArrowUp]];
        for ((axis, points), keys) in axes.into_iter().zip([moved.x, -moved.y]).zip(keys) {
            let Some(id) = axis.id() else { continue };
            if response.dragged_by(PointerButton::Primary) {
                self.move_along(&response, axis, points);
            } else if response.double_clicked() {
                self.session.set(id, self.param(id).default);
            }
            self.step(id, self.presses(&response, keys));
        }
        let ids = || axes.into_iter().filter_map(Axis::id);
        ids().next_back().into_iter().for_each(|id| self.step(id, self.notches(&response)));
        if response.has_focus() {
            self.take_arrows(&response);
        }
        let text = ids().map(|id| self.shown(id)).collect::<Vec<_>>().join(", ");
        self.ui.ctx().accesskit_node_builder(response.id, |node| node.set_value(text.as_str()));
        (response.on_hover_and_drag_cursor(CursorIcon::Grab), text)
    }

    fn dot(&self, at: Pos2, is_touched: bool) {
        if is_touched {
            self.painter().circle_filled(at, 10.0, self.accent().gamma_multiply(0.25));
        }
        self.painter().circle(
            at,
            4.5,
            WELL,
            Stroke::new(2.0, if is_touched { TEXT } else { self.accent() }),
        );
    }

    /// A point of a plot. It shows its values while it is touched.
    pub fn handle(&mut self, at: Pos2, name: &str, axes: [Axis; 2]) -> Response {
        let (response, text) =
            self.bind_axes(Rect::from_center_size(at, Vec2::splat(REACH_POINTS)), name, axes);
        let is_touched = response.hovered() || response.dragged();
        self.dot(at, is_touched);
        if is_touched {
            let painter =
                self.ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Tooltip, response.id));
            let galley = painter.layout_no_wrap(format!("{name}: {text}"), strong(11.5), TEXT);
            let (half, window) = (galley.size() / 2.0, self.ui.ctx().content_rect());
            let centre = window.shrink2(half + Vec2::splat(8.0)).clamp(at - Vec2::new(0.0, 24.0));
            painter.rect_filled(
                Rect::from_center_size(centre, galley.size()).expand(4.0),
                CORNER,
                RAISED,
            );
            painter.galley(centre - half, galley, TEXT);
        }
        response
    }

    /// A point that goes wherever `rect` is pressed, for parameters that follow neither axis.
    pub fn placing<const N: usize>(
        &mut self,
        rect: Rect,
        at: Pos2,
        name: &str,
        ids: [ParamId; N],
        values_at: impl Fn(Pos2) -> [f32; N],
    ) {
        let response = self.target(rect, name, Role::Canvas, Sense::CLICK | Sense::DRAG);
        let pointer = response
            .interact_pointer_pos()
            .filter(|_| response.is_pointer_button_down_on() || response.clicked());
        for (id, value) in
            pointer.into_iter().flat_map(|pointer| ids.into_iter().zip(values_at(pointer)))
        {
            self.session
                .set(id, if response.double_clicked() { self.param(id).default } else { value });
        }
        self.dot(at, response.on_hover_and_drag_cursor(CursorIcon::Crosshair).dragged());
    }

    /// Two parameters at once. The words say what lies left, right, below and above.
    pub fn xy_pad(&mut self, rect: Rect, name: &str, [x, y]: [ParamId; 2], words: [&str; 4]) {
        let inside = rect.shrink(10.0);
        self.well(rect);
        let axes = [Axis::Travel(x, inside.width()), Axis::Travel(y, inside.height())];
        let (response, _) = self.bind_axes(rect, name, axes);
        if response.is_pointer_button_down_on()
            && !self.is_fine()
            && self.ui.input(|input| input.pointer.primary_down())
            && let Some(pointer) = response.interact_pointer_pos()
        {
            let place = (pointer - inside.left_bottom()) / inside.size();
            self.session.set(x, self.param(x).value_at(place.x));
            self.session.set(y, self.param(y).value_at(-place.y));
        }
        let at = inside.lerp_inside(Vec2::new(self.travel(x), 1.0 - self.travel(y)));
        for (through, color) in [(inside.center(), GRID), (at, LINE)] {
            self.painter().hline(rect.x_range(), through.y, Stroke::new(1.0, color));
            self.painter().vline(through.x, rect.y_range(), Stroke::new(1.0, color));
        }
        let places =
            [Align2::LEFT_CENTER, Align2::RIGHT_CENTER, Align2::CENTER_BOTTOM, Align2::CENTER_TOP];
        for (word, place) in words.into_iter().zip(places) {
            self.tag(place.pos_in_rect(&rect.shrink(5.0)), place, word);
        }
        self.painter().circle_filled(at, 9.0, self.accent().gamma_multiply(0.18));
        self.dot(at, response.hovered() || response.dragged());
    }
}
