//! The factory's tables, from formulas. `t` goes from 0 to 1 through a table, and `x` through a cycle.

use std::f32::consts::{PI, TAU};
use std::sync::LazyLock;

use super::table::{MOST_HARMONICS, Partial, Table};
use crate::random;

/// In the order of [`Choice::Factory`](super::Choice::Factory).
pub const FACTORY_NAMES: [&str; 26] = [
    "Basic",
    "Sine",
    "Pulse",
    "Sweep",
    "Resonant",
    "Sync",
    "Comb",
    "Octaves",
    "Fifths",
    "Odd to Even",
    "Drawbars",
    "Vowels",
    "Reed",
    "Brass",
    "Plucked",
    "Tine",
    "FM",
    "FM Metal",
    "Feedback",
    "Fold",
    "Chebyshev",
    "Phase Bend",
    "Steps",
    "Growl",
    "Glass",
    "Scatter",
];
const FRAMES: usize = 32;
const CYCLE: usize = 1024;
/// The first three formants of a, e, i, o and u, as harmonics of 130 Hz.
const VOWELS: [[f32; 3]; 5] =
    [[5.6, 8.4, 18.8], [4.1, 14.2, 19.1], [2.1, 17.6, 23.2], [4.2, 6.5, 18.5], [2.3, 6.3, 17.2]];
const DRAWBARS: [[f32; 8]; 4] = [
    [8., 0., 0., 3., 0., 0., 0., 0.],
    [8., 8., 8., 0., 0., 0., 0., 0.],
    [8., 5., 7., 6., 0., 3., 0., 6.],
    [8., 8., 8., 8., 8., 8., 0., 8.],
];

/// Sines whose amplitude depends on `t` and on their number.
fn sines(frames: usize, harmonics: usize, amplitude: impl Fn(f32, f32) -> f32) -> Table {
    let partial = |index: usize| {
        Partial::new(
            0.0,
            -amplitude(
                (index / harmonics) as f32 / (frames - 1).max(1) as f32,
                (index % harmonics + 1) as f32,
            ),
        )
    };
    Table { partials: (0..frames * harmonics).map(partial).collect(), harmonics }
}

fn waves(sample: impl Fn(f32, f32) -> f32) -> Table {
    let samples: Vec<_> = (0..FRAMES * CYCLE)
        .map(|n| {
            sample((n / CYCLE) as f32 / (FRAMES - 1) as f32, (n % CYCLE) as f32 / CYCLE as f32)
        })
        .collect();
    Table::from_cycles(&samples, CYCLE)
}

/// A resonance of this width, with a height of one.
fn peak(h: f32, centre: f32, width: f32) -> f32 {
    (1.0 + ((h - centre) / width).powi(2)).recip()
}

/// Between the rows of a list, in a straight line.
fn through<const N: usize>(rows: &[[f32; N]], t: f32, column: usize) -> f32 {
    let place = (t * (rows.len() - 1) as f32).min(rows.len() as f32 - 1.0001);
    let [from, to] =
        [0, 1].map(|next| rows[place as usize + next].get(column).copied().unwrap_or(0.0));
    from + (to - from) * place.fract()
}

/// The sum of sawtooths at these ratios, each coming in after the last.
fn stacked(ratios: &[f32], t: f32, h: f32) -> f32 {
    let part = |(index, ratio): (usize, &f32)| {
        if (h / ratio).fract() == 0.0 {
            (t * (ratios.len() - 1) as f32 + 1.0 - index as f32).clamp(0.0, 1.0) * ratio / h
        } else {
            0.0
        }
    };
    ratios.iter().enumerate().map(part).sum()
}

