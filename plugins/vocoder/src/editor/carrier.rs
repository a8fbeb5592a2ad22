//! The choice of carrier, and the synthesiser.

use shared_dsp::engine::vocoder::{Carrier, Idle, Mode, Settings};
use shared_ui::Board;
use shared_ui::egui::{Align2, Rect, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::{GAP, ROW, SOFT, plain};

use crate::ids;

pub(super) fn show(board: &mut Board, rect: Rect, settings: &Settings, shows_keys: &mut bool) {
    let (ids, playing, (mut head, mut inside)) =
        (&ids().of, ids().playing, board.section(rect, "Carrier"));
    let (is_used, idle) = (settings.mode != Mode::Lpc || !settings.residual, settings.synth.idle);
    board.active_if(is_used, |board| board.segments(head.cut_right(250.0).band(ROW), ids.carrier));
    board.active_if(is_used && settings.carrier == Carrier::Synth, |board| {
        let mut row = inside.cut_bottom(ROW);
        let [note, chord] = inside.cut_bottom(ROW).shares([1.0, 1.5]);
        let mut choice = inside.cut_bottom(ROW);
        board.knobs(
            inside,
            &[
                (ids.shape, "Shape"),
                (ids.detune, "Detune"),
                (ids.synth_attack, "Fade in"),
                (ids.synth_release, "Fade out"),
            ],
        );
        board.opener(
            choice.cut_right(70.0),
            ["Keys", "Keys\u{2026}"],
            "Mono, glide and velocity.",
            shows_keys,
        );
        board.text(
            choice.cut_left(84.0).translate(vec2(4.0, 0.0)),
            Align2::LEFT_CENTER,
            "With no key",
            plain(12.5),
            SOFT,
        );
        board.segments(choice, ids.idle);
        board.active_if(idle != Idle::Silent, |board| {
            board.field(note, ids.note, if idle == Idle::Follow { "Root" } else { "Note" });
            board.menu(chord, ids.chord, "Chord");
        });
        board.active_if(idle == Idle::Follow, |board| {
            board.field(row.cut_left(note.width()), ids.transpose, "Transpose");
            board.menu(row, ids.snap, "Snap");
        });
    });
    board.dialog(shows_keys, "Keys", vec2(400.0, 140.0), |board, mut rect| {
        board.segments(rect.cut_top(ROW + GAP), playing.mode);
        board.knobs(
            rect,
            &[
                (playing.polyphony, "Polyphony"),
                (playing.glide, "Glide"),
                (ids.velocity, "Velocity"),
                (ids.idle_delay, "Idle delay"),
            ],
        );
        false
    });
}
