//! The knobs and switches.

use shared_dsp::engine::panner::{Mode, Motion, Settings};
use shared_plugin::Slot;
use shared_ui::Board;
use shared_ui::egui::Rect;
use shared_ui::layout::Cut;
use shared_ui::theme::{FAINT, ROW};

use crate::ids;

pub(super) fn position(board: &mut Board, rect: Rect) {
    let (ids, (_, inside)) = (ids(), board.section(rect, "Position"));
    board.knobs(
        inside.band(104.0),
        &[
            (ids.azimuth, "Azimuth"),
            (ids.elevation, "Elevation"),
            (ids.distance, "Distance"),
            (ids.width, "Width"),
            (ids.spread, "Spread"),
        ],
    );
}

pub(super) fn motion(board: &mut Board, rect: Rect, settings: &Settings) {
    let (ids, motion, (mut head, mut inside)) =
        (ids(), settings.motion, board.section(rect, "Motion"));
    board.segments(head.cut_right(280.0).band(ROW), ids.motion);
    let ([sync, reverse], [rate, range, speed, tilt]) =
        (inside.cut_bottom(ROW).columns(), inside.columns());
    board.active_if(motion != Motion::Off, |board| {
        board.active_if(settings.cycle_beats.is_none(), |board| {
            _ = board.knob(rate, ids.rate, "Rate")
        });
        board.active_if(matches!(motion, Motion::Swing | Motion::Random), |board| {
            _ = board.knob(range, ids.range, "Range")
        });
        board.active_if(motion == Motion::FlyBy, |board| _ = board.knob(speed, ids.speed, "Speed"));
        board.knob(tilt, ids.tilt, "Tilt");
        board.menu(sync, ids.sync, "Sync");
        board.switch(reverse, ids.reverse, "Reverse");
    });
}

pub(super) fn distance(board: &mut Board, rect: Rect, settings: &Settings) {
    let (ids, (mut head, inside)) = (ids(), board.section(rect, "Distance"));
    let [rolloff, air, room, size] = inside.band(104.0).columns();
    board.switch(head.cut_right(100.0), ids.doppler, "Doppler");
    board.knob(rolloff, ids.rolloff, "Rolloff");
    board.knob(air, ids.air, "Air");
    board.knob(room, ids.room, "Room");
    board.active_if(settings.room > 0.0, |board| _ = board.knob(size, ids.room_size, "Room size"));
}

pub(super) fn of_mode(board: &mut Board, rect: Rect, settings: &Settings) {
    let (ids, (mut head, mut inside)) = (ids(), board.section(rect, &board.shown(ids().mode)));
    match settings.mode {
        Mode::Binaural => {
            board.segments(head.cut_right(170.0).band(ROW), ids.head);
            board.active_if(!settings.spherical, |board| {
                board.file_slot(
                    inside.cut_bottom(ROW),
                    Slot::Main,
                    "Load SOFA",
                    "MIT KEMAR, by Gardner and Martin",
                )
            });
            board.knobs(
                inside,
                &[
                    (ids.yaw, "Yaw"),
                    (ids.pitch, "Pitch"),
                    (ids.roll, "Roll"),
                    (ids.head_size, "Head size"),
                ],
            );
        }
        Mode::Speakers => {
            board.segments(inside.cut_top(ROW), ids.layout);
            board.file_slot(inside.cut_bottom(ROW), Slot::Main, "Load a layout", "No file");
            board.field(inside.cut_top(ROW), ids.lfe, "LFE send");
            board.paragraph(inside, "A layout file has a line for each channel, with its azimuth and elevation, or LFE.", FAINT);
        }
        Mode::Ambisonic => {
            board.menu(inside.cut_top(ROW + 4.0), ids.order, "Order");
            board.paragraph(inside, "The first order takes 4 channels, the second 9 and the third 16, in ACN order and SN3D scale. Put a decoder after it, on the bus.", FAINT);
        }
        Mode::Wfs => {
            board.paragraph(
                inside.cut_bottom(18.0),
                &format!("The field is true from about 400 to {:.0} Hz.", settings.aliasing_hz()),
                FAINT,
            );
            board.knobs(
                inside,
                &[
                    (ids.speakers, "Speakers"),
                    (ids.spacing, "Spacing"),
                    (ids.array_distance, "To the line"),
                ],
            );
        }
        _ => {
            board.segments(inside.cut_top(ROW + 4.0), ids.law);
            board.knobs(
                inside,
                &[(ids.time_difference, "Time difference"), (ids.mono_bass, "Mono bass")],
            );
        }
    }
}
