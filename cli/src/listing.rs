//! `list`, `params` and `presets`.

use std::io::{Result, Write};

use serde_json::json;
use shared_plugin::param::{Domain, Param};
use shared_plugin::{Descriptor, library};

/// Writes rows with their columns aligned.
fn table<const N: usize>(rows: &[[String; N]], out: &mut dyn Write) -> Result<()> {
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0)
    });
    rows.iter().try_for_each(|row| {
        let cells: Vec<_> =
            row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        writeln!(out, "{}", cells.join("  ").trim_end())
    })
}

pub fn plugins(out: &mut dyn Write) -> Result<()> {
    let row = |plugin: &Descriptor| {
        let kind = if plugin.identity.kind.is_effect() { "effect" } else { "instrument" };
        [plugin.identity.id, plugin.identity.name, kind, plugin.identity.summary].map(String::from)
    };
    table(&catalog::all().into_iter().map(row).collect::<Vec<_>>(), out)
}

pub fn params(plugin: &Descriptor, out: &mut dyn Write) -> Result<()> {
    let mut rows = vec![["ID", "NAME", "DEFAULT", "VALUES"].map(String::from)];
    rows.extend(plugin.params().map(|(_, param)| {
        [param.id.clone(), param.name.clone(), param.show(param.default), param.show_domain()]
    }));
    table(&rows, out)?;
    for action in &plugin.actions {
        writeln!(out, "\n{}= takes {}. {}", action.key, action.values(), action.help)?;
    }
    plugin.main_file.map_or(Ok(()), |kind| writeln!(out, "file= takes a {}.", kind.name))
}

fn param_as_json(param: &Param) -> serde_json::Value {
    // JSON has no infinity, and 0.1 should not come out as 0.10000000149.
    let number =
        |value: f32| value.to_string().parse::<f64>().ok().filter(|number| number.is_finite());
    let (kind, choices) = match param.domain {
        Domain::Integer(..) => ("integer", None),
        Domain::Switch => ("switch", Some(&["Off", "On"][..])),
        Domain::Choice(names) => ("choice", Some(names)),
        _ => ("number", None),
    };
    json!({
        "id": param.id,
        "name": param.name,
        "group": param.group,
        "help": param.help,
        "kind": kind,
        "unit": param.unit.symbol(),
        "min": number(param.limits().0),
        "max": number(param.limits().1),
        "default": number(param.default),
        "min_text": param.show(param.limits().0),
        "max_text": param.show(param.limits().1),
        "default_text": param.show(param.default),
        "choices": choices,
    })
}

pub fn params_as_json(plugin: &Descriptor, out: &mut dyn Write) -> Result<()> {
    let params: serde_json::Value =
        plugin.params().map(|(_, param)| param_as_json(param)).collect();
    writeln!(out, "{params:#}")
}

pub fn presets(plugin: &'static Descriptor, out: &mut dyn Write) -> Result<()> {
    let users =
        library::user_folder(plugin).map(|folder| library::list(&folder)).unwrap_or_default();
    let labels = library::factory(plugin).into_iter().chain(users).map(|listed| listed.label);
    table(
        &labels.map(|label| [label.name, label.category, label.description]).collect::<Vec<_>>(),
        out,
    )
}
