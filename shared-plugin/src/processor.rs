//! Plays a patch. Hosts and the command both go through here, so they get the same samples.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use shared_dsp::guard::{clean, is_finite};
use shared_dsp::simd::Level;
use shared_dsp::transport::Transport;
use shared_dsp::voice::Event;

use crate::blend::{Blend, SLICE_FRAMES};
use crate::change::Changes;
use crate::files::{Delivery, Files};
use crate::param::{ParamId, Values};
use crate::{Audio, Change, Channels, Descriptor, Engine, Patch, Readings};

/// A host's position may stray this far from our count before it is a jump.
const STRAY_BEATS: f64 = 0.002;

/// The channels of a surround effect past the second.
pub(crate) const MOST_MORE: usize = 14;

/// An engine with what every plugin adds. Only [`new`](Self::new) allocates.
pub struct Processor {
    descriptor: &'static Descriptor,
    engine: Guarded,
    level: Level,
    sample_rate_hz: f64,
    values: Values,
    /// What the engine has.
    applied: Values,
    is_pending: bool,
    changes: Changes,
    files: Arc<Files>,
    blend: Blend,
    sidechain: [[f32; SLICE_FRAMES]; 2],
    more: Box<[[f32; SLICE_FRAMES]]>,
    transport: Transport,
    frames_since_transport: u64,
}

/// An engine that falls silent if it panics.
struct Guarded {
    engine: Box<dyn Engine>,
    has_failed: bool,
}

impl Guarded {
    fn run(&mut self, work: impl FnOnce(&mut dyn Engine)) {
        self.has_failed =
            self.has_failed || catch_unwind(AssertUnwindSafe(|| work(&mut *self.engine))).is_err();
    }
}

impl Processor {
    /// The fastest instructions, unless `ANTINODE_SIMD` names others that this processor has.
    pub fn level() -> Level {
        let name = std::env::var("ANTINODE_SIMD").unwrap_or_default();
        Level::available()
            .into_iter()
            .find(|level| level.name() == name)
            .unwrap_or_else(Level::best)
    }

    /// Builds the engine, ready to play its first frame.
    pub fn new(patch: &Patch, sample_rate_hz: f32) -> Self {
        let descriptor = patch.descriptor;
        let level = Self::level();
        let engine = (descriptor.build)(sample_rate_hz, level);
        let mut processor = Self {
            descriptor,
            level,
            blend: Blend::new(
                sample_rate_hz,
                descriptor.identity.kind.is_effect().then(|| engine.max_latency_frames()),
            ),
            engine: Guarded { engine, has_failed: false },
            sample_rate_hz: sample_rate_hz.into(),
            values: patch.values.clone(),
            applied: patch.values.clone(),
            is_pending: false,
            changes: Changes::new(sample_rate_hz.into()),
            files: Arc::default(),
            sidechain: [[0.0; SLICE_FRAMES]; 2],
            more: vec![
                [0.0; SLICE_FRAMES];
                if descriptor.identity.kind.is_surround() { MOST_MORE } else { 0 }
            ]
            .into(),
            transport: Transport::default(),
            frames_since_transport: 0,
        };
        processor.swap_files(Delivery {
            files: patch.files.clone(),
            prepared: patch.files.prepare(sample_rate_hz),
        });
        processor.reset();
        processor
    }

    /// Becomes like a new processor with the same values.
    pub fn reset(&mut self) {
        self.engine.has_failed = false;
        self.engine.run(|engine| {
            engine.set(&self.values, Change::Patch);
            engine.reset();
        });
        self.applied.copy_from(&self.values);
        self.changes.reset();
        self.blend.reset();
        self.blend.set(self.descriptor, &self.values, !self.engine.engine.mixes_itself());
        (self.transport, self.frames_since_transport, self.is_pending) = Default::default();
    }

    /// Returns the files before, to be freed off the audio thread.
    pub(crate) fn swap_files(&mut self, Delivery { files, mut prepared }: Delivery) -> Delivery {
        self.engine.run(|engine| {
            engine.set_tuning(&files.tuning);
            if !files.has_content_of(&self.files) {
                engine.set_content(files.content.as_ref());
                prepared = engine.load(prepared.take());
            }
        });
        Delivery { files: std::mem::replace(&mut self.files, files), prepared }
    }

    /// What the engine has finished with, to be freed off the audio thread.
    pub(crate) fn take_spent(&mut self) -> Option<Delivery> {
        let mut prepared = None;
        self.engine.run(|engine| prepared = engine.take_spent());
        prepared.is_some().then(|| Delivery { files: self.files.clone(), prepared })
    }

    pub(crate) fn keepsake(&self) -> Option<Arc<dyn crate::Keepsake>> {
        self.engine.engine.keepsake()
    }

    /// The present values.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// Acts from the next frame.
    pub fn set(&mut self, id: ParamId, value: f32) {
        self.values.set(id, value);
        self.is_pending = true;
    }

    fn apply_values(&mut self) {
        if !std::mem::take(&mut self.is_pending) {
            return;
        }
        let descriptor = self.descriptor;
        if let Some(change) = self.changes.judge(descriptor, &self.applied, &self.values) {
            self.engine.run(|engine| engine.set(&self.values, change));
        }
        self.blend.set(descriptor, &self.values, !self.engine.engine.mixes_itself());
        self.applied.copy_from(&self.values);
    }

