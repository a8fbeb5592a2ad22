//! What the predictor and the cross-synthesis share: short-time spectra, and envelopes on a mel grid.

use std::f32::consts::TAU;
use std::sync::Arc;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use realfft::num_complex::Complex;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::level::Balance;
use super::path::Heard;
use super::settings::shifted;
use super::{Activity, LEAST_SHARE, MEL_CORNER_HZ, POINTS, Settings, TICK_S, TOP_HZ, WHITE_HZ};
use crate::effect::{Block, Extent, Ring};
use crate::simd::ROW_LANES;
use crate::simd::math::{exp2, flush, log2};

pub(super) const HOP_TICKS: usize = 5;
pub(super) const HOPS_IN_A_WINDOW: usize = 4;
pub(super) const GRID: usize = 2 * POINTS;
pub(super) const GRID_ROWS: usize = GRID / ROW_LANES;
/// The carrier's envelope is a mean over this share of each frequency, and over so many hertz more.
const CARRIER_WIDTH: [f32; 2] = [0.25, 250.0];
const CARRIER_LAG_S: f32 = 0.01;

/// A value for each point of the grid.
pub(super) type Curve = [f32; GRID];

#[inline(always)]
pub(super) fn get<S: Simd>(simd: S, values: &[f32], row: usize) -> f32x16<S> {
    Block::row_of(simd, values, row)
}

#[inline(always)]
pub(super) fn put<S: Simd>(values: &mut [f32], row: usize, value: f32x16<S>) {
    value.store_slice(&mut values[row * ROW_LANES..][..ROW_LANES]);
}

fn grid_octaves() -> f32 {
    (1.0 + TOP_HZ / MEL_CORNER_HZ).log2() / (GRID - 1) as f32
}

/// A curve at any frequencies. It is level past its ends.
#[inline(always)]
pub(super) fn read<S: Simd>(simd: S, curve: &Curve, hz: f32x16<S>) -> f32x16<S> {
    let place = (log2(hz.mul_add(MEL_CORNER_HZ.recip(), 1.0)) * grid_octaves().recip())
        .max(0.0)
        .min(GRID as f32 - 1.001);
    let (whole, mut pairs) = (place.floor(), [[0.0; ROW_LANES]; 2]);
    let indices = fearless_simd::i32x16::truncate_from(whole);
    for lane in 0..ROW_LANES {
        let index = indices[lane] as usize;
        (pairs[0][lane], pairs[1][lane]) = (curve[index % GRID], curve[(index + 1) % GRID]);
    }
    let below = f32x16::from_slice(simd, &pairs[0]);
    (f32x16::from_slice(simd, &pairs[1]) - below).mul_add(place - whole, below)
}

/// What never changes.
pub(super) struct Plan {
    pub(super) sample_rate_hz: f32,
    pub(super) hop_frames: usize,
    pub(super) bin_hz: f32,
    /// Hann's, scaled so that the squares of the bins add up to the signal's power.
    pub(super) window: Box<[f32]>,
    pub(super) grid_hz: Curve,
    /// The width of each point.
    pub(super) steps_hz: Curve,
    forward: Arc<dyn RealToComplex<f32>>,
    pub(super) inverse: Arc<dyn ComplexToReal<f32>>,
}

impl std::fmt::Debug for Plan {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "a transform of {}", self.forward.len())
    }
}

/// The running sum of a spectrum's power. Singles would lose the faint treble after the loud bass.
#[derive(Debug, Clone)]
pub(super) struct Powers(Box<[f64]>);

impl Powers {
    pub(super) fn total(&self) -> f32 {
        self.0[self.0.len() - 1] as f32
    }

    /// The power below a place, in bins. The spectrum is mirrored at zero.
    #[inline(always)]
    pub(super) fn below(&self, bins: f32) -> f64 {
        let place = (bins.abs() + 0.5).min(self.0.len() as f32 - 1.001);
        let (index, sums) = (place as i32, &self.0);
        let (low, high) = (sums[index as usize], sums[index as usize + 1]);
        (low + (high - low) * f64::from(place - index as f32) - 0.5 * sums[1]).copysign(bins.into())
    }

