//! The preset browser, which takes the panel's place so that the keyboard can still be played.

use std::path::PathBuf;

use egui::{Align2, Key, Rect};
use shared_plugin::library::{self, Listed};

use crate::layout::Cut;
use crate::theme::{FAINT, RAISED, ROW, SOFT, TEXT, plain, strong};
use crate::{Board, Icon};

const COLUMN_WIDTH: f32 = 200.0;
const ROW_HEIGHT: f32 = 28.0;

#[derive(Clone, Default, PartialEq)]
enum Shelf {
    #[default]
    All,
    Yours,
    Category(String),
}

#[derive(Default)]
pub(super) struct Browser {
    pub(super) is_open: bool,
    pub(super) folder: Option<PathBuf>,
    /// Read when they are first needed, and again whenever the browser opens.
    presets: Vec<Listed>,
    search: String,
    shelf: Shelf,
    /// The last that was chosen, for when two have the same label.
    latest: Option<Listed>,
    has_just_opened: bool,
    has_stepped: bool,
}

impl Shelf {
    fn holds(&self, listed: &Listed) -> bool {
        match self {
            Self::All => true,
            Self::Yours => listed.path().is_some(),
            Self::Category(category) => listed.label.category.eq_ignore_ascii_case(category),
        }
    }
}

impl Browser {
    pub(super) fn new(folder: Option<PathBuf>) -> Self {
        Self { folder, ..Self::default() }
    }

    pub(super) fn refresh(&mut self, board: &Board) {
        self.presets = library::factory(board.patch().descriptor());
        self.presets.extend(self.folder.as_deref().map(library::list).unwrap_or_default());
    }

    pub(super) fn toggle(&mut self, board: &Board) {
        (self.is_open, self.has_just_opened, self.has_stepped) = (!self.is_open, true, true);
        self.search.clear();
        self.refresh(board);
    }

    /// Those that have every word of the search somewhere in their label.
    fn found(&self, shelf: &Shelf) -> Vec<&Listed> {
        let search = if self.is_open { self.search.to_lowercase() } else { String::new() };
        let has_words = |listed: &&Listed| {
            let label = &listed.label;
            let text =
                format!("{} {} {}", label.name, label.category, label.description).to_lowercase();
            search.split_whitespace().all(|word| text.contains(word))
        };
        let mut found: Vec<_> =
            self.presets.iter().filter(|listed| shelf.holds(listed)).filter(has_words).collect();
        // The very name comes first, then names with those words, then the rest.
        found.sort_by_key(|listed| {
            let name = listed.label.name.to_lowercase();
            (name != search.trim(), !name.contains(search.trim()))
        });
        found
    }

    fn place_of_present(&self, board: &Board, found: &[&Listed]) -> Option<usize> {
        let is_present = |listed: &&Listed| listed.label == board.patch().label;
        let latest = found
            .iter()
            .position(|listed| is_present(listed) && Some(*listed) == self.latest.as_ref());
        latest.or_else(|| found.iter().position(is_present))
    }

    fn choose(&mut self, board: &mut Board, listed: Listed) {
        board.session.load_preset(listed.clone());
        self.latest = Some(listed);
    }

    /// Goes on through the presets in view, or through the file that the sound came from.
    pub(super) fn step(&mut self, board: &mut Board, by: isize) {
        let stepped =
            |from: usize, count: usize| (from as isize + by).rem_euclid(count as isize) as usize;
        let is_from_file = board.patch().label.category.is_empty() && !self.is_open;
        if let Some(entry) = board.patch().entry().filter(|_| is_from_file) {
            return board.select_entry(stepped(entry, board.patch().entries().len()));
        }
        if self.presets.is_empty() {
            self.refresh(board);
        }
        let found = self.found(if self.is_open { &self.shelf } else { &Shelf::All });
        // One that could not be read did not become the sound, and has to be passed all the same.
        let unreadable = self.latest.as_ref().filter(|_| board.session.loader.has_failed);
        let place = found.iter().position(|&listed| Some(listed) == unreadable);
        let next = place
            .or_else(|| self.place_of_present(board, &found))
            .map_or(0, |from| stepped(from, found.len()));
        if let Some(&listed) = found.get(next) {
            self.choose(board, listed.clone());
            self.has_stepped = true;
        }
    }

