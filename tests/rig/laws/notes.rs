//! No note sticks or is lost.

use super::{SILENCE_DB, Verdict, require};
use crate::measure::*;
use crate::{Cue, Host, RATE_HZ, Random, Subject, Take};

const KEYS: [u8; 3] = [60, 64, 67];

/// Which of `KEYS` are heard after a take of one second, once releases have died.
fn left_sounding(subject: &Subject, take: Take) -> Vec<u8> {
    let mut host = Host::new(subject);
    let loud_db = rms_db(between(&host.play(&take)[0], 0.02, 0.1));
    let tail_s = host.activate(RATE_HZ).tail_frames() as f64 / RATE_HZ;
    let end = host.play(&Take::new(tail_s + 0.25));
    let is_heard = |&key: &u8| {
        partial_db(between(&end[0], tail_s, tail_s + 0.25), key_hz(key.into())) > loud_db - 50.0
    };
    KEYS.into_iter().filter(is_heard).collect()
}

pub fn no_note_sticks_or_is_lost(subject: &Subject) -> Verdict {
    if subject.is_effect() {
        return Ok(());
    }
    let c = || Take::new(1.0).press(0.0, 60);
    let with_ids = || {
        Take::new(1.0).cue(0.0, Cue::NoteOn((0, 60, 7), 0.8)).cue(0.0, Cue::NoteOn((3, 64, 8), 0.8))
    };
    #[rustfmt::skip]
    let cases: [(&str, Take, &[u8]); 18] = [
        ("a held key", c(), &[60]),
        ("a note-off", c().lift(0.2, 60), &[]),
        ("velocity 0", c().midi(0.2, [0x90, 60, 0]), &[]),
        ("a repeated key", c().press(0.1, 60).lift(0.2, 60), &[]),
        ("off and on in one frame", c().lift(0.2, 60).press(0.2, 60), &[60]),
        ("another channel's note-off", c().midi(0.2, [0x85, 60, 0]), &[60]),
        ("channel 16", c().midi(0.0, [0x9f, 64, 100]).midi(0.0, [0x9f, 67, 100]).midi(0.2, [0x8f, 64, 0]), &[60, 67]),
        ("a note id", with_ids().cue(0.2, Cue::NoteOff((-1, -1, 8))), &[60]),
        ("a wildcard channel", with_ids().cue(0.2, Cue::NoteOff((-1, 60, -1))), &[64]),
        ("all wildcards", with_ids().cue(0.2, Cue::NoteOff((-1, -1, -1))), &[]),
        ("a choke", with_ids().cue(0.2, Cue::Choke((0, 60, 7))), &[64]),
        ("sustain", c().control(0.1, 64, 127).lift(0.2, 60), &[60]),
        ("sustain lifted", c().control(0.1, 64, 127).lift(0.2, 60).press(0.3, 64).control(0.4, 64, 0), &[64]),
        ("sostenuto", c().control(0.1, 66, 127).note(0.2, 0.3, 64).lift(0.3, 60), &[60]),
        ("sostenuto lifted", c().control(0.1, 66, 127).lift(0.3, 60).control(0.4, 66, 0), &[]),
        ("all notes off", c().press(0.0, 64).control(0.1, 64, 127).control(0.2, 123, 0), &[]),
        ("a note on the frame of automation", c().press(0.2, 67).cue(0.2, Cue::Value(subject.descriptor.output(), -1.0)), &[60, 67]),
        ("a note-off on the frame of automation", c().lift(0.2, 60).cue(0.2, Cue::Value(subject.descriptor.output(), -1.0)), &[]),
    ];
    for (name, take, expected) in cases {
        let sounding = left_sounding(subject, take);
        require!(
            sounding == expected,
            "after {name}, the keys {sounding:?} sound, and not {expected:?}"
        );
    }

    let init = subject.patch("");
    let instant = peak_db(&subject.render(&init, &Take::new(0.1).note(0.01, 0.01, 60)));
    require!(instant > -40.0, "a note with no length is lost");
    let released = subject.render(&init, &c().control(0.2, 123, 0));
    require!(
        released == subject.render(&init, &c().lift(0.2, 60)),
        "all-notes-off is not a release"
    );

    let patches = subject.patches();
    for (seed, (patch, next)) in (1..).zip(patches.iter().zip(patches.iter().cycle().skip(1))) {
        let name = &patch.label.name;
        let end = end_frame(
            &subject.render(
                patch,
                &Take::new(0.3).phrase(1.0).control(0.1, 64, 127).control(0.2, 120, 0),
            ),
            SILENCE_DB,
        );
        require!(end as f64 <= 0.22 * RATE_HZ, "{name}: all-sound-off takes until frame {end}");

        let (mut random, mut take, mut host) =
            (Random(seed), Take::new(0.2).change(0.1, patch, next), Host::with(subject, patch));
        for _ in 0..100 {
            let (start_s, key) = (f64::from(random.fraction()) * 0.1, 30 + random.below(60) as u8);
            take = take.note(start_s, start_s + f64::from(random.fraction()) * 0.099, key);
        }
        host.play(&take);
        let tail = host.activate(RATE_HZ).tail_frames();
        let end = end_frame(&host.play(&Take::new(tail as f64 / RATE_HZ + 0.1)), -200.0);
        require!(end <= tail, "{name}: a note sticks after a change to {}", next.label.name);
    }
    Ok(())
}
