//! Hands over from one space to another: the new one takes the input, and the old tail fades.

use fearless_simd::prelude::*;

use super::Settings;
use crate::effect::{Block, Extent, copy};

const FEED_FADE_S: f32 = 0.03;
pub(super) const TAIL_FADE_S: f32 = 0.25;

pub(super) trait Space {
    fn can_follow(&self, settings: &Settings) -> bool;
    fn follow(&mut self, settings: &Settings);
    /// Starts from silence.
    fn restart(&mut self, settings: &Settings);
    fn process<S: Simd>(&mut self, simd: S, audio: &mut [Block; 2], extent: Extent);
}

/// A gain that moves between nothing and all in a set time, with no corner at either end.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Fade {
    frame: usize,
    frames: usize,
    pub(super) is_rising: bool,
}

impl Fade {
    pub(super) fn new(time_s: f32, sample_rate_hz: f32) -> Self {
        Self { frame: 0, frames: (time_s * sample_rate_hz) as usize, is_rising: false }
    }

    /// Rises from nothing, or is there at once.
    pub(super) fn open(&mut self, jump: bool) {
        (self.frame, self.is_rising) = (if jump { self.frames } else { 0 }, true);
    }

    pub(super) fn is_shut(&self) -> bool {
        !self.is_rising && self.frame == 0
    }

    #[inline(always)]
    pub(super) fn apply(&mut self, [left, right]: &mut [Block; 2], extent: Extent) {
        for n in 0..if self.is_rising && self.frame == self.frames { 0 } else { extent.frames() } {
            self.frame = if self.is_rising {
                (self.frame + 1).min(self.frames)
            } else {
                self.frame.saturating_sub(1)
            };
            let share = self.frame as f32 / self.frames as f32;
            let gain = share * share * (3.0 - 2.0 * share);
            (left.0[n], right.0[n]) = (left.0[n] * gain, right.0[n] * gain);
        }
    }
}

#[derive(Debug)]
struct Runner<T> {
    space: T,
    feed: Fade,
    tail: Fade,
    is_running: bool,
}

/// With only one space, that fades out before it starts again.
#[derive(Debug)]
pub(super) struct Relay<T> {
    runners: Vec<Runner<T>>,
    block: [Block; 2],
}

impl<T: Space> Relay<T> {
    pub(super) fn new(spaces: Vec<T>, sample_rate_hz: f32) -> Self {
        let tail_s = if spaces.len() > 1 { TAIL_FADE_S } else { FEED_FADE_S };
        let (feed, tail) =
            (Fade::new(FEED_FADE_S, sample_rate_hz), Fade::new(tail_s, sample_rate_hz));
        let runners =
            spaces.into_iter().map(|space| Runner { space, feed, tail, is_running: false });
        Self { runners: runners.collect(), block: [Block::SILENT; 2] }
    }

    pub(super) fn stop(&mut self) {
        self.runners.iter_mut().for_each(|runner| runner.is_running = false);
    }

    pub(super) fn is_running(&self) -> bool {
        self.runners.iter().any(|runner| runner.is_running)
    }

    /// Moves towards playing `wanted`, or nothing. Returns whether it has to be asked again later.
    pub(super) fn steer(&mut self, wanted: Option<&Settings>, jump: bool) -> bool {
        let has_room =
            self.runners.len() == 1 || self.runners.iter().any(|runner| !runner.is_running);
        if let Some(lead) =
            self.runners.iter_mut().find(|runner| runner.is_running && runner.tail.is_rising)
        {
            match wanted {
                Some(settings) if lead.space.can_follow(settings) => {
                    lead.space.follow(settings);
                    return false;
                }
                Some(_) if !has_room => return true,
                _ => (lead.feed.is_rising, lead.tail.is_rising) = (false, false),
            }
        }
        let Some(settings) = wanted else { return false };
        let Some(next) = self.runners.iter_mut().find(|runner| !runner.is_running) else {
            return true;
        };
        next.space.restart(settings);
        next.feed.open(jump);
        next.tail.open(true);
        next.is_running = true;
        false
    }

    /// Adds its sound to `sum`.
    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        input: &[Block; 2],
        sum: &mut [Block; 2],
        extent: Extent,
    ) {
        for runner in self.runners.iter_mut().filter(|runner| runner.is_running) {
            copy(simd, &mut self.block, input, extent);
            runner.feed.apply(&mut self.block, extent);
            runner.space.process(simd, &mut self.block, extent);
            runner.tail.apply(&mut self.block, extent);
            for (sum, side) in sum.iter_mut().zip(&self.block) {
                for row in extent.rows() {
                    sum.put(row, sum.get(simd, row) + side.get(simd, row));
                }
            }
            runner.is_running = !(extent.is_tick && runner.tail.is_shut());
        }
    }
}
