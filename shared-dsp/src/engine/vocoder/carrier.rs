//! The carrier as the vocoders get it: at a power of one, with noise for the unvoiced sounds.

use fearless_simd::prelude::*;

use super::listener::Listener;
use super::path::Heard;
use super::synth::Synthesiser;
use super::{Carrier, Settings};
use crate::effect::{Block, Extent, Track};
use crate::filter::flushed;
use crate::oscillator::Noise;
use crate::smooth::Smoother;

/// A sidechain under -60 dB is no longer turned up.
const FAINT_POWER: f32 = 1e-6;
/// The time constants of the sidechain's level. The fast one catches attacks.
const LAGS_S: [f32; 3] = [0.008, 0.03, 0.4];
/// A drum is mostly below its level. The slowest lag makes up for that, by no more than this share.
const MOST_LACK: f32 = 0.5;
const FAST_SHARE: f32 = 0.6;
/// No sample of the levelled sidechain has more power than this.
const MOST_POWER: f32 = 16.0;

#[derive(Debug)]
pub(super) struct Mixer {
    pub(super) synth: Synthesiser,
    noise: Noise,
    lag_shares: [f32; 3],
    /// The fast and the slow power, and the share of power that the levelled sidechain lacks.
    key_powers: [f32; 3],
    /// The amounts of sidechain, noise, breath, noise when unvoiced, and sibilants.
    amounts: [Track; 5],
    noises: [Block; 2],
    presence: Block,
    levels: Block,
}

impl Mixer {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        Self {
            synth: Synthesiser::new(sample_rate_hz, Settings::default().synth),
            noise: Noise::new(sample_rate_hz),
            lag_shares: LAGS_S.map(|lag_s| 1.0 - (-(lag_s * sample_rate_hz).recip()).exp()),
            key_powers: [0.0; 3],
            amounts: [Track::new(Smoother::new(sample_rate_hz)); 5],
            noises: [Block::SILENT; 2],
            presence: Block::SILENT,
            levels: Block::SILENT,
        }
    }

    pub(super) fn reset(&mut self) {
        self.synth.reset();
        self.noise.restart();
        self.rest();
    }

    pub(super) fn rest(&mut self) {
        self.synth.integrators = [0.0; 2];
        self.key_powers = [0.0; 3];
    }

    pub(super) fn set(&mut self, settings: &Settings, jump: bool) {
        let is = |carrier| settings.carrier == carrier;
        let values = [
            is(Carrier::Sidechain).into(),
            is(Carrier::Noise).into(),
            settings.breath,
            settings.unvoiced,
            settings.sibilance,
        ];
        self.amounts.iter_mut().zip(values).for_each(|(track, value)| track.set(value, jump));
        self.synth.set(&settings.synth, is(Carrier::Synth), jump);
    }

    pub(super) fn is_key_silent(&self) -> bool {
        self.key_powers[1] < 0.1 * FAINT_POWER
    }

    /// Makes the carrier, and the part of the voice that is passed through.
    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        (carrier, sibilants): (&mut [Block; 2], &mut Block),
        key: &[Block; 2],
        listener: &Listener,
        extent: Extent,
        heard: Heard,
    ) {
        let tick = heard.tick;
        self.synth.process(simd, carrier, &mut self.presence, heard.pitch_hz, extent, tick);
        self.noise.fill(&mut self.noises, extent.frames());
        let [mut fast, mut slow, mut lack] = self.key_powers;
        let larger = |a: f32, b: f32| if a > b { a } else { b };
        for n in 0..extent.frames() {
            let power = 0.5 * (key[0].0[n] * key[0].0[n] + key[1].0[n] * key[1].0[n]);
            fast = fast * (1.0 - self.lag_shares[0]) + power * self.lag_shares[0];
            let least = larger(FAST_SHARE * fast, power / MOST_POWER);
            slow = larger(slow * (1.0 - self.lag_shares[1]) + power * self.lag_shares[1], least);
            lack += ((slow - power) / (slow + FAINT_POWER) - lack) * self.lag_shares[2];
            self.levels.0[n] = slow * larger(1.0 - lack, 1.0 - MOST_LACK);
        }
        self.key_powers = if tick.ends_after(extent) {
            [fast, slow, lack].map(flushed)
        } else {
            [fast, slow, lack]
        };

        self.amounts.iter_mut().for_each(|track| track.advance(extent));
        let [keyed, noisy, breath, unvoiced, sibilance] = &self.amounts;
        for row in extent.rows() {
            let (level, hissing) = (self.levels.get(simd, row), listener.unvoiced.get(simd, row));
            let key_gain = keyed.values.get(simd, row) / (level + FAINT_POWER).sqrt();
            let noisy = noisy.values.get(simd, row);
            // With no carrier there is no noise either.
            let presence = key_gain.mul_add(level.sqrt(), self.presence.get(simd, row) + noisy);
            let share =
                (unvoiced.values.get(simd, row) * hissing).max(breath.values.get(simd, row));
            let share = noisy.mul_add(-share, share);
            let (tone_gain, noise_gain) =
                ((-share).mul_add(share, 1.0).max(0.0).sqrt(), share.mul_add(presence, noisy));
            for side in 0..2 {
                let tone = key[side].get(simd, row).mul_add(key_gain, carrier[side].get(simd, row));
                carrier[side].put(
                    row,
                    self.noises[side].get(simd, row).mul_add(noise_gain, tone * tone_gain),
                );
            }
            sibilants.put(
                row,
                listener.hiss.get(simd, row) * sibilance.values.get(simd, row) * hissing * presence,
            );
        }
    }
}
