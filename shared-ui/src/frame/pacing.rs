//! Ends a frame's input at a press of the pointer.
//!
//! egui gives a press to whatever is under the pointer's last position in that frame, so a quick
//! drag on a busy machine would miss its control, or take another.

use egui::{Context, Event, Plugin, RawInput, Ui};

#[derive(Default)]
pub(super) struct Pacing {
    later: Vec<Event>,
}

impl Plugin for Pacing {
    fn debug_name(&self) -> &'static str {
        "pacing"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        self.later.append(&mut input.events);
        let press = self
            .later
            .iter()
            .position(|event| matches!(event, Event::PointerButton { pressed: true, .. }));
        input.events.extend(self.later.drain(..press.map_or(self.later.len(), |index| index + 1)));
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        if !self.later.is_empty() {
            ui.ctx().request_repaint();
        }
    }
}
