//! Output level against input level, with the live level on it.

use shared_dsp::engine::compressor::{Mode, Settings};
use shared_ui::egui::{Align2, Rect, Stroke, pos2, remap_clamp};
use shared_ui::theme::{GRID, LINE};
use shared_ui::{Axis, Board};

use crate::ids;

const FLOOR_DB: f32 = -72.0;
const POINTS: usize = 288;
/// How far below the threshold the point of an expander's ratio lies.
const BELOW_DB: f32 = 12.0;

/// `live` is the detector's level and the gain, while there is sound.
pub(super) fn show(board: &mut Board, well: Rect, settings: &Settings, live: Option<(f32, f32)>) {
    let (ids, plot, mode) = (ids(), well.shrink(12.0), settings.mode);
    let x = |level_db: f32| remap_clamp(level_db, FLOOR_DB..=0.0, plot.x_range());
    let y = |level_db: f32| remap_clamp(level_db, 0.0..=FLOOR_DB, plot.y_range());
    let point = |level_db: f32| pos2(x(level_db), y(level_db + settings.steady_gain_db(level_db)));
    let (across, up) = (plot.width() / -FLOOR_DB, plot.height() / -FLOOR_DB);
    board.well(well);
    for level_db in [-60.0, -48.0, -36.0, -24.0, -12.0, 0.0] {
        board.painter().vline(x(level_db), well.y_range(), Stroke::new(1.0, GRID));
        board.painter().hline(well.x_range(), y(level_db), Stroke::new(1.0, GRID));
    }
    board.painter().line_segment([plot.left_bottom(), plot.right_top()], Stroke::new(1.0, LINE));
    let levels_db = (0..=POINTS).map(|step| FLOOR_DB * (1.0 - step as f32 / POINTS as f32));
    board.curve(levels_db.map(point).collect(), plot.bottom(), board.accent());
    for level_db in [-48.0, -24.0] {
        board.tag(
            pos2(x(level_db), well.bottom() - 1.0),
            Align2::CENTER_BOTTOM,
            &level_db.to_string(),
        );
        board.tag(pos2(well.left() + 5.0, y(level_db)), Align2::LEFT_CENTER, &level_db.to_string());
    }
    let unit = if mode == Mode::Level { "LUFS" } else { "dB" };
    board.tag(
        pos2(well.right() - 5.0, well.bottom() - 1.0),
        Align2::RIGHT_BOTTOM,
        &format!("in, {unit}"),
    );
    board.tag(pos2(well.left() + 5.0, y(0.0)), Align2::LEFT_CENTER, &format!("out, {unit}"));
    match mode {
        Mode::Limit => {
            let corner = pos2(x(settings.ceiling_db - settings.drive_db), y(settings.ceiling_db));
            board.handle(
                corner,
                "Drive and ceiling point",
                [Axis::Value(ids.drive, -across), Axis::Value(ids.ceiling, up)],
            );
        }
        Mode::Level => {
            board.handle(
                pos2(x(settings.floor_lufs), y(settings.floor_lufs)),
                "Floor point",
                [Axis::Value(ids.floor, across), Axis::Fixed],
            );
            board.handle(
                point(settings.target_lufs),
                "Target point",
                [Axis::Fixed, Axis::Value(ids.target, up)],
            );
        }
        _ => {
            let threshold_db = settings.threshold_db;
            // The ratio's travel is even in the slope, so its point follows the pointer.
            let below_db = (threshold_db - FLOOR_DB).min(BELOW_DB);
            match mode {
                Mode::Compress => {
                    _ = board.handle(
                        point(0.0),
                        "Ratio point",
                        [Axis::Fixed, Axis::Travel(ids.ratio, threshold_db.min(-6.0) * up)],
                    )
                }
                Mode::Upward => {
                    _ = board.handle(
                        point(threshold_db - below_db),
                        "Ratio point",
                        [Axis::Fixed, Axis::Travel(ids.ratio, BELOW_DB * up)],
                    )
                }
                Mode::Expand => {
                    _ = board.handle(
                        point(threshold_db - below_db),
                        "Ratio point",
                        [Axis::Fixed, Axis::Value(ids.ratio, -BELOW_DB * up)],
                    )
                }
                _ => {}
            }
            board.handle(
                point(threshold_db + 0.01),
                "Threshold point",
                [Axis::Value(ids.threshold, across), Axis::Fixed],
            );
        }
    }
    if let Some((level_db, gain_db)) = live {
        let drive_db = if mode == Mode::Limit { settings.drive_db } else { 0.0 };
        board.playhead(pos2(x(level_db - drive_db), y(level_db + gain_db)));
    }
}
