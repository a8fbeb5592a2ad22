//! Each mode of an effect on stereo noise, beside the peers that do the same.

use anyhow::Result;
use rig::sounds::{dying_noise, wav};
use rig::{Blocks, Subject, Take};
use shared_plugin::Slot;

use crate::every::instance;
use crate::peer::{Peers, compare};
use crate::timing::{BLOCK_FRAMES, Cost};

const SECONDS: f64 = 2.0;
/// Ours and theirs take turns, and the fastest of each counts.
const TURNS: usize = 5;

struct Work {
    plugin: &'static str,
    words: &'static str,
    /// The names that `peers/effects.py` has for the same work.
    peers: &'static [&'static str],
    block_frames: usize,
    /// The length of a file to load. A reverb is timed once all of it is in use.
    file_s: f64,
    file_channels: u64,
}

const fn work(plugin: &'static str, words: &'static str, peers: &'static [&'static str]) -> Work {
    Work { plugin, words, peers, block_frames: BLOCK_FRAMES, file_s: 0.0, file_channels: 2 }
}

const WORK: &[Work] = &[
    work("compressor", "threshold=-20 ratio=4 attack=1 release=200", &["pedalboard Compressor"]),
    work("compressor", "mode=limit drive=21", &["x42 dpl, true peak"]),
    work("compressor", "detector=rms link=50 key_low_cut=80 auto_makeup=on", &[]),
    work("compressor", "mode=gate", &[]),
    work("compressor", "mode=level", &[]),
    work("chorus", "voices=4", &["Calf MultiChorus, four voices"]),
    work("chorus", "voices=8", &[]),
    work("chorus", "mode=ensemble", &[]),
    work("chorus", "mode=bucket_brigade voices=1", &[]),
    work("chorus", "mode=flanger delay=2 feedback=70", &[]),
    work("reverb", "character=hall", &["zita-rev1", "Dragonfly Hall"]),
    work("reverb", "character=plate low_cut=100 high_cut=8k ducking=6", &[]),
    Work { block_frames: 64, file_s: 3.0, ..work("reverb", "", &["LSP, blocks of 64"]) },
    Work { block_frames: 512, file_s: 3.0, ..work("reverb", "", &["LSP, blocks of 512"]) },
    Work { block_frames: 64, file_s: 30.0, ..work("reverb", "", &[]) },
    work("vocoder", "carrier=sidechain", &["Faust ve.vocoder, mono", "Calf Vocoder"]),
    work("vocoder", "chord=major", &[]),
    work("vocoder", "mode=lpc", &[]),
    work("vocoder", "mode=lpc excitation=residual", &[]),
    work("vocoder", "mode=spectral", &[]),
    work("panner", "mode=binaural motion=orbit elevation=10 width=0", &["Csound hrtfmove"]),
    work("panner", "motion=orbit width=0", &["Csound hrtfmove"]),
    work("panner", "mode=binaural motion=orbit", &[]),
    work("panner", "mode=binaural motion=fly-by doppler=on room=50 width=0", &[]),
    Work { file_s: 5.5, file_channels: 1, ..work("granular", GRAINS, &["Csound grain3"]) },
    Work { file_s: 5.5, ..work("granular", GRAINS, &["Csound grain3"]) },
    Work { file_s: 600.0, file_channels: 1, ..work("granular", GRAINS, &[]) },
    work("granular", GRAINS, &["Csound grain3"]),
    work("granular", "density=500 pitch=4.5 pitch_scatter=0.3 position_scatter=2.5", &[]),
    work("granular", "density=10000 pitch=4.5 pitch_scatter=0.3 position_scatter=2.5", &[]),
    work("granular", "density=5000 pitch=4.5 position_scatter=2.5 filter=lowpass", &[]),
];
/// 500 at once, as the peer plays them.
const GRAINS: &str = "density=5000 pitch=4.5 pitch_scatter=0.3 position_scatter=2.5";

pub fn run(subject: &Subject, peers: Option<&Peers>) -> Result<()> {
    for work in WORK.iter().filter(|work| work.plugin == subject.descriptor.identity.id) {
        let (mut patch, mut name) = (subject.patch(work.words), work.words.to_owned());
        // A long file's largest partitions need several seconds to come round.
        let from_s = match work.plugin {
            "reverb" => work.file_s,
            "granular" => 3.0,
            _ => 0.0,
        };
        let seconds = from_s + SECONDS.max(from_s / 3.0);
        let mut noise =
            Take::new(seconds).noise(0.0, seconds, 0.25).in_blocks(Blocks::Of(work.block_frames));
        if subject.needs_sidechain(&patch) {
            noise.sidechain = Some([noise.input[1].clone(), noise.input[0].clone()]);
        }
        if work.file_s > 0.0 {
            let file = wav(
                &(1..=work.file_channels)
                    .map(|seed| dying_noise(work.file_s, seed))
                    .collect::<Vec<_>>(),
                48_000,
            );
            patch.load_bytes(Slot::Main, "noise", file)?;
            name = format!(
                "{} x {} s from a file, blocks of {}",
                work.file_channels, work.file_s, work.block_frames
            );
        }
        let (mut ours, mut theirs_ns) =
            (Vec::new(), vec![f64::MAX; peers.map_or(0, |_| work.peers.len())]);
        for _ in 0..if work.file_s > 60.0 { 1 } else { TURNS } {
            ours.push(Cost::of(subject, &patch, &noise, from_s));
            for ((least_ns, peer), peers) in
                theirs_ns.iter_mut().zip(work.peers).zip(peers.iter().cycle())
            {
                *least_ns = least_ns
                    .min(peers.run("effects", &[peer.to_string(), SECONDS.to_string()])?[0]);
            }
        }
        ours.sort_by(|a, b| a.ns_a_frame.total_cmp(&b.ns_a_frame));
        ours[0].print(&name);
        work.peers.iter().zip(theirs_ns).for_each(|(peer, ns)| compare(&ours[0], peer, ns));
        if work.file_s > 10.0 {
            instance(subject, &patch, "  an instance with it");
        }
    }
    Ok(())
}