    /// The power a hertz around each point, over `width_hz` and `share` of its frequency.
    #[inline(always)]
    fn smooth(&self, plan: &Plan, [share, width_hz]: [f32; 2]) -> Curve {
        let (mut curve, per_hz) = ([0.0; GRID], plan.bin_hz.recip());
        for ((density, hz), step_hz) in curve.iter_mut().zip(plan.grid_hz).zip(plan.steps_hz) {
            let half_hz =
                0.5 * if step_hz > width_hz + share * hz { step_hz } else { width_hz + share * hz };
            *density = (self.below((hz + half_hz) * per_hz) - self.below((hz - half_hz) * per_hz))
                .abs() as f32
                / (2.0 * half_hz);
        }
        curve
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Curves {
    /// The voice's amplitude a root hertz, after the attack and the release.
    followed: Curve,
    levels: Curve,
    /// The rest are in power a hertz. This is the voice as it is now.
    pub(super) voice: Curve,
    pub(super) carrier: Curve,
    /// The voice followed, shifted and levelled.
    pub(super) wanted: Curve,
    pub(super) wanted_power: f32,
    balance: Balance,
    ticks: usize,
    has_levels: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Spectra {
    pub(super) plan: Arc<Plan>,
    /// The voice, and the carrier's two sides.
    pub(super) rings: [Ring; 3],
    pub(super) bins: [Box<[Complex<f32>]>; 3],
    pub(super) samples: Box<[f32]>,
    pub(super) scratch: Box<[Complex<f32>]>,
    /// Of the voice and of the carrier.
    pub(super) powers: [Powers; 2],
    pub(super) curves: Curves,
}

impl Spectra {
    const SILENT: Curves = Curves {
        followed: [0.0; GRID],
        levels: [0.0; GRID],
        voice: [0.0; GRID],
        carrier: [0.0; GRID],
        wanted: [0.0; GRID],
        wanted_power: 0.0,
        balance: Balance::EVEN,
        ticks: 0,
        has_levels: false,
    };

    pub(super) fn new(sample_rate_hz: f32, tick_frames: usize) -> Self {
        let frames = tick_frames * HOP_TICKS * HOPS_IN_A_WINDOW;
        let length = [1, 3, 5]
            .map(|odd| odd * frames.div_ceil(odd).next_power_of_two())
            .into_iter()
            .min()
            .unwrap_or(frames);
        let (mut planner, scale) =
            (RealFftPlanner::new(), (0.1875 * (frames * length) as f32).sqrt().recip());
        let grid_hz: Curve = std::array::from_fn(|point| {
            MEL_CORNER_HZ * ((point as f32 * grid_octaves()).exp2() - 1.0)
        });
        let plan = Plan {
            sample_rate_hz,
            hop_frames: frames / HOPS_IN_A_WINDOW,
            bin_hz: sample_rate_hz / length as f32,
            window: (0..frames)
                .map(|n| scale * (0.5 - 0.5 * (TAU * n as f32 / frames as f32).cos()))
                .collect(),
            grid_hz,
            steps_hz: grid_hz
                .map(|hz| (hz + MEL_CORNER_HZ) * grid_octaves() * std::f32::consts::LN_2),
            forward: planner.plan_fft_forward(length),
            inverse: planner.plan_fft_inverse(length),
        };
        let scratch = plan.forward.get_scratch_len().max(plan.inverse.get_scratch_len());
        Self {
            rings: [(); 3]
                .map(|()| Ring::with_reach(frames, frames.max(crate::effect::BLOCK_FRAMES))),
            bins: [(); 3].map(|()| plan.forward.make_output_vec().into()),
            samples: vec![0.0; length].into(),
            scratch: vec![Complex::ZERO; scratch].into(),
            powers: [(); 2].map(|()| Powers(vec![0.0; length / 2 + 2].into())),
            curves: Self::SILENT,
            plan: Arc::new(plan),
        }
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.rings.iter_mut().zip(&other.rings).for_each(|(ring, other)| ring.copy_from(other));
        self.curves = other.curves;
    }

    pub(super) fn clear(&mut self) {
        self.rings.iter_mut().for_each(Ring::clear);
        self.curves = Self::SILENT;
    }

    pub(super) fn forget_levels(&mut self) {
        self.curves.has_levels = false;
    }

    /// Returns whether a hop has ended.
    #[inline(always)]
    pub(super) fn write(&mut self, inputs: [&Block; 3], extent: Extent, heard: Heard) -> bool {
        self.rings
            .iter_mut()
            .zip(inputs)
            .for_each(|(ring, input)| ring.write(&input.0[..extent.frames()]));
        let has_ticked = heard.tick.ends_after(extent);
        self.curves.ticks = (self.curves.ticks + usize::from(has_ticked)) % HOP_TICKS;
        has_ticked && self.curves.ticks == 0
    }

    /// The frames of this hop before the next block.
    pub(super) fn done_frames(&self, heard: Heard) -> usize {
        self.curves.ticks * heard.tick.frames + heard.tick.done
    }

    /// No detail of the voice is narrower than `least_hz`, or than its harmonics lie apart.
    #[inline(always)]
    pub(super) fn analyse<S: Simd>(
        &mut self,
        simd: S,
        settings: &Settings,
        least_hz: f32,
        heard: Heard,
    ) {
        let (plan, frames) = (&*self.plan, self.plan.window.len());
        for (ring, bins) in self.rings.iter().zip(&mut self.bins) {
            for ((sample, input), weight) in
                self.samples.iter_mut().zip(ring.back(frames)).zip(&plan.window)
            {
                *sample = input * weight;
            }
            self.samples[frames..].fill(0.0);
            _ = plan.forward.process_with_scratch(&mut self.samples, bins, &mut self.scratch);
        }
        let ([voice, left, right], [voice_sums, carrier_sums], mut sums) =
            (&self.bins, &mut self.powers, [0.0; 2]);
        let places = voice_sums.0[1..].iter_mut().zip(&mut carrier_sums.0[1..]);
        for (((voice, left), right), places) in voice.iter().zip(left).zip(right).zip(places) {
            sums = [
                sums[0] + f64::from(voice.norm_sqr()),
                sums[1] + f64::from(0.5 * (left.norm_sqr() + right.norm_sqr())),
            ];
            [*places.0, *places.1] = sums;
        }

        let curves = &mut self.curves;
        if !std::mem::replace(&mut curves.has_levels, true) {
            curves.levels = levels(settings, &plan.grid_hz);
        }
        let width_hz = heard.pitch_hz.map_or(least_hz, |hz| hz.max(least_hz));
        curves.voice = self.powers[0].smooth(plan, [0.0, width_hz]);
        // A carrier that is lower than the voice keeps its fundamental.
        if let Some(hz) = heard.pitch_hz {
            let first = plan.grid_hz.partition_point(|&point_hz| point_hz < hz).min(GRID - 1);
            for point in 0..first {
                curves.voice[point] = curves.voice[point].max(
                    curves.voice[first] * ((plan.grid_hz[point] + 100.0) / hz).min(1.0).powi(2),
                );
            }
        }
        let carrier = self.powers[1].smooth(plan, CARRIER_WIDTH);
        let share = |time_s: f32| 1.0 - (-TICK_S * HOP_TICKS as f32 / time_s).exp();
        let [rise, fall] = [settings.attack_s, settings.release_s]
            .map(|time_s| if heard.is_holding { 0.0 } else { share(time_s) });
        let (zero, mut levelled) = (f32x16::splat(simd, 0.0), [0.0; GRID]);
        let (mut power, mut powers) = (zero, [zero; 2]);
        for row in 0..GRID_ROWS {
            let (now, voice) =
                (get(simd, &curves.followed, row), get(simd, &curves.voice, row).sqrt());
            let followed = flush(
                (voice - now).mul_add(voice.simd_gt(now).select(zero + rise, zero + fall), now),
            );
            put(&mut curves.followed, row, followed);
            let step_hz = get(simd, &plan.steps_hz, row);
            powers = [
                (voice * voice).mul_add(step_hz, powers[0]),
                (followed * followed).mul_add(step_hz, powers[1]),
            ];
            let amplitude = followed * get(simd, &curves.levels, row);
            put(&mut levelled, row, amplitude * amplitude);
            power = (amplitude * amplitude).mul_add(step_hz, power);
            let (now, carrier) = (get(simd, &curves.carrier, row), get(simd, &carrier, row));
            put(
                &mut curves.carrier,
                row,
                flush((carrier - now).mul_add(share(CARRIER_LAG_S), now).max(carrier * 0.7)),
            );
        }
        if !heard.is_holding {
            curves
                .balance
                .hear([powers[0].reduce_sum(), powers[1].reduce_sum()], TICK_S * HOP_TICKS as f32);
        }
        (curves.wanted, curves.wanted_power) =
            (levelled, power.reduce_sum() * curves.balance.power_gain());
        if (settings.formant_semitones, settings.stretch) != (0.0, 1.0) {
            for row in 0..GRID_ROWS {
                let source_hz = shifted(
                    get(simd, &plan.grid_hz, row),
                    -settings.formant_semitones / settings.stretch,
                    settings.stretch.recip(),
                );
                put(&mut curves.wanted, row, read(simd, &levelled, source_hz));
            }
        }
    }

    /// The power gain that flattens the carrier, to the power of `whitening`.
    #[inline(always)]
    pub(super) fn flattening<S: Simd>(&self, simd: S, row: usize, whitening: f32) -> f32x16<S> {
        let against_white =
            get(simd, &self.curves.carrier, row) * (WHITE_HZ / (self.powers[1].total() + 1e-12));
        exp2(log2(against_white + LEAST_SHARE) * -whitening)
    }

    /// `result` is in power a hertz. All are shown as the power in a band of the usual width.
    pub(super) fn show(&self, result: &Curve, activity: &mut Activity) {
        for point in 0..POINTS {
            let band_hz = 7.0 * self.plan.steps_hz[2 * point];
            activity.voice[point] = self.curves.followed[2 * point].powi(2) * band_hz;
            activity.carrier[point] = self.curves.carrier[2 * point] * band_hz;
            activity.result[point] = result[2 * point] * band_hz;
        }
    }
}

/// Straight lines between the bands' centres.
fn levels(settings: &Settings, grid_hz: &Curve) -> Curve {
    let [low, high] = [settings.low_hz, settings.high_hz]
        .map(|hz| (1.0 + hz / MEL_CORNER_HZ).log2() / grid_octaves());
    let gains = &settings.gains[..settings.bands];
    std::array::from_fn(|point| {
        let place = ((point as f32 - low) / (high - low) * gains.len() as f32 - 0.5)
            .clamp(0.0, gains.len() as f32 - 1.001);
        let (band, hz) = (place as usize, grid_hz[point]);
        // Outside the range it falls as the last band's filter would.
        let outside = (settings.low_hz / hz.max(1.0)).max(hz / settings.high_hz).max(1.0);
        (gains[band] + (gains[band + 1] - gains[band]) * (place - band as f32)) / outside.powi(4)
    })
}
