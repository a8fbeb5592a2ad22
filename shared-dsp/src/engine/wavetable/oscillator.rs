//! One oscillator of one voice, with its copies.

use fearless_simd::prelude::*;
use fearless_simd::{i32x16, u32x16};

use super::instrument::Zone;
use super::line::{Line, Span};
use super::reader::{MOST_ROWS, Morph, Places, Rows, SPAN_FRAMES};
use super::{MOST_UNISON, Oscillator, Warp};
use crate::effect::Block;
use crate::memo::Memo;
use crate::random;
use crate::resample::Decimator;
use crate::simd::math::ease;
use crate::simd::{ROW_LANES, Row};

/// With the other oscillator in it, it runs at this many times the rate.
pub(super) const OVERSAMPLING: usize = 4;
const CYCLE: f64 = 4_294_967_296.0;

#[derive(Debug, Clone)]
pub(super) struct Scratch {
    places: Places,
    /// One copy, the sum of all, their sum by side, and the other oscillator.
    rows: [Rows; 4],
    frames: [[f32; 2]; MOST_ROWS * ROW_LANES],
}

impl Scratch {
    pub(super) const EMPTY: Self = Self {
        places: Places::EMPTY,
        rows: [[Row::ZERO; MOST_ROWS]; 4],
        frames: [[0.0; 2]; MOST_ROWS * ROW_LANES],
    };
}

#[derive(Debug, Clone)]
pub(super) struct Osc {
    pub(super) own: Morph,
    pub(super) other: Morph,
    /// Each copy's, and last the other oscillator's.
    phases: [u32; MOST_UNISON + 1],
    steps: [u32; MOST_UNISON + 1],
    /// What the steps were made from.
    tuned_to: Option<([f32; 3], usize, usize)>,
    ratios: Memo<(f32, usize), [f64; MOST_UNISON]>,
    /// The left and the right gain, the spread, the depth of FM in cycles or of the ring, and the attack's RMS.
    pub(super) lines: [Line; 5],
    decimator: Decimator,
    /// Of the middle and the side. Two waves of one pitch have a product with a mean.
    means: [f32; 2],
    /// The zone of the recorded attack, the cycles since it began, and those of a frame.
    pub(super) attack: Option<(usize, f64, f64)>,
}

/// From -1 to 1.
fn place_of(copy: usize, unison: usize) -> f32 {
    if unison > 1 { 2.0 * copy as f32 / (unison - 1) as f32 - 1.0 } else { 0.0 }
}

/// Each copy's pitch over the note's.
fn ratios((detune_cents, unison): (f32, usize)) -> [f64; MOST_UNISON] {
    let apart = f64::from(detune_cents / 600.0 / (unison - 1).max(1) as f32).exp2();
    let mut next = apart.sqrt().powi(1 - unison as i32);
    std::array::from_fn(|copy| {
        // Even steps would make all copies beat as one.
        let is_outer = copy == 0 || copy + 1 == unison;
        let aside =
            if is_outer { 0.0 } else { 0.5 * f64::from(random::fraction(copy as u32)) - 0.25 };
        let even = next;
        next *= apart;
        even * (1.0 + (apart - 1.0) * aside)
    })
}

impl Osc {
    pub(super) fn new() -> Self {
        Self {
            own: Morph::new(),
            other: Morph::new(),
            phases: [0; MOST_UNISON + 1],
            steps: [0; MOST_UNISON + 1],
            tuned_to: None,
            ratios: Memo::default(),
            lines: Default::default(),
            decimator: Decimator::new(),
            means: [0.0; 2],
            attack: None,
        }
    }

