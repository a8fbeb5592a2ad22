//! One of the three vocoders, with the sibilants and the spread after it.

use std::sync::Arc;

use fearless_simd::prelude::*;

use super::channel::{Channel, RING_S};
use super::lpc::{Lpc, cosines};
use super::spectra::{Curve, Spectra};
use super::spectral::Spectral;
use super::{Activity, Mode, Settings, Tick};
use crate::effect::{Block, Ceiling, Extent, Path, Ring, Track, Work};
use crate::filter::{flushed, warped};
use crate::smooth::Smoother;

/// The side is the middle, so much later. That is whole frames at the usual rates.
const SPREAD_DELAY_S: f32 = 1.0 / 300.0;
const SPREAD_CUT_HZ: f32 = 300.0;
/// What a new vocoder needs to find the voice and the carrier.
const WARMING_S: f32 = 0.04;
/// The most that a peak may be over the level that was wanted: 14 dB.
const MOST_CREST: f32 = 5.0;
const CEILING_FALL_S: f32 = 0.1;
/// 140 dB.
const RELEASES_IN_A_TAIL: f32 = 16.0;

/// What the listener knows at the start of a block.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Heard {
    pub(super) tick: Tick,
    pub(super) pitch_hz: Option<f32>,
    pub(super) is_holding: bool,
}

/// It takes the voice and its sibilants as its audio, and the carrier as its key.
#[derive(Debug, Clone)]
pub(super) struct Vocoders {
    pub(super) heard: Heard,
    pub(super) settings: Settings,
    sample_rate_hz: f32,
    channel: Channel,
    spectra: Spectra,
    lpc: Lpc,
    cosines: Arc<[Curve]>,
    spectral: Spectral,
    sibilants: Ring,
    middle: Ring,
    ceiling: Ceiling,
    most: f32,
    bass: f32,
    spread: Track,
    is_spreading: bool,
    inputs: Block,
}

impl Vocoders {
    pub(super) fn new(sample_rate_hz: f32, tick_frames: usize) -> Self {
        let (settings, spectra) = (Settings::default(), Spectra::new(sample_rate_hz, tick_frames));
        Self {
            heard: Heard::default(),
            settings,
            sample_rate_hz,
            channel: Channel::new(sample_rate_hz),
            lpc: Lpc::new(&settings),
            cosines: cosines().into(),
            spectral: Spectral::new(&spectra),
            sibilants: Ring::new(spectra.plan.window.len()),
            spectra,
            middle: Ring::new((SPREAD_DELAY_S * sample_rate_hz).round() as usize),
            ceiling: Ceiling::new(sample_rate_hz),
            most: 0.0,
            bass: 0.0,
            is_spreading: false,
            spread: Track::new(Smoother::new(sample_rate_hz)),
            inputs: Block::SILENT,
        }
    }

    pub(super) fn latency_frames(&self, mode: Mode) -> usize {
        match mode {
            Mode::Channel => 0,
            Mode::Lpc => Lpc::latency_frames(&self.spectra),
            Mode::Spectral => self.spectra.plan.window.len(),
        }
    }

    pub(super) fn tail_s(settings: &Settings) -> f32 {
        RING_S + RELEASES_IN_A_TAIL * settings.release_s
    }

    pub(super) fn show(&self, activity: &mut Activity) {
        match self.settings.mode {
            Mode::Channel => self.channel.show(activity),
            Mode::Lpc => self.spectra.show(&self.lpc.result(&self.spectra.plan.grid_hz), activity),
            Mode::Spectral => self.spectra.show(&self.spectral.result, activity),
        }
    }

    /// It adds to one side what it takes from the other, so mono is not coloured.
    #[inline(always)]
    fn spread<S: Simd>(&mut self, simd: S, audio: &mut [Block; 2], extent: Extent) {
        let (frames, share) =
            (extent.frames(), 2.0 * warped(SPREAD_CUT_HZ, self.sample_rate_hz).min(0.4));
        let mut bass = self.bass;
        self.spread.advance(extent);
        for n in 0..frames {
            let middle = 0.5 * (audio[0].0[n] + audio[1].0[n]) * self.spread.values.0[n];
            self.inputs.0[n] = (middle - bass) * (1.0 - 0.5 * share);
            bass = bass * (1.0 - share) + middle * share;
        }
        self.bass = if extent.is_tick { flushed(bass) } else { bass };
        self.is_spreading = !(extent.is_tick
            && self.bass == 0.0
            && self.settings.spread == 0.0
            && self.spread.most() == 0.0);
        self.middle.write(&self.inputs.0[..frames]);
        let late =
            self.middle.back((SPREAD_DELAY_S * self.sample_rate_hz).round() as usize + frames);
        for row in extent.rows() {
            let amount = self.spread.values.get(simd, row);
            let (side, scale) =
                (Block::row_of(simd, late, row), (amount * amount).mul_add(0.7, 1.0).sqrt());
            audio[0].put(row, (audio[0].get(simd, row) + side) / scale);
            audio[1].put(row, (audio[1].get(simd, row) - side) / scale);
        }
    }
}

