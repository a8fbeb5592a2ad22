//! What the framework loses on X11: the keys that an editor declines, and its first frame.

use egui::{Event, Key, Modifiers};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::present::ConnectionExt as _;
use x11rb::protocol::xproto::{
    ConnectionExt, EventMask, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, KeyButMask, KeyPressEvent,
};
use x11rb::rust_connection::RustConnection;

use crate::Keys;

pub(super) struct Relay {
    display: RustConnection,
    window: u32,
}

/// From X11's keysymdef.h. Tab is left out, because it is the way into the controls.
fn keysym(key: Key) -> Option<u32> {
    let function = key.name().strip_prefix('F').and_then(|number| number.parse::<u32>().ok());
    Some(match (key, key.symbol_or_name().as_bytes()) {
        (Key::Space, _) => 0x20,
        (Key::Minus, _) => 0x2d,
        (Key::Backspace, _) => 0xff08,
        (Key::Enter, _) => 0xff0d,
        (Key::Escape, _) => 0xff1b,
        (Key::Home, _) => 0xff50,
        (Key::ArrowLeft, _) => 0xff51,
        (Key::ArrowUp, _) => 0xff52,
        (Key::ArrowRight, _) => 0xff53,
        (Key::ArrowDown, _) => 0xff54,
        (Key::PageUp, _) => 0xff55,
        (Key::PageDown, _) => 0xff56,
        (Key::End, _) => 0xff57,
        (Key::Delete, _) => 0xffff,
        (_, [letter]) => letter.to_ascii_lowercase().into(),
        _ => 0xffbd + function?,
    })
}

impl Relay {
    pub(super) fn new(editor: &impl HasWindowHandle) -> Option<Self> {
        let window = match editor.window_handle().ok()?.as_raw() {
            RawWindowHandle::Xlib(handle) => handle.window.try_into().ok()?,
            RawWindowHandle::Xcb(handle) => handle.window.get(),
            _ => return None,
        };
        Some(Self { display: x11rb::connect(None).ok()?.0, window })
    }

    /// The framework asks for notice of its first frame, serial 0, before it listens. If the window
    /// is shown a frame late, it waits for ever. This repeats the notice for 128 frames.
    pub(super) fn announce_first_frame(&self) {
        const FRAMES: u64 = 128;
        for frame in (0..FRAMES).step_by(2) {
            if let Ok(request) = self.display.present_notify_msc(self.window, 0, 0, FRAMES, frame) {
                request.ignore_error();
            }
        }
        _ = self.display.flush();
    }

    pub(super) fn pass_on(&self, events: &[Event], wanted: Keys) {
        let is_wanted = |key| super::names(wanted).any(|name| Key::from_name(name) == Some(key));
        for event in events.iter().filter(|_| wanted != Keys::All) {
            if let Event::Key { key, pressed, modifiers, .. } = *event
                && !is_wanted(key)
            {
                self.send(key, pressed, modifiers);
            }
        }
    }

    fn send(&self, key: Key, is_down: bool, modifiers: Modifiers) -> Option<()> {
        let (setup, keysym) = (self.display.setup(), keysym(key)?);
        let count = setup.max_keycode - setup.min_keycode + 1;
        let map = self.display.get_keyboard_mapping(setup.min_keycode, count).ok()?.reply().ok()?;
        let mut keys = map.keysyms.chunks(map.keysyms_per_keycode.max(1).into());
        let code = setup.min_keycode + keys.position(|symbols| symbols.contains(&keysym))? as u8;
        let tree = self.display.query_tree(self.window).ok()?.reply().ok()?;
        let held = [
            (modifiers.shift, KeyButMask::SHIFT),
            (modifiers.ctrl, KeyButMask::CONTROL),
            (modifiers.alt, KeyButMask::MOD1),
        ];
        let event = KeyPressEvent {
            response_type: if is_down { KEY_PRESS_EVENT } else { KEY_RELEASE_EVENT },
            detail: code,
            root: tree.root,
            event: tree.parent,
            state: held
                .into_iter()
                .filter(|&(is_held, _)| is_held)
                .fold(KeyButMask::default(), |all, (_, mask)| all | mask),
            same_screen: true,
            ..KeyPressEvent::default()
        };
        let mask = if is_down { EventMask::KEY_PRESS } else { EventMask::KEY_RELEASE };
        self.display.send_event(true, tree.parent, mask, event).ok()?.ignore_error();
        self.display.flush().ok()
    }
}
