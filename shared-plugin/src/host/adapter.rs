//! The plugin that the framework wraps.

use std::marker::PhantomData;
use std::sync::Arc;

use nice_plug::prelude::*;
use shared_dsp::transport;
use shared_dsp::voice::Event;

use super::events::{Replay, SysEx, translate};
use super::{Instance, Product, state};
use crate::Processor;
use crate::blend::SLICE_FRAMES;
use crate::processor::MOST_MORE;

/// The events of one block that the framework holds without allocating. Ardour sends all 2080 of
/// VST3's controllers at once.
const EVENT_CAPACITY: usize = 4096;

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
    product: PhantomData<fn() -> P>,
}

impl<P: Product> Default for Adapter<P> {
    fn default() -> Self {
        Self { instance: Instance::new(P::descriptor()), running: None, product: PhantomData }
    }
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
        self.running = Some(Running {
            instance: self.instance.clone(),
            processor,
            inputs,
            late: Vec::with_capacity(if P::IDENTITY.kind.takes_notes() {
                EVENT_CAPACITY
            } else {
                0
            }),
        });
        true
    }

    fn reset(&mut self) {
        if let Some(running) = &mut self.running {
            running.late.clear();
            self.instance.update(&mut running.processor);
            running.processor.reset();
        }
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
        let mut replay = Replay::default();
        let mut next_event = || replay.skip(&mut || context.next_event());
        running.process(buffer.as_slice(), sidechain, &mut next_event);
        context.set_latency_samples(running.processor.latency_frames() as u32);
        // The framework reports no tail but the one returned here.
        ProcessStatus::Tail(running.processor.tail_frames().min(i32::MAX as usize - 1) as u32)
    }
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

/// What the audio thread owns.
struct Running {
    instance: Arc<Instance>,
    processor: Processor,
    inputs: usize,
    /// The framework splits a block at each parameter change. A note listed before the change on
    /// the same frame arrives at the end of the earlier slice, and belongs to the later one.
    late: Vec<NoteEvent<SysEx>>,
}

impl Running {
    fn process(
        &mut self,
        main: &mut [&mut [f32]],
        sidechain: &[&mut [f32]],
        next_event: &mut dyn FnMut() -> Option<NoteEvent<SysEx>>,
    ) {
        let frames = main.first().map_or(0, |channel| channel.len());
        self.instance.update(&mut self.processor);
        self.processor.watch(self.instance.monitor().is_watched());
        while let Some(message) = self.instance.take_played() {
            self.processor.play(Event::Midi(message));
        }
        let mut late = std::mem::take(&mut self.late);
        late.drain(..).for_each(|event| self.receive(&event));
        let mut done = 0;
        while let Some(event) = next_event() {
            let frame = (event.timing() as usize).clamp(done, frames);
            self.render(main, sidechain, done..frame);
            done = frame;
            if frame == frames && late.len() < late.capacity() {
                late.push(event);
            } else {
                late.drain(..).for_each(|event| self.receive(&event));
                self.receive(&event);
            }
        }
        self.late = late;
        self.render(main, sidechain, done..frames);

        let monitor = self.instance.monitor();
        monitor.set_failed(self.processor.has_failed());
        if let (true, Some(left), Some(right)) =
            (monitor.is_watched(), main.first(), main.get(1).or(main.first()))
        {
            monitor.record(left, right, &self.processor.readings());
        }
    }

    fn receive(&mut self, host_event: &NoteEvent<SysEx>) {
        let Some(event) = translate(host_event) else { return };
        let (instance, descriptor) = (&self.instance, self.instance.descriptor());
        if let NoteEvent::MidiCC { cc, value, .. } = *host_event
            && let Some(id) = instance.learn().receive(cc)
        {
            // Controller 64 of 127 is the exact centre.
            let travel = if (value * 127.0).round() == 64.0 { 0.5 } else { value };
            instance.params.set(id, descriptor.param(id).value_at(travel));
            self.processor.set(id, instance.params.modulated_value(id));
            instance.monitor().wake();
        } else if self.processor.play(event)
            && let NoteEvent::MidiSysEx { message, .. } = *host_event
        {
            for (id, _) in descriptor.params().filter(|(_, param)| !param.is_players) {
                instance.params.set(id, self.processor.values()[id]);
            }
            instance.received_voice.force_push(message);
            instance.monitor().wake();
        }
    }

    fn render(
        &mut self,
        main: &mut [&mut [f32]],
        sidechain: &[&mut [f32]],
        frames: std::ops::Range<usize>,
    ) {
        let keys = |start: usize| {
            Some([sidechain.first()?.get(start..)?, sidechain.last()?.get(start..)?])
        };
        match main {
            _ if frames.is_empty() => {}
            [left, right, others @ ..] => {
                let (left, right) = (&mut left[frames.clone()], &mut right[frames.clone()]);
                if self.inputs == 1 {
                    right.copy_from_slice(left);
                }
                let (mut more, count): ([&mut [f32]; MOST_MORE], _) =
                    (Default::default(), others.len().min(MOST_MORE));
                for (part, channel) in more.iter_mut().zip(others) {
                    *part = &mut channel[frames.clone()];
                    if self.inputs <= 2 {
                        part.fill(0.0);
                    }
                }
                self.processor.process_surround(
                    [left, right],
                    &mut more[..count],
                    keys(frames.start),
                );
            }
            [mono] => {
                for (index, left) in mono[frames.clone()].chunks_mut(SLICE_FRAMES).enumerate() {
                    let right = &mut [0.0; SLICE_FRAMES][..left.len()];
                    right.copy_from_slice(left);
                    self.processor.process(left, right, keys(frames.start + index * SLICE_FRAMES));
                    left.iter_mut()
                        .zip(right)
                        .for_each(|(left, right)| *left = 0.5 * (*left + *right));
                }
            }
            [] => {}
        }
    }
}
