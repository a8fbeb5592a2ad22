//! The command `antinode`.

use std::io::ErrorKind;
use std::path::PathBuf;
use std::process::ExitCode;

use antinode::{inspect, listing, render};
use clap::Parser;

const STAGE_HELP: &str = "\
A STAGE is a plugin's id and then key=value words, which apply from left to right:
  ID=VALUE         any parameter: -6dB, 250ms, 1.2kHz, 30%, on, or the name of a choice
  preset=NAME      a factory preset, one of yours, or a preset file
  file=FILE        the plugin's main file; entry=N picks from it, by number or name
  scale=FILE       a Scala scale; keymap=FILE, a Scala keyboard map
  channel=LIST     the MIDI channels to play, such as 1-9,11-16
  automation=FILE  a CSV of time in seconds, id, value
  sidechain=FILE   audio for a plugin's second input
  notes=FILE       MIDI for an effect that takes notes

Example:
  antinode render song.mid song.wav fm file=rom1a.syx entry=11 brightness=20%";

/// The Antinode plugins, with no host.
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Play MIDI or audio through a chain of plugins into a WAV file
    #[command(after_help = STAGE_HELP)]
    Render(render::Request),
    /// Write the first oscillator's table as a WAV file that other synthesisers read
    Export {
        /// The WAV file to write
        output: PathBuf,
        /// A plugin and its settings, such as `wavetable file=cello.wav`
        #[arg(value_name = "STAGE", required = true)]
        stage: Vec<String>,
    },
    /// List the plugins
    List,
    /// List a plugin's parameters
    Params {
        /// A plugin's id
        plugin: String,
        /// Write JSON
        #[arg(long)]
        json: bool,
    },
    /// List a plugin's presets
    Presets {
        /// A plugin's id
        plugin: String,
    },
    /// Say what a file holds: audio, MIDI, DX7 voices, a Scala tuning, automation or a preset
    Inspect {
        /// Any file that the command reads
        file: PathBuf,
    },
}

fn run(command: Command) -> anyhow::Result<()> {
    let out = &mut std::io::stdout().lock();
    match command {
        Command::Render(request) => render::run(&request, catalog::all(), out),
        Command::Export { output, stage } => render::export(&output, &stage, &catalog::all()),
        Command::List => Ok(listing::plugins(out)?),
        Command::Params { plugin, json: false } => {
            Ok(listing::params(catalog::find(&plugin)?, out)?)
        }
        Command::Params { plugin, json: true } => {
            Ok(listing::params_as_json(catalog::find(&plugin)?, out)?)
        }
        Command::Presets { plugin } => Ok(listing::presets(catalog::find(&plugin)?, out)?),
        Command::Inspect { file } => inspect::run(&file, out),
    }
}

fn main() -> ExitCode {
    // Without the handler, an interrupted render would leave its unfinished file behind.
    _ = ctrlc::set_handler(render::interrupt);
    match run(Command::parse()) {
        // The reader of a pipe has seen enough.
        Err(error)
            if error
                .downcast_ref::<std::io::Error>()
                .is_some_and(|io| io.kind() == ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
        Ok(()) => ExitCode::SUCCESS,
    }
}
