//! The voices of a DX7 bank, by name.

use shared_plugin::Slot;
use shared_ui::Board;
use shared_ui::egui::{Align2, Rect, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::{FAINT, TEXT, plain, strong};

const COLUMNS: usize = 8;

pub(super) fn show(board: &mut Board, rect: Rect, auditions: &mut bool) {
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
    let row_height = (inside.height() / rows.max(4) as f32).floor().max(28.0);
    board.scrolling(inside, "voices", (rows, row_height), None, |board, row, rect| {
        for entry in COLUMNS * row..count.min(COLUMNS * (row + 1)) {
            let (name, number) = (board.patch().entries()[entry].clone(), (entry + 1).to_string());
            let place = rect.cell(entry % COLUMNS, [COLUMNS, 1], 2.0).shrink(1.0);
            let response = board.list_row(
                place,
                &format!("{number} {name}"),
                [&name, &number],
                present == Some(entry),
            );
            if response.clicked() {
                board.select_entry(entry);
                if *auditions {
                    board.audition();
                }
            }
        }
    });
}
