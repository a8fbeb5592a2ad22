//! The audio thread's side of a CLAP host. Playing does not allocate.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::sync::Arc;

use clack_extensions::tail::PluginTail;
use clack_host::events::event_types::*;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, EventHeader, Match};
use clack_host::prelude::*;
use clack_host::process::{StartedPluginAudioProcessor, StoppedPluginAudioProcessor};
use clack_host::utils::{BeatTime, SecondsTime};
use shared_plugin::Descriptor;
use shared_plugin::param::{Domain, ParamId};

use crate::host::Handlers;
use crate::take::Address;
use crate::{Blocks, Cue, Layout, Random, Stereo, Take};

pub(crate) const MAX_BLOCK_FRAMES: usize = 8192;

thread_local! {
    pub(crate) static IS_AUDIO_THREAD: Cell<bool> = const { Cell::new(false) };
}

fn on_audio_thread<T>(work: impl FnOnce() -> T) -> T {
    IS_AUDIO_THREAD.set(true);
    let result = work();
    IS_AUDIO_THREAD.set(false);
    result
}

pub struct Player {
    processor: StartedPluginAudioProcessor<Handlers>,
    descriptor: &'static Descriptor,
    ids: Arc<[(ParamId, ClapId)]>,
    layout: Layout,
    pub(crate) rate_hz: f64,
    events: EventBuffer,
    sent: EventBuffer,
    ports: [AudioPorts; 2],
    inputs: [Stereo; 2],
}

impl Player {
    pub(crate) fn new(
        processor: StoppedPluginAudioProcessor<Handlers>,
        descriptor: &'static Descriptor,
        ids: Arc<[(ParamId, ClapId)]>,
        layout: Layout,
        rate_hz: f64,
    ) -> Self {
        Self {
            processor: on_audio_thread(|| processor.start_processing().unwrap()),
            descriptor,
            ids,
            layout,
            rate_hz,
            events: EventBuffer::with_capacity(4096),
            sent: EventBuffer::with_capacity(256),
            ports: [(); 2].map(|()| AudioPorts::with_capacity(16, 2)),
            inputs: [(); 2].map(|()| [(); 2].map(|()| vec![0.0; MAX_BLOCK_FRAMES])),
        }
    }

    /// Frees the host's buffers. The plugin stays active.
    pub fn stop(self) -> StoppedPluginAudioProcessor<Handlers> {
        on_audio_thread(|| self.processor.stop_processing())
    }

    pub fn reset(&mut self) {
        on_audio_thread(|| self.processor.reset());
    }

    /// The edits that the plugin has sent since the last call: `(` begins a gesture, `=` is a
    /// value, and `)` ends it.
    pub fn take_gestures(&mut self) -> String {
        let sign = |event: &UnknownEvent| match event.as_core_event()? {
            CoreEventSpace::ParamGestureBegin(_) => Some('('),
            CoreEventSpace::ParamValue(_) => Some('='),
            CoreEventSpace::ParamGestureEnd(_) => Some(')'),
            _ => None,
        };
        let signs = self.sent.iter().filter_map(sign).collect();
        self.sent.clear();
        signs
    }

    pub fn tail_frames(&mut self) -> usize {
        let handle = self.processor.plugin_handle();
        handle.get_extension::<PluginTail>().unwrap().get(&handle).to_raw() as usize
    }

    /// `around` is given each call of the plugin, to time it or to watch it.
    pub fn play(
        &mut self,
        take: &Take,
        output: &mut [Vec<f32>],
        around: &mut dyn FnMut(&mut dyn FnMut()),
    ) {
        let (mut start, mut cues, mut random) = (0, take.cues.iter().peekable(), Random(7));
        while start < take.frames {
            let frames = match take.blocks {
                Blocks::Usual => 512,
                Blocks::Of(frames) => frames,
                Blocks::Random => 1 + (random.fraction().powi(3) * 2000.0) as usize,
            };
            let end = take.frames.min(start + frames);
            self.events.clear();
            while let Some((frame, cue)) = cues.next_if(|(frame, _)| *frame < end) {
                self.push((frame - start) as u32, cue);
            }
            self.play_block(take, start..end, output, around);
            start = end;
        }
        if let (Layout::Mono, [left, right]) = (self.layout, output) {
            right.copy_from_slice(left);
        }
    }

