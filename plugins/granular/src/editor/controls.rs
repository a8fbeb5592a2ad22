//! The knobs. Each that has a scatter stands over it.

use shared_dsp::engine::granular::{Filter, Settings, Source, Timing};
use shared_plugin::param::ParamId;
use shared_ui::Board;
use shared_ui::egui::{Rect, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::{GAP, ROW};

use crate::ids;

fn column(board: &mut Board, rect: Rect, knobs: [(ParamId, &str, bool); 2]) {
    for (place, (id, label, is_active)) in rect.rows::<2>().into_iter().zip(knobs) {
        board.active_if(is_active, |board| _ = board.knob(place, id, label));
    }
}

fn scattered(
    board: &mut Board,
    rect: Rect,
    [id, scatter]: [ParamId; 2],
    label: &str,
    is_active: bool,
) {
    column(board, rect, [(id, label, is_active), (scatter, "Scatter", is_active)]);
}

pub(super) fn show(board: &mut Board, rect: Rect, settings: &Settings, shows_keys: &mut bool) {
    let (ids, [scan, grains, sound, filter, output]) =
        (&ids().of, rect.shares([2.5, 3.5, 2.7, 1.9, 1.3]));
    let ([free_position, free_pitch, free_size, free_density], is_cut) =
        (settings.masks.map(|mask| mask.is_none()), settings.source != Source::Sine);

    let (_, mut inside) = board.section(scan, "Scan");
    scattered(
        board,
        inside.cut_left(0.36 * inside.width()),
        [ids.position, ids.position_scatter],
        "Position",
        is_cut && free_position,
    );
    board.active_if(is_cut, |board| {
        let [speed, switches] = inside.rows();
        board.active_if(free_position, |board| _ = board.knob(speed, ids.speed, "Speed"));
        let [attacks, align, loops] = switches.band(3.0 * ROW + 2.0 * GAP).rows();
        board.switch(attacks, ids.keep_attacks, "Keep attacks");
        board.switch(align, ids.align, "Align");
        board.active_if(settings.source == Source::File, |board| {
            board.switch(loops, ids.loops, "Loop")
        });
    });

    let (mut head, inside) = board.section(grains, "Grains");
    let [size, density, window, reverse] = inside.columns();
    board.segments(head.cut_right(240.0).band(ROW), ids.timing);
    scattered(board, size, [ids.size, ids.size_scatter], "Size", free_size);
    column(
        board,
        density,
        [
            (ids.density, "Density", free_density && settings.timing != Timing::Grid),
            (ids.jitter, "Jitter", settings.timing == Timing::Jittered),
        ],
    );
    column(board, window, [(ids.skew, "Skew", true), (ids.plateau, "Plateau", true)]);
    column(
        board,
        reverse,
        [(ids.reverse, "Reverse", is_cut), (ids.grid, "Grid", settings.timing == Timing::Grid)],
    );

    let (mut head, inside) = board.section(sound, "Each");
    let [pitch, pan, level] = inside.columns();
    board.menu(head.cut_right(170.0).band(ROW), ids.snap, "Snap");
    scattered(board, pitch, [ids.pitch, ids.pitch_scatter], "Pitch", free_pitch);
    scattered(board, pan, [ids.pan, ids.pan_scatter], "Pan", true);
    scattered(board, level, [ids.level, ids.level_scatter], "Level", true);

    let ((mut head, inside), is_on) =
        (board.section(filter, "Filter"), settings.filter != Filter::Off);
    let [cutoff, resonance] = inside.columns();
    board.menu(head.cut_right(96.0).band(ROW), ids.filter, "");
    scattered(board, cutoff, [ids.cutoff, ids.cutoff_scatter], "Cutoff", is_on);
    board.active_if(is_on, |board| {
        _ = board.knob(resonance.rows::<2>()[0], ids.resonance, "Resonance")
    });

    let [mix, keys] = board.section(output, "Play").1.rows();
    let [trigger, opener] = keys.band(2.0 * ROW + GAP).rows();
    board.knob(mix, ids.mix, "Mix");
    board.segments(trigger, ids.trigger);
    board.opener(
        opener,
        ["Keys", "Keys\u{2026}"],
        "The envelope of each key, mono, glide and velocity.",
        shows_keys,
    );
    board.dialog(shows_keys, "Keys", vec2(400.0, 250.0), |board, mut rect| {
        let ([attack, decay, sustain, release], playing) =
            (crate::ids().envelope.0, crate::ids().playing);
        board.segments(rect.cut_top(ROW + GAP), playing.mode);
        let [upper, lower] = rect.rows();
        board.knobs(
            upper,
            &[(attack, "Attack"), (decay, "Decay"), (sustain, "Sustain"), (release, "Release")],
        );
        board.knobs(
            lower,
            &[
                (playing.polyphony, "Polyphony"),
                (playing.glide, "Glide"),
                (ids.velocity, "Velocity"),
            ],
        );
        false
    });
}
