//! What the host's threads, the audio thread and the editor share.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crossbeam::queue::ArrayQueue;
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::Param as _;
use serde::{Deserialize, Serialize};

use super::events::SysEx;
use super::params::{HostParams, with_param};
use super::{Learn, Monitor};
use crate::files::Delivery;
use crate::param::{ParamId, Values};
use crate::{Descriptor, Label, Patch, Processor};

/// The size of an editor.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Window {
    /// In points, before the zoom.
    pub width: f32,
    /// In points, before the zoom.
    pub height: f32,
    /// What the user multiplies the system's scale by.
    pub zoom: f32,
}

/// What is not a parameter. The audio thread never touches it.
pub(super) struct Session {
    /// The sound as it was chosen or saved.
    pub(super) chosen: Patch,
    /// It had been edited when it was restored.
    pub(super) was_edited: bool,
    pub(super) window: Option<Window>,
    pub(super) is_mix_locked: bool,
    pub(super) notice: Option<String>,
    pub(super) kept: super::kept::Kept,
    /// Of the last processor that was built.
    sample_rate_hz: Option<f32>,
}

/// One plugin in a host.
pub struct Instance {
    descriptor: &'static Descriptor,
    pub(super) params: HostParams,
    session: Mutex<Session>,
    /// Set while a patch is half written, so that the audio thread takes it whole.
    is_loading: AtomicBool,
    new_files: ArrayQueue<Delivery>,
    old_files: ArrayQueue<Delivery>,
    played: ArrayQueue<[u8; 3]>,
    pub(super) received_voice: ArrayQueue<SysEx>,
    monitor: Monitor,
    learn: Learn,
    pub(super) vst3: OnceLock<super::vst3::Mended>,
}

impl Instance {
    /// At the preset Init.
    pub fn new(descriptor: &'static Descriptor) -> Arc<Self> {
        let session = Session {
            chosen: Patch::new(descriptor),
            was_edited: false,
            window: None,
            is_mix_locked: false,
            notice: None,
            kept: Default::default(),
            sample_rate_hz: None,
        };
        Arc::new(Self {
            descriptor,
            params: HostParams::new(descriptor),
            session: Mutex::new(session),
            is_loading: false.into(),
            new_files: ArrayQueue::new(1),
            // Emptied before each new one is sent, so it never fills.
            old_files: ArrayQueue::new(8),
            played: ArrayQueue::new(256),
            received_voice: ArrayQueue::new(1),
            monitor: Monitor::new(),
            learn: Learn::new(),
            vst3: OnceLock::new(),
        })
    }

