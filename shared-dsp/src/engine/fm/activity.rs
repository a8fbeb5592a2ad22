//! What the engine is doing, for a display.

use super::group::{Group, lanes};
use super::{Fm, OPERATORS};
use crate::units::DB_PER_DOUBLING;

/// One operator of the latest note that still sounds.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct OperatorActivity {
    /// Its amplitude, where one is full level.
    pub gain: f32,
    /// 0, 1 and 2 are the first stages, 3 the sustain, 4 the release, and 5 the end.
    pub stage: u8,
    /// The level of its envelope.
    pub envelope_db: f32,
    /// How long a stage that keeps its level has lasted.
    pub waited_s: f32,
}

impl Fm {
    /// The number of notes that sound.
    pub fn voice_count(&self) -> usize {
        self.voices.sounding()
    }

    /// One bit for each key that is down.
    pub fn keys_down(&self) -> u128 {
        self.voices.keys_down()
    }

    fn latest_lane(&self) -> Option<(&Group, usize)> {
        let all = self
            .bank
            .groups
            .iter()
            .flat_map(|group| lanes(group.active).map(move |lane| (group, lane)));
        all.min_by_key(|(group, lane)| group.age_s.0[*lane].to_bits())
    }

    /// The stage of the latest note's pitch envelope, and its offset in semitones.
    pub fn pitch_activity(&self) -> Option<(u8, f32)> {
        let (group, lane) = self.latest_lane()?;
        let (stage, octaves) = group.pitch_envelope.place(lane);
        Some((stage, 12.0 * octaves))
    }

    /// The operators of the latest note that still sounds.
    pub fn activity(&self) -> Option<[OperatorActivity; OPERATORS]> {
        let (group, lane) = self.latest_lane()?;
        Some(group.operators.each_ref().map(|op| {
            let (stage, octaves, waited_s) = op.envelope.place(lane);
            OperatorActivity {
                gain: op.gain.to.0[lane],
                stage,
                envelope_db: octaves * DB_PER_DOUBLING,
                waited_s,
            }
        }))
    }
}
