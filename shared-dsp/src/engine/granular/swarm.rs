//! All clouds and their grains.

use fearless_simd::prelude::*;

use super::cloud::{Cloud, MOST_GRAINS, Touch};
use super::grain::{Bus, Grain, Origin, Scratch, Sources};
use super::recorder::Recorder;
use super::scene::Scene;
use super::settings::MOST_SIZE_S;
use super::{Live, Settings, Sound, Source, Timing, filters, layers};
use crate::effect::{Block, Ceiling, Extent, Hush, Track, Work};
use crate::envelope::Rates;
use crate::simd::ROW_LANES;
use crate::smooth::Smoother;
use crate::transport::Transport;
use crate::voice::{Action, SLOTS, Voices};

/// The cloud that needs no key follows those of the keys.
pub(super) const FREE: usize = SLOTS;
/// Room for the chance of more than the usual.
const GRAIN_ROOM: usize = MOST_GRAINS + MOST_GRAINS / 4;

/// What waits for the sound to fade, and what it has replaced.
#[derive(Debug, Default)]
pub(super) struct Change {
    pub(super) file: Option<Option<Box<Sound>>>,
    pub(super) live: Option<Box<Live>>,
}

#[derive(Debug)]
pub(super) struct Swarm {
    pub(super) settings: Settings,
    pub(super) song: Transport,
    pub(super) rate_hz: f64,
    pub(super) now: i64,
    pub(super) recorder: Recorder,
    pub(super) file: Option<Box<Sound>>,
    pub(super) coming: Change,
    pub(super) gone: Change,
    pub(super) hush: Hush,
    pub(super) voices: Voices,
    pub(super) clouds: Box<[Cloud]>,
    /// The clouds that sound, the newest last.
    pub(super) active: Vec<u8>,
    pub(super) grains: Vec<Grain>,
    notes: u32,
    rates: Rates,
    gains: Box<[Track]>,
    buses: Box<[[Block; 2]]>,
    scratch: (Scratch, [Block; ROW_LANES]),
    ceiling: Ceiling,
}

/// A macro, so that it borrows only the fields that it names.
macro_rules! scene {
    ($swarm:expr) => {
        Scene {
            settings: &$swarm.settings,
            sources: Sources { live: &$swarm.recorder.live, file: $swarm.file.as_deref() },
            origin: $swarm.origin(),
            rate_hz: $swarm.rate_hz,
            song: $swarm.song,
            now: $swarm.now,
            head: $swarm.recorder.live.head,
            is_recording: !$swarm.recorder.is_stopped(),
            is_running: $swarm.recorder.is_running(),
            clouds: ($swarm.active.len() - 1).max(1),
        }
    };
}

