//! A wavetable synthesiser. Each note reads a cycle that is made for its own pitch, so nothing aliases.

mod analysis;
mod factory;
mod filter;
mod instrument;
mod knob;
mod line;
mod modulation;
mod oscillator;
mod reader;
mod settings;
mod shaper;
mod table;
mod voice;

pub use analysis::Pitched;
pub use factory::FACTORY_NAMES;
use fearless_simd::dispatch;
use fearless_simd::prelude::*;
pub use instrument::{DYNAMICS_DB, Instrument};
pub use knob::{KNOBS, Knob, OscKnob, Route, Source};
pub use settings::{
    Choice, Filter, HARMONICS, LFO_POINTS, Lfo, MOST_UNISON, Oscillator, ROUTES, Restart, Settings,
    WAVE_POINTS, Warp,
};
pub use shaper::{Loaded, Shaper};
pub use table::{MOST_FRAMES, Table};

use self::line::Span;
use self::modulation::{Modulation, Tick};
use self::oscillator::Scratch;
use self::reader::SPAN_FRAMES;
use self::voice::Voice;
use crate::effect::Block;
use crate::oscillator::Noise;
use crate::simd::{Level, ROW_LANES};
use crate::smooth::{LAG_S, Smoothed, Step};
use crate::transport::Transport;
use crate::tuning::Tuning;
use crate::units::limited_rate;
use crate::voice::{Action, Event, SLOTS, Voices};

const TICK_HZ: f32 = 750.0;
/// It takes the click out of a step in an LFO's curve.
const LFO_LAG_S: f32 = 0.001_5;
/// For new switches, the sound fades out in this time, and in again.
const DUCK_S: f32 = 0.006;
/// The knobs, the routes' depths, the macros, the velocity and the vibrato.
const SMOOTHED: usize = KNOBS + ROUTES + 6;

/// What the newest note is doing.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Activity {
    /// Each knob's place in its range, with its modulation.
    pub travels: [f32; KNOBS],
    /// Each envelope's level.
    pub envelopes: [f32; 3],
    /// The cycles that each LFO has made.
    pub lfo_cycles: [f64; 3],
}

/// The wavetable instrument.
#[derive(Debug)]
pub struct Wavetable {
    level: Level,
    sample_rate_hz: f32,
    settings: Settings,
    /// What waits for the sound to duck.
    waiting: Option<Settings>,
    /// From zero, when it is silent, up to `duck_frames`.
    unducked: usize,
    duck_frames: usize,
    smoothed: [Smoothed; SMOOTHED],
    /// The knobs' travels at the last tick, and their values.
    mapped: [[f32; KNOBS]; 2],
    routes: Vec<Route>,
    shaper: Shaper,
    noise: Noise,
    keys: Voices,
    voices: Box<[Voice]>,
    /// The slots that sound, the newest last.
    active: Vec<usize>,
    notes: u32,
    /// The frames of a tick, and those of this one that have been played. An event ends it.
    tick_frames: usize,
    done: usize,
    is_stale: bool,
    now: u64,
    /// As of the first frame.
    song: Transport,
    scratch: Box<(Scratch, [Block; ROW_LANES], [Block; 2])>,
}

impl Wavetable {
    /// Builds the engine for the fastest instructions of this processor.
    pub fn new(sample_rate_hz: f32) -> Self {
        Self::with_level(sample_rate_hz, Level::best())
    }

    /// Builds the engine for one instruction set. The rate is limited to 1 to 1536 kHz.
    pub fn with_level(sample_rate_hz: f32, level: Level) -> Self {
        let sample_rate_hz = limited_rate(sample_rate_hz);
        let mut synth = Self {
            level,
            sample_rate_hz,
            settings: Settings::default(),
            waiting: None,
            unducked: 0,
            duck_frames: (DUCK_S * sample_rate_hz) as usize,
            smoothed: [Smoothed::default(); SMOOTHED],
            mapped: [[f32::NAN; KNOBS]; 2],
            routes: Vec::with_capacity(ROUTES),
            shaper: Shaper::default(),
            noise: Noise::new(sample_rate_hz),
            keys: Voices::new(),
            voices: (0..SLOTS)
                .map(|_| Voice::new(Modulation::new(&Settings::default(), 0, [0.0; 3])))
                .collect(),
            active: Vec::with_capacity(SLOTS),
            notes: 0,
            tick_frames: (sample_rate_hz / TICK_HZ).round() as usize,
            done: 0,
            is_stale: true,
            now: 0,
            song: Transport::default(),
            scratch: Box::new((Scratch::EMPTY, [Block::SILENT; ROW_LANES], [Block::SILENT; 2])),
        };
        synth.reset();
        synth
    }

    /// Falls silent, and lets go of all keys. The settings and the file stay.
    pub fn reset(&mut self) {
        self.active.clear();
        self.replace(&self.waiting.unwrap_or(self.settings));
        self.keys.reset();
        (self.notes, self.done, self.now, self.song) = (0, 0, 0, Transport::default());
    }