    /// The first copy starts so that its phase is zero at the zone's splice, and the others anywhere.
    pub(super) fn start(&mut self, seed: u32, zone: Option<(usize, &Zone)>) {
        self.phases = std::array::from_fn(|copy| {
            if copy % MOST_UNISON == 0 { 0 } else { random::hash(seed.wrapping_add(copy as u32)) }
        });
        self.phases[0] = zone.map_or(0, |(_, zone)| (-zone.attack_cycles * CYCLE) as i64 as u32);
        self.attack =
            zone.filter(|(_, zone)| zone.attack_cycles > 0.0).map(|(index, _)| (index, 0.0, 0.0));
        self.forget();
    }

    pub(super) fn forget(&mut self) {
        self.own.forget();
        self.other.forget();
        self.decimator.reset();
        self.means = [0.0; 2];
    }

    /// Both in cycles a frame.
    #[inline(always)]
    pub(super) fn tune(
        &mut self,
        [own, other]: [f32; 2],
        detune_cents: f32,
        settings: &Oscillator,
    ) {
        let factor = if settings.warp.needs_other() { OVERSAMPLING } else { 1 };
        let step = |cycles: f64| (cycles.min(0.49) * CYCLE / factor as f64) as u32;
        let tuning = ([own, other, detune_cents], settings.unison, factor);
        if self.tuned_to.replace(tuning) != Some(tuning) {
            let ratios = self.ratios.get((detune_cents, settings.unison), ratios);
            for (kept, ratio) in self.steps.iter_mut().zip(ratios).take(settings.unison) {
                *kept = step(f64::from(own) * ratio);
            }
            self.steps[MOST_UNISON] = step(other.into());
        }
        self.attack
            .iter_mut()
            .for_each(|attack| attack.2 = f64::from(self.steps[0]) * factor as f64 / CYCLE);
        if factor > 1 {
            self.decimator.flush();
            self.means = self.means.map(crate::filter::flushed);
        }
    }

    pub(super) fn most_frames(&self) -> usize {
        self.own.most_frames().min(self.other.most_frames())
    }

    /// Adds a span to the voice's two sides.
    #[inline(always)]
    pub(super) fn play<S: Simd>(
        &mut self,
        simd: S,
        (settings, zones): (&Oscillator, &[Zone]),
        scratch: &mut Scratch,
        sides: &mut [Block],
        span: Span,
    ) {
        let factor = if settings.warp.needs_other() { OVERSAMPLING } else { 1 };
        if !self.lines[0].is_zero() || !self.lines[1].is_zero() {
            self.sum_copies(simd, settings, scratch, span, factor);
            let [_, middle, side, _] = &mut scratch.rows;
            if let Some((zone, (_, cycles, step))) =
                self.attack.and_then(|attack| Some((zones.get(attack.0)?, attack)))
            {
                for row in 0..span.rows() {
                    let at = |lane: usize| cycles + step * (row * ROW_LANES + lane) as f64;
                    let (recorded, past) = (
                        Row(std::array::from_fn(|lane| zone.attack_at(at(lane)))),
                        Row(std::array::from_fn(|lane| {
                            ((at(lane) - zone.attack_cycles) / zone.splice_cycles) as f32
                        })),
                    );
                    let (share, recorded) = (
                        ease(past.get(simd)),
                        recorded.get(simd)
                            * self.lines[4].row(simd, span, row)
                            * (settings.unison as f32).sqrt(),
                    );
                    middle[row].put((middle[row].get(simd) - recorded).mul_add(share, recorded));
                    side[row].put(side[row].get(simd) * share);
                }
            }
            for row in 0..span.rows() {
                let (middle, side) = (
                    middle[row].get(simd),
                    side[row].get(simd) * self.lines[2].row(simd, span, row),
                );
                sides[0].put(
                    row,
                    (middle - side)
                        .mul_add(self.lines[0].row(simd, span, row), sides[0].get(simd, row)),
                );
                sides[1].put(
                    row,
                    (middle + side)
                        .mul_add(self.lines[1].row(simd, span, row), sides[1].get(simd, row)),
                );
            }
        }
        for (phase, step) in self.phases.iter_mut().zip(self.steps) {
            *phase = phase.wrapping_add(step.wrapping_mul((span.frames * factor) as u32));
        }
        self.attack.iter_mut().for_each(|attack| attack.1 += attack.2 * span.frames as f64);
        self.attack.take_if(|(zone, cycles, _)| {
            zones.get(*zone).is_none_or(|zone| *cycles > zone.attack_cycles + zone.splice_cycles)
        });
        self.own.advance(span.frames);
        self.other.advance(span.frames);
    }

