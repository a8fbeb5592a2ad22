//! The sources and their reflections, on their way to the channels.

mod steering;

use std::sync::Arc;

use fearless_simd::prelude::*;

use super::aim::{self, S_PER_M, WALLS};
use super::curve::Curve;
use super::ears::Ears;
use super::filters::{LENGTHS_S, taps_in};
use super::flight::{Flight, MOST_DELAY_S};
use super::glide::Glide;
use super::tone::Tone;
use super::{File, Filters, MOST_CHANNELS, Mode, Motion, Settings, Speakers};
use crate::effect::{Block, Extent, Path, Ring, Work};
use crate::resample::Farrow;
use crate::transport::Transport;

/// The most that the walls, or the line of speakers, add.
const ROOM_DELAY_S: f64 = 0.2;
const ARRAY_DELAY_S: f64 = 0.12;
/// The filters' ring.
const RING_S: f64 = 0.03;
const BASS_RING_CYCLES: f64 = 4.0;

/// What a path is set to.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scene {
    /// Folded to fit.
    pub(super) settings: Settings,
    /// As of the first frame.
    pub(super) song: Transport,
    pub(super) outputs: usize,
    /// The count of files that have been loaded.
    pub(super) files: u32,
}

impl Scene {
    /// What cannot change without a crossfade.
    fn switches(&self) -> impl PartialEq {
        let s = &self.settings;
        let are_on = [
            s.width_deg > 0.0,
            s.room > 0.0,
            s.time_difference_s > 0.0,
            s.mono_bass_hz.is_some(),
            s.doppler,
            s.spherical,
            s.reversed,
        ];
        (
            (self.outputs, self.files, are_on),
            (s.mode, s.motion, s.law, s.layout, s.order),
            (s.array_speakers, s.spacing_m, s.array_distance_m),
        )
    }
}

/// A source or a reflection.
#[derive(Debug, Clone, Copy, Default)]
struct Voice {
    gains: [Curve; MOST_CHANNELS],
    delays: [Curve; MOST_CHANNELS],
    last_triangle: usize,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct State {
    pub(super) scene: Scene,
    pub(super) glide: Glide,
    pub(super) frame: u64,
    channels: usize,
    /// The two sides, and then the walls.
    voices: [Voice; 2 + WALLS.len()],
    air: Curve,
    lfe: Curve,
    tone: Tone,
    /// The frames that the curves have played, and will have at the tick.
    line: [usize; 2],
    is_stale: bool,
    jumps: bool,
    is_still: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Sources {
    pub(super) state: State,
    pub(super) file: Option<File>,
    /// It takes this with the next jump.
    pub(super) next_file: Option<File>,
    pub(super) more: [Block; MOST_CHANNELS - 2],
    built_in: Arc<Filters>,
    sample_rate_hz: f32,
    farrow: Farrow,
    /// The left side, the right one, their mean, and what the walls give back.
    rings: [Ring; 4],
    most_delay_frames: usize,
    flight: Flight,
    ears: [Ears; 2],
    blocks: [Block; 5],
}

pub(super) fn speakers<'a>(settings: &Settings, file: &'a Option<File>) -> &'a Speakers {
    match file {
        Some(File::Speakers(speakers)) if settings.layout == super::Layout::File => speakers,
        _ => Speakers::of(settings.layout),
    }
}

pub(super) fn channels(settings: &Settings, file: &Option<File>) -> usize {
    match settings.mode {
        Mode::Stereo | Mode::Binaural => 2,
        Mode::Speakers => speakers(settings, file).channels().len(),
        Mode::Ambisonic => (settings.order + 1).pow(2),
        Mode::Wfs => settings.array_speakers,
    }
}

fn filters<'a>(file: &'a Option<File>, built_in: &'a Filters) -> &'a Filters {
    if let Some(File::Head(filters)) = file { filters } else { built_in }
}

/// Whether the channels differ in time.
fn has_own_delays(settings: &Settings) -> bool {
    matches!(settings.mode, Mode::Binaural | Mode::Wfs)
        || settings.mode == Mode::Stereo && settings.time_difference_s > 0.0
}

pub(super) fn tail_s(settings: &Settings) -> f64 {
    let parts_s = [
        (settings.doppler, MOST_DELAY_S),
        (settings.room > 0.0, ROOM_DELAY_S),
        (settings.mode == Mode::Wfs, 2.0 * ARRAY_DELAY_S),
    ];
    let bass_s = settings.mono_bass_hz.map_or(0.0, |hz| BASS_RING_CYCLES / f64::from(hz));
    RING_S
        + bass_s
        + parts_s.into_iter().filter(|&(is_on, _)| is_on).map(|(_, part_s)| part_s).sum::<f64>()
}

