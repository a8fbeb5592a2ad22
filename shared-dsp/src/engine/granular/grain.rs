//! One grain: reading its source, and its window.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::layers;
use super::runs::{Runs, halves, words};
use super::{Live, Sound, Texture};
use crate::effect::{BLOCK_FRAMES, Block, Extent};
use crate::simd::math::sine;
use crate::simd::spline::{b_spline, unzip};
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

    /// `samples` is a ring if the grain is live. There are `N / 4` channels.
    #[inline(always)]
    fn fetch<T: Copy + Default, const N: usize>(
        &self,
        samples: &[T],
        mut place: i64,
        to: &mut [[T; N]],
    ) {
        let (width, frames) = (N / 4, (samples.len() / (N / 4)) as i64);
        let ends = [place, place + self.step * (to.len() as i64 - 1)]
            .map(|place| (place >> FRACTION_BITS) - 1);
        let (low, high) = (ends[0].min(ends[1]), ends[0].max(ends[1]) + 4);
        let turns = if self.origin == Origin::Live { low.max(0) / frames * frames } else { 0 };
        if low >= 0 && high <= self.limit && high - turns <= frames {
            place -= (turns + 1) << FRACTION_BITS;
            let last = samples.len() - N;
            for taps in to {
                taps.copy_from_slice(
                    &samples[((place >> FRACTION_BITS) as usize * width).min(last)..][..N],
                );
                place += self.step;
            }
        } else {
            for taps in to {
                for (frame, tap) in
                    ((place >> FRACTION_BITS) - 1..).zip(taps.chunks_exact_mut(width))
                {
                    if (0..self.limit).contains(&frame) {
                        tap.copy_from_slice(&samples[(frame % frames) as usize * width..][..width]);
                    } else {
                        tap.fill(T::default());
                    }
                }
                place += self.step;
            }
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
        let (start, frames) = (
            self.place + self.step * (now - self.frames[0]),
            rows.start * ROW_LANES..rows.end * ROW_LANES,
        );
        let (first, layer) = (start + self.step * frames.start as i64, usize::from(self.layer));
        let lanes = i32x16::truncate_from(Row::COUNT.get(simd)) * self.step as i32;
        macro_rules! fractions {
            ($row:expr) => {
                f32x16::float_from(
                    (lanes + (start + self.step * ($row * ROW_LANES) as i64) as i32)
                        & ((1 << FRACTION_BITS) - 1),
                ) * (1.0 / (1 << FRACTION_BITS) as f32)
            };
        }
        match (self.origin, sources.sound(self.origin)) {
            (Origin::Live, _) => {
                self.fetch(&sources.live.layers[layer], first, &mut scratch.floats[frames]);
                for row in rows {
                    let floats = scratch.floats[row * ROW_LANES % BLOCK_FRAMES..][..ROW_LANES]
                        .as_flattened();
                    let mut sides = [[f32x16::splat(simd, 0.0); 4]; 2];
                    let [lefts, rights] = &mut sides;
                    for (part, (left, right)) in lefts.iter_mut().zip(rights).enumerate() {
                        (*left, *right) = Block::row_of(simd, floats, 2 * part)
                            .deinterleave(Block::row_of(simd, floats, 2 * part + 1));
                    }
                    take.row(
                        simd,
                        self,
                        row,
                        [
                            b_spline(unzip(sides[0]), fractions!(row)),
                            b_spline(unzip(sides[1]), fractions!(row)),
                        ],
                    );
                }
            }
            (_, Some(sound)) => {
                let planes = sound.planes(layer);
                let runs = Runs::new(simd, self.step, [first, frames.len() as i64], planes[0]);
                let sides = 1 + usize::from(sound.is_stereo);
                for (plane, taps) in planes.iter().zip(&mut scratch.shorts).take(sides) {
                    if runs.is_none() {
                        self.fetch(plane, first, &mut taps[frames.clone()]);
                    }
                }
                macro_rules! side {
                    ($side:expr, $row:expr) => {{
                        let (early, late) = match &runs {
                            Some(runs) => runs.words(
                                simd,
                                planes[$side],
                                start + self.step * ($row * ROW_LANES) as i64,
                            ),
                            None => {
                                let taps = scratch.shorts[$side][$row * ROW_LANES % BLOCK_FRAMES..]
                                    [..ROW_LANES]
                                    .as_flattened();
                                words(simd, taps, 0).deinterleave(words(simd, taps, 1))
                            }
                        };
                        let ([a, b], [c, d]) = (halves(early), halves(late));
                        b_spline([a, b, c, d], fractions!($row))
                    }};
                }
                for row in rows {
                    let left = side!(0, row);
                    let right = if sound.is_stereo { side!(1, row) } else { left };
                    take.row(simd, self, row, [left, right]);
                }
            }
            (_, None) => {
                for row in rows {
                    take.row(simd, self, row, [sine(fractions!(row)); 2]);
                }
            }
        }
    }

    /// How long it has lasted at each frame of a row.
    #[inline(always)]
    pub(super) fn ages<S: Simd>(&self, simd: S, now: i64, row: usize) -> f32x16<S> {
        Row::COUNT.get(simd) + (now - self.frames[0] + (row * ROW_LANES) as i64) as f32 + self.late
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

/// Where a grain's rows go.
pub(super) trait Take<S: Simd> {
    fn row(&mut self, simd: S, grain: &Grain, row: usize, sides: [f32x16<S>; 2]);
}

/// A cloud's sum, in the block that starts at `now`.
pub(super) struct Bus<'a> {
    pub(super) sides: &'a mut [Block; 2],
    pub(super) now: i64,
}

impl<S: Simd> Take<S> for Bus<'_> {
    #[inline(always)]
    fn row(&mut self, simd: S, grain: &Grain, row: usize, sides: [f32x16<S>; 2]) {
        let window = grain.window(grain.ages(simd, self.now, row));
        for ((sum, side), gain) in self.sides.iter_mut().zip(sides).zip(grain.gains) {
            sum.put(row, (side * window).mul_add(gain, sum.get(simd, row)));
        }
    }
}
