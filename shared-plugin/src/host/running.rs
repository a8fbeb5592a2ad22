//! What the audio thread owns: it plays a block's events, each on its frame.

use std::sync::Arc;

use nice_plug::prelude::NoteEvent;
use shared_dsp::voice::Event;

use super::Instance;
use super::events::{SysEx, translate};
use super::points::{Point, Target};
use crate::Processor;
use crate::blend::SLICE_FRAMES;
use crate::processor::MOST_MORE;

/// The events of one block that the framework holds without allocating.
pub(super) const EVENT_CAPACITY: usize = 4096;

pub(super) struct Running {
    instance: Arc<Instance>,
    pub(super) processor: Processor,
    inputs: usize,
    /// In CLAP the framework splits a block at each parameter change. A note listed before the change on
    /// the same frame arrives at the end of the earlier slice, and belongs to the later one.
    late: Vec<NoteEvent<SysEx>>,
}

impl Running {
    pub(super) fn new(instance: Arc<Instance>, processor: Processor, inputs: usize) -> Self {
        let takes_notes = instance.descriptor().identity.kind.takes_notes();
        let late = Vec::with_capacity(if takes_notes { EVENT_CAPACITY } else { 0 });
        Self { instance, processor, inputs, late }
    }

    pub(super) fn reset(&mut self) {
        self.late.clear();
        self.instance.update(&mut self.processor);
        self.processor.reset();
    }

    pub(super) fn process(
        &mut self,
        main: &mut [&mut [f32]],
        sidechain: &[&mut [f32]],
        points: impl Iterator<Item = Point>,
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
        let (mut done, mut points) = (0, points.peekable());
        loop {
            let event = next_event();
            let until = event.map_or(usize::MAX, |event| event.timing() as usize);
            while let Some(point) = points.next_if(|point| point.frame <= until) {
                let frame = point.frame.min(frames.saturating_sub(1)).max(done);
                self.render(main, sidechain, done..frame);
                done = frame;
                self.follow(point);
            }
            let Some(event) = event else { break };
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

    fn follow(&mut self, point: Point) {
        if let Target::Param(id) = point.target {
            self.instance.params.set_travel(id, point.value);
            self.instance.update(&mut self.processor);
            self.instance.monitor().wake();
        } else if let Some(event) =
            point.event().filter(|_| self.instance.descriptor().identity.kind.takes_notes())
        {
            self.receive(&event);
        }
    }

    fn receive(&mut self, host_event: &NoteEvent<SysEx>) {
        let Some(event) = translate(host_event, self.instance.vst3.get().is_some()) else { return };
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
