//! Attack, decay, sustain and release, with its corners rounded.

use crate::units::limit;

/// The attack heads for this level and stops at one, which makes it nearly straight.
const OVERSHOOT: f32 = 1.5;
/// In a decay or a release, the distance falls by 60 dB.
const LAGS_IN_A_FALL: f32 = 6.908;
const STOP_S: f32 = 0.004;
/// Two lags of this length follow, so that no stage starts with a corner.
const ROUNDING_S: f32 = 0.000_5;
/// -100 dB.
const SILENT: f32 = 1e-5;

/// The shape of an envelope.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Adsr {
    /// The time to the peak.
    pub attack_s: f32,
    /// The time in which the rest of the way to the sustain falls by 60 dB.
    pub decay_s: f32,
    /// From 0 to 1.
    pub sustain: f32,
    /// The time in which it falls by 60 dB, once the key is up.
    pub release_s: f32,
}

impl Adsr {
    pub(crate) fn limited(mut self) -> Self {
        [&mut self.attack_s, &mut self.decay_s, &mut self.release_s]
            .into_iter()
            .for_each(|time_s| limit(time_s, 1e-4, 100.0));
        limit(&mut self.sustain, 0.0, 1.0);
        self
    }

    fn lags_s(&self) -> [f32; 4] {
        [
            self.attack_s / 3f32.ln(),
            self.decay_s / LAGS_IN_A_FALL,
            self.release_s / LAGS_IN_A_FALL,
            STOP_S / LAGS_IN_A_FALL,
        ]
    }

    /// The longest from a key's lifting to the end.
    pub(crate) fn tail_s(&self) -> f32 {
        1.7 * self.release_s + 0.03
    }
}

/// The share of its way that each stage goes in one step.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rates {
    shares: [f64; 4],
    rounding: f32,
    sustain: f32,
}

impl Rates {
    pub(crate) fn new(adsr: &Adsr, steps_a_second: f32) -> Self {
        let share = |lag_s: f32| -f64::from(-(lag_s * steps_a_second).recip()).exp_m1();
        Self {
            shares: adsr.lags_s().map(share),
            rounding: share(ROUNDING_S) as f32,
            sustain: adsr.sustain,
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Attack,
    Decay,
    Release,
    #[default]
    Stop,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Envelope {
    stage: Stage,
    /// A single would stall in a slow stage.
    level: f64,
    rounded: [f32; 2],
}

impl Envelope {
    /// One that has been held for so long.
    pub(crate) fn after(adsr: &Adsr, held_s: f32) -> Self {
        let mut envelope = Self { stage: Stage::Attack, ..Self::default() };
        let rise_s = held_s.min(1.01 * adsr.attack_s);
        [rise_s, held_s - rise_s].into_iter().for_each(|step_s| envelope.advance(adsr, step_s));
        envelope
    }

    pub(crate) fn start(&mut self) {
        self.stage = Stage::Attack;
    }

    pub(crate) fn release(&mut self) {
        self.stage = self.stage.max(Stage::Release);
    }

    pub(crate) fn stop(&mut self) {
        self.stage = Stage::Stop;
    }

    pub(crate) fn is_held(&self) -> bool {
        self.stage < Stage::Release
    }

    pub(crate) fn has_ended(&self) -> bool {
        !self.is_held() && self.rounded[1] == 0.0 && self.level == 0.0
    }

    /// As of the last `advance`.
    pub(crate) fn level(&self) -> f32 {
        self.level as f32
    }

    /// Takes one step of any length, with no rounding.
    #[inline(always)]
    pub(crate) fn advance(&mut self, adsr: &Adsr, step_s: f32) {
        let goal = f64::from([OVERSHOOT, adsr.sustain, 0.0, 0.0][self.stage as usize]);
        if (goal - self.level).abs() < f64::from(SILENT) {
            self.level = goal;
        } else {
            self.level = goal
                + (self.level - goal)
                    * f64::from((-step_s / adsr.lags_s()[self.stage as usize]).exp());
        }
        if self.stage == Stage::Attack && self.level >= 1.0 {
            // The part of the step that is left belongs to the decay.
            let left_s = adsr.lags_s()[0]
                * ((OVERSHOOT - 1.0) / (OVERSHOOT - self.level as f32).max(1e-9)).ln();
            (self.stage, self.level) = (
                Stage::Decay,
                (adsr.sustain + (1.0 - adsr.sustain) * (-left_s / adsr.lags_s()[1]).exp()).into(),
            );
        }
    }

    /// Takes a step for each of `levels`.
    #[inline(always)]
    pub(crate) fn fill(&mut self, rates: &Rates, levels: &mut [f32]) {
        let (mut own, goals) = (*self, [OVERSHOOT, rates.sustain, 0.0, 0.0].map(f64::from));
        for level in levels {
            own.level += (goals[own.stage as usize] - own.level) * rates.shares[own.stage as usize];
            if own.stage == Stage::Attack && own.level >= 1.0 {
                (own.stage, own.level) = (Stage::Decay, 1.0);
            }
            own.rounded[0] += (own.level as f32 - own.rounded[0]) * rates.rounding;
            own.rounded[1] += (own.rounded[0] - own.rounded[1]) * rates.rounding;
            if own.stage != Stage::Attack
                && own.rounded[1].max(own.level as f32).max(goals[own.stage as usize] as f32)
                    < SILENT
            {
                (own.level, own.rounded) = (0.0, [0.0; 2]);
            }
            *level = own.rounded[1];
        }
        *self = own;
    }
}
