//! `cargo xtask play`: one plugin in the framework's own small host.

use anyhow::{Context, Result, ensure};
use nice_plug::prelude::nice_export_standalone_with_args;
use shared_plugin::host::{Adapter, Product};

/// The framework connects no keyboard unless it is named, so this finds the first.
fn keyboard() -> Option<[String; 2]> {
    if let Ok((client, _)) =
        jack::Client::new("antinode-probe", jack::ClientOptions::NO_START_SERVER)
    {
        let flags = jack::PortFlags::IS_PHYSICAL | jack::PortFlags::IS_OUTPUT;
        let port = client.ports(None, Some("midi"), flags).into_iter().next()?;
        return Some(["--connect-jack-midi-input".into(), port]);
    }
    let input = midir::MidiInput::new("antinode-probe").ok()?;
    let mut names = input.ports().into_iter().filter_map(|port| input.port_name(&port).ok());
    Some(["--midi-input".into(), names.find(|name| !name.contains("Through"))?])
}

fn play<P: Product>(mut words: Vec<String>) -> bool {
    if P::IDENTITY.kind.takes_notes() && !words.iter().any(|word| word.contains("midi-input")) {
        let found = keyboard();
        match &found {
            Some([_, name]) => println!("The keyboard is {name}"),
            None => println!("No MIDI keyboard was found: play the keys in the window"),
        }
        words.extend(found.into_iter().flatten());
    }
    nice_export_standalone_with_args::<Adapter<P>, _>(words)
}

fn main() -> Result<()> {
    let words: Vec<_> = std::env::args().skip(1).collect();
    let id = catalog::find(
        words
            .first()
            .filter(|word| !word.starts_with('-'))
            .context("usage: play PLUGIN [OPTION]...; `play PLUGIN --help` lists the options")?,
    )?
    .identity
    .id;
    macro_rules! players {
        ($($id:ident: $product:ty,)*) => { [$((stringify!($id), play::<$product> as fn(_) -> _)),*] };
    }
    let players = catalog::with_plugins!(players);
    let has_played = players.into_iter().any(|(other, play)| other == id && play(words.clone()));
    ensure!(has_played, "the plugin did not start");
    Ok(())
}
