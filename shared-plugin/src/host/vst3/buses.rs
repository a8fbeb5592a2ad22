//! Stands between a host and the framework's `IAudioProcessor`.
//!
//! A host may give null channels for a bus that it has turned off, or leave that bus out. The
//! framework reads them all the same, which crashes every JUCE host that has no sidechain.

use std::sync::OnceLock;

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{kInvalidArgument, tresult};

/// The main input and the sidechain.
const MOST_INPUTS: usize = 2;

/// The functions that a host sees, followed by the framework's own.
#[repr(C)]
pub struct Mended {
    ours: IAudioProcessorVtbl,
    theirs: IAudioProcessorVtbl,
}

/// # Safety
/// `processor` is a new instance that no other thread has, of the class that `mended` is for.
pub(super) unsafe fn mend(processor: *mut IAudioProcessor, mended: &'static OnceLock<Mended>) {
    // SAFETY: The framework finds its object from `processor`, and never from its table.
    unsafe {
        let theirs = *(*processor).vtbl;
        let ours = IAudioProcessorVtbl { process, ..theirs };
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
