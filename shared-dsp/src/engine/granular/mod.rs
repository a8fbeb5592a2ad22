//! Clouds of grains from the input, from a recording, or from sines.

mod attacks;
mod cloud;
mod cut;
mod filters;
mod grain;
mod layers;
mod live;
mod placing;
mod recorder;
mod runs;
mod scene;
mod settings;
mod sound;
mod swarm;
mod textures;

use std::sync::Arc;

pub use cloud::MOST_GRAINS;
pub use live::{Live, Tape};
pub use settings::{Filter, MASK_POINTS, MOST_BUFFER_S, Mask, Settings, Source, Texture, Timing};
pub use sound::Sound;

use self::grain::Origin;
use self::swarm::Swarm;
use crate::effect::{Driver, Work};
use crate::simd::Level;
use crate::transport::Transport;
use crate::tuning::Tuning;
use crate::units::limited_rate;
use crate::voice::Event;

/// A grain that sounds.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Sighting {
    /// When it began, since the reset.
    pub onset_s: f64,
    /// How long it lasts.
    pub size_s: f32,
    /// Where it starts and ends in its source, from 0 (the start of a file, or the oldest of the buffer) to 1.
    pub span: [f32; 2],
    /// From 0 to 1: how much of it has been played.
    pub along: f32,
    /// Its transposition, without its key's.
    pub semitones: f32,
    /// From -1 (left) to 1.
    pub pan: f32,
}

/// The granular effect and instrument. Its output is the cloud alone, limited to full scale.
#[derive(Debug)]
pub struct Granular {
    driver: Driver,
    swarm: Box<Swarm>,
}

impl Granular {
    /// Builds the engine for the fastest instructions of this processor.
    pub fn new(sample_rate_hz: f32) -> Self {
        Self::with_level(sample_rate_hz, Level::best())
    }

    /// Builds the engine for one instruction set. The rate is limited to 1 to 1536 kHz.
    pub fn with_level(sample_rate_hz: f32, level: Level) -> Self {
        // The textures are made now, and not on the audio thread.
        Texture::Choir.sound();
        let mut granular = Self {
            driver: Driver::new(level),
            swarm: Box::new(Swarm::new(limited_rate(sample_rate_hz))),
        };
        granular.reset();
        granular
    }

    /// Falls silent and lets go of all keys. The settings stay, and so does audio that the user froze.
    pub fn reset(&mut self) {
        self.driver.reset();
        self.swarm.reset();
        self.wake_if_it_sounds();
    }

    /// Each grain keeps the settings that it was born with.
    pub fn set(&mut self, settings: &Settings) {
        self.swarm.set(&settings.limited());
        self.driver.quiet_frames = 0;
        self.wake_if_it_sounds();
    }

    fn wake_if_it_sounds(&mut self) {
        let Swarm { settings, recorder, .. } = &*self.swarm;
        if !settings.needs_notes && (settings.source != Source::Live || recorder.is_holding()) {
            self.driver.wake();
        }
    }

    /// Acts from the next frame.
    pub fn play(&mut self, event: Event) {
        self.swarm.voices.play(event);
        self.swarm.take_actions();
        self.swarm.hush.hear(event);
        if self.swarm.active.len() > 1 || self.swarm.hush.is_fading() {
            self.driver.wake();
        }
    }

    /// Retunes the keys.
    pub fn set_tuning(&mut self, tuning: &Tuning) {
        self.swarm.voices.set_tuning(tuning);
    }

    /// Gives the tempo and position at the next frame. Call it only when they change course.
    pub fn set_transport(&mut self, transport: Transport) {
        self.swarm.song = transport.before(self.swarm.now as f64, self.swarm.rate_hz);
        self.swarm.meet_grid();
    }

    fn fade_for_change(&mut self) {
        if self.driver.is_asleep || self.swarm.now == 0 {
            self.swarm.rest();
            self.wake_if_it_sounds();
        } else {
            self.swarm.hush.start();
        }
    }

