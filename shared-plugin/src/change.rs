//! Tells a new sound from automation. Hosts send both as changes of single parameters.

use crate::param::{Domain, Values};
use crate::{Change, Descriptor};

/// When more parameters than this leap on one frame, it is a new sound.
const MOST_LEAPS: usize = 8;
/// A number leaps if it moves by more than this share of its travel.
const LEAP: f32 = 0.02;
/// Unless as many leapt this long ago or less, or the very same numbers did last time: that is modulation.
const LULL_S: f64 = 0.2;

#[derive(Debug)]
pub(crate) struct Changes {
    lull_frames: usize,
    /// Until many leaps count as a new sound again.
    frames_left: usize,
    /// A hash of the last many that leapt, if all were numbers.
    lanes: Option<u64>,
}

impl Changes {
    pub(crate) fn new(sample_rate_hz: f64) -> Self {
        Self { lull_frames: (LULL_S * sample_rate_hz) as usize, frames_left: 0, lanes: None }
    }

    pub(crate) fn reset(&mut self) {
        (self.frames_left, self.lanes) = (0, None);
    }

    pub(crate) fn advance(&mut self, frames: usize) {
        self.frames_left = self.frames_left.saturating_sub(frames);
    }

    /// None if the engine's own parameters are as before.
    pub(crate) fn judge(
        &mut self,
        descriptor: &Descriptor,
        before: &Values,
        now: &Values,
    ) -> Option<Change> {
        // This count is vectorised, and settles most cases.
        let own = [Some(descriptor.output), descriptor.bypass];
        let outer = own.iter().flatten().filter(|&&id| before[id] != now[id]).count();
        match now.count_differences(before) - outer {
            0 => return None,
            1..=MOST_LEAPS => return Some(Change::Edit),
            _ => {}
        }
        let leaps = now.differences(before).filter(|&id| {
            let param = descriptor.param(id);
            let is_small = matches!(param.domain, Domain::Number(_))
                && (param.travel(now[id]) - param.travel(before[id])).abs() <= LEAP;
            !is_small && !own.contains(&Some(id))
        });
        let (count, lanes) = leaps.fold((0, Some(0u64)), |(count, hash), id| {
            let hash = hash.filter(|_| matches!(descriptor.param(id).domain, Domain::Number(_)));
            (count + 1, hash.map(|hash| hash.wrapping_mul(1021).wrapping_add(id.0 as u64 + 1)))
        });
        if count <= MOST_LEAPS {
            return Some(Change::Edit);
        }
        let is_new = self.frames_left == 0 && (lanes.is_none() || lanes != self.lanes);
        (self.frames_left, self.lanes) = (self.lull_frames, lanes);
        Some(if is_new { Change::Patch } else { Change::Edit })
    }
}
