//! The voices of a DX7 bank, by name.

use shared_plugin::Slot;
use shared_ui::Board;
use shared_ui::egui::{Align2, Rect, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::{FAINT, TEXT, plain, strong};

const COLUMNS: usize = 8;

pub(super) struct Bank {
    auditions: bool,
    /// The voice that the arrow keys have gone to, and that is to get the focus.
    stepped_to: Option<usize>,
}

impl Default for Bank {
    fn default() -> Self {
        Self { auditions: true, stepped_to: None }
    }
}

pub(super) fn show(board: &mut Board, rect: Rect, Bank { auditions, stepped_to }: &mut Bank) {
    let (mut head, inside) = board.section(rect, "DX7 Bank");
    board.file_slot(head.cut_left(420.0), Slot::Main, "Load bank", "No bank");
    board.toggle(
        head.cut_right(100.0),
        "Audition",
        "Plays a note when you choose a voice.",
        auditions,
    );
    board.well(inside);
    let (count, present) = (board.patch().entries().len(), board.patch().entry());
    if count == 0 {
        let line = |offset: f32| inside.translate(vec2(0.0, offset));
        board.text(
            line(-12.0),
            Align2::CENTER_CENTER,
            "Load a .syx file to play its voices",
            strong(15.0),
            TEXT,
        );
        let advice = "Each becomes a sound that you can edit and automate. The file itself is never changed.";
        board.text(line(12.0), Align2::CENTER_CENTER, advice, plain(12.5), FAINT);
        return;
    }
    let (inside, rows) = (inside.shrink(6.0), count.div_ceil(COLUMNS));
    let row_height = (inside.height() / rows.max(4) as f32)
        .floor()
        .max(inside.height() / (inside.height() / 26.0).floor());
    let mut next = None;
    board.scrolling(
        inside,
        "voices",
        (rows, row_height),
        stepped_to.map(|entry| entry / COLUMNS),
        |board, row, rect| {
            for entry in COLUMNS * row..count.min(COLUMNS * (row + 1)) {
                let (name, number) =
                    (board.patch().entries()[entry].clone(), (entry + 1).to_string());
                let place = rect.cell(entry % COLUMNS, [COLUMNS, 1], 2.0).shrink(1.0);
                let response = board.list_row(
                    place,
                    &format!("{number} {name}"),
                    [&name, &number],
                    present == Some(entry),
                );
                if *stepped_to == Some(entry) {
                    response.request_focus();
                }
                let [right, down] = board.arrows(&response);
                let wanted = entry
                    .checked_add_signed(right + COLUMNS as isize * down)
                    .filter(|&wanted| wanted < count);
                next = next.or(wanted.filter(|&wanted| wanted != entry || response.clicked()));
            }
        },
    );
    *stepped_to = next;
    if let Some(entry) = next {
        board.select_entry(entry);
        if *auditions {
            board.audition();
        }
    }
}
