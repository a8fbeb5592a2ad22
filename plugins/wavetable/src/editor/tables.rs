//! The user's own tables: a file, harmonics, or a drawing.

use shared_dsp::engine::wavetable::{Choice, Settings};
use shared_plugin::Slot;
use shared_ui::Board;
use shared_ui::egui::{Align2, Rect, Stroke, lerp, pos2, remap, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::{FAINT, GRID, ROW, SOFT, tint};

use super::ACCENT;
use crate::file::{File, INSTRUMENT};
use crate::ids;
use crate::params::table_value;

pub(super) fn file(board: &mut Board, rect: Rect) {
    let ([first, second, third], patch) = (rect.shares([1.4, 1.0, 1.0]), board.patch().clone());
    let (file, (_, mut inside)) = (File::of(patch.content()), board.section(first, "File"));
    board.file_slot(inside.cut_top(ROW + 4.0), Slot::Main, "Load a table", "No file");
    board.menu(inside.cut_top(ROW), ids().of.frame_size, "Frame size");
    let text = file.map_or(
        "A table for Serum, Vital, Surge or u-he, a single cycle, or any recording with a pitch."
            .into(),
        |file| format!("Auto takes it for {}.", file.summary),
    );
    board.paragraph(inside, &text, SOFT);

    let ((_, mut inside), is_pitched) = (
        board.section(second, "Spectral interpolation"),
        file.is_some_and(|file| file.loaded.instrument.is_some()),
    );
    board.active_if(is_pitched, |board| {
        if board
            .button(inside.cut_top(ROW + 4.0), "Make it an instrument", INSTRUMENT.help)
            .clicked()
            && is_pitched
        {
            board.edit(|values| (INSTRUMENT.apply)(0, None, values));
        }
    });
    board.paragraph(
        inside,
        &format!("{} Record notes that swell from soft to loud, in one file.", INSTRUMENT.help),
        FAINT,
    );

    let (_, mut inside) = board.section(third, "Export");
    if board
        .button(
            inside.cut_top(ROW + 4.0),
            "Export oscillator 1",
            "Writes a WAV file beside your presets.",
        )
        .clicked()
    {
        board.export();
    }
    board.paragraph(
        inside,
        "Its table with its warp, as frames of 2048 samples with the marks of Serum and Surge.",
        FAINT,
    );
}

pub(super) fn drawn(
    board: &mut Board,
    rect: Rect,
    settings: &Settings,
    is_harmonics: bool,
    shows_numbers: &mut bool,
) {
    let (own, choice, title, least) = if is_harmonics {
        (&ids().harmonics[..], Choice::Harmonics, "Harmonics", 0.0)
    } else {
        (&ids().wave[..], Choice::Drawn, "Wave", -100.0)
    };
    let (mut head, well) = board.section(rect, title);
    board.opener(
        head.cut_right(90.0),
        ["Numbers", "Numbers\u{2026}"],
        "Each point as a number.",
        shows_numbers,
    );
    for (osc, ids) in ids()
        .oscs
        .iter()
        .enumerate()
        .rev()
        .filter(|&(osc, _)| settings.oscillators[osc].table != choice)
    {
        if board
            .button(
                head.cut_right(150.0),
                &format!("Play it in oscillator {}", osc + 1),
                "Makes this its table.",
            )
            .clicked()
        {
            board.edit(|values| values.set(ids.table, table_value(choice)));
        }
    }
    board.well(well);
    let plot = well.shrink(8.0).with_max_y(well.bottom() - 16.0);
    let (y, step) = (
        |value: f32| remap(value, least..=100.0, plot.bottom()..=plot.top()),
        plot.width() / own.len() as f32,
    );
    let points: Vec<_> = own
        .iter()
        .enumerate()
        .map(|(index, &id)| (id, lerp(plot.x_range(), (index as f32 + 0.5) / own.len() as f32)))
        .collect();
    board.drawing(well, &format!("{title} drawing"), &points, |height| {
        remap(height, plot.bottom()..=plot.top(), least..=100.0)
    });
    board.painter().hline(plot.x_range(), y(0.0), Stroke::new(1.0, GRID));
    if is_harmonics {
        for (number, &(id, x)) in (1..).zip(&points) {
            let bar = Rect::from_x_y_ranges(
                x - 0.42 * step..=x + 0.42 * step,
                y(board.value(id)) - 2.0..=y(0.0),
            );
            board.painter().rect_filled(bar, 2.0, tint(ACCENT, 0.6));
            board.tag(pos2(x, well.bottom() - 2.0), Align2::CENTER_BOTTOM, &number.to_string());
        }
    } else {
        board.curve(
            points.iter().map(|&(id, x)| pos2(x, y(board.value(id)))).collect(),
            y(0.0),
            ACCENT,
        );
    }
    board.dialog(
        shows_numbers,
        title,
        vec2(880.0, (own.len() / 8) as f32 * (ROW + 5.0)),
        |board, rect| {
            own.iter().enumerate().for_each(|(index, &id)| {
                _ = board.field(
                    rect.cell(index, [8, own.len() / 8], 5.0),
                    id,
                    &(index + 1).to_string(),
                )
            });
            false
        },
    );
}
