//! The algorithmic room's response: its reflections, and its tail in three bands.

use shared_dsp::engine::reverb::Settings;
use shared_dsp::units::gain_to_db;
use shared_ui::egui::{Align2, Color32, Pos2, Rect, Stroke, pos2, vec2};
use shared_ui::theme::{AMBER, GRID, TEXT};
use shared_ui::{Axis, Board};

use super::{ACCENT, DEPTH_DB};
use crate::ids;

const BANDS: [(&str, f32, Color32); 3] = [
    ("bass", 80.0, Color32::from_rgb(0x4f, 0xa8, 0xd8)),
    ("middle", 1e3, ACCENT),
    ("treble", 1e4, TEXT),
];
/// Time is drawn by its cube root, so that the reflections and a long tail both have room.
const ROOT: f32 = 3.0;
const MARKS_S: [f32; 8] = [0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0];
/// Where the tail's level starts, under the top of the plot.
const TAIL_DB: f32 = -14.0;
const POINTS: usize = 160;

pub(super) fn show(board: &mut Board, rect: Rect, settings: &Settings) {
    let (ids, (head, well)) = (ids(), board.section(rect, "Response"));
    let [bass, middle, treble] = BANDS.map(|(name, _, color)| (name, color));
    board.legend(head, &[("reflections", AMBER), bass, middle, treble]);
    board.well(well);
    let plot = well.with_max_y(well.bottom() - 16.0).shrink2(vec2(12.0, 4.0));
    let synced_s = Some(board.readings().values[0])
        .filter(|&time_s| time_s > 0.0 && settings.predelay_beats.is_some());
    let predelay_s = synced_s.unwrap_or(settings.predelay_s_at(120.0));
    let length_s = [1.0, 4.0, 16.0]
        .into_iter()
        .find(|&length_s| length_s > predelay_s + 1.1 * settings.decay_s)
        .unwrap_or(70.0);
    let x =
        |time_s: f32| plot.left() + plot.width() * (time_s / length_s).min(1.0).powf(ROOT.recip());
    let reach = |level_db: f32| plot.height() * (1.0 + level_db / DEPTH_DB).clamp(0.0, 1.0);
    for time_s in
        MARKS_S.into_iter().filter(|&time_s| time_s > length_s / 300.0 && time_s < 0.9 * length_s)
    {
        let text =
            if time_s < 1.0 { format!("{:.0} ms", time_s * 1e3) } else { format!("{time_s} s") };
        board.painter().vline(x(time_s), well.top()..=plot.bottom(), Stroke::new(1.0, GRID));
        board.tag(pos2(x(time_s), well.bottom() - 2.0), Align2::CENTER_BOTTOM, &text);
    }
    let build_up_s = settings.build_up_s();
    for ((_, hz, color), lift_db) in
        BANDS.into_iter().zip([settings.bass_db, 0.0, settings.treble_db])
    {
        let fall_db_per_s = if settings.frozen { 0.0 } else { 60.0 / settings.decay_s_at(hz) };
        let points = (0..=POINTS).map(|point| {
            let since_s =
                (length_s - predelay_s).max(0.0) * (point as f32 / POINTS as f32).powf(ROOT);
            let level_db = TAIL_DB + lift_db + 1.5 * gain_to_db((since_s / build_up_s).tanh())
                - fall_db_per_s * since_s;
            pos2(x(predelay_s + since_s), plot.bottom() - reach(level_db))
        });
        board.curve(
            points.collect(),
            plot.bottom(),
            color.gamma_multiply(if hz == 1e3 { 1.0 } else { 0.6 }),
        );
    }
    let mut strongest = None;
    for (time_s, gain) in settings.reflections(false).chain(settings.reflections(true)) {
        let top = pos2(x(predelay_s + time_s), plot.bottom() - reach(gain_to_db(gain) + 3.0));
        board.painter().vline(
            top.x,
            top.y..=plot.bottom(),
            Stroke::new(1.0, AMBER.gamma_multiply(0.55)),
        );
        strongest =
            Some(top).filter(|top| strongest.is_none_or(|most: Pos2| top.y < most.y)).or(strongest);
    }
    board.painter().vline(x(0.0), plot.y_range(), Stroke::new(2.0, TEXT));
    board.caption(plot.left_top() + vec2(6.0, 0.0), Align2::LEFT_TOP, "dry");
    if let Some(top) = strongest {
        board.caption(top + vec2(9.0, -4.0), Align2::LEFT_BOTTOM, "Early");
        board.handle(
            top,
            "Early point",
            [
                Axis::Travel(ids.size, 0.5 * (top.x - x(predelay_s)).max(120.0)),
                Axis::Travel(ids.early, plot.height()),
            ],
        );
    }
    if settings.predelay_beats.is_none() {
        let (at, span) = (pos2(x(predelay_s), plot.bottom() - 6.0), x(1.0) - x(0.0));
        let align =
            if at.x > plot.left() + 60.0 { Align2::RIGHT_BOTTOM } else { Align2::LEFT_BOTTOM };
        board.caption(at - vec2(9.0 * align.x().to_sign(), 2.0), align, "Predelay");
        board.handle(at, "Predelay point", [Axis::Travel(ids.predelay, span), Axis::Fixed]);
    }
}
