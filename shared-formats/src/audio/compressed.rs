//! FLAC, Ogg and MP3 files, split into packets by `symphonia`.

use std::io::ErrorKind;
use std::panic::{self, AssertUnwindSafe};

use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;

use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;
use symphonia::core::units::Duration;
use symphonia::default::formats::{FlacReader, MpaReader, OggReader};

use super::codec::Codec;
use super::input::Input;
use super::stream::{CUT_SHORT, Source, Stream, Warnings};
use super::{check_channels, check_rate, mpeg};
use crate::{Error, signature};

/// How much other data may lie before the first MP3 frame.
const SEARCH_BYTES: u64 = 1 << 16;
/// A longer jump in time is a splice, not lost audio.
const LONGEST_GAP_FRAMES: i64 = 1 << 19;
const DAMAGED: &str = "the file is damaged in places, which play as silence or are left out";
const WANTED: &str = "a WAV, AIFF, FLAC, Ogg Vorbis or MP3 file";

pub fn open(input: Input) -> Result<Stream, Error> {
    let format = open_format(input)?;
    let track = Track::new(format.as_ref())?;
    let (rate_hz, channels, frames) = (track.rate_hz, track.channels, track.frames);
    Ok(Stream::new(Compressed { format, track }, rate_hz, channels, frames))
}

fn open_format(mut input: Input) -> Result<Box<dyn FormatReader>, Error> {
    let head = input.bytes_at(0, SEARCH_BYTES)?;
    let stream = |source: Box<dyn MediaSource>| MediaSourceStream::new(source, Default::default());
    let options = FormatOptions::default();
    let kind = signature::describe(&head);
    let format = if head.starts_with(b"fLaC") {
        let stream = stream(Box::new(input.part(0, u64::MAX)?));
        guarded(|| Ok(Box::new(FlacReader::try_new(stream, options)?) as Box<dyn FormatReader>))
    } else if head.starts_with(b"OggS") && head.get(28..36) != Some(b"OpusHead") {
        let stream = stream(Box::new(input.part(0, u64::MAX)?));
        guarded(|| Ok(Box::new(OggReader::try_new(stream, options)?) as Box<dyn FormatReader>))
    } else if let (None, Some(start)) = (kind, mpeg::first_frame(&head)) {
        // If it can seek, the reader guesses a length from the bit rate and drops what follows.
        let stream = stream(Box::new(ReadOnlySource::new(input.part(start as u64, u64::MAX)?)));
        guarded(|| Ok(Box::new(MpaReader::try_new(stream, options)?) as Box<dyn FormatReader>))
    } else {
        return Err(signature::wrong_kind(&head, WANTED));
    };
    format.map_err(header_error)
}

/// A damaged file must not end the host, even where it trips an assertion in a decoder.
fn guarded<T>(call: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    panic::catch_unwind(AssertUnwindSafe(call)).unwrap_or(Err(Fault::LimitError("invalid data")))
}

fn header_error(fault: Fault) -> Error {
    match fault {
        Fault::IoError(error) => Error::reading(error),
        Fault::Unsupported(what) => {
            Error::new(format!("the audio is of a kind that cannot be read ({what})"))
        }
        other => Error::new(format!("the file is damaged in its header ({other})")),
    }
}

/// One stream of audio. An Ogg file may chain several.
struct Track {
    id: u32,
    codec: Codec,
    is_mp3: bool,
    rate_hz: u32,
    channels: usize,
    frames: Option<u64>,
    padding_frames: u64,
    decoded_frames: u64,
    /// Where the next packet should start.
    next_frame: Option<i64>,
}

impl Track {
    fn new(format: &dyn FormatReader) -> Result<Self, Error> {
        let no_audio = || Error::new("the file holds no Vorbis or FLAC audio");
        let track = format.default_track(TrackType::Audio).ok_or_else(no_audio)?;
        let parameters =
            track.codec_params.as_ref().and_then(|codec| codec.audio()).ok_or_else(no_audio)?;
        let codec = guarded(|| Codec::new(parameters)).map_err(header_error)?;
        let (rate_hz, channels) = (parameters.sample_rate.unwrap_or(0), codec.channels());
        check_rate(rate_hz)?;
        check_channels(channels)?;
        Ok(Self {
            id: track.id,
            codec,
            is_mp3: parameters.codec == CODEC_ID_MP3,
            rate_hz,
            channels,
            frames: track.num_frames,
            padding_frames: track.padding.unwrap_or(0).into(),
            decoded_frames: 0,
            next_frame: None,
        })
    }

    /// Lost audio becomes silence, so that what follows keeps its time.
    fn decode(
        &mut self,
        mut packet: Packet,
        block: &mut Vec<f32>,
        warnings: &mut Warnings,
    ) -> Result<(), Fault> {
        let start_frame = packet.pts.get();
        // In MP3 files that were joined, the first one's header claims to end them all.
        let is_past_end = |frames: u64| start_frame >= (frames + self.padding_frames) as i64;
        if self.is_mp3 && self.frames.is_some_and(is_past_end) {
            packet.dur = packet.block_dur();
            packet.trim_end = Duration::ZERO;
        }
        let gap_frames = self.next_frame.map_or(0, |next| start_frame.saturating_sub(next));
        self.next_frame = Some(start_frame.saturating_add_unsigned(packet.block_dur().get()));

        let undecoded_frames = match guarded(|| self.codec.decode(&packet, self.channels, block)) {
            Ok(()) => 0,
            Err(Fault::DecodeError(_) | Fault::IoError(_)) => packet.dur.get() as i64,
            Err(fault) => return Err(fault),
        };
        let lost_frames = gap_frames.max(0).saturating_add(undecoded_frames);
        if lost_frames > 0 {
            warnings.add(DAMAGED);
        }
        if (1..=LONGEST_GAP_FRAMES).contains(&lost_frames) {
            block.splice(..0, std::iter::repeat_n(0.0, lost_frames as usize * self.channels));
        }
        self.decoded_frames += (block.len() / self.channels) as u64;
        Ok(())
    }
}

struct Compressed {
    format: Box<dyn FormatReader>,
    track: Track,
}

impl Compressed {
    /// Goes on to the next stream of a chained Ogg file, if it can follow without a seam.
    fn follow_chain(&mut self, warnings: &mut Warnings) -> bool {
        match Track::new(self.format.as_ref()) {
            Ok(next)
                if (next.rate_hz, next.channels) == (self.track.rate_hz, self.track.channels) =>
            {
                self.track = next;
                true
            }
            _ => {
                warnings.add("a later part of another rate or number of channels is left out");
                false
            }
        }
    }
}

impl Source for Compressed {
    fn decode(&mut self, block: &mut Vec<f32>, warnings: &mut Warnings) -> Result<bool, Error> {
        let fault = match guarded(|| self.format.next_packet()) {
            Ok(Some(packet)) if packet.track_id != self.track.id => return Ok(true),
            Ok(Some(packet)) => match self.track.decode(packet, block, warnings) {
                Ok(()) => return Ok(true),
                Err(fault) => fault,
            },
            Ok(None) => {
                if self.track.frames.is_some_and(|frames| frames > self.track.decoded_frames) {
                    warnings.add(CUT_SHORT);
                }
                return Ok(false);
            }
            Err(fault) => fault,
        };
        block.clear();
        match fault {
            Fault::ResetRequired => return Ok(self.follow_chain(warnings)),
            Fault::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
                warnings.add(CUT_SHORT)
            }
            Fault::IoError(error) => return Err(Error::reading(error)),
            _ => warnings.add("the file is damaged, and plays as far as it can be read"),
        }
        Ok(false)
    }
}
