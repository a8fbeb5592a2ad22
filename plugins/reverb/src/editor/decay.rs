//! Decay time against frequency, over the output's spectrum.

use shared_dsp::engine::reverb::{BANDS_HZ, Settings};
use shared_ui::egui::{Align2, Pos2, Rect, Stroke, pos2, remap_clamp, vec2};
use shared_ui::theme::{AMBER, GRID, LINE};
use shared_ui::{Axis, Board, x_of_hz};

use super::ACCENT;
use crate::ids;
use crate::response::Loaded;

const TIMES_S: [f32; 2] = [0.04, 100.0];
const MARKS_S: [f32; 6] = [0.1, 0.3, 1.0, 3.0, 10.0, 30.0];
const POINTS: usize = 120;

struct Plot(Rect);

impl Plot {
    fn new(board: &mut Board, rect: Rect, has_measured: bool, has_set: bool) -> Self {
        let (head, well) = board.section(rect, "Decay by frequency");
        let lines = [("set", ACCENT), ("response", AMBER), ("output", LINE)];
        let shown =
            lines.into_iter().zip([has_set, has_measured, true]).filter(|&(_, is_shown)| is_shown);
        board.legend(head, &shown.map(|(line, _)| line).collect::<Vec<_>>());
        let plot = Self(board.spectrum_behind(well, LINE));
        for time_s in MARKS_S {
            board.painter().hline(
                plot.0.x_range(),
                plot.at(20.0, time_s).y,
                Stroke::new(1.0, GRID),
            );
        }
        if has_measured {
            plot.measured(board, !has_set);
        }
        plot
    }

    fn at(&self, hz: f32, time_s: f32) -> Pos2 {
        pos2(
            x_of_hz(self.0, hz),
            remap_clamp(time_s.ln(), TIMES_S[1].ln()..=TIMES_S[0].ln(), self.0.y_range()),
        )
    }

    /// Over the curves, so that none strikes through a figure.
    fn scale(&self, board: &Board) {
        for time_s in MARKS_S {
            board.tag(
                self.at(20.0, time_s) + vec2(5.0, 0.0),
                Align2::LEFT_CENTER,
                &format!("{time_s} s"),
            );
        }
    }

    fn measured(&self, board: &Board, has_figures: bool) {
        let bands = BANDS_HZ
            .into_iter()
            .zip(Loaded::of(board.patch().content()).analysis.decays_s)
            .filter(|&(_, time_s)| time_s > 0.0);
        board.painter().line(
            bands.clone().map(|(hz, time_s)| self.at(hz, time_s)).collect(),
            Stroke::new(1.2, AMBER),
        );
        for (hz, time_s) in bands {
            board.painter().circle_filled(self.at(hz, time_s), 3.0, AMBER);
            if has_figures {
                board.caption(
                    self.at(hz, time_s) - vec2(0.0, 8.0),
                    Align2::CENTER_BOTTOM,
                    &format!("{time_s:.2} s"),
                );
            }
        }
    }
}

pub(super) fn show_measured(board: &mut Board, rect: Rect) {
    Plot::new(board, rect, true, false).scale(board);
}

pub(super) fn show_set(board: &mut Board, rect: Rect, settings: &Settings) {
    let has_file = board.patch().content().is_some();
    let (ids, plot) = (ids(), Plot::new(board, rect, has_file, true));
    let on_curve = |hz: f32| plot.at(hz, settings.decay_s_at(hz));
    let frequencies =
        (0..POINTS).map(|point| 20.0 * 1000f32.powf(point as f32 / (POINTS - 1) as f32));
    board.curve(frequencies.map(on_curve).collect(), plot.0.bottom(), ACCENT);
    plot.scale(board);
    // All of these parameters are even in their logarithms, as the plot is.
    let across = |id| {
        Axis::Travel(
            id,
            x_of_hz(plot.0, board.param(id).limits().1)
                - x_of_hz(plot.0, board.param(id).limits().0),
        )
    };
    let up = |id| {
        Axis::Travel(
            id,
            plot.at(20.0, board.param(id).limits().0).y
                - plot.at(20.0, board.param(id).limits().1).y,
        )
    };
    let shelf = |hz: f32, factor: f32| plot.at(hz, settings.decay_s * factor);
    let points = [
        (
            shelf(settings.low_crossover_hz, settings.low_decay),
            "Bass",
            [across(ids.low_crossover), up(ids.low_decay)],
        ),
        (shelf(1000.0, 1.0), "Decay", [Axis::Fixed, up(ids.decay)]),
        (
            shelf(settings.high_crossover_hz, settings.high_decay),
            "Treble",
            [across(ids.high_crossover), up(ids.high_decay)],
        ),
    ];
    for (at, name, axes) in points {
        board.caption(at - vec2(0.0, 10.0), Align2::CENTER_BOTTOM, name);
        board.handle(at, &format!("{name} point"), axes);
    }
}
