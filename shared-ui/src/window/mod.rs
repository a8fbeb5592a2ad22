//! An editor in a host's window, through nice-plug.

#[cfg(target_os = "linux")]
mod graphics;
mod handle;
#[cfg(target_os = "linux")]
mod x11;

use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use egui::Vec2;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, Frame, Key, KeyCapture, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};
use shared_plugin::host::nice_plug::context::gui::GuiContext;
use shared_plugin::host::nice_plug::editor::dpi::{LogicalSize, NativeSize};
use shared_plugin::host::nice_plug::editor::{
    self, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor,
};
use shared_plugin::host::{self, Instance, Remote};

use self::handle::{Handle, Opened, Tether, tether};
use crate::{Editor, Keys, Panel};

const ZOOMS: std::ops::RangeInclusive<f32> = 0.75..=2.0;
const MOST_POINTS: f32 = 8192.0;

/// Filled by the window's thread.
#[cfg(target_os = "linux")]
type SharedRelay = Arc<std::sync::OnceLock<x11::Relay>>;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The editor of one instance. It outlives its windows, and keeps its undo and its A/B.
pub struct Window {
    instance: Arc<Instance>,
    editor: Arc<Mutex<Editor>>,
    sizes: [Vec2; 2],
    /// The system's pixels for each point, as of the last window.
    scale: Arc<Mutex<f64>>,
    repaint: RepaintNotifier,
}

impl Window {
    /// It opens when the host asks.
    pub fn new(instance: Arc<Instance>, panel: Box<dyn Panel>) -> Self {
        let (repaint, sizes) = (RepaintNotifier::new(), panel.sizes());
        let waker = repaint.clone();
        instance.monitor().set_waker(move || waker.request_repaint());
        let editor = Editor::new(Remote::new(instance.clone(), None), panel);
        Self {
            instance,
            editor: Arc::new(Mutex::new(editor)),
            sizes,
            scale: Arc::new(Mutex::new(1.0)),
            repaint,
        }
    }

    /// The size in points, and the zoom. The framework does not save them.
    fn remembered(&self) -> (Vec2, f32) {
        let is_sane = |window: &host::Window| {
            ZOOMS.contains(&window.zoom) && window.width.max(window.height) <= MOST_POINTS
        };
        let window = self.instance.window().filter(is_sane);
        window.map_or((self.sizes[1], 1.0), |window| {
            (Vec2::new(window.width, window.height).max(self.sizes[0]), window.zoom)
        })
    }
}

impl editor::Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        // The framework takes a size only when it is created, so each window gets a new one.
        let (size, zoom) = self.remembered();
        let state = EguiEditorState::from_size(LogicalSize::new(size.x, size.y), zoom);
        let settings = EguiNiceSettings::new()
            .with_tile(self.instance.descriptor().identity.name)
            .with_resize_hint(self.resize_hint());
        let window = host::Window { width: size.x, height: size.y, zoom };
        let (tether, waiter) = tether();
        #[cfg(target_os = "linux")]
        let relay = SharedRelay::default();
        let app = App {
            tether: Some(tether),
            instance: self.instance.clone(),
            editor: self.editor.clone(),
            scale: self.scale.clone(),
            window,
            has_failed: false,
            #[cfg(target_os = "linux")]
            relay: relay.clone(),
        };
        let inner = create_egui_editor(state, self.repaint.clone(), settings, app)
            .ok_or("the editor was not created")?;
        let spawned =
            inner.spawn(parent, wait_for_parent, fallback_scale_factor, gui_context, host)?;
        // The framework's own size leaves out the scale until the window is first resized.
        *lock(&self.scale) = spawned.window.size().scale_factor;
        Ok(SpawnedEditor {
            handle: Handle(spawned.handle),
            window: Opened {
                window: spawned.window,
                _waiter: waiter,
                #[cfg(target_os = "linux")]
                relay,
            },
        })
    }

    fn size(&self) -> NativeSize<u32> {
        let (size, zoom) = self.remembered();
        NativeSize::from_size(
            LogicalSize::new(size.x * zoom, size.y * zoom).into(),
            *lock(&self.scale),
        )
    }

    fn resize_hint(&self) -> ResizeHint {
        let least = self.sizes[0] * *ZOOMS.start();
        ResizeHint::resizable().with_min_logical_size(LogicalSize::new(least.x, least.y))
    }
}

/// Lives as long as one window. The framework never calls `editor_closed`, but it drops this.
struct App {
    instance: Arc<Instance>,
    editor: Arc<Mutex<Editor>>,
    scale: Arc<Mutex<f64>>,
    window: host::Window,
    has_failed: bool,
    tether: Option<Tether>,
    #[cfg(target_os = "linux")]
    relay: SharedRelay,
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        context: egui::Context,
        host: GuiContext,
        #[allow(unused_variables, reason = "only X11 needs it")] frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        #[cfg(target_os = "linux")]
        graphics::pin_libraries();
        #[cfg(target_os = "linux")]
        if let Some(relay) = x11::Relay::new(frame.baseview_window()) {
            _ = self.relay.set(relay);
        }
        let mut editor = lock(&self.editor);
        editor.connect(Remote::new(self.instance.clone(), Some(host)));
        editor.opening()(&context);
        self.tether.take().into_iter().for_each(Tether::tie_to_this_thread);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let mut editor = lock(&self.editor);
        #[cfg(target_os = "linux")]
        if let Some(relay) = self.relay.get() {
            ui.input(|input| relay.pass_on(&input.events, editor.keys()));
        }
        self.has_failed =
            self.has_failed || catch_unwind(AssertUnwindSafe(|| editor.show(ui))).is_err();
        if self.has_failed {
            ui.label("The editor has stopped after an internal fault. Your sound is safe: close this window and open it again.");
        }
        frame.set_key_capture(capture(editor.keys()));
    }

    fn resized(&mut self, size: WindowSize) {
        (self.window.width, self.window.height) =
            (size.logical.width as f32, size.logical.height as f32);
        *lock(&self.scale) = size.scale_factor / f64::from(self.window.zoom);
        self.instance.set_window(self.window);
    }

    fn zoom_factor_changed(&mut self, zoom: f32) {
        self.window.zoom = zoom;
        self.instance.set_window(self.window);
    }
}

impl Drop for App {
    fn drop(&mut self) {
        let mut editor = lock(&self.editor);
        editor.close();
        editor.connect(Remote::new(self.instance.clone(), None));
    }
}

/// The keys that are wanted, by their names on the web, but for the typing of text.
fn names(keys: Keys) -> impl Iterator<Item = &'static str> {
    const MOVING: &str = "Tab Enter Escape ArrowUp ArrowDown ArrowLeft ArrowRight PageUp PageDown Home End Delete Backspace";
    let names = match keys {
        Keys::None | Keys::All => ["", ""],
        Keys::Moving => [MOVING, ""],
        Keys::MovingAndDigits => [MOVING, "0 1 2 3 4 5 6 7 8 9 - + . ,"],
        Keys::Undo => ["z Z y Y", ""],
    };
    names.into_iter().flat_map(str::split_whitespace)
}

/// By default the framework keeps every key from the host.
fn capture(keys: Keys) -> KeyCapture {
    match keys {
        Keys::All => KeyCapture::CaptureAll,
        _ => KeyCapture::CaptureKeys(
            names(keys).filter_map(|name| name.parse::<Key>().ok()).collect(),
        ),
    }
}
