//! One source position, rendered for a pan pot, headphones, speakers, Ambisonics or a wave field.

mod aim;
mod curve;
mod ears;
mod filters;
mod flight;
mod glide;
mod head;
mod hull;
mod motion;
mod path;
mod point;
mod settings;
mod speakers;
mod tone;

use std::sync::Arc;

pub use filters::Filters;
pub use head::{Head, Measurement};
pub use motion::Place;
pub use point::Point;
pub use settings::{Law, Layout, Mode, Motion, Settings};
pub use speakers::Speakers;

use self::path::{Scene, Sources};
use crate::effect::Effect;
use crate::simd::Level;
use crate::transport::Transport;
use crate::units::limited_rate;

/// The most channels that come out.
pub const MOST_CHANNELS: usize = 16;

/// What a user can load.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum File {
    /// For the binaural mode, at the engine's rate.
    Head(Arc<Filters>),
    /// For [`Layout::File`].
    Speakers(Arc<Speakers>),
}

/// The panner effect.
#[derive(Debug)]
pub struct Panner {
    effect: Effect<Sources>,
    settings: Settings,
    scene: Scene,
    file: Option<Box<File>>,
    /// Files that one of the two paths may still read.
    replaced: [Option<Box<File>>; 2],
    sample_rate_hz: f32,
}

impl File {
    fn is(&self, other: &Option<Self>) -> bool {
        match (self, other) {
            (Self::Head(ours), Some(Self::Head(theirs))) => Arc::ptr_eq(ours, theirs),
            (Self::Speakers(ours), Some(Self::Speakers(theirs))) => Arc::ptr_eq(ours, theirs),
            _ => false,
        }
    }
}

impl Panner {
    /// Builds the engine for the fastest instructions of this processor.
    pub fn new(sample_rate_hz: f32) -> Self {
        Self::with_level(sample_rate_hz, Level::best())
    }

    /// Builds the engine for one instruction set. The rate is limited to 1 to 1536 kHz.
    pub fn with_level(sample_rate_hz: f32, level: Level) -> Self {
        let (sample_rate_hz, settings) = (limited_rate(sample_rate_hz), Settings::default());
        // The layouts are made now, and not on the audio thread.
        Speakers::of(settings.layout);
        let scene = Scene { settings, song: Transport::default(), outputs: 2, files: 0 };
        let effect = Effect::new(Sources::new(sample_rate_hz, scene), sample_rate_hz, level);
        let mut panner =
            Self { effect, settings, scene, file: None, replaced: [None, None], sample_rate_hz };
        panner.reset();
        panner
    }

    /// Falls silent, and starts its motion again. The settings stay.
    pub fn reset(&mut self) {
        self.scene.song = Transport::default();
        self.effect.reset(&self.scene);
    }

    /// Moves smoothly to the new settings.
    pub fn set(&mut self, settings: &Settings) {
        self.settings = settings.limited();
        self.apply(false);
    }

    /// Crossfades to the new settings, without the places between. For presets.
    pub fn replace(&mut self, settings: &Settings) {
        self.settings = settings.limited();
        self.apply(true);
    }

    fn apply(&mut self, is_new_sound: bool) {
        let is_folded = self.channels() > self.scene.outputs;
        self.scene.settings =
            if is_folded { self.settings.folded(self.scene.outputs) } else { self.settings };
        self.effect.set(&self.scene, is_new_sound);
    }

    /// Gives the tempo and position at the next frame. Call it only when they change course.
    pub fn set_transport(&mut self, transport: Transport) {
        if self.effect.starts_over(self.scene.song, transport) {
            self.reset();
        }
        self.scene.song =
            transport.before(self.effect.driver.frames as f64, self.sample_rate_hz.into());
        if self.settings.cycle_beats.is_some() {
            self.apply(false);
        }
    }

    /// Crossfades to another file, or to none. What comes back is to be freed off the audio thread.
    pub fn load(&mut self, file: Option<Box<File>>) -> Option<Box<File>> {
        self.effect.pair.path.next_file = file.as_deref().cloned();
        let mut before = std::mem::replace(&mut self.file, file);
        // Each path reads one file, so one of the three is free.
        for slot in 0..2 {
            if before.as_ref().is_some_and(|file| self.is_read(file)) {
                std::mem::swap(&mut before, &mut self.replaced[slot]);
            }
        }
        self.scene.files = self.scene.files.wrapping_add(1);
        self.apply(false);
        before
    }

    fn is_read(&self, file: &File) -> bool {
        file.is(&self.effect.pair.path.file) || file.is(&self.effect.pair.former.file)
    }

    /// A file that has faded out, to be freed off the audio thread.
    pub fn take_replaced(&mut self) -> Option<Box<File>> {
        if self.effect.fading_frames() == 0 {
            self.effect.pair.former.file = None;
        }
        let slot = self
            .replaced
            .iter()
            .position(|file| file.as_ref().is_some_and(|file| !self.is_read(file)))?;
        self.replaced[slot].take()
    }

    /// The channels that its settings need. Given fewer, it folds down.
    pub fn channels(&self) -> usize {
        path::channels(&self.settings, &self.effect.path().next_file)
    }

    /// The longest that sound outlasts its cause.
    pub fn tail_s(&self) -> f32 {
        let tails_s = [&self.scene, &self.effect.path().state.scene]
            .map(|scene| path::tail_s(&scene.settings));
        tails_s[0].max(tails_s[1]) as f32 + self.effect.fading_frames() as f32 / self.sample_rate_hz
    }

    /// Replaces the input with the first two channels, and fills in the others, which must be as long.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], more: &mut [&mut [f32]]) {
        let outputs = (2 + more.len()).min(MOST_CHANNELS);
        if std::mem::replace(&mut self.scene.outputs, outputs) != outputs {
            self.apply(false);
        }
        let mut done = 0;
        self.effect.process([left, right], None, |seen, frames| {
            let blocks =
                seen.map_or(&[][..], |(path, ..)| &path.more[..path.state.scene.outputs - 2]);
            for (index, channel) in more.iter_mut().enumerate() {
                match blocks.get(index) {
                    Some(block) => channel[done..][..frames].copy_from_slice(&block.0[..frames]),
                    None => channel[done..][..frames].fill(0.0),
                }
            }
            done += frames;
        });
    }

    /// Where the source is.
    pub fn place(&self) -> Place {
        let state = &self.effect.path().state;
        state.glide.at(state.frame).1
    }
}
