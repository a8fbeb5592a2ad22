//! The main thread's side of a CLAP host.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::CString;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, LazyLock};

use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::*;
use clack_extensions::state::PluginState;
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::prelude::*;
use shared_plugin::host::nice_plug::plugin::{self, ParamValue};
use shared_plugin::host::nice_plug::prelude::Params;
use shared_plugin::host::{Instance, Remote};
use shared_plugin::param::{Domain, ParamId};
use shared_plugin::{Descriptor, Patch};

use crate::player::{IS_AUDIO_THREAD, MAX_BLOCK_FRAMES};
use crate::{Player, Stereo, Subject, Take};

static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| {
    let hook = std::panic::take_hook();
    // SAFETY: The entry is the framework's own, and both crates use the types of the CLAP header.
    let entry = unsafe {
        PluginEntry::load_from_raw(&*std::ptr::from_ref(&crate::entry::clap_entry).cast(), c"")
    };
    // The framework installs a hook that would hide the messages of failing tests.
    std::panic::set_hook(hook);
    entry.expect("the entry loads")
});

pub struct Handlers;

#[derive(Default)]
pub struct Shared {
    wants_callback: AtomicBool,
    /// The size that the editor has asked for, packed, or zero.
    wanted_size: AtomicU64,
}

#[derive(Default)]
pub struct MainThread {
    rescans: Cell<usize>,
}

impl HostHandlers for Handlers {
    type Shared<'a> = Shared;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Shared) {
        builder.register::<HostThreadCheck>().register::<HostParams>().register::<HostGui>();
    }
}

impl SharedHandler<'_> for Shared {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {
        self.wants_callback.store(true, Ordering::Relaxed);
    }
}

impl HostThreadCheckImpl for Shared {
    fn is_main_thread(&self) -> bool {
        !IS_AUDIO_THREAD.get()
    }
    fn is_audio_thread(&self) -> bool {
        IS_AUDIO_THREAD.get()
    }
}

impl HostGuiImpl for Shared {
    fn resize_hints_changed(&self) {}
    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        self.wanted_size.store(size.pack_to_u64(), Ordering::Relaxed);
        Ok(())
    }
    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn closed(&self, _: bool) {}
}

impl HostParamsImplShared for Shared {
    fn request_flush(&self) {}
}

impl MainThreadHandler<'_> for MainThread {}

impl HostParamsImplMainThread for MainThread {
    fn rescan(&self, _: ParamRescanFlags) {
        self.rescans.set(self.rescans.get() + 1);
    }
    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Stereo,
    Mono,
    MonoToStereo,
    /// For a surround effect: the channels in, and out.
    Surround(usize, usize),
}

impl Layout {
    pub(crate) fn channels(self) -> [usize; 2] {
        match self {
            Self::Stereo => [2, 2],
            Self::Mono => [1, 1],
            Self::MonoToStereo => [1, 2],
            Self::Surround(inputs, outputs) => [inputs, outputs],
        }
    }
}

/// One instance of a plugin, driven through the CLAP ABI.
pub struct Host {
    player: Option<Player>,
    instance: PluginInstance<Handlers>,
    descriptor: &'static Descriptor,
    ids: Arc<[(ParamId, ClapId)]>,
    layout: Layout,
    /// The longest block that it announces when it activates the plugin.
    pub max_block_frames: usize,
}

impl Host {
    pub fn new(subject: &Subject) -> Self {
        let info = HostInfo::new("Rig", "Antinode", "", "1").unwrap();
        let id = CString::new(subject.clap_id).unwrap();
        let instance = subject.create(|| {
            PluginInstance::new(
                |_| Shared::default(),
                |_| MainThread::default(),
                &ENTRY,
                &id,
                &info,
            )
        });
        let mut host = Self {
            player: None,
            instance: instance.unwrap(),
            descriptor: subject.descriptor,
            ids: [].into(),
            layout: Layout::Stereo,
            max_block_frames: MAX_BLOCK_FRAMES,
        };
        let (params, handle) = host.extension::<PluginParams>();
        let ids = (0..).zip(subject.descriptor.params()).map(|(index, (id, _))| {
            (id, params.get_info(&handle, index, &mut ParamInfoBuffer::new()).unwrap().id)
        });
        host.ids = ids.collect();
        host
    }

    /// A new instance that has been given the patch as its state.
    pub fn with(subject: &Subject, patch: &Patch) -> Self {
        let mut host = Self::new(subject);
        assert!(host.load(&state_of(patch)));
        host
    }

    pub fn extension<
        E: clack_host::extensions::Extension<
                ExtensionSide = clack_host::extensions::PluginExtensionSide,
            >,
    >(
        &mut self,
    ) -> (E, PluginMainThreadHandle<'_>) {
        let handle = self.instance.plugin_handle();
        (handle.get_extension().expect("the plugin has the extension"), handle)
    }

    pub fn set_layout(&mut self, layout: Layout) -> bool {
        self.deactivate();
        self.layout = layout;
        let (configs, handle) = self.extension::<PluginAudioPortsConfig>();
        let mut buffer = AudioPortsConfigBuffer::new();
        let found = (0..configs.count(&handle)).find_map(|index| {
            let config = configs.get(&handle, index, &mut buffer)?;
            let channels =
                [config.main_input?, config.main_output?].map(|port| port.channel_count as usize);
            (channels == layout.channels()).then_some(config.id)
        });
        found.is_some_and(|id| configs.select(&handle, id).is_ok())
    }

