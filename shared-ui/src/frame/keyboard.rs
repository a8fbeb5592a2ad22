//! The keys and wheels on the screen.

use egui::{
    Align2, Color32, CornerRadius, Key, Pos2, Rect, Role, Sense, Stroke, lerp, remap_clamp,
};

use crate::Board;
use crate::layout::Cut;
use crate::session::Session;
use crate::theme::{BACK, FAINT, LINE, plain};

/// C1 to C7.
const KEYS: std::ops::RangeInclusive<u8> = 24..=96;
const WHITE_KEYS: f32 = 43.0;
const WHITE: Color32 = Color32::from_rgb(0xc9, 0xce, 0xd9);
/// Where each key of an octave has its middle, in white keys.
const PLACES: [f32; 12] = [0.5, 0.92, 1.5, 2.08, 2.5, 3.5, 3.88, 4.5, 5.0, 5.5, 6.12, 6.5];
const NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];

pub(super) struct Keyboard {
    pressed: Option<u8>,
    /// The key that Enter plays.
    cursor: u8,
    /// From -1 to 1.
    bend: f32,
    wheel: f32,
}

impl Default for Keyboard {
    fn default() -> Self {
        Self { pressed: None, cursor: 60, bend: 0.0, wheel: 0.0 }
    }
}

fn is_black(key: u8) -> bool {
    NAMES[usize::from(key % 12)].len() == 2
}

fn name(key: u8) -> String {
    format!("{}{}", NAMES[usize::from(key % 12)], key / 12 - 1)
}

fn place(rect: Rect, key: u8) -> Rect {
    let width = rect.width() / WHITE_KEYS;
    let middle = rect.left()
        + width * (f32::from((key - KEYS.start()) / 12 * 7) + PLACES[usize::from(key % 12)]);
    let (half, length) = if is_black(key) { (0.31 * width, 0.6) } else { (0.5 * width - 0.5, 1.0) };
    let x = (middle - half).round()..=(middle - half).round() + (2.0 * half).floor();
    Rect::from_x_y_ranges(x, rect.top()..=lerp(rect.y_range(), length))
}

/// The key under the pointer, and a velocity that grows towards its front.
fn key_at(rect: Rect, pointer: Pos2) -> Option<(u8, u8)> {
    let under = KEYS.filter(|&key| place(rect, key).expand(1.0).contains(pointer));
    let key = under.max_by_key(|&key| is_black(key))?;
    Some((key, remap_clamp(pointer.y, place(rect, key).y_range(), 30.0..=127.0) as u8))
}

impl Keyboard {
    pub(super) fn release(&mut self, session: &Session) {
        self.press(session, None);
        self.set_bend(session, 0.0);
    }

    fn press(&mut self, session: &Session, wanted: Option<(u8, u8)>) {
        if wanted.map(|(key, _)| key) != self.pressed {
            // The new key goes down first, so that a slide is legato.
            wanted
                .into_iter()
                .for_each(|(key, velocity)| session.instance().play([0x90, key, velocity]));
            self.pressed.into_iter().for_each(|key| session.instance().play([0x80, key, 0]));
            self.pressed = wanted.map(|(key, _)| key);
        }
    }

    fn set_bend(&mut self, session: &Session, bend: f32) {
        if std::mem::replace(&mut self.bend, bend) != bend {
            let value = (8192.0 + bend * 8191.0) as u16;
            session.instance().play([0xe0, (value & 127) as u8, (value >> 7) as u8]);
        }
    }

    pub(super) fn show(&mut self, board: &mut Board, mut rect: Rect) {
        let wheels = rect.cut_left(64.0);
        let (bend, is_held) = wheel(
            board,
            wheels.cell(0, [2, 1], 4.0),
            ["Bend wheel", "Bend"],
            0.5 + self.bend / 2.0,
        );
        self.set_bend(board.session, if is_held { 2.0 * bend - 1.0 } else { 0.0 });
        let (travel, _) =
            wheel(board, wheels.cell(1, [2, 1], 4.0), ["Mod wheel", "Mod"], self.wheel);
        if std::mem::replace(&mut self.wheel, travel) != travel {
            board.session.instance().play([0xb0, 1, (travel * 127.0).round() as u8]);
        }
        self.keys(board, rect);
    }

    fn keys(&mut self, board: &mut Board, rect: Rect) {
        let response = board.target(rect, "Keyboard", Role::Slider, Sense::click_and_drag());
        let [right, down] = board.arrows(&response);
        let moved = (right - 12 * down) as f32;
        self.cursor = ((f32::from(self.cursor) + moved) as u8).clamp(*KEYS.start(), *KEYS.end());
        // A quick click may come and go within one frame.
        let pointed = response
            .interact_pointer_pos()
            .filter(|_| response.is_pointer_button_down_on() || response.clicked());
        let is_entered = response.has_focus()
            && board.ui.input(|input| input.key_down(Key::Enter) && input.focused);
        self.press(
            board.session,
            pointed
                .and_then(|pointer| key_at(rect, pointer))
                .or(is_entered.then_some((self.cursor, 100))),
        );
        if response.clicked() {
            board.ui.ctx().request_repaint();
        }
        board
            .ui
            .ctx()
            .accesskit_node_builder(response.id, |node| node.set_value(name(self.cursor)));
        let corners = CornerRadius { sw: 3, se: 3, ..CornerRadius::ZERO };
        for key in KEYS.filter(|&key| !is_black(key)).chain(KEYS.filter(|&key| is_black(key))) {
            let is_down = board.readings().keys_down >> key & 1 == 1 || self.pressed == Some(key);
            let (place, resting) = (place(rect, key), if is_black(key) { BACK } else { WHITE });
            board.painter().rect_filled(
                place,
                corners,
                if is_down { board.accent() } else { resting },
            );
            if key == self.cursor && response.has_focus() && board.session.shows_focus {
                board.painter().circle_filled(
                    place.center_bottom() - egui::vec2(0.0, 17.0),
                    3.0,
                    FAINT,
                );
            }
            if key % 12 == 0 {
                board.text(
                    place.translate(egui::vec2(0.0, -2.0)).expand2(egui::vec2(3.0, 0.0)),
                    Align2::CENTER_BOTTOM,
                    &name(key),
                    plain(9.0),
                    LINE,
                );
            }
        }
    }
}

/// Returns the travel, from 0 to 1, and whether the user has hold of it.
fn wheel(board: &mut Board, rect: Rect, [name, label]: [&str; 2], mut travel: f32) -> (f32, bool) {
    let response = board.target(rect, name, Role::Slider, Sense::drag());
    let track = rect.with_max_y(rect.bottom() - 13.0).shrink2(egui::vec2(5.0, 0.0));
    travel += -0.1 * board.arrows(&response)[1] as f32 - response.drag_delta().y / 80.0;
    let travel = travel.clamp(0.0, 1.0);
    let is_keyed = response.has_focus()
        && board.ui.input(|input| input.key_down(Key::ArrowUp) || input.key_down(Key::ArrowDown));

    board
        .ui
        .ctx()
        .accesskit_node_builder(response.id, |node| node.set_numeric_value(travel.into()));
    board.well(track);
    let y = lerp(track.bottom() - 4.0..=track.top() + 4.0, travel);
    board.painter().hline(track.shrink(3.0).x_range(), y, Stroke::new(3.0, board.accent()));
    board.text(rect, Align2::CENTER_BOTTOM, label, plain(9.5), FAINT);
    (travel, response.dragged() || is_keyed)
}
