//! The loaded response, with the part that plays and its trim handles.

use shared_dsp::engine::reverb::Settings;
use shared_ui::egui::{Align2, Rect, Stroke, lerp, pos2, vec2};
use shared_ui::theme::{LINE, SOFT, plain};
use shared_ui::{Axis, Board};

use super::{ACCENT, DEPTH_DB};
use crate::ids;
use crate::params::layout_name;
use crate::response::Loaded;

pub(super) fn show(board: &mut Board, rect: Rect, settings: &Settings) {
    let (ids, shape, patch) = (ids(), settings.shape, board.patch().clone());
    let (loaded, (head, well)) = (Loaded::of(patch.content()), board.section(rect, "Response"));
    let length_s = loaded.analysis.length_s * shape.stretch;
    let summary = format!(
        "{}, {:.2} s{}",
        layout_name(shape.layout.unwrap_or(loaded.layout)),
        length_s * (shape.end - shape.start).max(0.01),
        if shape.reversed { ", played from the right" } else { "" }
    );
    board.text(head, Align2::RIGHT_CENTER, &summary, plain(11.0), SOFT);
    let plot = board.time_grid(well, length_s, false);
    let (x, middle) = (|share: f32| lerp(plot.x_range(), share), plot.center().y);
    for (levels_db, sign) in loaded.analysis.outline_db.iter().zip([-0.5, 0.5]) {
        let at = |share: f32, level_db: f32| {
            pos2(x(share), middle + sign * plot.height() * (1.0 + level_db / DEPTH_DB).max(0.0))
        };
        let whole = levels_db
            .iter()
            .enumerate()
            .map(|(step, &level_db)| (step as f32 / (levels_db.len().max(2) - 1) as f32, level_db));
        board.curve(
            whole.clone().map(|(share, level_db)| at(share, level_db)).collect(),
            middle,
            LINE,
        );
        let played = whole.filter(|(share, _)| (shape.start..=shape.end).contains(share)).map(
            |(share, level_db)| {
                let along = (share - shape.start) / (shape.end - shape.start).max(0.01);
                at(
                    share,
                    level_db - shape.fade_db * if shape.reversed { 1.0 - along } else { along },
                )
            },
        );
        board.curve(played.collect(), middle, ACCENT);
    }
    board.tag(plot.right_top() - vec2(8.0, 0.0), Align2::RIGHT_TOP, "left");
    board.tag(plot.right_bottom() - vec2(8.0, 0.0), Align2::RIGHT_BOTTOM, "right");
    for (id, share, name, align) in [
        (ids.start, shape.start, "Start", Align2::LEFT_BOTTOM),
        (ids.end, shape.end, "End", Align2::RIGHT_BOTTOM),
    ] {
        let at = pos2(x(share), middle);
        board.painter().vline(at.x, plot.y_range(), Stroke::new(1.0, ACCENT.gamma_multiply(0.6)));
        board.caption(at - vec2(8.0 * align.x().to_sign(), 6.0), align, name);
        board.handle(
            at,
            &format!("{name} point"),
            [Axis::Value(id, plot.width() / 100.0), Axis::Fixed],
        );
    }
}
