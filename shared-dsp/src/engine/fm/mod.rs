//! Six operators in a free matrix of phase, amplitude and ring modulation (Chowning 1973).

mod activity;
mod algorithm;
mod bank;
mod control;
mod group;
mod kernel;
mod keyboard;
mod notes;
mod patch;
mod plan;
mod settings;
mod solo;

pub use activity::OperatorActivity;
pub use algorithm::Algorithm;
use fearless_simd::dispatch;
pub use keyboard::dx7_stage_time_s;
pub use settings::{KeyScaling, Lfo, Matrix, OPERATORS, Operator, Response, Route, Settings};

use self::bank::{Bank, MAX_COPIES};
use self::control::{FADE_S, Interval, Tick};
use self::kernel::Buffers;
use crate::filter::DcBlocker;
use crate::oscillator::LfoClock;
pub use crate::oscillator::{LfoWave, Wave};
use crate::simd::Level;
use crate::transport::Transport;
use crate::tuning::Tuning;
use crate::units::limited_rate;
use crate::voice::{Event, Voices};

/// The frames in a tick at 44.1 or 48 kHz.
const TICK_FRAMES: usize = 32;

/// The FM instrument. It has no latency.
#[derive(Debug)]
pub struct Fm {
    level: Level,
    sample_rate_hz: f32,
    voices: Voices,
    bank: Bank,
    /// The voices as they were before a change that cannot be smoothed, while they fade out.
    former: Bank,
    is_crossfading: bool,
    /// Settings that wait for the crossfade to end.
    waiting: Option<Settings>,
    buffers: Box<Buffers>,
    dc_blocker: DcBlocker,
    lfo: LfoClock,
    transport: Transport,
    seed: u32,
    /// An event may have changed the controls of a voice.
    has_moved: bool,
    tick: Interval,
    tick_frames: usize,
    /// The frames of the present tick that have played. Zero between ticks.
    played: usize,
    /// The fraction of the last tick that an event cut off.
    left: f32,
    /// The filters have emptied once this has run out.
    ringing_s: f32,
    idle_frames: u64,
}

impl Fm {
    /// Builds the engine for the fastest instructions of this processor.
    pub fn new(sample_rate_hz: f32) -> Self {
        Self::with_level(sample_rate_hz, Level::best())
    }

    /// Builds the engine for one instruction set. The rate is limited to 1 to 1536 kHz.
    pub fn with_level(sample_rate_hz: f32, level: Level) -> Self {
        let sample_rate_hz = limited_rate(sample_rate_hz);
        let tick_frames =
            TICK_FRAMES * ((sample_rate_hz / patch::NOMINAL_RATE_HZ).round() as usize).max(1);
        let mut fm = Self {
            level,
            sample_rate_hz,
            voices: Voices::new(),
            bank: Bank::new(),
            former: Bank::new(),
            is_crossfading: false,
            waiting: None,
            buffers: Box::default(),
            dc_blocker: DcBlocker::new(sample_rate_hz),
            lfo: LfoClock::default(),
            transport: Transport::default(),
            seed: 0,
            has_moved: false,
            tick: Interval::new(tick_frames as f32 / sample_rate_hz),
            tick_frames,
            played: 0,
            left: 0.0,
            ringing_s: 0.0,
            idle_frames: 0,
        };
        fm.set(&Settings::default());
        fm
    }

    /// Falls silent and forgets every key and controller. The settings and the tuning stay.
    pub fn reset(&mut self) {
        let settings = self.waiting.take().unwrap_or(self.bank.patch.settings);
        self.voices.reset();
        self.bank.reset();
        self.former.reset();
        self.dc_blocker.reset();
        (self.lfo, self.transport) = Default::default();
        (self.is_crossfading, self.seed, self.played, self.left) = (false, 0, 0, 0.0);
        (self.ringing_s, self.idle_frames) = (0.0, 0);
        self.set(&settings);
    }

    /// Sounding notes move smoothly to the new settings.
    pub fn set(&mut self, settings: &Settings) {
        let settings = settings.limited();
        self.interrupt();
        let needs_crossfade = self.waiting.is_some()
            || patch::differ_in_structure(&self.bank.patch.settings, &settings);
        self.apply(settings, needs_crossfade);
    }

    /// Sounding notes crossfade to the new settings, without the sounds between. For presets.
    pub fn replace(&mut self, settings: &Settings) {
        self.interrupt();
        self.apply(settings.limited(), true);
    }

    /// Retunes the notes that start from now on.
    pub fn set_tuning(&mut self, tuning: &Tuning) {
        self.voices.set_tuning(tuning);
    }

    /// Gives the tempo and position at the next frame. Call it only when they change course.
    pub fn set_transport(&mut self, transport: Transport) {
        if self.bank.patch.settings.lfo.cycle_beats.is_some() || !self.bank.is_active() {
            self.interrupt();
        }
        // The transport is kept as of the start of the tick.
        self.transport = transport.before(self.played as f64, self.sample_rate_hz.into());
    }

    /// Acts from the next frame.
    pub fn play(&mut self, event: Event) {
        self.interrupt();
        self.voices.play(event);
        self.take_actions();
        self.has_moved = true;
    }