    /// Moves smoothly to the new settings. For a new filter, count of copies or route the sound ducks for 12 ms.
    pub fn set(&mut self, settings: &Settings) {
        let settings = settings.limited();
        if self.active.is_empty()
            || self.waiting.is_some()
            || settings.switches() != self.settings.switches()
        {
            self.replace(&settings);
        } else {
            self.apply(&settings, false);
        }
    }

    /// Ducks over to the new settings, without the sounds between. For presets.
    pub fn replace(&mut self, settings: &Settings) {
        self.waiting = Some(settings.limited());
        if let Some(settings) =
            self.waiting.take_if(|_| self.active.is_empty() || self.unducked == 0)
        {
            self.unducked = if self.active.is_empty() { self.duck_frames } else { 0 };
            self.apply(&settings, true);
        }
    }

    fn apply(&mut self, settings: &Settings, jump: bool) {
        let travels: [f32; KNOBS] = std::array::from_fn(|index| {
            if jump || settings.knobs[index] != self.settings.knobs[index] {
                Knob::ALL[index].travel(settings.knobs[index])
            } else {
                self.smoothed[index].target()
            }
        });
        let goals = travels
            .into_iter()
            .chain(settings.routes.map(|route| route.map_or(0.0, |route| route.depth)))
            .chain(settings.macros)
            .chain([settings.velocity, settings.vibrato_cents]);
        for (smoothed, goal) in self.smoothed.iter_mut().zip(goals) {
            smoothed.set(goal);
            if jump {
                smoothed.advance(Step::ARRIVE);
            }
        }
        self.active.iter().filter(|_| jump).for_each(|&slot| self.voices[slot].jump());
        self.shaper.set(settings);
        self.keys.set(settings.playing);
        self.settings = *settings;
        self.take_actions();
    }

    /// Fades over to another file's tables. What comes back is to be freed off the audio thread.
    pub fn load(&mut self, loaded: Option<Box<Loaded>>) -> Option<Box<Loaded>> {
        self.shaper.load(loaded)
    }

    /// Acts from the next frame.
    pub fn play(&mut self, event: Event) {
        self.keys.play(event);
        self.take_actions();
    }

    fn take_actions(&mut self) {
        self.is_stale = true;
        while let Some((slot, action)) = self.keys.next_action() {
            match action {
                Action::Start => {
                    let seconds = self.now as f64 / f64::from(self.sample_rate_hz);
                    let beats = self.song.position_beats.unwrap_or(0.0)
                        + seconds * self.song.tempo_bpm / 60.0;
                    let free = [0, 1, 2].map(|lfo| {
                        self.settings.lfos[lfo]
                            .cycle_beats
                            .map_or(seconds * f64::from(self.settings[Knob::Rate(lfo)]), |cycle| {
                                beats / f64::from(cycle)
                            })
                    });
                    self.notes += 1;
                    self.voices[slot].start(Modulation::new(&self.settings, self.notes, free));
                    self.active.retain(|&other| other != slot);
                    self.active.push(slot);
                }
                Action::Slur => {}
                Action::Release => self.voices[slot].modulation.is_lifted = true,
                Action::Stop => self.voices[slot].modulation.envelopes[0].stop(),
            }
        }
    }

    /// Retunes the keys.
    pub fn set_tuning(&mut self, tuning: &Tuning) {
        self.keys.set_tuning(tuning);
    }

    /// Gives the tempo and position at the next frame. Call it only when they change course.
    pub fn set_transport(&mut self, transport: Transport) {
        self.song = transport.before(self.now as f64, self.sample_rate_hz.into());
    }

    /// The longest that sound outlasts its key.
    pub fn tail_s(&self) -> f32 {
        let release = Knob::Envelope(0, 3);
        let longest_s = |settings: &Settings| {
            let routes = settings.routes.iter().flatten().filter(|route| route.target == release);
            release.value(
                release.travel(settings[release])
                    + routes.map(|route| 1.2 * route.depth.abs()).sum::<f32>(),
            )
        };
        let sounding = self.active.iter().map(|&slot| self.voices[slot].release_s());
        1.7 * self
            .waiting
            .iter()
            .chain([&self.settings])
            .map(longest_s)
            .chain(sounding)
            .fold(0.0, f32::max)
            + 0.06
    }

