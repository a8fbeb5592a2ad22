//! The envelopes and the LFOs, as curves with points to drag.

use shared_dsp::engine::wavetable::{Knob, Restart, Settings};
use shared_ui::egui::{Rect, Stroke, lerp, pos2};
use shared_ui::layout::Cut;
use shared_ui::theme::{GRID, ROW};
use shared_ui::{Axis, Board};

use super::ACCENT;
use super::modulation::Modulation;
use crate::engine::{ENVELOPES, IS_SOUNDING, LFO_CYCLES};
use crate::ids;

const STAGES: [&str; 4] = ["Attack", "Decay", "Sustain", "Release"];

pub(super) fn envelopes(board: &mut Board, rect: Rect, settings: &Settings, mods: &Modulation) {
    for (index, place) in rect.columns::<3>().into_iter().enumerate() {
        let (_, mut well) =
            board.section(place, ["Envelope 1: level", "Envelope 2", "Envelope 3"][index]);
        mods.knobs(
            board,
            well.cut_bottom(80.0),
            &[0, 1, 2, 3].map(|stage| (Knob::Envelope(index, stage), STAGES[stage])),
        );
        board.well(well);
        // Times are drawn by their travel, so that 2 ms and 20 s both show.
        let (plot, own, sustain) = (
            well.shrink(9.0),
            [0, 1, 2, 3].map(|stage| ids().knob(Knob::Envelope(index, stage))),
            settings[Knob::Envelope(index, 2)],
        );
        let (span, y) = (0.29 * plot.width(), |level: f32| lerp(plot.bottom()..=plot.top(), level));
        let [attack, decay, _, release] = own.map(|id| span * board.travel(id));
        let (peak_x, lift_x) = (plot.left() + attack, plot.right() - span);
        let stage = |x: f32, width: f32, level: &dyn Fn(f32) -> f32| {
            (0..=24u8)
                .map(|step| f32::from(step) / 24.0)
                .map(|along| pos2(x + width * along, y(level(along))))
                .collect::<Vec<_>>()
        };
        let fall = |along: f32| 0.001f32.powf(along);
        let points = [
            stage(plot.left(), attack, &|along| 1.5 - 1.5 / 3f32.powf(along)),
            stage(peak_x, decay, &|along| lerp(sustain..=1.0, fall(along))),
            stage(lift_x, release, &|along| sustain * fall(along)),
        ];
        board.curve(points.concat(), plot.bottom(), ACCENT);
        if board.readings().values[IS_SOUNDING] > 0.0 {
            board.painter().hline(
                plot.x_range(),
                y(board.readings().values[ENVELOPES + index]),
                Stroke::new(1.0, ACCENT.gamma_multiply(0.35)),
            );
        }
        let corners = [
            (0, pos2(peak_x, y(1.0)), Axis::Fixed),
            (1, pos2(peak_x + decay, y(sustain)), Axis::Travel(own[2], plot.height())),
            (3, pos2(lift_x + release, y(0.0)), Axis::Fixed),
        ];
        for (stage, at, up) in corners {
            board.handle(
                at,
                &format!("{} point {}", STAGES[stage], index + 1),
                [Axis::Travel(own[stage], span), up],
            );
        }
    }
}

pub(super) fn lfos(
    board: &mut Board,
    rect: Rect,
    settings: &Settings,
    mods: &Modulation,
    chosen: &mut usize,
) {
    let (mut head, mut well) = board.section(rect, "LFOs");
    for (index, place) in head.cut_left(240.0).band(ROW).columns::<3>().into_iter().enumerate() {
        if board.tab(place, &format!("LFO {}", index + 1), *chosen == index) {
            *chosen = index;
        }
    }
    let (own, lfo, mut controls) =
        (&ids().lfos[*chosen], settings.lfos[*chosen], well.cut_right(230.0));
    board.segments(controls.cut_bottom(ROW), own.restart);
    board.menu(controls.cut_bottom(ROW), own.sync, "Sync");
    let [rate, smooth] = controls.band(96.0).columns();
    board.active_if(lfo.cycle_beats.is_none(), |board| {
        mods.knob(board, rate, Knob::Rate(*chosen), "Rate")
    });
    board.knob(smooth, own.smooth, "Smooth");
    let points = well.cut_bottom(ROW);
    board.well(well);
    let plot = well.shrink(10.0);
    let at = |along: f32, level: f32| {
        pos2(lerp(plot.x_range(), along), plot.center().y - 0.5 * plot.height() * level)
    };
    (0..=8u8).for_each(|eighth| {
        _ = board.painter().vline(
            at(f32::from(eighth) / 8.0, 0.0).x,
            plot.y_range(),
            Stroke::new(1.0, GRID),
        )
    });
    board.curve(
        (0..400u16)
            .map(|step| f32::from(step) / 400.0)
            .map(|along| at(along, lfo.at(along.into())))
            .collect(),
        plot.center().y,
        ACCENT,
    );
    for (index, ((time, level), [along, height])) in
        own.points.into_iter().zip(lfo.points).enumerate()
    {
        let across = time.map_or(Axis::Fixed, |time| Axis::Travel(time, plot.width()));
        board.handle(
            at(along, height),
            &format!("LFO point {}", index + 1),
            [across, Axis::Travel(level, plot.height())],
        );
        let [first, second] =
            points.cell(index, [own.points.len(), 1], 6.0).split_left_right_at_fraction(0.5).into();
        time.into_iter().for_each(|time| _ = board.field(first, time, ""));
        board.field(second, level, "");
    }
    if board.readings().values[IS_SOUNDING] > 0.0 {
        let cycles = board.readings().values[LFO_CYCLES + *chosen];
        board.playhead(at(
            if lfo.restart == Restart::Once { cycles.min(1.0) } else { cycles.fract() },
            lfo.at(cycles.into()),
        ));
    }
}
