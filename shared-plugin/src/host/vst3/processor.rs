//! Stands between a host and the framework's `IAudioProcessor`. docs/architecture.md lists the reasons.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{int32, kInvalidArgument, kResultOk, tresult};

use super::points::Queues;
use crate::host::Instance;

/// The main input and the sidechain.
const MOST_INPUTS: usize = 2;

/// The functions that a host sees, followed by the framework's own and by what they need.
#[repr(C)]
pub(in crate::host) struct Mended {
    ours: IAudioProcessorVtbl,
    theirs: IAudioProcessorVtbl,
    instance: Weak<Instance>,
    /// Of the main input and output, once the host has set them.
    speakers: Mutex<Option<[SpeakerArrangement; 2]>>,
    pub(in crate::host) queues: Queues,
    pub(in crate::host) tail_frames: AtomicU32,
}

/// # Safety
/// `processor` is new, no other thread has it, and it keeps `instance` alive.
pub(super) unsafe fn mend(
    processor: *mut IAudioProcessor,
    instance: &Arc<Instance>,
    queues: Queues,
) {
    // SAFETY: The framework finds its object from `processor`, and never from its table.
    unsafe {
        let theirs = *(*processor).vtbl;
        let mended = instance.vst3.get_or_init(|| Mended {
            ours: IAudioProcessorVtbl {
                process,
                setBusArrangements: set_speakers,
                getBusArrangement: get_speakers,
                getTailSamples: tail_frames,
                ..theirs
            },
            theirs,
            instance: Arc::downgrade(instance),
            speakers: Mutex::new(None),
            queues,
            tail_frames: 0.into(),
        });
        (*processor).vtbl = std::ptr::from_ref(mended).cast();
    }
}

/// # Safety
/// `this` has been through [`mend`], and outlives the result.
unsafe fn mended<'a>(this: *mut IAudioProcessor) -> &'a Mended {
    // SAFETY: Its table is the first field.
    unsafe { &*(*this).vtbl.cast() }
}

/// A host may give null channels for a bus that it has turned off, or leave that bus out.
unsafe extern "system" fn process(this: *mut IAudioProcessor, data: *mut ProcessData) -> tresult {
    // SAFETY: Only `mend` makes tables with this function. The host vouches for its counts and its
    // queues during the call, and a bus of zeros is one with no channels.
    unsafe {
        let Some(mut data) = data.as_ref().copied() else { return kInvalidArgument };
        let mut inputs: [AudioBusBuffers; MOST_INPUTS] = std::mem::zeroed();
        if !data.inputs.is_null() {
            for (index, kept) in inputs.iter_mut().enumerate().take(data.numInputs.max(0) as usize)
            {
                let bus = *data.inputs.add(index);
                let channels = bus.__field0.channelBuffers32;
                if !channels.is_null()
                    && (0..bus.numChannels).all(|n| !(*channels.offset(n as isize)).is_null())
                {
                    *kept = bus;
                }
            }
        }
        // The framework takes a mono sidechain on a stereo track for the left side alone.
        let mut both;
        if inputs.map(|bus| bus.numChannels) == [2, 1] {
            both = [*inputs[1].__field0.channelBuffers32; 2];
            (inputs[1].numChannels, inputs[1].__field0.channelBuffers32) = (2, both.as_mut_ptr());
        }
        if !data.inputs.is_null() {
            data.inputs = inputs.as_mut_ptr();
        }
        let (mended, changes) = (mended(this), std::mem::take(&mut data.inputParameterChanges));
        let Some(instance) = mended.instance.upgrade() else { return kInvalidArgument };
        mended.queues.lend(changes, &instance, || (mended.theirs.process)(this, &mut data))
    }
}

unsafe extern "system" fn tail_frames(this: *mut IAudioProcessor) -> u32 {
    // SAFETY: Only `mend` makes tables with this function.
    unsafe { mended(this) }.tail_frames.load(Relaxed)
}

unsafe extern "system" fn set_speakers(
    this: *mut IAudioProcessor,
    inputs: *mut SpeakerArrangement,
    input_count: int32,
    outputs: *mut SpeakerArrangement,
    output_count: int32,
) -> tresult {
    // SAFETY: Only `mend` makes tables with this function, and the framework refuses null lists.
    // The host vouches for its counts.
    unsafe {
        let mended = mended(this);
        // With no main input, it looks for the sidechain past the end of the list.
        let mut twice = (input_count == 1 && !inputs.is_null()).then(|| [*inputs; 2]);
        let given = twice.as_mut().map_or(inputs, |twice| twice.as_mut_ptr());
        let result =
            (mended.theirs.setBusArrangements)(this, given, input_count, outputs, output_count);
        if result == kResultOk && input_count > 0 && output_count > 0 {
            *mended.speakers.lock().unwrap_or_else(PoisonError::into_inner) =
                Some([*inputs, *outputs]);
        }
        result
    }
}

/// The framework guesses the speakers from their count, so a host that checks what it set would refuse it.
unsafe extern "system" fn get_speakers(
    this: *mut IAudioProcessor,
    direction: BusDirection,
    index: int32,
    speakers: *mut SpeakerArrangement,
) -> tresult {
    // SAFETY: Only `mend` makes tables with this function, and the framework refuses a null place.
    unsafe {
        let mended = mended(this);
        let result = (mended.theirs.getBusArrangement)(this, direction, index, speakers);
        if result == kResultOk
            && index == 0
            && let Some(told) = *mended.speakers.lock().unwrap_or_else(PoisonError::into_inner)
        {
            *speakers = told[usize::from(direction != 0)];
        }
        result
    }
}
