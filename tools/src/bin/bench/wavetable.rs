//! Antinode Wavetable beside Vital, and beside the same tone made of sines.

use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;
use rig::measure::key_hz;
use rig::{RATE_HZ, Subject, Take};
use shared_formats::audio::table;
use shared_plugin::Slot;

use crate::every::instance;
use crate::peer::{Peers, compare};
use crate::timing::{Cost, chord, row};

const CHORD: &str = "osc1_unison=8 filter=lowpass";
const TURNS: usize = 3;

/// Middle C's sawtooth, with one lookup in a table of sines for each harmonic.
fn additive_ns(harmonics: usize) -> f64 {
    let sines: Vec<_> =
        (0..=1024).map(|n| (std::f32::consts::TAU * n as f32 / 1024.0).sin()).collect();
    let (step, start, mut output) =
        ((key_hz(60.0) / RATE_HZ * 2f64.powi(32)) as u32, Instant::now(), vec![0.0f32; 48_000]);
    for number in 1..=harmonics as u32 {
        for (frame, sum) in (0u32..).zip(&mut output) {
            let phase = frame.wrapping_mul(step.wrapping_mul(number));
            let [below, above] = [0, 1].map(|next| sines[(phase >> 22) as usize + next]);
            *sum += (below + (above - below) * (phase & 0x3f_ffff) as f32 / 4_194_304.0)
                * (number as f32).recip();
        }
    }
    start.elapsed().as_nanos() as f64 / black_box(output).len() as f64
}

pub fn run(subject: &Subject, peers: Option<&Peers>) -> Result<()> {
    let cost = |words: &str, count| {
        Cost::of(subject, &subject.patch(words), &chord(Take::new(1.0), count), 0.0)
    };
    let (mut ours, mut theirs_ns) = (Vec::new(), f64::MAX);
    for _ in 0..TURNS {
        ours.push(cost(CHORD, 16));
        theirs_ns =
            theirs_ns.min(peers.map_or(Ok(vec![f64::MAX]), |peers| peers.run("vital", &[]))?[0]);
    }
    ours.sort_by(|a, b| a.ns_a_frame.total_cmp(&b.ns_a_frame));
    ours[0].print("16 notes, 8 in unison, filter on");
    peers.inspect(|_| compare(&ours[0], "Vital, one such note", theirs_ns));
    let moving = format!(
        "{CHORD} osc1_position=50 route1_source=lfo_1 route1_target=osc_1_position route1_depth=40"
    );
    cost(&moving, 16).print("  with the position moving");
    cost(&format!("{moving} osc1_warp=sync osc1_warp_amount=40"), 16).print("  and sync");
    let one = cost("", 1);
    one.print("one sawtooth at middle C");
    for harmonics in [20, 76] {
        compare(
            &one,
            &format!("{harmonics} harmonics, added up"),
            (0..TURNS).map(|_| additive_ns(harmonics)).fold(f64::MAX, f64::min),
        );
    }

    let (file, mut patch) =
        (table::write(&rig::sounds::dying_noise(11.0, 1)[..256 * 2048]), subject.patch(""));
    let start = Instant::now();
    patch.load_bytes(Slot::Main, "table", file)?;
    row("loading 256 frames", &format!("{:7.1} ms", start.elapsed().as_secs_f64() * 1e3));
    instance(subject, &patch, "  an instance with them");
    Ok(())
}
