//! Each grain's own filter. Both sides of eight grains go through it at once, before their windows.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::Filter;
use super::grain::{Bus, Grain, Scratch, Sources, Take};
use crate::effect::{Block, Extent};
use crate::simd::math::flush;
use crate::simd::matrix::transpose;
use crate::simd::{ROW_LANES, Row, load};

pub(super) const GRAINS: usize = ROW_LANES / 2;

#[derive(Debug, Clone, Copy)]
pub(super) struct State {
    /// Three of a state-variable filter, and then the amounts of the input, the band and the bass.
    weights: [f32; 6],
    /// Two integrators, for each side.
    integrators: [[f32; 2]; 2],
}

impl State {
    pub(super) fn new(filter: Filter, warped: f32, resonance: f32) -> Option<Self> {
        let damping = 1.414 * 0.03f32.powf(resonance);
        // A narrow band keeps about the loudness of a wide one.
        let (scale, gain) =
            ((1.0 + warped * (warped + damping)).recip(), (damping / 1.414).powf(0.25));
        let [input, band, low] = match filter {
            Filter::Off => return None,
            Filter::Lowpass => [0.0, 0.0, gain],
            Filter::Highpass => [gain, -damping * gain, -gain],
            Filter::Bandpass => [0.0, 1.414 * gain * gain, 0.0],
        };
        Some(Self {
            weights: [scale, scale * warped, warped, input, band, low],
            integrators: [[0.0; 2]; 2],
        })
    }
}

struct Unwindowed<'a>(&'a mut [Block]);

impl<S: Simd> Take<S> for Unwindowed<'_> {
    #[inline(always)]
    fn row(
        &mut self,
        simd: S,
        _: &Grain,
        (row, counts): (usize, f32x16<S>),
        sides: [f32x16<S>; 2],
    ) {
        // Not by its age, which can round up to zero on the frame before its first.
        let has_begun = counts.simd_ge(0.0);
        for (block, side) in self.0.iter_mut().zip(sides) {
            block.put(row, has_begun.select(side, f32x16::splat(simd, 0.0)));
        }
    }
}

/// Adds the grains with these indices to their clouds.
#[inline(always)]
pub(super) fn play<S: Simd>(
    simd: S,
    (grains, batch): (&mut [Grain], &[usize]),
    (sources, scratch, blocks): (Sources, &mut Scratch, &mut [Block; ROW_LANES]),
    buses: &mut [[Block; 2]],
    now: i64,
    extent: Extent,
) {
    let (mut weights, mut states, zero) =
        ([Row::ZERO; 6], [Row::ZERO; 2], f32x16::splat(simd, 0.0));
    for (slot, (&index, sides)) in batch.iter().zip(blocks.chunks_exact_mut(2)).enumerate() {
        let grain = &grains[index];
        for row in extent.rows() {
            sides.iter_mut().for_each(|side| side.0[row * ROW_LANES..][..ROW_LANES].fill(0.0));
        }
        grain.read(simd, (sources, scratch), now, grain.rows(now, extent), &mut Unwindowed(sides));
        for (filter, side) in grain.filter.iter().flat_map(|filter| [(filter, 0), (filter, 1)]) {
            weights
                .iter_mut()
                .zip(filter.weights)
                .for_each(|(row, weight)| row.0[2 * slot + side] = weight);
            states
                .iter_mut()
                .zip(filter.integrators[side])
                .for_each(|(row, state)| row.0[2 * slot + side] = state);
        }
    }
    let ([scale, passed, warped, dry, band_gain, low_gain], [mut first, mut second]) =
        (load(simd, &weights), load(simd, &states));
    for row in extent.rows() {
        let mut square = [zero; ROW_LANES];
        for (vector, block) in square.iter_mut().zip(&*blocks) {
            *vector = block.get(simd, row);
        }
        square = transpose(square);
        for frame in square.iter_mut().take(extent.frames() - row * ROW_LANES) {
            let band = (*frame - second).mul_add(passed, first * scale);
            let low = band.mul_add(warped, second);
            (first, second) = (band + band - first, low + low - second);
            *frame = low.mul_add(low_gain, band.mul_add(band_gain, *frame * dry));
        }
        for (vector, block) in transpose(square).into_iter().zip(&mut *blocks) {
            block.put(row, vector);
        }
    }
    let states = if extent.is_tick { [flush(first), flush(second)] } else { [first, second] };
    for (slot, (&index, sides)) in batch.iter().zip(blocks.chunks_exact(2)).enumerate() {
        let grain = &mut grains[index];
        if let Some(filter) = &mut grain.filter {
            filter.integrators =
                [2 * slot, 2 * slot + 1].map(|lane| [states[0][lane], states[1][lane]]);
        }
        for row in grain.rows(now, extent) {
            Bus(&mut buses[usize::from(grain.cloud)]).row(
                simd,
                grain,
                (row, grain.counts(simd, now, row)),
                [sides[0].get(simd, row), sides[1].get(simd, row)],
            );
        }
    }
}
