//! The tests that need other programs, and the installing of those.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::bundle;
use crate::shell::{cargo, run, target};

const DEBIAN_LIST: &str = "peers/packages.txt";
const PYTHON_LIST: &str = "peers/requirements.txt";

fn names(list: &str) -> Result<Vec<String>> {
    let text = fs::read_to_string(list)?;
    let words =
        text.lines().flat_map(|line| line.split('#').next().unwrap_or_default().split_whitespace());
    Ok(words.map(String::from).collect())
}

pub fn list() -> Result<String> {
    Ok(format!(
        "With apt-get, where missing: {}\nWith pip, into target/venv: {}",
        names(DEBIAN_LIST)?.join(" "),
        names(PYTHON_LIST)?.join(" ")
    ))
}

fn prints(program: &str, words: &[&str], expected: &str) -> bool {
    let output = Command::new(program).args(words).output();
    output.is_ok_and(|output| String::from_utf8_lossy(&output.stdout).trim() == expected)
}

fn apt_get() -> Command {
    let mut command = Command::new(if prints("id", &["-u"], "0") { "env" } else { "sudo" });
    command.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]);
    command
}

/// Returns the Python that has the peers.
pub fn install() -> Result<PathBuf> {
    println!("{}", list()?);
    let mut missing = names(DEBIAN_LIST)?;
    missing
        .retain(|name| !prints("dpkg-query", &["-Wf", "${db:Status-Status}", name], "installed"));
    if !missing.is_empty() {
        run(apt_get().arg("update"))?;
        run(apt_get().args(["install", "--yes", "--no-install-recommends"]).args(missing))?;
    }
    let python = target().join("venv/bin/python");
    if !python.exists() {
        run(Command::new("python3").args(["-m", "venv"]).arg(target().join("venv")))?;
    }
    run(Command::new(&python).args([
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "-r",
        PYTHON_LIST,
    ]))?;
    Ok(python)
}

pub fn test() -> Result<()> {
    let python = install()?;
    bundle::build(&bundle::choose(&[])?)?;
    if std::env::var_os("ANTINODE_MATERIAL").is_some() {
        run(cargo("test --package shared-formats --features outside --test material")
            .env("ANTINODE_PYTHON", &python))?;
    } else {
        println!(
            "ANTINODE_MATERIAL is not set, so other people's files are left out: see docs/formats.md"
        );
    }
    run(Command::new(&python).args(["-m", "pytest", "-rP"]).env("CARGO_TARGET_DIR", target()))
}
