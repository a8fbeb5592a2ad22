//! Where in its source a cloud's next grain starts.

use fearless_simd::prelude::*;

use super::cloud::Cloud;
use super::cut::Cut;
use super::grain::Origin;
use super::layers::{self, MOST_TAPS};
use super::scene::Scene;

const LOWEST_RATE_HZ: f64 = 44_100.0;
/// Grains whose places differ by more than this no longer add up in phase.
const COHERENCE_S: f64 = 0.003;
/// Aligned grains of unlike pitch part again. This is about where a source has its power.
const PARTING_HZ: f64 = 900.0;
/// Grains that follow sooner than this after a search go on from the one before.
const SEARCH_S: f64 = 0.008;

impl Cloud {
    /// `position` is the mask's, or else the knob's. The scatter comes with its draw.
    #[inline(always)]
    pub(super) fn place<S: Simd>(
        &mut self,
        simd: S,
        scene: &Scene,
        mut cut: Cut,
        (position, [scatter, draw]): (Result<f32, f32>, [f64; 2]),
        is_reversed: bool,
        layer: usize,
    ) -> Option<Cut> {
        let (settings, source_rate_hz, [first, end]) =
            (scene.settings, scene.source_rate_hz(), scene.span(cut.onset));
        let (is_live, moved) = (scene.origin == Origin::Live, self.moved(scene, cut.onset));
        let stands = is_live && !scene.is_running && position == Err(0.0) && moved > 0.0;
        let speed =
            if stands { 0.0 } else { f64::from(settings.speed) * source_rate_hz / scene.rate_hz };
        let scan = match position {
            Ok(masked) => self.scan(scene, cut.onset, masked, 0.0),
            Err(knob) => self.scan(scene, cut.onset, knob, moved),
        };
        if !is_live && !(first..=end).contains(&scan) {
            return None;
        }
        // The scatter is mirrored at the ends. A grain's middle lies where the scan will be then.
        let scattered = end
            - ((end - scan + scatter * draw + (end - first)).rem_euclid(2.0 * (end - first))
                - (end - first))
                .abs();
        cut.start =
            if position.is_ok() { scan } else { scattered + 0.5 * cut.length * (speed - cut.step) };
        let detuning = 0.06 * f64::from(settings.pitch_scatter_semitones);
        let unlike = scatter + cut.length * ((speed - cut.step).abs() + detuning);
        let is_steady = settings.masks[..2] == [None; 2];
        cut.coherence = if is_steady {
            (-unlike / (COHERENCE_S * source_rate_hz)).exp() as f32
                * (1.0 - settings.reverse).powi(2)
        } else {
            0.0
        };
        let before = cut.onset;
        if settings.keeps_attacks
            && position.is_err()
            && !stands
            && (0.001..0.9).contains(&settings.speed)
        {
            let attacks = scene
                .sources
                .sound(scene.origin)
                .map_or(&scene.sources.live.attacks, |sound| &*sound.attacks);
            let heard = if is_live { scene.head_at(cut.onset) } else { f64::MAX };
            cut.keep_attacks(|frame| attacks.around(frame, heard), [scan, speed], source_rate_hz);
        }

        // It keeps as far from the head at any usual rate as it has to at the lowest.
        let needs =
            |layer: usize| (layers::ALL[layer].ahead + 4 * layers::ALL[layer].stride) as f64;
        let usual =
            needs(layers::layer_for(cut.step, LOWEST_RATE_HZ)) * scene.rate_hz / LOWEST_RATE_HZ;
        let (span, guard) = (cut.length * cut.step, needs(layer).max(usual.round()));
        let head = scene.head_at(before) + if scene.is_running { cut.onset - before } else { 0.0 };
        let latest = match (is_live, scene.is_running && !is_reversed) {
            (true, true) => head - guard - (span - cut.length).max(0.0).ceil(),
            (true, false) => head - guard - span,
            (false, _) if settings.loops => (end - span).max(0.0),
            (false, _) => f64::MAX,
        };
        let earliest = if is_live {
            head + cut.length + (2 * MOST_TAPS) as f64 - scene.sources.live.capacity as f64
        } else if settings.loops {
            0.0
        } else {
            f64::MIN
        };
        if stands {
            // At the newest moment, they would otherwise all be pushed to one place.
            cut.start = latest - (end - scattered).min(latest - first);
        }
        cut.start = cut.start.max(earliest).min(latest);
        if let Some((_, last)) = self.last_cut.filter(|&(origin, _)| {
            settings.aligns && origin == scene.origin && cut.coherence < 1.0 && !is_reversed
        }) {
            let like = last.start + last.step * (cut.onset - last.onset);
            if before - self.last_search < SEARCH_S * scene.rate_hz && like <= latest {
                (cut.start, cut.coherence) = (like, last.coherence);
            } else if !is_live || like.max(cut.start) <= scene.head_at(before) {
                cut.align(simd, (scene.sources, scene.origin), like, source_rate_hz);
                (cut.start, self.last_search) = (cut.start.min(latest), before);
                let parted = PARTING_HZ * detuning * cut.length / scene.rate_hz;
                cut.coherence *=
                    if settings.masks[1].is_none() { (-parted).exp() as f32 } else { 0.0 };
            }
        }
        self.last_cut = Some((scene.origin, cut));
        (cut.length >= 2.0).then_some(if is_reversed {
            Cut { start: cut.start + span, step: -cut.step, ..cut }
        } else {
            cut
        })
    }
}