    pub(super) fn show(&mut self, board: &mut Board, mut rect: Rect) {
        let side = rect.cut_left(190.0);
        let about = rect.cut_bottom(84.0);
        let (mut head, list) = board.section(rect, "Presets");
        let corner = head.cut_right(ROW);
        if board.patch().descriptor().find("mix").is_ok() {
            let mut is_locked = board.session.instance().is_mix_locked();
            board.toggle(
                head.cut_right(96.0),
                "Lock mix",
                "Keeps the mix as it is while you browse.",
                &mut is_locked,
            );
            board.session.instance().lock_mix(is_locked);
        }
        self.search_box(board, head.cut_left(280.0));
        self.list(board, list);
        self.shelves(board, side);
        if board.icon_button(corner, Icon::Cross, "Close the browser", true).clicked()
            || board.ui.input(|input| input.key_pressed(Key::Escape))
        {
            self.is_open = false;
        }
        let (_, mut inside) = board.section(about, "Playing now");
        let label = &board.patch().label;
        board.text(
            inside.cut_top(14.0).shrink2(egui::vec2(4.0, 0.0)),
            Align2::LEFT_CENTER,
            &label.name,
            strong(14.0),
            TEXT,
        );
        board.paragraph(inside.expand2(egui::vec2(-4.0, 3.0)), &label.description, SOFT);
    }

    fn search_box(&mut self, board: &mut Board, rect: Rect) {
        let response = board.text_box(rect, "Search", &mut self.search);
        if std::mem::take(&mut self.has_just_opened) {
            response.request_focus();
        } else if response.lost_focus() && board.ui.input(|input| input.key_pressed(Key::Enter)) {
            if self.place_of_present(board, &self.found(&self.shelf)).is_none() {
                self.step(board, 1);
            }
            self.is_open = false;
        }
        if response.changed() {
            self.shelf = Shelf::All;
        }
        match board.presses(&response, [Key::ArrowUp, Key::ArrowDown]) as isize {
            0 => {}
            by => self.step(board, by),
        }
    }

    fn shelves(&mut self, board: &mut Board, rect: Rect) {
        let mut categories: Vec<_> =
            self.presets.iter().skip(1).map(|listed| listed.label.category.clone()).collect();
        categories.retain(|category| !category.is_empty());
        categories.sort_by_key(|category| category.to_lowercase());
        categories.dedup_by(|a, b| a.eq_ignore_ascii_case(b));
        let shelves: Vec<_> = [Shelf::All, Shelf::Yours]
            .into_iter()
            .chain(categories.into_iter().map(Shelf::Category))
            .collect();
        let (_, inside) = board.section(rect, "Categories");
        board.scrolling(
            inside,
            "categories",
            (shelves.len(), ROW_HEIGHT),
            None,
            |board, row, rect| {
                let text = match &shelves[row] {
                    Shelf::All => "All presets",
                    Shelf::Yours => "Your presets",
                    Shelf::Category(category) => category,
                };
                let count = self.found(&shelves[row]).len().to_string();
                if board
                    .list_row(
                        rect.shrink(1.0),
                        &format!("Category {text}"),
                        [text, &count],
                        shelves[row] == self.shelf,
                    )
                    .clicked()
                {
                    self.shelf = shelves[row].clone();
                }
            },
        );
    }

    fn list(&mut self, board: &mut Board, rect: Rect) {
        let reveals = std::mem::take(&mut self.has_stepped);
        let found = self.found(&self.shelf);
        board.well(rect);
        if found.is_empty() {
            let advice = match &self.folder {
                Some(folder) if self.search.is_empty() => {
                    format!("Presets that you save appear here, and in {}", folder.display())
                }
                _ => "No preset has all of those words.".into(),
            };
            board.text(rect.shrink(8.0), Align2::CENTER_CENTER, &advice, plain(12.5), FAINT);
        }
        let (present, mut chosen) = (self.place_of_present(board, &found), None);
        // Down the first column and then the next, as far as there is room.
        let (rect, columns) = (rect.shrink(6.0), ((rect.width() / COLUMN_WIDTH) as usize).max(1));
        let rows = found
            .len()
            .div_ceil(columns)
            .max((rect.height() / ROW_HEIGHT) as usize)
            .min(found.len());
        let reveal = present.filter(|_| reveals).map(|index| index % rows);
        board.scrolling(rect, "presets", (rows, ROW_HEIGHT), reveal, |board, row, rect| {
            for (column, index) in (row..found.len()).step_by(rows).enumerate() {
                let (label, path) = (&found[index].label, found[index].path());
                let file = path.and_then(|path| path.file_name());
                let name = file.map_or(label.name.clone(), |file| {
                    format!("{} ({})", label.name, file.display())
                });
                let remark = if path.is_some() { "Yours" } else { &label.category };
                let place = rect.cell(column, [columns, 1], 13.0).shrink(1.0);
                if column > 0 {
                    board.painter().vline(place.left() - 7.5, rect.y_range(), (1.0, RAISED));
                }
                let response =
                    board.list_row(place, &name, [&label.name, remark], present == Some(index));
                if response.clicked() {
                    chosen = Some((found[index].clone(), response.double_clicked()));
                }
                response.on_hover_text(&label.description);
            }
        });
        if let Some((listed, is_final)) = chosen {
            self.choose(board, listed);
            self.is_open &= !is_final;
        }
    }
}
