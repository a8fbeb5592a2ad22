//! The knobs: those that all models share, the chosen one's own, and how it is played.

use shared_dsp::engine::waveguide::{Exciter, Model, Settings};
use shared_plugin::param::ParamId;
use shared_ui::Board;
use shared_ui::egui::Rect;
use shared_ui::layout::Cut;
use shared_ui::theme::ROW;

use crate::ids;

/// Each with its label, and whether it does anything for now.
fn row(board: &mut Board, rect: Rect, knobs: &[(ParamId, &str, bool)]) {
    for (index, &(id, label, is_active)) in knobs.iter().enumerate() {
        let place = rect.cell(index, [knobs.len(), 1], 4.0);
        board.active_if(is_active, |board| _ = board.knob(place, id, label));
    }
}

pub(super) fn shared(board: &mut Board, rect: Rect, settings: &Settings) {
    let (ids, model, mut inside) = (&ids().of, settings.model, board.section(rect, "Sound").1);
    let is_recorded = settings.exciter == Exciter::File && model == Model::Pluck;
    let (is_own, is_struck) = (settings.exciter != Exciter::Sidechain, !model.is_sustained());
    let (position, force) = match model {
        Model::Bowed => ("Position", "Bow force"),
        Model::Clarinet | Model::Flute => ("Lips", "Pressure"),
        Model::Saxophone => ("Cone", "Pressure"),
        _ => ("Position", "Hardness"),
    };
    let has_body = !matches!(
        model,
        Model::Electric | Model::Flute | Model::Mallet | Model::Membrane | Model::Spring
    );
    row(
        board,
        inside.cut_bottom(88.0),
        &[
            (ids.decay_tracking, "Tracking", is_struck),
            (ids.release, "Release", true),
            (ids.body, "Body", has_body && !is_recorded),
            (ids.noise, "Noise", is_own && !is_recorded),
        ],
    );
    row(
        board,
        inside.band(122.0),
        &[
            if is_struck { (ids.decay, "Decay", true) } else { (ids.attack, "Attack", true) },
            (ids.brightness, "Brightness", true),
            (ids.position, position, !is_recorded),
            (ids.force, force, is_own),
        ],
    );
}

pub(super) fn own(board: &mut Board, rect: Rect, settings: &Settings) {
    let (ids, (mut head, inside)) = (&ids().of, board.section(rect, &board.shown(ids().of.model)));
    let (stiffness, pickup) = ((ids.stiffness, "Stiffness", true), (ids.pickup, "Pickup", true));
    let (intonation, tension) =
        ((ids.intonation, "Intonation", true), (ids.tension, "Tension", true));
    let knobs: &[_] = match settings.model {
        Model::Pluck => &[stiffness, pickup],
        Model::Electric => &[
            stiffness,
            pickup,
            (ids.drive, "Drive", true),
            (ids.feedback, "Feedback", true),
            (ids.distance, "Distance", settings.knobs.feedback > 0.0),
        ],
        Model::Piano => &[
            stiffness,
            (ids.strings, "Strings", true),
            (ids.detune, "Detune", settings.strings > 1),
            (ids.stretch, "Stretch", true),
            (ids.sympathy, "Sympathy", true),
        ],
        Model::Bowed => {
            board.switch(head.cut_right(120.0), ids.commuted, "Commuted");
            &[(ids.speed, "Bow speed", true), intonation]
        }
        Model::Flute => {
            board.switch(head.cut_right(120.0), ids.toneholes, "Six holes");
            &[
                (ids.overblow, "Overblow", true),
                (ids.holes, "Open holes", settings.has_holes),
                intonation,
            ]
        }
        Model::Mallet => {
            board.segments(head.cut_right(head.width().min(320.0)).band(ROW), ids.shape);
            &[(ids.metal, "Wood to metal", true)]
        }
        Model::Membrane => &[tension],
        Model::Spring => &[tension, (ids.anchor, "Anchor", true)],
        _ => &[intonation],
    };
    row(board, inside, knobs);
}

pub(super) fn rest(board: &mut Board, rect: Rect, settings: &Settings) {
    let (playing, ids, [vibrato, keys, output]) =
        (ids().playing, &ids().of, rect.shares([4.0, 3.4, 3.0]));
    let (inside, depth_cents) = (board.section(vibrato, "Vibrato").1, settings.knobs.vibrato_cents);
    row(
        board,
        inside,
        &[
            (ids.vibrato_depth, "Depth", true),
            (ids.vibrato_delay, "Delay", depth_cents > 0.0),
            (ids.vibrato, "Wheel", true),
            (ids.vibrato_rate, "Rate", true),
        ],
    );
    let (mut head, inside) = board.section(keys, "Keys");
    board.segments(head.cut_right(200.0).band(ROW), playing.mode);
    board.knobs(
        inside,
        &[(playing.polyphony, "Polyphony"), (playing.glide, "Glide"), (ids.velocity, "Velocity")],
    );
    let (inside, is_keyed) =
        (board.section(output, "Mix").1, settings.exciter == Exciter::Sidechain);
    row(
        board,
        inside,
        &[
            (ids.input, "Sidechain", is_keyed),
            (ids.spread, "Spread", true),
            (ids.level, "Level", true),
        ],
    );
}
