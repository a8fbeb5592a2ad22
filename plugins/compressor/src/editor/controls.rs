//! The knobs and switches. Those that the mode ignores are dimmed.

use shared_dsp::engine::compressor::{Mode, Settings};
use shared_ui::Board;
use shared_ui::egui::Rect;
use shared_ui::layout::Cut;
use shared_ui::theme::ROW;

use crate::ids;

const SPACE: f32 = 6.0;

pub(super) fn show(board: &mut Board, rect: Rect, settings: &Settings) {
    let [amount, timing, detector, sidechain, output] = rect.shares([1.5, 1.42, 0.92, 1.0, 1.08]);
    let (ids, mode) = (ids(), settings.mode);
    let has_detector = !matches!(mode, Mode::Limit | Mode::Level);
    how_much(board, amount, mode);

    let (_, mut inside) = board.section(timing, "Timing");
    let row = inside.cut_bottom(ROW);
    board.active_if(mode != Mode::Level, |board| {
        let [attack, hold, release] = inside.band(104.0).columns();
        board.active_if(has_detector, |board| _ = board.knob(attack, ids.attack, "Attack"));
        board.knob(hold, ids.hold, "Hold");
        board.knob(release, ids.release, "Release");
        let [lookahead, auto] = row.shares([1.0, 1.05]);
        board.field(lookahead, ids.lookahead, "Lookahead");
        board.switch(auto, ids.auto_release, "Auto release");
    });

    let (_, inside) = board.section(detector, "Detector");
    let row = |index| inside.cell(index, [1, 5], SPACE);
    board.active_if(has_detector, |board| {
        board.segments(row(0), ids.detector);
        board.active_if(settings.rms_window_s.is_some(), |board| {
            _ = board.field(row(1), ids.window, "Window")
        });
        board.active_if(mode == Mode::Compress, |board| {
            board.switch(row(2), ids.feedback, "Feedback")
        });
        board.switch(row(3), ids.mid_side, "Mid/side");
    });
    board.active_if(mode != Mode::Level, |board| _ = board.field(row(4), ids.link, "Link"));

    let (_, inside) = board.section(sidechain, "Sidechain");
    let row = |index| inside.cell(index, [1, 5], SPACE);
    board.active_if(has_detector, |board| {
        board.segments(row(0), ids.key);
        board.knobs(
            row(1).union(row(3)),
            &[(ids.key_low_cut, "Low cut"), (ids.key_high_cut, "High cut")],
        );
        board.switch(row(4), ids.listen, "Listen");
    });

    let (_, inside) = board.section(output, "Output");
    let row = |index| inside.cell(index, [1, 5], SPACE);
    let [makeup, mix] = row(0).union(row(2)).columns();
    board.active_if(mode != Mode::Limit, |board| _ = board.knob(makeup, ids.makeup, "Make-up"));
    board.knob(mix, ids.mix, "Mix");
    let label = if settings.auto_makeup {
        format!("Auto {:+.1} dB", board.readings().values[2])
    } else {
        "Auto make-up".into()
    };
    board.active_if(mode != Mode::Level, |board| board.switch(row(3), ids.auto_makeup, &label));
    board.switch(row(4), ids.delta, "Hear removed");
}

/// Two large knobs for what matters most in the mode, over the rest.
fn how_much(board: &mut Board, rect: Rect, mode: Mode) {
    let ids = ids();
    let (threshold, ratio, knee) =
        ((ids.threshold, "Threshold"), (ids.ratio, "Ratio"), (ids.knee, "Knee"));
    let (range, boost) = ((ids.range, "Range"), (ids.boost, "Boost"));
    let (large, small): (_, &[_]) = match mode {
        Mode::Limit => ([(ids.drive, "Drive"), (ids.ceiling, "Ceiling")], &[]),
        Mode::Gate => ([threshold, range], &[(ids.hysteresis, "Hysteresis")]),
        Mode::Upward => ([threshold, ratio], &[knee, boost]),
        Mode::Level => {
            ([(ids.target, "Target"), (ids.level_time, "Time")], &[(ids.floor, "Floor"), boost])
        }
        _ => ([threshold, ratio], &[knee, range]),
    };
    let (_, mut inside) = board.section(rect, "Amount");
    let row = (!small.is_empty()).then(|| inside.cut_bottom(ROW));
    board.knobs(inside, &large);
    for (index, (&(id, label), row)) in small.iter().zip(row.iter().cycle()).enumerate() {
        board.field(row.cell(index, [small.len(), 1], SPACE), id, label);
    }
}
