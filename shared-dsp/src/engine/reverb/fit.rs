//! Sets the algorithmic room so that it measures as a response does.

use super::relay::Space;
use super::room::Room;
use super::{Analysis, BANDS_HZ, Character, Mode, Response, Settings};
use crate::resample::INNER_RATE_HZ;
use crate::units::db_to_gain;

/// The outer octaves count less, since recordings are least sure there.
const WEIGHTS: [f32; BANDS_HZ.len()] = [0.15, 1.0, 1.0, 1.0, 1.0, 1.0, 0.15];
/// The seconds of sound that are rendered and measured in all.
const BUDGET_S: f32 = 30.0;
const ROUNDS: usize = 3;
/// Each has echoes of its own, and so its own chance errors.
const SIZES: [f32; 12] = [1.0, 0.9, 1.1, 0.8, 1.2, 0.95, 1.05, 0.85, 1.15, 0.7, 1.3, 0.75];

/// Large errors weigh most.
fn error(wanted_s: &[f32], found_s: impl Iterator<Item = f32>) -> f32 {
    let bands =
        wanted_s.iter().zip(found_s).zip(WEIGHTS).filter(|((wanted_s, _), _)| **wanted_s > 0.0);
    bands
        .map(|((wanted_s, found_s), weight)| (weight * (found_s.max(1e-3) / wanted_s).ln()).powi(4))
        .sum()
}

/// Moves the five controls of the decay, one at a time, until the curve goes through the bands.
fn fit_curve(settings: &mut Settings, wanted_s: &[f32]) {
    let cost = |settings: &Settings| {
        error(wanted_s, BANDS_HZ.into_iter().map(|hz| settings.decay_s_at(hz)))
    };
    for pass in 0..120 {
        for (control, sign) in (0..5).flat_map(|control| [(control, 1.0), (control, -1.0)]) {
            let mut tried = *settings;
            let Settings {
                decay_s,
                low_decay,
                high_decay,
                low_crossover_hz,
                high_crossover_hz,
                ..
            } = &mut tried;
            *[decay_s, low_decay, high_decay, low_crossover_hz, high_crossover_hz][control] *=
                (sign * 0.3 * 0.96f32.powi(pass)).exp();
            if cost(&tried.limited()) < cost(settings) {
                *settings = tried.limited();
            }
        }
    }
}

fn measure(room: &mut Room, settings: &Settings, length_s: f32) -> Analysis {
    room.restart(settings);
    Response::unweighed(room.impulse_response((length_s * INNER_RATE_HZ) as usize), INNER_RATE_HZ)
        .analyse()
}

impl Analysis {
    /// The bass and the treble against the middle.
    fn tilt_db(&self) -> [f32; 2] {
        let [lowest, _, low, middle, _, _, highest] = self.levels_db;
        [lowest, highest]
            .map(|level_db| level_db - (low + middle) / 2.0)
            .map(|tilt_db| if tilt_db.is_finite() { tilt_db } else { 0.0 })
    }

    /// Where the treble ends, if it falls too steeply for a shelf.
    fn high_cut_hz(&self) -> Option<f32> {
        // Most of what such a slope leaves of the highest octave lies at its lower edge.
        const EDGE_HZ: f32 = 6500.0;
        let ([.., high, highest], [_, treble_db]) = (self.levels_db, self.tilt_db());
        (highest - high < -10.0 && treble_db < -12.0)
            .then(|| (EDGE_HZ * db_to_gain(treble_db / 4.0)).max(1500.0))
    }

    /// `settings` with the room, its decay by band, its predelay, its reflections and its tone set
    /// after this response. It renders and measures, which takes a few tenths of a second.
    pub fn matched(&self, settings: &Settings) -> Settings {
        let middle_s = self.decays_s[3].clamp(0.1, 60.0);
        let character = [Character::Room, Character::Chamber, Character::Hall]
            [[0.8, 1.6].into_iter().filter(|&limit_s| middle_s > limit_s).count()];
        let mut start = Settings {
            character,
            decay_s: middle_s,
            low_decay: 1.0,
            high_decay: 1.0,
            ..Settings::default()
        };
        fit_curve(&mut start, &self.decays_s);
        let length_s = 0.1
            + 1.1
                * BANDS_HZ.into_iter().map(|hz| start.decay_s_at(hz)).fold(0.0, f32::max).min(20.0);
        let (mut room, mut best) = (Room::new(INNER_RATE_HZ), (f32::MAX, start));
        for size in
            SIZES.into_iter().take((BUDGET_S / (ROUNDS as f32 * length_s)).max(1.0) as usize)
        {
            let (mut tried, mut aims_s) = (Settings { size, ..start }, self.decays_s);
            for round in 0..ROUNDS {
                let found = measure(&mut room, &tried, length_s);
                tried.predelay_s = (self.gap_s - found.gap_s).clamp(0.0, 1.0);
                let cost = error(&self.decays_s, found.decays_s.into_iter());
                // The very first has had neither its tone nor its reflections set.
                if cost < best.0 && (round > 0 || size != SIZES[0]) {
                    best = (cost, tried);
                }
                let ([bass_db, treble_db], [found_bass_db, found_treble_db]) =
                    (self.tilt_db(), found.tilt_db());
                tried.bass_db = (tried.bass_db + bass_db - found_bass_db).clamp(-12.0, 12.0);
                let treble_db = if self.high_cut_hz().is_some() { 0.0 } else { treble_db };
                tried.treble_db =
                    (tried.treble_db + treble_db - found_treble_db).clamp(-24.0, 12.0);
                tried.early_db =
                    (tried.early_db + 1.5 * (self.clarity_db - found.clarity_db)).clamp(-12.0, 9.0);
                (start.bass_db, start.treble_db, start.early_db) =
                    (tried.bass_db, tried.treble_db, tried.early_db);
                for ((aim_s, wanted_s), found_s) in
                    aims_s.iter_mut().zip(self.decays_s).zip(found.decays_s)
                {
                    *aim_s *= (wanted_s / found_s.max(1e-3)).clamp(0.7, 1.4);
                }
                fit_curve(&mut tried, &aims_s);
            }
        }
        let Settings { shape, width, low_cut_hz, ducking_db, .. } = *settings;
        let high_cut_hz =
            self.high_cut_hz().into_iter().chain(settings.high_cut_hz).reduce(f32::min);
        Settings {
            mode: Mode::Algorithmic,
            shape,
            width,
            low_cut_hz,
            high_cut_hz,
            ducking_db,
            ..best.1
        }
    }
}