impl Swarm {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let settings = Settings::default();
        Self {
            settings,
            song: Transport::default(),
            rate_hz: sample_rate_hz.into(),
            now: 0,
            recorder: Recorder::new(sample_rate_hz),
            file: None,
            coming: Change::default(),
            gone: Change::default(),
            hush: Hush::new(sample_rate_hz),
            voices: Voices::new(),
            clouds: vec![Cloud::default(); SLOTS + 1].into(),
            active: (0..=FREE as u8).rev().collect(),
            grains: Vec::with_capacity(GRAIN_ROOM),
            notes: 0,
            rates: Rates::new(&settings.envelope, sample_rate_hz),
            gains: vec![Track::new(Smoother::new(sample_rate_hz)); SLOTS].into(),
            buses: vec![[Block::SILENT; 2]; SLOTS + 1].into(),
            scratch: (Scratch::EMPTY, [Block::SILENT; ROW_LANES]),
            ceiling: Ceiling::new(sample_rate_hz),
        }
    }

    pub(super) fn scene(&self) -> Scene<'_> {
        scene!(self)
    }

    fn origin(&self) -> Origin {
        match self.settings.source {
            Source::Live => Origin::Live,
            Source::File if self.file.is_some() => Origin::File,
            Source::File => Origin::Texture(self.settings.texture),
            Source::Sine => Origin::Sine,
        }
    }

    pub(super) fn reset(&mut self) {
        (self.now, self.notes, self.song) = (0, 0, Transport::default());
        self.voices.reset();
        self.active.truncate(1);
        self.hush.cancel();
        self.rest();
    }

    /// Ends every grain, and takes what was waiting for that.
    pub(super) fn take_changes(&mut self) {
        self.grains.clear();
        if let Some(file) = self.coming.file.take_if(|_| self.gone.file.is_none()) {
            self.gone.file = Some(std::mem::replace(&mut self.file, file));
        }
        if let Some(live) = self.coming.live.take_if(|_| self.gone.live.is_none()) {
            self.gone.live = Some(std::mem::replace(&mut self.recorder.live, live));
            self.recorder.restart();
        }
        self.clouds[FREE] = Cloud::new(self.now, 0);
        self.take_actions();
        self.meet_grid();
    }

    /// Before the scan changes its speed.
    fn note_scans(&mut self) {
        let scene = scene!(self);
        for &slot in &self.active {
            let cloud = &mut self.clouds[usize::from(slot)];
            cloud.scanned = (self.now as f64, cloud.moved(&scene, self.now as f64));
        }
    }

    pub(super) fn meet_grid(&mut self) {
        let scene = scene!(self);
        for &slot in self.active.iter().filter(|_| self.settings.timing == Timing::Grid) {
            self.clouds[usize::from(slot)].next_onset = scene.grid_from(self.now as f64);
        }
    }

    pub(super) fn set(&mut self, settings: &Settings) {
        self.note_scans();
        let (origin, before, now) =
            (self.origin(), std::mem::replace(&mut self.settings, *settings), self.now as f64);
        self.recorder.set(settings);
        // At the original speed, the live source catches up with its input.
        let has_caught_up = origin == Origin::Live && self.scene().drift() == 0.0;
        let is_placed = settings.speed == 0.0 && settings.position != before.position;
        let starts_over = origin != self.origin() || has_caught_up || is_placed;
        for &slot in &self.active {
            let cloud = &mut self.clouds[usize::from(slot)];
            let wait = (cloud.next_onset - now).max(0.0);
            cloud.next_onset += wait * (f64::from(before.density_hz / settings.density_hz) - 1.0);
            if (before.timing, before.masks[3].is_some())
                != (settings.timing, settings.masks[3].is_some())
            {
                cloud.next_onset = now;
            }
            if starts_over {
                cloud.scanned.1 = 0.0;
            }
        }
        self.rates = Rates::new(&settings.envelope, self.rate_hz as f32);
        self.voices.set(settings.playing);
        self.take_actions();
        self.meet_grid();
    }

    pub(super) fn take_actions(&mut self) {
        while let Some((slot, action)) = self.voices.next_action() {
            match action {
                Action::Start => {
                    self.notes += 1;
                    self.clouds[slot] = Cloud::new(self.now, self.notes);
                    self.clouds[slot].envelope.start();
                    self.gains[slot].set(self.gain_of(slot), true);
                    self.grains.retain(|grain| usize::from(grain.cloud) != slot);
                    self.active.retain(|&other| usize::from(other) != slot);
                    self.active.push(slot as u8);
                }
                Action::Slur => {}
                Action::Release => self.clouds[slot].envelope.release(),
                Action::Stop => self.clouds[slot].envelope.stop(),
            }
        }
        let mut is_paused = self.settings.needs_notes;
        for index in 1..self.active.len() {
            let slot = usize::from(self.active[index]);
            self.gains[slot].set(self.gain_of(slot), false);
            is_paused |= self.clouds[slot].envelope.is_held();
        }
        self.clouds[FREE].is_paused = is_paused;
    }

    fn gain_of(&self, slot: usize) -> f32 {
        let controls = self.voices.controls(slot, 0.0);
        controls.gain
            * (1.0 - self.settings.velocity * (1.0 - controls.velocity * controls.velocity))
    }

    /// How long it goes on after its input and its keys.
    pub(super) fn tail_s(&self) -> f32 {
        let (settings, scene) = (&self.settings, self.scene());
        let size_s = if settings.masks[2].is_some() {
            MOST_SIZE_S
        } else {
            (1.25 * settings.size_s * settings.size_scatter_octaves.exp2()).min(1.25 * MOST_SIZE_S)
        };
        let rest_s = self.grains.iter().map(|grain| grain.frames[1] - self.now).max().unwrap_or(0)
            as f32
            / self.rate_hz as f32;
        let ends = !settings.loops && settings.speed != 0.0 && settings.masks[0].is_none();
        rest_s.max(size_s)
            + match scene.sources.sound(scene.origin) {
                _ if settings.needs_notes => settings.envelope.tail_s(),
                Some(sound) if ends => {
                    sound.length_s() / settings.speed.abs() + settings.envelope.tail_s()
                }
                None if scene.origin == Origin::Live
                    && !settings.frozen
                    && settings.feedback == 0.0 =>
                {
                    settings.buffer_s + (16.0 * size_s).min(12.0) + 0.1
                }
                _ => f32::INFINITY,
            }
    }

    #[inline(always)]
    fn bear<S: Simd>(&mut self, simd: S, before: (usize, bool, bool), frames: usize) {
        let scene =
            Scene { head: before.0, is_recording: before.1, is_running: before.2, ..scene!(self) };
        for &slot in &self.active {
            let cloud = &mut self.clouds[usize::from(slot)];
            while cloud.next_onset <= (self.now + frames as i64 - 1) as f64 {
                let touch = if usize::from(slot) == FREE {
                    Touch::default()
                } else {
                    let controls = self.voices.controls(slot.into(), 0.0);
                    let semitones = controls.pitch_semitones + controls.bend_semitones + 9.0;
                    Touch {
                        semitones,
                        pan: controls.pan,
                        wheel: controls.wheel,
                        pressure: controls.pressure.max(controls.breath),
                        timbre: controls.timbre,
                    }
                };
                let grain =
                    cloud.bear(simd, &scene, touch).filter(|_| self.grains.len() < GRAIN_ROOM);
                self.grains.extend(grain.map(|grain| Grain { cloud: slot, ..grain }));
            }
        }
    }

    #[inline(always)]
    fn play_grains<S: Simd>(&mut self, simd: S, extent: Extent) {
        let sources = Sources { live: &self.recorder.live, file: self.file.as_deref() };
        for &slot in &self.active {
            self.buses[usize::from(slot)]
                .iter_mut()
                .for_each(|side| side.0[..extent.rows().end * ROW_LANES].fill(0.0));
        }
        let (mut batch, mut count, (scratch, blocks)) =
            ([0; filters::GRAINS], 0, &mut self.scratch);
        // The filtered come last, so that the sum is rounded alike at any block size.
        for grain in self.grains.iter().filter(|grain| grain.filter.is_none()) {
            let rows = grain.rows(self.now, extent);
            if !rows.is_empty() {
                let mut bus = Bus(&mut self.buses[usize::from(grain.cloud)]);
                grain.read(simd, (sources, scratch), self.now, rows, &mut bus);
            }
        }
        for index in 0..self.grains.len() {
            let grain = &self.grains[index];
            if grain.filter.is_some() && !grain.rows(self.now, extent).is_empty() {
                (batch[count], count) = (index, count + 1);
            }
            if count == filters::GRAINS || count > 0 && index + 1 == self.grains.len() {
                filters::play(
                    simd,
                    (&mut self.grains, &batch[..count]),
                    (sources, scratch, blocks),
                    &mut self.buses,
                    self.now,
                    extent,
                );
                count = 0;
            }
        }
    }

    fn end_tick(&mut self) {
        self.voices.advance((crate::effect::BLOCK_FRAMES as f64 / self.rate_hz) as f32);
        self.active.retain(|&slot| {
            let has_ended =
                usize::from(slot) != FREE && self.clouds[usize::from(slot)].envelope.has_ended();
            if has_ended {
                self.voices.finish(slot.into());
            }
            !has_ended
        });
        self.grains.retain(|grain| {
            grain.frames[1] > self.now
                && (usize::from(grain.cloud) == FREE
                    || !self.clouds[usize::from(grain.cloud)].envelope.has_ended())
        });
    }
}

