//! The filter's curve, over the output's spectrum.

use shared_dsp::engine::wavetable::{Filter, Knob, Settings};
use shared_dsp::units::gain_to_db;
use shared_ui::egui::{Rect, pos2, remap_clamp};
use shared_ui::layout::Cut;
use shared_ui::theme::{LINE, ROW};
use shared_ui::{Axis, Board, x_of_hz};

use super::ACCENT;
use super::modulation::{Modulation, live_travel};
use crate::ids;

const POINTS: usize = 160;

pub(super) fn show(board: &mut Board, rect: Rect, settings: &Settings, mods: &Modulation) {
    let (ids, (mut head, mut well)) = (ids(), board.section(rect, "Filter"));
    board.menu(head.cut_right(130.0).band(ROW), ids.of.filter, "");
    let [upper, lower] = well.cut_bottom(168.0).rows();
    let (plot, [cutoff, resonance]) = (
        board.spectrum_behind(well, LINE),
        [Knob::Cutoff, Knob::Resonance].map(|knob| ids.knob(knob)),
    );
    let y = |gain: f32| remap_clamp(gain_to_db(gain), 24.0..=-42.0, plot.y_range());
    board.active_if(settings.filter != Filter::Off, |board| {
        let (cutoff_hz, peak) = (
            board.param(cutoff).value_at(live_travel(board, Knob::Cutoff)),
            live_travel(board, Knob::Resonance),
        );
        let frequencies =
            (0..POINTS).map(|point| 20.0 * 1000f32.powf(point as f32 / (POINTS - 1) as f32));
        board.curve(
            frequencies
                .map(|hz| pos2(x_of_hz(plot, hz), y(settings.filter.gain(hz / cutoff_hz, peak))))
                .collect(),
            plot.bottom(),
            ACCENT,
        );
        let at = pos2(
            x_of_hz(plot, settings[Knob::Cutoff]),
            y(1.0) - 0.3 * plot.height() * settings[Knob::Resonance],
        );
        board.handle(
            at,
            "Cutoff point",
            [Axis::Travel(cutoff, plot.width()), Axis::Travel(resonance, 0.3 * plot.height())],
        );
        mods.knobs(
            board,
            upper,
            &[
                (Knob::Cutoff, "Cutoff"),
                (Knob::Resonance, "Resonance"),
                (Knob::Drive, "Drive"),
                (Knob::KeyTrack, "Key track"),
            ],
        );
    });
    mods.knobs(
        board,
        lower,
        &[(Knob::Sub, "Sub"), (Knob::Noise, "Noise"), (Knob::Pan, "Pan"), (Knob::Level, "Level")],
    );
}