impl Sources {
    pub(super) fn new(sample_rate_hz: f32, scene: Scene) -> Self {
        let most_delay_frames =
            ((MOST_DELAY_S + ROOM_DELAY_S + ARRAY_DELAY_S) * f64::from(sample_rate_hz)) as usize;
        let state = State {
            scene,
            glide: Glide::new(sample_rate_hz),
            frame: 0,
            channels: 2,
            voices: Default::default(),
            air: Curve::default(),
            lfe: Curve::default(),
            tone: Tone::new(sample_rate_hz),
            line: [0, 1],
            is_stale: true,
            jumps: true,
            is_still: false,
        };
        Self {
            state,
            file: None,
            next_file: None,
            more: [Block::SILENT; MOST_CHANNELS - 2],
            built_in: Filters::built_in(sample_rate_hz),
            sample_rate_hz,
            farrow: Farrow::new(),
            rings: [(); 4].map(|()| Ring::new(most_delay_frames + 2 * Farrow::REACH)),
            most_delay_frames,
            flight: Flight::new(sample_rate_hz),
            ears: [(); 2].map(|()| Ears::new(sample_rate_hz)),
            blocks: [Block::SILENT; 5],
        }
    }

    fn sides(&self) -> usize {
        1 + usize::from(self.state.scene.settings.width_deg > 0.0)
    }

    fn walls(&self) -> usize {
        if self.state.scene.settings.room > 0.0 { WALLS.len() } else { 0 }
    }

    /// Adds a voice to the channels. It reads the ring of that number, or with no delay the block.
    #[inline(always)]
    fn add<S: Simd>(
        &mut self,
        simd: S,
        [voice, source]: [usize; 2],
        audio: &mut [Block; 2],
        extent: Extent,
    ) {
        let (state, [sources @ .., delayed]) = (&self.state, &mut self.blocks);
        let (settings, Voice { gains, delays, .. }, done) =
            (&state.scene.settings, &state.voices[voice], state.line[0]);
        let (line, has_own_delays) =
            ((&self.rings[source], &self.farrow, self.most_delay_frames), has_own_delays(settings));
        let is_delayed = has_own_delays || settings.doppler || voice >= 2;
        for (channel, output) in
            audio.iter_mut().chain(&mut self.more).enumerate().take(state.channels)
        {
            if has_own_delays || is_delayed && channel == 0 {
                delays[channel].delay(simd, line, delayed, done, extent);
            }
            if settings.mode == Mode::Binaural && voice < 2 {
                self.ears[voice].filter(simd, channel, delayed, state.line, extent);
            }
            let signal = if is_delayed { &*delayed } else { &sources[source] };
            for row in if gains[channel].is_zero() { 0..0 } else { extent.rows() } {
                output.put(
                    row,
                    signal
                        .get(simd, row)
                        .mul_add(gains[channel].row(simd, done, row, 0.0), output.get(simd, row)),
                );
            }
        }
    }
}

impl Work for Sources {
    fn resting_frames(&self) -> usize {
        ((tail_s(&self.state.scene.settings) + 1.0) * f64::from(self.sample_rate_hz)) as usize
    }

    fn rest(&mut self) {
        self.rings
            .iter_mut()
            .filter(|_| uses_rings(&self.state.scene.settings))
            .for_each(Ring::clear);
        self.state.tone.clear();
        self.set(&{ self.state.scene }, true);
    }

    fn skip(&mut self, frames: usize) {
        self.state.frame += frames as u64;
    }

