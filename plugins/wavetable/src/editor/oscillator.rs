//! An oscillator: its table as a stack of waves with the playing one lit, and its controls.

use shared_dsp::engine::wavetable::{Choice, Knob, OscKnob, Settings, Shaper, Warp};
use shared_ui::Board;
use shared_ui::egui::{Align2, Rect, Stroke, pos2, remap, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::{AMBER, LINE, ROW, WELL};

use super::ACCENT;
use super::modulation::{Modulation, live_travel};
use crate::file::File;
use crate::ids;

const WAVES: usize = 17;
const SAMPLES: usize = 512;
/// The shares of the picture that the stack's depth takes, across and up.
const DEPTH: [f32; 2] = [0.26, 0.56];

#[derive(Default)]
pub(super) struct Stacks {
    shaper: Shaper,
    /// Where the first table of the shaper's file lies.
    file: Option<usize>,
}

impl Stacks {
    pub(super) fn update(&mut self, board: &Board, settings: &Settings) {
        let loaded = File::of(board.patch().content()).map(|file| &file.loaded);
        let file =
            loaded.and_then(|loaded| loaded.table(0)).map(|table| std::ptr::from_ref(table).addr());
        if std::mem::replace(&mut self.file, file) != file {
            self.shaper.load(loaded.cloned().map(Box::new));
        }
        self.shaper.set(settings);
    }

    pub(super) fn show(
        &mut self,
        board: &mut Board,
        rect: Rect,
        (osc, settings): (usize, &Settings),
        mods: &Modulation,
    ) {
        let (own, knob, (mut head, mut well)) = (
            &ids().oscs[osc],
            |knob| Knob::Osc(osc, knob),
            board.section(rect, &format!("Oscillator {}", osc + 1)),
        );
        board.menu(head.cut_right(200.0).band(ROW), own.table, "Table");
        let ([upper, lower], set) = (well.cut_bottom(168.0).rows(), settings.oscillators[osc]);
        board.active_if(
            settings[knob(OscKnob::Level)] > 0.0
                || settings.oscillators[1 - osc].warp == Warp::Fm
                || settings.oscillators[1 - osc].warp == Warp::Ring,
            |board| self.stack(board, well, osc, settings),
        );
        mods.knobs(
            board,
            upper,
            &[
                (knob(OscKnob::Position), "Position"),
                (knob(OscKnob::Level), "Level"),
                (knob(OscKnob::Pan), "Pan"),
                (knob(OscKnob::Pitch), "Pitch"),
                (knob(OscKnob::Fine), "Fine"),
            ],
        );
        let [unison, detune, spread, warp, amount] = lower.shares([1.0, 1.0, 1.0, 1.35, 1.0]);
        board.knob(unison, own.unison, "Unison");
        board.active_if(set.unison > 1, |board| {
            mods.knob(board, detune, knob(OscKnob::Detune), "Detune");
            mods.knob(board, spread, knob(OscKnob::Spread), "Spread");
        });
        board.caption(warp.center_top(), Align2::CENTER_TOP, "Warp");
        board.menu(warp.band(ROW), own.warp, "");
        board.active_if(set.warp != Warp::Off, |board| {
            mods.knob(board, amount, knob(OscKnob::Warp), "Amount")
        });
    }

    fn stack(&mut self, board: &mut Board, well: Rect, osc: usize, settings: &Settings) {
        let (plot, position, mut live) =
            (well.shrink(10.0), Knob::Osc(osc, OscKnob::Position), *settings);
        for knob in [Knob::Osc(osc, OscKnob::Warp), Knob::VectorX, Knob::VectorY] {
            live[knob] = live_travel(board, knob);
        }
        board.well(well);
        let (now, rise) = (live_travel(board, position), 0.5 * (1.0 - DEPTH[1]) * plot.height());
        let positions = (0..WAVES).rev().map(|wave| wave as f32 / (WAVES - 1) as f32).chain([now]);
        let waves: Vec<_> =
            positions.map(|at| (at, self.shaper.wave(&live, osc, at, SAMPLES))).collect();
        let scale = rise
            / waves
                .iter()
                .flat_map(|wave| &wave.1)
                .fold(0.01f32, |peak, sample| peak.max(sample.abs()));
        for (index, (at, wave)) in waves.iter().enumerate() {
            let (origin, width) = (
                plot.left_bottom()
                    + vec2(DEPTH[0] * at * plot.width(), -rise - DEPTH[1] * at * plot.height()),
                (1.0 - DEPTH[0]) * plot.width(),
            );
            let points: Vec<_> = (0..SAMPLES)
                .step_by(if index == WAVES { 2 } else { 4 })
                .map(|n| {
                    pos2(origin.x + width * n as f32 / SAMPLES as f32, origin.y - scale * wave[n])
                })
                .collect();
            if index == WAVES {
                board.curve(points, origin.y, ACCENT);
            } else {
                points.windows(2).for_each(|pair| {
                    _ = board.painter().line_segment(
                        [pair[0], pair[1]],
                        Stroke::new(1.0, LINE.lerp_to_gamma(WELL, 0.35 * at)),
                    )
                });
            }
        }
        let id = ids().knob(position);
        board.drawing(well, &format!("Table {}", osc + 1), &[(id, 0.0)], |height| {
            remap(height, plot.bottom() - rise..=plot.top() + rise, 0.0..=100.0)
        });
        let file = File::of(board.patch().content());
        let lack = match settings.oscillators[osc].table {
            Choice::File | Choice::Instrument if file.is_none() => {
                "No file is loaded. See the page File."
            }
            Choice::Instrument if file.is_some_and(|file| file.loaded.instrument.is_none()) => {
                "The file is not a pitched recording."
            }
            _ => "",
        };
        board.painter().text(
            plot.left_top(),
            Align2::LEFT_TOP,
            lack,
            shared_ui::theme::plain(11.5),
            AMBER,
        );
    }
}
