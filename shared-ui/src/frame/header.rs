//! The name, the preset, undo, A/B and the output.

use std::f32::consts::PI;

use egui::{Align2, Popup, Rect, Role, Sense, Stroke, Vec2, vec2};

use super::browser::Browser;
use super::saving::Saving;
use crate::history::Comparison;
use crate::layout::Cut;
use crate::plots::Meter;
use crate::theme::{CORNER, FAINT, GAP, PANEL, RAISED, SOFT, TEXT, WELL, plain, strong};
use crate::{Board, Icon};

const ZOOMS_PERCENT: [u16; 6] = [75, 100, 125, 150, 175, 200];
const BUTTON: f32 = 28.0;

pub(super) struct Header {
    meter: Meter,
    comparison: Comparison,
    saving: Saving,
}

impl Header {
    pub(super) fn new() -> Self {
        Self { meter: Meter::new(), comparison: Comparison::default(), saving: Saving::default() }
    }

    pub(super) fn show(&mut self, board: &mut Board, rect: Rect, browser: &mut Browser) {
        board.painter().rect_filled(rect, 0.0, PANEL);
        let mut row = rect.shrink2(vec2(2.0 * GAP, 0.0)).band(BUTTON);
        let descriptor = board.patch().descriptor();
        let bypass = descriptor.find("bypass").ok();
        name(board, &mut row);
        // At the left, it is still on the screen when the window has become too large for that.
        zoom(board, row.cut_left(50.0));
        let [meter, output] = [104.0, 116.0].map(|width| row.cut_right(width));
        let bypass_place = bypass.map(|_| row.cut_right(82.0));
        let width = row.width().min(590.0);
        let mut row = Rect::from_center_size(row.center().round(), vec2(width.round(), BUTTON));
        let [sides, steps, save] =
            [2.0 * BUTTON + 2.0, 2.0 * BUTTON, 52.0].map(|width| row.cut_right(width));
        preset(board, row, browser);
        if board.button(save, "Save", "Keeps this sound as a preset of your own.").clicked() {
            self.saving.start(board.patch());
        }
        self.saving.show(board, browser);
        self.undo_and_compare(board, steps, sides);
        bypass
            .zip(bypass_place)
            .into_iter()
            .for_each(|(id, place)| board.switch(place, id, "Bypass"));
        board.field(output, descriptor.output(), "Output");
        self.meter.show(board, meter);
    }

    fn undo_and_compare(&mut self, board: &mut Board, steps: Rect, sides: Rect) {
        let (can_undo, can_redo) =
            (board.session.history.can_undo(), board.session.history.can_redo());
        if board.icon_button(steps.cell(0, [2, 1], 0.0), Icon::Undo, "Undo", can_undo).clicked() {
            board.session.undo();
        }
        if board.icon_button(steps.cell(1, [2, 1], 0.0), Icon::Redo, "Redo", can_redo).clicked() {
            board.session.redo();
        }
        for (index, side) in ["A", "B"].into_iter().enumerate() {
            let (place, is_playing) =
                (sides.cell(index, [2, 1], 2.0), self.comparison.is_on_b == (index == 1));
            let response = board.option(place, side, Role::RadioButton, is_playing);
            board.draw_tab(&response, side, is_playing);
            let help = "Compares two versions of a sound. B starts as a copy of A.";
            if response.on_hover_text(help).clicked() && !is_playing {
                board.session.let_go();
                self.comparison.switch(&board.session.remote, &mut board.session.history);
            }
        }
    }
}

/// A standing wave, and the plugin's name.
fn name(board: &Board, row: &mut Rect) {
    let (logo, accent) = (row.cut_left(26.0), board.accent());
    for (height, color) in [(9.0, accent), (-9.0, accent), (4.0, FAINT), (-4.0, FAINT)] {
        let point =
            |part: f32| logo.left_center() + vec2(part * logo.width(), height * (PI * part).sin());
        board.painter().line(
            (0..=16).map(|step| point(step as f32 / 16.0)).collect(),
            Stroke::new(1.5, color),
        );
    }
    let name = board.patch().descriptor().identity.name;
    let (maker, own) = name.split_once(' ').unwrap_or(("", name));
    row.min.x = board.text(*row, Align2::LEFT_CENTER, maker, plain(16.0), TEXT).right() + 5.0;
    row.min.x = board.text(*row, Align2::LEFT_CENTER, own, strong(16.0), accent).right() + GAP;
}

fn preset(board: &mut Board, rect: Rect, browser: &mut Browser) {
    board.painter().rect_filled(rect, CORNER, WELL);
    let middle = rect.shrink2(vec2(BUTTON, 0.0));
    if board
        .icon_button(rect.with_max_x(middle.left()), Icon::Left, "Previous preset", true)
        .clicked()
    {
        browser.step(board, -1);
    }
    let response = board.target(middle, "Presets", Role::Button, Sense::click());
    if response.clicked() {
        browser.toggle(board);
    }
    if response.hovered() || browser.is_open {
        board.painter().rect_filled(middle, CORNER, RAISED);
    }
    let (label, is_edited) =
        (&board.patch().label, board.session.instance().is_edited(&board.patch().values));
    let mut inside = middle.shrink2(vec2(GAP, 0.0));
    board.icon(inside.cut_right(10.0).center(), Icon::Down, SOFT);
    let category = board.text(
        inside.with_min_x(inside.right() - 70.0),
        Align2::RIGHT_CENTER,
        &label.category,
        plain(11.5),
        FAINT,
    );
    let taken = board.text(
        inside.with_max_x(category.left() - 18.0),
        Align2::LEFT_CENTER,
        &label.name,
        strong(13.5),
        TEXT,
    );
    if is_edited {
        board.painter().circle_filled(
            taken.right_center() + Vec2::new(9.0, 0.0),
            3.0,
            board.accent(),
        );
    }
    let value = format!("{}{}", label.name, if is_edited { ", edited" } else { "" });
    board.ui.ctx().accesskit_node_builder(response.id, |node| node.set_value(value.as_str()));
    response.on_hover_text(format!("{value}. {}", label.description));
    if board
        .icon_button(rect.with_min_x(middle.right()), Icon::Right, "Next preset", true)
        .clicked()
    {
        browser.step(board, 1);
    }
}

fn zoom(board: &mut Board, rect: Rect) {
    let now = (board.ui.ctx().zoom_factor() * 100.0).round() as u16;
    let response = board.target(rect, "Zoom", Role::ComboBox, Sense::click());
    board.ui.ctx().accesskit_node_builder(response.id, |node| node.set_value(format!("{now} %")));
    if response.hovered() {
        board.painter().rect_filled(rect, CORNER, RAISED);
    }
    board.text(rect, Align2::CENTER_CENTER, &format!("{now} %"), plain(11.5), SOFT);
    Popup::menu(&response).show(|ui| {
        for percent in ZOOMS_PERCENT {
            if ui.selectable_label(percent == now, format!("{percent} %")).clicked() {
                ui.ctx().set_zoom_factor(f32::from(percent) / 100.0);
            }
        }
    });
    response.on_hover_text("Makes everything in the window larger or smaller.");
}
