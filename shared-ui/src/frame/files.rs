//! Choosing and reading files, on a thread of our own so that the host never waits.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::time::{Duration, Instant};

use egui::{Align2, Key, Rect, vec2};
use shared_plugin::library::Listed;
use shared_plugin::{Error, Patch, Slot};

use crate::history::Snapshot;
use crate::layout::Cut;
use crate::session::Session;
use crate::theme::{FAINT, ROW, SOFT, TEXT, strong};
use crate::{Board, Icon};

/// Nobody cancels a dialog this soon, so none has opened.
const QUICKEST_CANCEL: Duration = Duration::from_millis(300);

enum Report {
    Reading(PathBuf),
    File(Slot, Patch),
    Preset(Patch),
    Failed(Error),
    NoDialog(Slot),
}

#[derive(Default)]
pub(crate) struct Loader {
    reports: Option<Receiver<Report>>,
    /// What is going on, in words.
    pub(super) doing: Option<String>,
    pub(super) has_failed: bool,
    folder: Option<PathBuf>,
    /// Where the system has no dialog, a path is typed.
    typed: Option<(Slot, String)>,
}

impl Loader {
    pub(crate) fn is_busy(&self) -> bool {
        self.reports.is_some()
    }
}

fn kind(patch: &Patch, slot: Slot) -> (&'static str, &'static [&'static str]) {
    match (slot, patch.descriptor().main_file) {
        (Slot::Main, Some(kind)) => (kind.name, kind.extensions),
        (Slot::Keymap, _) => ("Scala keyboard map", &["kbm", "KBM"]),
        _ => ("Scala scale", &["scl", "SCL"]),
    }
}

impl Session {
    /// Whatever was still loading is forgotten.
    fn in_background(&mut self, work: impl FnOnce(&Sender<Report>) + Send + 'static) {
        let ((sender, reports), instance) = (channel(), self.remote.instance().clone());
        let thread = std::thread::Builder::new().name("antinode loader".into()).spawn(move || {
            super::pinning::pin_library();
            work(&sender);
            drop(sender);
            instance.monitor().wake();
        });
        match thread {
            Ok(_) => self.loader.reports = Some(reports),
            Err(error) => self.notices.error(format!("Nothing can be loaded: {error}")),
        }
    }

    /// With no path, the user is asked for one.
    pub(crate) fn load_file(&mut self, slot: Slot, path: Option<PathBuf>) {
        let (mut patch, (name, extensions)) = (self.patch.clone(), kind(&self.patch, slot));
        let sample_rate_hz = self.instance().monitor().sample_rate_hz();
        let mut dialog = rfd::FileDialog::new().set_title(format!("Open a {name}"));
        dialog = dialog.add_filter(name, extensions).add_filter("All files", &["*"]);
        if let Some(folder) = &self.loader.folder {
            dialog = dialog.set_directory(folder);
        }
        self.loader.doing = Some(format!("Choose a {name} in the file dialog"));
        self.in_background(move |sender| {
            let start = Instant::now();
            let Some(path) = path.or_else(|| dialog.pick_file()) else {
                if start.elapsed() < QUICKEST_CANCEL {
                    _ = sender.send(Report::NoDialog(slot));
                }
                return;
            };
            _ = sender.send(Report::Reading(path.clone()));
            let loaded = patch.load_file(slot, &path).map(|()| patch.adapt(sample_rate_hz));
            _ = sender.send(loaded.map_or_else(Report::Failed, |()| Report::File(slot, patch)));
        });
    }

    pub(crate) fn load_preset(&mut self, listed: Listed) {
        let (mut patch, path) = (self.patch.clone(), listed.path().map(PathBuf::from));
        let load = move || match listed.load_into(&mut patch) {
            Ok(()) => Report::Preset(patch),
            Err(error) => Report::Failed(error),
        };
        if let Some(path) = path {
            self.loader.doing =
                Some(format!("Loading {}", path.file_name().unwrap_or_default().display()));
            self.in_background(move |sender| _ = sender.send(load()));
        } else {
            (self.loader.reports, self.loader.doing) = (None, None);
            self.take(load());
        }
    }

    pub(super) fn finish_loading(&mut self) {
        while let Some(reports) = &self.loader.reports {
            match reports.try_recv() {
                Ok(report) => self.take(report),
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => {
                    (self.loader.reports, self.loader.doing) = (None, None)
                }
            }
        }
    }

    fn take(&mut self, report: Report) {
        self.loader.has_failed = matches!(report, Report::Failed(_));
        self.notices.clear();
        match report {
            Report::Reading(path) => {
                self.loader.doing =
                    Some(format!("Loading {}", path.file_name().unwrap_or_default().display()));
                self.loader.folder = path.parent().map(PathBuf::from);
            }
            Report::NoDialog(slot) => self.loader.typed = Some((slot, String::new())),
            Report::Failed(error) => self.notices.error(error),
            Report::File(slot, loaded) => {
                self.change_file(|patch| patch.take_file(slot, &loaded));
                let warnings = loaded
                    .content()
                    .filter(|_| slot == Slot::Main)
                    .map_or(&[][..], |content| content.warnings());
                if !warnings.is_empty() {
                    self.notices.warn(format!(
                        "{}: {}",
                        loaded.file_name(slot).unwrap_or_default(),
                        warnings.join("; ")
                    ));
                }
            }
            Report::Preset(mut patch) => {
                let descriptor = patch.descriptor();
                let mix = descriptor.find("mix").ok().filter(|_| self.instance().is_mix_locked());
                for (id, _) in
                    descriptor.params().filter(|&(id, param)| param.is_players || Some(id) == mix)
                {
                    patch.values.set(id, self.patch.values[id]);
                }
                self.choose(patch);
            }
        }
    }

    /// An edited sound stays edited, unless the file brings a sound of its own.
    fn change_file(&mut self, change: impl FnOnce(&mut Patch) -> Result<(), Error>) {
        let mut patch = self.patch.clone();
        if let Err(error) = change(&mut patch) {
            return self.notices.error(error);
        }
        let values = patch.values.clone();
        if (&patch.label, &values) == (&self.patch.label, &self.patch.values) {
            patch.values = self.instance().chosen().values;
        }
        self.replace(Snapshot { chosen: patch, values });
    }
}

impl Board<'_> {
    /// The name of a slot's file, with buttons to load and to remove it.
    pub fn file_slot(&mut self, mut rect: Rect, slot: Slot, button: &str, when_empty: &str) {
        let (kind, _) = kind(self.patch(), slot);
        let help = format!("Opens a {kind}. It is kept inside your project.");
        if self.button(rect.cut_left(116.0), button, &help).clicked()
            && !self.session.loader.is_busy()
        {
            self.session.load_file(slot, None);
        }
        self.well(rect);
        let name = self.patch().file_name(slot).map(String::from);
        if name.is_some()
            && self
                .icon_button(rect.cut_right(ROW), Icon::Cross, &format!("Remove the {kind}"), true)
                .clicked()
        {
            self.session.change_file(|patch| patch.clear_file(slot));
        }
        let (text, color) = name.as_deref().map_or((when_empty, FAINT), |name| (name, TEXT));
        self.text(rect.shrink2(vec2(8.0, 0.0)), Align2::LEFT_CENTER, text, strong(11.5), color);
        self.announce(rect, egui::Role::Status, kind, text);
    }

    pub(super) fn path_dialog(&mut self) {
        let Some((slot, mut path)) = self.session.loader.typed.take() else { return };
        let mut is_open = true;
        self.dialog(&mut is_open, "Open a file", vec2(520.0, 74.0), |board, mut rect| {
            let advice = "The system's file dialog did not open. On Linux it needs xdg-desktop-portal or zenity. You can type or paste the file's path here.";
            board.paragraph(rect.cut_top(38.0), advice, SOFT);
            let place = rect.cut_right(80.0);
            let response = board.text_box(rect, "Path", &mut path);
            if path.is_empty() {
                response.request_focus();
            }
            let is_entered = response.lost_focus() && board.ui.input(|input| input.key_pressed(Key::Enter));
            let is_asked = board.button(place, "Open", "Loads the file.").clicked() || is_entered;
            let typed = path.trim().trim_matches('"');
let at_home = typed.strip_prefix("~/").zip(std::env::home_dir());
let file = at_home.map_or(typed.into(), |(rest, home)| home.join(rest));
let is_there = is_asked && file.is_file();
if is_asked { board.session.load_file(slot, Some(file)); }
is_there
        });
        self.session.loader.typed = is_open.then_some((slot, path));
    }
}
