//! The panel: the mode, the curve and the history, over the controls in the order of the signal.

mod controls;
mod curve;
mod history;

use shared_ui::egui::{Color32, Rect, Vec2, vec2};
use shared_ui::layout::Cut;
use shared_ui::{Board, Loudness, Panel};

use self::history::History;
use crate::ids;

const MODE_LINES: &[&str] = &[
    "Turns down what rises above the threshold.",
    "Makes it louder, and lets no peak past the ceiling.",
    "Turns down what falls below the threshold.",
    "Shuts off what falls below the threshold.",
    "Turns up what falls below the threshold, and leaves the peaks.",
    "Rides the level slowly, as a hand on a fader would.",
];

#[derive(Default)]
pub(crate) struct CompressorPanel {
    history: History,
    loudness: Loudness,
}

impl Panel for CompressorPanel {
    fn accent(&self) -> Color32 {
        Color32::from_rgb(0x5c, 0xb8, 0xff)
    }

    fn sizes(&self) -> [Vec2; 2] {
        [vec2(1040.0, 570.0), vec2(1100.0, 650.0)]
    }

    fn show(&mut self, board: &mut Board, mut rect: Rect) {
        let settings = ids().read(&board.patch().values);
        self.history.update(board.readings());
        board.modes(rect.cut_top(42.0), ids().mode, MODE_LINES);
        let foot = rect.cut_bottom(196.0);
        let (_, inside) =
            board.section(rect.cut_left((rect.height() - 20.0).min(0.36 * rect.width())), "Curve");
        curve::show(board, inside, &settings, self.history.latest());
        let figures = rect.cut_right(136.0);
        self.history.show(board, rect, &settings);
        let (_, inside) = board.section(figures, "Loudness");
        self.loudness.show(board, inside);
        controls::show(board, foot, &settings);
    }
}
