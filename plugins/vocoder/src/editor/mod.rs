//! The panel: the live bands, over the controls of the voice, the carrier and the vocoder.

mod bands;
mod carrier;

use shared_dsp::engine::vocoder::{Mode, Settings};
use shared_ui::egui::{Color32, Rect, Vec2, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::ROW;
use shared_ui::{Board, Panel};

use crate::ids;

const ACCENT: Color32 = Color32::from_rgb(0xff, 0x86, 0xb8);
const MODE_LINES: &[&str] = &[
    "The classic bank of filters, with no latency.",
    "A model of the mouth, from speech chip to talk box.",
    "The clearest words, and a morph to the voice itself.",
];

#[derive(Default)]
pub(crate) struct VocoderPanel {
    bands: bands::Plot,
    shows_keys: bool,
}

impl Panel for VocoderPanel {
    fn accent(&self) -> Color32 {
        ACCENT
    }

    fn sizes(&self) -> [Vec2; 2] {
        [vec2(1100.0, 660.0), vec2(1180.0, 740.0)]
    }

    fn show(&mut self, board: &mut Board, mut rect: Rect) {
        let settings = ids().read(&board.patch().values);
        board.modes(rect.cut_top(42.0), ids().of.mode, MODE_LINES);
        let [first, second, third, last] = rect.cut_bottom(236.0).shares([1.15, 1.9, 1.5, 0.42]);
        self.bands.show(board, rect, &settings);
        voice(board, first);
        carrier::show(board, second, &settings, &mut self.shows_keys);
        vocoder(board, third, &settings);
        let [spread, mix] = board.section(last, "Output").1.rows();
        board.knob(spread, ids().of.spread, "Spread");
        board.knob(mix, ids().of.mix, "Mix");
    }
}

fn voice(board: &mut Board, rect: Rect) {
    let (ids, (mut head, inside)) = (&ids().of, board.section(rect, "Voice"));
    let [upper, lower] = inside.rows();
    board.switch(head.cut_right(90.0), ids.freeze, "Freeze");
    board.knobs(upper, &[(ids.formant, "Formant"), (ids.stretch, "Stretch"), (ids.gate, "Gate")]);
    board.knobs(
        lower,
        &[
            (ids.unvoiced, "Unvoiced"),
            (ids.sibilance, "Sibilance"),
            (ids.sensitivity, "Sensitivity"),
        ],
    );
}

fn vocoder(board: &mut Board, rect: Rect, settings: &Settings) {
    let (ids, (mut head, inside)) = (&ids().of, board.section(rect, "Vocoder"));
    let [upper, lower] = inside.rows();
    let own = match settings.mode {
        Mode::Lpc => {
            board.segments(head.cut_right(170.0).band(ROW), ids.excitation);
            vec![(ids.order, "Order"), (ids.warp, "Warp")]
        }
        Mode::Spectral => vec![(ids.morph, "Morph"), (ids.smoothing, "Smoothing")],
        _ => vec![(ids.bands, "Bands"), (ids.width, "Width")],
    };
    board.knobs(upper, &[own, vec![(ids.attack, "Attack"), (ids.release, "Release")]].concat());
    board.knobs(
        lower,
        &[
            (ids.low, "Low"),
            (ids.high, "High"),
            (ids.whitening, "Whitening"),
            (ids.breath, "Breath"),
        ],
    );
}
