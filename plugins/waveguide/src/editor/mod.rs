//! The panel: the models, the chosen one as it moves, and its controls.

mod controls;
mod shapes;
mod stage;

use shared_ui::egui::{Color32, Rect, Vec2, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::{GAP, PANEL};
use shared_ui::{Board, Panel};

use crate::ids;

const ACCENT: Color32 = Color32::from_rgb(0xd4, 0xe8, 0x5c);

#[derive(Default)]
pub(crate) struct WaveguidePanel {
    stage: stage::Stage,
}

impl Panel for WaveguidePanel {
    fn accent(&self) -> Color32 {
        ACCENT
    }

    fn sizes(&self) -> [Vec2; 2] {
        [vec2(1100.0, 680.0), vec2(1180.0, 740.0)]
    }

    fn show(&mut self, board: &mut Board, mut rect: Rect) {
        let (settings, models) = (ids().read(&board.patch().values), rect.cut_top(42.0));
        board.painter().rect_filled(models, GAP, PANEL);
        board.segments(models.shrink(5.0), ids().of.model);
        controls::rest(board, rect.cut_bottom(136.0), &settings);
        let mut side = rect.cut_right(0.37 * rect.width());
        controls::own(board, side.cut_bottom(136.0), &settings);
        controls::shared(board, side, &settings);
        self.stage.show(board, rect, &settings);
    }
}
