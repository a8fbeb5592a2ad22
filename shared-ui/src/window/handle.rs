//! The framework's window, closed to the end.
//!
//! On X11 it mostly returns from closing while the window's thread still runs. That thread could
//! then disturb the next window, or run on in a library that the host has unloaded.

use std::cell::Cell;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use nice_plug_egui::EguiEditorHandle;
use nice_plug_egui::baseview::{self, Error};
use shared_plugin::host::nice_plug::editor::dpi::NativeSize;
use shared_plugin::host::nice_plug::editor::{EditorHandle, ParentWindowHandle};

const LONGEST_WAIT: Duration = Duration::from_secs(3);

/// Dropping it waits until its [`Tether`] is gone.
pub(super) struct Waiter(Receiver<()>);

pub(super) struct Tether(#[allow(dead_code, reason = "only its end matters")] Sender<()>);

pub(super) fn tether() -> (Tether, Waiter) {
    let (sender, receiver) = channel();
    (Tether(sender), Waiter(receiver))
}

impl Tether {
    /// Elsewhere a window runs on the host's thread, and there is nothing to wait for.
    pub(super) fn tie_to_this_thread(self) {
        thread_local!(static TIED: Cell<Option<Tether>> = const { Cell::new(None) });
        if cfg!(target_os = "linux") {
            TIED.set(Some(self));
        }
    }
}

impl Drop for Waiter {
    fn drop(&mut self) {
        _ = self.0.recv_timeout(LONGEST_WAIT);
    }
}

/// The fields are dropped in this order.
pub struct Opened {
    pub(super) window: baseview::Window,
    pub(super) _waiter: Waiter,
    #[cfg(target_os = "linux")]
    pub(super) relay: super::SharedRelay,
}

impl Opened {
    fn announce_first_frame(&self) {
        #[cfg(target_os = "linux")]
        if let Some(relay) = self.relay.get() {
            relay.announce_first_frame();
        }
    }
}

pub struct Handle(pub(super) EguiEditorHandle);

impl EditorHandle for Handle {
    type Window = Opened;
    type Error = Error;

    fn run_until_closed(opened: Opened) -> Result<(), Error> {
        opened.announce_first_frame();
        EguiEditorHandle::run_until_closed(opened.window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, opened: &Opened) -> Result<(), Error> {
        self.0.set_parent(parent, &opened.window)
    }

    fn show(&self, opened: &Opened) -> Result<(), Error> {
        self.0.show(&opened.window).inspect(|()| opened.announce_first_frame())
    }

    fn hide(&self, opened: &Opened) -> Result<(), Error> {
        self.0.hide(&opened.window)
    }

    fn set_size(&self, size: NativeSize<u32>, opened: &Opened) -> Result<(), Error> {
        self.0.set_size(size, &opened.window)
    }

    fn adjust_size(&self, size: NativeSize<u32>, opened: &Opened) -> Option<NativeSize<u32>> {
        self.0.adjust_size(size, &opened.window)
    }

    fn set_fallback_scale_factor(&self, scale: f64, opened: &Opened) -> Result<(), Error> {
        self.0.set_fallback_scale_factor(scale, &opened.window)
    }

    fn host_main_thread_callback(&self, opened: &Opened) {
        self.0.host_main_thread_callback(&opened.window);
    }

    fn state_changed(&self) {
        self.0.state_changed();
    }

    fn param_value_changed(&self, id: &str, travel: f32) {
        self.0.param_value_changed(id, travel);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.0.param_modulation_changed(id, offset);
    }
}
