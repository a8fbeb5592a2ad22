//! What a panel draws on.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, FontId, Id, Modal, Painter, Rect, Role, Ui, UiBuilder, Vec2};
use shared_plugin::param::{Param, ParamId, Values};
use shared_plugin::{Patch, Readings};

use crate::controls::Icon;
use crate::history::Snapshot;
use crate::layout::Cut;
use crate::session::Session;
use crate::theme::{self, GAP, PANEL, ROW, SOFT, TEXT, plain, strong};

/// An egui `Ui` with the plugin behind it. Each control takes the rectangle that it is to fill.
pub struct Board<'a> {
    /// For what the controls here do not cover.
    pub ui: &'a mut Ui,
    pub(crate) session: &'a mut Session,
}

impl Board<'_> {
    /// The sound as it is now.
    pub fn patch(&self) -> &Patch {
        &self.session.patch
    }

    /// A parameter's present value.
    pub fn value(&self, id: ParamId) -> f32 {
        self.session.patch.values[id]
    }

    /// A parameter's description.
    pub fn param(&self, id: ParamId) -> &'static Param {
        self.session.param(id)
    }

    /// Where a parameter is on its travel, from 0 to 1.
    pub fn travel(&self, id: ParamId) -> f32 {
        self.param(id).travel(self.value(id))
    }

    /// A parameter's present value, as text.
    pub fn shown(&self, id: ParamId) -> String {
        self.param(id).show(self.value(id))
    }

    /// Whether the user has hold of a parameter.
    pub fn is_held(&self, id: ParamId) -> bool {
        self.session.is_held(id)
    }

    /// What the engine is doing.
    pub fn readings(&self) -> &Readings {
        &self.session.readings
    }

    /// The colour of the controls.
    pub fn accent(&self) -> Color32 {
        self.session.accent
    }

    /// For drawing.
    pub fn painter(&self) -> &Painter {
        self.ui.painter()
    }

    /// Changes any number of parameters, as one step of the undo.
    pub fn edit(&mut self, change: impl FnOnce(&mut Values)) {
        let mut snapshot = Snapshot::of(self.session.instance());
        change(&mut snapshot.values);
        self.session.replace(snapshot);
    }

    /// Goes to an entry of the main file.
    pub fn select_entry(&mut self, entry: usize) {
        let mut patch = self.patch().clone();
        match patch.select(entry) {
            Ok(()) => self.session.choose(patch),
            Err(error) => self.session.notices.error(error),
        }
    }

    /// Writes what the plugin exports beside the user's presets, and says where.
    pub fn export(&mut self) {
        let Some(folder) = shared_plugin::library::user_folder(self.patch().descriptor()) else {
            return self.session.notices.error("There is no folder of yours to write to.");
        };
        match shared_plugin::library::export(self.patch(), &folder.join("Exported")) {
            Ok(path) => self.session.notices.warn(format!("Wrote {}", path.display())),
            Err(error) => self.session.notices.error(error),
        }
    }

    /// Plays a short note, unless the user is holding keys.
    pub fn audition(&mut self) {
        self.session.audition();
    }

    /// Makes a parameter move in steps of this size, unless Shift is down.
    pub fn snap(&mut self, id: ParamId, step: f32) {
        self.session.steps.insert(id, step);
    }

    /// Draws controls in another colour.
    pub fn in_color(&mut self, accent: Color32, show: impl FnOnce(&mut Self)) {
        let before = std::mem::replace(&mut self.session.accent, accent);
        show(self);
        self.session.accent = before;
    }

    /// Dims controls that do nothing at the moment. They can still be set.
    pub fn active_if(&mut self, is_active: bool, show: impl FnOnce(&mut Self)) {
        let before = self.ui.opacity();
        self.ui.set_opacity(if is_active { before } else { before.min(0.45) });
        show(self);
        self.ui.set_opacity(before);
    }

    /// One line, shortened if it does not fit. Returns the space that it took.
    pub fn text(
        &self,
        rect: Rect,
        align: Align2,
        text: &str,
        font: FontId,
        color: Color32,
    ) -> Rect {
        let mut job = LayoutJob::simple_singleline(text.into(), font, color);
        job.wrap = TextWrapping::truncate_at_width(rect.width().max(1.0));
        let galley = self.painter().layout_job(job);
        let taken = align.align_size_within_rect(galley.size(), rect);
        self.painter().galley(taken.min, galley, color);
        taken
    }

    /// Text that wraps, and that screen readers get.
    pub fn paragraph(&self, rect: Rect, text: &str, color: Color32) {
        let galley = self.painter().layout(text.into(), plain(12.5), color, rect.width());
        self.painter().with_clip_rect(rect).galley(rect.min, galley, color);
        self.announce(rect, Role::Label, text, text);
    }

    /// Tells screen readers of something that is only drawn.
    pub fn announce(&self, rect: Rect, role: Role, name: &str, value: &str) {
        let response = self.ui.interact(rect, self.id(("shown", name)), egui::Sense::hover());
        self.ui.ctx().accesskit_node_builder(response.id, |node| {
            node.set_role(role);
            node.set_label(name);
            node.set_value(value);
        });
    }

    /// An id that is the same in every frame, and differs between a dialog and what is under it.
    pub(crate) fn id(&self, salt: impl std::hash::Hash + std::fmt::Debug) -> Id {
        self.ui.layer_id().id.with(salt)
    }

    /// Draws a section. Returns what is left of its title row, and its inside.
    pub fn section(&self, rect: Rect, title: &str) -> (Rect, Rect) {
        self.painter().rect_filled(rect, GAP, PANEL);
        let mut inside = rect.shrink(GAP);
        let mut head = inside.cut_top(ROW - 4.0).expand2(Vec2::new(0.0, 1.0));
        let place = head.with_min_x(head.left() + 4.0);
        let taken =
            self.text(place, Align2::LEFT_CENTER, &title.to_uppercase(), strong(11.0), SOFT);
        head.min.x = (taken.right() + 2.0 * GAP).round();
        (head, inside)
    }

    /// A window over the editor, which Escape or a click beside it closes.
    pub fn dialog(
        &mut self,
        is_open: &mut bool,
        title: &str,
        size: Vec2,
        show: impl FnOnce(&mut Board, Rect) -> bool,
    ) {
        if !*is_open {
            return;
        }
        self.session.has_closed_dialog = false;
        let frame = egui::Frame::popup(self.ui.style()).inner_margin(16).corner_radius(10);
        let modal = Modal::new(Id::unique(title))
            .frame(frame)
            .backdrop_color(theme::BACK.gamma_multiply(0.7));
        let shown = modal.show(self.ui.ctx(), |ui| {
            let (_, mut rect) = ui.allocate_space(size + Vec2::new(0.0, ROW + 2.0 * GAP));
            let ui = &mut ui.new_child(UiBuilder::new().max_rect(rect));
            let mut board = Board { ui, session: self.session };
            let mut head = rect.cut_top(ROW + GAP).with_max_y(rect.top() - 2.0 * GAP);
            let corner = head.cut_right(ROW);
            board.text(head, Align2::LEFT_CENTER, title, strong(15.0), TEXT);
            let is_done = show(&mut board, rect);
            is_done | board.icon_button(corner, Icon::Cross, "Close", true).clicked()
        });
        *is_open = !(shown.should_close() || shown.inner);
        self.session.has_closed_dialog |= !*is_open;
    }

    /// A list of rows that scrolls if it is higher than its place. Only rows in view are shown.
    pub fn scrolling(
        &mut self,
        rect: Rect,
        name: &str,
        (rows, row_height): (usize, f32),
        reveal: Option<usize>,
        mut show: impl FnMut(&mut Board, usize, Rect),
    ) {
        let ui = &mut self.ui.new_child(UiBuilder::new().max_rect(rect).id_salt(name));
        egui::ScrollArea::vertical().id_salt(name).auto_shrink(false).show(ui, |ui| {
            let (_, all) =
                ui.allocate_space(Vec2::new(ui.available_width(), rows as f32 * row_height));
            let place = |row: usize| all.cell(row, [1, rows], 0.0);
            reveal.into_iter().for_each(|row| ui.scroll_to_rect(place(row), None));
            // One more on each side lets the focus move on.
            let view = ui.clip_rect().expand(row_height);
            for row in (0..rows).filter(|&row| view.intersects(place(row))) {
                show(&mut Board { ui, session: self.session }, row, place(row));
            }
        });
    }
}
