//! Each physical model, beside STK's.

use anyhow::Result;
use rig::{Subject, Take};

use crate::peer::{Peers, compare};
use crate::timing::Cost;

const TURNS: usize = 3;
const WORK: [(&str, Option<&str>); 12] = [
    ("model=pluck", Some("Plucked")),
    ("model=bowed", Some("Bowed")),
    ("model=clarinet", Some("Clarinet")),
    ("model=saxophone", Some("Saxofony")),
    ("model=flute", Some("Flute")),
    ("model=bowed commuted=on", None),
    ("model=flute toneholes=on", None),
    ("model=electric", None),
    ("model=piano", None),
    ("model=mallet", None),
    ("model=spring", None),
    ("model=membrane", None),
];

pub fn run(subject: &Subject, peers: Option<&Peers>) -> Result<()> {
    let chord =
        |take: Take, keys: std::ops::Range<u8>| keys.fold(take, |take, key| take.press(0.0, key));
    for (words, peer) in WORK {
        let count = if words == "model=membrane" { 8 } else { 16 };
        let (take, mut ours, mut theirs_ns) =
            (chord(Take::new(2.0), 60..60 + count), Vec::new(), f64::MAX);
        for _ in 0..TURNS {
            ours.push(Cost::of(subject, &subject.patch(words), &take, 0.0));
            if let Some((peer, peers)) = peer.zip(peers) {
                theirs_ns = theirs_ns.min(peers.run("stk", &[peer.into()])?[0]);
            }
        }
        ours.sort_by(|a, b| a.ns_a_frame.total_cmp(&b.ns_a_frame));
        ours[0].print(&format!("{count} notes, {words}"));
        if let Some((peer, _)) = peer.zip(peers) {
            compare(&ours[0], &format!("STK {peer}"), theirs_ns);
        }
    }
    let pedalled = (44..76)
        .fold(chord(Take::new(2.0).control(0.0, 64, 127), 44..76), |take, key| take.lift(0.1, key));
    Cost::of(subject, &subject.patch("model=piano"), &pedalled, 0.0)
        .print("32 piano notes under the pedal");
    Ok(())
}
