//! All the lanes that play one patch, and their way to the output.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16};

use super::control::{Interval, Tick};
use super::group::{Group, lanes};
use super::kernel::{Buffers, CHUNK, Chunk};
use super::patch::Patch;
use crate::resample::Decimator;
use crate::simd::{Lanes, ROW_LANES, Vector};

/// The most unison copies that sound at once.
pub(super) const MAX_COPIES: usize = 128;
/// Half as many lanes again let stolen voices fade.
const GROUPS: usize = MAX_COPIES * 3 / 2 / ROW_LANES;

/// Runs `$work` with `$at` as the narrowest vector that covers the group's active lanes.
macro_rules! with_lanes {
    ($simd:expr, $group:expr, |$at:ident| $work:expr) => {
        match $group.active.to_le_bytes() {
            [0, 0] => {}
            [low, high] if low == 0 || high == 0 => {
                let $at = Lanes::<_, f32x8<_>>::new($simd, if high == 0 { 0 } else { 8 });
                $work
            }
            _ => {
                let $at = Lanes::<_, f32x16<_>>::new($simd, 0);
                $work
            }
        }
    };
}

#[derive(Debug, Clone)]
pub(super) struct Bank {
    pub(super) patch: Patch,
    pub(super) groups: Box<[Group]>,
    pub(super) decimator: Decimator,
    clock: u64,
}

impl Bank {
    pub(super) fn new() -> Self {
        Self {
            patch: Patch::default(),
            groups: vec![Group::default(); GROUPS].into(),
            decimator: Decimator::new(),
            clock: 0,
        }
    }

    pub(super) fn reset(&mut self) {
        self.groups.fill(Group::default());
        self.decimator.reset();
        self.clock = 0;
    }

    /// Takes over every sounding lane of `other`, and fades it out.
    pub(super) fn fade_out_copy_of(&mut self, other: &Self) {
        self.patch.clone_from(&other.patch);
        (self.decimator, self.clock) = (other.decimator, other.clock);
        for (group, other) in
            self.groups.iter_mut().zip(&other.groups).filter(|(_, other)| other.active != 0)
        {
            group.clone_from(other);
            group.stopping = group.active;
        }
    }

    pub(super) fn is_active(&self) -> bool {
        self.groups.iter().any(|group| group.active != 0)
    }

    /// Calls `visit` with the group and the lane of every sounding copy.
    pub(super) fn each_lane(&mut self, mut visit: impl FnMut(&mut Group, usize)) {
        for group in &mut self.groups {
            lanes(group.active).for_each(|lane| visit(group, lane));
        }
    }

    /// The lowest free lane, or else the one that is missed least.
    pub(super) fn lane_to_take(&self) -> (usize, usize) {
        if let Some(index) = self.groups.iter().position(|group| group.active != u16::MAX) {
            return (index, self.groups[index].active.trailing_ones() as usize);
        }
        let worth = |&(index, lane): &(usize, usize)| {
            let group = &self.groups[index];
            (
                group.stopping >> lane & 1 == 0,
                group.fade_out.0[lane].to_bits(),
                !group.age_s.0[lane].to_bits(),
            )
        };
        let all = (0..GROUPS).flat_map(|index| (0..ROW_LANES).map(move |lane| (index, lane)));
        all.min_by_key(worth).unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn advance<S: Simd>(&mut self, simd: S, played: &Interval, is_whole: bool) {
        for group in &mut self.groups {
            with_lanes!(simd, group, |at| group.advance(at, &self.patch, played, is_whole));
        }
        self.patch.advance(played.seconds, played.slow);
        if self.patch.oversampling > 1 {
            self.decimator.flush();
        }
    }

    #[inline(always)]
    pub(super) fn aim<S: Simd>(&mut self, simd: S, mut tick: Tick) {
        tick.per_sample /= self.patch.oversampling as f32;
        self.patch.aim(tick.left, tick.length.slow);
        for group in &mut self.groups {
            with_lanes!(simd, group, |at| group.aim(at, &self.patch, &tick));
        }
    }

    /// Adds to `output`, which starts `played` frames into a tick of `tick_frames`.
    #[inline(always)]
    pub(super) fn render<S: Simd>(
        &mut self,
        simd: S,
        buffers: &mut Buffers,
        played: usize,
        tick_frames: usize,
        output: [&mut [f32]; 2],
    ) {
        let [left, right] = output;
        let factor = self.patch.oversampling;
        let per_sample = 1.0 / (tick_frames * factor) as f32;
        let is_wide = self.groups.iter().any(|group| !group.active.to_le_bytes().contains(&0));
        let mut first = played * factor;
        for (left, right) in left.chunks_mut(CHUNK / factor).zip(right.chunks_mut(CHUNK / factor)) {
            let samples = left.len() * factor;
            let times: [f32; CHUNK] = std::array::from_fn(|n| (first as i32 + n as i32 + 1) as f32);
            let chunk = Chunk { times: &times[..samples], per_sample, clock: self.clock };
            let (mut sides, mut has_rows) = ([[0.0; CHUNK]; 2], false);
            for group in self.groups.iter_mut().filter(|group| group.active != 0) {
                if group.can_play_solo(&self.patch) {
                    group.render_solo(simd, &self.patch, chunk, &mut sides);
                    with_lanes!(simd, group, |at| group.skip(at, u8::MAX, chunk));
                } else {
                    has_rows = true;
                    with_lanes!(simd, group, |at| group.render(at, &self.patch, chunk, buffers));
                }
            }
            let mut frames: [_; CHUNK] = std::array::from_fn(|n| [sides[0][n], sides[1][n]]);
            if is_wide {
                take_sums(Lanes::<S, f32x16<S>>::new(simd, 0), buffers, &mut frames[..samples]);
            } else if has_rows {
                take_sums(Lanes::<S, f32x8<S>>::new(simd, 0), buffers, &mut frames[..samples]);
            }
            self.decimator.process(&mut frames[..samples], factor);
            for ((left, right), frame) in left.iter_mut().zip(right).zip(&frames) {
                *left += frame[0];
                *right += frame[1];
            }
            first += samples;
            self.clock += samples as u64;
        }
    }
}

/// Adds the mix to `frames`, summed over its lanes, and leaves it empty.
#[inline(always)]
fn take_sums<S: Simd, V: Vector<S>>(
    at: Lanes<S, V>,
    buffers: &mut Buffers,
    frames: &mut [[f32; 2]],
) {
    for (side, mix) in buffers.mix.iter_mut().enumerate() {
        for (row, frame) in mix.iter_mut().zip(frames.iter_mut()) {
            frame[side] += at.get(row).reduce_sum();
            at.put(row, at.splat(0.0));
        }
    }
}
