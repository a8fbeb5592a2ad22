//! The pages of what all operators share, and of the controllers.

use shared_ui::Board;
use shared_ui::egui::{Align2, Rect, Stroke, pos2, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::{FAINT, GRID, SOFT, plain};

use crate::ids;

pub(super) fn show(board: &mut Board, rect: Rect) {
    let (ids, [notes, copies, engine]) = (ids(), rect.shares([1.1, 1.1, 1.0]));
    let (_, mut inside) = board.section(notes, "Notes");
    board.segments(inside.cut_top(30.0), ids.playing.mode);
    let is_poly = board.value(ids.playing.mode) == 0.0;
    let knobs = [
        (ids.playing.polyphony, "Polyphony"),
        (ids.playing.glide, "Glide"),
        (ids.transpose, "Transpose"),
        (ids.level, "Level"),
    ];
    for (place, (id, label)) in inside.band(98.0).columns::<4>().into_iter().zip(knobs) {
        board.active_if(id != ids.playing.polyphony || is_poly, |board| {
            _ = board.knob(place, id, label)
        });
    }
    unison(board, copies);
    let (_, inside) = board.section(engine, "Character");
    let [key_sync, response, oversampling] = inside.rows();
    for (mut row, id, advice) in [
        (key_sync, ids.key_sync, "The same attack on every note"),
        (response, ids.response, "How velocity and envelopes behave"),
        (oversampling, ids.oversampling, "Cleaner high notes, for more CPU"),
    ] {
        let mut top = row.cut_top(26.0);
        board.text(
            top.cut_left(100.0).translate(vec2(4.0, 0.0)),
            Align2::LEFT_CENTER,
            &board.param(id).name,
            plain(12.5),
            SOFT,
        );
        board.segments(top, id);
        board.text(
            top.translate(vec2(0.0, 23.0)),
            Align2::CENTER_CENTER,
            advice,
            plain(10.5),
            FAINT,
        );
    }
}

fn unison(board: &mut Board, rect: Rect) {
    let (ids, (_, mut inside)) = (ids(), board.section(rect, "Unison"));
    let [voices, detune, width] = inside.cut_bottom(86.0).columns();
    let (count, plot) = (board.value(ids.unison), inside.shrink2(vec2(36.0, 12.0)));
    board.well(inside);
    board.painter().hline(plot.x_range(), plot.center().y, Stroke::new(1.0, GRID));
    board.painter().vline(plot.center().x, inside.y_range(), Stroke::new(1.0, GRID));
    board.text(inside.shrink(6.0), Align2::LEFT_CENTER, "left", plain(9.5), FAINT);
    board.text(inside.shrink(6.0), Align2::RIGHT_CENTER, "right", plain(9.5), FAINT);
    for copy in 0..count as usize {
        let place = if count > 1.0 { copy as f32 / (count - 1.0) - 0.5 } else { 0.0 };
        let offset = place
            * plot.size()
            * vec2(board.travel(ids.unison_width), -board.travel(ids.unison_detune));
        let at = plot.center() + offset;
        board
            .painter()
            .line_segment([at, pos2(at.x, plot.center().y)], Stroke::new(1.0, board.accent()));
        board.painter().circle_filled(at, 4.0, board.accent());
    }
    board.knob(voices, ids.unison, "Unison");
    board.active_if(count > 1.0, |board| {
        board.knob(detune, ids.unison_detune, "Detune");
        board.knob(width, ids.unison_width, "Width");
    });
}

pub(super) fn controllers(board: &mut Board, rect: Rect) {
    let sources = [
        ("Mod Wheel", "Controller 1, and a note's vibrato expression."),
        ("Breath", "Controller 2. Turn Level far up, and a note sounds only when you blow."),
        ("Pressure", "Aftertouch, of the whole keyboard or of one key."),
        ("Timbre", "Controller 74, the slide of MPE. It goes both ways from its centre."),
    ];
    for ((place, (title, source)), route) in
        rect.columns::<4>().into_iter().zip(sources).zip(ids().routes)
    {
        let (_, mut inside) = board.section(place, title);
        board.paragraph(inside.cut_top(40.0).shrink2(vec2(4.0, 0.0)), source, FAINT);
        let knobs =
            [(route.index, "Brightness"), (route.level, "Level"), (route.vibrato, "Vibrato")];
        board.knobs(inside.band(98.0), &knobs);
    }
}
