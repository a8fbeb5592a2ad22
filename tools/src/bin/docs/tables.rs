//! A plugin's parameters and presets as Markdown.

use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use shared_plugin::param::Param;
use shared_plugin::{Descriptor, library};

/// Parameters that differ only in their numbers, such as each operator's level, share a row.
fn is_like(a: &Param, b: &Param) -> bool {
    let letters = |text: &str| text.replace(char::is_numeric, "");
    (letters(&a.id), &a.help, a.domain) == (letters(&b.id), &b.help, b.domain)
}

pub fn write(plugin: &'static Descriptor, path: &Path) -> Result<()> {
    let mut text = format!(
        "# {}: parameters and presets\n\n`cargo xtask docs` writes this page.\n",
        plugin.identity.name
    );
    let (mut params, mut group): (Vec<_>, _) =
        (plugin.params().map(|(_, param)| param).collect(), "");
    params.sort_by_key(|param| plugin.params().position(|(_, first)| first.group == param.group));
    for (index, param) in params.iter().enumerate() {
        if params[..index].iter().any(|earlier| is_like(earlier, param)) {
            continue;
        }
        if std::mem::replace(&mut group, &param.group) != param.group {
            writeln!(
                text,
                "\n## {group}\n\n| id | values | default | what it does |\n|---|---|---|---|"
            )?;
        }
        let last = params[index + 1..].iter().rfind(|later| is_like(later, param));
        let mut default = param.show(param.default);
        if let Some(last) = last.filter(|last| last.default != param.default) {
            write!(default, ", the others {}", last.show(last.default))?;
        }
        let others = last.map_or(String::new(), |last| format!(" to `{}`", last.id));
        let remark = if param.is_players { " Presets leave it alone." } else { "" };
        writeln!(
            text,
            "| `{}`{others} | {} | {default} | {}{remark} |",
            param.id,
            param.show_domain(),
            param.help
        )?;
    }
    writeln!(text, "\n## Presets\n\n| name | category | what it is |\n|---|---|---|")?;
    for label in library::factory(plugin).into_iter().map(|listed| listed.label) {
        writeln!(text, "| {} | {} | {} |", label.name, label.category, label.description)?;
    }
    std::fs::create_dir_all(path.parent().unwrap_or(path))?;
    Ok(std::fs::write(path, text)?)
}
