//! Measurements of sound, in decibels, cents and seconds.

use std::f64::consts::{PI, TAU};

use ebur128::{EbuR128, Mode};
use realfft::RealFftPlanner;

use crate::{RATE_HZ, Stereo};

/// The half-width of the window's main lobe, in bins.
pub const LOBE_BINS: usize = 8;

pub fn db(amplitude: f64) -> f64 {
    20.0 * amplitude.max(1e-20).log10()
}

pub fn key_hz(key: f64) -> f64 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

pub fn cents(hz: f64, reference_hz: f64) -> f64 {
    1200.0 * (hz / reference_hz).log2()
}

/// A stretch of a signal at the usual rate.
pub fn between(signal: &[f32], start_s: f64, end_s: f64) -> &[f32] {
    &signal[(start_s * RATE_HZ) as usize..((end_s * RATE_HZ) as usize).min(signal.len())]
}

/// NaN counts as infinite.
pub fn peak(signal: &[f32]) -> f64 {
    signal.iter().fold(0.0, |peak, &sample| {
        if sample.is_nan() { f64::INFINITY } else { peak.max(sample.abs().into()) }
    })
}

pub fn peak_db(sound: &Stereo) -> f64 {
    db(peak(&sound[0]).max(peak(&sound[1])))
}

pub fn rms_db(signal: &[f32]) -> f64 {
    db((signal.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / signal.len() as f64)
        .sqrt())
}

/// The peak of the difference, against the peak of the first.
pub fn difference_db(a: &Stereo, b: &Stereo) -> f64 {
    let difference = [0, 1].map(|side| a[side].iter().zip(&b[side]).map(|(a, b)| a - b).collect());
    if a == b { f64::NEG_INFINITY } else { peak_db(&difference) - peak_db(a) }
}

pub fn first_difference(a: &Stereo, b: &Stereo) -> Option<usize> {
    (0..a[0].len()).find(|&frame| a[0][frame] != b[0][frame] || a[1][frame] != b[1][frame])
}

/// The frame after the last that lies above the level.
pub fn end_frame(sound: &Stereo, level_db: f64) -> usize {
    let level = 10f32.powf(level_db as f32 / 20.0);
    sound
        .iter()
        .filter_map(|side| side.iter().rposition(|sample| sample.abs() > level))
        .max()
        .map_or(0, |frame| frame + 1)
}

pub fn lufs(sound: &Stereo) -> f64 {
    let mut meter = EbuR128::new(2, RATE_HZ as u32, Mode::I).unwrap();
    meter.add_frames_planar_f32(&[&sound[0], &sound[1]]).unwrap();
    meter.loudness_global().unwrap()
}

/// A seven-term Blackman-Harris window, with side lobes at -180 dB (Albrecht 2001).
fn windowed(signal: &[f32]) -> impl Iterator<Item = f64> {
    const TERMS: [f64; 7] = [
        0.271_051_400_693_42,
        -0.433_297_939_234_48,
        0.218_122_999_543_11,
        -0.065_925_446_388_03,
        0.010_811_742_098_37,
        -0.000_776_584_825_22,
        0.000_013_887_217_35,
    ];
    let length = signal.len() as f64;
    signal.iter().enumerate().map(move |(n, &sample)| {
        let first = (TAU * n as f64 / length).cos();
        let (mut before, mut cosine, mut weight) = (first, 1.0, 0.0);
        for term in TERMS {
            weight += term * cosine;
            (before, cosine) = (cosine, 2.0 * first * cosine - before);
        }
        f64::from(sample) * weight * 2.0 / (TERMS[0] * length)
    })
}

/// The amplitude in each bin, for a sine that lies on the bin.
pub fn spectrum(signal: &[f32]) -> Vec<f64> {
    let fft = RealFftPlanner::new().plan_fft_forward(signal.len());
    let mut bins = fft.make_output_vec();
    fft.process(&mut windowed(signal).collect::<Vec<_>>(), &mut bins).unwrap();
    bins.iter().map(|bin| bin.norm()).collect()
}

