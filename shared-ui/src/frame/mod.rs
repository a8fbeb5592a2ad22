//! The frame that every panel sits in.

mod browser;
mod files;
mod footer;
mod header;
mod keyboard;
mod notices;
mod pacing;
mod pinning;
mod saving;

use std::path::PathBuf;

use egui::{Context, Event, Key, Modifiers, Rect, Role, Sense, Ui, Vec2, ViewportCommand};
pub(crate) use files::Loader;
pub(crate) use notices::Notices;
use shared_plugin::Slot;
use shared_plugin::host::Remote;
use shared_plugin::library;

use self::browser::Browser;
use self::footer::Footer;
use self::header::Header;
use crate::layout::Cut;
use crate::session::Session;
use crate::theme::{self, BACK, FAINT, GAP};
use crate::{Board, Icon, Panel};

const HEADER_HEIGHT: f32 = 46.0;
const FOOTER_HEIGHT: f32 = 70.0;

/// The keys that an editor wants. The others are for the host.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Keys {
    /// No control has the focus.
    None,
    /// Those that move the focus and work a control.
    Moving,
    /// As `Moving`, and what starts a number.
    MovingAndDigits,
    /// Those of undo and redo, while the command key is down.
    Undo,
    /// Text is being typed.
    All,
}

/// A panel with its frame.
pub struct Editor {
    panel: Box<dyn Panel>,
    session: Session,
    header: Header,
    footer: Footer,
    browser: Browser,
    keys: Keys,
}

impl Editor {
    /// See [`opening`](Self::opening) before the first frame.
    pub fn new(remote: Remote, panel: Box<dyn Panel>) -> Self {
        let browser = Browser::new(library::user_folder(remote.instance().descriptor()));
        let session = Session::new(remote, panel.accent());
        Self {
            panel,
            session,
            header: Header::new(),
            footer: Footer::default(),
            browser,
            keys: Keys::None,
        }
    }

    /// Keeps the user's presets in another folder.
    pub fn with_preset_folder(self, folder: PathBuf) -> Self {
        Self { browser: Browser::new(Some(folder)), ..self }
    }

    pub(crate) fn connect(&mut self, remote: Remote) {
        self.session.remote = remote;
    }

    /// The least size, and the size at first, in points.
    pub fn sizes(&self) -> [Vec2; 2] {
        self.panel.sizes()
    }

    /// What has to be done with each new window's context, before its first frame.
    pub fn opening(&self) -> impl FnOnce(&Context) + use<> {
        let (accent, instance) = (self.panel.accent(), self.session.remote.instance().clone());
        move |context| {
            theme::install(context, accent);
            context.add_plugin(pacing::Pacing::default());
            instance.monitor().watch(true);
        }
    }

    /// The window has closed, perhaps in the middle of a drag or a note.
    pub fn close(&mut self) {
        self.session.let_go();
        self.session.end_audition();
        self.footer.release(&self.session);
        (self.session.typing, self.session.is_learning) = (None, false);
        self.session.instance().learn().listen(None);
        self.session.instance().monitor().watch(false);
    }

    /// Loads a file in the background, as if the user had chosen it in the dialog.
    pub fn load(&mut self, slot: Slot, path: PathBuf) {
        self.session.load_file(slot, Some(path));
    }

    /// Whether a file is being chosen or loaded.
    pub fn is_loading(&self) -> bool {
        self.session.loader.is_busy()
    }

    /// The keys that it wants, as of the last frame.
    pub fn keys(&self) -> Keys {
        self.keys
    }

    /// Draws a frame, and handles its input.
    pub fn show(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        self.session.begin_frame(&context);
        self.session.finish_loading();
        self.take_keys(&context);
        let (window, least) = (context.content_rect(), self.sizes()[0]);
        let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(window));
        ui.set_clip_rect(window);
        ui.painter().rect_filled(window, 0.0, BACK);
        // A host may insist on a window that is too small.
        let is_cramped = [window.width() < least.x - 1.0, window.height() < least.y - 1.0];
        egui::ScrollArea::new(is_cramped).show(ui, |ui| {
            let (_, rect) = ui.allocate_space(window.size().max(least));
            self.show_parts(ui, rect, window);
        });
        self.session.end_frame(&context);
        self.keys = match context.memory(|memory| memory.focused()) {
            None => Keys::None,
            Some(_) if context.text_edit_focused() => Keys::All,
            Some(_) if context.input(|input| input.modifiers.command) => Keys::Undo,
            Some(_) if self.session.takes_digits => Keys::MovingAndDigits,
            Some(_) => Keys::Moving,
        };
    }

    fn show_parts(&mut self, ui: &mut Ui, mut rect: Rect, window: Rect) {
        let board = &mut Board { ui, session: &mut self.session };
        self.header.show(board, rect.cut_top(HEADER_HEIGHT), &mut self.browser);
        let mut body = rect.shrink2(Vec2::new(GAP, 0.0)).with_max_y(rect.bottom() - GAP);
        let has_keys = board.patch().descriptor().identity.kind.takes_notes();
        let footer = has_keys.then(|| body.cut_bottom(FOOTER_HEIGHT));
        if self.browser.is_open {
            self.browser.show(board, body);
        } else {
            self.panel.show(board, body);
        }
        footer.into_iter().for_each(|rect| self.footer.show(board, rect));
        board.path_dialog();
        // Over a keyboard, a notice lies low enough to leave the panel's last row free.
        board.notices(body.with_max_y(body.bottom() + if has_keys { 3.0 * GAP } else { 0.0 }));
        board.typing_box();
        grip(board, window, self.panel.sizes()[0]);
    }

    fn take_keys(&mut self, context: &Context) {
        let session = &mut self.session;
        let is_key = |event: &Event| {
            matches!(
                event,
                Event::Key {
                    key: Key::Tab
                        | Key::ArrowUp
                        | Key::ArrowDown
                        | Key::ArrowLeft
                        | Key::ArrowRight,
                    ..
                }
            )
        };
        if self.keys == Keys::All {
            session.shows_focus |= context.input(|input| input.key_pressed(Key::Tab));
            return;
        }
        context.input_mut(|input| {
            session.shows_focus |= input.events.iter().any(is_key);
            // Space starts the host's transport, and must not also press a button here.
            input.events.retain(|event| !matches!(event, Event::Key { key: Key::Space, .. }));
            // With no focus the host gets these keys, and undoes a step of its own.
            if self.keys != Keys::None {
                let shifted = Modifiers::COMMAND | Modifiers::SHIFT;
                if input.consume_key(shifted, Key::Z)
                    || input.consume_key(Modifiers::COMMAND, Key::Y)
                {
                    session.redo();
                } else if input.consume_key(Modifiers::COMMAND, Key::Z) {
                    session.undo();
                }
            }
        });
    }
}

/// Many hosts give a plugin's window no border to drag.
fn grip(board: &mut Board, window: Rect, least: Vec2) {
    let rect = Rect::from_min_max(window.max - Vec2::splat(14.0), window.max);
    let response = board.target(rect, "Window size", Role::Splitter, Sense::drag());
    board.icon(rect.center(), Icon::Grip, FAINT);
    let keyed = Vec2::from(board.arrows(&response).map(|presses| presses as f32));
    let dragged = response.interact_pointer_pos().filter(|_| response.drag_delta() != Vec2::ZERO);
    let size = dragged
        .map_or(window.size() + 20.0 * keyed, |pointer| pointer - window.min + rect.size() / 2.0);
    if size != window.size() {
        board.ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(size.max(least).round()));
    }
    response.on_hover_and_drag_cursor(egui::CursorIcon::ResizeNwSe);
}
