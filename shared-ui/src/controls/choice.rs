//! Switches, menus and rows of choices.

use egui::accesskit::Toggled;
use egui::{Align2, Popup, Rect, Response, Role, Sense, Vec2, pos2};
use shared_plugin::param::{Domain, ParamId};

use super::Icon;
use crate::Board;
use crate::layout::Cut;
use crate::theme::{BACK, CORNER, GAP, LINE, PANEL, RAISED, SOFT, TEXT, WELL, plain, strong, tint};

impl Board<'_> {
    fn names(&self, id: ParamId) -> &'static [&'static str] {
        match self.param(id).domain {
            Domain::Choice(names) => names,
            _ => &["Off", "On"],
        }
    }

    /// A parameter that is off or on.
    pub fn switch(&mut self, rect: Rect, id: ParamId, label: &str) {
        let response = self.bind(rect, id, Role::Switch, Sense::click());
        if response.clicked() && !self.session.is_learning {
            self.session.set(id, 1.0 - self.value(id));
        }
        self.draw_switch(&response, label, self.value(id) > 0.0);
    }

    /// A switch that does something each time that it turns, drawn as a button.
    pub fn trigger(&mut self, rect: Rect, id: ParamId, label: &str) {
        let response = self.bind(rect, id, Role::Button, Sense::click());
        if response.clicked() && !self.session.is_learning {
            self.session.set(id, 1.0 - self.value(id));
        }
        self.draw_button(&response, label);
    }

    /// A switch of the editor's own.
    pub fn toggle(&mut self, rect: Rect, label: &str, help: &str, is_on: &mut bool) {
        let response = self.target(rect, label, Role::Switch, Sense::click()).on_hover_text(help);
        *is_on ^= response.clicked();
        self.draw_switch(&response, label, *is_on);
    }

    fn draw_switch(&self, response: &Response, label: &str, is_on: bool) {
        self.ui
            .ctx()
            .accesskit_node_builder(response.id, |node| node.set_toggled(Toggled::from(is_on)));
        self.painter().rect_filled(
            response.rect,
            CORNER,
            if response.hovered() { RAISED } else { WELL },
        );
        let inside = response.rect.shrink2(Vec2::new(7.0, 0.0));
        let track = inside.with_min_x(inside.right() - 22.0).band(12.0);
        self.painter().rect_filled(track, 6.0, if is_on { self.accent() } else { LINE });
        let x = if is_on { track.right() - 6.0 } else { track.left() + 6.0 };
        self.painter().circle_filled(
            pos2(x, track.center().y),
            4.0,
            if is_on { BACK } else { SOFT },
        );
        self.text(
            inside.with_max_x(track.left() - 2.0),
            Align2::LEFT_CENTER,
            label,
            plain(11.5),
            SOFT,
        );
    }

    /// A choice that opens as a list.
    pub fn menu(&mut self, rect: Rect, id: ParamId, label: &str) {
        let response = self.bind(rect, id, Role::ComboBox, Sense::click());
        self.painter().rect_filled(rect, CORNER, if response.hovered() { RAISED } else { WELL });
        let (text, arrow) = rect.split_left_right_at_x(rect.right() - 20.0);
        self.icon(arrow.center(), Icon::Down, SOFT);
        self.labelled_value(text.with_max_x(text.right() + 6.0), label, &self.shown(id));
        if self.session.is_learning {
            return;
        }
        let (names, now) = (self.names(id), self.value(id));
        Popup::menu(&response).id(response.id.with("list")).width(rect.width()).show(|ui| {
            // A long list stands in columns, so that all of it is in view.
            let rows = names.len().div_ceil(names.len().div_ceil(18));
            ui.horizontal_top(|ui| {
                for (column, names) in names.chunks(rows).enumerate() {
                    ui.vertical(|ui| {
                        for (index, name) in (column * rows..).zip(names) {
                            if ui.selectable_label(index as f32 == now, *name).clicked() {
                                self.session.set(id, index as f32);
                            }
                        }
                    });
                }
            });
        });
    }

    /// The plugin's modes in a strip, beside a line on what the chosen one does.
    pub fn modes(&mut self, rect: Rect, id: ParamId, lines: &[&str]) {
        self.painter().rect_filled(rect, GAP, PANEL);
        let mut inside = rect.shrink(5.0);
        self.segments(inside.cut_left(0.56 * inside.width()), id);
        let line = lines.get(self.value(id) as usize).unwrap_or(&"");
        self.text(
            inside.shrink2(Vec2::new(GAP, 0.0)),
            Align2::LEFT_CENTER,
            line,
            plain(12.5),
            SOFT,
        );
    }

    /// Moves the focus to the strip of modes. A button that changes the mode may vanish, and with
    /// no focus the keys of undo would go to the host.
    pub fn focus_modes(&self, id: ParamId) {
        let target = self.id((self.param(id).name.as_str(), Role::RadioGroup as u8));
        self.ui.memory_mut(|memory| memory.request_focus(target));
    }

    /// A choice with all its names in view.
    pub fn segments(&mut self, rect: Rect, id: ParamId) {
        let (response, names) =
            (self.bind(rect, id, Role::RadioGroup, Sense::click()), self.names(id));
        self.painter().rect_filled(rect, CORNER, WELL);
        let size = if rect.height() > 30.0 { 13.5 } else { 11.5 };
        for (index, name) in names.iter().enumerate() {
            let cell = rect.cell(index, [names.len(), 1], 0.0);
            let is_pointed_at = response.hover_pos().is_some_and(|pointer| cell.contains(pointer));
            if is_pointed_at
                && response.clicked_by(egui::PointerButton::Primary)
                && !self.session.is_learning
            {
                self.session.set(id, index as f32);
            }
            let is_chosen = self.value(id) == index as f32;
            if is_chosen || is_pointed_at {
                let fill = if is_chosen { tint(self.accent(), 0.28) } else { RAISED };
                self.painter().rect_filled(cell.shrink(2.0), CORNER - 1.0, fill);
            }
            let (font, color) = if is_chosen { (strong(size), TEXT) } else { (plain(size), SOFT) };
            self.text(cell, Align2::CENTER_CENTER, name, font, color);
        }
    }
}
