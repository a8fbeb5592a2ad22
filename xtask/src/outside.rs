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

/// The same command on a display of its own, so that its clicks cannot reach the user's windows.
fn on_a_display(command: Command) -> Command {
    let mut wrapped = Command::new("xvfb-run");
    wrapped.args(["--auto-servernum", "--server-args=-screen 0 3200x1800x24 -noreset"]);
    wrapped.arg(command.get_program()).args(command.get_args());
    for (name, value) in command.get_envs() {
        match value {
            Some(value) => wrapped.env(name, value),
            None => wrapped.env_remove(name),
        };
    }
    wrapped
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
    run(&mut cargo("build --release --package tools --bin play --features play"))?;
    run(&mut on_a_display(cargo("test --workspace --test windows")))?;
    let mut pytest = Command::new(&python);
    pytest.args(["-m", "pytest", "-rP"]).env("CARGO_TARGET_DIR", target());
    pytest.env("ANTINODE_XTASK", std::env::current_exe()?);
    run(&mut on_a_display(pytest))
}
