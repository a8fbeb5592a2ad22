//! Three vocoders, with a synthesiser for their carrier.

mod bank;
mod carrier;
mod channel;
mod lattice;
mod level;
mod listener;
mod lpc;
mod path;
mod settings;
mod spectra;
mod spectral;
mod synth;
mod trim;

use fearless_simd::prelude::*;
pub use settings::{
    Carrier, Chord, Idle, MEL_CORNER_HZ, MOST_BANDS, MOST_ORDER, Mode, Settings, Synth,
};

use self::carrier::Mixer;
use self::listener::Listener;
use self::path::{Heard, Vocoders};
use crate::effect::{Block, Driver, Extent, Hush, Pair, Path, Work};
use crate::pitch;
use crate::simd::{Level, ROW_LANES};
use crate::tuning::Tuning;
use crate::units::limited_rate;
use crate::voice::Event;

/// The points of an envelope in [`Activity`], evenly spread in mel from zero to [`TOP_HZ`].
pub const POINTS: usize = 128;
/// The top of the envelopes.
pub const TOP_HZ: f32 = 20_000.0;
const TICK_S: f32 = ROW_LANES as f32 / pitch::RATE_HZ;
/// The width of a white carrier.
const WHITE_HZ: f32 = 20_000.0;
/// Where the carrier is 30 dB under a white one, it is no longer turned up.
const LEAST_SHARE: f32 = 1e-3;
/// A carrier with nothing where the voice is gets this much less through, at the least, and is made up for it.
const LEAST_PASSED: f32 = 3e-5;

/// Where a block starts in the control tick. No block goes past the tick's end.
#[derive(Debug, Clone, Copy, Default)]
struct Tick {
    done: usize,
    frames: usize,
}

impl Tick {
    fn ends_after(self, extent: Extent) -> bool {
        self.done + extent.frames() == self.frames
    }
}

/// What the vocoder is doing. The powers are those of the bands, or else of the [`POINTS`].
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Activity {
    /// The voice, before its formants move.
    pub voice: [f32; POINTS],
    /// The carrier, brought to a power of one.
    pub carrier: [f32; POINTS],
    /// What comes out.
    pub result: [f32; POINTS],
    /// The voice's pitch, while it has one.
    pub pitch_hz: Option<f32>,
    /// From 0 to 1.
    pub unvoiced: f32,
    /// There is nothing for the voice to shape.
    pub is_carrier_silent: bool,
    /// The keys that sound.
    pub voices: usize,
    /// One bit for each key that is down.
    pub keys_down: u128,
}

#[derive(Debug)]
struct Chain {
    listener: Listener,
    mixer: Mixer,
    vocoders: Pair<Vocoders>,
    carrier: [Block; 2],
    tick: Tick,
    hush: Hush,
}

impl Work for Chain {
    fn most_frames(&self) -> usize {
        self.vocoders
            .most_frames()
            .min(self.tick.frames - self.tick.done)
            .min(self.hush.most_frames())
    }

    fn resting_frames(&self) -> usize {
        if self.listener.is_holding() || self.mixer.synth.is_moving() {
            usize::MAX
        } else {
            self.vocoders.resting_frames()
        }
    }

    fn rest(&mut self) {
        self.listener.rest();
        self.mixer.rest();
        self.vocoders.rest();
    }

    #[inline(always)]
    fn process<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [Block; 2],
        key: &[Block; 2],
        extent: Extent,
    ) {
        for row in extent.rows() {
            audio[0].put(row, (audio[0].get(simd, row) + audio[1].get(simd, row)) * 0.5);
        }
        // The listener changes its mind as a tick ends, and that must not reach the frames before.
        let heard = Heard {
            tick: self.tick,
            pitch_hz: self.listener.pitch_hz,
            is_holding: self.listener.is_holding(),
        };
        (self.vocoders.path.heard, self.vocoders.former.heard) = (heard, heard);
        self.listener.process(simd, &mut audio[0], extent, self.tick);
        self.mixer.process(
            simd,
            (&mut self.carrier, &mut audio[1]),
            key,
            &self.listener,
            extent,
            heard,
        );
        self.vocoders.process(simd, audio, &self.carrier, extent);
        if self.hush.fade(audio, extent) {
            self.rest();
        }
        self.tick.done = (self.tick.done + extent.frames()) % self.tick.frames;
    }
}

/// The vocoder effect. The voice is the mean of its input's sides.
#[derive(Debug)]
pub struct Vocoder {
    driver: Driver,
    chain: Box<Chain>,
    settings: Settings,
    sample_rate_hz: f32,
}

