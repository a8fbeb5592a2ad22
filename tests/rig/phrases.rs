//! A few seconds of music for each category of preset.

use std::f64::consts::TAU;

use crate::{Random, Take};

/// The phrase that suits a category, played around `velocity`.
pub fn phrase(category: &str, velocity: u8) -> Take {
    // Each step's keys, how long a step is, and how long its keys are held.
    let (steps, step_s, held_s): (&[&[u8]], _, _) = match category {
        "Keys" | "Organ" => (
            &[&[48, 60, 64, 67], &[45, 60, 64, 69], &[41, 60, 65, 69], &[43, 59, 62, 67]],
            1.0,
            0.9,
        ),
        "Pad" => (&[&[48, 60, 64, 67], &[41, 60, 65, 69]], 3.0, 2.9),
        "Bass" => (&[&[36], &[36], &[43], &[39], &[41], &[34], &[31], &[36]], 0.5, 0.42),
        "Bell" | "Pluck" => (&[&[60], &[67], &[72], &[64], &[55], &[76], &[69], &[60]], 0.4, 0.38),
        "Drum" => (&[&[36], &[50], &[43], &[50], &[36], &[54], &[47], &[50]], 0.25, 0.2),
        _ => (&[&[60], &[62], &[64], &[67], &[69], &[72], &[67], &[55]], 0.5, 0.47),
    };
    let mut take = Take::new(step_s * steps.len() as f64 + 0.25);
    for (step, keys) in steps.iter().enumerate() {
        let (start_s, accent) = (step_s * step as f64, [4, 0][step % 2]);
        for &key in *keys {
            take = take.midi(start_s, [0x90, key, velocity + accent]).lift(start_s + held_s, key);
        }
    }
    take
}

/// Plucked notes for an effect, from loud to faint and back, with a click at the start of each.
pub fn plucks(seconds: f64) -> Take {
    const NOTES: [(f64, f64); 8] = [
        (110.0, 0.5),
        (330.0, 0.12),
        (220.0, 0.3),
        (440.0, 0.02),
        (55.0, 0.55),
        (660.0, 0.006),
        (165.0, 0.2),
        (277.0, 0.05),
    ];
    const STEP_S: f64 = 0.3;
    let (mut take, mut random) = (Take::new(seconds), Random(5));
    for frame in 0..take.frames {
        let time_s = frame as f64 / take.rate_hz;
        let ((hz, amplitude), age_s) =
            (NOTES[(time_s / STEP_S) as usize % NOTES.len()], time_s % STEP_S);
        let partial = |number: f64| {
            (TAU * hz * number * age_s).sin() * (-age_s * (9.0 + number)).exp() / number
        };
        let tone = 0.6 * (1..=24).map(f64::from).map(partial).sum::<f64>();
        for side in &mut take.input {
            let click = (f64::from(random.fraction()) - 0.5) * (-age_s * 90.0).exp();
            side[frame] = (amplitude * (tone + click)) as f32;
        }
    }
    take
}
