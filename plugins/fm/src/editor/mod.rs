//! The panel: the two macros, the operators and the spectrum, over a page of details.

mod bank;
mod graph;
mod matrix;
mod motion;
mod operator;
mod picker;
mod voice;
mod wiring;

use shared_dsp::engine::fm::OPERATORS;
use shared_ui::egui::{Color32, Rect, Vec2, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::AMBER;
use shared_ui::{Board, Panel};

use self::graph::Graph;
use crate::engine::READINGS_PER_OPERATOR;
use crate::ids;

const ACCENT: Color32 = Color32::from_rgb(0x3f, 0xe0, 0xc0);

#[derive(Debug, Clone, Copy, PartialEq)]
enum Page {
    Operator(usize),
    Voice,
    Motion,
    Controllers,
    Bank,
}

pub(crate) struct FmPanel {
    page: Page,
    shows_matrix: bool,
    matrix: matrix::Kind,
    is_picking: bool,
    bank: bank::Bank,
    graph: Graph,
}

impl Default for FmPanel {
    fn default() -> Self {
        Self {
            page: Page::Operator(0),
            shows_matrix: false,
            matrix: matrix::Kind::Phase,
            is_picking: false,
            bank: bank::Bank::default(),
            graph: Graph::default(),
        }
    }
}

/// Carriers have the plugin's colour, and operators that only modulate are amber.
fn color_of(board: &Board, op: usize) -> Color32 {
    if board.value(ids().operators[op].out) > 0.0 { ACCENT } else { AMBER }
}

/// The readings of an operator, or those of the pitch envelope after the last.
fn readings_of<'a>(board: &'a Board, op: usize) -> &'a [f32] {
    &board.readings().values[READINGS_PER_OPERATOR * op..][..READINGS_PER_OPERATOR]
}

impl Panel for FmPanel {
    fn accent(&self) -> Color32 {
        ACCENT
    }

    fn sizes(&self) -> [Vec2; 2] {
        [vec2(1060.0, 660.0), vec2(1160.0, 740.0)]
    }

    fn show(&mut self, board: &mut Board, mut rect: Rect) {
        let page = rect.cut_bottom((0.4 * rect.height()).clamp(222.0, 320.0));
        let tabs = rect.cut_bottom(26.0);
        let [sound, operators, output] = rect.shares([1.12, 2.0, 1.08]);
        macros(board, sound);
        self.operators(board, operators);
        let (_, inside) = board.section(output, "Spectrum");
        board.spectrum(inside);
        self.tabs(board, tabs);
        match self.page {
            Page::Operator(op) => {
                board.in_color(color_of(board, op), |board| operator::show(board, page, op))
            }
            Page::Voice => voice::show(board, page),
            Page::Motion => motion::show(board, page),
            Page::Controllers => voice::controllers(board, page),
            Page::Bank => bank::show(board, page, &mut self.bank),
        }
    }
}

fn macros(board: &mut Board, rect: Rect) {
    let (ids, (_, mut inside)) = (ids(), board.section(rect, "Sound"));
    let knobs = inside.cut_bottom((0.46 * inside.height()).min(120.0));
    board.xy_pad(
        inside,
        "Sound pad",
        [ids.envelope_time, ids.brightness],
        ["short", "long", "dark", "bright"],
    );
    let [brightness, time] = knobs.columns();
    board.knob(brightness, ids.brightness, "Brightness");
    board.knob(time, ids.envelope_time, "Envelope Time");
}

impl FmPanel {
    fn operators(&mut self, board: &mut Board, rect: Rect) {
        let (mut head, inside) = board.section(rect, "Operators");
        let number = picker::present(board)
            .map_or("Algorithm: custom".into(), |index| format!("Algorithm {}", index + 1));
        let button = head.cut_right(130.0);
        let views = head.cut_left(132.0);
        for (index, name) in ["Graph", "Matrix"].into_iter().enumerate() {
            if board.tab(views.cell(index, [2, 1], 4.0), name, self.shows_matrix == (index == 1)) {
                self.shows_matrix = index == 1;
            }
        }
        let help = "Wires the operators in one of the DX7's 32 ways.";
        board.opener(button, ["Choose an algorithm", &number], help, &mut self.is_picking);
        picker::show(board, &mut self.is_picking);
        let selected = if let Page::Operator(op) = self.page { Some(op) } else { None };
        if self.shows_matrix {
            matrix::show(board, inside, &mut self.matrix);
        } else if let Some(op) = self.graph.show(board, inside, selected) {
            self.page = Page::Operator(op);
        }
    }

    fn tabs(&mut self, board: &mut Board, rect: Rect) {
        let [operators, others] = rect.shares([6.0, 4.6]);
        for op in 0..OPERATORS {
            board.in_color(color_of(board, op), |board| {
                let place = operators.cell(op, [OPERATORS, 1], 4.0);
                if board.tab(
                    place,
                    &format!("Operator {}", op + 1),
                    self.page == Page::Operator(op),
                ) {
                    self.page = Page::Operator(op);
                }
            });
        }
        let pages = [
            (Page::Voice, "Voice"),
            (Page::Motion, "Pitch and LFO"),
            (Page::Controllers, "Controllers"),
            (Page::Bank, "DX7 Bank"),
        ];
        for (index, (page, name)) in pages.into_iter().enumerate() {
            if board.tab(others.cell(index, [pages.len(), 1], 4.0), name, self.page == page) {
                self.page = page;
            }
        }
    }
}
