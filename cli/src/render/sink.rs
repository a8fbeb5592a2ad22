//! The output file: without the chain's latency, and ending where the sound does.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use shared_formats::audio::{Depth, Writer};

use super::Meter;

/// -120 dBFS. A tail ends with its last sample above this.
const SILENCE: f32 = 1e-6;

pub(super) struct Sink {
    path: PathBuf,
    writer: Writer,
    meter: Meter,
    skip_frames: usize,
    /// Frames of the tail that are written only if sound follows them.
    held: Vec<f32>,
    pub(super) written_frames: u64,
}

impl Sink {
    pub(super) fn create(
        path: &Path,
        rate_hz: u32,
        depth: Depth,
        latency_frames: usize,
    ) -> Result<Self> {
        let writer = Writer::create(path, rate_hz, 2, 0, depth)
            .with_context(|| path.display().to_string())?;
        Ok(Self {
            path: path.into(),
            writer,
            meter: Meter::new(2, rate_hz),
            skip_frames: latency_frames,
            held: Vec::new(),
            written_frames: 0,
        })
    }

    pub(super) fn silent_frames(&self) -> usize {
        self.held.len() / 2
    }

    /// The file gets at least `least_frames`, and at most `most_frames`.
    pub(super) fn write(
        &mut self,
        left: &[f32],
        right: &[f32],
        least_frames: u64,
        most_frames: u64,
    ) -> Result<()> {
        let (skipped, before) = (self.skip_frames.min(left.len()), self.silent_frames());
        self.skip_frames -= skipped;
        let room = most_frames
            .saturating_sub(self.written_frames + before as u64)
            .min(left.len() as u64) as usize;
        self.held.extend(
            left.iter()
                .zip(right)
                .skip(skipped)
                .take(room)
                .flat_map(|(&left, &right)| [left, right]),
        );
        let last_sound = self.held[2 * before..].iter().rposition(|sample| sample.abs() > SILENCE);
        let owed = least_frames.saturating_sub(self.written_frames).min(self.silent_frames() as u64)
            as usize;
        let frames = last_sound.map_or(0, |sample| before + sample / 2 + 1).max(owed);
        self.meter.add(&self.held[..2 * frames]);
        self.writer
            .write(&self.held[..2 * frames])
            .with_context(|| self.path.display().to_string())?;
        self.held.drain(..2 * frames);
        self.written_frames += frames as u64;
        Ok(())
    }

    pub(super) fn finish(self) -> Result<Meter> {
        self.writer.finish().with_context(|| self.path.display().to_string())?;
        Ok(self.meter)
    }
}
