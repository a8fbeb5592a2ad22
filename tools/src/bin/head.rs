//! `cargo xtask head`: the panner's built-in table, from a SOFA file.

use anyhow::{Context, Result};
use shared_formats::sofa;

const TABLE: &str = "shared-dsp/src/engine/panner/kemar.bin";

fn main() -> Result<()> {
    let path = std::env::args().nth(1).context("give the path of a SOFA file")?;
    let table = sofa::read(&std::fs::read(&path).context(path)?)?.head().to_table();
    std::fs::write(TABLE, &table)?;
    println!("Wrote {} bytes to {TABLE}", table.len());
    Ok(())
}