    #[inline(always)]
    fn start_tick(&mut self) {
        let played_s = self.done as f64 / f64::from(self.sample_rate_hz);
        let steps = [LAG_S, LFO_LAG_S].map(|lag_s| Step::new(played_s as f32, lag_s));
        self.keys.advance(played_s as f32);
        self.smoothed.iter_mut().for_each(|smoothed| smoothed.advance(steps[0]));
        let ahead = Step::new(TICK_HZ.recip(), LAG_S);
        let now = self.smoothed.map(|smoothed| smoothed.after(ahead));
        let [travels, values] = &mut self.mapped;
        for index in 0..KNOBS {
            if std::mem::replace(&mut travels[index], now[index]) != now[index] {
                values[index] = Knob::ALL[index].value(now[index]);
            }
        }
        self.routes.clear();
        for (route, &depth) in self.settings.routes.iter().zip(&now[KNOBS..]) {
            self.routes.extend(route.map(|route| Route { depth, ..route }));
        }
        let tick = Tick {
            settings: &self.settings,
            travels,
            values,
            routes: &self.routes,
            macros: std::array::from_fn(|index| now[KNOBS + ROUTES + index]),
            touch: [now[SMOOTHED - 2], now[SMOOTHED - 1]],
            sample_rate_hz: self.sample_rate_hz,
            frames: self.tick_frames,
            tempo_bpm: self.song.tempo_bpm,
            played_s,
            steps,
            left: 1.0 - self.done as f32 / self.tick_frames as f32,
        };
        for &slot in &self.active {
            self.voices[slot].aim(
                &tick,
                &self.keys.controls(slot, 0.5 / TICK_HZ),
                &mut self.shaper,
            );
        }
        for slot in self.active.extract_if(.., |slot| self.voices[*slot].has_ended()) {
            self.keys.finish(slot);
        }
        (self.done, self.is_stale) = (0, false);
    }

    /// Returns how many frames it made.
    #[inline(always)]
    fn play_span<S: Simd>(&mut self, simd: S, left: &mut [f32], right: &mut [f32]) -> usize {
        if self.is_stale {
            self.start_tick();
        }
        let fades = self.active.iter().map(|&slot| self.voices[slot].most_frames());
        let most = if self.waiting.is_some() { self.unducked } else { SPAN_FRAMES };
        let frames = fades.fold(
            left.len().min(self.tick_frames - self.done).min(most).min(SPAN_FRAMES),
            usize::min,
        );
        let (span, (scratch, blocks, output)) = (
            Span { done: self.done, frames, per_frame: (self.tick_frames as f32).recip() },
            &mut *self.scratch,
        );
        output.iter_mut().for_each(|side| side.0[..SPAN_FRAMES].fill(0.0));
        for batch in self.active.chunks(filter::VOICES) {
            for (&slot, sides) in batch.iter().zip(blocks.chunks_exact_mut(2)) {
                self.voices[slot].play(
                    simd,
                    (&self.settings, &self.shaper, &self.noise),
                    scratch,
                    sides,
                    span,
                );
            }
            if self.settings.filter != Filter::Off {
                let mut states = [filter::State::default(); filter::VOICES];
                states
                    .iter_mut()
                    .zip(batch)
                    .for_each(|(state, &slot)| *state = self.voices[slot].filter);
                filter::play(simd, self.settings.filter, &mut states[..batch.len()], blocks, span);
                states
                    .iter()
                    .zip(batch)
                    .for_each(|(state, &slot)| self.voices[slot].filter = *state);
            }
            for (&slot, sides) in batch.iter().zip(blocks.chunks_exact(2)) {
                self.voices[slot].mix(simd, sides, output, span);
            }
        }
        for n in
            0..if self.waiting.is_some() || self.unducked < self.duck_frames { frames } else { 0 }
        {
            self.unducked = if self.waiting.is_some() {
                self.unducked - 1
            } else {
                (self.unducked + 1).min(self.duck_frames)
            };
            let share = self.unducked as f32 / self.duck_frames as f32;
            output.iter_mut().for_each(|side| side.0[n] *= share * share * (3.0 - 2.0 * share));
        }
        left[..frames].copy_from_slice(&output[0].0[..frames]);
        right[..frames].copy_from_slice(&output[1].0[..frames]);
        self.done += frames;
        self.is_stale = self.done == self.tick_frames;
        if let Some(settings) = self.waiting.take_if(|_| self.unducked == 0) {
            self.apply(&settings, true);
        }
        frames
    }

    /// Fills both sides, as far as the shorter goes.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let (frames, mut done) = (left.len().min(right.len()), 0);
        while done < frames && (!self.active.is_empty() || self.waiting.is_some()) {
            done += dispatch!(self.level.token, simd => self.play_span(simd, &mut left[done..frames], &mut right[done..frames]));
        }
        if done < frames {
            left[done..frames].fill(0.0);
            right[done..frames].fill(0.0);
            self.smoothed.iter_mut().for_each(|smoothed| smoothed.advance(Step::ARRIVE));
            (self.done, self.unducked) = (0, self.duck_frames);
        }
        self.now += frames as u64;
    }

    /// The notes that sound, and one bit for each key that is down.
    pub fn keys(&self) -> (usize, u128) {
        (self.keys.sounding(), self.keys.keys_down())
    }

    /// While a note sounds.
    pub fn activity(&self) -> Option<Activity> {
        let voice = &self.voices[*self.active.last()?].modulation;
        Some(Activity {
            travels: voice.travels,
            envelopes: voice.envelopes.map(|envelope| envelope.level()),
            lfo_cycles: voice.lfos.map(|lfo| lfo.cycles),
        })
    }
}
