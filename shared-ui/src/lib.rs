//! The theme, controls, plots and frame that every editor is made of.
//!
//! A plugin brings a [`Panel`], which draws on a [`Board`]. An [`Editor`] puts the frame round it
//! and needs only egui, so tests drive it with no display. A [`Window`] shows it in a host.
//!
//! The items here are of egui's version, and are for the plugins of this workspace.

mod board;
mod controls;
mod frame;
mod history;
pub mod layout;
mod plots;
mod session;
pub mod theme;
mod window;

pub use board::Board;
pub use controls::{Axis, Icon};
pub use egui;
pub use frame::{Editor, Keys};
pub use plots::{Envelope, Loudness, Stage, x_of_hz};
use shared_plugin::host::Product;
pub use window::Window;

/// The part of an editor that is the plugin's own.
pub trait Panel: Send {
    /// The plugin's colour.
    fn accent(&self) -> egui::Color32;

    /// The least size of the whole window, and its size at first, in points.
    fn sizes(&self) -> [egui::Vec2; 2];

    /// Draws, and handles input.
    fn show(&mut self, board: &mut Board, rect: egui::Rect);
}

/// A plugin that has a panel.
pub trait Visible: Product {
    /// A panel for one instance.
    fn panel() -> Box<dyn Panel>;
}
