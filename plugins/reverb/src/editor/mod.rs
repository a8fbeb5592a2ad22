//! The panel: the decay by frequency and the response in time, over the controls in the order of the signal.

mod decay;
mod echoes;
mod trim;

use shared_dsp::engine::reverb::{Character, Mode, Settings};
use shared_plugin::Slot;
use shared_ui::egui::{Color32, Rect, Vec2, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::ROW;
use shared_ui::{Board, Panel};

use crate::ids;
use crate::response::MATCH;

const ACCENT: Color32 = Color32::from_rgb(0x8f, 0xe3, 0x88);
const MODE_LINES: &[&str] = &[
    "A room that you shape. The decay is what the dial says.",
    "A recorded room, with no latency.",
];
/// The range of the pictures in time.
const DEPTH_DB: f32 = 66.0;

pub(crate) struct ReverbPanel;

impl Panel for ReverbPanel {
    fn accent(&self) -> Color32 {
        ACCENT
    }

    fn sizes(&self) -> [Vec2; 2] {
        [vec2(1080.0, 580.0), vec2(1160.0, 660.0)]
    }

    fn show(&mut self, board: &mut Board, mut rect: Rect) {
        let settings = ids().read(&board.patch().values);
        board.modes(rect.cut_top(42.0), ids().mode, MODE_LINES);
        let [before, own, after] = rect.cut_bottom(226.0).shares([0.5, 3.3, 1.35]);
        let [left, right] = rect.columns();
        predelay(board, before, &settings);
        if settings.mode == Mode::Algorithmic {
            echoes::show(board, left, &settings);
            decay::show_set(board, right, &settings);
            room(board, own, &settings);
        } else {
            trim::show(board, left, &settings);
            decay::show_measured(board, right);
            response(board, own);
        }
        output(board, after);
    }
}

fn predelay(board: &mut Board, rect: Rect, settings: &Settings) {
    let (ids, (_, mut inside)) = (ids(), board.section(rect, "Predelay"));
    let sync = inside.cut_bottom(ROW);
    board.active_if(settings.predelay_beats.is_none(), |board| {
        _ = board.knob(inside.band(104.0), ids.predelay, "Time")
    });
    board.menu(sync, ids.predelay_sync, "Sync");
}

fn room(board: &mut Board, rect: Rect, settings: &Settings) {
    let (ids, [space, decay]) = (ids(), rect.shares([1.7, 1.5]));
    let (_, mut inside) = board.section(space, "Space");
    board.segments(inside.cut_top(ROW + 4.0), ids.character);
    let [bass, treble, rate] = inside.cut_bottom(ROW).columns();
    let [size, early, diffusion, modulation] = inside.band(104.0).columns();
    board.knob(size, ids.size, "Size");
    board.active_if(settings.character != Character::Plate, |board| {
        _ = board.knob(early, ids.early, "Early")
    });
    board.knob(diffusion, ids.diffusion, "Diffusion");
    board.knob(modulation, ids.modulation, "Modulation");
    board.field(bass, ids.bass, "Bass in");
    board.field(treble, ids.treble, "Treble in");
    board.field(rate, ids.modulation_rate, "Rate");

    let (_, inside) = board.section(decay, "Decay");
    let [low, mut middle, high] = inside.shares([1.1, 1.0, 1.1]);
    for (mut place, factor, crossover, label, word) in [
        (low, ids.low_decay, ids.low_crossover, "Bass", "Below"),
        (high, ids.high_decay, ids.high_crossover, "Treble", "Above"),
    ] {
        let field = place.cut_bottom(ROW);
        board.knob(place.band(96.0), factor, label);
        board.field(field, crossover, word);
    }

    let freeze = middle.cut_bottom(ROW);
    board.knob(middle, ids.decay, "Time");
    board.switch(freeze, ids.freeze, "Freeze");
}

fn response(board: &mut Board, rect: Rect) {
    let (ids, (_, mut inside)) = (ids(), board.section(rect, "Response"));
    board.file_slot(
        inside.cut_top(ROW + 4.0),
        Slot::Main,
        "Load a response",
        "The built-in scoring stage",
    );
    let [channels, reverse, copy] = inside.cut_bottom(ROW).columns();
    board.knobs(
        inside.band(108.0),
        &[(ids.start, "Start"), (ids.end, "End"), (ids.stretch, "Stretch"), (ids.fade, "Fade")],
    );
    board.menu(channels, ids.channels, "Channels");
    board.switch(reverse, ids.reverse, "Reverse");
    if board.button(copy, "Match the algorithmic room to it", MATCH.help).clicked() {
        let patch = board.patch().clone();
        board.edit(|values| (MATCH.apply)(0, patch.content(), values));
        board.focus_modes(ids.mode);
    }
}

fn output(board: &mut Board, rect: Rect) {
    let (ids, (_, mut inside)) = (ids(), board.section(rect, "Output"));
    let mut last = inside.cut_right(0.36 * inside.width());
    let [upper, lower] = inside.rows();
    board.knobs(upper, &[(ids.low_cut, "Low cut"), (ids.high_cut, "High cut")]);
    board.knobs(lower, &[(ids.width, "Width"), (ids.ducking, "Ducking")]);
    let clear = last.cut_bottom(ROW);
    board.knob(last, ids.mix, "Mix");
    board.trigger(clear, ids.clear, "Clear the tail");
}