fn partial(signal: &[f32], cycles_a_frame: f64) -> (f64, f64) {
    let phases = (0..).map(|n| (TAU * cycles_a_frame * f64::from(n)).sin_cos());
    windowed(signal)
        .zip(phases)
        .fold((0.0, 0.0), |(re, im), (sample, (sin, cos))| (re + sample * cos, im - sample * sin))
}

/// The level of one partial, at the usual rate.
pub fn partial_db(signal: &[f32], hz: f64) -> f64 {
    let (re, im) = partial(signal, hz / RATE_HZ);
    db(re.hypot(im))
}

/// The frequency of the strongest partial, from how its phase moves on.
pub fn pitch_hz(signal: &[f32], rate_hz: f64) -> f64 {
    let bins = spectrum(signal);
    let strongest = (1..bins.len()).max_by(|&a, &b| bins[a].total_cmp(&bins[b])).unwrap();
    let (guess, hop) = (strongest as f64 / signal.len() as f64, signal.len() / 4);
    let [early, late] =
        [&signal[..signal.len() - hop], &signal[hop..]].map(|part| partial(part, guess));
    let turned = (late.1.atan2(late.0) - early.1.atan2(early.0)) / TAU - guess * hop as f64;
    (guess + (turned - turned.round()) / hop as f64) * rate_hz
}

/// From 20 Hz to 20 kHz: the power of everything but the wanted partials, against theirs.
pub fn impurity_db(signal: &[f32], wanted_hz: &[f64]) -> f64 {
    let (bin_hz, mut powers) = (RATE_HZ / signal.len() as f64, [0.0; 2]);
    for (bin, amplitude) in spectrum(signal).into_iter().enumerate() {
        let hz = bin as f64 * bin_hz;
        let is_wanted =
            wanted_hz.iter().any(|wanted| (hz - wanted).abs() < LOBE_BINS as f64 * bin_hz);
        powers[usize::from(is_wanted)] +=
            if (20.0..20_000.0).contains(&hz) { amplitude * amplitude } else { 0.0 };
    }
    db((powers[0] / powers[1]).sqrt())
}

/// What a twelfth-order Butterworth high-pass filter at 5 kHz leaves, at the usual rate.
pub fn above_5_khz(signal: &[f32]) -> Vec<f32> {
    high_passed(signal, 5000.0)
}

/// The same at any frequency.
pub fn high_passed(signal: &[f32], hz: f64) -> Vec<f32> {
    let (sin, cos) = (TAU * hz / RATE_HZ).sin_cos();
    let dampings: [f64; 6] =
        std::array::from_fn(|pair| sin * (PI * (2 * pair + 1) as f64 / 24.0).sin());
    let mut states = [[0.0; 2]; 6];
    let filter = |&sample: &f32| {
        states.iter_mut().zip(dampings).fold(f64::from(sample), |input, (state, damping)| {
            let scale = (1.0 + damping).recip();
            let fed = input * (1.0 + cos) / 2.0 * scale;
            let output = fed + state[0];
            *state = [
                state[1] - 2.0 * fed + 2.0 * cos * scale * output,
                fed - (1.0 - damping) * scale * output,
            ];
            output
        }) as f32
    };
    signal.iter().map(filter).collect()
}

/// Third-octave levels from 50 Hz up to `top_hz`, window after window.
pub fn bands_db(signal: &[f32], rate_hz: f64, window_s: f64, top_hz: f64) -> Vec<f64> {
    let (window, count) = ((window_s * rate_hz) as usize, (3.0 * (top_hz / 50.0).log2()) as usize);
    let mut levels = Vec::new();
    for start in (0..=signal.len() - window).step_by(window / 2) {
        let mut powers = vec![0.0; count];
        for (bin, amplitude) in spectrum(&signal[start..start + window]).into_iter().enumerate() {
            let band = 3.0 * (bin as f64 / window_s / 50.0).log2() + 1e-6;
            if let Some(power) = powers.get_mut(band as usize).filter(|_| band >= 0.0) {
                *power += amplitude * amplitude;
            }
        }
        levels.extend(powers.into_iter().map(|power| db(power.sqrt())));
    }
    levels
}

