//! The page of the pitch envelope and the LFO.

use shared_dsp::engine::fm::OPERATORS;
use shared_ui::Board;
use shared_ui::egui::{Align2, Rect, lerp, pos2};
use shared_ui::layout::Cut;
use shared_ui::theme::{FAINT, plain};

use super::operator::envelope;
use crate::ids;
use crate::settings::settings;

const POINTS: usize = 400;
const MOST_CYCLES: f32 = 24.0;

pub(super) fn show(board: &mut Board, rect: Rect) {
    let (pitch, ids) = (&ids().pitch, &ids().lfo);
    let [left, right] = rect.shares([1.0, 1.25]);
    envelope(board, left, "Pitch Envelope", (pitch, board.value(pitch[3].level)), OPERATORS);
    let (head, mut inside) = board.section(right, "LFO");
    let [wave, sync, key_sync] = head.with_min_x(head.right() - 420.0).shares([1.2, 1.0, 0.9]);
    board.menu(wave, ids.wave, "Wave");
    board.menu(sync, ids.sync, "Tempo");
    board.switch(key_sync, ids.key_sync, "Key Sync");
    let knobs: [Rect; 5] = inside.cut_bottom(86.0).columns();
    picture(board, inside);
    let is_free = board.value(ids.sync) == 0.0;
    let all = [
        (ids.rate, "Rate"),
        (ids.delay, "Delay"),
        (ids.fade, "Fade"),
        (ids.vibrato, "Vibrato"),
        (ids.tremolo, "Tremolo"),
    ];
    for (place, (id, label)) in knobs.into_iter().zip(all) {
        board.active_if(id != ids.rate || is_free, |board| _ = board.knob(place, id, label));
    }
}

/// The wave as a note gets it, through its delay and its fade.
fn picture(board: &Board, well: Rect) {
    let (lfo, plot) = (settings(&board.patch().values).lfo, well.shrink(10.0));
    let rate_hz = lfo.cycle_beats.map_or(lfo.rate_hz, |beats| 2.0 / beats);
    let length_s = 1.3 * (lfo.delay_s + lfo.fade_s) + 4.0 / rate_hz;
    let point = |part: f32| {
        let depth = ((part * length_s - lfo.delay_s) / lfo.fade_s.max(1e-6)).clamp(0.0, 1.0);
        let value = lfo.wave.value(0.5 + part * (length_s * rate_hz).min(MOST_CYCLES));
        pos2(lerp(plot.x_range(), part), plot.center().y - plot.height() / 2.0 * depth * value)
    };
    board.well(well);
    board.curve(
        (0..=POINTS).map(|step| point(step as f32 / POINTS as f32)).collect(),
        plot.center().y,
        board.accent(),
    );
    if lfo.cycle_beats.is_none() {
        board.text(
            well.shrink(3.0),
            Align2::RIGHT_BOTTOM,
            &format!("{length_s:.1} s"),
            plain(9.5),
            FAINT,
        );
    }
}
