//! Parameters as data: what the host, the editor, the command and presets all work from.

mod note_value;
mod range;
mod snap;
mod text;
mod unit;
mod values;

pub use range::Range;
pub use unit::Unit;
pub use values::Values;

/// A parameter's place in its plugin's list.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct ParamId(pub(crate) usize);

/// What values a parameter takes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Domain {
    /// A quantity in the parameter's unit.
    Number(Range),
    /// A whole number from the first to the second.
    Integer(i32, i32),
    /// Off (0) or on (1).
    Switch,
    /// The index of a name.
    Choice(&'static [&'static str]),
}

/// One parameter. Its value is always one that it can show, so that text reads back exactly.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Param {
    /// Its key in the command and in presets.
    pub id: String,
    /// Its name in the host, which no other parameter of the plugin has.
    pub name: String,
    /// Its section in the host.
    pub group: String,
    /// One line on what you will hear.
    pub help: String,
    /// The unit of its values.
    pub unit: Unit,
    /// The values that it takes.
    pub domain: Domain,
    /// Its value in Init.
    pub default: f32,
    /// It belongs to the player and not to the sound, so presets leave it alone.
    pub is_players: bool,
}

impl Param {
    fn new(unit: Unit, domain: Domain, default: f32) -> Self {
        let (id, name, group, help) = Default::default();
        Self { id, name, group, help, unit, domain, default, is_players: false }
    }

    /// A quantity.
    pub fn number(unit: Unit, range: Range, default: f32) -> Self {
        Self::new(unit, Domain::Number(range), default)
    }

    /// From 0 to 100 %.
    pub fn percent(default: f32) -> Self {
        Self::number(Unit::Percent, Range::linear(0.0, 100.0, 1), default)
    }

    /// From -100 to 100 %, resting at zero.
    pub fn bipolar() -> Self {
        Self::number(Unit::Percent, Range::linear(-100.0, 100.0, 1), 0.0)
    }

    /// A whole number.
    pub fn integer(unit: Unit, min: i32, max: i32, default: i32) -> Self {
        Self::new(unit, Domain::Integer(min, max), default as f32)
    }

    /// Off or on.
    pub fn switch(default: bool) -> Self {
        Self::new(Unit::None, Domain::Switch, default.into())
    }

    /// One of some names. Their order never changes after a release.
    pub fn choice(names: &'static [&'static str], default: usize) -> Self {
        Self::new(Unit::None, Domain::Choice(names), default as f32)
    }

    /// Makes it one of the player's own settings.
    pub fn players(self) -> Self {
        Self { is_players: true, ..self }
    }

    /// The lowest and the highest value.
    pub fn limits(&self) -> (f32, f32) {
        match self.domain {
            Domain::Number(range) => (range.nearest(range.min), range.max as f32),
            Domain::Integer(min, max) => (min as f32, max as f32),
            Domain::Switch => (0.0, 1.0),
            Domain::Choice(names) => (0.0, (names.len() - 1) as f32),
        }
    }

    /// The nearest value that it takes. NaN gives the default.
    pub fn nearest(&self, value: f32) -> f32 {
        match self.domain {
            _ if value.is_nan() => self.default,
            Domain::Number(range) => range.nearest(value.into()),
            _ => value.round().clamp(self.limits().0, self.limits().1) + 0.0,
        }
    }

    /// Where a value lies on the control's travel, from 0 to 1.
    pub fn travel(&self, value: f32) -> f32 {
        let (value, (min, max)) = (self.nearest(value), self.limits());
        match self.domain {
            Domain::Number(range) => range.travel(value.into()) as f32,
            _ => (value - min) / (max - min),
        }
    }

    /// The value at a point of the control's travel.
    pub fn value_at(&self, travel: f32) -> f32 {
        match self.domain {
            _ if travel.is_nan() => self.default,
            Domain::Number(range) => range.value_at(travel.clamp(0.0, 1.0).into()),
            _ => {
                let (min, max) = self.limits();
                self.nearest(min + travel * (max - min))
            }
        }
    }
}

/// A plugin's parameters while they are being listed.
#[derive(Debug, Default)]
pub struct ParamList {
    pub(crate) params: Vec<Param>,
    group: String,
    id_prefix: String,
    name_prefix: String,
}

impl ParamList {
    /// Starts a group. The ids and names that follow get the prefixes.
    pub fn group(&mut self, group: &str, id_prefix: &str, name_prefix: &str) {
        (self.group, self.id_prefix, self.name_prefix) =
            (group.into(), id_prefix.into(), name_prefix.into());
    }

    /// [`add`](Self::add) with the name of a group in front, for a list with no prefixes.
    pub fn adder(&mut self) -> impl FnMut(&str, &str, &str, Param, &str) -> ParamId {
        |group, id, name, param, help| {
            self.group(group, "", "");
            self.add(id, name, param, help)
        }
    }

    /// Adds a parameter to the present group.
    pub fn add(&mut self, id: &str, name: &str, param: Param, help: &str) -> ParamId {
        self.params.push(Param {
            id: format!("{}{id}", self.id_prefix),
            name: format!("{}{name}", self.name_prefix),
            group: self.group.clone(),
            help: help.into(),
            default: param.nearest(param.default),
            ..param
        });
        ParamId(self.params.len() - 1)
    }
}

/// Declares a struct of [`ParamId`]s.
#[macro_export]
macro_rules! param_ids {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident { $($field:ident),* $(,)? }) => {
        $(#[$attribute])*
        $visibility struct $name {
            $($visibility $field: $crate::param::ParamId,)*
        }
    };
}
