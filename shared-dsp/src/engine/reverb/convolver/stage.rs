//! A stretch of the response in partitions of one size, by overlap-save.
//!
//! The work for a block is spread over the time of the next. The input starts from silence, so a
//! partition is not needed before as many blocks have passed, and is transformed only then.

use std::ops::Range;

use fearless_simd::prelude::*;
use realfft::RealFftPlanner;

use super::TICK_FRAMES;
use super::source::Source;
use super::transform::{Bins, Complex, Transform};

#[derive(Debug, Clone)]
pub(super) struct Stage {
    /// Of a partition.
    pub(super) frames: usize,
    /// Where it starts in the response.
    offset_frames: usize,
    capacity: usize,
    partitions: usize,
    prepared: usize,
    transform: Transform,
    /// By row and part, then by path, then by partition.
    filters: Box<[Bins]>,
    most_paths: usize,
    /// By row and part, then by side, then by block from the newest, in a ring.
    history: Box<[Bins]>,
    spectra: [Box<[Bins]>; 2],
    /// Two blocks of each side: one plays while the other is made.
    outputs: [Box<[f32]>; 2],
    done_steps: usize,
    is_preparing: bool,
}

impl Stage {
    pub(super) fn new(
        frames: usize,
        span: Range<usize>,
        most_paths: usize,
        planner: &mut RealFftPlanner<f32>,
    ) -> Self {
        let (transform, capacity) =
            (Transform::new(2 * frames, planner), span.len().div_ceil(frames));
        let bins =
            |each: usize| vec![Bins::default(); transform.rows() * transform.parts * each].into();
        Self {
            frames,
            offset_frames: span.start,
            capacity,
            partitions: 0,
            prepared: 0,
            filters: bins(most_paths * capacity),
            most_paths,
            history: bins(2 * capacity),
            spectra: [bins(1), bins(1)],
            outputs: [(); 2].map(|()| vec![0.0; 2 * frames].into()),
            done_steps: 0,
            is_preparing: false,
            transform,
        }
    }

    pub(super) fn restart(&mut self, source: &Source, is_new_shape: bool) {
        self.partitions = source
            .frames
            .saturating_sub(self.offset_frames)
            .div_ceil(self.frames)
            .min(self.capacity);
        if is_new_shape {
            self.prepared = 0;
        }
    }

    /// What it adds to a side from the frame `at`, to the end of a tick at least.
    #[inline(always)]
    pub(super) fn output(&self, side: usize, at: usize) -> Option<&[f32]> {
        let since = at.checked_sub(self.offset_frames).filter(|_| self.partitions > 0)?;
        Some(&self.outputs[side][since & (2 * self.frames - 1)..])
    }

    /// Does a tick's share of the work. The rings hold the input up to the frame `now`.
    #[inline(always)]
    pub(super) fn work<S: Simd>(
        &mut self,
        simd: S,
        source: &Source,
        input: &[Box<[f32]>; 2],
        now: usize,
    ) {
        let (ticks, parts) = (self.frames / TICK_FRAMES, self.transform.parts);
        let (blocks, tick) = (now >> self.frames.ilog2(), (now / TICK_FRAMES) & (ticks - 1));
        let Some(block) = blocks.checked_sub(1).filter(|_| self.partitions > 0) else { return };
        if tick == 0 {
            (self.done_steps, self.is_preparing) =
                (0, (self.prepared..self.partitions).contains(&block));
        }
        let preparing = if self.is_preparing { 2 * parts * source.paths.len() } else { 0 };
        let slices = (ticks / 2).clamp(1, 8 * parts);
        let due = ((preparing + 4 * parts + slices) * (tick + 1)).div_ceil(ticks);
        let rows =
            |slice: usize, of: usize, rows: usize| rows * slice / of..rows * (slice + 1) / of;
        for step in std::mem::replace(&mut self.done_steps, due)..due {
            match step.checked_sub(preparing) {
                None => match (step / (2 * parts), step % (2 * parts)) {
                    (path, part) if part < parts => {
                        self.read_partition(simd, source, path, block, part)
                    }
                    (path, slice) => self.keep_partition(
                        simd,
                        path,
                        block,
                        rows(slice - parts, parts, self.transform.rows()),
                    ),
                },
                Some(step) if step < 2 * parts => {
                    self.read_input(&input[step / parts], step / parts, block, step % parts)
                }
                Some(step) if step < 2 * parts + slices => {
                    self.prepared = self.prepared.max(block + 1).min(self.partitions);
                    self.multiply(
                        simd,
                        source,
                        block,
                        rows(step - 2 * parts, slices, self.transform.rows()),
                    );
                }
                Some(step) => {
                    self.write_output((step - slices) / parts - 2, block, (step - slices) % parts)
                }
            }
        }
    }

