//! The plugin that the framework wraps.

use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use nice_plug::prelude::*;
use shared_dsp::transport;

use super::events::SysEx;
use super::points::Points;
use super::running::{EVENT_CAPACITY, Running};
use super::{Instance, Product, state};
use crate::Processor;

const MONO: &[NonZeroU32] = &[new_nonzero_u32(1)];
const STEREO: &[NonZeroU32] = &[new_nonzero_u32(2)];

const fn layout(
    inputs: u32,
    outputs: u32,
    sidechain: &'static [NonZeroU32],
    name: &'static str,
) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(inputs),
        main_output_channels: NonZeroU32::new(outputs),
        aux_input_ports: sidechain,
        aux_output_ports: &[],
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
    }
}

const INSTRUMENT: &[AudioIOLayout] = &[layout(0, 2, &[], "Stereo")];
const KEYED_INSTRUMENT: &[AudioIOLayout] =
    &[layout(0, 2, STEREO, "Stereo"), layout(0, 2, MONO, "Mono sidechain")];
const EFFECT: &[AudioIOLayout] =
    &[layout(2, 2, &[], "Stereo"), layout(1, 1, &[], "Mono"), layout(1, 2, &[], "Mono to stereo")];
// In VST3, a sidechain that is not as wide as the main input is refused or crashes the host.
const KEYED_EFFECT: &[AudioIOLayout] = &[
    layout(2, 2, STEREO, "Stereo"),
    layout(1, 1, MONO, "Mono"),
    layout(1, 2, MONO, "Mono to stereo"),
];

// Some hosts give a plugin only as many channels out as in.
#[rustfmt::skip]
const SURROUND_EFFECT: &[AudioIOLayout] = &[
    EFFECT[0], EFFECT[1], EFFECT[2],
    layout(1, 4, &[], "Mono to 4"), layout(2, 4, &[], "Stereo to 4"), layout(4, 4, &[], "4 channels"),
    layout(1, 6, &[], "Mono to 6"), layout(2, 6, &[], "Stereo to 6"), layout(6, 6, &[], "6 channels"),
    layout(1, 8, &[], "Mono to 8"), layout(2, 8, &[], "Stereo to 8"), layout(8, 8, &[], "8 channels"),
    layout(1, 9, &[], "Mono to 9"), layout(2, 9, &[], "Stereo to 9"), layout(9, 9, &[], "9 channels"),
    layout(1, 12, &[], "Mono to 12"), layout(2, 12, &[], "Stereo to 12"), layout(12, 12, &[], "12 channels"),
    layout(1, 16, &[], "Mono to 16"), layout(2, 16, &[], "Stereo to 16"), layout(16, 16, &[], "16 channels"),
];

/// A [`Product`] as a nice-plug plugin.
pub struct Adapter<P> {
    instance: Arc<Instance>,
    running: Option<Running>,
    /// CLAP has none.
    points: Points,
    product: PhantomData<fn() -> P>,
}

impl<P: Product> Default for Adapter<P> {
    fn default() -> Self {
        let instance = Instance::new(P::descriptor());
        NEWEST.set(Arc::downgrade(&instance));
        Self { instance, running: None, points: Points::default(), product: PhantomData }
    }
}

thread_local!(static NEWEST: Cell<Weak<Instance>> = const { Cell::new(Weak::new()) });

/// The instance that this thread has just made. The framework's wrapper does not give it out.
pub(super) fn take_newest() -> Option<Arc<Instance>> {
    NEWEST.take().upgrade()
}

impl<P: Product> Plugin for Adapter<P> {
    const NAME: &'static str = P::IDENTITY.name;
    const VENDOR: &'static str = "Antinode";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] =
        match (P::IDENTITY.kind.is_effect(), P::IDENTITY.kind.has_sidechain()) {
            (false, false) => INSTRUMENT,
            (false, true) => KEYED_INSTRUMENT,
            (true, false) if P::IDENTITY.kind.is_surround() => SURROUND_EFFECT,
            (true, false) => EFFECT,
            (true, true) => KEYED_EFFECT,
        };
    // Anything less drops the pedals and the bend.
    const MIDI_INPUT: MidiConfig =
        if P::IDENTITY.kind.takes_notes() { MidiConfig::MidiCCs } else { MidiConfig::None };
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    const INPUT_EVENT_CAPACITY: usize = EVENT_CAPACITY;

    type Editor = P::Editor;
    type SysExMessage = SysEx;
    // The framework's worker is shared, and dies with an instance that has a task queued.
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.instance.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        P::editor(self.instance.clone())
    }

    fn filter_state(state: &mut PluginState) {
        state::filter(P::descriptor(), state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let mut processor = self.instance.processor(config.sample_rate);
        let inputs = layout.main_input_channels.map_or(0, |channels| channels.get() as usize);
        if inputs == 1 {
            processor.set_mono_input();
        }
        context.set_latency_samples(processor.latency_frames() as u32);
        if let Some(vst3) = self.instance.vst3.get() {
            vst3.tail_frames.store(tail_of(&processor), Relaxed);
            self.points = Points::new();
        }
        self.running = Some(Running::new(self.instance.clone(), processor, inputs));
        true
    }

    fn reset(&mut self) {
        self.running.iter_mut().for_each(Running::reset);
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(running) = &mut self.running else { return ProcessStatus::Normal };
        let host = context.transport();
        let position_beats = host.pos_beats().filter(|_| host.playing);
        running.processor.set_transport(transport::Transport {
            tempo_bpm: host.tempo.unwrap_or(120.0),
            position_beats,
        });
        let sidechain = aux.inputs.first().map_or(&[][..], Buffer::as_slice_immutable);
        let vst3 = self.instance.vst3.get();
        vst3.iter().for_each(|vst3| vst3.queues.take(&mut self.points));
        running.process(buffer.as_slice(), sidechain, self.points.drain(), &mut || {
            context.next_event()
        });
        context.set_latency_samples(running.processor.latency_frames() as u32);
        // The framework reports no tail but the one returned here, and forgets it when the host stops.
        let tail_frames = tail_of(&running.processor);
        vst3.iter().for_each(|vst3| vst3.tail_frames.store(tail_frames, Relaxed));
        ProcessStatus::Tail(tail_frames)
    }
}

/// The highest number stands for no end, in both formats.
fn tail_of(processor: &Processor) -> u32 {
    i32::try_from(processor.tail_frames()).map_or(u32::MAX, |frames| frames as u32)
}

impl<P: Product> ClapPlugin for Adapter<P> {
    const CLAP_ID: &'static str = P::CLAP_ID;
    const CLAP_DESCRIPTION: Option<&'static str> = Some(P::IDENTITY.summary);
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = P::CLAP_FEATURES;
}

impl<P: Product> Vst3Plugin for Adapter<P> {
    const VST3_CLASS_ID: [u8; 16] = P::VST3_ID;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = P::VST3_CATEGORIES;
}
