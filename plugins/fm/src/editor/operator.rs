//! The page of one operator, in the order of its signal.

use shared_dsp::engine::fm::Wave;
use shared_ui::egui::{Align2, Rect, Stroke, lerp, pos2, remap_clamp, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::{FAINT, GRID, ROW, SOFT, plain};
use shared_ui::{Axis, Board, Envelope, Stage};

use super::readings_of;
use crate::ids;
use crate::params::{OperatorIds, STAGES, StageIds};
use crate::settings::settings;

/// The keys of a piano.
const KEYS: std::ops::RangeInclusive<u8> = 21..=108;
const SCALING_RANGE_DB: f32 = 36.0;

pub(super) fn show(board: &mut Board, rect: Rect, op: usize) {
    let ids = &ids().operators[op];
    let [source, shape, keys, level] = rect.shares([1.2, 1.62, 1.14, 1.0]);
    oscillator(board, source, ids, settings(&board.patch().values).operators[op].wave);
    envelope(board, shape, "Envelope", (&ids.stages, f32::NEG_INFINITY), op);
    key_scaling(board, keys, op);
    let (_, inside) = board.section(level, "Level");
    let is_heard = board.value(ids.out) > 0.0;
    let knobs = [
        (ids.level, "Level"),
        (ids.velocity, "Velocity"),
        (ids.tremolo, "Tremolo"),
        (ids.out, "Out"),
        (ids.pan, "Pan"),
        (ids.rate_scaling, "Key Speed"),
    ];
    for (index, (id, label)) in knobs.into_iter().enumerate() {
        board.active_if(id != ids.pan || is_heard, |board| {
            _ = board.knob(inside.cell(index, [3, 2], 8.0), id, label)
        });
    }
}

fn oscillator(board: &mut Board, rect: Rect, ids: &OperatorIds, wave: Wave) {
    let (mut head, mut inside) = board.section(rect, "Oscillator");
    let (is_fixed, is_shaped) = (board.value(ids.fixed) > 0.0, board.value(ids.shaper) > 0.0);
    board.switch(head.cut_right(76.0), ids.fixed, "Fixed");
    let mut rows = inside.cut_bottom(3.0 * ROW + 8.0);
    let [ratio, frequency, detune] = inside.columns();
    board.snap(ids.ratio, 0.5);
    board.active_if(!is_fixed, |board| _ = board.knob(ratio, ids.ratio, "Ratio"));
    board.active_if(is_fixed, |board| _ = board.knob(frequency, ids.frequency, "Frequency"));
    board.knob(detune, ids.detune, "Detune");
    let (order, drive) = (rows.cell(4, [2, 3], 4.0), rows.cell(5, [2, 3], 4.0));
    rows.max.y = order.top() - 4.0;
    let picture = rows.cut_left(72.0);
    board.well(picture);
    let plot = picture.shrink(7.0);
    let point = |part: f32| {
        pos2(lerp(plot.x_range(), part), plot.center().y - plot.height() / 2.0 * wave.value(part))
    };
    board.curve(
        (0..=48).map(|step| point(step as f32 / 48.0)).collect(),
        plot.center().y,
        board.accent(),
    );
    rows.min.x -= 4.0;
    board.menu(rows.cell(0, [1, 2], 4.0), ids.wave, "Wave");
    board.field(rows.cell(1, [1, 2], 4.0), ids.shaper, "Shaper");
    board.active_if(is_shaped, |board| {
        board.field(order, ids.shaper_order, "Harmonic");
        board.field(drive, ids.shaper_drive, "Drive");
    });
}

/// A section with an envelope, from the level `start`, over its times and levels as numbers.
pub(super) fn envelope(
    board: &mut Board,
    rect: Rect,
    title: &str,
    (stages, start): (&[StageIds; 4], f32),
    readings: usize,
) {
    let (_, mut inside) = board.section(rect, title);
    let numbers = inside.cut_bottom(2.0 * 22.0 + 4.0);
    let names = inside.with_min_y(inside.bottom() - 8.0).with_max_y(numbers.top() - 2.0);
    let &[_, stage, level, waited_s] = readings_of(board, readings) else { return };
    let playing = (stage >= 1.0).then(|| (stage as usize - 1, level, waited_s));
    let plotted = stages.map(|StageIds { time, level }| Stage { time, level });
    board.envelope(
        inside.with_max_y(names.top() - 4.0),
        &Envelope { stages: &plotted, start, playing },
    );
    for (index, stage) in stages.iter().enumerate() {
        board.text(
            names.cell(index, [4, 1], 4.0),
            Align2::CENTER_CENTER,
            STAGES[index],
            plain(11.0),
            SOFT,
        );
        board.field(numbers.cell(index, [4, 2], 4.0), stage.time, "");
        board.field(numbers.cell(index + 4, [4, 2], 4.0), stage.level, "");
    }
}

fn key_scaling(board: &mut Board, rect: Rect, op: usize) {
    let (ids, (mut head, mut inside)) = (&ids().operators[op], board.section(rect, "Key Scaling"));
    board.field(head.cut_right(86.0), ids.break_key, "Split");
    let numbers = inside.cut_bottom(2.0 * 22.0 + 4.0);
    let names = inside.with_min_y(inside.bottom() - 8.0).with_max_y(numbers.top() - 2.0);
    let well = inside.with_max_y(names.top() - 4.0);
    let (plot, settings) = (well.shrink(11.0), settings(&board.patch().values));
    let (low, high, break_key) =
        (f32::from(*KEYS.start()), f32::from(*KEYS.end()), board.value(ids.break_key));
    let x = |key: f32| remap_clamp(key, low..=high, plot.x_range());
    let y = |change_db: f32| {
        remap_clamp(change_db, SCALING_RANGE_DB / 2.0..=-SCALING_RANGE_DB, plot.y_range())
    };
    let point = |key: u8| pos2(x(key.into()), y(settings.key_scaling_db(op, key)));
    board.well(well);
    for octave in [2u8, 4, 6] {
        let at = x(f32::from(12 * octave + 12));
        board.painter().vline(at, well.y_range(), Stroke::new(1.0, GRID));
        board.text(
            well.with_min_x(at + 3.0).translate(vec2(0.0, -2.0)),
            Align2::LEFT_BOTTOM,
            &format!("C{octave}"),
            plain(9.5),
            FAINT,
        );
    }
    board.painter().hline(well.x_range(), y(0.0), Stroke::new(1.0, GRID));
    board.curve(KEYS.map(point).collect(), plot.bottom(), board.accent());
    let name = format!("{} point", board.param(ids.break_key).name);
    board.handle(
        pos2(x(break_key), y(0.0)),
        &name,
        [Axis::Value(ids.break_key, plot.width() / (high - low)), Axis::Fixed],
    );
    for (index, (side, end)) in ids.sides.iter().zip([*KEYS.start(), *KEYS.end()]).enumerate() {
        let octaves = ((f32::from(end) - break_key).abs() / 12.0).max(1.0);
        let name = format!("{} point", board.param(side.slope).name);
        board.handle(
            point(end),
            &name,
            [Axis::Fixed, Axis::Value(side.slope, octaves * (y(0.0) - y(1.0)))],
        );
        board.text(
            names.cell(index, [2, 1], 4.0),
            Align2::CENTER_CENTER,
            ["Low keys", "High keys"][index],
            plain(11.0),
            SOFT,
        );
        board.field(numbers.cell(index, [2, 2], 4.0), side.slope, "");
        board.segments(numbers.cell(index + 2, [2, 2], 4.0), side.curve);
    }
}
