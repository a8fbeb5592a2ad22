//! The pages that are only controls.

use shared_dsp::engine::wavetable::{Knob, ROUTES, Settings};
use shared_ui::Board;
use shared_ui::egui::Rect;
use shared_ui::layout::Cut;
use shared_ui::theme::{FAINT, GAP, PANEL, ROW};

use super::modulation::Modulation;
use crate::ids;

pub(super) fn matrix(board: &mut Board, rect: Rect, settings: &Settings) {
    board.painter().rect_filled(rect, GAP, PANEL);
    let halves = rect.shrink(GAP).columns::<2>();
    for (index, (route, set)) in ids().routes.iter().zip(settings.routes).enumerate() {
        let [source, target, depth] = halves[2 * index / ROUTES]
            .cell(index % (ROUTES / 2), [1, ROUTES / 2], 3.0)
            .shares([1.0, 1.4, 1.0]);
        board.menu(source, route.source, &(index + 1).to_string());
        board.active_if(set.is_some(), |board| {
            board.menu(target, route.target, "to");
            board.field(depth, route.depth, "by");
        });
    }
}

pub(super) fn voice(board: &mut Board, rect: Rect, mods: &Modulation) {
    let (ids, [notes, touch, pitch]) = (ids(), rect.columns());
    let (_, mut inside) = board.section(notes, "Notes");
    board.segments(inside.cut_top(ROW + 4.0), ids.playing.mode);
    board.knobs(
        inside.band(98.0),
        &[(ids.playing.polyphony, "Polyphony"), (ids.playing.glide, "Glide")],
    );
    let (_, inside) = board.section(touch, "Touch");
    board.knobs(
        inside.band(98.0),
        &[(ids.of.velocity, "Velocity"), (ids.of.vibrato, "Wheel vibrato")],
    );
    let (_, mut inside) = board.section(pitch, "Pitch");
    board.menu(inside.cut_bottom(ROW), ids.of.sub_octave, "Octaves down to the sub");
    mods.knob(board, inside.band(98.0), Knob::Pitch, "Pitch");
}

pub(super) fn macros(board: &mut Board, rect: Rect) {
    let (_, mut inside) = board.section(rect, "Macros");
    board.paragraph(inside.cut_bottom(20.0), "Drag a macro onto several knobs to move them as one. With MIDI learn, any controller can turn it.", FAINT);
    for (place, id) in inside.band(110.0).columns::<4>().into_iter().zip(ids().macros) {
        board.knob(place, id, &board.param(id).name);
    }
}

pub(super) fn vector(board: &mut Board, rect: Rect, settings: &Settings, mods: &Modulation) {
    let (ids, (mut head, inside)) = (ids(), board.section(rect, "Vector"));
    board.switch(head.cut_left(220.0), ids.of.vector, "Blend four tables in oscillator 1");
    let [mut left, pad, mut right, knobs] = inside.shares([1.0, 1.4, 1.0, 1.0]);
    board.active_if(settings.vector.is_some(), |board| {
        board.paragraph(
            left.cut_bottom(ROW).shrink(4.0),
            &format!("Oscillator 1: {}", board.shown(ids.oscs[0].table)),
            FAINT,
        );
        for (place, id) in [right.cut_bottom(ROW), left.cut_top(ROW), right.cut_top(ROW)]
            .into_iter()
            .zip(ids.corners)
        {
            board.menu(place, id, "Table");
        }
        board.xy_pad(
            pad,
            "Vector pad",
            [Knob::VectorX, Knob::VectorY].map(|knob| ids.knob(knob)),
            [""; 4],
        );
        mods.knobs(board, knobs.band(98.0), &[(Knob::VectorX, "Across"), (Knob::VectorY, "Up")]);
    });
}
