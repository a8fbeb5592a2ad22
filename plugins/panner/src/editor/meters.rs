//! A meter for each channel, and a word if the track has too few.

use shared_dsp::engine::panner::{Layout, Mode, Settings};
use shared_dsp::units::gain_to_db;
use shared_ui::Board;
use shared_ui::egui::{Align2, Rect, Role, remap_clamp};
use shared_ui::layout::Cut;
use shared_ui::theme::{AMBER, FAINT, RED, WELL, plain};

use super::ACCENT;
use crate::engine::{NEEDED, OUTPUTS};

const FLOOR_DB: f32 = -60.0;

pub(super) fn name(settings: &Settings, channel: usize) -> String {
    let names: &[&str] = match (settings.mode, settings.layout) {
        (Mode::Stereo | Mode::Binaural, _) => &["L", "R"],
        (Mode::Speakers, Layout::Quad) => &["L", "R", "Lb", "Rb"],
        (Mode::Speakers, Layout::FiveOne) => &["L", "R", "C", "LFE", "Ls", "Rs"],
        (Mode::Speakers, Layout::SevenOne | Layout::SevenOneFour) => {
            &["L", "R", "C", "LFE", "Lb", "Rb", "Ls", "Rs", "Ltf", "Rtf", "Ltb", "Rtb"]
        }
        (Mode::Ambisonic, _) => {
            &["W", "Y", "Z", "X", "V", "T", "R", "S", "U", "Q", "O", "M", "K", "L", "N", "P"]
        }
        _ => &[],
    };
    names.get(channel).map_or_else(|| (channel + 1).to_string(), |name| name.to_string())
}

/// From 0 to 1.
pub(super) fn height(board: &Board, channel: usize) -> f32 {
    remap_clamp(gain_to_db(board.readings().values[channel]), FLOOR_DB..=0.0, 0.0..=1.0)
}

pub(super) fn is_folded(board: &Board) -> bool {
    board.readings().values[NEEDED] > board.readings().values[OUTPUTS]
}

pub(super) fn show(board: &mut Board, rect: Rect, settings: &Settings) {
    let (_, mut inside) = board.section(rect, "Channels");
    let [outputs, needed] =
        [OUTPUTS, NEEDED].map(|index| (board.readings().values[index] as usize).max(2));
    if is_folded(board) {
        let text = format!(
            "This needs {needed} channels and the track has {outputs}, so it is folded down. Widen the track in your host."
        );
        let place = inside.cut_top(34.0);
        board.paragraph(place, &text, AMBER);
        board.announce(place, Role::Status, "Hint", &text);
    }
    let count = outputs.min(needed);
    let row = Rect::from_center_size(
        inside.center(),
        [inside.width().min(44.0 * count as f32), inside.height()].into(),
    );
    for channel in 0..count {
        let mut bar = row.cell(channel, [count, 1], 3.0);
        let (label, name) = (
            bar.cut_bottom(10.0).expand(3.0),
            if is_folded(board) { (channel + 1).to_string() } else { name(settings, channel) },
        );
        let color = if board.readings().values[channel] > 1.0 { RED } else { ACCENT };
        board.painter().rect_filled(bar, 2.0, WELL);
        board.painter().rect_filled(
            bar.with_min_y(bar.bottom() - bar.height() * height(board, channel)),
            2.0,
            color,
        );
        board.text(label, Align2::CENTER_CENTER, &name, plain(10.0), FAINT);
    }
}
