//! The panel: the source with its grains and the masks, over the controls.

mod controls;
mod masks;
mod wave;

use shared_ui::egui::{Color32, Rect, Vec2, vec2};
use shared_ui::layout::Cut;
use shared_ui::{Board, Panel};

use crate::ids;

const ACCENT: Color32 = Color32::from_rgb(0xff, 0x9a, 0x62);
const SOURCE_LINES: &[&str] = &[
    "Grains from what has just come in.",
    "Grains from a recording, or from a texture.",
    "Grains of a sine at middle C, from nothing.",
];

#[derive(Default)]
pub(crate) struct GranularPanel {
    wave: wave::Wave,
    masks: masks::Masks,
    shows_keys: bool,
}

impl Panel for GranularPanel {
    fn accent(&self) -> Color32 {
        ACCENT
    }

    fn sizes(&self) -> [Vec2; 2] {
        [vec2(1140.0, 690.0), vec2(1220.0, 770.0)]
    }

    fn show(&mut self, board: &mut Board, mut rect: Rect) {
        let settings = ids().read(&board.patch().values);
        board.modes(rect.cut_top(42.0), ids().of.source, SOURCE_LINES);
        let below = rect.cut_bottom(250.0);
        let [wave, masks] = rect.shares([1.7, 1.0]);
        self.wave.show(board, wave, &settings);
        self.masks.show(board, masks, &settings);
        controls::show(board, below, &settings, &mut self.shows_keys);
    }
}