fn make(name: &str) -> Table {
    let (all, odd, sin) =
        (MOST_HARMONICS, |h: f32| (h as u32 % 2) as f32, |x: f32| (TAU * x).sin());
    let table = match name {
        // The sawtooth, the square, the triangle and the sine all have their fundamentals in phase.
        "Basic" => sines(4, all, |t, h| {
            [
                1.0 / h,
                odd(h) / h,
                odd(h) * (2.0 - (h as u32 % 4) as f32) / (h * h),
                f32::from(h == 1.0),
            ][(3.0 * t).round() as usize]
        }),
        "Sine" => sines(2, 4, |t, h| [1.0, 0.4 * t, 0.25 * t, 0.1 * t][h as usize - 1]),
        "Pulse" => {
            let mut table = sines(FRAMES, all, |t, h| (PI * h * (0.5 - 0.47 * t)).sin() / h);
            table.partials.iter_mut().for_each(|partial| *partial *= Partial::I);
            table
        }
        "Sweep" => sines(FRAMES, all, |t, h| {
            (1.0 + (h * h / (1.0 + 400.0 * t * t * t).powi(2)).powi(2)).recip() / h
        }),
        "Resonant" => sines(FRAMES, 256, |t, h| {
            (peak(h, 0.0, 2.0 + 40.0 * t * t) + 4.0 * peak(h, 2.0 + 40.0 * t * t, 0.7 + 3.0 * t))
                / h
        }),
        "Sync" => waves(|t, x| 1.0 - 2.0 * (x * (1.0 + 7.0 * t)).fract()),
        "Comb" => {
            sines(FRAMES, 512, |t, h| (PI * (h - 1.0) * (0.01 + 0.3 * t * t)).cos().abs() / h)
        }
        "Octaves" => sines(4, all, |t, h| stacked(&[1.0, 2.0, 4.0, 8.0], t, h)),
        "Fifths" => sines(4, all, |t, h| stacked(&[1.0, 3.0, 6.0, 9.0], t, h)),
        "Odd to Even" => sines(3, all, |t, h| {
            if h == 1.0 { 1.0 } else { (odd(h) * (1.0 - t) + (1.0 - odd(h)) * t) / h.powf(0.8) }
        }),
        "Drawbars" => sines(4, 8, |t, h| through(&DRAWBARS, t, h as usize - 1)),
        "Vowels" => sines(FRAMES, 96, |t, h| {
            0.25 / (h * h)
                + (0..3)
                    .map(|formant| {
                        [1.0, 0.5, 0.25][formant] * peak(h, through(&VOWELS, t, formant), 0.9)
                    })
                    .sum::<f32>()
        }),
        "Reed" => sines(8, 128, |t, h| {
            (odd(h) + 0.6 * t)
                * (peak(h, 0.0, 6.0 + 6.0 * t) / h
                    + 0.5 * t * peak(h, 5.0, 1.5)
                    + 0.2 * t * peak(h, 11.0, 2.0))
        }),
        "Brass" => sines(16, 128, |t, h| h.powf(t) * (-h / (0.9 + 5.0 * t * t)).exp()),
        "Plucked" => sines(FRAMES, 256, |t, h| {
            (PI * h * 0.137).sin() / h.powf(1.2) * (-h * h * 0.06 * t * t).exp()
        }),
        "Tine" => waves(|t, x| sin(x + 0.25 * t * sin(x) + 0.05 * t * t * sin(14.0 * x))),
        "FM" => waves(|t, x| sin(x + 1.1 * t * sin(2.0 * x))),
        "FM Metal" => waves(|t, x| sin(x + 0.5 * t * sin(7.0 * x + 0.3 * t * sin(11.0 * x)))),
        "Feedback" => waves(|t, x| (0..3).fold(sin(x), |before, _| sin(x + 0.4 * t * before))),
        "Fold" => waves(|t, x| sin((0.15 + 2.0 * t) * sin(x) + 0.12 * t)),
        "Chebyshev" => sines(12, 16, |t, h| {
            0.6 * f32::from(h == 1.0) + f32::from(h == (11.0 * t).round() + 1.0)
        }),
        "Phase Bend" => waves(|t, x| {
            (TAU * if x < 0.5 - 0.48 * t {
                0.5 * x / (0.5 - 0.48 * t)
            } else {
                1.0 - 0.5 * (1.0 - x) / (0.5 + 0.48 * t)
            })
            .cos()
        }),
        "Steps" => waves(|t, x| {
            sin(((x * (4.0 + 40.0 * (1.0 - t).powi(2))).floor() + 0.5)
                / (4.0 + 40.0 * (1.0 - t).powi(2)))
        }),
        "Growl" => waves(|t, x| {
            (2.0 * sin(x)
                + 2.5 * sin(0.5 * x).powi(2) * sin(x * (2.0 + 11.0 * t) + 0.3 * t * sin(3.0 * x)))
            .tanh()
        }),
        "Glass" => sines(16, 128, |t, h| {
            if h.sqrt().fract() == 0.0 {
                0.5 * f32::from(h == 1.0) + peak(h.sqrt(), 1.0 + 5.0 * t, 1.2) / h.sqrt()
            } else {
                0.0
            }
        }),
        _ => sines(8, 256, |t, h| {
            if h == 1.0 {
                0.6
            } else {
                random::fraction((7.0 * t).round() as u32 * 1000 + h as u32).powi(4) / h.powf(0.6)
            }
        }),
    };
    table.levelled()
}

/// All instances share them.
pub(super) fn factory(index: usize) -> &'static Table {
    static ALL: LazyLock<[Table; FACTORY_NAMES.len()]> = LazyLock::new(|| FACTORY_NAMES.map(make));
    &ALL[index % ALL.len()]
}
