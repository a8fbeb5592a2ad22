//! Sixteen voices of one kind, which are played together.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};

use super::delay::{Long, RUN_FRAMES, Reader, Short};
use super::ear::Ear;
use super::lattice::Lattice;
use super::{Model, TICK_FRAMES, flute, modes, string, valve};
use crate::random;
use crate::simd::math::ease;
use crate::simd::{IntRow, Lanes, ROW_LANES, Ramp, Row};

/// The controls that a kind may have. The first of each is its pitch in cycles a frame.
pub(super) const CONTROLS: usize = 1 + 3 * modes::MODES;
/// Then come a voice's left and right gain, its fade, and its share of the input.
const MIX: usize = 4;
const STATES: usize = 21;

pub(super) type Controls = [f32; CONTROLS];
/// A row for each frame of a run.
pub(super) type Rows = [Row; RUN_FRAMES];

/// A model, in one of its forms.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Kind {
    pub(super) model: Model,
    /// The fitted pluck, the commuted bow, or the flute with holes.
    pub(super) is_variant: bool,
}

/// Controls with zeros for those that are not used.
pub(super) fn controls<const N: usize>(used: [f32; N]) -> Controls {
    std::array::from_fn(|index| used.get(index).copied().unwrap_or(0.0))
}

/// Frames that lie within one run of the readers, and one tick.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub(super) now: usize,
    pub(super) frames: usize,
    /// The frames of the tick before it.
    pub(super) done: usize,
    /// The voices that start on its first frame.
    pub(super) new: u16,
    pub(super) ramps: &'a [Ramp; CONTROLS + MIX],
    seeds: &'a IntRow,
}

impl Run<'_> {
    #[inline(always)]
    pub(super) fn each(self) -> std::ops::Range<usize> {
        0..self.frames.min(RUN_FRAMES)
    }

    /// A control on one of its frames.
    #[inline(always)]
    pub(super) fn at<S: Simd>(self, simd: S, control: usize, frame: usize) -> f32x16<S> {
        let left = 1.0 - (self.done + frame + 1) as f32 / TICK_FRAMES as f32;
        self.ramps[control].value(Lanes::<S, f32x16<S>>::new(simd, 0), left)
    }

    /// A control that needs no ramp, as it will be at the end of the tick.
    #[inline(always)]
    pub(super) fn goal<S: Simd>(self, simd: S, control: usize) -> f32x16<S> {
        self.ramps[control].to.get(simd)
    }

    /// From -1 to 1.
    #[inline(always)]
    pub(super) fn noise<S: Simd>(self, simd: S, frame: usize) -> f32x16<S> {
        let seeds = fearless_simd::i32x16::from_slice(simd, &self.seeds.0);
        random::bipolar(seeds + (self.now + frame) as i32)
    }
}

/// What vibrates. Each kind uses what it needs.
#[derive(Debug, Clone)]
pub(super) struct Parts {
    pub(super) lines: [Long; 3],
    pub(super) readers: [Reader; 3],
    pub(super) shorts: [Short; flute::HOLES],
    pub(super) states: [Row; STATES],
    pub(super) ear: Ear,
    pub(super) lattice: Lattice,
}

#[derive(Debug, Clone)]
pub(super) struct Group {
    pub(super) kind: Kind,
    /// A bit for each lane that has a voice.
    pub(super) used: u16,
    pub(super) parts: Parts,
    /// What goes into the voices in this run, and then what comes out.
    pub(super) rows: Rows,
    /// The most that each voice has given since it was last asked.
    pub(super) peaks: Row,
    goals: [Row; CONTROLS + MIX],
    ramps: [Ramp; CONTROLS + MIX],
    seeds: IntRow,
    /// The lanes whose controls jump at the next tick, and those whose readers do.
    jumping: u16,
    new: u16,
    silent: u16,
    taken: u16,
}

impl Group {
    pub(super) fn new() -> Self {
        Self {
            kind: Kind { model: Model::Pluck, is_variant: false },
            used: 0,
            parts: Parts {
                lines: [(); 3].map(|()| Long::new()),
                readers: Default::default(),
                shorts: [(); flute::HOLES].map(|()| Short::new()),
                states: [Row::ZERO; STATES],
                ear: Ear::default(),
                lattice: Lattice::new(),
            },
            rows: [Row::ZERO; RUN_FRAMES],
            peaks: Row::ZERO,
            goals: [Row::ZERO; CONTROLS + MIX],
            ramps: [Ramp::default(); CONTROLS + MIX],
            seeds: IntRow::default(),
            jumping: 0,
            new: 0,
            silent: 0,
            taken: 0,
        }
    }

    /// Drops all voices.
    pub(super) fn turn_to(&mut self, kind: Kind) {
        (self.kind, self.used, self.jumping, self.new) = (kind, 0, u16::MAX, u16::MAX);
        (self.goals, self.parts.states) = ([Row::ZERO; CONTROLS + MIX], [Row::ZERO; STATES]);
        (self.parts.readers, self.parts.ear) = Default::default();
    }

