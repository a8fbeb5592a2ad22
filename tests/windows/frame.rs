//! A host's X11 window, with a plugin's editor inside it.
#![allow(unsafe_code)]

use std::process::Command;
use std::time::{Duration, Instant};

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use rig::Host;
use shared_ui::egui::{Color32, Pos2, pos2};
use shared_ui::theme::{BACK, PANEL};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::*;
use x11rb::rust_connection::RustConnection;

pub struct Frame<'a> {
    display: &'a RustConnection,
    window: u32,
    pub host: &'a mut Host,
}

impl<'a> Frame<'a> {
    pub fn open(display: &'a RustConnection, host: &'a mut Host, x: i16) -> Self {
        Self::open_after(Duration::ZERO, display, host, x)
    }

    /// Shows the editor only after a `pause`, as a busy host does.
    pub fn open_after(
        pause: Duration,
        display: &'a RustConnection,
        host: &'a mut Host,
        x: i16,
    ) -> Self {
        let (gui, plugin) = host.extension::<PluginGui>();
        gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })
            .unwrap();
        let (size, window) = (gui.get_size(&plugin).unwrap(), display.generate_id().unwrap());
        let (root, plain) = (
            display.setup().roots[0].root,
            CreateWindowAux::new().event_mask(EventMask::KEY_PRESS),
        );
        let (width, height) = (size.width as u16, size.height as u16);
        display
            .create_window(
                0,
                window,
                root,
                x,
                0,
                width,
                height,
                0,
                WindowClass::INPUT_OUTPUT,
                0,
                &plain,
            )
            .unwrap();
        display.map_window(window).unwrap().check().unwrap();
        // SAFETY: The window is destroyed only after the editor.
        unsafe { gui.set_parent(&plugin, Window::from_x11_handle(window.into())) }.unwrap();
        std::thread::sleep(pause);
        gui.show(&plugin).unwrap();
        let mut frame = Self { display, window, host };
        frame.wait_until("the editor fills its window", Self::is_drawn);
        frame
    }

    /// Serves the plugin meanwhile.
    pub fn wait_until(&mut self, what: &str, mut is_done: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        while !is_done(self) {
            assert!(start.elapsed() < Duration::from_secs(30), "waited in vain until {what}");
            self.host.serve();
            self.host.take_wanted_size().into_iter().for_each(|size| self.resize_frame(size));
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    fn size_of(&self, window: u32) -> [u32; 2] {
        let geometry = self.display.get_geometry(window).unwrap().reply().unwrap();
        [geometry.width.into(), geometry.height.into()]
    }

    pub fn size(&self) -> [u32; 2] {
        self.size_of(self.window)
    }

    pub fn pixel(&self, at: Pos2) -> Color32 {
        let image = self.display.get_image(
            ImageFormat::Z_PIXMAP,
            self.window,
            at.x as i16,
            at.y as i16,
            1,
            1,
            !0,
        );
        let data = image.unwrap().reply().unwrap().data;
        Color32::from_rgb(data[2], data[1], data[0])
    }

    /// The editor is as large as the frame and as it says, and its header reaches the right edge.
    pub fn is_drawn(&mut self) -> bool {
        let children = self.display.query_tree(self.window).unwrap().reply().unwrap().children;
        let (size, (gui, plugin)) = (self.size(), self.host.extension::<PluginGui>());
        let reported = gui.get_size(&plugin).map(|size| [size.width, size.height]);
        reported == Some(size)
            && children.first().is_some_and(|&child| self.size_of(child) == size)
            && self.pixel(pos2(size[0] as f32 - 2.0, 2.0)) == PANEL
            && self.pixel(pos2(2.0, size[1] as f32 - 2.0)) == BACK
    }

    fn resize_frame(&self, size: GuiSize) {
        let change = ConfigureWindowAux::new().width(size.width).height(size.height);
        self.display.configure_window(self.window, &change).unwrap().check().unwrap();
    }

    pub fn resize(&mut self, [width, height]: [u32; 2]) {
        let (gui, plugin) = self.host.extension::<PluginGui>();
        let size = gui.adjust_size(&plugin, GuiSize { width, height }).unwrap();
        gui.set_size(&plugin, size).unwrap();
        self.resize_frame(size);
        self.wait_until("the editor has its new size", Self::is_drawn);
    }

    /// Moves the pointer to a pixel of the editor, and then does what `xdotool` is told.
    pub fn point(&self, at: Pos2, words: &str) {
        let status = Command::new("xdotool")
            .args(["mousemove", "--window", &self.window.to_string()])
            .args([at.x, at.y].map(|number| number.round().to_string()))
            .args(words.split_whitespace())
            .status();
        assert!(status.unwrap().success());
    }
}

impl Drop for Frame<'_> {
    fn drop(&mut self) {
        let (gui, plugin) = self.host.extension::<PluginGui>();
        gui.destroy(&plugin);
        _ = self.display.destroy_window(self.window);
        _ = self.display.flush();
    }
}