    fn push(&mut self, time: u32, cue: &Cue) {
        let address = |(channel, key, id): Address| Pckn::from_raw(0, channel, key, id);
        match *cue {
            Cue::Midi(data) => self.events.push(&MidiEvent::new(time, 0, data)),
            Cue::SysEx(ref data) => {
                // SAFETY: The take, which owns the bytes, outlives the block.
                let event = unsafe { MidiSysExEvent::new(time, 0, data) };
                self.events.push(&event);
            }
            Cue::NoteOn(note, velocity) => {
                self.events.push(&NoteOnEvent::new(time, address(note), velocity))
            }
            Cue::NoteOff(note) => self.events.push(&NoteOffEvent::new(time, address(note), 0.0)),
            Cue::Choke(note) => self.events.push(&NoteChokeEvent::new(time, address(note))),
            Cue::Expression(note, kind, value) => {
                self.events.push(&NoteExpressionEvent::new(time, address(note), kind, value))
            }
            Cue::Value(id, value) => {
                let param = self.descriptor.param(id);
                let value = if matches!(param.domain, Domain::Number(_)) {
                    param.travel(value)
                } else {
                    param.nearest(value) - param.limits().0
                };
                let id = self.ids.iter().find(|&&(other, _)| other == id).unwrap().1;
                let all = Pckn::new(Match::All, Match::All, Match::All, Match::All);
                self.events.push(&ParamValueEvent::new(time, id, all, value.into()));
            }
        }
    }

    fn play_block(
        &mut self,
        take: &Take,
        frames: std::ops::Range<usize>,
        output: &mut [Vec<f32>],
        around: &mut dyn FnMut(&mut dyn FnMut()),
    ) {
        let kind = self.descriptor.identity.kind;
        let connected = [
            kind.is_effect().then_some(&take.input),
            take.sidechain.as_ref().filter(|_| kind.has_sidechain()),
        ];
        for (kept, given) in
            self.inputs.iter_mut().flatten().zip(connected.into_iter().flatten().flatten())
        {
            kept[..frames.len()].copy_from_slice(&given[frames.clone()]);
        }
        let [input_channels, output_channels] = self.layout.channels();
        let [input_ports, output_ports] = &mut self.ports;
        // CLAP wants every port in every call, so one that is not connected has no channels.
        let ports = usize::from(kind.is_effect()) + usize::from(kind.has_sidechain());
        let given = connected.iter().flatten().count();
        let inputs = input_ports.with_input_buffers(
            self.inputs.iter_mut().take(ports).enumerate().map(|(index, port)| {
                let channels = port
                    .iter_mut()
                    .take(if index < given { input_channels } else { 0 })
                    .map(|side| InputChannel::variable(&mut side[..frames.len()]));
                AudioPortBuffer {
                    latency: 0,
                    channels: AudioPortBufferType::f32_input_only(channels),
                }
            }),
        );
        let channels =
            output.iter_mut().take(output_channels).map(|side| &mut side[frames.clone()]);
        let mut outputs = output_ports.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(channels),
        }]);
        let transport =
            take.tempo_bpm.map(|tempo| transport(tempo, frames.start as f64 / take.rate_hz));
        let events = InputEvents::from_buffer(&self.events);
        around(&mut || {
            let process = || {
                self.processor.process(
                    &inputs,
                    &mut outputs,
                    &events,
                    &mut OutputEvents::from_buffer(&mut self.sent),
                    None,
                    transport.as_ref(),
                )
            };
            on_audio_thread(process).unwrap();
        });
    }
}

fn transport(tempo: f64, time_s: f64) -> TransportEvent {
    let (no_beats, no_seconds) = (BeatTime::from_int(0), SecondsTime::from_int(0));
    TransportEvent {
        header: EventHeader::new_core(0, EventFlags::empty()),
        flags: TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::IS_PLAYING,
        song_pos_beats: BeatTime::from_float(time_s * tempo / 60.0),
        song_pos_seconds: no_seconds,
        tempo,
        tempo_inc: 0.0,
        loop_start_beats: no_beats,
        loop_end_beats: no_beats,
        loop_start_seconds: no_seconds,
        loop_end_seconds: no_seconds,
        bar_start: no_beats,
        bar_number: 0,
        time_signature_numerator: 4,
        time_signature_denominator: 4,
    }
}
