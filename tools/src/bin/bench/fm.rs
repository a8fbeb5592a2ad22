//! Antinode FM on the DX7's factory voices, beside Dexed's engine.

use anyhow::Result;
use rig::{Subject, Take};
use shared_plugin::Patch;

use crate::peer::{Peers, compare, packaged};
use crate::timing::{Cost, chord, keys, row};

const HELD_S: f64 = 0.5;
const COUNTS: [u8; 3] = [1, 16, 64];
/// The voices in one turn.
const TURN: usize = 8;

fn entries(subject: &Subject, bank: &str) -> Result<Vec<Patch>> {
    let mut patch = subject.patch("");
    patch.apply("file", bank)?;
    (0..patch.entries().len())
        .map(|entry| Ok(patch.select(entry).map(|()| patch.clone())?))
        .collect()
}

pub fn run(subject: &Subject, peers: Option<&Peers>) -> Result<()> {
    let bank = packaged("hexter", "/dx7_roms.dx7");
    let (mut patches, sounds) = match &bank {
        Some(bank) => (entries(subject, bank)?, "ROM voices"),
        None => (subject.presets(), "presets"),
    };
    let costs = |patches: &[Patch], count| -> Vec<_> {
        patches
            .iter()
            .map(|patch| Cost::of(subject, patch, &chord(Take::new(HELD_S), count), 0.0))
            .collect()
    };
    // A machine's speed drifts, so what is compared is measured in turns.
    let (mut ours, mut theirs): ([Vec<_>; 3], [Vec<_>; 3]) = Default::default();
    for (turn, some) in patches.chunks(TURN).enumerate() {
        for (index, count) in COUNTS.into_iter().enumerate() {
            ours[index].extend(costs(some, count));
            if let (Some(peers), Some(bank), ..=16) = (peers, &bank, count) {
                let words =
                    [bank.clone(), (turn * TURN).to_string(), TURN.to_string(), HELD_S.to_string()];
                let words = words.into_iter().chain(keys(count).map(|key| key.to_string()));
                theirs[index].extend(peers.run("fm", &words.collect::<Vec<_>>())?);
            }
        }
    }
    for ((count, ours), theirs) in COUNTS.into_iter().zip(&ours).zip(theirs) {
        Cost::mean(ours).print(&format!("{count} held, mean of {} {sounds}", patches.len()));
        let lead = |&entry: &usize| theirs[entry] / ours[entry].ns_a_frame;
        if let Some(worst) = (0..theirs.len()).min_by(|a, b| lead(a).total_cmp(&lead(b))) {
            compare(&Cost::mean(ours), "Dexed", theirs.iter().sum::<f64>() / theirs.len() as f64);
            compare(
                &ours[worst],
                &format!("Dexed on our worst, {}", patches[worst].label.name),
                theirs[worst],
            );
        }
    }
    let means_ns = ours.map(|costs| Cost::mean(&costs).ns_a_frame);
    row("64 held against 16", &format!("{:7.2} times the cost", means_ns[2] / means_ns[1]));
    for factor in ["2x", "4x"] {
        patches.iter_mut().try_for_each(|patch| patch.apply("oversampling", factor))?;
        Cost::mean(&costs(&patches, 16)).print(&format!("16 held at {factor}"));
    }
    Ok(())
}