    pub fn activate(&mut self, rate_hz: f64) -> &mut Player {
        if self.player.as_ref().is_none_or(|player| player.rate_hz != rate_hz) {
            self.deactivate();
            let config = PluginAudioConfiguration {
                sample_rate: rate_hz,
                min_frames_count: 1,
                max_frames_count: self.max_block_frames as u32,
            };
            let processor = self.instance.activate(|_, _| (), config).unwrap();
            self.player = Some(Player::new(
                processor,
                self.descriptor,
                self.ids.clone(),
                self.layout,
                rate_hz,
            ));
        }
        self.player.as_mut().unwrap()
    }

    pub fn deactivate(&mut self) {
        if let Some(player) = self.player.take() {
            self.instance.deactivate(player.stop());
        }
    }

    /// Hands the audio side to another thread.
    pub fn lend(&mut self, rate_hz: f64) -> Player {
        self.activate(rate_hz);
        self.player.take().unwrap()
    }

    pub fn take_back(&mut self, player: Player) {
        self.player = Some(player);
    }

    /// Activates at the take's rate if need be, and goes on from where the last take ended.
    pub fn play(&mut self, take: &Take) -> Stereo {
        let mut output = [vec![0.0; take.frames], vec![0.0; take.frames]];
        self.activate(take.rate_hz).play(take, &mut output, &mut |process| process());
        self.serve();
        output
    }

    /// The same, with every channel of the layout.
    pub fn play_surround(&mut self, take: &Take) -> Vec<Vec<f32>> {
        let mut output = vec![vec![0.0; take.frames]; self.layout.channels()[1].max(2)];
        self.activate(take.rate_hz).play(take, &mut output, &mut |process| process());
        output
    }

    /// Runs what the plugin has left for the main thread.
    pub fn serve(&mut self) {
        if self
            .instance
            .access_shared_handler(|shared| shared.wants_callback.swap(false, Ordering::Relaxed))
        {
            self.instance.call_on_main_thread_callback();
        }
    }

    /// The size that the editor has asked for since the last call.
    pub fn take_wanted_size(&self) -> Option<GuiSize> {
        let packed = self
            .instance
            .access_shared_handler(|shared| shared.wanted_size.swap(0, Ordering::Relaxed));
        (packed != 0).then(|| GuiSize::unpack_from_u64(packed))
    }

    pub fn latency_frames(&mut self) -> usize {
        let (latency, handle) = self.extension::<PluginLatency>();
        latency.get(&handle) as usize
    }

    pub fn save(&mut self) -> Vec<u8> {
        let ((state, handle), mut bytes) = (self.extension::<PluginState>(), Vec::new());
        state.save(&handle, &mut bytes).unwrap();
        bytes
    }

    pub fn load(&mut self, mut bytes: &[u8]) -> bool {
        let (state, handle) = self.extension::<PluginState>();
        state.load(&handle, &mut bytes).is_ok()
    }

    /// How often the plugin has asked the host to read its values again.
    pub fn rescans(&self) -> usize {
        self.instance.access_handler(|main| main.rescans.get())
    }

    fn clap_id(&self, id: ParamId) -> ClapId {
        self.ids.iter().find(|&&(other, _)| other == id).unwrap().1
    }

    /// What the host shows for a value of its own scale, or for the present one.
    pub fn show(&mut self, id: ParamId, value: Option<f64>) -> String {
        let id = self.clap_id(id);
        let (params, handle) = self.extension::<PluginParams>();
        let value = value.or_else(|| params.get_value(&handle, id)).unwrap();
        String::from_utf8_lossy(params.value_to_text(&handle, id, value, &mut [0; 128]).unwrap())
            .into()
    }

    pub fn parse(&mut self, id: ParamId, text: &str) -> Option<f64> {
        let id = self.clap_id(id);
        let (params, handle) = self.extension::<PluginParams>();
        params.text_to_value(&handle, id, &CString::new(text).unwrap())
    }

    /// What the host shows for every parameter.
    pub fn shown(&mut self) -> Vec<String> {
        self.descriptor.params().map(|(id, _)| self.show(id, None)).collect()
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.deactivate();
    }
}

/// The state that a CLAP host would have stored: a length, then JSON.
pub fn state_of(patch: &Patch) -> Vec<u8> {
    let instance = Instance::new(patch.descriptor());
    Remote::new(instance.clone(), None).load(patch.clone(), &patch.values);
    let params = patch.descriptor().params().map(|(id, param)| {
        let value = match (param.domain, patch.values[id]) {
            (Domain::Number(_), value) => ParamValue::F32(param.travel(value)),
            (Domain::Switch, value) => ParamValue::Bool(value > 0.0),
            (_, value) => ParamValue::I32(value as i32),
        };
        (param.id.clone(), value)
    });
    let state = plugin::PluginState {
        version: String::new(),
        params: params.collect(),
        fields: instance.serialize_fields(),
    };
    let json = serde_json::to_vec(&state).unwrap();
    [&(json.len() as u64).to_le_bytes()[..], &json].concat()
}
