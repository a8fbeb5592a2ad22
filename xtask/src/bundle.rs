//! The release build, and the bundles that hosts load.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::PathBuf;
use std::process::Command;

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

/// Returns the folder that has the command.
fn compile(plugins: &[Plugin], triple: Option<&str>) -> Result<PathBuf> {
    let mut command = cargo(
        "build --release --package antinode --package catalog --bins --features catalog/bundles",
    );
    command.args(triple.iter().flat_map(|triple| ["--target", triple]));
    run(command.args(plugins.iter().flat_map(|plugin| ["--example", &plugin.id])))?;
    let release = target().join(triple.unwrap_or_default()).join("release");
    for plugin in plugins {
        // The bundler looks for a package's library, and ours are examples of `catalog`.
        let library = format!("{DLL_PREFIX}{}{DLL_SUFFIX}", plugin.id);
        fs::copy(release.join("examples").join(&library), release.join(&library))?;
    }
    Ok(release)
}

fn wrap(plugins: &[Plugin], is_universal: bool) -> Result<()> {
    let words = ["--release".into()];
    plugins
        .iter()
        .try_for_each(|plugin| nice_plug_xtask::bundle(&target(), &plugin.id, &words, is_universal))
}

pub fn build(plugins: &[Plugin]) -> Result<()> {
    compile(plugins, None)?;
    wrap(plugins, false)
}

/// For both of macOS's processors. The results land where those of [`build`] do.
pub fn build_universal(plugins: &[Plugin]) -> Result<()> {
    let mut lipo = Command::new("lipo");
    for triple in ["x86_64-apple-darwin", "aarch64-apple-darwin"] {
        lipo.arg(compile(plugins, Some(triple))?.join("antinode"));
    }
    run(lipo.args(["-create", "-output"]).arg(target().join("release/antinode")))?;
    wrap(plugins, true)
}
