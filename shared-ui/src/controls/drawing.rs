//! A row of parameters that is drawn with the pointer.

use egui::{CursorIcon, PointerButton, Pos2, Rect, Response, Role, Sense, remap_clamp};
use shared_plugin::param::ParamId;

use crate::Board;

impl Board<'_> {
    /// `points` are the parameters from left to right, each with its place across. A stroke gives
    /// those that it passes the value of its height, and a stroke with the right button resets them.
    pub fn drawing(
        &mut self,
        rect: Rect,
        name: &str,
        points: &[(ParamId, f32)],
        value_at: impl Fn(f32) -> f32,
    ) -> Response {
        let response = self.target(rect, name, Role::Canvas, Sense::CLICK | Sense::DRAG);
        let (before, key) = (
            self.ui.data(|data| data.get_temp::<Option<Pos2>>(response.id)).flatten(),
            response.id,
        );
        let now = response
            .interact_pointer_pos()
            .filter(|_| response.is_pointer_button_down_on() || response.clicked());
        self.ui.data_mut(|data| {
            data.insert_temp(key, now.filter(|_| response.is_pointer_button_down_on()))
        });
        if let Some(now) = now {
            let (before, resets) = (
                before.unwrap_or(now),
                self.ui.input(|input| input.pointer.button_down(PointerButton::Secondary)),
            );
            let nearest = |x: f32| {
                (0..points.len())
                    .min_by(|&a, &b| (points[a].1 - x).abs().total_cmp(&(points[b].1 - x).abs()))
                    .unwrap_or(0)
            };
            let (from, to) = (nearest(before.x), nearest(now.x));
            for (index, &(id, x)) in
                points.iter().enumerate().take(from.max(to) + 1).skip(from.min(to))
            {
                let y = if index == to {
                    now.y
                } else {
                    remap_clamp(x, before.x..=now.x, before.y..=now.y)
                };
                self.session.set(id, if resets { self.param(id).default } else { value_at(y) });
            }
        }
        response.on_hover_and_drag_cursor(CursorIcon::Crosshair)
    }
}
