//! Sample accuracy, block size, sample rate, latency and tail.

use shared_plugin::param::Domain;

use super::{SILENCE_DB, Verdict, require};
use crate::measure::*;
use crate::{Blocks, Cue, Host, RATE_HZ, Random, Subject, Take};

pub fn sample_accurate(subject: &Subject) -> Verdict {
    let (busy, output) = (subject.busy(), subject.descriptor.output());
    let mut host = Host::with(subject, &busy);
    host.activate(RATE_HZ);
    let latency = host.latency_frames();
    let held = Take::new(0.06).press(0.0, 57).tone(0.0, 0.06, 220.0, 0.25);
    let plain = subject.render(&busy, &held);

    // Frames inside a block, on its edges, and on and off a control tick.
    for frame in [1000, 1023, 1024, 1025, 1056] {
        if subject.descriptor.identity.kind.takes_notes() {
            let (note, automation) = (Cue::Midi([0x90, 69, 100]), Cue::Value(output, -6.0));
            for cues in [vec![&note], vec![&note, &automation], vec![&automation, &note]] {
                // The same take with and without the note. An effect needs an input to show it.
                let [with, without] = [true, false].map(|has_note| {
                    let take = Take::new(0.06).tone(0.0, 0.06, 220.0, 0.25);
                    let cues = cues.iter().map(|&cue| {
                        if has_note || !matches!(cue, Cue::Midi(_)) {
                            cue.clone()
                        } else {
                            Cue::Midi([0x90, 69, 0])
                        }
                    });
                    subject
                        .render(&busy, &cues.fold(take, |take, cue| take.cue_at_frame(frame, cue)))
                });
                let start = first_difference(&with, &without);
                // Beside an effect's own sound, rounding hides the first frames of an attack.
                let hidden = if subject.is_effect() { 8 } else { 0 };
                require!(
                    start.is_some_and(
                        |start| (frame + latency..=frame + latency + hidden).contains(&start)
                    ),
                    "a note on frame {frame} starts on {start:?}, as {cues:?}"
                );
            }
        }
        let start = first_difference(
            &plain,
            &subject.render(&busy, &held.clone().cue_at_frame(frame, Cue::Value(output, -20.0))),
        );
        require!(start == Some(frame), "a change of output on frame {frame} acts on {start:?}");
    }

    // No parameter acts early. One that is heard at once is heard from its own frame on either side
    // of a tick's end, give or take the frames that rounding hides.
    for (id, param) in subject.descriptor.params() {
        let value = param.value_at(if param.travel(busy.values[id]) < 0.5 { 0.8 } else { 0.1 });
        let delay = |frame: usize| {
            let start = first_difference(
                &plain,
                &subject.render(&busy, &held.clone().cue_at_frame(frame, Cue::Value(id, value))),
            );
            start.map(|start| start as isize - frame as isize)
        };
        let delays = [delay(1025), delay(1055)];
        require!(
            delays.iter().flatten().all(|&delay| delay >= 0),
            "{} acts early: {delays:?}",
            param.id
        );
        if let [Some(early), Some(late)] = delays {
            require!(
                late > latency as isize + 2 || early <= latency as isize + 8,
                "{} waits for a tick: {delays:?}",
                param.id
            );
        }
    }
    Ok(())
}

/// Adds changes of any parameter, on any frame.
pub(super) fn automated(subject: &Subject, mut take: Take, changes: usize, seed: u64) -> Take {
    let (mut random, params) = (Random(seed), subject.descriptor.params().collect::<Vec<_>>());
    for _ in 0..changes {
        let ((id, param), frame) = (params[random.below(params.len())], random.below(take.frames));
        take = take.cue_at_frame(frame, Cue::Value(id, param.value_at(random.fraction())));
    }
    take
}

pub fn block_size_is_inaudible(subject: &Subject) -> Verdict {
    for (seed, patch) in (1..).zip(subject.patches()) {
        let phrase = Take { tempo_bpm: Some(133.0), ..Take::new(0.25).phrase(0.15) };
        let take =
            automated(subject, phrase.midi(0.07, [0xe0, 0, 80]).control(0.09, 1, 90), 25, seed);
        let usual = subject.render(&patch, &take);
        for blocks in [Blocks::Of(1), Blocks::Of(31), Blocks::Of(8192), Blocks::Random] {
            let difference =
                difference_db(&usual, &subject.render(&patch, &take.clone().in_blocks(blocks)));
            require!(
                difference < -100.0,
                "{}: blocks {blocks:?} differ by {difference:.1} dB",
                patch.label.name
            );
        }
    }
    Ok(())
}

