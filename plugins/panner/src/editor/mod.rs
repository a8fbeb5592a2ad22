//! The panel: the listener from above and from the side, the meters, and the controls.

mod controls;
mod meters;
mod views;

use std::sync::Arc;

use shared_dsp::engine::panner::{Layout, Settings, Speakers};
use shared_ui::egui::{Color32, Rect, Vec2, vec2};
use shared_ui::layout::Cut;
use shared_ui::{Board, Panel};

use crate::file::Loaded;
use crate::ids;

const ACCENT: Color32 = Color32::from_rgb(0xff, 0xd1, 0x66);
const MODE_LINES: &[&str] = &[
    "A pan pot, for two speakers.",
    "For headphones: all round, above and below.",
    "Amplitude panning between speakers all round.",
    "An AmbiX scene, to be decoded later.",
    "A wave field, from a line of speakers.",
];

#[derive(Default)]
pub(crate) struct PannerPanel {
    views: views::Views,
}

fn speakers(board: &Board, settings: &Settings) -> Arc<Speakers> {
    match Loaded::of(board.patch().content()) {
        Some(Loaded::Speakers(speakers)) if settings.layout == Layout::File => speakers.clone(),
        _ => Speakers::of(settings.layout).clone(),
    }
}

impl Panel for PannerPanel {
    fn accent(&self) -> Color32 {
        ACCENT
    }

    fn sizes(&self) -> [Vec2; 2] {
        [vec2(1100.0, 640.0), vec2(1180.0, 730.0)]
    }

    fn show(&mut self, board: &mut Board, mut rect: Rect) {
        let settings = ids().read(&board.patch().values);
        board.modes(rect.cut_top(42.0), ids().mode, MODE_LINES);
        let [position, motion, distance] = rect.cut_bottom(170.0).shares([1.2, 1.15, 1.0]);
        let mut right = rect.cut_right(distance.width());
        self.views.show(board, rect, &settings);
        controls::of_mode(board, right.cut_top(178.0), &settings);
        meters::show(board, right, &settings);
        controls::position(board, position);
        controls::motion(board, motion, &settings);
        controls::distance(board, distance, &settings);
    }
}