    /// Fades over to another recording, or to the textures. What comes back is to be freed off the audio thread.
    pub fn load(&mut self, file: Option<Box<Sound>>) -> Option<Box<Sound>> {
        let unheard = self.swarm.coming.file.replace(file).flatten();
        self.fade_for_change();
        unheard
    }

    /// A recording that has faded out, to be freed off the audio thread.
    pub fn take_replaced(&mut self) -> Option<Box<Sound>> {
        let gone = self.swarm.gone.file.take()?;
        if self.swarm.coming.file.is_some() {
            self.fade_for_change();
        }
        gone
    }

    /// Whether the last restoring is over, and what it replaced has been taken.
    pub fn can_restore(&self) -> bool {
        self.swarm.coming.live.is_none() && self.swarm.gone.live.is_none()
    }

    /// Fades over to audio that was frozen and saved. Unless it [`can_restore`](Self::can_restore), this may free memory.
    pub fn restore(&mut self, live: Box<Live>) {
        (self.swarm.coming.live, self.swarm.gone.live) = (Some(live), None);
        self.fade_for_change();
    }

    /// The buffer that was restored over, to be freed off the audio thread.
    pub fn take_replaced_live(&mut self) -> Option<Box<Live>> {
        self.swarm.gone.live.take()
    }

    /// For saving what is frozen, until a [`restore`](Self::restore).
    pub fn tape(&self) -> &Arc<Tape> {
        self.swarm.recorder.live.tape()
    }

    /// The longest that sound outlasts its input and its keys. It is infinite for a cloud that runs by itself.
    pub fn tail_s(&self) -> f32 {
        self.swarm.tail_s()
    }

    /// Replaces the input with the cloud, as far as the shorter side goes.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.driver.process(&mut *self.swarm, [left, right], None, |_, _| {});
    }

    /// The keys that sound, and one bit for each key that is down.
    pub fn keys(&self) -> (usize, u128) {
        (self.swarm.voices.sounding(), self.swarm.voices.keys_down())
    }

    fn share_of(&self, frame: f64) -> f32 {
        let [start, end] = self.swarm.scene().span(self.swarm.now as f64);
        ((frame - start) / (end - start)) as f32
    }

    /// The grains that sound.
    pub fn grains(&self) -> impl Iterator<Item = Sighting> {
        let Swarm { grains, now, rate_hz, .. } = &*self.swarm;
        grains.iter().filter(|grain| grain.frames[1] > *now).map(move |grain| {
            let onset = grain.frames[0] as f64 - f64::from(grain.late);
            // A sine has no place, so its onset stands for that.
            let span = if grain.origin == Origin::Sine {
                [(onset / rate_hz / 2.0).fract() as f32; 2]
            } else {
                grain.frames.map(|frame| self.share_of(grain.source_frame(frame)))
            };
            let along = ((*now as f64 - onset) as f32 / grain.length).max(0.0);
            Sighting {
                onset_s: onset / rate_hz,
                size_s: grain.length / *rate_hz as f32,
                span,
                along,
                semitones: grain.semitones,
                pan: grain.pan,
            }
        })
    }

    /// For the newest cloud: where it scans its source, and how far it is through the masks. Both are from 0 to 1.
    pub fn scan(&self) -> [f32; 2] {
        let (scene, now) = (self.swarm.scene(), self.swarm.now as f64);
        let cloud =
            &self.swarm.clouds[self.swarm.active.last().map_or(swarm::FREE, |&slot| slot.into())];
        [
            self.share_of(cloud.scan(
                &scene,
                now,
                scene.settings.position,
                cloud.moved(&scene, now),
            )),
            cloud.along_masks(&scene, now),
        ]
    }

    /// Fills in the peaks of equal parts of the live buffer, and returns its length in seconds.
    pub fn live_outline(&self, peaks: &mut [f32]) -> f32 {
        let span = self.swarm.scene().span(self.swarm.now as f64);
        self.swarm.recorder.live.attacks.outline(span, peaks);
        ((span[1] - span[0]) / self.swarm.rate_hz) as f32
    }
}