pub fn sample_rate_is_inaudible(subject: &Subject) -> Verdict {
    let take = |rate_hz| {
        Take::at_rate(rate_hz, 0.8)
            .note(0.1, 0.55, 55)
            .tone(0.1, 0.55, 196.0, 0.2)
            .tone(0.1, 0.55, 2100.0, 0.05)
    };
    for patch in subject.patches() {
        let name = &patch.label.name;
        let mut host = Host::with(subject, &patch);
        let mut bands = |rate_hz| bands_db(&host.play(&take(rate_hz))[0], rate_hz, 0.2, 16_000.0);
        let usual = bands(RATE_HZ);
        for rate_hz in [44_100.0, 96_000.0, 192_000.0] {
            let distance = distance_db(&usual, &bands(rate_hz));
            require!(
                distance < 1.0,
                "{name}: at {rate_hz} Hz the bands differ by {distance:.2} dB"
            );
        }
        for rate_hz in [8000.0, 384_000.0] {
            let peak = peak_db(&host.play(&Take::at_rate(rate_hz, 0.1).phrase(0.1)));
            require!(peak < 6.0, "{name}: at {rate_hz} Hz the peak is {peak:.1} dB");
        }
        let phrase = Take::new(0.1).phrase(1.0).control(0.05, 64, 127).midi(0.06, [0xe0, 0, 0]);
        let new = subject.render(&patch, &phrase);
        require!(host.play(&phrase) == new, "{name}: activating again differs from a new instance");
        host.activate(RATE_HZ).reset();
        require!(host.play(&phrase) == new, "{name}: a reset differs from a new instance");
    }

    let pitch = |rate_hz: f64| {
        let sound = subject.render(&subject.patch(""), &take(rate_hz));
        pitch_hz(&sound[0][(0.25 * rate_hz) as usize..(0.5 * rate_hz) as usize], rate_hz)
    };
    for rate_hz in [44_100.0, 96_000.0, 192_000.0] {
        let error = cents(pitch(rate_hz), pitch(RATE_HZ));
        require!(error.abs() < 0.1, "at {rate_hz} Hz the pitch is off by {error:.2} cents");
    }
    Ok(())
}

pub fn latency_and_tail_are_true(subject: &Subject) -> Verdict {
    for patch in subject.patches() {
        let (name, mut host) = (&patch.label.name, Host::with(subject, &patch));
        host.play(&Take::new(0.3).phrase(0.299).control(0.299, 123, 0));
        let tail = host.activate(RATE_HZ).tail_frames();
        let measured =
            end_frame(&host.play(&Take::new((tail as f64 / RATE_HZ).min(30.0) + 0.2)), SILENCE_DB);
        require!(
            measured <= tail,
            "{name}: the tail is {measured} frames, but {tail} are reported"
        );
    }
    if !subject.is_effect() {
        return Ok(());
    }

    let mut impulse = Take::new(0.5);
    impulse.input.iter_mut().for_each(|side| side[1000] = 0.1);
    // An effect that makes a new sound has a test of its own, and shows only its dry path here.
    let mut host =
        Host::with(subject, &subject.patch(if subject.passes_its_input() { "" } else { "mix=50" }));
    let start = host.play(&impulse)[0].iter().position(|sample| sample.abs() > 1e-3);
    let latency = host.latency_frames();
    require!(
        start == Some(1000 + latency),
        "an impulse on frame 1000 comes on {start:?}, but the latency is {latency}"
    );

    let take = Take::new(0.3).phrase(0.2);
    let delayed = take
        .input
        .each_ref()
        .map(|side| [&vec![0.0; latency], &side[..side.len() - latency]].concat());
    for words in ["bypass=on output=-6", "mix=0"]
        .into_iter()
        .filter(|words| *words != "mix=0" || subject.descriptor.find("mix").is_ok())
    {
        require!(
            subject.render(&subject.patch(words), &take) == delayed,
            "{words} does not null against the delayed input"
        );
    }
    for (id, param) in
        subject.descriptor.params().filter(|(_, param)| matches!(param.domain, Domain::Number(_)))
    {
        for travel in [0.0, 1.0] {
            host.play(&Take::new(0.01).cue(0.0, Cue::Value(id, param.value_at(travel))));
            require!(host.latency_frames() == latency, "{} changes the latency", param.id);
        }
    }
    Ok(())
}
