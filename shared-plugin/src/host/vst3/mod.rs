//! The VST3 entry points. Unlike the framework's own, they hand out instances that are mended.
#![allow(unsafe_code)]

mod points;
mod processor;

use std::ffi::c_void;
use std::marker::PhantomData;

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::IAudioProcessor;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComWrapper};
use nice_plug::wrapper::vst3::{PluginInfo, Wrapper};
pub(super) use processor::Mended;

use super::adapter::take_newest;
use super::{Adapter, Product};

struct Factory<P> {
    info: PluginInfo,
    product: PhantomData<fn() -> P>,
}

/// What `GetPluginFactory` returns.
pub fn factory<P: Product>() -> *mut c_void {
    let info = PluginInfo::for_plugin::<Adapter<P>>();
    let factory = ComWrapper::new(Factory::<P> { info, product: PhantomData });
    factory.to_com_ptr::<IPluginFactory>().map_or(std::ptr::null_mut(), |it| it.into_raw().cast())
}

/// What the platform's entry point does.
pub fn enter<P: Product>() -> bool {
    nice_plug::wrapper::setup_logger::<Adapter<P>>();
    true
}

/// Answers a question about the one class.
///
/// # Safety
/// `place` is null or may be written.
unsafe fn answer<T>(index: int32, place: *mut T, value: T) -> tresult {
    if index != 0 || place.is_null() {
        return kInvalidArgument;
    }
    // SAFETY: It is not null.
    unsafe { place.write(value) };
    kResultOk
}

impl<P> Class for Factory<P> {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl<P: Product> IPluginFactoryTrait for Factory<P> {
    unsafe fn getFactoryInfo(&self, place: *mut PFactoryInfo) -> tresult {
        // SAFETY: The host gives a place to write to.
        unsafe { answer(0, place, self.info.create_factory_info()) }
    }

    unsafe fn countClasses(&self) -> int32 {
        1
    }

    unsafe fn getClassInfo(&self, index: int32, place: *mut PClassInfo) -> tresult {
        // SAFETY: The host gives a place to write to.
        unsafe { answer(index, place, self.info.create_class_info()) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        place: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: An id is 16 bytes.
        let is_ours = unsafe { class.cast::<[u8; 16]>().as_ref() } == Some(self.info.cid);
        if !is_ours || interface.is_null() || place.is_null() {
            return kInvalidArgument;
        }
        let wrapper = ComWrapper::new(Wrapper::<Adapter<P>>::new());
        let (Some(processor), Some(instance)) =
            (wrapper.as_com_ref::<IAudioProcessor>(), take_newest())
        else {
            return kInternalError;
        };
        // SAFETY: Nobody else has the wrapper yet, and every interface starts as an `FUnknown`.
        unsafe {
            processor::mend(
                processor.as_ptr(),
                &instance,
                points::Queues::new(&*wrapper, &instance),
            );
            let unknown = processor.as_ptr().cast::<FUnknown>();
            ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), place)
        }
    }
}

impl<P: Product> IPluginFactory2Trait for Factory<P> {
    unsafe fn getClassInfo2(&self, index: int32, place: *mut PClassInfo2) -> tresult {
        // SAFETY: The host gives a place to write to.
        unsafe { answer(index, place, self.info.create_class_info_2()) }
    }
}

impl<P: Product> IPluginFactory3Trait for Factory<P> {
    unsafe fn getClassInfoUnicode(&self, index: int32, place: *mut PClassInfoW) -> tresult {
        // SAFETY: The host gives a place to write to.
        unsafe { answer(index, place, self.info.create_class_info_unicode()) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}

/// Makes the crate the CLAP and VST3 library of a [`Product`].
#[macro_export]
macro_rules! export {
    ($product:ty) => {
        type Exported = $crate::host::Adapter<$product>;
        $crate::host::nice_plug::nice_export_clap!(Exported);

        #[unsafe(no_mangle)]
        extern "system" fn GetPluginFactory() -> *mut std::ffi::c_void {
            $crate::host::vst3::factory::<$product>()
        }

        #[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
        #[cfg_attr(all(unix, not(target_os = "macos")), unsafe(export_name = "ModuleEntry"))]
        #[cfg_attr(windows, unsafe(export_name = "InitDll"))]
        extern "system" fn enter(#[cfg(unix)] _library: *mut std::ffi::c_void) -> bool {
            $crate::host::vst3::enter::<$product>()
        }

        #[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
        #[cfg_attr(all(unix, not(target_os = "macos")), unsafe(export_name = "ModuleExit"))]
        #[cfg_attr(windows, unsafe(export_name = "ExitDll"))]
        extern "system" fn exit() -> bool {
            true
        }
    };
}
