//! Physical models: strings, bores, bars, a membrane and a spring.
//!
//! They all run at 48 kHz, and are resampled for any other rate. A bow or a reed would otherwise
//! have another tone at each.

mod band;
mod body;
mod bus;
mod delay;
mod ear;
mod fit;
mod flute;
mod group;
mod hammer;
mod lattice;
mod modes;
mod settings;
mod sight;
mod strike;
mod string;
mod valve;
mod voice;

use std::sync::LazyLock;

use fearless_simd::dispatch;
pub use fit::Fitted;
pub use flute::HOLE_PLACES;
pub use lattice::{CHAIN, MESH, STRUCK_ROW};
pub use settings::{Exciter, Knobs, Model, Settings, Shape};
pub use sight::{ALONG, POINTS, Sight};
pub use valve::BOW_REACH;
pub use voice::stretch_cents;

use self::band::Band;
use crate::resample::{INNER_RATE_HZ as RATE_HZ, Pull};
use crate::simd::Level;
use crate::tuning::Tuning;
use crate::units::limited_rate;
use crate::voice::Event;

const TICK_FRAMES: usize = 64;
const TICK_S: f32 = TICK_FRAMES as f32 / RATE_HZ;
const NEPERS_IN_60_DB: f32 = 6.907_755;

/// The instrument.
#[derive(Debug)]
pub struct Waveguide {
    level: Level,
    band: Band,
    pull: Pull,
}

impl Waveguide {
    /// Builds the engine for the fastest instructions of this processor.
    pub fn new(sample_rate_hz: f32) -> Self {
        Self::with_level(sample_rate_hz, Level::best())
    }

    /// Builds the engine for one instruction set. The rate is limited to 1 to 1536 kHz.
    pub fn with_level(sample_rate_hz: f32, level: Level) -> Self {
        // They are made now, and not on the audio thread.
        LazyLock::force(&body::KNOCK);
        LazyLock::force(&strike::BURSTS);
        LazyLock::force(&hammer::ON_STRING);
        LazyLock::force(&hammer::ON_SOLID);
        LazyLock::force(&HOLE_PLACES);
        let mut engine =
            Self { level, band: Band::new(), pull: Pull::new(limited_rate(sample_rate_hz)) };
        engine.reset();
        engine
    }

    /// Falls silent, and lets go of all keys. The settings and the file stay.
    pub fn reset(&mut self) {
        self.band.reset();
        self.pull.clear();
    }

    /// Moves smoothly to the new settings. Notes that sound keep their model.
    pub fn set(&mut self, settings: &Settings) {
        self.band.set(settings);
    }

    /// Takes a string for [`Exciter::File`]. What comes back is to be freed off the audio thread.
    pub fn load(&mut self, fitted: Option<Box<Fitted>>) -> Option<Box<Fitted>> {
        std::mem::replace(&mut self.band.fitted, fitted)
    }

    /// Acts from the next frame.
    pub fn play(&mut self, event: Event) {
        self.band.keys.play(event);
        self.band.take_actions();
    }

    /// Retunes the keys.
    pub fn set_tuning(&mut self, tuning: &Tuning) {
        self.band.keys.set_tuning(tuning);
    }

    /// The longest that sound outlasts its key.
    pub fn tail_s(&self) -> f32 {
        self.band.tail_s()
    }

    /// None at 48 kHz, and a third of a millisecond at the other usual rates.
    pub fn latency_frames(&self) -> usize {
        self.pull.latency_frames()
    }

    /// Whether the sidechain has any effect for now.
    pub fn hears_sidechain(&self) -> bool {
        self.band.hears_sidechain()
    }

    /// Fills both sides, as far as the shorter goes. A sidechain has to be as long.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], sidechain: Option<[&[f32]; 2]>) {
        let (is_silent, sidechain) =
            (self.band.is_silent(), sidechain.filter(|_| self.hears_sidechain()));
        if is_silent && self.pull.is_drained() {
            self.band.now += self.pull.skip([left, right]);
        } else {
            dispatch!(self.level.token, simd => self.pull.process(simd, &mut self.band, [left, right], sidechain));
            self.pull.note_silence(is_silent, left.len());
        }
    }

    /// The notes that sound, and one bit for each key that is down.
    pub fn keys(&self) -> (usize, u128) {
        (self.band.keys.sounding(), self.band.keys.keys_down())
    }

    /// While a note sounds.
    pub fn sight(&self) -> Option<Sight> {
        self.band.sight()
    }
}
