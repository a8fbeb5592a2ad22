//! What the key goes through before the curve: its filters, and the measuring of its level.

use fearless_simd::prelude::*;

use super::Settings;
use crate::effect::{Block, Cut, Extent, Track};
use crate::simd::math::log2;
use crate::smooth::Smoother;
use crate::units::DB_PER_DOUBLING;

const LEAST_POWER: f32 = 1e-15;

#[derive(Debug, Clone, Copy)]
pub(super) struct Detector {
    filters: [Cut; 2],
    /// The share that each of two lags takes in a frame. One would leave a ripple on low notes.
    rms_share: Option<f32>,
    powers: [[f32; 2]; 2],
    link: Track,
}

impl Detector {
    /// What it makes of silence.
    pub(super) const SILENT_DB: f32 = -150.0;

    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let track = Track::new(Smoother::new(sample_rate_hz));
        let filters = [Cut::of_lows(sample_rate_hz), Cut::of_highs(sample_rate_hz)];
        Self { filters, rms_share: None, powers: [[0.0; 2]; 2], link: track }
    }

    pub(super) fn set(&mut self, settings: &Settings, sample_rate_hz: f32, jump: bool) {
        self.filters[0].set(settings.key_low_hz, jump);
        self.filters[1].set(settings.key_high_hz, jump);
        self.rms_share =
            settings.rms_window_s.map(|window_s| -(-2.0 / (window_s * sample_rate_hz)).exp_m1());
        self.link.set(settings.link, jump);
    }

    pub(super) fn rest(&mut self) {
        self.filters.iter_mut().for_each(Cut::clear);
        self.powers = [[LEAST_POWER; 2]; 2];
    }

    /// Whether both channels got the same level in the last block.
    pub(super) fn is_linked(&self) -> bool {
        self.link.stays_at(1.0)
    }

    #[inline(always)]
    pub(super) fn filter<S: Simd>(&mut self, simd: S, key: &mut [Block; 2], extent: Extent) {
        for filter in &mut self.filters {
            filter.process(simd, key, extent);
        }
    }

    /// Replaces the key with its level in decibels.
    #[inline(always)]
    pub(super) fn measure<S: Simd>(
        &mut self,
        simd: S,
        [left, right]: &mut [Block; 2],
        extent: Extent,
    ) {
        if let Some(share) = self.rms_share {
            let [mut first, mut second] = self.powers;
            for n in 0..extent.frames() {
                for (side, sample) in [&mut left.0[n], &mut right.0[n]].into_iter().enumerate() {
                    first[side] += share * (*sample * *sample + LEAST_POWER - first[side]);
                    second[side] += share * (first[side] - second[side]);
                    *sample = second[side];
                }
            }
            self.powers = [first, second];
        }
        self.link.advance(extent);
        for row in extent.rows() {
            let (mut a, mut b) = (left.get(simd, row), right.get(simd, row));
            if self.rms_share.is_none() {
                (a, b) = (a * a, b * b);
            }
            let most = a.max(b).max(LEAST_POWER);
            let (a_db, b_db) = if self.is_linked() {
                let most_db = log2(most) * (DB_PER_DOUBLING / 2.0);
                (most_db, most_db)
            } else {
                // At a link of one half, a channel hears the other 12 dB down.
                let link = self.link.values.get(simd, row);
                let least = (most * (link * link) * (link * link)).max(LEAST_POWER);
                (
                    log2(a.max(least)) * (DB_PER_DOUBLING / 2.0),
                    log2(b.max(least)) * (DB_PER_DOUBLING / 2.0),
                )
            };
            left.put(row, a_db);
            right.put(row, b_db);
        }
    }
}