    /// Empties the lines of the lanes that have been taken. A pass for each note of a chord would be a spike.
    #[inline(always)]
    pub(super) fn clear_taken<S: Simd>(&mut self, simd: S) {
        if self.taken == 0 {
            return;
        }
        let lanes = mask32x16::from_bitmask(simd, std::mem::take(&mut self.taken).into());
        let lines = match self.kind.model {
            Model::Pluck | Model::Electric | Model::Clarinet => 1,
            Model::Saxophone | Model::Flute => 2,
            Model::Piano | Model::Bowed => 3,
            Model::Mallet | Model::Membrane | Model::Spring => 0,
        };
        for line in &mut self.parts.lines[..lines] {
            line.clear_lanes(simd, lanes);
        }
        for line in self.parts.shorts.iter_mut().filter(|_| self.kind.is_variant) {
            line.clear_lanes(simd, lanes);
        }
    }

    /// Gives a new voice a lane, which is at rest after [`clear_taken`](Self::clear_taken).
    pub(super) fn take(&mut self, lane: usize, seed: u32, now: usize) {
        self.parts.states.iter_mut().for_each(|row| row.0[lane] = 0.0);
        self.parts.ear.clear(lane);
        self.parts.lattice.clear(self.kind.model, lane);
        (self.seeds.0[lane], self.peaks.0[lane]) = (seed.wrapping_sub(now as u32) as i32, 0.0);
        for bits in [&mut self.used, &mut self.jumping, &mut self.new, &mut self.taken] {
            *bits |= 1 << lane;
        }
    }

    pub(super) fn free(&mut self, lane: usize) {
        self.goals.iter_mut().for_each(|row| row.0[lane] = 0.0);
        (self.used, self.jumping) = (self.used & !(1 << lane), self.jumping | 1 << lane);
    }

    pub(super) fn set(&mut self, lane: usize, controls: &Controls) {
        self.goals.iter_mut().zip(controls).for_each(|(row, &goal)| row.0[lane] = goal);
    }

    pub(super) fn set_mix(&mut self, lane: usize, mix: [f32; MIX]) {
        self.goals[CONTROLS..].iter_mut().zip(mix).for_each(|(row, goal)| row.0[lane] = goal);
    }

    /// Makes a new voice's fade start from nothing.
    pub(super) fn start_silent(&mut self, lane: usize) {
        self.silent |= 1 << lane;
    }

    /// Starts a tick, with the share `left` of the last one unplayed.
    #[inline(always)]
    pub(super) fn aim<S: Simd>(&mut self, simd: S, left: f32) {
        let at = Lanes::<S, f32x16<S>>::new(simd, 0);
        let jump = at.mask(std::mem::take(&mut self.jumping));
        for (ramp, goal) in self.ramps.iter_mut().zip(&self.goals) {
            ramp.aim(at, left, goal.get(simd), jump);
        }
        let (fade, silent) = (&mut self.ramps[CONTROLS + 2].from, std::mem::take(&mut self.silent));
        fade.put(at.mask(silent).select(at.splat(0.0), fade.get(simd)));
    }

    /// Plays what its rows hold and the shared input, and adds each voice to the sides.
    #[inline(always)]
    pub(super) fn play<S: Simd>(
        &mut self,
        simd: S,
        [now, done, frames]: [usize; 3],
        (input, position): (&[f32; RUN_FRAMES], f32),
        sides: &mut [Rows; 2],
    ) {
        let new = std::mem::take(&mut self.new);
        let run = Run { now, frames, done, new, ramps: &self.ramps, seeds: &self.seeds };
        let (parts, rows) = (&mut self.parts, &mut self.rows);
        for n in if self.ramps[CONTROLS + 3].is_used(simd) { run.each() } else { 0..0 } {
            // The offset keeps a silent voice's numbers from becoming subnormal, and slow.
            let own = rows[n].get(simd) + 1e-20;
            rows[n].put(run.at(simd, CONTROLS + 3, n).mul_add(input[n], own));
        }
        match (self.kind.model, self.kind.is_variant) {
            (Model::Pluck | Model::Electric, fitted) => {
                string::pluck(simd, parts, run, rows, fitted)
            }
            (Model::Piano, _) => string::piano(simd, parts, run, rows),
            (Model::Bowed, commuted) => valve::bow(simd, parts, run, rows, commuted),
            (Model::Clarinet, _) => valve::clarinet(simd, parts, run, rows),
            (Model::Saxophone, _) => valve::saxophone(simd, parts, run, rows),
            (Model::Flute, has_holes) => flute::play(simd, parts, run, rows, has_holes),
            (Model::Mallet, _) => modes::play(simd, parts, run, rows),
            (model @ (Model::Membrane | Model::Spring), _) => {
                parts.lattice.play(simd, (model, self.used), run, rows, position)
            }
        }
        let used = mask32x16::from_bitmask(simd, self.used.into());
        let (zero, mut peaks) = (Row::ZERO.get(simd), self.peaks.get(simd));
        let fade = &self.ramps[CONTROLS + 2];
        let is_fading = (used & fade.from.get(simd).min(fade.to.get(simd)).simd_lt(1.0)).any_true();
        for n in run.each() {
            let samples = used.select(rows[n].get(simd), zero);
            let faded =
                if is_fading { samples * ease(run.at(simd, CONTROLS + 2, n)) } else { samples };
            peaks = peaks.max(samples.abs());
            for (side, sums) in sides.iter_mut().enumerate() {
                sums[n].put(faded.mul_add(run.at(simd, CONTROLS + side, n), sums[n].get(simd)));
            }
        }
        self.peaks.put(peaks);
        self.rows = [Row::ZERO; ROW_LANES];
    }
}
