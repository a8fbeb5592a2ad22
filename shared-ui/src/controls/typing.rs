//! Typing a value over a control, and plain text boxes.

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align2, Area, Event, Id, Key, Modifiers, Order, Rect, Response, TextEdit, UiBuilder, vec2,
};
use shared_plugin::param::ParamId;

use crate::Board;
use crate::session::Session;
use crate::theme::ROW;

pub(crate) struct Typing {
    id: ParamId,
    /// The control that gets the focus back.
    control: Id,
    rect: Rect,
    text: String,
    /// What is selected at first, until the box has the focus.
    selected: Option<CCursorRange>,
}

impl Session {
    /// Starts with what has been typed already, or else with the present value selected.
    pub(super) fn start_typing(&mut self, control: &Response, id: ParamId, typed: Option<String>) {
        let is_typed = typed.is_some();
        let text = typed.unwrap_or_else(|| self.param(id).show(self.patch.values[id]));
        let end = CCursor::new(text.chars().count());
        let selected = Some(CCursorRange::two(if is_typed { end } else { CCursor::new(0) }, end));
        let rect = Rect::from_center_size(control.rect.center(), vec2(92.0, ROW));
        self.typing = Some(Typing { id, control: control.id, rect, text, selected });
    }
}

impl Board<'_> {
    pub(super) fn start_typing_on_keys(&mut self, response: &Response, id: ParamId) {
        if !response.has_focus() || self.session.typing.is_some() {
            return;
        }
        self.session.takes_digits = true;
        let starts_a_number =
            |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || "-+.,".contains(c));
        let (mut typed, is_entered) = (
            String::new(),
            self.ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter)),
        );
        self.ui.input_mut(|input| {
            input.events.retain(|event| match event {
                Event::Text(text) if !typed.is_empty() || starts_a_number(text) => {
                    typed += text;
                    false
                }
                _ => true,
            });
        });
        if is_entered || !typed.is_empty() {
            self.session.start_typing(response, id, Some(typed).filter(|typed| !typed.is_empty()));
        }
    }

    /// The box over the control that is being typed into.
    pub(crate) fn typing_box(&mut self) {
        let Some(mut typing) = self.session.typing.take() else { return };
        let (context, param, id) =
            (self.ui.ctx().clone(), self.param(typing.id), Id::unique("typed value"));
        let area = Area::new(Id::unique("typing"))
            .order(Order::Tooltip)
            .fixed_pos(typing.rect.min)
            .fade_in(false);
        let is_starting = typing.selected.is_some();
        if let Some(selected) = typing.selected {
            self.select(id, selected);
            context.memory_mut(|memory| memory.request_focus(id));
            context.request_repaint();
        }
        area.show(&context, |ui| {
            let edit = TextEdit::singleline(&mut typing.text).id(id).align(Align2::CENTER_CENTER);
            ui.add_sized(typing.rect.size(), edit)
                .accessible_name(format!("Value of {}", param.name));
            typing.selected.take_if(|_| !ui.is_sizing_pass());
        });
        if is_starting || context.memory(|memory| memory.has_focus(id)) {
            self.session.typing = Some(typing);
            return;
        }
        if !context.input(|input| input.key_pressed(Key::Escape)) {
            match (param.parse_nearest(&typing.text), param.parse(&typing.text)) {
                (Some(value), _) => self.session.set(typing.id, value),
                (None, Err(error)) => {
                    self.session.notices.error(format!("{}: {error}", param.name))
                }
                (None, Ok(_)) => {}
            }
        }
        context.memory_mut(|memory| memory.request_focus(typing.control));
        context.request_repaint();
    }

    fn select(&self, text_box: Id, range: CCursorRange) {
        let mut state = TextEdit::load_state(self.ui.ctx(), text_box).unwrap_or_default();
        state.cursor.set_char_range(Some(range));
        state.store(self.ui.ctx(), text_box);
    }

    pub(crate) fn select_all(&self, text_box: Id, text: &str) {
        self.select(
            text_box,
            CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count())),
        );
    }

    /// A box for one line of text.
    pub(crate) fn text_box(
        &mut self,
        rect: Rect,
        name: &'static str,
        text: &mut String,
    ) -> Response {
        let edit = TextEdit::singleline(text).id(self.id(name)).hint_text(name);
        let edit = edit.align(Align2::LEFT_CENTER).margin(vec2(8.0, 2.0));
        let ui = &mut self.ui.new_child(UiBuilder::new().max_rect(rect));
        ui.add_sized(rect.size(), edit).accessible_name(name)
    }
}
