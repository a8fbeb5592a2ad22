//! The panel: the oscillators and the filter, over the sources of modulation and pages for the rest.

mod filter;
mod modulation;
mod oscillator;
mod pages;
mod shapes;
mod tables;

use shared_ui::egui::{Color32, Rect, Vec2, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::ROW;
use shared_ui::{Board, Panel};

use crate::ids;

const ACCENT: Color32 = Color32::from_rgb(0x6e, 0xe7, 0xf5);
const PAGES: [&str; 9] =
    ["Envelopes", "LFOs", "Matrix", "Voice", "Macros", "Vector", "File", "Harmonics", "Draw"];

#[derive(Default)]
pub(crate) struct WavetablePanel {
    stacks: oscillator::Stacks,
    modulation: modulation::Modulation,
    page: usize,
    lfo: usize,
    shows_numbers: bool,
}

impl Panel for WavetablePanel {
    fn accent(&self) -> Color32 {
        ACCENT
    }

    fn sizes(&self) -> [Vec2; 2] {
        [vec2(1180.0, 740.0), vec2(1280.0, 820.0)]
    }

    fn show(&mut self, board: &mut Board, mut rect: Rect) {
        let settings = ids().read(&board.patch().values).limited();
        let mut below = rect.cut_bottom(224.0);
        self.modulation.sources(board, rect.cut_bottom(ROW + 4.0), &settings);
        let ([first, second, filter], mods) = (rect.shares([1.0, 1.0, 0.72]), &self.modulation);
        self.stacks.update(board, &settings);
        self.stacks.show(board, first, (0, &settings), mods);
        self.stacks.show(board, second, (1, &settings), mods);
        filter::show(board, filter, &settings, mods);
        let tabs = below.cut_left(96.0);
        for (page, name) in PAGES.into_iter().enumerate() {
            if board.tab(tabs.cell(page, [1, PAGES.len()], 2.0), name, self.page == page) {
                self.page = page;
            }
        }
        match self.page {
            0 => shapes::envelopes(board, below, &settings, mods),
            1 => shapes::lfos(board, below, &settings, mods, &mut self.lfo),
            2 => pages::matrix(board, below, &settings),
            3 => pages::voice(board, below, mods),
            4 => pages::macros(board, below),
            5 => pages::vector(board, below, &settings, mods),
            6 => tables::file(board, below),
            page => tables::drawn(board, below, &settings, page == 7, &mut self.shows_numbers),
        }
    }
}
