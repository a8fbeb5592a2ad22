//! A stream at another sample rate, through `rubato`.

use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler, WindowFunction};

use super::stream::{Source, Stream, Warnings};
use crate::Error;

/// The filter's length at the lower rate. It keeps the band flat to 97 % of half that rate.
const FILTER_FRAMES: usize = 2048;
/// Rates that are very far apart get a shorter filter, to keep a block below this.
const LONGEST_USUAL_BLOCK_FRAMES: usize = 1 << 18;
/// Rates with no common divisor need blocks of two seconds. This bounds a block of all channels.
const LIMIT_BLOCK_SAMPLES: usize = 1 << 24;

pub fn open(inner: Stream, rate_hz: u32) -> Result<Stream, Error> {
    let (from_hz, to_hz, channels) = (inner.rate_hz as usize, rate_hz as usize, inner.channels);
    let refusal = || {
        Error::new(format!("{channels} channels cannot be converted from {from_hz} to {to_hz} Hz"))
    };
    // A period is the shortest time that is a whole number of frames at both rates.
    let periods_per_s = greatest_common_divisor(from_hz, to_hz);
    let (fewer_frames, more_frames) =
        (from_hz.min(to_hz) / periods_per_s, from_hz.max(to_hz) / periods_per_s);
    // The delay is half a block, which is whole frames only for an even number of periods.
    let periods = FILTER_FRAMES
        .div_ceil(fewer_frames)
        .min(LONGEST_USUAL_BLOCK_FRAMES.div_ceil(more_frames))
        .next_multiple_of(2);
    if periods * more_frames * channels > LIMIT_BLOCK_SAMPLES {
        return Err(refusal());
    }
    let block_frames = periods * (from_hz / periods_per_s);
    let window = WindowFunction::BlackmanHarris2;
    let filter =
        Fft::new_custom(from_hz, to_hz, block_frames, 1, channels, window, FixedSync::Both)
            .map_err(|_| refusal())?;
    let source = Resampled {
        inner,
        rate_hz,
        input: vec![0.0; block_frames * channels],
        delay_frames: filter.output_delay(),
        filter,
        read_frames: 0,
        given_frames: 0,
    };
    let frames = source.inner.frames.map(|frames| source.converted(frames));
    Ok(Stream::new(source, rate_hz, channels, frames))
}

fn greatest_common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

struct Resampled {
    inner: Stream,
    rate_hz: u32,
    filter: Fft<f32>,
    input: Vec<f32>,
    /// Still to be dropped from the output.
    delay_frames: usize,
    read_frames: u64,
    given_frames: u64,
}

impl Resampled {
    fn converted(&self, frames: u64) -> u64 {
        let frames =
            (u128::from(frames) * u128::from(self.rate_hz)).div_ceil(self.inner.rate_hz.into());
        frames.try_into().unwrap_or(u64::MAX)
    }

    fn filter_into(&mut self, block: &mut Vec<f32>) -> Option<()> {
        let channels = self.inner.channels;
        let output_frames = self.filter.output_frames_next();
        block.resize(output_frames * channels, 0.0);
        let input =
            InterleavedSlice::new(&self.input[..], channels, self.input.len() / channels).ok()?;
        let mut output = InterleavedSlice::new_mut(&mut block[..], channels, output_frames).ok()?;
        self.filter.process_into_buffer(&input, &mut output, None).ok().map(drop)
    }
}

impl Source for Resampled {
    fn decode(&mut self, block: &mut Vec<f32>, warnings: &mut Warnings) -> Result<bool, Error> {
        let channels = self.inner.channels;
        let frames = self.inner.read(&mut self.input, warnings)?;
        self.read_frames += frames as u64;
        self.input[frames * channels..].fill(0.0);
        self.filter_into(block).ok_or_else(|| Error::new("the sample rate cannot be converted"))?;
        block.drain(..std::mem::take(&mut self.delay_frames) * channels);

        // The output lags, so it catches up with the input only once that has ended.
        let due_frames = self.converted(self.read_frames) - self.given_frames;
        let frames = due_frames.min((block.len() / channels) as u64);
        block.truncate(frames as usize * channels);
        self.given_frames += frames;
        Ok(frames < due_frames)
    }
}
