//! Reverberation: five kinds of algorithmic room, and convolution with no latency.

mod analysis;
mod built_in;
mod convolver;
mod fit;
mod relay;
mod response;
mod room;
mod settings;
mod wet;

pub use analysis::{Analysis, BANDS_HZ};
pub use convolver::Convolution;
use fearless_simd::prelude::*;
pub use response::Response;
pub use settings::{Character, Layout, Mode, Settings, Shape};

use self::relay::{Fade, Relay, TAIL_FADE_S};
use self::room::Room;
use self::wet::{Finish, Predelay};
use crate::effect::{Block, Driver, Extent, Work, copy};
use crate::simd::Level;
use crate::transport::Transport;
use crate::units::limited_rate;

const CLEAR_FADE_S: f32 = 0.015;
/// Two handovers, and the ringing of the filters at their lowest.
const AFTERMATH_S: f32 = 2.0 * TAIL_FADE_S + 0.5;

#[derive(Debug)]
struct Spaces {
    settings: Settings,
    tempo_bpm: f64,
    sample_rate_hz: f32,
    predelay: Predelay,
    rooms: Relay<Room>,
    built_in: Box<Convolution>,
    loaded: Option<Box<Convolution>>,
    /// The response before, while it fades and until it is taken away.
    replaced: Option<Box<Convolution>>,
    finish: Finish,
    /// They shut for a clearing, and then the input opens again.
    gates: [Fade; 2],
    blocks: [[Block; 2]; 2],
    is_waiting: bool,
    is_resting: bool,
}

impl Spaces {
    fn steer(&mut self, jump: bool) {
        let settings = &self.settings;
        self.predelay.wanted_frames =
            (settings.predelay_s_at(self.tempo_bpm) * self.sample_rate_hz).round() as usize;
        if jump {
            self.predelay.restart();
        }
        self.predelay.steer();
        self.finish.set(settings, jump);
        let wanted = |mode| Some(settings).filter(|_| settings.mode == mode);
        let convolved = wanted(Mode::Convolution);
        self.is_waiting = self.rooms.steer(wanted(Mode::Algorithmic), jump)
            | self.built_in.relay.steer(convolved.filter(|_| self.loaded.is_none()), jump)
            | self.loaded.as_mut().is_some_and(|loaded| loaded.relay.steer(convolved, jump));
    }

    fn tail_s(&self) -> f32 {
        let own_s = match self.settings.mode {
            _ if self.settings.frozen => f32::INFINITY,
            Mode::Algorithmic => Room::tail_s(&self.settings),
            Mode::Convolution => {
                self.loaded.as_ref().unwrap_or(&self.built_in).length_s(&self.settings.shape)
            }
        };
        own_s + self.settings.predelay_s_at(self.tempo_bpm) + AFTERMATH_S
    }
}

impl Work for Spaces {
    fn resting_frames(&self) -> usize {
        (self.tail_s() * self.sample_rate_hz) as usize
    }

    fn rest(&mut self) {
        self.rooms.stop();
        for convolution in
            self.loaded.iter_mut().chain(&mut self.replaced).chain([&mut self.built_in])
        {
            convolution.relay.stop();
        }
        self.gates.iter_mut().for_each(|gate| gate.open(true));
        self.is_resting = true;
    }

    #[inline(always)]
    fn process<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [Block; 2],
        _: &[Block; 2],
        extent: Extent,
    ) {
        if std::mem::take(&mut self.is_resting) {
            self.steer(true);
        }
        let [dry, fed] = &mut self.blocks;
        copy(simd, dry, audio, extent);
        copy(simd, fed, audio, extent);
        self.gates[0].apply(fed, extent);
        self.predelay.process(fed, extent);
        copy(simd, audio, &[Block::SILENT; 2], extent);
        self.rooms.process(simd, fed, audio, extent);
        for convolution in
            self.loaded.iter_mut().chain(&mut self.replaced).chain([&mut self.built_in])
        {
            convolution.relay.process(simd, fed, audio, extent);
        }
        self.finish.process(simd, dry, audio, extent);
        self.gates[1].apply(audio, extent);
        if extent.is_tick && self.gates[1].is_shut() {
            self.rest();
            self.gates[0].open(false);
        } else if extent.is_tick && self.is_waiting {
            self.steer(false);
        }
    }
}

