//! Each mode of an effect on stereo noise, beside the peers that do the same.

use anyhow::Result;
use rig::{Random, Subject, Take};

use crate::peer::{Peers, compare};
use crate::timing::Cost;

const SECONDS: f64 = 2.0;
/// Ours and theirs take turns, and the fastest of each counts.
const TURNS: usize = 5;

/// A plugin, its words, and the name that `peers/effects.py` has for the same work.
const WORK: &[(&str, &str, Option<&str>)] = &[
    ("compressor", "threshold=-20 ratio=4 attack=1 release=200", Some("pedalboard Compressor")),
    ("compressor", "mode=limit drive=21", Some("x42 dpl, true peak")),
    ("compressor", "detector=rms link=50 key_low_cut=80 auto_makeup=on", None),
    ("compressor", "mode=gate", None),
    ("compressor", "mode=level", None),
    ("chorus", "voices=4", Some("Calf MultiChorus, four voices")),
    ("chorus", "voices=8", None),
    ("chorus", "mode=ensemble", None),
    ("chorus", "mode=bucket_brigade voices=1", None),
    ("chorus", "mode=flanger delay=2 feedback=70", None),
];

pub fn run(subject: &Subject, peers: Option<&Peers>) -> Result<()> {
    let (mut noise, mut random) = (Take::new(SECONDS), Random(1));
    noise.input.iter_mut().flatten().for_each(|sample| *sample = 0.5 * (random.fraction() - 0.5));
    for &(_, words, peer) in WORK.iter().filter(|(id, ..)| *id == subject.descriptor.identity.id) {
        let (mut ours, mut theirs_ns, peer) = (Vec::new(), f64::MAX, peers.zip(peer));
        for _ in 0..TURNS {
            ours.push(Cost::of(subject, &subject.patch(words), &noise, 0.0));
            if let Some((peers, name)) = peer {
                theirs_ns =
                    theirs_ns.min(peers.run("effects", &[name.into(), SECONDS.to_string()])?[0]);
            }
        }
        ours.sort_by(|a, b| a.ns_a_frame.total_cmp(&b.ns_a_frame));
        ours[0].print(words);
        peer.into_iter().for_each(|(_, name)| compare(&ours[0], name, theirs_ns));
    }
    Ok(())
}