    /// Leaves the middle and the side in the scratch.
    #[inline(always)]
    fn sum_copies<S: Simd>(
        &mut self,
        simd: S,
        settings: &Oscillator,
        scratch: &mut Scratch,
        span: Span,
        factor: usize,
    ) {
        let (rows, Scratch { places, rows: [one, middle, side, other], frames }) =
            ((span.frames.min(SPAN_FRAMES) * factor).div_ceil(ROW_LANES), scratch);
        middle[..rows].fill(Row::ZERO);
        side[..rows].fill(Row::ZERO);
        if factor > 1 {
            other[..rows].fill(Row::ZERO);
            places.count(simd, self.phases[MOST_UNISON], self.steps[MOST_UNISON], rows);
            self.other.add(simd, places, factor, &mut other[..rows]);
            for (row, other) in other[..rows].iter_mut().enumerate() {
                let depth = self.lines[3].at(
                    (Row::COUNT.get(simd) + (row * ROW_LANES) as f32) * (1.0 / OVERSAMPLING as f32),
                    span,
                );
                other.put(if settings.warp == Warp::Ring {
                    other.get(simd).mul_add(1.5, -1.0).mul_add(depth, 1.0)
                } else {
                    other.get(simd) * depth * (CYCLE / 16.0) as f32
                });
            }
        }
        for copy in 0..settings.unison {
            places.count(simd, self.phases[copy], self.steps[copy], rows);
            for (phases, other) in places
                .phases
                .iter_mut()
                .zip(&*other)
                .take(if settings.warp == Warp::Fm { rows } else { 0 })
            {
                (u32x16::from_slice(simd, phases)
                    + (i32x16::truncate_from(other.get(simd)) << 4).bitcast::<u32x16<S>>())
                .store_slice(phases);
            }
            one[..rows].fill(Row::ZERO);
            self.own.add(simd, places, factor, &mut one[..rows]);
            // Neighbours in pitch go to opposite sides.
            let way = place_of(copy, settings.unison)
                * if copy.min(settings.unison - 1 - copy).is_multiple_of(2) { 1.0 } else { -1.0 };
            for ((one, middle), side) in one[..rows].iter().zip(&mut *middle).zip(&mut *side) {
                middle.put(middle.get(simd) + one.get(simd));
                side.put(one.get(simd).mul_add(way, side.get(simd)));
            }
        }
        if factor > 1 {
            let is_ring = settings.warp == Warp::Ring;
            for (n, frame) in frames.iter_mut().enumerate().take(span.frames * factor) {
                let (row, lane) = (n / ROW_LANES, n % ROW_LANES);
                *frame = [middle[row].0[lane], side[row].0[lane]]
                    .map(|sample| if is_ring { sample * other[row].0[lane] } else { sample });
            }
            self.decimator.process(&mut frames[..span.frames * factor], factor);
            // The corner is at a tenth of the pitch.
            let share = if is_ring { (2.5 * f64::from(self.steps[0]) / CYCLE) as f32 } else { 0.0 };
            for (n, frame) in frames.iter_mut().enumerate().take(span.frames) {
                for (sample, mean) in frame.iter_mut().zip(&mut self.means) {
                    *sample -= *mean;
                    *mean += *sample * share;
                }
                [middle[n / ROW_LANES].0[n % ROW_LANES], side[n / ROW_LANES].0[n % ROW_LANES]] =
                    *frame;
            }
        }
    }
}
