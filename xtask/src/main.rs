//! `cargo xtask`: builds, installs, plays, measures and documents the plugins.

mod bundle;
mod demo;
mod dist;
mod install;
mod outside;
mod score;
mod shell;

use anyhow::Result;
use clap::Parser;

use crate::shell::{cargo, run};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build the command, and plugins as CLAP and VST3 in target/bundled
    Bundle {
        /// Plugin ids [default: all]
        plugins: Vec<String>,
    },
    /// Build plugins, and copy them to where this user's hosts look
    Install {
        /// Plugin ids [default: all]
        plugins: Vec<String>,
    },
    /// Remove what `install` copied. Presets stay
    Uninstall {
        /// Plugin ids [default: all]
        plugins: Vec<String>,
    },
    /// Pack the bundles, the command, the licences and the manual into an archive in target/dist
    Dist {
        /// On macOS, build for both Intel and Apple processors
        #[arg(long)]
        universal: bool,
    },
    /// Build everything, and render a short piece to target/demo.wav
    Demo,
    /// Open a plugin on its own, on the system's audio and a MIDI keyboard
    Play {
        /// A plugin's id
        plugin: String,
        /// Options for audio and MIDI. `-- --help` lists them
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        options: Vec<String>,
    },
    /// Write the pictures and parameter tables of the manual. It needs a Vulkan, Metal or DX12 driver
    Docs {
        /// Also picture every page and dialog, in target/pages
        #[arg(long)]
        all: bool,
    },
    /// Measure speed and memory
    Bench {
        /// A plugin's id [default: all]
        plugin: Option<String>,
        /// Also run the peers on the same work. It installs what `outside` does
        #[arg(long)]
        peers: bool,
    },
    /// Play an hour of random automation and loads through each plugin, and measure any drift
    Soak {
        /// A plugin's id [default: all]
        plugin: Option<String>,
    },
    /// Record this version's ids, states, presets and sound in tests/released
    Freeze,
    /// Derive the panner's built-in head from the MIT KEMAR measurements
    Head {
        /// MIT_KEMAR_normal_pinna.sofa, which is in Debian's libmysofa1
        file: std::path::PathBuf,
    },
    /// Run the tests that need other programs, after installing those (Debian or Ubuntu)
    Outside {
        /// Only list what would be installed
        #[arg(long)]
        list: bool,
    },
}

fn bench(plugin: Option<String>, peers: bool) -> Result<()> {
    let mut command = cargo("run --release --package tools --bin bench --");
    if peers {
        command.arg("--python").arg(outside::install()?);
    }
    run(command.args(plugin))
}

fn main() -> Result<()> {
    let task = Task::parse();
    // The framework's bundler reads bundler.toml from the current folder.
    std::env::set_current_dir(shell::root())?;
    match task {
        Task::Bundle { plugins } => bundle::build(&bundle::choose(&plugins)?),
        Task::Install { plugins } => install::install(&bundle::choose(&plugins)?),
        Task::Uninstall { plugins } => install::uninstall(&bundle::choose(&plugins)?),
        Task::Dist { universal } => dist::pack(universal),
        Task::Soak { plugin } => {
            run(cargo("run --release --package tools --bin soak --").args(plugin))
        }
        Task::Freeze => run(&mut cargo("run --package tools --bin freeze")),
        Task::Demo => demo::render(),
        Task::Play { plugin, options } => {
            bundle::choose(std::slice::from_ref(&plugin))?;
            run(cargo("run --release --package tools --bin play --features play --")
                .arg(plugin)
                .args(options))
        }
        Task::Docs { all } => {
            let mut command = cargo("run --package tools --bin docs --features docs --");
            if all {
                command.arg("--all").arg(shell::target().join("pages"));
            }
            run(&mut command)
        }
        Task::Head { file } => run(cargo("run --package tools --bin head --").arg(file)),
        Task::Bench { plugin, peers } => bench(plugin, peers),
        Task::Outside { list: true } => {
            println!("{}", outside::list()?);
            Ok(())
        }
        Task::Outside { list: false } => outside::test(),
    }
}
