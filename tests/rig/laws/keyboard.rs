//! Instruments play as keyboards expect.

use clack_host::events::event_types::NoteExpressionType as Expression;
use shared_plugin::{Patch, Slot};

use super::{Verdict, require};
use crate::measure::*;
use crate::{Cue, RATE_HZ, Subject, Take};

const NOTE: (i16, i16, i32) = (0, 69, 5);

fn a4() -> Take {
    Take::new(0.7).cue(0.0, Cue::NoteOn(NOTE, 0.8))
}

fn registered(take: Take, channel: u8, number: u8, value: u8) -> Take {
    [(101, 0), (100, number), (6, value)]
        .into_iter()
        .fold(take, |take, (controller, value)| take.midi(0.0, [0xb0 | channel, controller, value]))
}

fn tuned(subject: &Subject, scale: &str, keymap: Option<&str>) -> Patch {
    let mut patch = subject.patch("");
    patch.load_bytes(Slot::Scale, "scale", scale.into()).unwrap();
    keymap
        .into_iter()
        .for_each(|keymap| patch.load_bytes(Slot::Keymap, "keymap", keymap.into()).unwrap());
    patch
}

fn pitches(subject: &Subject) -> Verdict {
    let (patch, up, down) = (|words| subject.patch(words), [0xe0, 127, 127], [0xe0, 0, 0]);
    let member =
        |take: Take| take.midi(0.0, [0x91, 69, 100]).midi(0.1, up).midi(0.1, [0xe1, 0, 80]);
    let fifths = "fifths\n1\n3/2\n";
    #[rustfmt::skip]
    let cases = [
        ("A4", patch(""), a4(), 0.0),
        ("tune", patch("tune=-31.77"), a4(), -31.77),
        ("bend", patch(""), a4().midi(0.1, up), 200.0),
        ("bend before the note", patch("bend_range=7"), Take::new(0.7).midi(0.0, down).press(0.05, 69), -700.0),
        ("RPN 0", patch(""), registered(a4(), 0, 0, 12).midi(0.1, down), -1200.0),
        ("a tuning expression", patch(""), a4().cue(0.1, Cue::Expression(NOTE, Expression::Tuning, 3.5)), 350.0),
        ("another note's expression", patch(""), a4().cue(0.1, Cue::Expression((0, 69, 6), Expression::Tuning, 3.5)), 0.0),
        ("MPE by its switch", patch("mpe=lower"), member(Take::new(0.7)), 1400.15),
        ("MPE by its message", patch(""), member(registered(Take::new(0.7), 0, 6, 15)), 1400.15),
        ("another member's bend", patch("mpe=lower"), Take::new(0.7).midi(0.0, [0x91, 69, 100]).midi(0.1, [0xe2, 0, 0]), 0.0),
        ("mono, a lower key", patch("voice_mode=mono"), a4().press(0.1, 64), -500.0),
        ("mono, back again", patch("voice_mode=mono"), a4().note(0.1, 0.2, 64), 0.0),
        ("legato with glide", patch("voice_mode=legato glide=100ms"), a4().press(0.1, 81), 1200.0),
        ("a scale", tuned(subject, fifths, None), Take::new(0.7).press(0.0, 62), 2.0 * 701.955 - 900.0),
        ("a keymap", tuned(subject, fifths, Some("0\n0\n127\n60\n68\n440\n1\n")), a4(), 701.955),
    ];
    for (name, patch, take, expected) in cases {
        // A plucked string's second partial may be its strongest.
        let below = 1.5 * key_hz(69.0 + expected / 100.0) / RATE_HZ;
        let sound = low_passed(&subject.render(&patch, &take)[0], below);
        let found = cents(pitch_hz(between(&sound, 0.3, 0.7), RATE_HZ), 440.0);
        require!(
            (found - expected).abs() < 0.5,
            "with {name} the pitch is at {found:.2} cents, and not {expected:.2}"
        );
    }

    let slide = subject.render(&patch("voice_mode=legato glide=1s"), &a4().press(0.1, 81));
    let half_way = cents(pitch_hz(between(&slide[0], 0.58, 0.62), RATE_HZ), 440.0);
    require!(
        (half_way - 600.0).abs() < 20.0,
        "half-way through a glide the pitch is at {half_way:.0} cents"
    );
    Ok(())
}

pub fn plays_as_keyboards_expect(subject: &Subject) -> Verdict {
    if subject.is_effect() {
        return Ok(());
    }
    pitches(subject)?;

    let init = subject.patch("");
    let level_db =
        |take: Take, side: usize| rms_db(between(&subject.render(&init, &take)[side], 0.3, 0.6));
    let [soft, middle, hard] =
        [30, 70, 127].map(|velocity| level_db(Take::new(0.7).midi(0.0, [0x90, 69, velocity]), 0));
    require!(
        soft + 2.0 < middle && middle + 2.0 < hard,
        "velocities give {soft:.1}, {middle:.1} and {hard:.1} dB"
    );
    let express = |kind, value| a4().cue(0.1, Cue::Expression(NOTE, kind, value));
    let halved = level_db(express(Expression::Volume, 0.5), 0) - level_db(a4(), 0);
    require!((halved + 6.02).abs() < 0.1, "a volume of one half gives {halved:.2} dB");
    let panned = [0, 1].map(|side| level_db(express(Expression::Pan, 0.0), side));
    require!(panned[0] > panned[1] + 40.0, "a note panned left gives {panned:.1?} dB");

    let busy = subject.busy();
    let plain = subject.render(&busy, &a4());
    for (name, take) in [
        ("the wheel", a4().control(0.1, 1, 127)),
        ("breath", a4().control(0.1, 2, 127)),
        ("timbre", a4().control(0.1, 74, 127)),
        ("channel pressure", a4().midi(0.1, [0xd0, 127, 0])),
        ("key pressure", a4().midi(0.1, [0xa0, 69, 127])),
        ("a pressure expression", express(Expression::Pressure, 1.0)),
        ("a vibrato expression", express(Expression::Vibrato, 1.0)),
        ("a brightness expression", express(Expression::Brightness, 1.0)),
    ] {
        let change = difference_db(&plain, &subject.render(&busy, &take));
        require!(change > -50.0, "{name} changes the sound by only {change:.1} dB");
    }
    Ok(())
}