impl Work for Swarm {
    fn most_frames(&self) -> usize {
        self.recorder.most_frames().min(self.hush.most_frames())
    }

    fn resting_frames(&self) -> usize {
        let settings = &self.settings;
        // What has been recorded is kept for the keys, for as long as they could reach it.
        let kept_s = f64::from(settings.buffer_s) + 15.0;
        let is_busy = self.active.len() > 1 || self.recorder.is_holding();
        match settings.source {
            _ if is_busy || self.hush.is_fading() => usize::MAX,
            Source::Live if settings.feedback == 0.0 || settings.needs_notes => {
                (kept_s * self.rate_hz) as usize
            }
            Source::File | Source::Sine if settings.needs_notes && self.grains.is_empty() => 0,
            _ => usize::MAX,
        }
    }

    fn rest(&mut self) {
        self.recorder.restart();
        self.ceiling = Ceiling::new(self.rate_hz as f32);
        self.take_changes();
    }

    fn skip(&mut self, frames: usize) {
        self.now += frames as i64;
        self.clouds[FREE] = Cloud::new(self.now, 0);
        self.take_actions();
        self.meet_grid();
    }

    #[inline(always)]
    fn process<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [Block; 2],
        _: &[Block; 2],
        extent: Extent,
    ) {
        let before =
            (self.recorder.live.head, !self.recorder.is_stopped(), self.recorder.is_running());
        let drift = self.scene().drift();
        self.recorder.record(simd, audio, extent);
        self.bear(simd, before, extent.frames());
        self.play_grains(simd, extent);
        crate::effect::copy(simd, audio, &self.buses[FREE], extent);
        for slot in self.active[1..].iter().map(|&slot| usize::from(slot)) {
            let levels = &mut self.scratch.1[0];
            self.clouds[slot].envelope.fill(&self.rates, &mut levels.0[..extent.frames()]);
            self.gains[slot].advance(extent);
            for row in extent.rows() {
                let gain = levels.get(simd, row) * self.gains[slot].values.get(simd, row);
                for (sum, side) in audio.iter_mut().zip(&self.buses[slot]) {
                    sum.put(row, side.get(simd, row).mul_add(gain, sum.get(simd, row)));
                }
            }
        }
        self.ceiling.limit(simd, audio, 1.0, extent);
        let has_faded = self.hush.fade(audio, extent);
        self.recorder.hear_back(audio, extent);
        self.now += extent.frames() as i64;
        if before.2 != self.recorder.is_running() {
            for cloud in self.active.iter().map(|&slot| usize::from(slot)) {
                let scanned = &mut self.clouds[cloud].scanned;
                *scanned = (self.now as f64, scanned.1 + (self.now as f64 - scanned.0) * drift);
            }
        }
        if before.1 && self.recorder.is_stopped() {
            // They counted on a head that moves. Past it they now find the silence that it faded to.
            for grain in self.grains.iter_mut().filter(|grain| grain.origin == Origin::Live) {
                grain.limit = grain.limit.min(
                    (self.recorder.live.head / layers::ALL[usize::from(grain.layer)].stride) as i64,
                );
            }
        }
        if has_faded {
            self.rest();
        }
        if extent.is_tick {
            self.end_tick();
        }
    }
}
