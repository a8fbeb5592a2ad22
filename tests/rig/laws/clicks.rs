//! No change clicks.

use shared_plugin::Patch;

use super::{Verdict, require};
use crate::measure::*;
use crate::{Stereo, Subject, Take};

/// Not on a tick, and not where the wave crosses zero.
const CHANGE_S: f64 = 0.2543;
const LOW_KEY: u8 = 33;

fn low_sine_for(seconds: f64) -> Take {
    Take::new(seconds).press(0.0, LOW_KEY).tone(0.0, seconds, key_hz(LOW_KEY.into()), 0.25)
}

fn low_sine() -> Take {
    low_sine_for(0.5)
}

/// The peak, and the peak above 5 kHz, from `start_s` on.
fn peaks(sound: &Stereo, start_s: f64) -> (f64, f64) {
    let most = |sides: [&[f32]; 2]| {
        sides.map(|side| peak(between(side, start_s, 60.0))).into_iter().fold(0.0, f64::max)
    };
    (most([&sound[0], &sound[1]]), most([&above_5_khz(&sound[0]), &above_5_khz(&sound[1])]))
}

/// What the change leaves above 5 kHz beyond what the steady sounds have there, against the peak.
fn click_db(changed: &Stereo, steady_treble: f64) -> f64 {
    let (level, treble) = peaks(changed, CHANGE_S - 0.05);
    db((treble - steady_treble) / level)
}

fn switch(
    subject: &Subject,
    (from, from_treble): &(Patch, f64),
    (to, to_treble): &(Patch, f64),
) -> Verdict {
    let changed = subject.render(from, &low_sine().change(CHANGE_S, from, to));
    // A running note has other phases and envelopes than a new one, so its own end counts too.
    let mut click =
        click_db(&changed, from_treble + to_treble.max(peaks(&changed, CHANGE_S + 0.06).1));
    if click >= -60.0 {
        // A setting that makes noise reaches its own highest peaks only now and then.
        let treble = |patch| peaks(&subject.render(patch, &low_sine_for(20.0)), 0.15).1;
        click = click.min(click_db(&changed, treble(from) + treble(to)));
    }
    require!(
        click < -60.0,
        "from {} to {} clicks at {click:.1} dB",
        from.label.name,
        to.label.name
    );
    Ok(())
}

pub fn no_clicks(subject: &Subject) -> Verdict {
    let measured = |patch: Patch| {
        let treble = peaks(&subject.render(&patch, &low_sine()), 0.15).1;
        (patch, treble)
    };
    let busy = measured(subject.busy());
    let mut others = subject.modes().split_off(1);
    for (id, param) in subject.descriptor.params() {
        for value in [param.limits().0, param.limits().1]
            .into_iter()
            .filter(|&value| value != busy.0.values[id])
        {
            let mut stepped = busy.0.clone();
            stepped.values.set(id, value);
            stepped.label.name = format!("{}={}", param.id, param.show(value));
            others.push(stepped);
        }
    }
    let mut broken = Vec::new();
    for other in others.into_iter().map(measured) {
        broken.extend(
            [switch(subject, &busy, &other), switch(subject, &other, &busy)]
                .into_iter()
                .filter_map(Result::err),
        );
    }
    let presets: Vec<_> = subject.presets().into_iter().map(measured).collect();
    for (from, to) in presets.iter().zip(presets.iter().cycle().skip(1)) {
        broken.extend(switch(subject, from, to).err());
    }
    require!(broken.is_empty(), "{}", broken.join("\n"));

    if !subject.is_effect() {
        // The new note's own attack is not the steal's doing, so it is taken away.
        let (one_voice, second) =
            (subject.patch("polyphony=1"), |take: Take| take.press(CHANGE_S, LOW_KEY + 2));
        let (stolen, alone) = (
            subject.render(&one_voice, &second(low_sine())),
            subject.render(&one_voice, &second(Take::new(0.5))),
        );
        let rest = [0, 1].map(|side| {
            stolen[side].iter().zip(&alone[side]).map(|(both, new)| both - new).collect()
        });
        let click = click_db(&rest, presets[0].1);
        require!(click < -60.0, "stealing a voice clicks at {click:.1} dB");
        require!(db(peaks(&rest, CHANGE_S + 0.2).0) < -60.0, "the stolen voice goes on");
    }
    Ok(())
}
