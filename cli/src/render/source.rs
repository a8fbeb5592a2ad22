//! An audio file as a stereo stream, with silence before and after it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use shared_formats::audio::Reader;

use crate::warn;

pub(super) struct Source {
    path: PathBuf,
    reader: Reader,
    interleaved: Vec<f32>,
    /// The silence still to come before the file.
    pub(super) delay_frames: usize,
}

impl Source {
    /// At the file's own rate, unless one is given.
    pub(super) fn open(path: &Path, rate_hz: Option<u32>) -> Result<Self> {
        let reader = Reader::open(path).and_then(|reader| {
            let rate_hz = rate_hz.unwrap_or(reader.sample_rate_hz());
            reader.resampled(rate_hz)
        });
        let reader = reader.with_context(|| path.display().to_string())?;
        if reader.channels() > 2 {
            warn(
                path.display(),
                &[format!("only the first two of its {} channels are used", reader.channels())],
            );
        }
        Ok(Self { path: path.into(), reader, interleaved: Vec::new(), delay_frames: 0 })
    }

    pub(super) fn rate_hz(&self) -> u32 {
        self.reader.sample_rate_hz()
    }

    pub(super) fn is_mono(&self) -> bool {
        self.reader.channels() == 1
    }

    /// What the header claims.
    pub(super) fn frames(&self) -> Option<u64> {
        self.reader.frames()
    }

    /// Fills both sides. Returns the frames that came from the file.
    pub(super) fn read(&mut self, left: &mut [f32], right: &mut [f32]) -> Result<usize> {
        let (channels, skipped) = (self.reader.channels(), self.delay_frames.min(left.len()));
        self.delay_frames -= skipped;
        self.interleaved.resize((left.len() - skipped) * channels, 0.0);
        let frames = self
            .reader
            .read(&mut self.interleaved)
            .with_context(|| self.path.display().to_string())?;
        for (side, channel) in [(left, 0), (right, channels.min(2) - 1)] {
            side.fill(0.0);
            let samples =
                self.interleaved.chunks_exact(channels).take(frames).map(|frame| frame[channel]);
            side[skipped..].iter_mut().zip(samples).for_each(|(out, sample)| *out = sample);
        }
        Ok(frames)
    }

    pub(super) fn report_warnings(&self) {
        warn(self.path.display(), self.reader.warnings());
    }
}
