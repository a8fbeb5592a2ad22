//! The parameters of an envelope.

use shared_dsp::envelope::Adsr;

use crate::param::{Param, ParamId, ParamList, Range, Unit, Values};

/// Attack, decay, sustain and release.
#[derive(Debug, Clone, Copy)]
pub struct AdsrIds(pub [ParamId; 4]);

impl AdsrIds {
    /// Adds them to the present group.
    pub fn add_to(list: &mut ParamList, default: Adsr) -> Self {
        let time = |default| {
            Param::number(Unit::Seconds, Range::logarithmic(0.001, 20.0).with_digits(3), default)
        };
        Self([
            list.add("attack", "Attack", time(default.attack_s), "How long it takes to rise."),
            list.add(
                "decay",
                "Decay",
                time(default.decay_s),
                "How long it takes to fall to the sustain.",
            ),
            list.add(
                "sustain",
                "Sustain",
                Param::percent(100.0 * default.sustain),
                "Where it stays while the key is down.",
            ),
            list.add(
                "release",
                "Release",
                time(default.release_s),
                "How long it takes to die once the key is up.",
            ),
        ])
    }

    /// The engine's settings.
    pub fn read(&self, values: &Values) -> Adsr {
        let [attack_s, decay_s, sustain, release_s] = self.0.map(|id| values[id]);
        Adsr { attack_s, decay_s, sustain: sustain / 100.0, release_s }
    }
}
