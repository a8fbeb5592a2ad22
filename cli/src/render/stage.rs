//! One plugin of a chain, with everything that is to happen to it.

use std::collections::VecDeque;

use anyhow::{Result, ensure};
use shared_dsp::transport::Transport;
use shared_dsp::voice::Event;
use shared_formats::midi::{self, Message, Song};
use shared_plugin::Processor;
use shared_plugin::param::ParamId;

use super::source::Source;
use super::words::Plan;
use crate::{read, warn};

const ALL_NOTES_OFF: u8 = 123;

enum Cue {
    Value(ParamId, f32),
    Transport(Transport),
    Message(Message),
}

pub(super) struct Stage {
    name: &'static str,
    pub(super) processor: Processor,
    /// By frame. On one frame, values come before notes, as they do in a host.
    cues: VecDeque<(u64, Cue)>,
    pub(super) sidechain: Option<Source>,
    sidechain_sides: [Vec<f32>; 2],
    frame: u64,
    has_folded: bool,
}

impl Stage {
    /// `delay_frames` is the latency of the stages before, which its cues have to follow.
    pub(super) fn new(
        plan: &Plan,
        input: Option<&Song>,
        rate_hz: u32,
        delay_frames: usize,
    ) -> Result<Self> {
        let identity = plan.patch.descriptor().identity;
        let own_notes = plan
            .notes
            .as_deref()
            .map(|path| read(path, midi::read).inspect(|song| warn(path.display(), &song.warnings)))
            .transpose()?;
        let mut cues: Vec<_> = plan
            .automation
            .iter()
            .map(|&(time_s, id, value)| (time_s, Cue::Value(id, value)))
            .collect();
        cues.extend(tempo_cues(input.or(own_notes.as_ref())));
        if let Some(song) = own_notes.as_ref().or(input).filter(|_| identity.kind.takes_notes()) {
            let is_played = |event: &&midi::Event| !matches!(event.message, Message::Channel([status, ..]) if plan.channels >> (status & 15) & 1 == 0);
            let is_note = |event: &midi::Event| {
                matches!(event.message, Message::Channel([0x90..=0x9f, _, 1..=127]))
            };
            if !song.events.iter().filter(is_played).any(is_note) {
                warn(identity.id, &["there are no notes on the channels that it plays".into()]);
            }
            cues.extend(
                song.events
                    .iter()
                    .filter(is_played)
                    .map(|event| (event.time_s, Cue::Message(event.message.clone()))),
            );
            // A file may end with a key or a pedal still down.
            cues.extend((0..16).map(|channel| {
                (
                    song.duration_s,
                    Cue::Message(Message::Channel([0xb0 | channel, ALL_NOTES_OFF, 0])),
                )
            }));
        }
        let frame = |time_s: f64| {
            ((time_s * f64::from(rate_hz)).round() as u64).saturating_add(delay_frames as u64)
        };
        let mut cues: Vec<_> = cues.into_iter().map(|(time_s, cue)| (frame(time_s), cue)).collect();
        cues.sort_by_key(|&(frame, _)| frame);

        let mut sidechain =
            plan.sidechain.as_deref().map(|path| Source::open(path, Some(rate_hz))).transpose()?;
        sidechain.iter_mut().for_each(|source| source.delay_frames = delay_frames);
        let processor = Processor::new(&plan.patch, rate_hz as f32);
        Ok(Self {
            name: identity.name,
            processor,
            cues: cues.into(),
            sidechain,
            sidechain_sides: Default::default(),
            frame: 0,
            has_folded: false,
        })
    }

    /// Whether notes are still to come, so that silence is not yet the end.
    pub(super) fn has_notes_left(&self) -> bool {
        self.cues.iter().any(|(_, cue)| matches!(cue, Cue::Message(_)))
    }

    pub(super) fn process(
        &mut self,
        [left, right]: [&mut [f32]; 2],
        more: &mut [Vec<f32>],
    ) -> Result<()> {
        let frames = left.len();
        if let Some(source) = &mut self.sidechain {
            self.sidechain_sides.iter_mut().for_each(|side| side.resize(frames, 0.0));
            let [left, right] = &mut self.sidechain_sides;
            source.read(left, right)?;
        }
        let mut done = 0;
        while done < frames {
            while let Some((_, cue)) = self.cues.pop_front_if(|(frame, _)| *frame <= self.frame) {
                match cue {
                    Cue::Value(id, value) => self.processor.set(id, value),
                    Cue::Transport(transport) => self.processor.set_transport(transport),
                    Cue::Message(Message::Channel(bytes)) => {
                        _ = self.processor.play(Event::Midi(bytes))
                    }
                    Cue::Message(Message::SysEx(bytes)) => {
                        _ = self.processor.play(Event::SysEx(&bytes))
                    }
                    Cue::Message(Message::Tempo { .. }) => {}
                }
            }
            let until_cue = self.cues.front().map_or(u64::MAX, |(frame, _)| frame - self.frame);
            let end = done + until_cue.min((frames - done) as u64) as usize;
            let sidechain = self
                .sidechain
                .is_some()
                .then(|| self.sidechain_sides.each_ref().map(|side| &side[done..end]));
            let mut more: Vec<_> = more.iter_mut().map(|channel| &mut channel[done..end]).collect();
            self.processor.process_surround(
                [&mut left[done..end], &mut right[done..end]],
                &mut more,
                sidechain,
            );
            if self.processor.channels().count > 2 + more.len()
                && !std::mem::replace(&mut self.has_folded, true)
            {
                warn(
                    self.name,
                    &["its automation needs more channels than it started with, so it folds down"
                        .into()],
                );
            }
            self.frame += (end - done) as u64;
            done = end;
        }
        ensure!(!self.processor.has_failed(), "{} stopped after an internal fault", self.name);
        Ok(())
    }
}

/// A transport that plays from the start, and follows the song's tempo.
fn tempo_cues(song: Option<&Song>) -> Vec<(f64, Cue)> {
    let (mut since_s, mut transport) =
        (0.0, Transport { position_beats: Some(0.0), ..Transport::default() });
    let mut cues = vec![(0.0, Cue::Transport(transport))];
    for event in song.iter().flat_map(|song| &song.events) {
        if let Message::Tempo { bpm } = event.message {
            transport = Transport { tempo_bpm: bpm, ..transport.after(event.time_s - since_s) };
            since_s = event.time_s;
            cues.push((since_s, Cue::Transport(transport)));
        }
    }
    cues
}
