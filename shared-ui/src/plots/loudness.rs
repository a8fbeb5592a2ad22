//! The output's loudness and true peak, by EBU R 128.

use ebur128::{EbuR128, Mode};
use egui::{Align2, Rect, Role, vec2};
use shared_dsp::units::gain_to_db;

use crate::Board;
use crate::layout::Cut;
use crate::theme::{FAINT, RED, ROW, SOFT, TEXT, plain, strong};

/// The standard's gate. Less shows as a dash.
const SILENT_LUFS: f64 = -70.0;

/// It measures for as long as it is in view.
#[derive(Default)]
pub struct Loudness {
    meter: Option<EbuR128>,
    cursor: Option<usize>,
    /// Momentary, short-term and integrated loudness, and the highest true peak.
    figures: Option<[f64; 4]>,
}

impl Loudness {
    fn update(&mut self, board: &Board) -> Option<()> {
        let monitor = board.session.instance().monitor();
        let rate_hz = monitor.sample_rate_hz() as u32;
        if self.meter.as_ref().is_none_or(|meter| meter.rate() != rate_hz) {
            self.meter =
                EbuR128::new(2, rate_hz, Mode::S | Mode::I | Mode::TRUE_PEAK | Mode::HISTOGRAM)
                    .ok();
        }
        let (meter, samples): (_, Vec<_>) =
            (self.meter.as_mut()?, monitor.frames_since(&mut self.cursor).flatten().collect());
        if !samples.is_empty() {
            meter.add_frames_f32(&samples).ok()?;
            let peak = meter.true_peak(0).ok()?.max(meter.true_peak(1).ok()?);
            let (momentary, whole) =
                (meter.loudness_momentary().ok()?, meter.loudness_global().ok()?);
            // The audio thread stops sending soon after the sound has stopped.
            let short =
                if momentary > SILENT_LUFS { meter.loudness_shortterm().ok()? } else { momentary };
            self.figures = Some([momentary, short, whole, gain_to_db(peak as f32).into()]);
        }
        Some(())
    }

    /// Four figures, and a button that starts them again.
    pub fn show(&mut self, board: &mut Board, mut rect: Rect) {
        self.update(board);
        let button = rect.cut_bottom(ROW);
        let names = [
            ("Momentary", "LUFS"),
            ("Short term", "LUFS"),
            ("Integrated", "LUFS"),
            ("True peak", "dBTP"),
        ];
        for (index, ((name, unit), figure)) in
            names.into_iter().zip(self.figures.unwrap_or([SILENT_LUFS; 4])).enumerate()
        {
            let place = rect.cell(index, [1, 4], 4.0);
            let text =
                if figure > SILENT_LUFS { format!("{figure:.1}") } else { "\u{2013}".into() };
            board.well(place);
            let mut inside = place.band(38.0).shrink2(vec2(8.0, 0.0));
            board.text(inside, Align2::LEFT_TOP, name, plain(11.0), SOFT);
            inside.max.x = board
                .text(
                    inside.translate(vec2(0.0, -3.0)),
                    Align2::RIGHT_BOTTOM,
                    unit,
                    plain(10.0),
                    FAINT,
                )
                .left()
                - 4.0;
            board.text(
                inside,
                Align2::RIGHT_BOTTOM,
                &text,
                strong(19.0),
                if unit == "dBTP" && figure > 0.0 { RED } else { TEXT },
            );
            board.announce(place, Role::Meter, name, &format!("{text} {unit}"));
        }
        if board
            .button(button, "Reset", "Starts the integrated loudness and the true peak again.")
            .clicked()
        {
            (self.meter, self.figures) = (None, None);
        }
    }
}
