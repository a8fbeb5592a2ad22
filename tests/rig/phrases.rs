//! A few seconds of music for each category of preset.

use crate::Take;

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
