//! Buttons, tabs and the rows of lists.

use egui::accesskit::HasPopup;
use egui::{Align2, Rect, Response, Role, Sense, Stroke, Vec2};

use super::Icon;
use crate::Board;
use crate::theme::{CORNER, LINE, PANEL, RAISED, SOFT, TEXT, plain, strong, tint};

impl Board<'_> {
    /// A button with words.
    pub fn button(&mut self, rect: Rect, label: &str, help: &str) -> Response {
        self.named_button(rect, [label; 2], help)
    }

    fn named_button(&mut self, rect: Rect, [name, label]: [&str; 2], help: &str) -> Response {
        let response = self.target(rect, name, Role::Button, Sense::click()).on_hover_text(help);
        if response.clicked() && self.ui.layer_id().order == egui::Order::Background {
            self.session.opener = Some(response.id);
        }
        self.draw_button(&response, label);
        response
    }

    pub(super) fn draw_button(&self, response: &Response, label: &str) {
        self.painter().rect_filled(
            response.rect,
            CORNER,
            if response.hovered() { LINE } else { RAISED },
        );
        self.text(response.rect.shrink(2.0), Align2::CENTER_CENTER, label, strong(11.5), TEXT);
    }

    /// A button that opens a dialog. `words` are its name, and what it shows.
    pub fn opener(&mut self, rect: Rect, words: [&str; 2], help: &str, is_open: &mut bool) {
        let response = self.named_button(rect, words, help);
        self.ui
            .ctx()
            .accesskit_node_builder(response.id, |node| node.set_has_popup(HasPopup::Dialog));
        *is_open |= response.clicked();
    }

    /// A button with a picture. Its name is its tooltip.
    pub fn icon_button(&mut self, rect: Rect, icon: Icon, name: &str, is_usable: bool) -> Response {
        let response = self.target(rect, name, Role::Button, Sense::click()).on_hover_text(name);
        if is_usable && response.hovered() {
            self.painter().rect_filled(rect, CORNER, LINE);
        } else if !is_usable {
            self.ui.ctx().accesskit_node_builder(response.id, |node| node.set_disabled());
        }
        self.icon(rect.center(), icon, if is_usable { TEXT } else { LINE });
        response
    }

    /// A place that is one of several to choose from.
    pub fn option(&mut self, rect: Rect, name: &str, role: Role, is_chosen: bool) -> Response {
        let response = self.target(rect, name, role, Sense::click());
        self.ui.ctx().accesskit_node_builder(response.id, |node| node.set_selected(is_chosen));
        response
    }

    /// Shows one of several pages. Returns whether it was clicked.
    pub fn tab(&mut self, rect: Rect, label: &str, is_chosen: bool) -> bool {
        let response = self.option(rect, label, Role::Tab, is_chosen);
        self.draw_tab(&response, label, is_chosen);
        response.clicked()
    }

    pub(crate) fn draw_tab(&self, response: &Response, label: &str, is_chosen: bool) {
        let rect = response.rect;
        let fill = match (is_chosen, response.hovered()) {
            (true, _) => tint(self.accent(), 0.2),
            (false, true) => RAISED,
            (false, false) => PANEL,
        };
        self.painter().rect_filled(rect, CORNER, fill);
        if is_chosen {
            let stroke = Stroke::new(1.0, tint(self.accent(), 0.7));
            self.painter().rect_stroke(rect, CORNER, stroke, egui::StrokeKind::Inside);
        }
        self.text(
            rect,
            Align2::CENTER_CENTER,
            label,
            strong(11.5),
            if is_chosen { TEXT } else { SOFT },
        );
    }

    /// A row of a list, with a remark at its right. No two in view may have the same `name`.
    pub fn list_row(
        &mut self,
        rect: Rect,
        name: &str,
        [text, remark]: [&str; 2],
        is_chosen: bool,
    ) -> Response {
        let response = self.option(rect, name, Role::ListBoxOption, is_chosen);
        if is_chosen || response.hovered() {
            let fill = if is_chosen { tint(self.accent(), 0.24) } else { RAISED };
            self.painter().rect_filled(rect, CORNER, fill);
        }
        let inside = rect.shrink2(Vec2::new(8.0, 0.0));
        let taken = self.text(
            inside.with_min_x(inside.center().x),
            Align2::RIGHT_CENTER,
            remark,
            plain(11.0),
            crate::theme::FAINT,
        );
        let font = if is_chosen { strong(12.5) } else { plain(12.5) };
        self.text(inside.with_max_x(taken.left() - 4.0), Align2::LEFT_CENTER, text, font, TEXT);
        response
    }
}
