//! Runs work in whole blocks at one rate, whatever the host's rate and blocks are.

use fearless_simd::prelude::*;

use super::SincTable;
use crate::effect::{BLOCK_FRAMES, Block, Extent, Ring};

pub(crate) const INNER_RATE_HZ: f32 = 48_000.0;
/// Flat to 41 % of the lower rate, and 90 dB down from 59 %.
const TAPS: usize = 32;
const KAISER_BETA: f64 = 9.0;
/// A block and both filters, at any rate from 44.1 kHz.
const USUAL_DELAY_FRAMES: usize = 174;

pub(crate) trait Inner {
    fn process<S: Simd>(&mut self, simd: S, audio: &mut [Block; 2], extent: Extent);
}

pub(super) fn tables(ratio: f64) -> Option<[SincTable; 2]> {
    let table = |slowing: f64| SincTable::new(TAPS, slowing.max(1.0), KAISER_BETA);
    (ratio != 1.0).then(|| [ratio, ratio.recip()].map(table))
}

#[derive(Debug, Clone)]
pub(crate) struct Bridge {
    /// The host's frames in one inner frame.
    ratio: f64,
    /// Inwards and outwards. There are none at the inner rate itself.
    tables: Option<[SincTable; 2]>,
    delay_frames: usize,
    input: [Ring; 2],
    output: [Ring; 2],
    block: [Block; 2],
    outer_frames: i64,
    inner_frames: i64,
}

impl Bridge {
    /// How late the result is, at the usual rates.
    pub(crate) const DELAY_S: f32 = USUAL_DELAY_FRAMES as f32 / INNER_RATE_HZ;

    pub(crate) fn new(sample_rate_hz: f32) -> Self {
        let ratio = f64::from(sample_rate_hz) / f64::from(INNER_RATE_HZ);
        let tables = tables(ratio);
        let [inward, outward] =
            tables.as_ref().map_or([0; 2], |tables| tables.each_ref().map(SincTable::taps));
        let needed = BLOCK_FRAMES + outward / 2 + ((inward / 2 + 1) as f64 / ratio).ceil() as usize;
        let delay_frames = needed.max(USUAL_DELAY_FRAMES);
        let ring = |frames: f64, taps: usize| {
            Ring::with_reach(frames as usize + 2 * taps + 4, taps.max(BLOCK_FRAMES))
        };
        let (input, output) = (
            ring(BLOCK_FRAMES as f64 * (ratio + 1.0), inward),
            ring(delay_frames as f64 + BLOCK_FRAMES as f64 / ratio, outward),
        );
        Self {
            ratio,
            tables,
            delay_frames,
            input: [input.clone(), input],
            output: [output.clone(), output],
            block: [Block::SILENT; 2],
            outer_frames: 0,
            inner_frames: 0,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.input.iter_mut().chain(&mut self.output).for_each(Ring::clear);
        (self.outer_frames, self.inner_frames) = (0, 0);
    }

    /// The host's frames that have to have come before the next block can be made.
    fn needed_frames(&self) -> i64 {
        let ahead = self.tables.as_ref().map_or(0, |[inward, _]| inward.taps() as i64 / 2);
        ((self.inner_frames + BLOCK_FRAMES as i64 - 1) as f64 * self.ratio) as i64 + ahead + 1
    }

    /// Replaces the input with what `inner` makes of it.
    #[inline(always)]
    pub(crate) fn process<S: Simd>(
        &mut self,
        simd: S,
        inner: &mut impl Inner,
        audio: &mut [Block; 2],
        extent: Extent,
    ) {
        let mut done = 0;
        // A block is made on the very frame on which it can be, so that a change meets the same one.
        while done < extent.frames() {
            let frames =
                (extent.frames() - done).min((self.needed_frames() - self.outer_frames) as usize);
            for (ring, side) in self.input.iter_mut().zip(&*audio) {
                ring.write(&side.0[done..done + frames]);
            }
            let first = self.outer_frames;
            self.outer_frames += frames as i64;
            while self.outer_frames >= self.needed_frames() {
                let table = self.tables.as_ref().map(|[inward, _]| inward);
                let places = Places {
                    first: self.inner_frames,
                    step: self.ratio,
                    offset: 0.0,
                    written: self.outer_frames,
                };
                places.read(simd, table, &self.input, &mut self.block, 0..BLOCK_FRAMES);
                inner.process(simd, &mut self.block, Extent::WHOLE);
                for (ring, side) in self.output.iter_mut().zip(&self.block) {
                    ring.write(&side.0);
                }
                self.inner_frames += BLOCK_FRAMES as i64;
            }
            let table = self.tables.as_ref().map(|[_, outward]| outward);
            let places = Places {
                first,
                step: self.ratio.recip(),
                offset: -(self.delay_frames as f64),
                written: self.inner_frames,
            };
            places.read(simd, table, &self.output, audio, done..done + frames);
            done += frames;
        }
    }
}

/// Where the frames of one rate lie among those of the other.
pub(super) struct Places {
    pub(super) first: i64,
    pub(super) step: f64,
    pub(super) offset: f64,
    /// The frames that the rings have been given.
    pub(super) written: i64,
}

impl Places {
    #[inline(always)]
    pub(super) fn read<S: Simd>(
        &self,
        simd: S,
        table: Option<&SincTable>,
        rings: &[Ring; 2],
        to: &mut [Block; 2],
        frames: std::ops::Range<usize>,
    ) {
        let Some(table) = table else {
            let back = (self.written - self.first - self.offset as i64) as usize;
            for (ring, side) in rings.iter().zip(to) {
                side.0[frames.clone()].copy_from_slice(&ring.back(back)[..frames.len()]);
            }
            return;
        };
        for (frame, n) in (self.first..).zip(frames) {
            let place = frame as f64 * self.step + self.offset;
            let back = (self.written - place.floor() as i64) as usize + table.taps() / 2 - 1;
            [to[0].0[n], to[1].0[n]] = table.read(
                simd,
                [rings[0].back(back), rings[1].back(back)],
                (place - place.floor()) as f32,
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::simd::Level;

    struct Wire;

    impl Inner for Wire {
        fn process<S: Simd>(&mut self, _: S, _: &mut [Block; 2], _: Extent) {}
    }

    #[test]
    fn is_a_plain_delay_at_any_rate() {
        for rate_hz in [1e3f64, 8e3, 44_100.0, 48_000.0, 50e3, 88_200.0, 192e3, 1536e3] {
            let mut bridge = Bridge::new(rate_hz as f32);
            assert!(rate_hz < 44e3 || bridge.delay_frames == USUAL_DELAY_FRAMES, "{rate_hz}");
            let delay_s = bridge.delay_frames as f64 / f64::from(INNER_RATE_HZ);
            let wave = |time_s: f64| (time_s * rate_hz.min(48e3) * 0.6).sin() as f32;
            for block in 0..200 {
                let time_s = |n: usize| (block * BLOCK_FRAMES + n) as f64 / rate_hz;
                let mut audio = [Block(std::array::from_fn(|n| wave(time_s(n)))); 2];
                dispatch!(Level::best().token, simd => bridge.process(simd, &mut Wire, &mut audio, Extent::WHOLE));
                for n in (0..BLOCK_FRAMES).filter(|_| block > 100) {
                    assert!((audio[1].0[n] - wave(time_s(n) - delay_s)).abs() < 1e-4, "{rate_hz}");
                }
            }
        }
    }
}
