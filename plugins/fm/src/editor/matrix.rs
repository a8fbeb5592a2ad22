//! Every depth of modulation, as a table.

use shared_dsp::engine::fm::OPERATORS;
use shared_ui::Board;
use shared_ui::egui::{Align2, Rect};
use shared_ui::layout::Cut;
use shared_ui::theme::{AMBER, FAINT, SOFT, plain, strong};

use super::color_of;
use super::graph::{AMPLITUDE, RING};
use crate::ids;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Kind {
    #[default]
    Phase,
    Amplitude,
    Ring,
}

pub(super) fn show(board: &mut Board, mut rect: Rect, shown: &mut Kind) {
    let (foot, mut side) = (rect.cut_bottom(12.0), rect.cut_left(96.0));
    for (kind, name, color) in [
        (Kind::Phase, "Phase", AMBER),
        (Kind::Amplitude, "Amplitude", AMPLITUDE),
        (Kind::Ring, "Ring", RING),
    ] {
        board.in_color(color, |board| {
            if board.tab(side.cut_top(24.0), name, *shown == kind) {
                *shown = kind;
            }
        });
    }
    let (matrix, color, advice) = match shown {
        Kind::Phase => (
            &ids().phase,
            AMBER,
            "Each row modulates the columns, in radians. The diagonal is feedback.",
        ),
        Kind::Amplitude => {
            (&ids().amplitude, AMPLITUDE, "Each row varies the level of the columns, in percent.")
        }
        Kind::Ring => (&ids().ring, RING, "Each row multiplies the columns, in percent."),
    };
    board.text(foot, Align2::CENTER_CENTER, advice, plain(11.0), FAINT);
    let cell = |row: usize, column: usize| {
        rect.cell(row * (OPERATORS + 1) + column, [OPERATORS + 1; 2], 3.0)
    };
    board.text(cell(0, 0), Align2::CENTER_CENTER, "from / to", plain(10.5), SOFT);
    for (source, row) in matrix.iter().enumerate() {
        for place in [cell(source + 1, 0), cell(0, source + 1)] {
            board.text(
                place,
                Align2::CENTER_CENTER,
                &(source + 1).to_string(),
                strong(13.0),
                color_of(board, source),
            );
        }
        for (target, &id) in row.iter().enumerate() {
            board.in_color(color, |board| _ = board.chip(cell(source + 1, target + 1), id));
        }
    }
}
