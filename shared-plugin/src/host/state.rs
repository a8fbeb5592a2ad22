//! What a host stores beside the parameters, and the checks on what it brings back.

use std::collections::BTreeMap;
use std::sync::Arc;

use nice_plug::plugin::{ParamValue, PluginState};
use serde::{Deserialize, Serialize};
use shared_formats::packed;

use super::{Instance, Window};
use crate::files::Files;
use crate::param::{Domain, Param};
use crate::{Descriptor, Error, Label, Patch, Slot};

/// The version that is written, and the newest that is read. Migrations go in `filter`.
const FORMAT: u32 = 1;
const FIELD: &str = "antinode";
/// How `filter`, which has no instance, tells one why its state was refused.
const REFUSAL_FIELD: &str = "refused";

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    format: u32,
    plugin: String,
    label: Option<Label>,
    edited: bool,
    /// From one.
    entry: Option<usize>,
    files: BTreeMap<String, StoredFile>,
    /// Frozen audio, packed. It is unpacked as it is read.
    #[serde(skip_serializing_if = "Option::is_none")]
    kept: Option<String>,
    #[serde(skip)]
    kept_bytes: Option<Vec<u8>>,
    /// Parameter ids by controller.
    learned: BTreeMap<u8, String>,
    mix_locked: bool,
    window: Option<Window>,
}

#[derive(Debug, Serialize, Deserialize)]
struct StoredFile {
    name: String,
    data: String,
}

fn read(
    descriptor: &Descriptor,
    fields: &BTreeMap<String, String>,
) -> Result<(Stored, Files), Error> {
    let Some(text) = fields.get(FIELD) else { return Ok(Default::default()) };
    let damaged = |cause| Error::about("it is damaged", cause);
    let json: serde_json::Value = serde_json::from_str(text).map_err(damaged)?;
    if json["format"].as_u64().is_some_and(|format| format > FORMAT.into()) {
        return Err(Error("it comes from a newer version of this plugin".into()));
    }
    let mut stored: Stored = serde_json::from_value(json).map_err(damaged)?;
    let kept = stored.kept.take().map(|text| packed::unpack(&text, super::kept::LIMIT_BYTES));
    stored.kept_bytes =
        kept.transpose().map_err(|cause| Error::about("the frozen audio", cause))?;
    if !stored.plugin.is_empty() && stored.plugin != descriptor.identity.id {
        return Err(Error(format!("it is for the plugin \"{}\"", stored.plugin)));
    }
    let mut files = Files::default();
    for (slot, file) in
        Slot::ALL.into_iter().filter_map(|slot| Some((slot, stored.files.get(slot.key())?)))
    {
        let bytes = packed::unpack(&file.data, slot.limit_bytes(descriptor)? as usize);
        files = files.with(
            descriptor,
            slot,
            Some((&file.name, bytes.map_err(|cause| Error::about(&file.name, cause))?)),
        )?;
    }
    Ok((stored, files))
}

fn clamped(param: &Param, stored: Option<&ParamValue>) -> ParamValue {
    let number = match stored {
        Some(&ParamValue::F32(number)) if !number.is_nan() => Some(number),
        Some(&ParamValue::I32(number)) => Some(number as f32),
        Some(&ParamValue::Bool(is_on)) => Some(is_on.into()),
        _ => None,
    };
    match param.domain {
        Domain::Number(_) => ParamValue::F32(
            number.map_or(param.travel(param.default), |travel| travel.clamp(0.0, 1.0)),
        ),
        Domain::Switch => ParamValue::Bool(number.unwrap_or(param.default) > 0.0),
        Domain::Integer(..) | Domain::Choice(_) => {
            ParamValue::I32(param.nearest(number.unwrap_or(param.default)) as i32)
        }
    }
}

/// The framework neither clamps values nor resets missing ones, and cannot refuse a state. One
/// that we refuse is emptied, so that it changes nothing.
pub(super) fn filter(descriptor: &Descriptor, state: &mut PluginState) {
    state.fields.remove(REFUSAL_FIELD);
    let is_foreign = !state.fields.contains_key(FIELD)
        && state.params.keys().any(|id| descriptor.find(id).is_err());
    let checked = if is_foreign {
        Err(Error("it is for another plugin".into()))
    } else {
        read(descriptor, &state.fields)
    };
    match checked {
        Ok(_) => {
            let params = descriptor
                .params()
                .map(|(_, param)| (param.id.clone(), clamped(param, state.params.get(&param.id))));
            state.params = params.collect();
        }
        Err(cause) => {
            state.params.clear();
            state.fields = [(REFUSAL_FIELD.into(), cause.0)].into();
        }
    }
}

impl Instance {
    pub(super) fn save_fields(&self) -> BTreeMap<String, String> {
        let (descriptor, patch) = (self.descriptor(), self.patch());
        let files = Slot::ALL.into_iter().filter_map(|slot| {
            let file = patch.files.get(slot)?;
            Some((
                slot.key().into(),
                StoredFile { name: file.name.clone(), data: file.packed().into() },
            ))
        });
        let kept = self.session().kept.packed();
        let stored = Stored {
            kept,
            kept_bytes: None,
            format: FORMAT,
            plugin: descriptor.identity.id.into(),
            label: Some(patch.label.clone()),
            edited: self.is_edited(&patch.values),
            entry: patch.entry.map(|entry| entry + 1),
            files: files.collect(),
            learned: self
                .learn()
                .assigned()
                .map(|(controller, id)| (controller, descriptor.param(id).id.clone()))
                .collect(),
            mix_locked: self.is_mix_locked(),
            window: self.window(),
        };
        serde_json::to_string(&stored).map(|text| (FIELD.into(), text)).into_iter().collect()
    }

    /// The framework calls neither `activate` nor `reset` after this. The files go to the audio
    /// thread here, and are in place before its next block.
    pub(super) fn load_fields(&self, fields: &BTreeMap<String, String>) {
        let descriptor = self.descriptor();
        let refusal = fields.get(REFUSAL_FIELD).map(|cause| Err(Error(cause.clone())));
        let (stored, files) = match refusal.unwrap_or_else(|| read(descriptor, fields)) {
            Ok(read) => read,
            Err(cause) => {
                return self.session().notice =
                    Some(format!("The saved state was not loaded: {cause}."));
            }
        };
        let label = stored.label.unwrap_or_else(Label::init);
        let mut patch =
            Patch { values: self.values(), label, descriptor, files: Arc::new(files), entry: None };
        patch.entry = stored
            .entry
            .and_then(|entry| entry.checked_sub(1))
            .filter(|&entry| entry < patch.entries().len());
        self.choose(patch, stored.edited);
        for controller in 0..128 {
            self.learn().assign(
                controller,
                stored.learned.get(&controller).and_then(|id| descriptor.find(id).ok()),
            );
        }
        let mut session = self.session();
        session.kept.restore(stored.kept_bytes);
        (session.is_mix_locked, session.window) =
            (stored.mix_locked, stored.window.or(session.window));
    }
}
