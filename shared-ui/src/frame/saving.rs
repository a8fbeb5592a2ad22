//! The dialog that saves a preset.

use egui::{Align2, Key, Rect, vec2};
use shared_plugin::library::{self, Saved};
use shared_plugin::{Label, Patch};

use super::browser::Browser;
use crate::Board;
use crate::layout::Cut;
use crate::theme::{AMBER, FAINT, GAP, SOFT, plain};

const BOX_HEIGHT: f32 = 28.0;

#[derive(Default)]
pub(super) struct Saving {
    is_open: bool,
    has_just_opened: bool,
    label: Label,
    /// The file that the present name would replace.
    in_the_way: Option<String>,
    fault: Option<String>,
}

/// The command would find the factory's preset, and not the user's.
fn is_factory_name(patch: &Patch, name: &str) -> bool {
    library::factory(patch.descriptor())
        .iter()
        .any(|listed| listed.label.name.eq_ignore_ascii_case(name))
}

impl Saving {
    pub(super) fn start(&mut self, patch: &Patch) {
        let is_init = patch.label.category == "Init";
        let mut label = if is_init { Label::default() } else { patch.label.clone() };
        if is_factory_name(patch, &label.name) {
            label.name.insert_str(0, "My ");
        }
        *self = Self { is_open: true, has_just_opened: true, label, ..Self::default() };
    }

    pub(super) fn show(&mut self, board: &mut Board, browser: &mut Browser) {
        let mut is_open = self.is_open;
        board.dialog(&mut is_open, "Save a preset", vec2(500.0, 150.0), |board, rect| {
            self.form(board, rect, browser)
        });
        self.is_open = is_open;
    }

    /// Returns whether the preset has been saved.
    fn form(&mut self, board: &mut Board, mut rect: Rect, browser: &mut Browser) -> bool {
        let Label { name, category, description } = &mut self.label;
        let [name, category, description] =
            [("Name", name), ("Category", category), ("Description", description)].map(
                |(label, text)| {
                    let mut row = rect.cut_top(BOX_HEIGHT);
                    board.text(row.cut_left(80.0), Align2::LEFT_CENTER, label, plain(12.5), SOFT);
                    board.text_box(row, label, text)
                },
            );
        rect.min.y += GAP;
        if !board.ui.is_sizing_pass() && std::mem::take(&mut self.has_just_opened) {
            name.request_focus();
            board.select_all(name.id, &self.label.name);
        }
        if name.changed() {
            (self.in_the_way, self.fault) = (None, None);
        }
        let is_entered = (name | category | description).lost_focus()
            && board.ui.input(|input| input.key_pressed(Key::Enter));
        let place = rect.cut_right(100.0).band(BOX_HEIGHT);
        rect.max.x -= 2.0 * GAP;
        let replaces = self.in_the_way.is_some();
        let is_asked = if let Some(file) = &self.in_the_way {
            board.paragraph(
                rect,
                &format!("You already have {file}. Replace it, or choose another name."),
                AMBER,
            );
            board.button(place, "Replace", "Writes over the preset that you have.").clicked()
        } else {
            let advice = "Your tuning, MPE and MIDI settings are not part of a preset.";
            board.paragraph(
                rect,
                self.fault.as_deref().unwrap_or(advice),
                if self.fault.is_some() { AMBER } else { FAINT },
            );
            board.button(place, "Save preset", "Writes a file in your preset folder.").clicked()
                || is_entered
        };
        is_asked && self.save(board, browser, replaces)
    }

    fn save(&mut self, board: &mut Board, browser: &mut Browser, replaces: bool) -> bool {
        let mut patch = board.patch().clone();
        patch.label = Label {
            name: self.label.name.trim().into(),
            category: Some(self.label.category.trim())
                .filter(|text| !text.is_empty())
                .unwrap_or("Other")
                .into(),
            description: self.label.description.trim().into(),
        };
        let saved = match &browser.folder {
            _ if patch.label.name.is_empty() => Err("Give the preset a name.".into()),
            _ if is_factory_name(&patch, &patch.label.name) => {
                Err("A factory preset has that name. Choose another.".into())
            }
            Some(folder) => {
                library::save(&patch, folder, replaces).map_err(|error| error.to_string())
            }
            None => Err("There is no folder for presets: set ANTINODE_PRESETS to one.".into()),
        };
        (self.in_the_way, self.fault) = (None, None);
        match saved {
            Ok(Saved::Written(_)) => {
                board.session.choose(patch);
                browser.refresh(board);
                return true;
            }
            Ok(Saved::Exists(path)) => {
                self.in_the_way = path.file_name().map(|name| name.display().to_string())
            }
            Err(fault) => self.fault = Some(fault),
        }
        false
    }
}
