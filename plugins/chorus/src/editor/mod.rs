//! The panel: the mode, the voices and their comb, over the controls in the order of the signal.

mod comb;
mod voices;

use shared_dsp::engine::chorus::{MOST_VOICES, Mode, Settings};
use shared_ui::egui::{Color32, Rect, Vec2, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::ROW;
use shared_ui::{Board, Panel};

use self::voices::Trails;
use crate::ids;

const ACCENT: Color32 = Color32::from_rgb(0xc7, 0x92, 0xff);
/// Left and right.
const SIDE_COLORS: [Color32; 2] = [ACCENT, Color32::from_rgb(0xff, 0x8f, 0xc4)];
const MODE_LINES: &[&str] = &[
    "Clean copies that drift against each other.",
    "The slow and fast shimmer of a string machine.",
    "The dark, clocked delay of an analogue pedal.",
    "One moving comb. It likes a delay under 5 ms.",
    "Only the wavering copy, with no dry sound.",
];

#[derive(Default)]
pub(crate) struct ChorusPanel {
    trails: Trails,
}

impl Panel for ChorusPanel {
    fn accent(&self) -> Color32 {
        ACCENT
    }

    fn sizes(&self) -> [Vec2; 2] {
        [vec2(1040.0, 540.0), vec2(1100.0, 620.0)]
    }

    fn show(&mut self, board: &mut Board, mut rect: Rect) {
        let (settings, readings) = (ids().read(&board.patch().values), board.readings());
        // In silence the voices stand in the middle of their sweep.
        let delays_s = [0, 1].map(|side| match readings.voices {
            0 => settings.middle_delays_s().collect(),
            count => readings.values[side * MOST_VOICES..][..count].to_vec(),
        });
        board.modes(rect.cut_top(42.0), ids().mode, MODE_LINES);
        let foot = rect.cut_bottom(188.0);
        let [left, right] = rect.shares([1.0, 1.3]);
        let (_, inside) = board.section(left, "Voices in delay and pan");
        self.trails.show(board, inside, &settings, &delays_s);
        comb::show(board, right, &settings, &delays_s);
        controls(board, foot, &settings);
    }
}

fn controls(board: &mut Board, rect: Rect, settings: &Settings) {
    let (ids, mode, [lines, sweep, colour, output]) =
        (ids(), settings.mode, rect.shares([1.62, 1.28, 1.24, 0.46]));
    let (_, mut inside) = board.section(lines, "Voices");
    let [stages, invert, through_zero] = inside.cut_bottom(ROW).shares([1.1, 0.78, 1.2]);
    let [voices, delay, feedback] = inside.band(104.0).columns();
    board.active_if(matches!(mode, Mode::Chorus | Mode::BucketBrigade), |board| {
        _ = board.knob(voices, ids.voices, "Voices")
    });
    board.knob(delay, ids.delay, "Delay");
    board.active_if(mode == Mode::BucketBrigade, |board| board.menu(stages, ids.stages, "Stages"));
    board.active_if(mode != Mode::Vibrato, |board| {
        board.knob(feedback, ids.feedback, "Feedback");
        board.switch(invert, ids.invert, "Invert");
    });
    board.active_if(mode == Mode::Flanger, |board| {
        board.switch(through_zero, ids.through_zero, "Through zero")
    });

    let (_, mut inside) = board.section(sweep, "Sweep");
    let [sync, shape] = inside.cut_bottom(ROW).shares([1.0, 1.6]);
    let [rate, depth] = inside.columns();
    board.active_if(settings.cycle_beats.is_none(), |board| _ = board.knob(rate, ids.rate, "Rate"));
    board.knob(depth, ids.depth, "Depth");
    board.menu(sync, ids.sync, "Sync");
    board.segments(shape, ids.shape);

    let (_, mut inside) = board.section(colour, "Tone and stereo");
    let [solid, _] = inside.cut_bottom(ROW).columns();
    let is_needed =
        settings.crossover_hz.is_none() && !matches!(mode, Mode::Flanger | Mode::Vibrato);
    board.active_if(is_needed, |board| board.switch(solid, ids.solid_bass, "Solid bass"));
    board.knobs(
        inside.band(100.0),
        &[
            (ids.crossover, "Dry below"),
            (ids.tone, "Tone"),
            (ids.stereo_phase, "Phase"),
            (ids.width, "Width"),
        ],
    );
    let (_, inside) = board.section(output, "Mix");
    board.active_if(mode != Mode::Vibrato, |board| _ = board.knob(inside, ids.mix, "Mix"));
}
