//! Whatever a host and a player do, in any order.

use clack_host::events::event_types::NoteExpressionType as Expression;
use shared_plugin::Slot;

use super::time::automated;
use super::{SILENCE_DB, Verdict, require};
use crate::measure::*;
use crate::{Blocks, Cue, Host, RATE_HZ, Random, Subject, Take, state_of, watch};

const SEEDS: u64 = 6;
const STEPS: usize = 30;

/// Notes, controllers, expressions and automation at random, over a tone.
pub fn chaos(subject: &Subject, seconds: f64, events: usize, random: &mut Random) -> Take {
    let mut take =
        Take::new(seconds).tone(0.0, seconds, f64::from(50.0 + 900.0 * random.fraction()), 0.3);
    take.tempo_bpm = [None, Some(61.0), Some(178.0)][random.below(3)];
    take.sidechain = Some(take.input.clone());
    for _ in 0..events {
        let [key, amount] = [24 + random.below(80), random.below(128)].map(|number| number as u8);
        let [start, end] = [(); 2].map(|()| random.below(take.frames));
        let cue = match random.below(10) {
            0 => Cue::Midi([0xe0, 0, amount]),
            1 => Cue::Midi([0xd0, amount, 0]),
            2 | 3 => Cue::Midi([0xb0, [1, 2, 64, 64, 66, 74, 123][random.below(7)], amount]),
            4 => Cue::Expression((-1, -1, -1), Expression::Tuning, f64::from(amount) / 8.0 - 8.0),
            _ => {
                take = take.cue_at_frame(end, Cue::Midi([0x80, key, 0]));
                Cue::Midi([0x90, key, amount])
            }
        };
        take = take.cue_at_frame(start, cue);
    }
    automated(subject, take, events / 2, random.0)
}

/// The state of every preset, and of one sound with a file.
pub fn states(subject: &Subject) -> Vec<Vec<u8>> {
    let mut with_file = subject.busy();
    if let Some(bytes) = subject.ordinary_file() {
        subject.create(|| with_file.load_bytes(Slot::Main, "file", bytes).unwrap());
    }
    subject.presets().iter().chain([&with_file]).map(state_of).collect()
}

pub fn any_sequence_keeps_the_laws(subject: &Subject) -> Verdict {
    let states = states(subject);
    for seed in 1..=SEEDS {
        let (mut random, mut hosts) = (Random(977 * seed), [(); 2].map(|()| Host::new(subject)));
        for step in 0..STEPS {
            let state = match random.below(8) {
                0 | 1 => Some(states[random.below(states.len())].clone()),
                2 => states.last().cloned(),
                3 => Some(hosts[0].save()),
                _ => None,
            };
            let (accident, take) = (random.below(16), chaos(subject, 0.06, 10, &mut random));
            let (mut sounds, mut allocations) = ([(); 2].map(|()| take.input.clone()), 0);
            for ((host, sound), blocks) in
                hosts.iter_mut().zip(&mut sounds).zip([Blocks::Usual, Blocks::Random])
            {
                state.iter().for_each(|state| assert!(host.load(state)));
                match accident {
                    0 => host.deactivate(),
                    1 => host.activate(RATE_HZ).reset(),
                    _ => {}
                }
                // A panic allocates too.
                host.activate(RATE_HZ).play(
                    &take.clone().in_blocks(blocks),
                    sound,
                    &mut |process| {
                        let before = watch::allocations();
                        process();
                        allocations += watch::allocations() - before;
                    },
                );
                host.serve();
            }
            let (peak, difference) = (peak_db(&sounds[0]), difference_db(&sounds[0], &sounds[1]));
            require!(allocations == 0, "step {step} of seed {seed} allocates");
            require!(peak < 100.0, "step {step} of seed {seed} peaks at {peak:.0} dB");
            require!(
                difference < -100.0 || peak < SILENCE_DB,
                "in step {step} of seed {seed}, block sizes differ by {difference:.1} dB"
            );
        }

        let [mut used, _] = hosts;
        if !subject.is_effect() {
            let end = end_frame(&used.play(&Take::new(0.05).control(0.0, 120, 0)), SILENCE_DB);
            require!(
                end as f64 <= 0.02 * RATE_HZ,
                "after seed {seed}, all-sound-off takes {end} frames"
            );
        }
        used.activate(RATE_HZ).reset();
        let (mut new, phrase) = (Host::new(subject), Take::new(0.2).phrase(0.15));
        new.load(&used.save());
        require!(
            used.play(&phrase) == new.play(&phrase),
            "after seed {seed}, a reset differs from a new instance"
        );
    }
    Ok(())
}
