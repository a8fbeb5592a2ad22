//! The last seconds of input, output and gain, scrolling to the left.

use std::collections::VecDeque;

use shared_dsp::engine::compressor::{MOMENT_S, Mode, Settings};
use shared_plugin::Readings;
use shared_ui::egui::{Align2, Rect, Role, Shape, Stroke, lerp, pos2, remap_clamp, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::{AMBER, FAINT, GRID, SOFT, strong};
use shared_ui::{Axis, Board};

use crate::engine::{FIRST_MOMENT, MOMENTS};
use crate::ids;

const KEPT: usize = (6.0 / MOMENT_S) as usize;
const LEVELS_DB: std::ops::RangeInclusive<f32> = 6.0..=-60.0;
/// Input, output and gain.
const SILENCE: [f32; 3] = [f32::NEG_INFINITY, f32::NEG_INFINITY, 0.0];

pub(super) struct History {
    moments: VecDeque<[f32; 3]>,
    count: u16,
    level_db: f32,
}

impl Default for History {
    fn default() -> Self {
        Self { moments: vec![SILENCE; KEPT].into(), count: 0, level_db: f32::NEG_INFINITY }
    }
}

impl History {
    /// Moments that passed while no frame was drawn are left out.
    pub(super) fn update(&mut self, readings: &Readings) {
        let count = readings.values[0] as u16;
        let new = usize::from(count.wrapping_sub(std::mem::replace(&mut self.count, count)))
            .min(MOMENTS)
            .min(count.into());
        let (moments, _) = readings.values[FIRST_MOMENT..].as_chunks::<3>();
        self.moments.drain(..new);
        self.moments.extend(&moments[MOMENTS - new..MOMENTS]);
        self.level_db = readings.values[1];
    }

    /// The detector's level and the gain, while there is sound.
    pub(super) fn latest(&self) -> Option<(f32, f32)> {
        let [input_db, _, gain_db] = self.moments[KEPT - 1];
        input_db.is_finite().then_some((self.level_db, gain_db))
    }

    pub(super) fn show(&self, board: &mut Board, rect: Rect, settings: &Settings) {
        let (mut head, well) = board.section(rect, "History");
        // The most of the last quarter second, or it would flicker.
        let gain_db = self
            .moments
            .range(KEPT - 12..)
            .map(|moment| moment[2])
            .max_by(|a, b| a.abs().total_cmp(&b.abs()))
            .unwrap_or(0.0);
        let (figure, place) =
            (format!("{:.1} dB", (gain_db * 10.0).round() / 10.0 + 0.0), head.cut_right(66.0));
        board.text(place, Align2::RIGHT_CENTER, &figure, strong(14.0), AMBER);
        board.announce(place, Role::Meter, "Gain change", &figure);
        board.legend(head, &[("input", SOFT), ("output", board.accent()), ("gain change", AMBER)]);
        board.well(well);
        let plot = well.shrink(2.0).with_max_x(well.right() - 46.0);
        let y = |level_db: f32| remap_clamp(level_db, LEVELS_DB, plot.y_range());
        for level_db in [0.0, -12.0, -24.0, -36.0, -48.0] {
            board.painter().hline(plot.x_range(), y(level_db), Stroke::new(1.0, GRID));
            board.tag(
                pos2(well.right() - 5.0, y(level_db)),
                Align2::RIGHT_CENTER,
                &format!("{level_db} dB"),
            );
        }
        for seconds in 1..(KEPT as f32 * MOMENT_S) as usize {
            let x = plot.right() - plot.width() * seconds as f32 / (KEPT as f32 * MOMENT_S);
            board.painter().vline(x, plot.y_range(), Stroke::new(1.0, GRID));
            board.tag(pos2(x, plot.top() + 1.0), Align2::CENTER_TOP, &format!("-{seconds} s"));
        }
        // A gain that can rise has its zero lower down.
        let zero_db = if matches!(settings.mode, Mode::Upward | Mode::Level) { -24.0 } else { 0.0 };
        let line = |part: usize, offset_db: f32| -> Vec<_> {
            let point = |(index, moment): (usize, &[f32; 3])| {
                pos2(
                    lerp(plot.x_range(), index as f32 / (KEPT - 1) as f32),
                    y(moment[part] + offset_db),
                )
            };
            self.moments.iter().enumerate().map(point).collect()
        };
        board.curve(line(0, 0.0), plot.bottom(), FAINT);
        board.curve(line(1, 0.0), plot.bottom(), board.accent());
        board.curve(line(2, zero_db), y(zero_db), AMBER);
        let (id, name) = match settings.mode {
            Mode::Limit => (ids().ceiling, "Ceiling line"),
            Mode::Level => return,
            _ => (ids().threshold, "Threshold line"),
        };
        let ends = [plot.left(), plot.right()].map(|x| pos2(x, y(board.value(id))));
        board.painter().extend(Shape::dashed_line(&ends, Stroke::new(1.0, SOFT), 4.0, 4.0));
        board.handle(
            ends[0] + vec2(12.0, 0.0),
            name,
            [Axis::Fixed, Axis::Value(id, y(-1.0) - y(0.0))],
        );
    }
}
