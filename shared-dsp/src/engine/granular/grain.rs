//! One grain: reading its source, and its window.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::layers;
use super::runs::{Runs, copied_taps, stereo_taps};
use super::{Live, Sound, Texture};
use crate::effect::{BLOCK_FRAMES, Block, Extent};
use crate::simd::math::sine;
use crate::simd::spline::b_spline;
use crate::simd::{ROW_LANES, Row};

/// The bits of a place below one sample.
pub(super) const FRACTION_BITS: u32 = 24;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Live,
    File,
    Texture(Texture),
    Sine,
}

/// What grains read.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a> {
    pub(super) live: &'a Live,
    pub(super) file: Option<&'a Sound>,
}

impl<'a> Sources<'a> {
    pub(super) fn sound(self, origin: Origin) -> Option<&'a Sound> {
        match origin {
            Origin::File => self.file,
            Origin::Texture(texture) => Some(texture.sound()),
            Origin::Live | Origin::Sine => None,
        }
    }

    /// The mean of the sides of a layer, from one of its frames on.
    pub(super) fn copy(self, origin: Origin, layer: usize, first: i64, to: &mut [f32]) {
        let (sound, ring) = (self.sound(origin), &self.live.layers[layer]);
        for (index, sample) in (first..).zip(to) {
            *sample = match (usize::try_from(index), sound) {
                (Ok(index), Some(sound)) => (sound.planes(layer).iter())
                    .map(|plane| plane.get(index).copied().map_or(0.0, f32::from))
                    .sum(),
                (Ok(index), None) => {
                    ring[2 * index % ring.len()] + ring[2 * index % ring.len() + 1]
                }
                (Err(_), _) => 0.0,
            };
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Grain {
    pub(super) origin: Origin,
    pub(super) cloud: u8,
    pub(super) layer: u8,
    /// Its first frame, and the one after its last.
    pub(super) frames: [i64; 2],
    /// Where it reads on its first frame, and how far it goes in each. For the sine they are in cycles.
    pub(super) place: i64,
    pub(super) step: i64,
    /// It reads nothing from this frame of its layer on.
    pub(super) limit: i64,
    /// How long it has lasted on its first frame, and in all.
    pub(super) late: f32,
    pub(super) length: f32,
    /// A quarter of a cycle over the frames of its rise and of its fall.
    pub(super) slopes: [f32; 2],
    pub(super) gains: [f32; 2],
    pub(super) filter: Option<super::filters::State>,
    /// For the editor.
    pub(super) semitones: f32,
    pub(super) pan: f32,
}

/// The four frames around each place of a block.
#[derive(Debug, Clone)]
#[repr(align(64))]
pub(super) struct Scratch {
    floats: [[f32; 8]; BLOCK_FRAMES],
    shorts: [[[i16; 4]; BLOCK_FRAMES]; 2],
}

impl Scratch {
    pub(super) const EMPTY: Self =
        Self { floats: [[0.0; 8]; BLOCK_FRAMES], shorts: [[[0; 4]; BLOCK_FRAMES]; 2] };
}

impl Grain {
    /// The rows of a block in which it sounds.
    #[inline(always)]
    pub(super) fn rows(&self, now: i64, extent: Extent) -> Range<usize> {
        let [first, end] =
            self.frames.map(|frame| (frame - now).clamp(0, extent.frames() as i64) as usize);
        if first < end { first / ROW_LANES..end.div_ceil(ROW_LANES) } else { 0..0 }
    }

    /// The frame of the source that it is at.
    pub(super) fn source_frame(&self, now: i64) -> f64 {
        let (layer, place) = (
            &layers::ALL[usize::from(self.layer)],
            self.place + self.step * (now - self.frames[0]),
        );
        (place as f64 / f64::from(1 << FRACTION_BITS) - layer.place_of(0.0)) * layer.stride as f64
    }

    /// The place of the first tap among `frames`, if `count` reads from `place` on meet no end. A live grain's are a ring.
    #[inline(always)]
    fn inside(&self, frames: usize, place: i64, count: usize) -> Option<i64> {
        let ends = [place, place + self.step * (count as i64 - 1)]
            .map(|place| (place >> FRACTION_BITS) - 1);
        let (low, high, frames) = (ends[0].min(ends[1]), ends[0].max(ends[1]) + 4, frames as i64);
        let turns = if self.origin == Origin::Live { low.max(0) / frames * frames } else { 0 };
        (low >= 0 && high <= self.limit && high - turns <= frames)
            .then(|| place - ((turns + 1) << FRACTION_BITS))
    }

    #[inline(always)]
    fn fetch(&self, samples: &[i16], place: i64, to: &mut [[i16; 4]]) {
        let Some(mut place) = self.inside(samples.len(), place, to.len()) else {
            return self.fetch_slowly(samples, place, to);
        };
        let last = samples.len() - 4;
        for taps in to {
            taps.copy_from_slice(&samples[((place >> FRACTION_BITS) as usize).min(last)..][..4]);
            place += self.step;
        }
    }

    /// Round the ring, and with silence past the ends. There are `N / 4` channels.
    fn fetch_slowly<T: Copy + Default, const N: usize>(
        &self,
        samples: &[T],
        mut place: i64,
        to: &mut [[T; N]],
    ) {
        let (width, frames) = (N / 4, (samples.len() / (N / 4)) as i64);
        for taps in to {
            for (frame, tap) in ((place >> FRACTION_BITS) - 1..).zip(taps.chunks_exact_mut(width)) {
                if (0..self.limit).contains(&frame) {
                    tap.copy_from_slice(&samples[(frame % frames) as usize * width..][..width]);
                } else {
                    tap.fill(T::default());
                }
            }
            place += self.step;
        }
    }

    /// Gives `take` each of its rows, for the left and the right.
    #[inline(always)]
    pub(super) fn read<S: Simd>(
        &self,
        simd: S,
        (sources, scratch): (Sources, &mut Scratch),
        now: i64,
        rows: Range<usize>,
        take: &mut impl Take<S>,
    ) {
        let (count, layer) = (rows.len() * ROW_LANES, usize::from(self.layer));
        let first =
            self.place + self.step * (now - self.frames[0] + (rows.start * ROW_LANES) as i64);
        // A loop for each way of reading, so that none of them branches.
        macro_rules! each_row {
            (|$index:pat_param, $fractions:ident| $sides:expr) => {{
                let mut places =
                    i32x16::truncate_from(Row::COUNT.get(simd)) * self.step as i32 + first as i32;
                let mut counts = self.counts(simd, now, rows.start);
                for (index, row) in rows.enumerate() {
                    let $index = index;
                    let $fractions = f32x16::float_from(places & ((1 << FRACTION_BITS) - 1))
                        * (1.0 / (1 << FRACTION_BITS) as f32);
                    take.row(simd, self, (row, counts), $sides);
                    places += (self.step * ROW_LANES as i64) as i32;
                    counts += ROW_LANES as f32;
                }
            }};
        }
        match (self.origin, sources.sound(self.origin)) {
            (Origin::Live, _) => {
                let ring = &sources.live.layers[layer];
                // It reads the ring itself, or else a copy with the frames in a row.
                let (samples, [place, step]) = match self.inside(ring.len() / 2, first, count) {
                    Some(place) => (&ring[..], [place, self.step]),
                    None => {
                        self.fetch_slowly(ring, first, &mut scratch.floats[..count]);
                        (scratch.floats.as_flattened(), [0, 4 << FRACTION_BITS])
                    }
                };
                each_row!(|index, fractions| {
                    let [left, right] =
                        stereo_taps(simd, samples, place + step * (index * ROW_LANES) as i64, step);
                    [b_spline(left, fractions), b_spline(right, fractions)]
                });
            }
            (_, Some(sound)) => {
                let [left, right] = sound.planes(layer);
                match Runs::new(simd, self.step, [first, count as i64], left) {
                    Some(runs) if sound.is_stereo => each_row!(|index, fractions| [
                        b_spline(runs.taps(simd, left, index), fractions),
                        b_spline(runs.taps(simd, right, index), fractions),
                    ]),
                    Some(runs) => each_row!(|index, fractions| [b_spline(
                        runs.taps(simd, left, index),
                        fractions
                    ); 2]),
                    None => {
                        let [lefts, rights] = &mut scratch.shorts;
                        self.fetch(left, first, &mut lefts[..count]);
                        if sound.is_stereo {
                            self.fetch(right, first, &mut rights[..count]);
                        }
                        each_row!(|index, fractions| {
                            let left = b_spline(copied_taps(simd, lefts, index), fractions);
                            [
                                left,
                                if sound.is_stereo {
                                    b_spline(copied_taps(simd, rights, index), fractions)
                                } else {
                                    left
                                },
                            ]
                        });
                    }
                }
            }
            (_, None) => each_row!(|_, fractions| [sine(fractions); 2]),
        }
    }

    /// Each frame of a row, counted from its first.
    #[inline(always)]
    pub(super) fn counts<S: Simd>(&self, simd: S, now: i64, row: usize) -> f32x16<S> {
        Row::COUNT.get(simd) + (now - self.frames[0] + (row * ROW_LANES) as i64) as f32
    }

    /// Half a cosine up, a plateau, and half a cosine down.
    #[inline(always)]
    pub(super) fn window<S: Simd>(&self, ages: f32x16<S>) -> f32x16<S> {
        let cycles =
            (ages * self.slopes[0]).min((-ages + self.length) * self.slopes[1]).max(0.0).min(0.25);
        let square = cycles * cycles;
        let sin = square.mul_add(
            square.mul_add(square.mul_add(-70.993_416, 81.340_77), -41.337_143),
            6.283_164,
        ) * cycles;
        sin * sin
    }
}

/// Where a grain's rows go. Each comes with its [`counts`](Grain::counts).
pub(super) trait Take<S: Simd> {
    fn row(&mut self, simd: S, grain: &Grain, row: (usize, f32x16<S>), sides: [f32x16<S>; 2]);
}

/// A cloud's sum.
pub(super) struct Bus<'a>(pub(super) &'a mut [Block; 2]);

impl<S: Simd> Take<S> for Bus<'_> {
    #[inline(always)]
    fn row(
        &mut self,
        simd: S,
        grain: &Grain,
        (row, counts): (usize, f32x16<S>),
        sides: [f32x16<S>; 2],
    ) {
        let window = grain.window(counts + grain.late);
        for ((sum, side), gain) in self.0.iter_mut().zip(sides).zip(grain.gains) {
            sum.put(row, (side * window).mul_add(gain, sum.get(simd, row)));
        }
    }
}
