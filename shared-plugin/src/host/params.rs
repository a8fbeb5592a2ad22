//! Our parameters as nice-plug's.
//!
//! A quantity is a float from 0 to 1 to the framework, because its own curves do not read back.

#![allow(unsafe_code)]

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use nice_plug::params::InternalParamMut;
use nice_plug::prelude::{
    BoolParam, FloatParam, FloatRange, IntParam, IntRange, Param as _, ParamPtr, Params,
};

use super::Instance;
use crate::Descriptor;
use crate::param::{Domain, Param, ParamId};

pub(super) enum HostParam {
    Float(FloatParam),
    Int(IntParam),
    Bool(BoolParam),
}

/// Runs `$work` on whichever kind of parameter `$host` holds.
macro_rules! with_param {
    ($host:expr, |$param:ident| $work:expr) => {
        match $host {
            $crate::host::params::HostParam::Float($param) => $work,
            $crate::host::params::HostParam::Int($param) => $work,
            $crate::host::params::HostParam::Bool($param) => $work,
        }
    };
}
pub(super) use with_param;

impl HostParam {
    fn new(
        param: &'static Param,
        is_bypass: bool,
        changed: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        match param.domain {
            Domain::Number(_) => Self::Float(
                FloatParam::new(
                    &param.name,
                    param.travel(param.default),
                    FloatRange::Linear { min: 0.0, max: 1.0 },
                )
                .with_value_to_string(Arc::new(|travel| param.show(param.value_at(travel))))
                .with_string_to_value(Arc::new(|text| {
                    Some(param.travel(param.parse_nearest(text)?))
                }))
                .with_callback(Arc::new(move |_| changed())),
            ),
            Domain::Integer(..) | Domain::Choice(_) => {
                let (min, max) = param.limits();
                Self::Int(
                    IntParam::new(
                        &param.name,
                        param.default as i32,
                        IntRange::Linear { min: min as i32, max: max as i32 },
                    )
                    .with_value_to_string(Arc::new(|value| param.show(value as f32)))
                    .with_string_to_value(Arc::new(|text| Some(param.parse_nearest(text)? as i32)))
                    .with_callback(Arc::new(move |_| changed())),
                )
            }
            Domain::Switch => {
                let switch = BoolParam::new(&param.name, param.default > 0.0)
                    .with_string_to_value(Arc::new(|text| Some(param.parse_nearest(text)? > 0.0)))
                    .with_callback(Arc::new(move |_| changed()));
                Self::Bool(if is_bypass { switch.make_bypass() } else { switch })
            }
        }
    }
}

pub(super) struct HostParams {
    descriptor: &'static Descriptor,
    params: Box<[HostParam]>,
    /// One bit for each parameter that the audio thread has yet to read.
    changed: Arc<[AtomicU64]>,
}

impl HostParams {
    pub(super) fn new(descriptor: &'static Descriptor) -> Self {
        let changed: Arc<[AtomicU64]> =
            (0..descriptor.params.len().div_ceil(64)).map(|_| AtomicU64::new(0)).collect();
        let params = descriptor.params().map(|(id, param)| {
            let changed = changed.clone();
            let mark = move || _ = changed[id.0 / 64].fetch_or(1 << (id.0 % 64), Ordering::Release);
            HostParam::new(param, descriptor.bypass == Some(id), mark)
        });
        Self { descriptor, params: params.collect(), changed }
    }

    pub(super) fn get(&self, id: ParamId) -> &HostParam {
        &self.params[id.0]
    }

    /// Without the host's modulation.
    pub(super) fn value(&self, id: ParamId) -> f32 {
        self.descriptor
            .param(id)
            .value_at(with_param!(self.get(id), |param| param.unmodulated_normalized_value()))
    }

    pub(super) fn modulated_value(&self, id: ParamId) -> f32 {
        self.descriptor
            .param(id)
            .value_at(with_param!(self.get(id), |param| param.modulated_normalized_value()))
    }

    /// Sets a value without telling the host. The framework has no other way on the audio thread.
    pub(super) fn set(&self, id: ParamId, value: f32) {
        self.set_travel(id, self.descriptor.param(id).travel(value));
    }

    pub(super) fn set_travel(&self, id: ParamId, travel: f32) {
        // SAFETY: This stores to atomics and runs our callback. It is marked unsafe only because
        // the host does not hear of it.
        with_param!(self.get(id), |param| unsafe { param._internal_set_normalized_value(travel) });
    }

    pub(super) fn take_changes(&self, mut take: impl FnMut(ParamId, f32)) {
        for (word, changed) in self
            .changed
            .iter()
            .enumerate()
            .filter(|(_, changed)| changed.load(Ordering::Relaxed) != 0)
        {
            let mut bits = changed.swap(0, Ordering::Acquire);
            while bits != 0 {
                let id = ParamId(64 * word + bits.trailing_zeros() as usize);
                take(id, self.modulated_value(id));
                bits &= bits - 1;
            }
        }
    }
}

// SAFETY: The pointers lead into a boxed slice that the instance owns and never changes.
unsafe impl Params for Instance {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let pointer = |id| with_param!(self.params.get(id), |param| param.as_ptr());
        self.descriptor()
            .params()
            .map(|(id, param)| (param.id.clone(), pointer(id), param.group.clone()))
            .collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.save_fields()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        self.load_fields(fields);
    }
}