impl Work for Vocoders {
    fn resting_frames(&self) -> usize {
        (Self::tail_s(&self.settings) * self.sample_rate_hz) as usize
    }

    fn rest(&mut self) {
        self.channel.clear(&self.settings);
        self.spectra.clear();
        self.spectral.clear();
        self.sibilants.clear();
        self.middle.clear();
        self.most = 0.0;
        (self.lpc, self.bass, self.ceiling) =
            (Lpc::new(&self.settings), 0.0, Ceiling::new(self.sample_rate_hz));
    }

    #[inline(always)]
    fn process<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [Block; 2],
        carrier: &[Block; 2],
        extent: Extent,
    ) {
        for row in extent.rows() {
            self.inputs.put(row, audio[0].get(simd, row));
        }
        self.sibilants.write(&audio[1].0[..extent.frames()]);
        let (inputs, heard) = ([&self.inputs, &carrier[0], &carrier[1]], self.heard);
        // A hop that ends with this block is not heard in it yet.
        let hop_power = self.spectra.curves.wanted_power;
        match self.settings.mode {
            Mode::Channel => {
                self.channel.process(simd, &self.inputs, carrier, audio, extent, heard)
            }
            Mode::Lpc => self.lpc.process(
                simd,
                (&mut self.spectra, &self.settings, &self.cosines),
                inputs,
                audio,
                extent,
                heard,
            ),
            Mode::Spectral => self.spectral.process(
                simd,
                (&mut self.spectra, &self.settings),
                inputs,
                audio,
                extent,
                heard,
            ),
        }
        let wanted_power = if self.settings.mode == Mode::Channel {
            self.channel.trim.wanted_power
        } else {
            hop_power
        };
        // For a moment, a new carrier meets the gains that were made for the last.
        self.most = self.most.max(MOST_CREST * wanted_power.sqrt());
        self.ceiling.limit(simd, audio, self.most, extent);
        if heard.tick.ends_after(extent) {
            self.most = flushed(self.most * (1.0 - super::TICK_S / CEILING_FALL_S));
        }
        if self.is_spreading {
            self.spread(simd, audio, extent);
        }
        let sibilants =
            self.sibilants.back(self.latency_frames(self.settings.mode) + extent.frames());
        for row in extent.rows() {
            for side in &mut *audio {
                side.put(row, side.get(simd, row) + Block::row_of(simd, sibilants, row));
            }
        }
    }
}

impl Path for Vocoders {
    type Settings = Settings;

    fn copy_from(&mut self, other: &Self) {
        (self.heard, self.settings, self.channel, self.lpc) =
            (other.heard, other.settings, other.channel, other.lpc);
        (self.bass, self.spread, self.is_spreading) =
            (other.bass, other.spread, other.is_spreading);
        (self.ceiling, self.most) = (other.ceiling, other.most);
        self.spectra.copy_from(&other.spectra);
        self.spectral.copy_from(&other.spectral);
        self.sibilants.copy_from(&other.sibilants);
        self.middle.copy_from(&other.middle);
    }

    fn can_glide_to(&self, settings: &Settings) -> bool {
        let now = &self.settings;
        now.mode == settings.mode
            && match now.mode {
                Mode::Channel => now.bands == settings.bands,
                Mode::Lpc => (now.order, now.residual) == (settings.order, settings.residual),
                Mode::Spectral => true,
            }
    }

    fn set(&mut self, settings: &Settings, jump: bool) {
        let levels = |of: &Settings| (of.bands, of.low_hz, of.high_hz, of.gains);
        if levels(settings) != levels(&self.settings) {
            self.spectra.forget_levels();
        }
        self.settings = *settings;
        self.spread.set(settings.spread, jump);
        self.is_spreading = settings.spread > 0.0 || self.is_spreading && !jump;
        if jump { self.rest() } else { self.channel.set(settings, false) }
    }

    fn warming_frames(&self) -> usize {
        self.latency_frames(self.settings.mode) + (WARMING_S * self.sample_rate_hz) as usize
    }
}
