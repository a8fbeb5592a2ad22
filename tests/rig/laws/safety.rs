//! Real time, bounds, the host's survival, and layouts.

use shared_plugin::Slot;
use shared_plugin::param::Domain;

use super::time::automated;
use super::{SILENCE_DB, Verdict, require};
use crate::measure::*;
use crate::{Blocks, Host, Layout, RATE_HZ, Random, Subject, Take, state_of, watch};

/// The tail of a sound that the user has chosen to sustain is longer.
const ENDLESS_FRAMES: usize = 1 << 30;

/// Plays while the main thread saves and loads, so that a lock would have to wait.
pub fn real_time(subject: &Subject) -> Verdict {
    let mut patches = subject.patches();
    let mut take =
        Take::new(0.02 * patches.len() as f64 + 1.0).phrase(0.5).in_blocks(Blocks::Of(64));
    let mut random = Random(3);
    for (index, pair) in patches.windows(2).enumerate() {
        take = take.change(0.02 * index as f64, &pair[0], &pair[1]);
    }
    for _ in 0..2000 {
        let [status, first, second] = [96, 128, 128].map(|count| random.below(count) as u8);
        let time_s = f64::from(random.fraction()) * take.frames as f64 / RATE_HZ;
        take = take.midi(time_s, [0x80 + status, first, second]);
    }
    let take = automated(subject, take, 500, 5)
        .cue(0.3, crate::Cue::SysEx(shared_formats::dx7::Voice::default().to_sysex().into()));

    subject.create(|| {
        subject
            .ordinary_file()
            .into_iter()
            .for_each(|bytes| patches[0].load_bytes(Slot::Main, "file", bytes).unwrap());
    });
    let (state, mut host) = (state_of(&patches[0]), Host::new(subject));
    let (mut player, mut output) = (host.lend(RATE_HZ), take.input.clone());
    let play = move || {
        let mut counts = [0; 2];
        player.play(&take, &mut output, &mut |process| {
            let before = [watch::allocations(), watch::system_calls()];
            process();
            counts = [
                counts[0] + watch::allocations() - before[0],
                counts[1] + watch::system_calls() - before[1],
            ];
        });
        (player, counts, output, take)
    };
    let (player, [allocations, system_calls], output, _) =
        watch::without_system_calls(play, || {
            host.save();
            host.load(&state);
            host.serve();
        });
    host.take_back(player);
    require!(allocations == 0, "processing allocated or freed {allocations} times");
    require!(system_calls == 0, "processing called the system {system_calls} times");
    require!(
        output.iter().flatten().all(|sample| !sample.is_subnormal()),
        "the output has subnormal numbers"
    );
    Ok(())
}

pub fn bounded(subject: &Subject) -> Verdict {
    let mut random = Random(11);
    for round in 1..=60 {
        let mut patch = subject.patch("");
        for (id, param) in subject.descriptor.params() {
            // Corners in two rounds of three. Long times would only make the wait for silence long.
            let travel = if round % 3 == 0 { random.fraction() } else { random.fraction().round() };
            let is_time = matches!(param.domain, Domain::Number(_)) && param.unit.symbol() == "s";
            patch.values.set(
                id,
                if is_time { param.value_at(travel).min(0.2) } else { param.value_at(travel) },
            );
        }
        let mut host = Host::with(subject, &patch);
        let take = Take::new(0.3).phrase(0.25).note(0.0, 0.25, 0).note(0.0, 0.25, 127);
        let peak = peak_db(&host.play(&take));
        require!(peak < 100.0, "setting {round} peaks at {peak:.0} dB");
        let tail = host.activate(RATE_HZ).tail_frames();
        if !subject.sustains(&patch) || tail < ENDLESS_FRAMES {
            let end = end_frame(
                &host.play(&Take::new(tail as f64 / RATE_HZ + 0.2)),
                SILENCE_DB.max(peak - 120.0),
            );
            require!(end <= tail, "setting {round} does not decay");
        }
        let peak = peak_db(&host.play(&automated(subject, take, 1500, round)));
        require!(peak < 100.0, "under automation, setting {round} peaks at {peak:.0} dB");
    }
    for patch in subject.patches().iter().filter(|_| subject.is_effect()) {
        let clean = Take::new(1.5).tone(0.0, 1.5, 300.0, 0.2);
        let mut damaged = clean.clone();
        for (frame, sample) in [(1000, f32::NAN), (2000, f32::INFINITY), (3000, -1e30)] {
            damaged.input[0][frame] = sample;
        }
        damaged.sidechain = Some(
            damaged.input.each_ref().map(|side| side.iter().map(|sample| sample * 0.0).collect()),
        );
        let (clean, damaged) = (subject.render(patch, &clean), subject.render(patch, &damaged));
        require!(
            peak_db(&damaged) < peak_db(&clean) + 12.0,
            "{}: a bad sample reaches the output",
            patch.label.name
        );
        let change = rms_db(between(&damaged[0], 1.1, 1.5)) - rms_db(between(&clean[0], 1.1, 1.5));
        require!(
            change.abs() < 0.5,
            "{}: a second after a bad sample the level is off by {change:.1} dB",
            patch.label.name
        );
    }
    Ok(())
}

