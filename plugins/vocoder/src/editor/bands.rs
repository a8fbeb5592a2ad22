//! The voice, the carrier and the result over a mel scale, with the bands' levels drawn on top.

use shared_dsp::engine::vocoder::{
    Carrier, MEL_CORNER_HZ, MOST_BANDS, Mode, POINTS, Settings, TOP_HZ,
};
use shared_dsp::units::gain_to_db;
use shared_plugin::param::{Param, Unit};
use shared_ui::Board;
use shared_ui::egui::{Align2, Color32, Pos2, Rect, Role, Stroke, pos2, remap, remap_clamp, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::{
    AMBER, CORNER, FAINT, GRID, LINE, RAISED, ROW, SOFT, TEXT, plain, strong, tint,
};

use super::ACCENT;
use crate::engine::{IS_CARRIER_SILENT, PITCH_HZ, UNVOICED};
use crate::ids;
use crate::params::LEVELS_DB;

const VOICE: Color32 = Color32::from_rgb(0x7c, 0xd4, 0xff);
const POWERS_DB: [f32; 2] = [-84.0, 6.0];
/// The carrier has a power of one. It is shown where a voice would be.
const CARRIER_SHIFT_DB: f32 = -18.0;
const FALL_DB_PER_S: f32 = 120.0;
const MARKS_HZ: [f32; 7] = [200.0, 500.0, 1e3, 2e3, 4e3, 8e3, 16e3];

#[derive(Default)]
pub(super) struct Plot {
    /// The voice, the carrier and the result, which fall slowly enough to be seen.
    shown_db: Vec<f32>,
    shows_levels: bool,
}

fn x_of(plot: Rect, hz: f32) -> f32 {
    remap_clamp(
        (hz + MEL_CORNER_HZ).ln(),
        MEL_CORNER_HZ.ln()..=(TOP_HZ + MEL_CORNER_HZ).ln(),
        plot.x_range(),
    )
}

impl Plot {
    pub(super) fn show(&mut self, board: &mut Board, rect: Rect, settings: &Settings) {
        let (mut head, well) =
            board.section(rect, if settings.mode == Mode::Channel { "Bands" } else { "Envelope" });
        let plot = well.with_max_y(well.bottom() - 16.0).shrink2(vec2(6.0, 8.0));
        board.opener(
            head.cut_right(80.0),
            ["Levels", "Levels\u{2026}"],
            "The level of each band as a number.",
            &mut self.shows_levels,
        );
        if board
            .button(head.cut_right(70.0), "Flatten", "Sets every band's level to 0 dB.")
            .clicked()
        {
            board.edit(|values| ids().levels.into_iter().for_each(|id| values.set(id, 0.0)));
        }
        voicing(board, head.cut_left(190.0));
        head.cut_right(4.0);
        board.legend(
            head,
            &[
                ("voice", VOICE),
                ("carrier", FAINT),
                ("result", ACCENT),
                ("levels: draw them", TEXT),
            ],
        );
        board.well(well);
        for hz in MARKS_HZ {
            let text = if hz < 1e3 { format!("{hz} Hz") } else { format!("{} kHz", hz / 1e3) };
            board.painter().vline(
                x_of(plot, hz),
                well.top()..=plot.bottom(),
                Stroke::new(1.0, GRID),
            );
            board.tag(pos2(x_of(plot, hz), well.bottom() - 2.0), Align2::CENTER_BOTTOM, &text);
        }
        self.follow(board);
        self.powers(board, plot, settings);
        levels(board, plot, settings);
        hint(board, plot, settings);
        board.dialog(
            &mut self.shows_levels,
            "Levels",
            vec2(960.0, 9.0 * (ROW + 6.0)),
            |board, mut rect| {
                board.field(rect.cut_top(ROW).cut_left(160.0), ids().of.bands, "Bands");
                for (band, &id) in ids().levels.iter().enumerate() {
                    let label = if band < settings.bands {
                        format!("{:.0} Hz", settings.band_hz(band as f32 + 0.5))
                    } else {
                        String::new()
                    };
                    board.active_if(band < settings.bands, |board| {
                        _ = board.field(rect.cell(band, [8, MOST_BANDS / 8], 5.0), id, &label)
                    });
                }
                false
            },
        );
    }

    fn follow(&mut self, board: &Board) {
        let fall_db = FALL_DB_PER_S * board.ui.input(|input| input.stable_dt);
        self.shown_db.resize(3 * POINTS, POWERS_DB[0]);
        for (index, (shown_db, power)) in
            self.shown_db.iter_mut().zip(board.readings().values).enumerate()
        {
            let level_db =
                0.5 * gain_to_db(power) + if index / POINTS == 1 { CARRIER_SHIFT_DB } else { 0.0 };
            let level_db = level_db.max(POWERS_DB[0]);
            *shown_db = level_db.max(*shown_db - fall_db);
            if *shown_db > level_db {
                board.ui.ctx().request_repaint();
            }
        }
    }

    fn powers(&self, board: &Board, plot: Rect, settings: &Settings) {
        let y = |level_db: f32| {
            remap_clamp(level_db, POWERS_DB[0]..=POWERS_DB[1], plot.bottom()..=plot.top())
        };
        let [voice, carrier, result] =
            [0, 1, 2].map(|index| &self.shown_db[index * POINTS..][..POINTS]);
        let line = |levels_db: &[f32], is_shifted: bool| -> Vec<Pos2> {
            let (count, is_banded) = if settings.mode == Mode::Channel {
                (settings.bands, true)
            } else {
                (POINTS, false)
            };
            let x = |point: usize| {
                let hz = settings.band_hz(point as f32 + 0.5);
                if is_banded {
                    x_of(plot, if is_shifted { settings.shifted_hz(hz) } else { hz })
                } else {
                    plot.left() + plot.width() * point as f32 / (POINTS as f32 - 0.5)
                }
            };
            (0..count).map(|point| pos2(x(point), y(levels_db[point]))).collect()
        };
        if settings.mode == Mode::Channel {
            for (band, &level_db) in result.iter().enumerate().take(settings.bands) {
                let [left, right] = [band, band + 1]
                    .map(|edge| x_of(plot, settings.shifted_hz(settings.band_hz(edge as f32))));
                let bar = Rect::from_x_y_ranges(
                    left + 1.0..=right - 1.0,
                    y(level_db).min(plot.bottom() - 2.0)..=plot.bottom(),
                );
                board.painter().rect_filled(bar, 2.0, tint(ACCENT, 0.4));
                board.painter().rect_filled(bar.with_max_y(bar.top() + 2.5), 1.0, ACCENT);
            }
        } else {
            board.curve(line(result, true), plot.bottom(), ACCENT);
        }
        for (points, color) in [(line(carrier, true), FAINT), (line(voice, false), VOICE)] {
            points
                .windows(2)
                .for_each(|pair| _ = board.painter().line(pair.to_vec(), Stroke::new(1.4, color)));
        }
    }
}

fn levels(board: &mut Board, plot: Rect, settings: &Settings) {
    let y = |level_db: f32| {
        remap_clamp(level_db, LEVELS_DB[0]..=LEVELS_DB[1], plot.bottom()..=plot.top())
    };
    let points: Vec<_> = (0..settings.bands)
        .map(|band| (ids().levels[band], x_of(plot, settings.band_hz(band as f32 + 0.5))))
        .collect();
    let level_db = |height: f32| {
        (2.0 * remap(height, plot.bottom()..=plot.top(), LEVELS_DB[0]..=LEVELS_DB[1])).round() / 2.0
    };
    let response = board.drawing(plot.expand(6.0), "Band levels", &points, level_db);
    let places: Vec<_> = points.iter().map(|&(id, x)| pos2(x, y(board.value(id)))).collect();
    board.painter().line(places.clone(), Stroke::new(1.0, TEXT.gamma_multiply(0.45)));
    places.iter().for_each(|&at| _ = board.painter().circle_filled(at, 2.2, TEXT));
    for mark_db in [12.0, 0.0, -12.0, -24.0] {
        board.tag(pos2(plot.right(), y(mark_db)), Align2::RIGHT_CENTER, &format!("{mark_db} dB"));
    }
    let pointed = response.hover_pos().and_then(|pointer| {
        (0..places.len()).min_by_key(|&band| (places[band].x - pointer.x).abs() as u32)
    });
    if let Some(band) = pointed {
        let text = format!(
            "Band {}, {:.0} Hz: {}. The right button resets.",
            band + 1,
            settings.band_hz(band as f32 + 0.5),
            board.shown(points[band].0)
        );
        board.painter().circle_stroke(places[band], 5.0, Stroke::new(1.5, TEXT));
        board.caption(plot.left_top(), Align2::LEFT_TOP, &text);
    }
}

fn voicing(board: &Board, rect: Rect) {
    let (pitch_hz, unvoiced) =
        (board.readings().values[PITCH_HZ], board.readings().values[UNVOICED]);
    let (color, text) = match (unvoiced > 0.5, pitch_hz > 0.0) {
        (true, _) => (AMBER, "unvoiced".into()),
        (false, true) => {
            let key = (69.0 + 12.0 * (pitch_hz / 440.0).log2()).round();
            (
                VOICE,
                format!(
                    "voiced, {}, {pitch_hz:.0} Hz",
                    Param::integer(Unit::Key, 0, 127, 0).show(key)
                ),
            )
        }
        (false, false) => (LINE, "no pitch".into()),
    };
    board.painter().circle_filled(rect.left_center() + vec2(5.0, 0.0), 5.0, color);
    board.text(rect.with_min_x(rect.left() + 16.0), Align2::LEFT_CENTER, &text, plain(11.5), SOFT);
    board.announce(rect, Role::Status, "Voicing", &text);
}

fn hint(board: &Board, plot: Rect, settings: &Settings) {
    if board.readings().values[IS_CARRIER_SILENT] > 0.0 {
        let text = match settings.carrier {
            Carrier::Sidechain => {
                "The sidechain is silent. Send a synth or a pad to it in your host, or set the carrier to Synth."
            }
            _ => {
                "The synth is waiting for a key. Send it MIDI, or set \u{201c}With no key\u{201d} to Hold."
            }
        };
        let place = Rect::from_center_size(plot.center(), vec2(640.0, 34.0));
        board.painter().rect_filled(place, CORNER, RAISED);
        board.text(place, Align2::CENTER_CENTER, text, strong(12.5), AMBER);
        board.announce(place, Role::Status, "Hint", text);
    }
}
