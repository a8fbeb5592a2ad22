//! Each voice as a point: later is higher, and its side is its pan.

use std::collections::VecDeque;

use shared_dsp::engine::chorus::{Mode, Settings};
use shared_ui::egui::{Align2, Rect, Stroke, lerp, pos2};
use shared_ui::theme::{GRID, LINE, TEXT};
use shared_ui::{Axis, Board};

use super::SIDE_COLORS;
use crate::ids;

const TOP_MS: f32 = 80.0;
/// The room under the dry sound, for a flanger that passes it.
const BELOW_SHARE: f32 = 0.25;
const TRAIL_FRAMES: usize = 18;

#[derive(Default)]
pub(super) struct Trails(VecDeque<[Vec<f32>; 2]>);

/// By the square root, as the knob is, so that a flanger and a doubler both show.
fn height(delay_ms: f32) -> f32 {
    (delay_ms.abs() / TOP_MS).sqrt().copysign(delay_ms)
}

impl Trails {
    pub(super) fn show(
        &mut self,
        board: &mut Board,
        well: Rect,
        settings: &Settings,
        delays_s: &[Vec<f32>; 2],
    ) {
        let (ids, plot) = (ids(), well.shrink(14.0));
        let is_through_zero = settings.mode == Mode::Flanger && settings.through_zero;
        let span = plot.height() / if is_through_zero { 1.0 + BELOW_SHARE } else { 1.0 };
        let y = |delay_ms: f32| {
            (plot.top() + span * (1.0 - height(delay_ms))).clamp(plot.top(), plot.bottom())
        };
        let reach = 0.2 * plot.width();
        board.well(well);
        for delay_ms in [0.0, 1.0, 5.0, 10.0, 20.0, 40.0] {
            board.painter().hline(
                well.x_range(),
                y(delay_ms),
                Stroke::new(1.0, if delay_ms == 0.0 { LINE } else { GRID }),
            );
            board.tag(
                pos2(well.left() + 5.0, y(delay_ms)),
                Align2::LEFT_CENTER,
                &format!("{delay_ms} ms"),
            );
        }
        board.painter().vline(plot.center().x, well.y_range(), Stroke::new(1.0, GRID));
        for (side, name) in [(-1.0, "left"), (1.0, "right")] {
            board.tag(
                pos2(plot.center().x + side * reach, well.top() + 4.0),
                Align2::CENTER_TOP,
                name,
            );
        }
        board.painter().circle_filled(pos2(plot.center().x, y(0.0)), 4.0, TEXT);
        board.tag(pos2(plot.center().x + 10.0, y(0.0)), Align2::LEFT_CENTER, "dry");

        self.0.truncate(if board.readings().voices == 0 { 0 } else { TRAIL_FRAMES });
        self.0.push_front(delays_s.clone());
        for (age, sides) in self.0.iter().enumerate().rev() {
            let strength =
                if age == 0 { 1.0 } else { 0.16 * (1.0 - age as f32 / (TRAIL_FRAMES + 1) as f32) };
            for ((delays_s, color), side) in sides.iter().zip(SIDE_COLORS).zip([-1.0, 1.0]) {
                for (voice, delay_s) in delays_s.iter().enumerate() {
                    // The voices of a side share its pan, and are drawn side by side.
                    let beside = 11.0 * (voice as f32 - (delays_s.len() - 1) as f32 / 2.0);
                    let at = pos2(
                        plot.center().x + side * (reach * settings.width + beside),
                        y(1000.0 * delay_s),
                    );
                    board.painter().circle_filled(
                        at,
                        lerp(6.0..=3.0, age as f32 / TRAIL_FRAMES as f32),
                        color.gamma_multiply(strength),
                    );
                    if age == 0 {
                        board.painter().line_segment(
                            [pos2(plot.center().x, y(0.0)), at],
                            Stroke::new(1.0, color.gamma_multiply(0.14)),
                        );
                        board.painter().circle_filled(at, 11.0, color.gamma_multiply(0.14));
                    }
                }
            }
        }

        let (delay_ms, depth_ms, x) =
            (board.value(ids.delay), board.value(ids.depth), plot.center().x);
        let top_ms = delay_ms + depth_ms;
        let band = Rect::from_x_y_ranges(
            x - 3.0..=x + 3.0,
            y(top_ms)..=y((delay_ms - depth_ms).max(if is_through_zero { -5.0 } else { 0.0 })),
        );
        board.painter().rect_filled(band, 3.0, board.accent().gamma_multiply(0.3));
        let per_ms = span * (height(top_ms + 0.5) - height(top_ms)) / 0.5;
        let top = pos2(x, y(top_ms).min(y(delay_ms) - 14.0));
        for (at, name) in [(top, "Depth"), (pos2(x, y(delay_ms)), "Delay")] {
            board.caption(pos2(x + 9.0, at.y), Align2::LEFT_CENTER, name);
        }
        board.handle(top, "Depth point", [Axis::Fixed, Axis::Value(ids.depth, per_ms)]);
        let travel_span = span * height(board.param(ids.delay).limits().1);
        board.handle(
            pos2(x, y(delay_ms)),
            "Delay point",
            [Axis::Fixed, Axis::Travel(ids.delay, travel_span)],
        );
    }
}