/// Whatever happens to other instances, one that plays on gives the same samples.
pub fn the_host_survives(subject: &Subject) -> Verdict {
    let (patches, take, mut random) = (subject.patches(), Take::new(0.02).phrase(1.0), Random(13));
    let (mut alone, mut witness, mut others) =
        (Host::new(subject), Host::new(subject), Vec::<Host>::new());
    let expected: Vec<_> = (0..120).map(|_| alone.play(&take)).collect();
    for (step, expected) in expected.iter().enumerate() {
        let chosen = random.below(others.len());
        match (random.below(6), others.get_mut(chosen)) {
            (0, Some(_)) => drop(others.swap_remove(chosen)),
            (1, Some(other)) => _ = other.load(&state_of(&patches[random.below(patches.len())])),
            (2, Some(other)) => _ = other.play(&take),
            (3, Some(other)) => other.deactivate(),
            (4, Some(other)) => _ = other.play(&Take::at_rate(96_000.0, 0.01)),
            _ => others.push(Host::new(subject)),
        }
        require!(
            witness.play(&take) == *expected,
            "in step {step}, another instance changed the sound"
        );
    }
    Ok(())
}

pub fn layouts(subject: &Subject) -> Verdict {
    let mut take = Take::new(0.3).tone(0.0, 0.3, 300.0, 0.2);
    if !subject.passes_its_input() {
        take = take.press(0.0, 50);
    }
    for patch in subject.patches().iter().filter(|_| subject.is_effect()) {
        for has_sidechain in [false, true] {
            take.sidechain = has_sidechain.then(|| Take::new(0.3).tone(0.0, 0.3, 700.0, 0.1).input);
            // For a panner, equal sides are one source only at no width.
            let mut narrow = patch.clone();
            subject
                .descriptor
                .find("width")
                .into_iter()
                .filter(|_| subject.descriptor.identity.kind.is_surround())
                .for_each(|id| narrow.values.set(id, 0.0));
            let stereo = subject.render(&narrow, &take);
            let is_heard =
                peak_db(&stereo) > -60.0 || subject.needs_sidechain(patch) && !has_sidechain;
            require!(is_heard, "{}: equal sides give silence", patch.label.name);
            let middle: Vec<_> = stereo[0]
                .iter()
                .zip(&stereo[1])
                .map(|(left, right)| 0.5 * (left + right))
                .collect();
            for (layout, expected) in
                [(Layout::MonoToStereo, stereo), (Layout::Mono, [middle.clone(), middle])]
            {
                let mut host = Host::with(subject, patch);
                require!(host.set_layout(layout), "{layout:?} is refused");
                require!(
                    host.play(&take) == expected,
                    "{}: {layout:?} differs from stereo with equal sides",
                    patch.label.name
                );
            }
        }
    }
    Ok(())
}