    /// The longest that sound goes on after the last key and pedal are up.
    pub fn tail_s(&self) -> f32 {
        patch::release_s(self.waiting.as_ref().unwrap_or(&self.bank.patch.settings))
            + 2.0 * FADE_S
            + DcBlocker::DRAINED_S
    }

    /// Fills both slices, as far as the shorter goes.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let frames = left.len().min(right.len());
        left[..frames].fill(0.0);
        right[..frames].fill(0.0);
        let mut done = 0;
        while done < frames {
            if self.played == 0 && !self.start_tick() {
                self.idle_frames += (frames - done) as u64;
                return;
            }
            let end = frames.min(done + self.tick_frames - self.played);
            let (left, right) = (&mut left[done..end], &mut right[done..end]);
            let (buffers, played, tick_frames) =
                (&mut *self.buffers, self.played, self.tick_frames);
            for bank in [Some(&mut self.bank), self.is_crossfading.then_some(&mut self.former)]
                .into_iter()
                .flatten()
            {
                dispatch!(self.level.token, simd => bank.render(simd, buffers, played, tick_frames, [&mut *left, &mut *right]));
            }
            self.dc_blocker.process(left, right, !self.bank.is_active());
            self.played += end - done;
            done = end;
            if self.played == self.tick_frames {
                self.interrupt();
            }
        }
    }

    /// Returns false if there is nothing to play.
    fn start_tick(&mut self) -> bool {
        if self.bank.is_active() {
            self.ringing_s = DcBlocker::DRAINED_S;
        } else if self.ringing_s <= 0.0 {
            return false;
        }
        self.follow_player();
        self.time_lfo();
        let lfo_phase = self.lfo.phase_after(self.tick.seconds.into());
        let tick = Tick {
            length: self.tick,
            left: self.left,
            per_sample: 1.0 / self.tick_frames as f32,
            lfo_phase,
        };
        for bank in [Some(&mut self.bank), self.is_crossfading.then_some(&mut self.former)]
            .into_iter()
            .flatten()
        {
            dispatch!(self.level.token, simd => bank.aim(simd, tick));
        }
        true
    }

    fn time_lfo(&mut self) {
        let lfo = &self.bank.patch.settings.lfo;
        let Some(cycle_beats) = lfo.cycle_beats.map(f64::from) else {
            self.lfo.rate_hz = lfo.rate_hz.into();
            return;
        };
        self.lfo.rate_hz = self.transport.tempo_bpm / 60.0 / cycle_beats;
        if let Some(position_beats) = self.transport.position_beats.filter(|_| !lfo.key_sync) {
            self.lfo.cycles = position_beats / cycle_beats;
        }
    }

    /// Ends the tick here, so that what comes next acts from its own frame.
    fn interrupt(&mut self) {
        let frames = std::mem::take(&mut self.played);
        let frame_s = f64::from(self.sample_rate_hz).recip();
        self.transport = self
            .transport
            .after((std::mem::take(&mut self.idle_frames) + frames as u64) as f64 * frame_s);
        if frames == 0 {
            return;
        }
        let is_whole = frames == self.tick_frames;
        let played =
            if is_whole { self.tick } else { Interval::new(frames as f32 / self.sample_rate_hz) };
        self.left = 1.0 - frames as f32 / self.tick_frames as f32;
        for bank in [Some(&mut self.bank), self.is_crossfading.then_some(&mut self.former)]
            .into_iter()
            .flatten()
        {
            dispatch!(self.level.token, simd => bank.advance(simd, &played, is_whole));
        }
        self.voices.advance(played.seconds);
        self.lfo.advance(frames as f64 * frame_s);
        self.dc_blocker.flush();
        self.ringing_s -= played.seconds;
        self.retire();
        if self.ringing_s <= 0.0 && !self.bank.is_active() {
            self.dc_blocker.reset();
            self.bank.decimator.reset();
            self.bank.patch.arrive();
        }
        if !self.is_crossfading
            && let Some(settings) = self.waiting
        {
            self.apply(settings, true);
        }
    }

    fn apply(&mut self, mut settings: Settings, needs_crossfade: bool) {
        let before = self.bank.patch.settings;
        let is_active = self.bank.is_active();
        let crossfades = needs_crossfade && is_active && !self.is_crossfading;
        self.waiting = (needs_crossfade && is_active && !crossfades).then_some(settings);
        if self.waiting.is_some() {
            settings = patch::with_switches_of(settings, &before);
        }
        if crossfades {
            self.former.fade_out_copy_of(&self.bank);
            self.is_crossfading = true;
            self.bank.decimator.reset();
            self.bank.groups.iter_mut().for_each(group::Group::fade_in_anew);
        }
        self.bank.patch.set(&settings, self.sample_rate_hz, crossfades || !is_active);

        let keys_differ = (before.transpose_semitones, before.response)
            != (settings.transpose_semitones, settings.response);
        let changed = |op: &usize| {
            crossfades || keys_differ || before.operators[*op] != settings.operators[*op]
        };
        let operators = (0..OPERATORS).filter(changed).fold(0, |set, op| set | 1 << op);
        if operators != 0 {
            self.rekey(None, operators, crossfades);
        }
        let mut playing = settings.playing;
        playing.polyphony = playing.polyphony.min(MAX_COPIES / settings.unison);
        self.voices.set(playing);
        self.take_actions();
        self.has_moved = true;
    }
}