    #[inline(always)]
    fn process<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [Block; 2],
        _: &[Block; 2],
        extent: Extent,
    ) {
        if self.state.is_stale {
            self.turn();
        }
        let (settings, done, frames) =
            (self.state.scene.settings, self.state.line[0], extent.frames());
        let has_air = !self.state.air.is_zero();
        for row in if has_air { extent.rows() } else { 0..0 } {
            self.blocks[4].put(row, self.state.air.row(simd, done, row, 0.0));
        }
        self.state.tone.absorb(audio, has_air.then_some(&self.blocks[4]), extent);
        if settings.mode == Mode::Wfs {
            self.state.tone.tilt(audio, extent);
        }
        for row in extent.rows() {
            let [left, right] = [audio[0].get(simd, row), audio[1].get(simd, row)];
            for (block, samples) in self.blocks.iter_mut().zip([
                left,
                right,
                (left + right) * 0.5,
                (left + right) * 0.5,
            ]) {
                block.put(row, samples);
            }
            for output in audio.iter_mut().chain(&mut self.more).take(self.state.scene.outputs) {
                output.put(row, left * 0.0 + 0.0);
            }
        }
        if self.walls() > 0 {
            self.state.tone.dull(&mut self.blocks[3], extent);
        }
        for (ring, block) in
            self.rings.iter_mut().zip(&self.blocks).filter(|_| uses_rings(&settings))
        {
            ring.write(&block.0[..frames]);
        }
        for voice in (0..self.sides()).chain(2..2 + self.walls()) {
            self.add(
                simd,
                [
                    voice,
                    if voice >= 2 {
                        3
                    } else if self.sides() == 2 {
                        voice
                    } else {
                        2
                    },
                ],
                audio,
                extent,
            );
        }
        if settings.mode == Mode::Speakers {
            self.state.tone.keep_bass(&mut self.blocks[2], extent);
            let outputs = audio
                .iter_mut()
                .chain(&mut self.more)
                .zip(speakers(&settings, &self.file).channels());
            for (output, _) in outputs.filter(|(_, direction)| direction.is_none()) {
                for row in extent.rows() {
                    output.put(
                        row,
                        self.blocks[2].get(simd, row) * self.state.lfe.row(simd, done, row, 0.0),
                    );
                }
            }
        } else if settings.mode == Mode::Stereo && settings.mono_bass_hz.is_some() {
            self.state.tone.centre_bass(audio, extent);
        }
        (self.state.frame, self.state.line[0]) = (self.state.frame + frames as u64, done + frames);
        if extent.is_tick {
            self.state.is_stale = true;
            self.state.tone.flush();
        }
    }
}

fn uses_rings(settings: &Settings) -> bool {
    has_own_delays(settings) || settings.doppler || settings.room > 0.0
}

impl Path for Sources {
    type Settings = Scene;

    fn copy_from(&mut self, other: &Self) {
        self.state = other.state;
        self.file.clone_from(&other.file);
        self.rings.iter_mut().zip(&other.rings).for_each(|(ring, other)| ring.copy_from(other));
        self.flight.copy_from(&other.flight);
        self.ears.iter_mut().zip(&other.ears).for_each(|(ears, other)| ears.copy_from(other));
    }

    fn can_glide_to(&self, scene: &Scene) -> bool {
        let is_in_step = scene.settings.motion == Motion::Off
            || self.state.glide.is_in_step(&scene.settings, scene.song, self.state.frame);
        is_in_step && scene.switches() == self.state.scene.switches()
    }

    fn set(&mut self, scene: &Scene, jump: bool) {
        let (state, settings) = (&mut self.state, &scene.settings);
        state.glide.set(settings, scene.song, state.frame, jump);
        state.tone.set(settings, jump);
        (state.is_stale, state.is_still, state.jumps) = (true, false, state.jumps || jump);
        let before = std::mem::replace(&mut state.scene, *scene).settings;
        if jump {
            self.file.clone_from(&self.next_file);
            state.channels = channels(settings, &self.file).min(scene.outputs);
            let taps = if settings.spherical {
                taps_in(LENGTHS_S[0], self.sample_rate_hz)
            } else {
                filters(&self.file, &self.built_in).taps
            };
            self.ears.iter_mut().for_each(|ears| ears.clear(taps));
            if !uses_rings(&before) && uses_rings(settings) {
                self.rings.iter_mut().for_each(Ring::clear);
            }
        }
    }

    fn warming_frames(&self) -> usize {
        let settings = &self.state.scene.settings;
        let (_, place) = self.state.glide.at(self.state.frame);
        let flight_s = if settings.doppler { 1.7 * place.distance_m * S_PER_M } else { 0.0 };
        let walls_s = (0..self.walls())
            .map(|wall| aim::image(settings, (place.direction, place.distance_m), wall).1)
            .fold(0.0, f64::max);
        let array_s = if settings.mode == Mode::Wfs {
            3.0 * settings.array_offset_m(0).hypot(settings.array_distance_m.into()) * S_PER_M
        } else {
            0.0
        };
        ((RING_S + flight_s + 1.2 * walls_s + array_s) * f64::from(self.sample_rate_hz)) as usize
    }

    fn more_channels(&mut self) -> &mut [Block] {
        &mut self.more[..self.state.scene.outputs - 2]
    }
}