impl Vocoder {
    /// Builds the engine for the fastest instructions of this processor.
    pub fn new(sample_rate_hz: f32) -> Self {
        Self::with_level(sample_rate_hz, Level::best())
    }

    /// Builds the engine for one instruction set. The rate is limited to 1 to 1536 kHz.
    pub fn with_level(sample_rate_hz: f32, level: Level) -> Self {
        let sample_rate_hz = limited_rate(sample_rate_hz);
        let tick = Tick { done: 0, frames: (TICK_S * sample_rate_hz).round() as usize };
        let vocoders = Pair::new(Vocoders::new(sample_rate_hz, tick.frames), sample_rate_hz);
        let chain = Chain {
            listener: Listener::new(sample_rate_hz),
            mixer: Mixer::new(sample_rate_hz),
            vocoders,
            carrier: [Block::SILENT; 2],
            tick,
            hush: Hush::new(sample_rate_hz),
        };
        let mut vocoder = Self {
            driver: Driver::new(level),
            chain: Box::new(chain),
            settings: Settings::default(),
            sample_rate_hz,
        };
        vocoder.reset();
        vocoder
    }

    /// Falls silent, and lets go of all keys. The settings stay.
    pub fn reset(&mut self) {
        self.driver.reset();
        self.chain.vocoders.reset();
        self.chain.mixer.reset();
        self.chain.listener.rest();
        self.chain.hush.cancel();
        self.chain.tick.done = 0;
        self.set(&{ self.settings });
    }

    /// Moves smoothly to the new settings.
    pub fn set(&mut self, settings: &Settings) {
        let settings = settings.limited();
        let (chain, is_asleep) = (&mut *self.chain, self.driver.is_asleep);
        if !chain.vocoders.path.can_glide_to(&settings) {
            chain.listener.catch_again();
        }
        chain.listener.set(&settings, is_asleep);
        chain.mixer.set(&settings, is_asleep);
        chain.vocoders.set(&settings, false, is_asleep);
        (self.settings, self.driver.quiet_frames) = (settings, 0);
    }

    /// Plays the synthesiser, from the next frame.
    pub fn play(&mut self, event: Event) {
        self.chain.mixer.synth.play(event);
        self.chain.hush.hear(event);
        self.driver.wake();
    }

    /// Retunes the keys, and the chord that is held.
    pub fn set_tuning(&mut self, tuning: &Tuning) {
        self.chain.mixer.synth.voices.set_tuning(tuning);
        self.chain.mixer.synth.tuning = *tuning;
    }

    /// How late the output is: nothing in the channel mode, 20 ms in LPC, and 27 ms in the spectral mode.
    pub fn latency_frames(&self) -> usize {
        self.chain.vocoders.path.latency_frames(self.settings.mode)
    }

    /// The most latency at any setting.
    pub fn max_latency_frames(&self) -> usize {
        self.chain.vocoders.path.latency_frames(Mode::Spectral)
    }

    /// The longest that sound outlasts its cause and the latency. It is infinite while frozen.
    pub fn tail_s(&self) -> f32 {
        let fading_s = self.chain.vocoders.fading_frames() as f32 / self.sample_rate_hz;
        if self.settings.frozen {
            f32::INFINITY
        } else {
            Vocoders::tail_s(&self.settings) + fading_s
        }
    }

    /// Replaces the voice with the output, as far as the shorter side goes.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], sidechain: Option<[&[f32]; 2]>) {
        self.driver.process(
            &mut *self.chain,
            [left, right],
            Some(sidechain.unwrap_or_default()),
            |_, _| {},
        );
    }

    /// What it is doing.
    pub fn activity(&self) -> Activity {
        let Chain { listener, mixer, vocoders, .. } = &*self.chain;
        let needs_carrier = !(self.settings.mode == Mode::Lpc && self.settings.residual);
        let is_carrier_silent = needs_carrier
            && match self.settings.carrier {
                Carrier::Synth => {
                    self.settings.synth.idle == Idle::Silent && mixer.synth.is_silent()
                }
                Carrier::Sidechain => mixer.is_key_silent(),
                Carrier::Noise => false,
            };
        let mut activity = Activity {
            voice: [0.0; POINTS],
            carrier: [0.0; POINTS],
            result: [0.0; POINTS],
            pitch_hz: listener.pitch_hz,
            unvoiced: if self.driver.is_asleep { 0.0 } else { listener.unvoiced.0[0] },
            is_carrier_silent,
            voices: mixer.synth.voices.sounding(),
            keys_down: mixer.synth.voices.keys_down(),
        };
        vocoders.path.show(&mut activity);
        activity
    }
}