    pub(super) fn session(&self) -> MutexGuard<'_, Session> {
        let mut session = self.session.lock().unwrap_or_else(PoisonError::into_inner);
        while self.old_files.pop().is_some() {}
        if let (Some(message), Some(dump)) = (self.received_voice.pop(), self.descriptor.voice_dump)
        {
            (dump.apply)(message.bytes(), &mut session.chosen.values);
            let name = (dump.name)(message.bytes()).unwrap_or_default();
            session.chosen.label =
                Label { name, category: String::new(), description: "Received over MIDI.".into() };
            (session.chosen.entry, session.was_edited) = (None, false);
        }
        session
    }

    /// The plugin.
    pub fn descriptor(&self) -> &'static Descriptor {
        self.descriptor
    }

    /// Its meters.
    pub fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    /// Its assigned controllers.
    pub fn learn(&self) -> &Learn {
        &self.learn
    }

    /// One parameter, without the host's modulation.
    pub fn value(&self, id: ParamId) -> f32 {
        self.params.value(id)
    }

    pub(super) fn values(&self) -> Values {
        let mut values = Values::new(&self.descriptor.params);
        self.descriptor.params().for_each(|(id, _)| values.set(id, self.value(id)));
        values
    }

    /// The sound as it is now.
    pub fn patch(&self) -> Patch {
        Patch { values: self.values(), ..self.session().chosen.clone() }
    }

    /// The sound as it was chosen or saved.
    pub fn chosen(&self) -> Patch {
        self.session().chosen.clone()
    }

    /// Whether `values` differ from the sound as it was chosen or saved.
    pub fn is_edited(&self, values: &Values) -> bool {
        let session = self.session();
        session.was_edited
            || values
                .differences(&session.chosen.values)
                .any(|id| !self.descriptor.param(id).is_players)
    }

    /// The editor's size, if it has been open.
    pub fn window(&self) -> Option<Window> {
        self.session().window
    }

    /// Remembers the editor's size.
    pub fn set_window(&self, window: Window) {
        self.session().window = Some(window);
    }

    /// Whether `mix` stays as it is while the user browses.
    pub fn is_mix_locked(&self) -> bool {
        self.session().is_mix_locked
    }

    /// Locks or frees `mix`.
    pub fn lock_mix(&self, is_locked: bool) {
        self.session().is_mix_locked = is_locked;
    }

    /// Why a state was refused, once.
    pub fn take_notice(&self) -> Option<String> {
        self.session().notice.take()
    }

    /// Plays a MIDI message from the editor's keyboard, in the next block.
    pub fn play(&self, message: [u8; 3]) {
        // If the host is not processing, the oldest go: a note-off is never the one lost.
        self.played.force_push(message);
    }

    /// The oldest message that has yet to be played.
    pub fn take_played(&self) -> Option<[u8; 3]> {
        self.played.pop()
    }

    pub(super) fn choose(&self, chosen: Patch, was_edited: bool) {
        let mut session = self.session();
        if let Some(sample_rate_hz) = session.sample_rate_hz
            && !Arc::ptr_eq(&session.chosen.files, &chosen.files)
        {
            let (files, unsent) = (chosen.files.clone(), self.new_files.pop());
            let prepared = if files.has_content_of(&session.chosen.files) {
                unsent.and_then(|unsent| unsent.prepared)
            } else {
                files.prepare(sample_rate_hz)
            };
            self.new_files.force_push(Delivery { files, prepared });
        }
        (session.chosen, session.was_edited) = (chosen, was_edited);
    }

    /// Builds what the audio thread runs.
    pub(super) fn processor(&self, sample_rate_hz: f32) -> Processor {
        let mut patch = {
            let mut session = self.session();
            session.sample_rate_hz = Some(sample_rate_hz);
            self.new_files.pop();
            session.chosen.clone()
        };
        self.descriptor
            .params()
            .for_each(|(id, _)| patch.values.set(id, self.params.modulated_value(id)));
        self.monitor.set_sample_rate(sample_rate_hz);
        let processor = Processor::new(&patch, sample_rate_hz);
        self.session().kept.hand_over(processor.keepsake());
        processor
    }

    /// Brings a processor up to date, on the audio thread.
    pub(super) fn update(&self, processor: &mut Processor) {
        if self.is_loading.load(Ordering::Acquire) {
            return;
        }
        if !self.old_files.is_full()
            && let Some(files) = self.new_files.pop()
        {
            _ = self.old_files.push(processor.swap_files(files));
        }
        if !self.old_files.is_full()
            && let Some(spent) = processor.take_spent()
        {
            _ = self.old_files.push(spent);
        }
        self.params.take_changes(|id, value| processor.set(id, value));
    }
}

/// An editor's hold on its instance. Edits reach the host as gestures.
#[derive(Clone)]
pub struct Remote {
    instance: Arc<Instance>,
    host: Option<GuiContext>,
}

impl Remote {
    /// With no host, edits only change the instance.
    pub fn new(instance: Arc<Instance>, host: Option<GuiContext>) -> Self {
        Self { instance, host }
    }

    /// The instance.
    pub fn instance(&self) -> &Arc<Instance> {
        &self.instance
    }

    /// The user has taken hold of a control.
    pub fn begin(&self, id: ParamId) {
        if let Some(host) = &self.host {
            with_param!(self.instance.params.get(id), |param| host
                .param_setter()
                .begin_set_parameter(param));
        }
    }

    /// Moves a control, between `begin` and `end`.
    pub fn set(&self, id: ParamId, value: f32) {
        if let Some(host) = &self.host {
            let travel = self.instance.descriptor.param(id).travel(value);
            with_param!(self.instance.params.get(id), |param| host
                .param_setter()
                .set_parameter(param, param.preview_plain(travel)));
        }
        // The framework waits for the host's next block, which may never come.
        self.instance.params.set(id, value);
    }

    /// The user has let go of a control.
    pub fn end(&self, id: ParamId) {
        if let Some(host) = &self.host {
            with_param!(self.instance.params.get(id), |param| host
                .param_setter()
                .end_set_parameter(param));
        }
    }

    /// Makes `values` the sound, on one frame, and `chosen` what it counts as edited from.
    ///
    /// `GuiContext::set_state` would parse on the audio thread.
    pub fn load(&self, chosen: Patch, values: &Values) {
        self.instance.is_loading.store(true, Ordering::SeqCst);
        let (before, output) = (self.instance.patch(), self.instance.descriptor.output());
        // Only a gesture makes a host ask to save the project.
        let is_unnoticed = *values == before.values && !Arc::ptr_eq(&before.files, &chosen.files);
        self.instance.choose(chosen, false);
        for id in values.differences(&before.values).chain(is_unnoticed.then_some(output)) {
            self.begin(id);
            self.set(id, values[id]);
            self.end(id);
        }
        self.instance.is_loading.store(false, Ordering::Release);
    }
}
