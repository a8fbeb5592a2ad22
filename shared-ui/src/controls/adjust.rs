//! How every control of a parameter answers to the pointer, the wheel, keys and screen readers.

use egui::accesskit::{Action, ActionData};
use egui::{
    Align2, CursorIcon, Event, EventFilter, Key, MouseWheelUnit, PointerButton, Rect, Response,
    Role, Sense, Stroke, StrokeKind, WidgetInfo,
};
use shared_plugin::param::{Domain, ParamId};

use crate::Board;
use crate::theme::{AMBER, BACK, CORNER, TEXT, strong};

/// The drag that takes a control through its whole travel.
const FULL_DRAG_POINTS: f32 = 220.0;
/// What one notch of the wheel or one arrow key moves.
const STEP_TRAVEL: f32 = 0.01;
/// What counts as a notch on a touchpad.
const NOTCH_POINTS: f32 = 16.0;

impl Board<'_> {
    /// Makes a place take clicks and the focus, and draws the focus.
    pub fn target(&mut self, rect: Rect, name: &str, role: Role, sense: Sense) -> Response {
        let response = self.ui.interact(rect, self.id((name, role as u8)), sense);
        if response.is_pointer_button_down_on() && self.session.typing.is_none() {
            response.request_focus();
        }
        if response.gained_focus() && self.session.shows_focus {
            response.scroll_to_me(None);
        }
        if response.has_focus() && self.session.shows_focus {
            let mut painter = self.painter().clone();
            painter.set_opacity(1.0);
            painter.rect_stroke(
                rect.expand(1.0),
                CORNER,
                Stroke::new(1.5, TEXT),
                StrokeKind::Outside,
            );
        }
        response.widget_info(|| WidgetInfo::labeled(role, true, name));
        response
    }

    /// Keeps the arrow keys for a control, which would otherwise move the focus.
    pub(crate) fn take_arrows(&self, response: &Response) {
        let filter =
            EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
        self.ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    }

    /// Presses of the second key, less those of the first.
    pub(crate) fn presses(&self, response: &Response, [down, up]: [Key; 2]) -> f32 {
        let count = |key| self.ui.input(|input| input.num_presses(key)) as f32;
        if response.has_focus() { count(up) - count(down) } else { 0.0 }
    }

    /// The presses of arrow keys on a control that has the focus: to the right, and downwards.
    pub fn arrows(&self, response: &Response) -> [isize; 2] {
        if response.has_focus() {
            self.take_arrows(response);
        }
        [[Key::ArrowLeft, Key::ArrowRight], [Key::ArrowUp, Key::ArrowDown]]
            .map(|keys| self.presses(response, keys) as isize)
    }

    pub(crate) fn is_fine(&self) -> bool {
        self.ui.input(|input| input.modifiers.shift)
    }

    /// Whole notches of the wheel over a control. What is left over counts towards the next.
    pub(super) fn notches(&self, response: &Response) -> f32 {
        let turn = |event: &Event| match *event {
            Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => {
                (delta.x + delta.y) / NOTCH_POINTS
            }
            Event::MouseWheel { delta, .. } => delta.x + delta.y,
            _ => 0.0,
        };
        let turned: f32 = self.ui.input(|input| input.events.iter().map(turn).sum());
        if !response.hovered() || turned == 0.0 {
            return 0.0;
        }
        self.ui.data_mut(|data| {
            let owed = data.get_temp_mut_or_default::<f32>(response.id);
            let whole = (*owed + turned).trunc();
            *owed += turned - whole;
            whole
        })
    }

    pub(super) fn step(&mut self, id: ParamId, steps: f32) {
        if steps == 0.0 {
            return;
        }
        let (param, value, is_fine) = (self.param(id), self.value(id), self.is_fine());
        let next = match (param.domain, self.session.steps.get(&id).filter(|_| !is_fine)) {
            (Domain::Number(_), Some(step)) => {
                let from = if steps > 0.0 { (value / step).floor() } else { (value / step).ceil() };
                (from + steps) * step
            }
            (Domain::Number(_), None) => {
                let distance = steps * STEP_TRAVEL * if is_fine { 0.1 } else { 1.0 };
                // Where values lie far apart, one step may not reach the next.
                let mut further = (1..100)
                    .map(|count| param.value_at(param.travel(value) + distance * count as f32));
                further.find(|&next| next != value).unwrap_or(value)
            }
            _ => value + steps,
        };
        self.session.set_in_steps(id, next);
    }

    /// What all controls of one parameter share: keys, the wheel, the menu and the tooltip.
    pub(super) fn bind(&mut self, rect: Rect, id: ParamId, role: Role, sense: Sense) -> Response {
        let param = self.param(id);
        let response = self.target(rect, &param.name, role, sense);
        let requests = |action| {
            self.ui.input(|input| input.num_accesskit_action_requests(response.id, action)) as f32
        };
        let steps = self.presses(&response, [Key::ArrowDown, Key::ArrowUp])
            + self.presses(&response, [Key::ArrowLeft, Key::ArrowRight])
            + self.presses(&response, [Key::PageDown, Key::PageUp]) * 10.0
            + self.notches(&response)
            + (requests(Action::Increment) - requests(Action::Decrement));
        self.step(id, steps);
        let (min, max) = param.limits();
        if response.has_focus() {
            self.take_arrows(&response);
            for (key, value) in [
                (Key::Home, min),
                (Key::End, max),
                (Key::Delete, param.default),
                (Key::Backspace, param.default),
            ] {
                if self.ui.input(|input| input.key_pressed(key)) {
                    self.session.set(id, value);
                }
            }
        }
        let asked = self.ui.input(|input| {
            input.accesskit_action_requests(response.id, Action::SetValue).find_map(|request| {
                match &request.data {
                    Some(ActionData::NumericValue(value)) => Some(*value as f32),
                    Some(ActionData::Value(text)) => param.parse_nearest(text),
                    _ => None,
                }
            })
        });
        asked.into_iter().for_each(|value| self.session.set(id, value));
        self.ui.ctx().accesskit_node_builder(response.id, |node| {
            node.set_value(self.shown(id));
            node.set_numeric_value(self.value(id).into());
            node.set_description(param.help.as_str());
            [Action::Increment, Action::Decrement, Action::SetValue]
                .into_iter()
                .for_each(|action| node.add_action(action));
        });
        self.context_menu(&response, id);
        if self.session.is_learning && (response.clicked() || response.drag_started()) {
            self.session.instance().learn().listen(Some(id));
        }
        self.learn_badge(rect, id);
        response.on_hover_ui(|ui| _ = ui.label(format!("{}: {}", param.name, param.help)))
    }

    /// A control that is dragged and typed into.
    pub(super) fn adjust(&mut self, rect: Rect, id: ParamId) -> Response {
        let response = self.bind(rect, id, Role::Slider, Sense::click_and_drag());
        if response.dragged_by(PointerButton::Primary) {
            let moved = response.drag_delta();
            self.session.drag(id, (moved.x - moved.y) / FULL_DRAG_POINTS, self.is_fine());
        }
        if response.double_clicked() {
            self.session.set(id, self.param(id).default);
        }
        self.start_typing_on_keys(&response, id);
        response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical)
    }

    fn context_menu(&mut self, response: &Response, id: ParamId) {
        let (param, session) = (self.param(id), &mut *self.session);
        response.context_menu(|ui| {
            if ui.button("Type a value").clicked() {
                session.start_typing(response, id, None);
            }
            if ui.button(format!("Reset to {}", param.show(param.default))).clicked() {
                session.set(id, param.default);
            }
            if session.patch.descriptor().identity.kind.takes_notes() {
                let learn = session.instance().learn();
                if ui.button("Learn a MIDI controller").clicked() {
                    learn.listen(Some(id));
                }
                for (controller, _) in learn.assigned().filter(|&(_, other)| other == id) {
                    if ui.button(format!("Forget controller {controller}")).clicked() {
                        learn.assign(controller, None);
                    }
                }
            }
        });
    }

    fn learn_badge(&self, rect: Rect, id: ParamId) {
        let learn = self.session.instance().learn();
        let text = if learn.listening() == Some(id) {
            "CC ?".into()
        } else if self.session.is_learning
            && let Some((controller, _)) = learn.assigned().find(|&(_, other)| other == id)
        {
            format!("CC {controller}")
        } else {
            return;
        };
        let layer = egui::LayerId::new(egui::Order::Tooltip, self.id("badges"));
        let painter = self.ui.ctx().layer_painter(layer);
        let badge = Rect::from_center_size(rect.center(), egui::vec2(44.0, 15.0));
        painter.rect_filled(badge, CORNER, AMBER);
        painter.text(badge.center(), Align2::CENTER_CENTER, text, strong(10.0), BACK);
    }
}
