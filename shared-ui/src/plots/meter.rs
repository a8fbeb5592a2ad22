//! The output's peak level, and the clip light.

use egui::{Rect, Role, Sense, Stroke, remap_clamp};
use shared_dsp::units::gain_to_db;

use crate::Board;
use crate::layout::Cut;
use crate::theme::{AMBER, LINE, PANEL, RED, WELL};

const FLOOR_DB: f32 = -60.0;
const WARM_DB: f32 = -6.0;
const FALL_DB_PER_S: f32 = 30.0;

pub(crate) struct Meter {
    levels_db: [f32; 2],
    /// The highest peak since the light was cleared.
    highest_db: f32,
}

impl Meter {
    pub(crate) fn new() -> Self {
        Self { levels_db: [FLOOR_DB; 2], highest_db: f32::NEG_INFINITY }
    }

    pub(crate) fn show(&mut self, board: &mut Board, mut rect: Rect) {
        let fall_db = FALL_DB_PER_S * board.ui.input(|input| input.stable_dt);
        for (level_db, peak) in
            self.levels_db.iter_mut().zip(board.session.instance().monitor().take_peaks())
        {
            *level_db = gain_to_db(peak).max(*level_db - fall_db).max(FLOOR_DB);
            self.highest_db = self.highest_db.max(gain_to_db(peak));
        }
        if self.levels_db != [FLOOR_DB; 2] {
            board.ui.ctx().request_repaint();
        }
        let light = rect.cut_right(14.0).band(14.0);
        let bars = rect.with_max_x(rect.right() + 4.0).band(14.0);
        let x = |level_db| remap_clamp(level_db, FLOOR_DB..=0.0, bars.x_range());
        for (side, level_db) in self.levels_db.into_iter().enumerate() {
            let bar = bars.cell(side, [1, 2], 2.0);
            board.painter().rect_filled(bar, 2.0, WELL);
            board.painter().rect_filled(bar.with_max_x(x(level_db)), 2.0, AMBER);
            board.painter().rect_filled(
                bar.with_max_x(x(level_db.min(WARM_DB))),
                2.0,
                board.accent(),
            );
        }
        for mark_db in [-48.0, -36.0, -24.0, -12.0, WARM_DB] {
            board.painter().vline(x(mark_db), bars.y_range(), Stroke::new(1.0, PANEL));
        }
        board.announce(
            bars,
            Role::Meter,
            "Output meter",
            &format!("{:.0} dB", self.levels_db[0].max(self.levels_db[1])),
        );
        let has_clipped = self.highest_db > 0.0;
        let response = board.target(light, "Clip light", Role::Button, Sense::click());
        board.ui.ctx().accesskit_node_builder(response.id, |node| {
            node.set_value(if has_clipped { "clipped" } else { "clear" })
        });
        board.painter().circle_filled(light.center(), 5.0, if has_clipped { RED } else { LINE });
        let help = format!("The highest peak was {:.1} dBFS. Click to clear it.", self.highest_db);
        if response.on_hover_text(help).clicked() {
            self.highest_db = f32::NEG_INFINITY;
        }
    }
}
