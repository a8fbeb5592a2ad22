//! What is measured of every plugin.

use std::time::Instant;

use rig::{Blocks, Cue, Host, RATE_HZ, Subject, Take, state_of, watch};
use shared_plugin::Patch;
use shared_plugin::param::Domain;

use crate::timing::{Cost, chord, keys, row};

/// Sixteen notes for an instrument, and tones for an effect, until `end_s`.
fn work(seconds: f64, end_s: f64) -> Take {
    let take = keys(16).fold(chord(Take::new(seconds), 16), |take, key| take.lift(end_s, key));
    [110.0, 470.0, 1900.0].into_iter().fold(take, |take, hz| take.tone(0.0, end_s, hz, 0.2))
}

fn presets(subject: &Subject, presets: &[Patch]) {
    let costs: Vec<_> =
        presets.iter().map(|patch| Cost::of(subject, patch, &work(0.5, 0.5), 0.0)).collect();
    Cost::mean(&costs).print(&format!("mean of {} presets", presets.len()));
    let worst = costs.iter().zip(presets).max_by(|a, b| a.0.ns_a_frame.total_cmp(&b.0.ns_a_frame));
    worst
        .into_iter()
        .for_each(|(cost, patch)| cost.print(&format!("the costliest, {}", patch.label.name)));

    let take = (0..presets.len() - 1).fold(Take::new(0.1 * presets.len() as f64), |take, index| {
        let start_s = 0.1 * index as f64;
        let take = take.change(start_s + 0.05, &presets[index], &presets[index + 1]).tone(
            start_s,
            start_s + 0.1,
            220.0,
            0.3,
        );
        keys(16).fold(take, |take, key| take.note(start_s, start_s + 0.09, key))
    });
    Cost::of(subject, &presets[0], &take.in_blocks(Blocks::Of(64)), 0.0)
        .print("new chords and presets, in blocks of 64");
}

fn signal_tail_and_silence(subject: &Subject) {
    let busy = subject.busy();
    let steady = Cost::of(subject, &busy, &work(1.0, 1.0), 0.0);
    steady.print("a busy setting");
    let is_continuous = |domain| matches!(domain, Domain::Number(_));
    if let Some((id, param)) =
        subject.descriptor.params().find(|(_, param)| is_continuous(param.domain))
    {
        let take = (0..3000).fold(work(1.0, 1.0), |take, step| {
            take.cue_at_frame(
                16 * step,
                Cue::Value(id, param.value_at(0.4 + 0.002 * (step % 100) as f32)),
            )
        });
        Cost::of(subject, &busy, &take, 0.0)
            .print(&format!("  with {} moving every 16 frames", param.id));
    }
    let mut host = Host::with(subject, &busy);
    host.play(&work(0.1, 0.1));
    let end_s = 0.1 + (host.activate(RATE_HZ).tail_frames() as f64 / RATE_HZ).min(60.0);
    Cost::of(subject, &busy, &work(end_s + 0.02, 0.1), 0.1).print("  in its tail");
    Cost::of(subject, &busy, &work(end_s + 5.0, 0.1), end_s + 4.0).print("  in the silence after");
}

pub fn instance(subject: &Subject, patch: &Patch, name: &str) {
    let state = state_of(patch);
    let (before_bytes, start) = (watch::held_bytes(), Instant::now());
    let mut host = Host::new(subject);
    host.load(&state);
    let _active = host.lend(RATE_HZ).stop();
    let (megabytes, milliseconds) =
        ((watch::held_bytes() - before_bytes) as f64 / 1e6, start.elapsed().as_secs_f64() * 1e3);
    row(name, &format!("{megabytes:7.2} MB; ready in {milliseconds:.1} ms"));
}

pub fn run(subject: &Subject) {
    presets(subject, &subject.presets());
    signal_tail_and_silence(subject);
}
