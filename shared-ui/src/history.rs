//! Undo, redo, and the two sides of A/B.

use shared_plugin::Patch;
use shared_plugin::host::{Instance, Remote};
use shared_plugin::param::Values;

const MOST_STEPS: usize = 200;

/// A sound, and the preset that it was edited from.
#[derive(Clone, PartialEq)]
pub(crate) struct Snapshot {
    pub(crate) chosen: Patch,
    pub(crate) values: Values,
}

impl Snapshot {
    pub(crate) fn of(instance: &Instance) -> Self {
        Self { chosen: instance.chosen(), values: instance.patch().values }
    }
}

struct Step {
    from: Snapshot,
    to: Snapshot,
}

#[derive(Default)]
pub(crate) struct History {
    done: Vec<Step>,
    undone: Vec<Step>,
}

impl History {
    pub(crate) fn record(&mut self, from: Snapshot, to: Snapshot) {
        if from != to {
            self.undone.clear();
            self.done.drain(..self.done.len().saturating_sub(MOST_STEPS - 1));
            self.done.push(Step { from, to });
        }
    }

    pub(crate) fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub(crate) fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub(crate) fn undo(&mut self, remote: &Remote) {
        self.undone.extend(self.done.pop().map(|step| reverse(step, remote)));
    }

    pub(crate) fn redo(&mut self, remote: &Remote) {
        self.done.extend(self.undone.pop().map(|step| reverse(step, remote)));
    }
}

/// Takes back only what the step changed, so that what the host has automated since stays.
fn reverse(Step { from, to }: Step, remote: &Remote) -> Step {
    let Snapshot { mut chosen, mut values } = Snapshot::of(remote.instance());
    from.values.differences(&to.values).for_each(|id| values.set(id, from.values[id]));
    if from.chosen != to.chosen {
        chosen = from.chosen.clone();
    }
    remote.load(chosen, &values);
    Step { from: to, to: from }
}

/// The side of A/B that is not playing.
#[derive(Default)]
pub(crate) struct Comparison {
    pub(crate) is_on_b: bool,
    other: Option<(Snapshot, History)>,
}

impl Comparison {
    /// B starts as a copy of A. Each side has its own undo, and both share the player's settings.
    pub(crate) fn switch(&mut self, remote: &Remote, history: &mut History) {
        let (now, descriptor) = (Snapshot::of(remote.instance()), remote.instance().descriptor());
        let (mut next, next_history) =
            self.other.take().unwrap_or_else(|| (now.clone(), History::default()));
        for (id, _) in descriptor.params().filter(|(_, param)| param.is_players) {
            next.values.set(id, now.values[id]);
        }
        next.chosen.take_tuning(&now.chosen);
        remote.load(next.chosen, &next.values);
        self.other = Some((now, std::mem::replace(history, next_history)));
        self.is_on_b = !self.is_on_b;
    }
}
