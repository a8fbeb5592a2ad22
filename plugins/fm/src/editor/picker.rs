//! The 32 algorithms, as diagrams to click.

use shared_dsp::engine::fm::{Algorithm, OPERATORS};
use shared_ui::Board;
use shared_ui::egui::{Align2, Rect, Role, Stroke, StrokeKind, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::{AMBER, CORNER, RAISED, SOFT, TEXT, WELL, strong, tint};

use super::ACCENT;
use super::wiring::{Wiring, loop_line};
use crate::algorithm::ACTION;

/// The algorithm that the matrix is wired as. Its feedback may be at zero.
pub(super) fn present(board: &Board) -> Option<usize> {
    let wiring = Wiring::of(&board.patch().values);
    let fits = |algorithm: Algorithm| {
        let ((source, target), mut looped) = (algorithm.feedback(), wiring);
        looped.edges[source][target] = true;
        looped == Wiring::of_algorithm(algorithm)
    };
    Algorithm::ALL.into_iter().position(fits)
}

pub(super) fn show(board: &mut Board, is_open: &mut bool) {
    board.dialog(is_open, "Algorithms", vec2(1000.0, 500.0), |board, rect| {
        let (present, mut is_done) = (present(board), false);
        for (index, algorithm) in Algorithm::ALL.into_iter().enumerate() {
            let (cell, is_present) = (rect.cell(index, [8, 4], 6.0), present == Some(index));
            let response = board.option(
                cell,
                &format!("Algorithm {}", index + 1),
                Role::ListBoxOption,
                is_present,
            );
            let (fill, outline) = (
                if response.hovered() { RAISED } else { WELL },
                Stroke::new(2.0 * f32::from(is_present), ACCENT),
            );
            board.painter().rect(cell, CORNER, fill, outline, StrokeKind::Inside);
            board.text(
                cell.shrink(6.0),
                Align2::LEFT_TOP,
                &(index + 1).to_string(),
                strong(12.5),
                if is_present { TEXT } else { SOFT },
            );
            diagram(board, cell.shrink2(vec2(8.0, 8.0)), algorithm);
            if response.clicked() {
                board.edit(|values| (ACTION.apply)(index, None, values));
                is_done = true;
            }
        }
        is_done
    });
}

fn diagram(board: &Board, rect: Rect, algorithm: Algorithm) {
    let (wiring, painter) = (Wiring::of_algorithm(algorithm), board.painter());
    let (centres, pitch) =
        wiring.places().centres(rect.with_max_y(rect.bottom() - 2.0), vec2(27.0, 25.0));
    let boxes =
        centres.map(|centre| Rect::from_center_size(centre, vec2((pitch.x - 3.0).min(16.0), 16.0)));
    let [heard, modulating] = [ACCENT, AMBER].map(|color| Stroke::new(1.0, tint(color, 0.75)));
    for (source, target) in algorithm.edges() {
        painter
            .line_segment([boxes[source].center_bottom(), boxes[target].center_top()], modulating);
    }
    let (source, target) = algorithm.feedback();
    painter.line(loop_line(boxes[source], boxes[target], 4.0), modulating);
    let carriers = (0..OPERATORS).filter(|&op| algorithm.is_carrier(op));
    let feet = carriers
        .map(|op| centres[op].x)
        .inspect(|&x| _ = painter.vline(x, boxes[0].bottom()..=rect.bottom(), heard));
    let (left, right) =
        feet.fold((f32::MAX, f32::MIN), |(left, right), x| (left.min(x), right.max(x)));
    painter.hline(left - 4.0..=right + 4.0, rect.bottom(), heard);
    for (op, place) in boxes.into_iter().enumerate() {
        painter.rect_filled(
            place,
            3.0,
            tint(if algorithm.is_carrier(op) { ACCENT } else { AMBER }, 0.4),
        );
        board.text(place, Align2::CENTER_CENTER, &(op + 1).to_string(), strong(10.5), TEXT);
    }
}
