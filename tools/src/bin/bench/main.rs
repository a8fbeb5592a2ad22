//! `cargo xtask bench`: speed and memory through the CLAP ABI. docs/performance.md has the method.

mod editor;
mod effects;
mod every;
mod fm;
mod peer;
mod timing;
mod waveguide;
mod wavetable;

use std::path::PathBuf;

use clap::Parser;
use rig::Subject;
use shared_plugin::Processor;

use crate::peer::Peers;

#[derive(Parser)]
struct Request {
    plugin: Option<String>,
    /// A Python that has the peers. With none they are left out
    #[arg(long)]
    python: Option<PathBuf>,
}

fn main() -> anyhow::Result<()> {
    let request = Request::parse();
    let chosen = request.plugin.map(|id| catalog::find(&id)).transpose()?;
    let peers = request.python.map(Peers);
    for subject in Subject::all() {
        let identity = subject.descriptor.identity;
        if chosen.is_some_and(|chosen| chosen.identity.id != identity.id) {
            continue;
        }
        println!("\n{} at 48 kHz, on {}", identity.name, Processor::level().name());
        every::instance(&subject, &subject.patch(""), "the first instance");
        every::instance(&subject, &subject.patch(""), "another");
        match identity.id {
            "fm" => fm::run(&subject, peers.as_ref())?,
            "waveguide" => waveguide::run(&subject, peers.as_ref())?,
            "wavetable" => wavetable::run(&subject, peers.as_ref())?,
            _ => effects::run(&subject, peers.as_ref())?,
        }
        if let ("vocoder", Some(peers)) = (identity.id, &peers) {
            peers.show("intelligibility")?;
        }
        every::run(&subject);
        editor::run(&subject);
    }
    Ok(())
}
