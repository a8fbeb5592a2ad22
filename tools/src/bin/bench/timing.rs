//! Times the plugin's calls, and prints rows.

use std::time::Instant;

use rig::{Blocks, Host, RATE_HZ, Subject, Take};
use shared_plugin::Patch;

pub const BLOCK_FRAMES: usize = 256;
const RUNS: usize = 3;

pub struct Cost {
    /// Of the fastest run, as for the peers.
    pub ns_a_frame: f64,
    /// Each block counts with its fastest run, so that the scheduler's interruptions drop out.
    costliest_block_ns: f64,
    block_frames: usize,
}

impl Cost {
    /// In blocks of 256, unless the take has a size of its own. Blocks before `from_s` do not count.
    pub fn of(subject: &Subject, patch: &Patch, take: &Take, from_s: f64) -> Self {
        let block_frames = match take.blocks {
            Blocks::Of(frames) => frames,
            Blocks::Usual | Blocks::Random => BLOCK_FRAMES,
        };
        let (take, first) =
            (take.clone().in_blocks(Blocks::Of(block_frames)), take.frame(from_s) / block_frames);
        let (mut host, mut output) = (Host::with(subject, patch), take.input.clone());
        // In each call the framework clears the longest block of a sidechain that is not connected.
        host.max_block_frames = block_frames;
        let runs: [Vec<f64>; RUNS] = std::array::from_fn(|_| {
            let (player, mut times_ns) = (host.activate(RATE_HZ), Vec::new());
            player.reset();
            player.play(&take, &mut output, &mut |process| {
                let start = Instant::now();
                process();
                times_ns.push(start.elapsed().as_nanos() as f64);
            });
            times_ns.split_off(first)
        });
        let least =
            |of: &dyn Fn(&[f64]) -> f64| runs.iter().map(|run| of(run)).fold(f64::MAX, f64::min);
        Self {
            ns_a_frame: least(&|run| run.iter().sum())
                / (take.frames - first * block_frames) as f64,
            costliest_block_ns: (0..runs[0].len())
                .map(|block| least(&|run| run[block]))
                .fold(0.0, f64::max),
            block_frames,
        }
    }

    /// The mean cost, and the costliest block of all.
    pub fn mean(costs: &[Self]) -> Self {
        Self {
            ns_a_frame: costs.iter().map(|cost| cost.ns_a_frame).sum::<f64>() / costs.len() as f64,
            costliest_block_ns: costs
                .iter()
                .map(|cost| cost.costliest_block_ns)
                .fold(0.0, f64::max),
            block_frames: costs[0].block_frames,
        }
    }

    pub fn print(&self, work: &str) {
        let share = self.costliest_block_ns * 1e-9 * RATE_HZ / self.block_frames as f64;
        let cost = format!(
            "{:7.1} ns a frame; costliest block {:.1} us, {:.2} % of its time",
            self.ns_a_frame,
            self.costliest_block_ns / 1e3,
            100.0 * share
        );
        row(work, &cost);
    }
}

pub fn row(work: &str, figure: &str) {
    println!("  {work:52}{figure}");
}

/// Holds `count` keys around middle C.
pub fn chord(mut take: Take, count: u8) -> Take {
    for key in keys(count) {
        take = take.press(0.0, key);
    }
    take
}

pub fn keys(count: u8) -> impl Iterator<Item = u8> {
    let step = if count > 16 { 1 } else { 2 };
    (0..count).map(move |index| 60 - count / 2 * step + index * step)
}
