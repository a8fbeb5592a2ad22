//! The folders in which a user's hosts look for plugins.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::bundle::{self, Plugin};
use crate::shell::target;

/// For each bundle, where it is built and where it is installed.
fn places(plugins: &[Plugin]) -> Result<Vec<(PathBuf, PathBuf)>> {
    let home = dirs::home_dir().context("this user has no home folder")?;
    let folder = |format: &str| match std::env::consts::OS {
        "macos" => home.join("Library/Audio/Plug-Ins").join(format.to_uppercase()),
        "windows" => home.join(r"AppData\Local\Programs\Common").join(format.to_uppercase()),
        _ => home.join(format!(".{format}")),
    };
    let place = |plugin: &Plugin, format| {
        let name = format!("{}.{format}", plugin.name);
        (target().join("bundled").join(&name), folder(format).join(&name))
    };
    Ok(plugins.iter().flat_map(|plugin| [place(plugin, "clap"), place(plugin, "vst3")]).collect())
}

pub fn copy(from: &Path, to: &Path) -> std::io::Result<()> {
    if from.is_dir() {
        return from.read_dir()?.try_for_each(|entry| {
            let name = entry?.file_name();
            copy(&from.join(&name), &to.join(&name))
        });
    }
    fs::create_dir_all(to.parent().unwrap_or(to))?;
    // Writing over a library would crash a host that has it loaded.
    let partial = to.with_added_extension("part");
    fs::copy(from, &partial)?;
    fs::rename(&partial, to)
}

pub fn install(plugins: &[Plugin]) -> Result<()> {
    bundle::build(plugins)?;
    for (built, installed) in places(plugins)? {
        copy(&built, &installed).with_context(|| installed.display().to_string())?;
        println!("Installed {}", installed.display());
    }
    Ok(())
}

pub fn uninstall(plugins: &[Plugin]) -> Result<()> {
    for (_, path) in places(plugins)?.into_iter().filter(|(_, path)| path.exists()) {
        let removed =
            if path.is_dir() { fs::remove_dir_all(&path) } else { fs::remove_file(&path) };
        removed.with_context(|| path.display().to_string())?;
        println!("Removed {}", path.display());
    }
    Ok(())
}
