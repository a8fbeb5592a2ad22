//! An archive that works with no checkout.

use std::collections::{BTreeMap, BTreeSet};
use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::bundle;
use crate::install::copy;
use crate::shell::{cargo, run, target};

fn output(words: &str) -> Result<String> {
    let output = cargo(words).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

/// The licence files in a crate, at its top or beside its fonts.
fn licence_texts(folder: &Path) -> Vec<String> {
    let entries =
        [folder.into(), folder.join("fonts")].into_iter().flat_map(fs::read_dir).flatten();
    let is_licence = |entry: &fs::DirEntry| {
        let name = entry.file_name().to_string_lossy().to_uppercase();
        ["LICEN", "COPYING", "NOTICE", "OFL", "UFL"].iter().any(|word| name.contains(word))
    };
    entries
        .flatten()
        .filter(is_licence)
        .flat_map(|entry| fs::read_to_string(entry.path()))
        .collect()
}

/// Every library in the binaries with its terms, and each distinct text once.
fn third_party_notices() -> Result<String> {
    let tree = output("tree --package antinode --edges normal,no-proc-macro --prefix none")?;
    let linked: BTreeSet<_> =
        tree.lines().map(|line| line.split(' ').take(2).collect::<Vec<_>>().join(" ")).collect();
    let metadata: serde_json::Value =
        serde_json::from_str(&output("metadata --format-version 1")?)?;
    let (mut notices, mut users) = (String::new(), BTreeMap::<_, Vec<_>>::new());
    for package in metadata["packages"].as_array().context("cargo lists no packages")? {
        let field = |key: &str| package[key].as_str().unwrap_or_default();
        let name = format!("{} v{}", field("name"), field("version"));
        if linked.contains(&name) && !package["source"].is_null() {
            notices +=
                &format!("{name}: {}; source at {}\n", field("license"), field("repository"));
            for text in licence_texts(&Path::new(field("manifest_path")).with_file_name("")) {
                users.entry(text).or_default().push(name.clone());
            }
        }
    }
    for (text, names) in users {
        notices += &format!("\n======== {}\n\n{text}", names.join(", "));
    }
    Ok(notices)
}

/// Windows keeps its symbols in other files.
fn strip(path: &Path) -> Result<()> {
    if path.is_dir() {
        return path.read_dir()?.try_for_each(|entry| strip(&entry?.path()));
    }
    match OS {
        "linux" => run(Command::new("strip").arg(path)),
        "macos"
            if path.parent().is_some_and(|folder| folder.ends_with("MacOS"))
                || path.ends_with("antinode") =>
        {
            run(Command::new("strip").arg("-x").arg(path))?;
            run(Command::new("codesign").args(["--force", "--sign", "-"]).arg(path))
        }
        _ => Ok(()),
    }
}

pub fn pack(is_universal: bool) -> Result<()> {
    let plugins = bundle::choose(&[])?;
    if is_universal {
        bundle::build_universal(&plugins)?
    } else {
        bundle::build(&plugins)?
    }
    let processor = if is_universal { "universal" } else { ARCH };
    let name = format!("antinode-{}-{OS}-{processor}", env!("CARGO_PKG_VERSION"));
    let (dist, command) = (target().join("dist"), format!("antinode{EXE_SUFFIX}"));
    let folder = dist.join(&name);
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    copy(&target().join("release").join(&command), &folder.join(&command))?;
    for (plugin, format) in plugins.iter().flat_map(|plugin| [(plugin, "clap"), (plugin, "vst3")]) {
        let bundle = format!("{}.{format}", plugin.name);
        copy(&target().join("bundled").join(&bundle), &folder.join(format).join(&bundle))?;
    }
    strip(&folder)?;
    for path in ["README.md", "LICENSE-APACHE", "LICENSE-MIT", "docs"] {
        copy(Path::new(path), &folder.join(path))?;
    }
    fs::write(folder.join("THIRD-PARTY.txt"), third_party_notices()?)?;
    let archive = format!("{name}.{}", if OS == "windows" { "zip" } else { "tar.gz" });
    // Git's tar comes first on many a Windows path, and cannot write a zip.
    let tar = if OS == "windows" { r"C:\Windows\System32\tar.exe" } else { "tar" };
    run(Command::new(tar).current_dir(&dist).args(["-a", "-c", "-f", &archive, &name]))?;
    println!("The archive is {}", dist.join(archive).display());
    Ok(())
}
