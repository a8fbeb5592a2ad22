//! Reads a block's automation and controllers from the host's queues.
//!
//! The framework would wake a thread of its own for each point, and on Linux that thread panics when
//! an editor opens meanwhile. So it never sees them.

use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::kResultOk;
use shared_dsp::voice::Event;

use crate::host::Instance;
use crate::host::events::translate;
use crate::host::points::{CONTROLLERS, Point, Points, Target};
use crate::param::ParamId;

/// The framework's stand-in parameters for the controllers of 16 channels end here.
const END_OF_CONTROLLERS: ParamID = 1 << 31;

pub(in crate::host) struct Queues {
    /// In the order of VST3's ids.
    ids: Box<[(ParamID, ParamId)]>,
    /// The host's, while it waits for a block.
    lent: AtomicPtr<IParameterChanges>,
}

impl Queues {
    /// The framework lists our parameters first, and in our order.
    pub(super) fn new(controller: &impl IEditControllerTrait, instance: &Instance) -> Self {
        let with_id = |(id, _): (ParamId, _)| {
            // SAFETY: It is plain numbers, and the framework fills it in.
            unsafe {
                let mut info: ParameterInfo = std::mem::zeroed();
                controller.getParameterInfo(id.0 as i32, &mut info);
                (info.id, id)
            }
        };
        let mut ids: Box<[_]> = instance.descriptor().params().map(with_id).collect();
        ids.sort_by_key(|&(theirs, _)| theirs);
        Self { ids, lent: AtomicPtr::default() }
    }

    /// Lets `process` [`take`](Self::take) them. If it plays nothing, each parameter gets its last value,
    /// and each controller its last in the next block.
    ///
    /// # Safety
    /// `changes` is null or valid until this returns.
    pub(super) unsafe fn lend<T>(
        &self,
        changes: *mut IParameterChanges,
        instance: &Instance,
        process: impl FnOnce() -> T,
    ) -> T {
        self.lent.store(changes, Relaxed);
        let result = process();
        self.each_point(
            |_| 1,
            |target, _, value| {
                if let Target::Param(id) = target {
                    instance.params.set_travel(id, value);
                    instance.monitor().wake();
                } else if let Some(event) = Some(Point::alone(target, value))
                    .filter(|point| !point.is_half())
                    .and_then(|point| point.event())
                    && let Some(Event::Midi(message)) = translate(&event, true)
                {
                    instance.play(message);
                }
            },
        );
        result
    }

    /// Only from within the host's call for a block.
    pub(in crate::host) fn take(&self, points: &mut Points) {
        let room = points.room();
        self.each_point(
            |queues| (room / queues).max(1),
            |target, frame, value| points.push(target, frame, value),
        );
    }

    /// `share` gives the most points for each of so many queues. Where there are more, some are left out evenly.
    fn each_point(
        &self,
        share: impl FnOnce(usize) -> usize,
        mut take: impl FnMut(Target, usize, f32),
    ) {
        // SAFETY: Only `lend` stores a pointer, and it ends by coming here. The host vouches for its queues.
        unsafe {
            let Some(changes) = ComRef::from_raw(self.lent.swap(null_mut(), Relaxed)) else {
                return;
            };
            let queues = (0..changes.getParameterCount())
                .filter_map(|index| ComRef::from_raw(changes.getParameterData(index)));
            let most = share(changes.getParameterCount().max(1) as usize);
            for queue in queues {
                let Some(target) = self.target(queue.getParameterId()) else { continue };
                let count = queue.getPointCount().max(0) as usize;
                let stride = count.div_ceil(most).max(1);
                for index in ((count + stride - 1) % stride..count).step_by(stride) {
                    let (mut frame, mut value) = (0, f64::NAN);
                    if queue.getPoint(index as i32, &mut frame, &mut value) == kResultOk
                        && value.is_finite()
                    {
                        take(target, frame.max(0) as usize, value.clamp(0.0, 1.0) as f32);
                    }
                }
            }
        }
    }

    fn target(&self, id: ParamID) -> Option<Target> {
        if let Ok(index) = self.ids.binary_search_by_key(&id, |&(theirs, _)| theirs) {
            return Some(Target::Param(self.ids[index].1));
        }
        let index = id.checked_sub(END_OF_CONTROLLERS - 16 * CONTROLLERS)?;
        (id < END_OF_CONTROLLERS).then_some(Target::Controller {
            channel: (index / CONTROLLERS) as u8,
            number: (index % CONTROLLERS) as u8,
        })
    }
}
