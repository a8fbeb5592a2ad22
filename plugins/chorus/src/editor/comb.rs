//! What the voices do to each frequency at this moment.

use shared_dsp::engine::chorus::Settings;
use shared_ui::egui::{Align2, Rect, Stroke, pos2, remap_clamp, vec2};
use shared_ui::theme::GRID;
use shared_ui::{Axis, Board, x_of_hz};

use super::SIDE_COLORS;
use crate::ids;

const POINTS: usize = 640;
const DECADES: f32 = 3.0;
const LOW_HZ: f32 = 20.0;
const GAINS_DB: std::ops::RangeInclusive<f32> = 15.0..=-30.0;
const MOST_NEIGHBOURS: f32 = 40.0;

/// Where the teeth lie closer than the points, their mean power is drawn.
fn gains_db(settings: &Settings, delays_s: &[f32]) -> impl Iterator<Item = (f32, f32)> + use<> {
    let hz = |point: usize| LOW_HZ * 10f32.powf(DECADES * point as f32 / (POINTS - 1) as f32);
    let powers: Vec<_> =
        (0..POINTS).map(|point| settings.response(delays_s, hz(point)).powi(2)).collect();
    let longest_s = delays_s.iter().fold(0.0, |longest, delay_s| delay_s.abs().max(longest));
    (0..POINTS).map(move |point| {
        let teeth_a_point = (hz(point + 1) - hz(point)) * longest_s;
        let reach = (40.0 * (teeth_a_point - 0.15)).clamp(0.0, MOST_NEIGHBOURS) + 1.0;
        let near = point.saturating_sub(reach as usize)..(point + reach as usize + 1).min(POINTS);
        let weighted = near
            .map(|other| (powers[other], (1.0 - other.abs_diff(point) as f32 / reach).max(0.0)));
        let (sum, weight) = weighted.fold((0.0, 0.0), |(sum, total), (power, weight)| {
            (sum + power * weight, total + weight)
        });
        (hz(point), 10.0 * (sum / weight).log10())
    })
}

pub(super) fn show(board: &mut Board, rect: Rect, settings: &Settings, delays_s: &[Vec<f32>; 2]) {
    let (ids, (head, well)) = (ids(), board.section(rect, "Comb"));
    board.legend(head, &[("left", SIDE_COLORS[0]), ("right", SIDE_COLORS[1])]);
    let plot = board.frequency_grid(well);
    let y = |gain_db: f32| remap_clamp(gain_db, GAINS_DB, plot.y_range());
    for gain_db in [12.0, 0.0, -12.0, -24.0] {
        board.painter().hline(plot.x_range(), y(gain_db), Stroke::new(1.0, GRID));
    }
    for ((delays_s, color), strength) in delays_s.iter().zip(SIDE_COLORS).zip([1.0, 0.6]).rev() {
        let points =
            gains_db(settings, delays_s).map(|(hz, gain_db)| pos2(x_of_hz(plot, hz), y(gain_db)));
        board.curve(points.collect(), plot.bottom(), color.gamma_multiply(strength));
    }
    for gain_db in [12.0, 0.0, -12.0, -24.0] {
        board.tag(
            pos2(plot.left() + 5.0, y(gain_db)),
            Align2::LEFT_CENTER,
            &format!("{gain_db} dB"),
        );
    }
    let inner = plot.shrink(10.0);
    let (tone_low_hz, tone_high_hz) = board.param(ids.tone).limits();
    let tone_span = x_of_hz(plot, tone_high_hz) - x_of_hz(plot, tone_low_hz);
    let [crossover_hz, tone_hz] = [ids.crossover, ids.tone].map(|id| board.value(id).max(LOW_HZ));
    let per_hz = x_of_hz(plot, crossover_hz + 1.0) - x_of_hz(plot, crossover_hz);
    let at = |hz: f32| inner.clamp(pos2(x_of_hz(plot, hz), inner.bottom()));
    board.caption(at(crossover_hz) + vec2(9.0, 0.0), Align2::LEFT_CENTER, "Dry below");
    board.caption(at(tone_hz) - vec2(9.0, 0.0), Align2::RIGHT_CENTER, "Tone");
    board.handle(
        at(crossover_hz),
        "Crossover point",
        [Axis::Value(ids.crossover, per_hz), Axis::Fixed],
    );
    board.handle(at(tone_hz), "Tone point", [Axis::Travel(ids.tone, tone_span), Axis::Fixed]);
}
