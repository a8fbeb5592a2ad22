//! `cargo xtask soak`: an hour of abuse for each plugin, and what is left of it afterwards.

use anyhow::{Result, ensure};
use rig::laws::sequences::{chaos, states};
use rig::measure::{between, cents, peak_db, pitch_hz, rms_db};
use rig::{Host, RATE_HZ, Random, Subject, Take, state_of, watch};

const MINUTES: usize = 60;
/// Six seconds of sound, ten to the minute, with this many loads in each.
const ROUND_S: f64 = 6.0;
const LOADS: usize = 3;

/// The pitch and the level of Init, with no reset before it. Also the bytes that this thread then holds.
fn probe(subject: &Subject, host: &mut Host) -> (f64, f64, isize) {
    host.load(&state_of(&subject.patch("")));
    host.play(&Take::new(40.0).control(0.0, 120, 0).control(0.0, 121, 0).control(0.0, 74, 64));
    let sound = host.play(&Take::new(20.0).note(0.0, 20.0, 57).tone(0.0, 20.0, 220.0, 0.2));
    // A plucked note is over before a modulated effect has shown its mean.
    let heard = between(&sound[0], 0.5, if subject.is_effect() { 20.0 } else { 1.5 });
    let figures = (pitch_hz(heard, RATE_HZ), rms_db(heard));
    drop(sound);
    host.save();
    (figures.0, figures.1, watch::held_bytes())
}

/// Returns what the audio thread's side has allocated and not freed.
fn round(
    subject: &Subject,
    host: &mut Host,
    states: &[Vec<u8>],
    random: &mut Random,
) -> Result<isize> {
    let (take, mut player) = (chaos(subject, ROUND_S, 60, random), host.lend(RATE_HZ));
    let mut output = take.input.clone();
    let (allocations, held_bytes) = std::thread::scope(|scope| {
        let audio = scope.spawn(|| {
            let (mut allocations, before_bytes) = (0, watch::held_bytes());
            player.play(&take, &mut output, &mut |process| {
                let before = watch::allocations();
                process();
                allocations += watch::allocations() - before;
            });
            (allocations, watch::held_bytes() - before_bytes)
        });
        for _ in 0..LOADS {
            // Every other state has a file.
            host.load(&states[random.below(2 * states.len()).min(states.len() - 1)]);
            host.serve();
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        audio.join().unwrap_or((1, 0))
    });
    host.take_back(player);
    ensure!(allocations == 0, "the audio thread allocated");
    ensure!(peak_db(&output) < 100.0, "the output is not bounded");
    Ok(held_bytes)
}

fn main() -> Result<()> {
    let chosen = std::env::args().nth(1).map(|id| catalog::find(&id)).transpose()?;
    for subject in Subject::all() {
        let id = subject.descriptor.identity.id;
        if chosen.is_some_and(|chosen| chosen.identity.id != id) {
            continue;
        }
        let (states, mut host, mut random) = (states(&subject), Host::new(&subject), Random(1));
        let (first, mut audio_bytes, mut early_bytes) = (probe(&subject, &mut host), 0, 0);
        for number in 1..=10 * MINUTES {
            audio_bytes += round(&subject, &mut host, &states, &mut random)?;
            if number == 100 {
                early_bytes = probe(&subject, &mut host).2 + audio_bytes;
            }
        }
        let last = probe(&subject, &mut host);
        let (drift_cents, drift_db) = (cents(last.0, first.0), last.1 - first.1);
        let growth_bytes = last.2 + audio_bytes - early_bytes;
        println!(
            "{id:12}{drift_cents:+.3} cents, {drift_db:+.3} dB, {growth_bytes:+} bytes since the tenth minute"
        );
    }
    Ok(())
}
