//! The controls. Each has a role, a name and a value, and works from the keyboard.

mod adjust;
mod button;
mod choice;
mod drawing;
mod handle;
mod icon;
mod knob;
mod typing;

pub use handle::Axis;
pub use icon::Icon;
pub(crate) use typing::Typing;
