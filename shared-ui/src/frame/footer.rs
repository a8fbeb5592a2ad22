//! What a plugin that takes notes adds: the player's own settings, and a keyboard.

use egui::{Align2, Rect, Role, vec2};
use shared_plugin::Slot;

use super::keyboard::Keyboard;
use crate::Board;
use crate::layout::Cut;
use crate::session::Session;
use crate::theme::{FAINT, GAP, PANEL, SOFT, TEXT, plain, strong};

const ROW_HEIGHT: f32 = 26.0;

#[derive(Default)]
pub(super) struct Footer {
    keyboard: Keyboard,
    is_tuning_open: bool,
    is_mpe_open: bool,
}

impl Footer {
    pub(super) fn release(&mut self, session: &Session) {
        self.keyboard.release(session);
    }

    pub(super) fn show(&mut self, board: &mut Board, rect: Rect) {
        board.painter().rect_filled(rect, GAP, PANEL);
        let mut inside = rect.shrink(GAP);
        let buttons = inside.cut_left(212.0);
        let [tuning, mpe, learn, count] =
            [0, 1, 2, 3].map(|index| buttons.cell(index, [2, 2], 6.0));
        board.opener(
            tuning,
            ["Tuning"; 2],
            "Scala scales, keyboard maps and the reference pitch.",
            &mut self.is_tuning_open,
        );
        board.opener(
            mpe,
            ["Bend and MPE"; 2],
            "The bend range, and controllers that bend each note.",
            &mut self.is_mpe_open,
        );
        let is_set =
            |id| board.patch().descriptor().find(id).is_ok_and(|id| board.value(id) != 0.0);
        let has_file = [Slot::Scale, Slot::Keymap]
            .into_iter()
            .any(|slot| board.patch().file_name(slot).is_some());
        for (place, _) in [(tuning, has_file || is_set("tune")), (mpe, is_set("mpe"))]
            .into_iter()
            .filter(|&(_, is_on)| is_on)
        {
            board.painter().circle_filled(place.right_top() + vec2(-2.0, 2.0), 3.5, board.accent());
        }
        let mut is_learning = board.session.is_learning;
        board.toggle(
            learn,
            "MIDI learn",
            "Assigns the knobs of your keyboard to controls.",
            &mut is_learning,
        );
        if std::mem::replace(&mut board.session.is_learning, is_learning) && !is_learning {
            board.session.instance().learn().listen(None);
        }
        let (voices, text) = (board.readings().voices.to_string(), count.shrink2(vec2(7.0, 0.0)));
        board.well(count);
        board.text(text, Align2::LEFT_CENTER, "Voices", plain(11.5), SOFT);
        board.text(text, Align2::RIGHT_CENTER, &voices, strong(11.5), TEXT);
        board.announce(count, Role::Status, "Voices", &voices);
        self.keyboard.show(board, inside);
        board.dialog(&mut self.is_tuning_open, "Tuning", vec2(420.0, 140.0), |board, mut rect| {
            board.file_slot(rect.cut_top(ROW_HEIGHT), Slot::Scale, "Load scale", "Equal temperament");
            board.file_slot(rect.cut_top(ROW_HEIGHT), Slot::Keymap, "Load key map", "The scale starts on C4");
            fields(board, &mut rect, &["tune"]);
            board.paragraph(rect, "The tuning is saved in your project, and stays as it is when you change the preset.", FAINT);
            false
        });
        board.dialog(&mut self.is_mpe_open, "Bend and MPE", vec2(420.0, 140.0), |board, mut rect| {
            fields(board, &mut rect, &["bend_range", "mpe", "mpe_bend_range"]);
            board.paragraph(rect, "A controller that sends its own set-up message overrides these. Presets leave them alone.", FAINT);
            false
        });
    }
}

/// A row for each of these parameters that the plugin has.
fn fields(board: &mut Board, rect: &mut Rect, ids: &[&str]) {
    let descriptor = board.patch().descriptor();
    for id in ids.iter().filter_map(|id| descriptor.find(id).ok()) {
        let (mut row, param) = (rect.cut_top(ROW_HEIGHT), descriptor.param(id));
        board.text(row.cut_left(116.0), Align2::LEFT_CENTER, &param.name, plain(12.5), SOFT);
        match param.domain {
            shared_plugin::param::Domain::Choice(_) => board.segments(row, id),
            _ => _ = board.field(row, id, ""),
        }
    }
}
