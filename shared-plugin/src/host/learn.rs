//! MIDI learn: which controller moves which parameter.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::param::ParamId;

/// Controllers from here up are mode messages.
const CONTROLLERS: usize = 120;
const NONE: usize = usize::MAX;

/// The controllers that the player has assigned, on any channel.
#[derive(Debug)]
pub struct Learn {
    targets: [AtomicUsize; CONTROLLERS],
    listening: AtomicUsize,
}

fn id(index: usize) -> Option<ParamId> {
    (index != NONE).then_some(ParamId(index))
}

impl Learn {
    pub(super) fn new() -> Self {
        Self {
            targets: std::array::from_fn(|_| AtomicUsize::new(NONE)),
            listening: AtomicUsize::new(NONE),
        }
    }

    /// Gives the next controller that moves to a parameter, or stops waiting for one.
    pub fn listen(&self, param: Option<ParamId>) {
        self.listening.store(param.map_or(NONE, |id| id.0), Relaxed);
    }

    /// The parameter that waits for a controller.
    pub fn listening(&self) -> Option<ParamId> {
        id(self.listening.load(Relaxed))
    }

    /// Each assigned controller and its parameter.
    pub fn assigned(&self) -> impl Iterator<Item = (u8, ParamId)> {
        (0..)
            .zip(&self.targets)
            .filter_map(|(controller, target)| Some((controller, id(target.load(Relaxed))?)))
    }

    /// Assigns a controller, or frees it.
    pub fn assign(&self, controller: u8, param: Option<ParamId>) {
        if let Some(target) = self.targets.get(usize::from(controller)) {
            target.store(param.map_or(NONE, |id| id.0), Relaxed);
        }
    }

    /// The parameter that a controller moves, learning it if one waits.
    pub(super) fn receive(&self, controller: u8) -> Option<ParamId> {
        // Bank select, data entry, the sustain pedal and parameter numbers are never meant.
        if !matches!(usize::from(controller), 0 | 6 | 32 | 38 | 64 | 96..=101 | CONTROLLERS..)
            && let Some(param) = id(self.listening.swap(NONE, Relaxed))
        {
            self.assigned()
                .filter(|&(_, other)| other == param)
                .for_each(|(before, _)| self.assign(before, None));
            self.assign(controller, Some(param));
        }
        id(self.targets.get(usize::from(controller))?.load(Relaxed))
    }
}
