//! Errors, warnings and progress, in a strip over the foot of the panel.

use std::fmt::Display;

use egui::{Align2, Area, Color32, Id, Order, Rect, Role, Stroke, StrokeKind, Vec2, vec2};

use crate::layout::Cut;
use crate::theme::{AMBER, GAP, RED, ROW, TEXT, plain, tint};
use crate::{Board, Icon};

const MOST_WIDTH: f32 = 720.0;

/// The latest message, until the user closes it or loads something else.
#[derive(Default)]
pub(crate) struct Notices(Option<(String, Color32)>);

impl Notices {
    pub(crate) fn error(&mut self, message: impl Display) {
        self.0 = Some((message.to_string(), RED));
    }

    pub(crate) fn warn(&mut self, message: String) {
        self.0 = Some((message, AMBER));
    }

    pub(crate) fn clear(&mut self) {
        self.0 = None;
    }
}

impl Board<'_> {
    pub(super) fn notices(&mut self, body: Rect) {
        let session = &mut *self.session;
        session
            .instance()
            .take_notice()
            .into_iter()
            .for_each(|notice| session.notices.error(notice));
        let (instance, accent) = (session.instance(), session.accent);
        let doing = session.loader.doing.clone();
        let learning = match instance.learn().listening() {
            Some(id) => Some(format!("Move a knob or a slider on your MIDI controller to control {}.", session.param(id).name)),
            None => session.is_learning.then(|| "Click the control that you want to assign. Right-click one to forget its controller.".into()),
        };
        let (is_loading, can_close) = (
            doing.is_some(),
            instance.learn().listening().is_some() || session.notices.0.is_some(),
        );
        let fault = "The sound has stopped after an internal fault. Turn the plugin off and on in your host to restart it.";
        let fault = instance.monitor().has_failed().then(|| (fault.into(), RED));
        let message = fault
            .or(doing.map(|text| (text, accent)))
            .or(session.notices.0.clone())
            .or(learning.map(|text| (text, AMBER)));
        let Some((text, color)) = message else { return };
        let galley = self.painter().layout(text.clone(), plain(12.5), TEXT, MOST_WIDTH);
        let size = galley.size() + vec2(4.0 * GAP + ROW, 2.5 * GAP);
        let mut rect = Align2::CENTER_BOTTOM.align_size_within_rect(size, body);
        let area = Area::new(Id::unique("notice"))
            .order(Order::Tooltip)
            .fixed_pos(rect.min)
            .fade_in(false);
        area.show(&self.ui.ctx().clone(), |ui| {
            ui.allocate_space(size);
            let mut board = Board { ui, session: self.session };
            board.painter().rect(
                rect,
                GAP,
                tint(color, 0.16),
                Stroke::new(1.0, color),
                StrokeKind::Inside,
            );
            board.painter().galley(rect.min + vec2(2.0 * GAP, 1.25 * GAP), galley, TEXT);
            board.announce(rect, Role::Alert, "Notice", &text);
            let corner = rect.cut_right(ROW + GAP).shrink2(vec2(GAP / 2.0, 0.0)).band(ROW);
            if is_loading {
                let turn = board.session.now_s as f32 * 6.0;
                let point =
                    |step: u8| corner.center() + 6.0 * Vec2::angled(turn + f32::from(step) * 0.35);
                board.painter().line((0..13).map(point).collect(), Stroke::new(2.0, color));
                board.ui.ctx().request_repaint_after_secs(0.05);
            } else if can_close
                && board.icon_button(corner, Icon::Cross, "Close the notice", true).clicked()
            {
                board.session.notices.clear();
                board.session.instance().learn().listen(None);
            }
        });
    }
}
