//! An editor with no display, and a user at it.

use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::Arc;

use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, HarnessBuilder, Node};
use shared_plugin::host::{Instance, Remote};
use shared_plugin::{Patch, Processor};
use shared_ui::Editor;
use shared_ui::egui::accesskit::HasPopup;
use shared_ui::egui::{Context, Event, Modifiers, PointerButton, Pos2, Role, Vec2};

pub struct Screen {
    harness: Harness<'static, Editor>,
    pub instance: Arc<Instance>,
}

impl Deref for Screen {
    type Target = Harness<'static, Editor>;

    fn deref(&self) -> &Self::Target {
        &self.harness
    }
}

impl DerefMut for Screen {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.harness
    }
}

impl Screen {
    /// At the editor's first size, with the user's presets in `folder`.
    pub fn new(patch: &Patch, folder: &Path) -> Self {
        Self::built(Harness::builder(), patch, folder)
    }

    pub fn built(builder: HarnessBuilder<Editor>, patch: &Patch, folder: &Path) -> Self {
        let instance = Instance::new(patch.descriptor());
        let remote = Remote::new(instance.clone(), None);
        remote.load(patch.clone(), &patch.values);
        let editor = catalog::editor(remote).unwrap().with_preset_folder(folder.into());
        let setup = editor.opening();
        let harness = builder
            .with_size(editor.sizes()[1])
            .with_step_dt(1.0 / 60.0)
            .with_max_steps(400)
            .with_context_setup(move |context: &Context| setup(context))
            .build_ui_state(|ui, editor: &mut Editor| editor.show(ui), editor);
        Self { harness, instance }
    }

    /// What a parameter shows.
    pub fn shown(&self, id: &str) -> String {
        let descriptor = self.instance.descriptor();
        let id = descriptor.find(id).unwrap();
        descriptor.param(id).show(self.instance.value(id))
    }

    /// The control with this name. Where a picture or a dialog has it too, the last.
    pub fn control<'a>(&'a self, name: &'a str) -> Node<'a> {
        // A page may have the name of a knob.
        if let Some(tab) = self.query_by_role_and_label(Role::Tab, name) {
            return tab;
        }
        let is_control = |node: &Node| node.accesskit_node().label().as_deref() == Some(name);
        self.harness
            .query_all_by_label(name)
            .rfind(is_control)
            .unwrap_or_else(|| panic!("there is no {name}"))
    }

    /// The names of the tabs in view.
    pub fn pages(&self) -> Vec<String> {
        self.query_all_by_role(Role::Tab).filter_map(|node| node.accesskit_node().label()).collect()
    }

    /// The names of the buttons in view that open a dialog.
    pub fn dialogs(&self) -> Vec<String> {
        let openers = self.query_all_by(|node| node.has_popup() == Some(HasPopup::Dialog));
        openers.filter_map(|node| node.accesskit_node().label()).collect()
    }

    pub fn value_of(&self, name: &str) -> String {
        self.control(name).value().unwrap_or_default()
    }

    /// Runs until loading has ended, and long enough for a gesture to end.
    pub fn settle(&mut self) {
        self.run_steps(2);
        while self.state().is_loading() {
            std::thread::yield_now();
            self.step();
        }
        // With no time given, egui counts on from the last.
        let later_s = self.ctx.input(|input| input.time) + 0.6;
        self.input_mut().time = Some(later_s);
        self.step();
        self.input_mut().time = None;
        self.run_steps(2);
    }

    pub fn click(&mut self, name: &str) {
        self.control(name).click();
        self.settle();
    }

    pub fn press_button(&self, pos: Pos2, pressed: bool, modifiers: Modifiers) {
        self.event_modifiers(
            Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers },
            modifiers,
        );
    }

    /// Drags from the middle of a control through each offset in turn.
    pub fn drag(&mut self, name: &str, offsets: &[Vec2], modifiers: Modifiers) {
        let start = self.control(name).rect().center();
        self.hover_at(start);
        self.press_button(start, true, modifiers);
        offsets.iter().for_each(|&offset| {
            self.event_modifiers(Event::PointerMoved(start + offset), modifiers)
        });
        self.press_button(start + offsets[offsets.len() - 1], false, modifiers);
        self.settle();
    }

    /// Lets the editor see what a processor makes of the next frames, and returns the left side.
    pub fn listen(&self, processor: &mut Processor, input: &[f32]) -> Vec<f32> {
        let (mut left, mut right) = (input.to_vec(), input.to_vec());
        processor.watch(true);
        let mut more = vec![vec![0.0; input.len()]; processor.channels().count - 2];
        processor.process_surround(
            [&mut left, &mut right],
            &mut more.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(),
            None,
        );
        self.instance.monitor().record(&left, &right, &processor.readings());
        left
    }
}
