//! Turns a decoder's blocks, of whatever size, into reads of the caller's size.

use crate::Error;

pub const CUT_SHORT: &str = "the file is cut short, and plays as far as it goes";

/// What was repaired or left out, each said once.
#[derive(Default)]
pub struct Warnings(pub Vec<String>);

impl Warnings {
    pub fn add(&mut self, warning: &str) {
        if !self.0.iter().any(|known| known == warning) {
            self.0.push(warning.to_owned());
        }
    }
}

pub trait Source: Send {
    /// Puts whole interleaved frames, possibly none, into the empty `block`. `false` is the end.
    fn decode(&mut self, block: &mut Vec<f32>, warnings: &mut Warnings) -> Result<bool, Error>;
}

pub struct Stream {
    pub rate_hz: u32,
    pub channels: usize,
    pub frames: Option<u64>,
    /// `None` once it has ended.
    source: Option<Box<dyn Source>>,
    block: Vec<f32>,
    used_samples: usize,
}

impl Stream {
    pub fn new(
        source: impl Source + 'static,
        rate_hz: u32,
        channels: usize,
        frames: Option<u64>,
    ) -> Self {
        let source: Box<dyn Source> = Box::new(source);
        Self { rate_hz, channels, frames, source: Some(source), block: Vec::new(), used_samples: 0 }
    }

    /// Returns the frames read, which fill `interleaved` unless the stream ends.
    pub fn read(
        &mut self,
        interleaved: &mut [f32],
        warnings: &mut Warnings,
    ) -> Result<usize, Error> {
        let wanted_samples = interleaved.len() / self.channels * self.channels;
        let mut filled_samples = 0;
        loop {
            let ready = &self.block[self.used_samples..];
            let samples = ready.len().min(wanted_samples - filled_samples);
            interleaved[filled_samples..][..samples].copy_from_slice(&ready[..samples]);
            self.used_samples += samples;
            filled_samples += samples;
            if filled_samples == wanted_samples || !self.refill(warnings)? {
                return Ok(filled_samples / self.channels);
            }
        }
    }

    /// Decodes ahead to the first frame, to tell whether there is one.
    pub fn has_frames(&mut self, warnings: &mut Warnings) -> Result<bool, Error> {
        while self.block.is_empty() && self.refill(warnings)? {}
        Ok(!self.block.is_empty())
    }

    fn refill(&mut self, warnings: &mut Warnings) -> Result<bool, Error> {
        self.block.clear();
        self.used_samples = 0;
        let Some(source) = &mut self.source else { return Ok(false) };
        if !source.decode(&mut self.block, warnings)? {
            self.source = None;
        }
        for sample in self.block.iter_mut().filter(|sample| !sample.is_finite()) {
            *sample = 0.0;
            warnings.add("samples that are not finite numbers were replaced by silence");
        }
        Ok(true)
    }
}