    /// Acts from the next frame. Returns whether the event was a sound, which changed the values.
    pub fn play(&mut self, event: Event) -> bool {
        if let (Event::SysEx(message), Some(dump)) = (event, self.descriptor.voice_dump)
            && (dump.apply)(message, &mut self.values)
        {
            self.is_pending = true;
            return true;
        }
        self.apply_values();
        self.engine.run(|engine| engine.play(event));
        false
    }

    /// Gives the tempo and position at the next frame. The engine hears only of changes of course.
    pub fn set_transport(&mut self, transport: Transport) {
        let expected =
            self.transport.after(self.frames_since_transport as f64 / self.sample_rate_hz);
        let has_jumped = match (expected.position_beats, transport.position_beats) {
            (Some(expected), Some(given)) => (expected - given).abs() > STRAY_BEATS,
            (expected, given) => expected != given,
        };
        let is_sane = (1.0..10_000.0).contains(&transport.tempo_bpm)
            && transport.position_beats.is_none_or(f64::is_finite);
        if is_sane && (has_jumped || expected.tempo_bpm != transport.tempo_bpm) {
            (self.transport, self.frames_since_transport) = (transport, 0);
            self.engine.run(|engine| engine.set_transport(transport));
        }
    }

    /// Replaces the input with the output. An instrument ignores what the slices held.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], sidechain: Option<[&[f32]; 2]>) {
        self.process_surround([left, right], &mut [], sidechain);
    }

    /// The same on a wider track. What the other channels hold is heard only in the bypass.
    pub fn process_surround(
        &mut self,
        [left, right]: [&mut [f32]; 2],
        more: &mut [&mut [f32]],
        sidechain: Option<[&[f32]; 2]>,
    ) {
        self.apply_values();
        let (kind, frames) = (self.descriptor.identity.kind, left.len().min(right.len()));
        let slices =
            left[..frames].chunks_mut(SLICE_FRAMES).zip(right[..frames].chunks_mut(SLICE_FRAMES));
        for (index, (left, right)) in slices.enumerate() {
            let frames = left.len();
            if kind.is_effect() {
                for side in [&mut *left, &mut *right] {
                    clean(self.level, side);
                }
                self.blend.keep_input(left, right);
            }
            let is_heard = kind.has_sidechain() && self.engine.engine.hears_sidechain();
            for (side, kept) in self.sidechain.iter_mut().enumerate().filter(|_| is_heard) {
                let given = sidechain
                    .and_then(|sides| sides[side].get(index * SLICE_FRAMES..))
                    .unwrap_or_default();
                let kept = &mut kept[..frames];
                let (filled, rest) = kept.split_at_mut(given.len().min(frames));
                filled.copy_from_slice(&given[..filled.len()]);
                clean(self.level, filled);
                rest.fill(0.0);
            }
            let sidechain = self.sidechain.each_ref().map(|side| &side[..frames]);
            let (mut made, count): ([&mut [f32]; MOST_MORE], _) =
                (Default::default(), more.len().min(self.more.len()));
            made.iter_mut()
                .zip(&mut self.more[..count])
                .for_each(|(made, kept)| *made = &mut kept[..frames]);
            let made = &mut made[..count];
            self.engine.run(|engine| engine.process(Audio { left, right, more: made, sidechain }));

            let is_sound = |channel: &[f32]| is_finite(self.level, channel);
            if self.engine.has_failed
                || !is_sound(left)
                || !is_sound(right)
                || !made.iter().all(|channel| is_sound(channel))
            {
                made.iter_mut().for_each(|channel| channel.fill(0.0));
                left.fill(0.0);
                right.fill(0.0);
                self.engine.run(|engine| engine.reset());
            }
            for (channel, made) in more.iter_mut().zip(&*made) {
                let channel = &mut channel[index * SLICE_FRAMES..][..frames];
                clean(self.level, channel);
                self.blend.finish_other(channel, made);
            }
            self.blend.finish(left, right, self.engine.engine.latency_frames());
        }
        self.frames_since_transport += frames as u64;
        self.changes.advance(frames);
    }

    /// Says that the input's sides are copies of one channel, from now on.
    pub fn set_mono_input(&mut self) {
        self.engine.run(|engine| engine.set_mono_input());
        self.reset();
    }

    /// What its settings need, as of the last frame. Given fewer, it folds down.
    pub fn channels(&self) -> Channels {
        self.engine.engine.channels()
    }

    /// How late the output is.
    pub fn latency_frames(&self) -> usize {
        self.engine.engine.latency_frames()
    }

    /// The longest that output goes on after its cause, with the latency.
    pub fn tail_frames(&self) -> usize {
        ((f64::from(self.engine.engine.tail_s()) * self.sample_rate_hz).ceil() as usize)
            .saturating_add(self.latency_frames())
    }

    /// Whether the engine has panicked. It is silent until a reset.
    pub fn has_failed(&self) -> bool {
        self.engine.has_failed
    }

    /// Says whether [`readings`](Self::readings) will be asked for. Some cost time to keep.
    pub fn watch(&mut self, is_watched: bool) {
        self.engine.run(|engine| engine.watch(is_watched));
    }

    /// What the engine is doing.
    pub fn readings(&mut self) -> Readings {
        let mut readings = Readings::default();
        self.engine.run(|engine| engine.read(&mut readings));
        readings
    }
}
