//! What an acoustician would measure of a response (ISO 3382-1).

use std::f64::consts::{PI, SQRT_2};

use realfft::num_complex::Complex64;

use super::Response;

/// The middles of the octaves that are measured.
pub const BANDS_HZ: [f32; 7] = [125.0, 250.0, 500.0, 1e3, 2e3, 4e3, 8e3];
const STEP_S: f32 = 0.001;
const DIRECT_STEPS: usize = 3;
const EARLY_STEPS: usize = 50;
const OUTLINE_POINTS: usize = 400;

/// A Butterworth filter of order six, one octave wide.
struct Octave {
    poles: [[f64; 2]; 3],
    states: [[f64; 2]; 3],
}

impl Octave {
    fn new(hz: f32, rate_hz: f32) -> Self {
        let [low, high] = [SQRT_2.recip(), SQRT_2]
            .map(|edge| (PI * (f64::from(hz / rate_hz) * edge).min(0.49)).tan());
        let poles = [(5.0 / 3.0, 1.0), (5.0 / 3.0, -1.0), (0.0, 1.0)].map(|(turn, sign)| {
            let half = -Complex64::cis(PI * turn) * (high - low) / 2.0;
            let pole = half + sign * (half * half - low * high).sqrt();
            let pole = (1.0 + pole) / (1.0 - pole);
            [2.0 * pole.re, -pole.norm_sqr()]
        });
        Self { poles, states: Default::default() }
    }

    /// Its gain is arbitrary.
    fn power(&mut self, sample: f32) -> f64 {
        // The offset keeps the states from becoming subnormal.
        let sections = self.poles.iter().zip(&mut self.states);
        let output = sections.fold(f64::from(sample), |input, ([first, second], state)| {
            let inner = input + 1e-40 + first * state[0] + second * state[1];
            let output = inner - state[1];
            *state = [inner, state[0]];
            output
        });
        output * output
    }
}

/// The mean of a response's squared gain over an octave.
pub(super) fn band_gain(samples: impl Iterator<Item = f32>, hz: f32, rate_hz: f32) -> f64 {
    let ringing = || std::iter::repeat_n(0.0, (20.0 * rate_hz / hz) as usize);
    let (mut given, mut plain) = (Octave::new(hz, rate_hz), Octave::new(hz, rate_hz));
    let energy: f64 = samples.chain(ringing()).map(|sample| given.power(sample)).sum();
    energy / [1.0].into_iter().chain(ringing()).map(|sample| plain.power(sample)).sum::<f64>()
}

/// From the slope of Schroeder's backward integral between -5 and -35 dB.
fn t30_s(energies: &[f64], step_s: f32) -> f32 {
    let tenth = (energies.len() / 10).max(1);
    let mut tenths =
        energies.rchunks(tenth).map(|part| part.iter().sum::<f64>() / part.len() as f64);
    let (last, earlier) = (tenths.next().unwrap_or(0.0), tenths.nth(1).unwrap_or(0.0));
    // An end that no longer falls is the recording's noise.
    let noise = if earlier < 1.5 * last { last.min(earlier) } else { 0.0 };
    let total: f64 = energies.iter().map(|energy| energy - noise).sum();
    let left = energies
        .iter()
        .scan(total, |left, energy| Some(std::mem::replace(left, *left - (energy - noise))));
    let levels_db =
        left.map(|left| 10.0 * (left / total).log10()).skip_while(|&level| level > -5.0);
    let levels_db: Vec<_> = levels_db.take_while(|&level| level > -35.0).collect();
    let offsets = (0..levels_db.len()).map(|step| step as f64 - (levels_db.len() - 1) as f64 / 2.0);
    let slope = offsets.clone().zip(&levels_db).map(|(x, y)| x * y).sum::<f64>()
        / offsets.map(|x| x * x).sum::<f64>();
    if slope < 0.0 { -60.0 / slope as f32 * step_s } else { 0.0 }
}

/// The measurements of a response.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// T30 in each of [`BANDS_HZ`], or zero where there is no decay to measure.
    pub decays_s: [f32; BANDS_HZ.len()],
    /// The gain in each of them.
    pub levels_db: [f32; BANDS_HZ.len()],
    /// When the first sound after the direct one comes.
    pub gap_s: f32,
    /// The energy of the 50 ms from then, against the rest.
    pub clarity_db: f32,
    /// Its length.
    pub length_s: f32,
    /// The level of the left and of the right output in equal steps, against the highest.
    pub outline_db: [Vec<f32>; 2],
}

impl Response {
    /// The energy of some paths in each step of so many frames.
    fn energies<F: FnMut(f32) -> f64>(
        &self,
        to: Option<usize>,
        step: usize,
        power: impl Fn() -> F,
    ) -> Vec<f64> {
        let mut energies = vec![0.0; self.frames().div_ceil(step)];
        for path in self.paths(None).iter().filter(|path| to.is_none_or(|to| to == path.to)) {
            let (mut samples, mut power) = (self.samples(path), power());
            energies.iter_mut().for_each(|energy| {
                *energy += samples.by_ref().take(step).map(&mut power).sum::<f64>()
            });
        }
        energies
    }

    /// Measures it.
    pub fn analyse(&self) -> Analysis {
        let (step, plain) =
            ((STEP_S * self.rate_hz).ceil() as usize, || |sample: f32| f64::from(sample).powi(2));
        let step_s = step as f32 / self.rate_hz;
        let bands = BANDS_HZ.map(|hz| {
            if hz > 0.35 * self.rate_hz {
                return (0.0, f32::NEG_INFINITY);
            }
            let energies = self.energies(None, step, || {
                let mut octave = Octave::new(hz, self.rate_hz);
                move |sample| octave.power(sample)
            });
            let mut octave = Octave::new(hz, self.rate_hz);
            let own: f64 = (0..(20.0 * self.rate_hz / hz) as usize)
                .map(|n| octave.power((n == 0).into()))
                .sum();
            (t30_s(&energies, step_s), 10.0 * (energies.iter().sum::<f64>() / own).log10() as f32)
        });
        let (energies, onset) = (self.energies(None, step, plain), self.onset_frame() / step);
        let after = |start: usize| energies.iter().skip(start).sum::<f64>();
        let has_direct = after(onset) - after(onset + DIRECT_STEPS)
            > 4.0 * (after(onset + DIRECT_STEPS) - after(onset + 2 * DIRECT_STEPS));
        let first = onset + if has_direct { DIRECT_STEPS } else { 0 };
        let loudest = energies.iter().skip(first).fold(0.0, |most, energy| energy.max(most));
        let gap = first
            + energies.iter().skip(first).position(|&energy| energy > 0.1 * loudest).unwrap_or(0);
        let outline =
            [0, 1].map(|to| self.energies(Some(to), self.frames().div_ceil(OUTLINE_POINTS), plain));
        let highest = outline.iter().flatten().fold(1e-30, |most, energy| energy.max(most));
        Analysis {
            decays_s: bands.map(|(decay_s, _)| decay_s),
            levels_db: bands.map(|(_, level_db)| level_db),
            gap_s: gap as f32 * step_s,
            clarity_db: 10.0
                * ((after(gap) - after(gap + EARLY_STEPS) + 1e-30)
                    / (after(gap + EARLY_STEPS) + 1e-30))
                    .log10() as f32,
            length_s: self.length_s(),
            outline_db: outline.map(|side| {
                side.iter().map(|energy| 10.0 * (energy / highest).log10() as f32).collect()
            }),
        }
    }
}
