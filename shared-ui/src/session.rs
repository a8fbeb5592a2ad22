//! What the controls of one editor share: the sound, the gestures under way, and the undo.

use std::collections::HashMap;

use egui::{Color32, Context};
use shared_plugin::host::{Instance, Remote};
use shared_plugin::param::{Param, ParamId};
use shared_plugin::{Patch, Readings};

use crate::controls::Typing;
use crate::frame::{Loader, Notices};
use crate::history::{History, Snapshot};
use crate::plots::Spectrum;

/// Turns of the wheel and presses of a key that follow each other this closely are one gesture.
const GESTURE_PAUSE_S: f64 = 0.5;
const AUDITION_S: f64 = 0.7;
const AUDITION_KEY: u8 = 60;

/// A parameter that the user has hold of.
struct Held {
    id: ParamId,
    before: f32,
    /// Not rounded, so that slow drags add up.
    travel: f32,
}

pub(crate) struct Session {
    pub(crate) remote: Remote,
    pub(crate) patch: Patch,
    pub(crate) readings: Readings,
    pub(crate) accent: Color32,
    pub(crate) history: History,
    pub(crate) notices: Notices,
    pub(crate) loader: Loader,
    pub(crate) spectrum: Spectrum,
    pub(crate) typing: Option<Typing>,
    /// What a parameter snaps to unless Shift is down.
    pub(crate) steps: HashMap<ParamId, f32>,
    /// A click on a control asks for a MIDI controller.
    pub(crate) is_learning: bool,
    /// The focus is drawn only for those who move it with keys.
    pub(crate) shows_focus: bool,
    /// The control that has the focus takes a number.
    pub(crate) takes_digits: bool,
    /// The last button that was pressed outside a dialog.
    pub(crate) opener: Option<egui::Id>,
    pub(crate) has_closed_dialog: bool,
    pub(crate) now_s: f64,
    held: Vec<Held>,
    held_until_s: f64,
    audition_ends_s: Option<f64>,
}

impl Session {
    pub(crate) fn new(remote: Remote, accent: Color32) -> Self {
        Self {
            patch: remote.instance().patch(),
            remote,
            readings: Readings::default(),
            accent,
            history: History::default(),
            notices: Notices::default(),
            loader: Loader::default(),
            spectrum: Spectrum::new(),
            typing: None,
            steps: HashMap::new(),
            is_learning: false,
            shows_focus: false,
            takes_digits: false,
            opener: None,
            has_closed_dialog: false,
            now_s: 0.0,
            held: Vec::new(),
            held_until_s: 0.0,
            audition_ends_s: None,
        }
    }

    pub(crate) fn instance(&self) -> &Instance {
        self.remote.instance()
    }

    pub(crate) fn param(&self, id: ParamId) -> &'static Param {
        self.patch.descriptor().param(id)
    }

    pub(crate) fn begin_frame(&mut self, context: &Context) {
        (self.now_s, self.takes_digits) = (context.input(|input| input.time), false);
        if context.input(|input| input.pointer.any_pressed()) {
            self.shows_focus = false;
            self.let_go();
        }
        self.readings = self.instance().monitor().readings();
        self.patch = self.instance().patch();
    }

    pub(crate) fn end_frame(&mut self, context: &Context) {
        if !self.held.is_empty() && !context.input(|input| input.pointer.any_down()) {
            if self.now_s >= self.held_until_s {
                self.let_go();
                context.request_repaint();
            } else {
                context.request_repaint_after_secs((self.held_until_s - self.now_s) as f32);
            }
        }
        // With no focus, the keys of undo would go to the host. A dialog blocks it for one more frame.
        if self.has_closed_dialog {
            context.request_repaint();
            context.memory_mut(|memory| {
                self.has_closed_dialog = memory.top_modal_layer().is_some();
                self.opener.into_iter().for_each(|opener| memory.request_focus(opener));
            });
        }
        match self.audition_ends_s {
            Some(end_s) if end_s > self.now_s => {
                context.request_repaint_after_secs((end_s - self.now_s) as f32);
            }
            _ => self.end_audition(),
        }
    }

    pub(crate) fn is_held(&self, id: ParamId) -> bool {
        self.held.iter().any(|held| held.id == id)
    }

    fn hold(&mut self, id: ParamId) -> &mut Held {
        let index = self.held.iter().position(|held| held.id == id).unwrap_or_else(|| {
            let before = self.patch.values[id];
            self.remote.begin(id);
            self.held.push(Held { id, before, travel: self.param(id).travel(before) });
            self.held.len() - 1
        });
        &mut self.held[index]
    }

    fn send(&mut self, id: ParamId, value: f32) {
        let value = self.param(id).nearest(value);
        if value != self.patch.values[id] {
            self.patch.values.set(id, value);
            self.remote.set(id, value);
        }
    }

    /// The gesture lasts until the pointer is let go.
    pub(crate) fn set(&mut self, id: ParamId, value: f32) {
        self.hold(id).travel = self.param(id).travel(value);
        self.send(id, value);
    }

    /// Moves along the control's travel.
    pub(crate) fn drag(&mut self, id: ParamId, distance: f32, is_fine: bool) {
        let (param, step) = (self.param(id), self.steps.get(&id).copied().filter(|_| !is_fine));
        let held = self.hold(id);
        held.travel = (held.travel + distance * if is_fine { 0.1 } else { 1.0 }).clamp(0.0, 1.0);
        let value = param.value_at(held.travel);
        if distance != 0.0 {
            self.send(id, step.map_or(value, |step| (value / step).round() * step));
        }
    }

    /// As `set`, but the gesture waits a moment for more of the same.
    pub(crate) fn set_in_steps(&mut self, id: ParamId, value: f32) {
        if self.held.iter().any(|held| held.id != id) {
            self.let_go();
        }
        self.set(id, value);
        self.held_until_s = self.now_s + GESTURE_PAUSE_S;
    }

    /// Ends the gestures, as one step of the undo.
    pub(crate) fn let_go(&mut self) {
        self.held_until_s = 0.0;
        if !self.held.is_empty() {
            let to = Snapshot::of(self.instance());
            let mut from = to.clone();
            for held in self.held.drain(..) {
                self.remote.end(held.id);
                from.values.set(held.id, held.before);
            }
            self.history.record(from, to);
            self.notices.clear();
        }
    }

    /// Makes a patch the sound that edits count from, as one step of the undo.
    pub(crate) fn choose(&mut self, patch: Patch) {
        self.replace(Snapshot { values: patch.values.clone(), chosen: patch });
    }

    pub(crate) fn replace(&mut self, to: Snapshot) {
        self.let_go();
        let from = Snapshot::of(self.instance());
        self.remote.load(to.chosen.clone(), &to.values);
        self.history.record(from, to);
        self.notices.clear();
        self.patch = self.instance().patch();
    }

    pub(crate) fn undo(&mut self) {
        self.let_go();
        self.history.undo(&self.remote);
        self.patch = self.instance().patch();
    }

    pub(crate) fn redo(&mut self) {
        self.let_go();
        self.history.redo(&self.remote);
        self.patch = self.instance().patch();
    }

    pub(crate) fn audition(&mut self) {
        let is_own_note = self.audition_ends_s.is_some();
        self.end_audition();
        if is_own_note || self.readings.keys_down == 0 {
            self.instance().play([0x90, AUDITION_KEY, 96]);
            self.audition_ends_s = Some(self.now_s + AUDITION_S);
        }
    }

    pub(crate) fn end_audition(&mut self) {
        if self.audition_ends_s.take().is_some() {
            self.instance().play([0x80, AUDITION_KEY, 0]);
        }
    }
}
