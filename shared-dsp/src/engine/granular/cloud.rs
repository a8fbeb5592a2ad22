//! A stream of grains: when each is born, and what it draws.

use fearless_simd::prelude::*;

use super::cut::Cut;
use super::grain::{FRACTION_BITS, Grain, Origin};
use super::scene::Scene;
use super::settings::{MOST_SIZE_S, between};
use super::{Timing, filters, layers};
use crate::envelope::Envelope;
use crate::filter::warped;
use crate::random;
use crate::units::{db_to_gain, panned};

/// Past this many at once, the density is held back.
pub const MOST_GRAINS: usize = 1024;
const MIDDLE_C_HZ: f64 = 261.625_565;
const SINE_AMPLITUDE: f32 = 0.16;
const MOST_RATIO: f64 = 16.0;
/// The most of its source that one grain reads.
const MOST_SPAN_S: f64 = 12.0;
/// A grain is no longer than its file, down to this many frames.
const LEAST_SPAN: f64 = 64.0;
/// A grain that sounds alone is 3 dB up, and no more.
const LEAST_POWER: f32 = 0.5;
const LEAST_EDGE_S: f64 = 0.000_5;
/// A mask's density is drawn at least this often.
const MASK_STEP_S: f64 = 0.05;
/// Sines that are shorter than this are heard at the pitch of their density, if they start alike.
const PULSE_S: f32 = 0.03;

/// What a key adds to its grains.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Touch {
    pub(super) semitones: f32,
    pub(super) pan: f32,
    /// From 0 to 1 each: more scatter in position, and more grains.
    pub(super) wheel: f32,
    pub(super) pressure: f32,
    /// From -1 to 1: moves the position.
    pub(super) timbre: f32,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cloud {
    pub(super) envelope: Envelope,
    /// It bears no grains for now.
    pub(super) is_paused: bool,
    pub(super) born: f64,
    pub(super) next_onset: f64,
    /// A frame, and how far the scan had moved by then.
    pub(super) scanned: (f64, f64),
    pub(super) draws: u32,
    /// The intervals that are still to pass before the next grain.
    owed: f64,
    last_jitter: f32,
    pub(super) last_cut: Option<(Origin, Cut)>,
    pub(super) last_search: f64,
}

impl Cloud {
    pub(super) fn new(now: i64, seed: u32) -> Self {
        Self {
            born: now as f64,
            next_onset: now as f64,
            scanned: (now as f64, 0.0),
            draws: random::hash(seed),
            ..Self::default()
        }
    }

    /// From 0 to 1.
    fn draw(&mut self) -> f32 {
        self.draws = self.draws.wrapping_add(1);
        random::fraction(self.draws)
    }

    /// From 0 to 1.
    pub(super) fn along_masks(&self, scene: &Scene, frame: f64) -> f32 {
        let length = scene
            .settings
            .mask_beats
            .map_or(f64::from(scene.settings.mask_s) * scene.rate_hz, |beats| {
                f64::from(beats) * scene.frames_a_beat()
            });
        let along = (frame - self.born) / length;
        (if scene.settings.masks_loop { along.fract() } else { along.min(1.0) }) as f32
    }

    pub(super) fn moved(&self, scene: &Scene, frame: f64) -> f64 {
        self.scanned.1 + (frame - self.scanned.0) * scene.drift()
    }

    /// The frame of the source at a position, which a file that does not loop may lie outside.
    pub(super) fn scan(&self, scene: &Scene, frame: f64, position: f32, moved: f64) -> f64 {
        let [start, end] = scene.span(frame);
        let offset = (f64::from(position) * (end - start)).round();
        match scene.origin {
            Origin::Live if moved == 0.0 => end - offset,
            // What is frozen loops from the position on, and so stands still at the newest moment.
            Origin::Live if !scene.is_running && moved > offset => {
                end - (offset - moved).rem_euclid(offset.max(1.0))
            }
            Origin::Live => end - (offset - moved).rem_euclid(end - start),
            _ if scene.settings.loops && moved != 0.0 => (offset + moved).rem_euclid(end),
            _ => offset + moved,
        }
    }

    /// Moves the next onset on. If a grain is due at this one, returns the mean frames between two.
    fn wait(&mut self, scene: &Scene, density_hz: f32, draw: f32) -> Option<f64> {
        let (settings, is_due) = (scene.settings, self.owed <= 0.0);
        let intervals = match settings.timing {
            Timing::Grid => {
                self.next_onset = scene.grid_from(self.next_onset + 1.0);
                return Some(f64::from(settings.grid_beats) * scene.frames_a_beat());
            }
            _ if !is_due => self.owed,
            Timing::Regular => 1.0,
            Timing::Jittered => {
                let change = draw - std::mem::replace(&mut self.last_jitter, draw);
                f64::from(1.0 + settings.jitter * change).max(1e-3)
            }
            Timing::Poisson => -f64::from(1.0 - draw).ln().min(-1e-4),
        };
        let interval = scene.rate_hz / f64::from(density_hz);
        let most = settings.masks[3].map_or(f64::MAX, |_| MASK_STEP_S * scene.rate_hz / interval);
        self.next_onset += intervals.min(most) * interval;
        self.owed = intervals - intervals.min(most);
        is_due.then_some(interval)
    }

