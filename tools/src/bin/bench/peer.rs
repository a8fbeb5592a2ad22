//! Runs the scripts in `peers/`.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::timing::{Cost, row};

/// A Python that has the peers.
pub struct Peers(pub PathBuf);

impl Peers {
    /// Runs a script that prints a table of its own.
    pub fn show(&self, script: &str) -> Result<()> {
        ensure!(
            Command::new(&self.0).arg(format!("peers/{script}.py")).status()?.success(),
            "{script}.py failed"
        );
        Ok(())
    }

    /// The numbers that a script prints.
    pub fn run(&self, script: &str, words: &[String]) -> Result<Vec<f64>> {
        let script = format!("peers/{script}.py");
        let output =
            Command::new(&self.0).arg(&script).args(words).stderr(Stdio::inherit()).output()?;
        ensure!(output.status.success(), "{script} failed");
        let text = String::from_utf8_lossy(&output.stdout);
        text.split_whitespace()
            .map(|word| word.parse().with_context(|| format!("{script} printed {word}")))
            .collect()
    }
}

pub fn compare(ours: &Cost, peer: &str, peer_ns: f64) {
    row(
        &format!("  {peer}"),
        &format!("{peer_ns:7.1} ns a frame; we are {:.2} times as fast", peer_ns / ours.ns_a_frame),
    );
}

/// A file of a Debian package, if that is installed.
pub fn packaged(package: &str, name: &str) -> Option<String> {
    let files = Command::new("dpkg").args(["-L", package]).output().ok()?.stdout;
    String::from_utf8_lossy(&files).lines().find(|path| path.ends_with(name)).map(String::from)
}
