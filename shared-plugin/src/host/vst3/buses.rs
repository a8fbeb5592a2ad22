//! Stands between a host and the framework's `IAudioProcessor`.
//!
//! A host may give null channels for a bus that it has turned off, or leave that bus out. The
//! framework reads them all the same, which crashes every JUCE host that has no sidechain.
//!
//! It also guesses the speakers from their count, so a host that checks what it set refuses it.

use std::sync::{Mutex, OnceLock, PoisonError};

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{int32, kInvalidArgument, kResultOk, tresult};

/// The main input and the sidechain.
const MOST_INPUTS: usize = 2;

/// For each instance that has been told any, the speakers of its main input and output.
static SPEAKERS: Mutex<Vec<(usize, [SpeakerArrangement; 2])>> = Mutex::new(Vec::new());

fn remember(processor: *mut IAudioProcessor, speakers: Option<[SpeakerArrangement; 2]>) {
    let mut all = SPEAKERS.lock().unwrap_or_else(PoisonError::into_inner);
    all.retain(|&(address, _)| address != processor.addr());
    all.extend(speakers.map(|speakers| (processor.addr(), speakers)));
}

/// The functions that a host sees, followed by the framework's own.
#[repr(C)]
pub struct Mended {
    ours: IAudioProcessorVtbl,
    theirs: IAudioProcessorVtbl,
}

/// # Safety
/// `processor` is a new instance that no other thread has, of the class that `mended` is for.
pub(super) unsafe fn mend(processor: *mut IAudioProcessor, mended: &'static OnceLock<Mended>) {
    // It may have the address of one that has gone.
    remember(processor, None);
    // SAFETY: The framework finds its object from `processor`, and never from its table.
    unsafe {
        let theirs = *(*processor).vtbl;
        let ours = IAudioProcessorVtbl {
            process,
            setBusArrangements: set_speakers,
            getBusArrangement: get_speakers,
            ..theirs
        };
        (*processor).vtbl =
            std::ptr::from_ref(mended.get_or_init(|| Mended { ours, theirs })).cast();
    }
}

unsafe extern "system" fn process(this: *mut IAudioProcessor, data: *mut ProcessData) -> tresult {
    // SAFETY: Only `mend` makes tables with this function. The host vouches for its counts, and a
    // bus of zeros is one with no channels.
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
            data.inputs = inputs.as_mut_ptr();
        }
        ((*(*this).vtbl.cast::<Mended>()).theirs.process)(this, &mut data)
    }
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
        let theirs = (*(*this).vtbl.cast::<Mended>()).theirs.setBusArrangements;
        // With no main input, it looks for the sidechain past the end of the list.
        let mut twice = (input_count == 1 && !inputs.is_null()).then(|| [*inputs; 2]);
        let given = twice.as_mut().map_or(inputs, |twice| twice.as_mut_ptr());
        let result = theirs(this, given, input_count, outputs, output_count);
        if result == kResultOk && input_count > 0 && output_count > 0 {
            remember(this, Some([*inputs, *outputs]));
        }
        result
    }
}

unsafe extern "system" fn get_speakers(
    this: *mut IAudioProcessor,
    direction: BusDirection,
    index: int32,
    speakers: *mut SpeakerArrangement,
) -> tresult {
    // SAFETY: Only `mend` makes tables with this function, and the framework refuses a null place.
    unsafe {
        let result = ((*(*this).vtbl.cast::<Mended>()).theirs.getBusArrangement)(
            this, direction, index, speakers,
        );
        let all = SPEAKERS.lock().unwrap_or_else(PoisonError::into_inner);
        if result == kResultOk
            && index == 0
            && let Some((_, told)) = all.iter().find(|&&(address, _)| address == this.addr())
        {
            *speakers = told[usize::from(direction != 0)];
        }
        result
    }
}