    /// Draws the next grain, and the time of the one after.
    #[inline(always)]
    pub(super) fn bear<S: Simd>(&mut self, simd: S, scene: &Scene, touch: Touch) -> Option<Grain> {
        let (settings, onset, along) =
            (scene.settings, self.next_onset, self.along_masks(scene, self.next_onset));
        let draws: [f32; 9] = std::array::from_fn(|_| self.draw());
        let [place, pitch, size, pan, level, cutoff, _, _, _] = draws.map(|draw| 2.0 * draw - 1.0);
        let bounds =
            [0, 1, 2, 3].map(|index| settings.masks[index].map(|mask| mask.at(along, index >= 2)));
        let masked = [0, 1, 2, 3].map(|index| {
            bounds[index].map(|bounds| between(bounds, draws[[0, 1, 2, 6][index]], index >= 2))
        });

        let size_s = masked[2].unwrap_or(
            (settings.size_s * (size * settings.size_scatter_octaves).exp2())
                .clamp(0.001, MOST_SIZE_S),
        );
        let usual_s = bounds[2].map_or(settings.size_s, |[low, high]| (low * high).sqrt());
        let density_hz = masked[3].unwrap_or(settings.density_hz) * (2.0 * touch.pressure).exp2();
        let density_hz = density_hz.min(MOST_GRAINS as f32 / (usual_s * scene.clouds as f32));
        let interval = self.wait(scene, density_hz, draws[7]).filter(|_| !self.is_paused)?;
        let mut length = f64::from(size_s) * scene.rate_hz;
        if settings.timing == Timing::Regular && masked[2].is_none() && length > 1.999 * interval {
            // Hann's windows then add up to a constant.
            length = (length / interval).round() * interval;
        }

        let free = masked[1]
            .unwrap_or(settings.pitch_semitones + pitch * settings.pitch_scatter_semitones);
        let semitones = Some(settings.snap.nearest(free))
            .filter(|snapped| bounds[1].is_none_or(|[low, high]| (low..=high).contains(snapped)))
            .unwrap_or(free);
        let (ratio, source_rate_hz) =
            (f64::from((semitones + touch.semitones) / 12.0).exp2(), scene.source_rate_hz());
        let step = ratio.min(MOST_RATIO) * source_rate_hz / scene.rate_hz;
        let whole = scene.sources.sound(scene.origin).map_or(f64::MAX, |sound| sound.frames as f64);
        let most_length = whole.max(LEAST_SPAN).min(MOST_SPAN_S * source_rate_hz) / step;
        let mut cut = Cut {
            onset,
            length: length.min(most_length),
            usual_length: length.min(most_length),
            start: 0.0,
            step,
            coherence: 0.0,
        };
        let layer = layers::layer_for(step, scene.rate_hz);
        let (mut gain, mut limit) =
            (db_to_gain(settings.level_db + level * settings.level_scatter_db), i64::MAX);
        if scene.origin == Origin::Sine {
            cut.step = ratio * MIDDLE_C_HZ / scene.rate_hz;
            if settings.timing != Timing::Regular || usual_s > PULSE_S {
                cut.start = draws[8].into();
            }
            gain *= if cut.step < 0.45 { SINE_AMPLITUDE } else { return None };
        } else {
            let scatter = if masked[0].is_some() {
                0.0
            } else {
                f64::from(settings.position_scatter_s + 0.5 * touch.wheel * touch.wheel)
                    * source_rate_hz
            };
            let position =
                masked[0].ok_or((settings.position + 0.5 * touch.timbre).clamp(0.0, 1.0));
            cut = self.place(
                simd,
                scene,
                cut,
                (position, [scatter, f64::from(place)]),
                draws[8] < settings.reverse,
                layer,
            )?;
            let lost = cut.usual_length / cut.length;
            gain *= lost.sqrt().min(2.0).powf(f64::from(1.0 - cut.coherence)) as f32;
            match scene.sources.sound(scene.origin) {
                Some(sound) => {
                    (gain, limit) =
                        (gain * sound.layers[layer].1, sound.planes(layer)[0].len() as i64)
                }
                None if !scene.is_running => {
                    limit = scene.head_at(onset) as i64 / layers::ALL[layer].stride as i64
                }
                None => {}
            }
        }

        // Grains in phase add their amplitudes, and others their powers.
        let overlap = usual_s / size_s * (cut.usual_length / interval) as f32;
        let edges = 1.0 - 0.96 * settings.plateau;
        let power = (1.0 - cut.coherence) * overlap * (1.0 - 0.625 * edges)
            + cut.coherence * (overlap * (1.0 - 0.5 * edges)).powi(2);
        let (gain, pan) = (
            gain / power.max(LEAST_POWER).sqrt(),
            (settings.pan + touch.pan + pan * settings.pan_scatter).clamp(-1.0, 1.0),
        );
        let slopes = [1.0, -1.0].map(|way| {
            0.25 / (cut.length * f64::from(edges * (0.5 + 0.48 * way * settings.skew)))
                .max(LEAST_EDGE_S * scene.rate_hz)
                .min(cut.length) as f32
        });
        let (first, kept, one) =
            (cut.onset.ceil(), &layers::ALL[layer], f64::from(1 << FRACTION_BITS));
        let start = cut.start + (first - cut.onset) * cut.step;
        let (place, step) = if scene.origin == Origin::Sine {
            (start, cut.step)
        } else {
            (kept.place_of(start), cut.step / kept.stride as f64)
        };
        let cutoff_hz = settings.cutoff_hz * (cutoff * settings.cutoff_scatter_octaves).exp2();
        Some(Grain {
            origin: scene.origin,
            cloud: 0,
            layer: layer as u8,
            frames: [first as i64, (cut.onset + cut.length).ceil() as i64],
            place: (place * one).round() as i64,
            step: (step * one).round() as i64,
            limit,
            late: (first - cut.onset) as f32,
            length: cut.length as f32,
            slopes,
            gains: panned(gain, pan),
            filter: filters::State::new(
                settings.filter,
                warped(cutoff_hz.clamp(10.0, 20_000.0), scene.rate_hz as f32),
                settings.resonance,
            ),
            semitones,
            pan,
        })
    }
}
