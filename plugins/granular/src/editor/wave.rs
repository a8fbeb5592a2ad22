//! The source's waveform, with each grain as a line: across is its place, up its pitch, and the colour its pan.

use std::f32::consts::PI;

use shared_dsp::engine::granular::{Settings, Source};
use shared_plugin::Slot;
use shared_ui::egui::{Align2, Color32, Rect, Role, Stroke, lerp, pos2, remap_clamp, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::{GRID, LINE, ROW, SOFT, TEXT, plain};
use shared_ui::{Axis, Board};

use super::ACCENT;
use crate::engine::{COUNT, GRAINS, LENGTH_S, SCAN};
use crate::file::Loaded;
use crate::ids;

const LEFT: Color32 = Color32::from_rgb(0x6c, 0xc8, 0xff);
const FILE_POINTS: usize = 400;
const MOST_SEMITONES: f32 = 38.0;

#[derive(Default)]
pub(super) struct Wave {
    /// Of the sound with this address and length.
    outline: ((usize, f32), Vec<f32>),
}

impl Wave {
    pub(super) fn show(&mut self, board: &mut Board, rect: Rect, settings: &Settings) {
        let (ids, values, patch, (mut head, mut well)) = (
            &ids().of,
            board.readings().values,
            board.patch().clone(),
            board.section(rect, "Source"),
        );
        let count = format!("{} grains", values[COUNT]);
        board.text(head.cut_left(90.0), Align2::LEFT_CENTER, &count, plain(11.5), SOFT);
        board.announce(head, Role::Status, "Grains", &count);
        board.legend(head, &[("left", LEFT), ("right", ACCENT)]);
        let (peaks, length_s) = match settings.source {
            Source::Live => {
                let [freeze, buffer, feedback] = well.cut_bottom(ROW).columns();
                board.switch(freeze, ids.freeze, "Freeze");
                board.field(buffer, ids.buffer, "Buffer");
                board.field(feedback, ids.feedback, "Feedback");
                (
                    &values[..LENGTH_S],
                    if values[LENGTH_S] > 0.0 { values[LENGTH_S] } else { settings.buffer_s },
                )
            }
            Source::File => {
                let ([slot, texture], loaded) =
                    (well.cut_bottom(ROW).shares([1.4, 1.0]), Loaded::of(patch.content()));
                board.file_slot(slot, Slot::Main, "Load a recording", "None, so a texture plays");
                board.active_if(loaded.is_none(), |board| board.segments(texture, ids.texture));
                let sound = loaded.map_or(settings.texture.sound(), |loaded| &loaded.sound);
                let key = (std::ptr::from_ref(sound).addr(), sound.length_s());
                if self.outline.0 != key {
                    self.outline = (key, vec![0.0; FILE_POINTS]);
                    sound.outline(&mut self.outline.1);
                }
                (&self.outline.1[..], sound.length_s())
            }
            _ => (&[][..], 2.0),
        };
        let plot = board.time_grid(well, length_s, settings.source == Source::Live);
        let (x, y) = (
            |share: f32| lerp(plot.x_range(), share.clamp(0.0, 1.0)),
            |semitones| remap_clamp(semitones, MOST_SEMITONES..=-MOST_SEMITONES, plot.y_range()),
        );
        let scale = 0.48 * plot.height() / peaks.iter().fold(0.05f32, |most, &peak| most.max(peak));
        for sign in [-scale, scale].into_iter().filter(|_| !peaks.is_empty()) {
            let points = peaks.iter().enumerate().map(|(index, peak)| {
                pos2(x(index as f32 / (peaks.len() - 1) as f32), plot.center().y + sign * peak)
            });
            board.curve(points.collect(), plot.center().y, LINE);
        }
        for semitones in [-24.0, -12.0, 12.0, 24.0] {
            board.painter().hline(plot.x_range(), y(semitones), Stroke::new(1.0, GRID));
            board.tag(
                pos2(plot.left(), y(semitones)),
                Align2::LEFT_CENTER,
                &format!("{semitones:+} st"),
            );
        }
        for &[start, end, along, semitones, pan] in
            values[GRAINS..].as_chunks().0.iter().filter(|grain: &&[f32; 5]| grain[2] > 0.0)
        {
            let (color, strength) =
                (LEFT.lerp_to_gamma(ACCENT, 0.5 + 0.5 * pan), (PI * along).sin().max(0.0));
            board.painter().line(
                vec![pos2(x(start), y(semitones)), pos2(x(end), y(semitones))],
                Stroke::new(2.0, color.gamma_multiply(0.5 * strength)),
            );
            board.painter().circle_filled(
                pos2(x(lerp(start..=end, along)), y(semitones)),
                1.0 + 3.0 * strength,
                color.gamma_multiply(0.9),
            );
        }
        if settings.source == Source::Sine || settings.masks[0].is_some() {
            return;
        }
        let (way, reach) = (
            if settings.source == Source::Live { -1.0 } else { 1.0 },
            settings.position_scatter_s / length_s,
        );
        let (home, scan) = (0.5 + way * (settings.position - 0.5), values[SCAN]);
        board.painter().rect_filled(
            Rect::from_x_y_ranges(x(scan - reach)..=x(scan + reach), plot.y_range()),
            0.0,
            ACCENT.gamma_multiply(0.07),
        );
        board.painter().vline(x(scan), plot.y_range(), Stroke::new(1.0, TEXT.gamma_multiply(0.5)));
        let (inwards, at) =
            (if home > 0.5 { -1.0 } else { 1.0 }, pos2(x(home), y(settings.pitch_semitones)));
        let edge = pos2(x(home + inwards * reach), plot.bottom() - 8.0);
        board.painter().hline(
            at.x.min(edge.x)..=at.x.max(edge.x),
            edge.y,
            Stroke::new(2.0, ACCENT.gamma_multiply(0.5)),
        );
        let align = if inwards > 0.0 { Align2::LEFT_BOTTOM } else { Align2::RIGHT_BOTTOM };
        board.caption(
            at + vec2(8.0 * inwards, -6.0),
            align,
            if way < 0.0 && home == 1.0 { "Position: now" } else { "Position" },
        );
        board.caption(edge + vec2(8.0 * inwards, -4.0), align, "Scatter");
        board.handle(
            at,
            "Position point",
            [
                Axis::Travel(ids.position, way * plot.width()),
                Axis::Value(ids.pitch, plot.height() / (2.0 * MOST_SEMITONES)),
            ],
        );
        board.handle(
            edge,
            "Scatter point",
            [Axis::Value(ids.position_scatter, inwards * plot.width() / length_s), Axis::Fixed],
        );
    }
}
