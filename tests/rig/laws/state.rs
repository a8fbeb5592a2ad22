//! State restores the sound, and values read back.

use std::collections::HashSet;

use serde_json::{Value, json};
use shared_plugin::param::{Domain, Unit};
use shared_plugin::{Descriptor, Slot};

use super::time::automated;
use super::{Verdict, require};
use crate::{Host, RATE_HZ, Subject, Take, state_of};

fn edited(state: &[u8], edit: impl FnOnce(&mut Value, &mut Value)) -> Vec<u8> {
    let mut outer: Value = serde_json::from_slice(&state[8..]).unwrap();
    let mut ours: Value =
        serde_json::from_str(outer["fields"]["antinode"].as_str().unwrap()).unwrap();
    edit(&mut outer["params"], &mut ours);
    outer["fields"]["antinode"] = ours.as_str().map_or(ours.to_string(), String::from).into();
    let json = serde_json::to_vec(&outer).unwrap();
    [&(json.len() as u64).to_le_bytes()[..], &json].concat()
}

pub fn state_restores_the_sound(subject: &Subject) -> Verdict {
    let phrase = Take::new(0.2).phrase(0.15);
    let mut with_files = subject.patch("");
    if subject.descriptor.is_tunable() {
        with_files.load_bytes(Slot::Scale, "wide.scl", b"wide\n1\n130.0\n".into()).unwrap();
    }
    let without_main = subject.render(&with_files, &phrase);
    if let Some(bytes) = subject.ordinary_file() {
        with_files.load_bytes(Slot::Main, "gone", bytes).unwrap();
        require!(
            subject.render(&with_files, &phrase) != without_main,
            "the file in a state is not heard"
        );
    }
    for (seed, patch) in (1..).zip(subject.presets().iter().chain([&subject.busy(), &with_files])) {
        let (name, mut first) = (&patch.label.name, Host::with(subject, patch));
        first.play(&automated(subject, Take::new(0.05), 40, seed));
        first.activate(RATE_HZ).reset();
        let (state, sound) = (first.save(), first.play(&phrase));
        // Hosts load state before and after they activate.
        for is_active in [false, true] {
            let mut second = Host::new(subject);
            if is_active {
                second.activate(RATE_HZ);
            }
            require!(
                second.load(&state) && second.rescans() > 0,
                "{name}: the host is not told of new values"
            );
            require!(
                second.shown() == first.shown() && second.save() == state,
                "{name}: the restored state differs"
            );
            require!(
                subject.is_effect() && is_active || second.play(&phrase) == sound,
                "{name}: the restored sound differs"
            );
        }
    }

    let (state, busy) = (state_of(&with_files), subject.busy());
    let mut host = Host::with(subject, &busy);
    let (before, other) = (host.save(), state_of(&subject.patch("output=-9")));
    for (name, damaged) in [
        ("cut short", other[..other.len() / 2].to_vec()),
        ("of noise", vec![0x5a; 300]),
        ("with our part damaged", edited(&other, |_, ours| *ours = json!("{\"format\":1,"))),
        ("from a newer version", edited(&other, |_, ours| ours["format"] = json!(2))),
        ("of another plugin", edited(&other, |_, ours| ours["plugin"] = json!("another"))),
        (
            "with a damaged file",
            edited(&other, |_, ours| ours["files"]["file"] = json!({"name": "a", "data": "AAAA"})),
        ),
    ] {
        host.load(&damaged);
        require!(host.save() == before, "a state {name} changed the plugin");
    }
    host.load(&edited(&state, |params, _| *params = json!({"output": {"f32": 7.0}})));
    let output = subject.descriptor.output();
    for (id, param) in subject.descriptor.params() {
        let expected = param.show(if id == output { param.limits().1 } else { param.default });
        require!(host.show(id, None) == expected, "{} is not clamped or reset", param.id);
    }
    Ok(())
}

/// The part that needs no host.
pub fn parameters_are_well_formed(descriptor: &Descriptor) -> Verdict {
    let (mut ids, mut names) = (HashSet::new(), HashSet::new());
    for (_, param) in descriptor.params() {
        let id = &param.id;
        let is_snake_case =
            id.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_');
        require!(
            is_snake_case && ids.insert(id) && names.insert(&param.name),
            "{id} is not a unique, plain id and name"
        );
        require!(
            !param.group.is_empty() && param.help.ends_with('.'),
            "{id} lacks a group or help"
        );
        let has_unit =
            param.unit != Unit::None || matches!(param.domain, Domain::Switch | Domain::Choice(_));
        require!(has_unit, "{id} has no unit");
        for value in
            (0..=997).map(|step| param.value_at(step as f32 / 997.0)).chain([param.default])
        {
            let text = param.show(value);
            require!(
                param.parse(&text) == Ok(value),
                "{id}: \"{text}\" does not read back as {value}"
            );
            require!(
                param.value_at(param.travel(value)) == value,
                "{id}: {text} does not survive the host's scale"
            );
        }
    }
    Ok(())
}

pub fn values_read_back(subject: &Subject) -> Verdict {
    parameters_are_well_formed(subject.descriptor)?;
    let mut host = Host::new(subject);
    for (id, param) in subject.descriptor.params() {
        let steps = if matches!(param.domain, Domain::Number(_)) {
            1.0
        } else {
            f64::from(param.limits().1 - param.limits().0)
        };
        for step in 0..=20 {
            let text = host.show(id, Some(steps * f64::from(step) / 20.0));
            let again = host.parse(id, &text).map(|value| host.show(id, Some(value)));
            require!(
                again.as_ref() == Some(&text),
                "{}: \"{text}\" reads back as {again:?}",
                param.id
            );
        }
        let typed: &[(&str, f32)] = match param.unit {
            Unit::Seconds => &[("2,5 s", 2.5), ("2500ms", 2.5)],
            Unit::Milliseconds => &[("2,5 s", 2500.0), ("0.005s", 5.0)],
            Unit::Hertz => &[("1k", 1000.0)],
            Unit::Decibels => &[("-inf", f32::NEG_INFINITY)],
            _ => &[],
        };
        for &(text, value) in typed {
            let shown = host.parse(id, text).map(|value| host.show(id, Some(value)));
            require!(
                shown == Some(param.show(value)),
                "{}: typing \"{text}\" gives {shown:?}",
                param.id
            );
        }
    }
    Ok(())
}
