//! A sound is kept in layers, each with less treble, so that a raised grain has nothing to fold back.
//!
//! They are read as cubic B-splines, and the filters make up for that spline's droop (Unser 1999).

use std::sync::LazyLock;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::resample::{kaiser, sinc};
use crate::simd::matrix::sums;
use crate::simd::{ROW_LANES, Row};

pub(super) const LAYERS: usize = 6;
/// More than the taps of any layer.
pub(super) const MOST_TAPS: usize = 512;
const STRIDES: [usize; LAYERS] = [1, 1, 2, 2, 4, 8];
/// Each layer ends two thirds of an octave below the last.
const NARROWING: f64 = 0.629_96;
/// 70 dB down, over the last fifth of a layer's band.
const KAISER_BETA: f64 = 6.8;
const TAPS_TIMES_TOP: f64 = 21.5;
/// What folds back above this is not heard.
const HEARD_HZ: f64 = 20_000.0;

#[derive(Debug)]
pub(super) struct Layer {
    /// The oldest first.
    taps: Vec<Row>,
    /// The source's frames in one of its own.
    pub(super) stride: usize,
    /// The frames that it needs after a point.
    pub(super) ahead: usize,
}

pub(super) static ALL: LazyLock<[Layer; LAYERS]> =
    LazyLock::new(|| std::array::from_fn(Layer::new));

/// The layer for a grain that takes `step` frames of the source in each frame.
pub(super) fn layer_for(step: f64, sample_rate_hz: f64) -> usize {
    let most = (1.0 - HEARD_HZ / sample_rate_hz).max(0.5) / step.abs();
    (0..LAYERS).find(|&layer| 0.5 * NARROWING.powi(layer as i32) <= most).unwrap_or(LAYERS - 1)
}

impl Layer {
    fn new(index: usize) -> Self {
        let (stride, top) = (STRIDES[index], 0.5 * NARROWING.powi(index as i32));
        let (reach, terms) =
            if index == 0 { (0, 10) } else { ((0.5 * TAPS_TIMES_TOP / top) as isize, 4) };
        let low = |tap: isize| match index {
            _ if tap.abs() > reach => 0.0,
            0 => 1.0,
            _ => sinc(1.8 * top * tap as f64) * kaiser(tap as f64 / reach as f64, KAISER_BETA),
        };
        let ahead = reach + terms * stride as isize;
        let sharp = |tap: isize| {
            (-terms..=terms)
                .map(|term| {
                    (3f64.sqrt() - 2.0).powi(term.abs() as i32) * low(tap - term * stride as isize)
                })
                .sum::<f64>()
        };
        let length = (2 * ahead as usize + 1).next_multiple_of(ROW_LANES) as isize;
        let taps: Vec<_> = (ahead + 1 - length..=ahead).map(sharp).collect();
        let sum: f64 = taps.iter().sum();
        Self {
            taps: taps
                .as_chunks()
                .0
                .iter()
                .map(|row| Row(row.map(|tap| (tap / sum) as f32)))
                .collect(),
            stride,
            ahead: ahead as usize,
        }
    }

    /// Where a frame of the source lies among its own.
    pub(super) fn place_of(&self, frame: f64) -> f64 {
        (frame + (self.ahead + 1) as f64) / self.stride as f64 - 1.0
    }

    /// Its sample for the moment at which `past[..end]` ends, and those that follow: `count` in all. Further lanes repeat the last, or are zero.
    #[inline(always)]
    pub(super) fn filter<S: Simd>(
        &self,
        simd: S,
        past: &[f32],
        end: usize,
        count: usize,
    ) -> f32x16<S> {
        let (length, mut products) =
            (self.taps.len() * ROW_LANES, [f32x16::splat(simd, 0.0); ROW_LANES]);
        // Four at a time, so that no sum waits for the one before.
        for (four, products) in products.chunks_exact_mut(4).enumerate().take(count.div_ceil(4)) {
            let rows = |index: usize| {
                let first = end + (4 * four + index).min(count - 1) * self.stride - length;
                &past[first..][..length].as_chunks().0[..self.taps.len()]
            };
            let (rows, mut four) =
                ([rows(0), rows(1), rows(2), rows(3)], [f32x16::splat(simd, 0.0); 4]);
            for (row, taps) in self.taps.iter().enumerate() {
                for (sum, rows) in four.iter_mut().zip(rows) {
                    *sum = f32x16::from_slice(simd, &rows[row] as &[f32; ROW_LANES])
                        .mul_add(taps.get(simd), *sum);
                }
            }
            products.copy_from_slice(&four);
        }
        sums(products)
    }
}