    #[inline(always)]
    fn read_partition<S: Simd>(
        &mut self,
        simd: S,
        source: &Source,
        path: usize,
        partition: usize,
        part: usize,
    ) {
        let (parts, scale) = (self.transform.parts, 0.5 / self.frames as f32);
        let (taps, padding) = self.transform.samples.split_at_mut(self.frames / parts);
        source.read(simd, path, self.offset_frames + partition * self.frames + part, parts, taps);
        taps.iter_mut().for_each(|tap| *tap = if tap.abs() < 1e-12 { 0.0 } else { *tap * scale });
        padding.fill(0.0);
        self.transform.forward(part, &mut self.spectra[0]);
    }

    #[inline(always)]
    fn keep_partition<S: Simd>(
        &mut self,
        simd: S,
        path: usize,
        partition: usize,
        rows: Range<usize>,
    ) {
        let count = self.transform.parts;
        for row in rows {
            let parts = &mut self.spectra[0][row * count..][..count];
            self.transform.join(simd, row, parts);
            for (part, bins) in parts.iter().enumerate() {
                self.filters
                    [((row * count + part) * self.most_paths + path) * self.capacity + partition] =
                    *bins;
            }
        }
    }

    #[inline(always)]
    fn read_input(&mut self, ring: &[f32], side: usize, block: usize, part: usize) {
        let parts = self.transform.parts;
        for (samples, block) in self
            .transform
            .samples
            .chunks_exact_mut(self.frames / parts)
            .zip([block.checked_sub(1), Some(block)])
        {
            match block
                .map(|block| &ring[(block * self.frames) & (ring.len() - 1)..][..self.frames])
            {
                None => samples.fill(0.0),
                Some(input) if parts == 1 => samples.copy_from_slice(input),
                Some(input) => samples
                    .iter_mut()
                    .zip(input.chunks_exact(parts))
                    .for_each(|(sample, all)| *sample = all[part]),
            }
        }
        self.transform.forward(part, &mut self.spectra[side]);
    }

    #[inline(always)]
    fn multiply<S: Simd>(&mut self, simd: S, source: &Source, block: usize, rows: Range<usize>) {
        let (count, used) = (self.transform.parts, self.partitions.min(block + 1));
        let newest = self.partitions - 1 - block % self.partitions;
        let before_wrap = used.min(self.partitions - newest);
        for row in rows {
            let places = row * count..(row + 1) * count;
            for spectrum in &mut self.spectra {
                self.transform.join(simd, row, &mut spectrum[places.clone()]);
            }
            for place in places.clone() {
                let history = &mut self.history[2 * place * self.capacity..][..2 * self.capacity];
                for (side, spectrum) in self.spectra.iter_mut().enumerate() {
                    history[side * self.capacity + newest] = std::mem::take(&mut spectrum[place]);
                }
                for (index, path) in source.paths.iter().enumerate() {
                    let filters =
                        &self.filters[(place * self.most_paths + index) * self.capacity..][..used];
                    let (history, output) =
                        (&history[path.from * self.capacity..], &mut self.spectra[path.to][place]);
                    let mut sum = Complex::get(simd, output);
                    for (filters, inputs) in [
                        (&filters[..before_wrap], &history[newest..]),
                        (&filters[before_wrap..], history),
                    ] {
                        for (filter, input) in filters.iter().zip(inputs) {
                            sum = sum.plus_product(
                                Complex::get(simd, filter),
                                Complex::get(simd, input),
                            );
                        }
                    }
                    sum.put(output);
                }
            }
            for spectrum in &mut self.spectra {
                self.transform.split(simd, row, &mut spectrum[places.clone()]);
            }
        }
    }

    #[inline(always)]
    fn write_output(&mut self, side: usize, block: usize, part: usize) {
        self.transform.inverse(part, &self.spectra[side]);
        let (parts, output) = (
            self.transform.parts,
            &mut self.outputs[side][block % 2 * self.frames..][..self.frames],
        );
        let samples = &self.transform.samples[self.frames / parts..];
        if parts == 1 {
            output.copy_from_slice(samples);
        } else {
            output
                .chunks_exact_mut(parts)
                .zip(samples)
                .for_each(|(all, sample)| all[part] = *sample);
        }
    }
}