/// The mean difference of two sets of bands, where either is within 40 dB of the first's loudest.
pub fn distance_db(a: &[f64], b: &[f64]) -> f64 {
    let floor = a.iter().fold(f64::MIN, |most, &level| most.max(level)) - 40.0;
    let cells: Vec<_> = a
        .iter()
        .zip(b)
        .filter(|&(&a, &b)| a.max(b) > floor)
        .map(|(a, b)| (a.max(floor) - b.max(floor)).abs())
        .collect();
    cells.iter().sum::<f64>() / cells.len() as f64
}

/// What lies below a frequency in cycles a frame, with a wall for an edge. The signal is taken to repeat.
pub fn low_passed(signal: &[f32], cycles_a_frame: f64) -> Vec<f32> {
    respaced(signal, cycles_a_frame, 1)
}

/// An octave of a signal, with the gain of a Butterworth filter of order eight and no delay.
pub fn octave(signal: &[f32], hz: f64, rate_hz: f64) -> Vec<f32> {
    let length = (signal.len() + rate_hz as usize / 10).next_power_of_two();
    let mut planner = RealFftPlanner::new();
    let (forward, mut samples) = (planner.plan_fft_forward(length), signal.to_vec());
    let mut bins = forward.make_output_vec();
    samples.resize(length, 0.0);
    forward.process(&mut samples, &mut bins).unwrap();
    for (index, bin) in bins.iter_mut().enumerate() {
        let ratio = index as f64 * rate_hz / length as f64 / hz;
        *bin *= ((1.0 + ((ratio - ratio.recip()) * 2f64.sqrt()).powi(8)).sqrt().recip()
            / length as f64) as f32;
    }
    planner.plan_fft_inverse(length).process(&mut bins, &mut samples).unwrap();
    samples[..signal.len()].into()
}

/// T30 in an octave, from the backward integral of both sides' energy.
pub fn t30_s(sound: &Stereo, hz: f64, rate_hz: f64) -> f64 {
    let [left, right] = sound.each_ref().map(|side| octave(side, hz, rate_hz));
    let energies =
        left.iter().zip(&right).map(|(&left, &right)| f64::from(left * left + right * right));
    let mut rests: Vec<_> = energies
        .rev()
        .scan(0.0, |sum, energy| {
            *sum += energy;
            Some(*sum)
        })
        .collect();
    rests.reverse();
    let levels_db = rests.iter().step_by(16).map(|rest| db((rest / rests[0]).sqrt()));
    let levels_db: Vec<_> = levels_db.filter(|level_db| (-35.0..-5.0).contains(level_db)).collect();
    let steps = (0..levels_db.len()).map(|step| step as f64 - (levels_db.len() - 1) as f64 / 2.0);
    let moment: f64 = steps.clone().zip(&levels_db).map(|(step, level_db)| step * level_db).sum();
    -60.0 * steps.map(|step| step * step).sum::<f64>() / moment * 16.0 / rate_hz
}

/// From -1 to 1.
pub fn correlation(a: &[f32], b: &[f32]) -> f64 {
    let product = |a: &[f32], b: &[f32]| {
        a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum::<f64>()
    };
    product(a, b) / (product(a, a) * product(b, b)).sqrt()
}

/// The peak at 16 times the rate, by an ideal interpolation.
pub fn true_peak_db(signal: &[f32]) -> f64 {
    let mut padded = signal.to_vec();
    padded.resize((signal.len() + 1024).next_power_of_two(), 0.0);
    db(peak(&respaced(&padded, 0.5, 16)))
}

fn respaced(signal: &[f32], cycles_a_frame: f64, factor: usize) -> Vec<f32> {
    let mut planner = RealFftPlanner::new();
    let (forward, inverse) =
        (planner.plan_fft_forward(signal.len()), planner.plan_fft_inverse(factor * signal.len()));
    let (mut bins, mut samples) = (forward.make_output_vec(), inverse.make_output_vec());
    forward.process(&mut signal.to_vec(), &mut bins).unwrap();
    bins.truncate((cycles_a_frame * signal.len() as f64) as usize);
    bins.resize(inverse.complex_len(), Default::default());
    inverse.process(&mut bins, &mut samples).unwrap();
    samples.into_iter().map(|sample| sample / signal.len() as f32).collect()
}
