//! The release build, and the bundles that hosts load.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;

use anyhow::{Context, Result};

use crate::shell::{cargo, run, target};

#[derive(Clone)]
pub struct Plugin {
    pub id: String,
    pub name: String,
}

/// The plugins of bundler.toml with these ids, or all of them.
pub fn choose(ids: &[String]) -> Result<Vec<Plugin>> {
    let table: toml::Table = fs::read_to_string("bundler.toml")?.parse()?;
    let known: Vec<_> = table.keys().cloned().collect();
    let plugin = |id: &String| {
        let name = table.get(id).and_then(|entry| entry.get("name")?.as_str());
        let name = name.with_context(|| {
            format!("there is no plugin \"{id}\"; there are: {}", known.join(", "))
        })?;
        Ok(Plugin { id: id.clone(), name: name.into() })
    };
    if ids.is_empty() { &known } else { ids }.iter().map(plugin).collect()
}

pub fn build(plugins: &[Plugin]) -> Result<()> {
    let mut command = cargo(
        "build --release --package antinode --package catalog --bins --features catalog/bundles",
    );
    run(command.args(plugins.iter().flat_map(|plugin| ["--example", &plugin.id])))?;
    let release = target().join("release");
    for plugin in plugins {
        // The bundler looks for a package's library, and ours are examples of `catalog`.
        let library = format!("{DLL_PREFIX}{}{DLL_SUFFIX}", plugin.id);
        fs::copy(release.join("examples").join(&library), release.join(&library))?;
        nice_plug_xtask::bundle(&target(), &plugin.id, &["--release".into()], false)?;
    }
    Ok(())
}
