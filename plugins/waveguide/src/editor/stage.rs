//! The model as it moves, with what excites it.

use std::collections::VecDeque;

use shared_dsp::engine::waveguide::{Exciter, Model, POINTS, Settings};
use shared_plugin::Slot;
use shared_ui::Board;
use shared_ui::egui::{Align2, Rect};
use shared_ui::layout::Cut;
use shared_ui::theme::{AMBER, ROW, SOFT, plain};

use super::shapes;
use crate::engine::MODEL;
use crate::file::Loaded;
use crate::ids;

/// The moments that fade behind the newest.
const TRAIL: usize = 7;
const LINES: [&str; 10] = [
    "A string on a wooden body. Drag the pick.",
    "Strings into one amplifier, which they can hear. Drag the pick.",
    "A felt hammer on strings that share a bridge. Drag the hammer.",
    "The bow sticks, and slips once in each period. Drag the bow.",
    "A reed on a cylinder: the pressure along the bore.",
    "A reed on a cone: the pressure along the bore.",
    "A jet of air at an open bore: the pressure along it.",
    "The modes of a bar or a bell. Drag the mallet.",
    "A mesh of 195 masses. Drag the stick.",
    "A chain of 20 masses and springs. Drag the striker.",
];

#[derive(Default)]
pub(super) struct Stage {
    /// The newest last.
    moments: VecDeque<[f32; POINTS]>,
    /// What is drawn at full height: the largest since the silence before.
    peak: f32,
}

impl Stage {
    fn follow(&mut self, board: &Board, model: Model) {
        let values = &board.readings().values;
        if values[MODEL] != model as usize as f32 + 1.0 {
            *self = Self::default();
            return;
        }
        let points: [f32; POINTS] = std::array::from_fn(|point| values[point]);
        if self.moments.back() != Some(&points) {
            self.peak = points.iter().fold(0.995 * self.peak, |peak, point| peak.max(point.abs()));
            self.moments.drain(..self.moments.len().saturating_sub(TRAIL));
            self.moments.push_back(points);
        }
    }

    pub(super) fn show(&mut self, board: &mut Board, rect: Rect, settings: &Settings) {
        self.follow(board, settings.model);
        let (head, mut well) = board.section(rect, "Motion");
        let keys = settings.model.keys();
        let name = |key: &u8| {
            format!(
                "{}{}",
                "C C# D D# E F F# G G# A A# B"
                    .split(' ')
                    .nth(usize::from(key % 12))
                    .unwrap_or_default(),
                key / 12 - 1
            )
        };
        let range = format!("Made for {} to {}", name(keys.start()), name(keys.end()));
        board.text(head, Align2::LEFT_CENTER, LINES[settings.model as usize], plain(12.0), SOFT);
        let [exciter, file] = well.cut_bottom(ROW).shares([1.0, 1.7]);
        board.segments(exciter, ids().of.exciter);
        board.file_slot(file, Slot::Main, "Copy a pluck", "Load one plucked note, and play it");
        board.well(well);
        let scale = (self.peak + 1e-12).recip();
        let mut moments: Vec<_> =
            self.moments.iter().map(|points| points.map(|point| point * scale)).collect();
        moments.resize(moments.len().max(1), [0.0; POINTS]);
        shapes::show(board, well.shrink2([44.0, 34.0].into()), settings, &moments);

        let (corners, loaded) = (well.shrink(10.0), Loaded::of(board.patch().content()));
        board.caption(corners.right_bottom(), Align2::RIGHT_BOTTOM, &range);
        let hint = match (settings.exciter, loaded) {
            (Exciter::Sidechain, _) => "Route audio to the sidechain, and hold keys.".into(),
            (Exciter::File, None) => "No pluck is loaded, so its own plays.".into(),
            (Exciter::File, _) if settings.model != Model::Pluck => {
                "Only Pluck plays the copy.".into()
            }
            (Exciter::File, Some(Loaded { fitted, .. })) => format!(
                "Copied from a note at {:.1} Hz, with a decay of {:.1} s.",
                fitted.pitch_hz(),
                fitted.decay_s()
            ),
            _ => String::new(),
        };
        board.text(corners, Align2::LEFT_TOP, &hint, plain(11.5), AMBER);
    }
}
