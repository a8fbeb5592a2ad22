//! `cargo xtask docs`: the pictures of the editors, and the tables of parameters.

mod pictures;
mod tables;

use std::path::PathBuf;

use clap::Parser;
use rig::Subject;

#[derive(Parser)]
struct Request {
    plugin: Option<String>,
    /// Also picture every page and dialog, at several sizes, in this folder
    #[arg(long)]
    all: Option<PathBuf>,
}

fn main() -> anyhow::Result<()> {
    let request = Request::parse();
    for subject in Subject::all() {
        let id = subject.descriptor.identity.id;
        if request.plugin.as_ref().is_some_and(|plugin| plugin != id) {
            continue;
        }
        tables::write(subject.descriptor, format!("docs/parameters/{id}.md").as_ref())?;
        pictures::portrait(&subject, format!("docs/images/{id}.png").as_ref())?;
        if let Some(folder) = &request.all {
            pictures::every_page(&subject, folder)?;
        }
    }
    Ok(())
}
