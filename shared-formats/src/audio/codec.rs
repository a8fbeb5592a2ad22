//! Decodes one packet of FLAC, MP3 or Vorbis.
//!
//! Vorbis goes to `lewton`: `symphonia` 0.6.1 gives wrong samples for more than two channels.

use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use symphonia::core::codecs::audio::well_known::CODEC_ID_VORBIS;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as Fault;
use symphonia::core::packet::Packet;
use symphonia::core::units::Duration;

const VORBIS_IDENTIFICATION_BYTES: usize = 30;

pub enum Codec {
    Vorbis(Box<Vorbis>),
    Other(Box<dyn AudioDecoder>),
}

impl Codec {
    pub fn new(parameters: &AudioCodecParameters) -> Result<Self, Fault> {
        if parameters.codec == CODEC_ID_VORBIS {
            let vorbis = parameters.extra_data.as_deref().and_then(Vorbis::new);
            let vorbis = vorbis.ok_or(Fault::DecodeError("invalid Vorbis header"))?;
            return Ok(Self::Vorbis(Box::new(vorbis)));
        }
        let options = AudioDecoderOptions::default().gapless(true);
        symphonia::default::get_codecs().make_audio_decoder(parameters, &options).map(Self::Other)
    }

    pub fn channels(&self) -> usize {
        match self {
            Self::Vorbis(vorbis) => vorbis.identification.audio_channels.into(),
            Self::Other(decoder) => {
                decoder.codec_params().channels.as_ref().map_or(0, |channels| channels.count())
            }
        }
    }

    /// Fills the empty `block`, without the encoder's delay and padding.
    pub fn decode(
        &mut self,
        packet: &Packet,
        channels: usize,
        block: &mut Vec<f32>,
    ) -> Result<(), Fault> {
        match self {
            Self::Vorbis(vorbis) => vorbis.decode(packet, block),
            Self::Other(decoder) => {
                let audio = decoder.decode(packet)?;
                if audio.num_planes() != channels {
                    return Err(Fault::DecodeError("the number of channels changes"));
                }
                audio.copy_to_vec_interleaved(block);
                Ok(())
            }
        }
    }
}

pub struct Vorbis {
    identification: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
    /// Interleaved. Before a short block `lewton` runs ahead of the times that Ogg gives.
    ahead: Vec<f32>,
}

impl Vorbis {
    /// `headers` are the identification and setup packets, joined.
    fn new(headers: &[u8]) -> Option<Self> {
        let (identification, setup) = headers.split_at_checked(VORBIS_IDENTIFICATION_BYTES)?;
        let identification = read_header_ident(identification).ok()?;
        let block_sizes = (identification.blocksize_0, identification.blocksize_1);
        let setup = read_header_setup(setup, identification.audio_channels, block_sizes).ok()?;
        Some(Self { identification, setup, overlap: PreviousWindowRight::new(), ahead: Vec::new() })
    }

    fn decode(&mut self, packet: &Packet, block: &mut Vec<f32>) -> Result<(), Fault> {
        let planes: Vec<Vec<f32>> = read_audio_packet_generic(
            &self.identification,
            &self.setup,
            &packet.data,
            &mut self.overlap,
        )
        .map_err(|_| Fault::DecodeError("invalid Vorbis packet"))?;
        let channels = planes.len();
        let ordered: Vec<_> =
            (0..channels).map(|channel| &planes[vorbis_channel(channel, channels)]).collect();
        let frames = planes.first().map_or(0, Vec::len);
        for frame in 0..frames {
            self.ahead.extend(ordered.iter().map(|plane| plane[frame]));
        }
        let samples = |frames: Duration| frames.get() as usize * channels;
        let due_samples = samples(packet.block_dur());
        // The first packet only primes the overlap, and is trimmed whole.
        let missing_samples = due_samples.saturating_sub(self.ahead.len());
        block.resize(missing_samples, 0.0);
        block.extend(self.ahead.drain(..due_samples - missing_samples));
        block.drain(..samples(packet.trim_start));
        block.truncate(samples(packet.dur));
        // Nothing is ahead after a short block, so what a lost packet left over ends here.
        let is_short = frames < 1 << (self.identification.blocksize_1 - 2);
        self.ahead.truncate(if is_short { 0 } else { frames * channels });
        Ok(())
    }
}

/// Where a channel of WAV's order lies in that of the Vorbis I specification, section 4.3.9.
fn vorbis_channel(channel: usize, channels: usize) -> usize {
    match channels {
        3 | 5 => [0, 2, 1, 3, 4][channel],
        6 => [0, 2, 1, 5, 3, 4][channel],
        7 => [0, 2, 1, 6, 5, 3, 4][channel],
        8 => [0, 2, 1, 7, 5, 6, 3, 4][channel],
        _ => channel,
    }
}
