//! Tells a new sound from automation. Hosts send both as changes of single parameters.

use crate::param::{Domain, Values};
use crate::{Change, Descriptor};

/// When more parameters than this leap on one frame, it is a new sound.
const MOST_LEAPS: usize = 8;
/// A number leaps if it moves by more than this share of its travel.
const LEAP: f32 = 0.02;
/// Unless as many leapt this long ago or less: that is modulation.
const LULL_S: f64 = 0.1;

#[derive(Debug)]
pub(crate) struct Changes {
    lull_frames: usize,
    /// Until many leaps count as a new sound again.
    frames_left: usize,
}

impl Changes {
    pub(crate) fn new(sample_rate_hz: f64) -> Self {
        Self { lull_frames: (LULL_S * sample_rate_hz) as usize, frames_left: 0 }
    }

    pub(crate) fn reset(&mut self) {
        self.frames_left = 0;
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
        let is_new = leaps.count() > MOST_LEAPS
            && std::mem::replace(&mut self.frames_left, self.lull_frames) == 0;
        Some(if is_new { Change::Patch } else { Change::Edit })
    }
}
