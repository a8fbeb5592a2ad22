//! The output file: without the chain's latency, and ending where the sound does.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use shared_formats::audio::{Depth, Writer};

use shared_plugin::Channels;

use super::Meter;

/// -120 dBFS. A tail ends with its last sample above this.
const SILENCE: f32 = 1e-6;

pub(super) struct Sink {
    path: PathBuf,
    writer: Writer,
    meter: Meter,
    pub(super) channels: usize,
    skip_frames: usize,
    /// Frames of the tail that are written only if sound follows them.
    held: Vec<f32>,
    pub(super) written_frames: u64,
}

impl Sink {
    pub(super) fn create(
        path: &Path,
        rate_hz: u32,
        (depth, Channels { count, mask }): (Depth, Channels),
        latency_frames: usize,
    ) -> Result<Self> {
        let writer = Writer::create(path, rate_hz, count, mask, depth)
            .with_context(|| path.display().to_string())?;
        Ok(Self {
            path: path.into(),
            writer,
            meter: Meter::new(count, mask, rate_hz),
            channels: count,
            skip_frames: latency_frames,
            held: Vec::new(),
            written_frames: 0,
        })
    }

    pub(super) fn silent_frames(&self) -> usize {
        self.held.len() / self.channels
    }

    /// The file gets at least `least_frames`, and at most `most_frames`.
    pub(super) fn write(
        &mut self,
        channels: &[Vec<f32>],
        least_frames: u64,
        most_frames: u64,
    ) -> Result<()> {
        let (skipped, before) = (self.skip_frames.min(channels[0].len()), self.silent_frames());
        self.skip_frames -= skipped;
        let room = most_frames
            .saturating_sub(self.written_frames + before as u64)
            .min(channels[0].len() as u64) as usize;
        self.held.extend(
            (skipped..channels[0].len())
                .take(room)
                .flat_map(|n| channels.iter().map(move |channel| channel[n])),
        );
        let last_sound =
            self.held[self.channels * before..].iter().rposition(|sample| sample.abs() > SILENCE);
        let owed = least_frames.saturating_sub(self.written_frames).min(self.silent_frames() as u64)
            as usize;
        let frames = last_sound.map_or(0, |sample| before + sample / self.channels + 1).max(owed);
        self.meter.add(&self.held[..self.channels * frames]);
        self.writer
            .write(&self.held[..self.channels * frames])
            .with_context(|| self.path.display().to_string())?;
        self.held.drain(..self.channels * frames);
        self.written_frames += frames as u64;
        Ok(())
    }

    pub(super) fn finish(self) -> Result<Meter> {
        self.writer.finish().with_context(|| self.path.display().to_string())?;
        Ok(self.meter)
    }
}