/// The reverb. Its output is all wet, and has no latency.
#[derive(Debug)]
pub struct Reverb {
    driver: Driver,
    spaces: Box<Spaces>,
}

impl Reverb {
    /// Builds the engine for the fastest instructions of this processor.
    pub fn new(sample_rate_hz: f32) -> Self {
        Self::with_level(sample_rate_hz, Level::best())
    }

    /// Builds the engine for one instruction set. The rate is limited to 1 to 1536 kHz.
    pub fn with_level(sample_rate_hz: f32, level: Level) -> Self {
        let sample_rate_hz = limited_rate(sample_rate_hz);
        let room = Room::new(sample_rate_hz);
        let mut spaces = Box::new(Spaces {
            settings: Settings::default(),
            tempo_bpm: Transport::default().tempo_bpm,
            sample_rate_hz,
            predelay: Predelay::new(sample_rate_hz),
            rooms: Relay::new(vec![room.clone(), room], sample_rate_hz),
            built_in: Convolution::new(Response::built_in(), sample_rate_hz),
            loaded: None,
            replaced: None,
            finish: Finish::new(sample_rate_hz),
            gates: [Fade::new(CLEAR_FADE_S, sample_rate_hz); 2],
            blocks: [[Block::SILENT; 2]; 2],
            is_waiting: false,
            is_resting: true,
        });
        spaces.rest();
        Self { driver: Driver::new(level), spaces }
    }

    /// Falls silent. The settings and the response stay.
    pub fn reset(&mut self) {
        self.driver.reset();
        self.spaces.rest();
        self.spaces.tempo_bpm = Transport::default().tempo_bpm;
    }

    fn steer(&mut self) {
        self.driver.quiet_frames = 0;
        if !self.spaces.is_resting {
            self.spaces.steer(false);
        }
    }

    /// Moves smoothly to the new settings.
    pub fn set(&mut self, settings: &Settings) {
        self.spaces.settings = settings.limited();
        self.steer();
    }

    /// Fades the tail out within 20 ms, and forgets it.
    pub fn clear(&mut self) {
        self.spaces.gates[1].is_rising &= self.spaces.is_resting;
    }

    /// Gives the tempo, for a predelay in beats.
    pub fn set_transport(&mut self, transport: Transport) {
        self.spaces.tempo_bpm = transport.tempo_bpm;
        if self.spaces.settings.predelay_beats.is_some() {
            self.steer();
        }
    }

    /// Crossfades to another response, or to the built-in one. Returns one that it no longer needs.
    #[must_use = "it is to be freed off the audio thread"]
    pub fn load(&mut self, convolution: Option<Box<Convolution>>) -> Option<Box<Convolution>> {
        let mut spare = std::mem::replace(&mut self.spaces.loaded, convolution);
        if let Some(before) = spare.as_mut().filter(|before| before.relay.is_running()) {
            before.relay.steer(None, false);
            std::mem::swap(&mut spare, &mut self.spaces.replaced);
        }
        self.steer();
        spare
    }

    /// A response that has faded out since it was replaced.
    #[must_use = "it is to be freed off the audio thread"]
    pub fn take_replaced(&mut self) -> Option<Box<Convolution>> {
        self.spaces.replaced.take_if(|replaced| !replaced.relay.is_running())
    }

    /// The longest that sound outlasts its cause. It is infinite while frozen.
    pub fn tail_s(&self) -> f32 {
        self.spaces.tail_s()
    }

    /// The predelay at the present tempo.
    pub fn predelay_s(&self) -> f32 {
        self.spaces.settings.predelay_s_at(self.spaces.tempo_bpm)
    }

    /// Replaces the input with the output, as far as the shorter side goes.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.driver.process(&mut *self.spaces, [left, right], None, |_, _| {});
    }
}
