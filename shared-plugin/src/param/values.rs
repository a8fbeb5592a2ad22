//! A value for each parameter of a plugin.

use std::ops::Index;

use super::{Param, ParamId};

/// A value for each parameter, in its own unit. Nothing here allocates but `clone`.
#[derive(Debug, Clone)]
pub struct Values {
    params: &'static [Param],
    values: Box<[f32]>,
}

impl Values {
    pub(crate) fn new(params: &'static [Param]) -> Self {
        Self { params, values: params.iter().map(|param| param.default).collect() }
    }

    /// Takes the nearest value that the parameter has.
    pub fn set(&mut self, id: ParamId, value: f32) {
        self.values[id.0] = self.params[id.0].nearest(value);
    }

    /// Returns to Init, but for the player's own settings.
    pub fn reset_sound(&mut self) {
        for (value, param) in
            self.values.iter_mut().zip(self.params).filter(|(_, param)| !param.is_players)
        {
            *value = param.default;
        }
    }

    /// A percentage as a fraction.
    pub fn fraction(&self, id: ParamId) -> f32 {
        self[id] / 100.0
    }

    /// A switch.
    pub fn is_on(&self, id: ParamId) -> bool {
        self[id] > 0.0
    }

    /// The option at a choice's index.
    pub fn pick<T: Copy>(&self, id: ParamId, options: &[T]) -> T {
        options[self[id] as usize]
    }

    /// The parameters whose values differ.
    pub fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = ParamId> + 'a {
        (0..self.values.len()).map(ParamId).filter(move |&id| self[id] != other[id])
    }

    pub(crate) fn count_differences(&self, other: &Self) -> usize {
        self.values.iter().zip(&other.values).map(|(a, b)| u32::from(a != b)).sum::<u32>() as usize
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.values.copy_from_slice(&other.values);
    }
}

impl Index<ParamId> for Values {
    type Output = f32;

    fn index(&self, id: ParamId) -> &f32 {
        &self.values[id.0]
    }
}

impl PartialEq for Values {
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values
    }
}
