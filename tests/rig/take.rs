//! What a host is to play: events, input and block sizes.

use std::f64::consts::TAU;

use clack_host::events::event_types::NoteExpressionType;
use shared_plugin::Patch;
use shared_plugin::param::ParamId;

pub const RATE_HZ: f64 = 48_000.0;

pub type Stereo = [Vec<f32>; 2];

/// A small repeatable generator (Marsaglia's xorshift).
#[derive(Debug, Clone)]
pub struct Random(pub u64);

impl Random {
    /// From 0 to 1.
    pub fn fraction(&mut self) -> f32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0.wrapping_mul(0x2545_f491_4f6c_dd1d) >> 40) as f32 / (1 << 24) as f32
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.fraction() * count as f32) as usize
    }
}

/// A CLAP note's channel, key and id, where -1 is the wildcard.
pub type Address = (i16, i16, i32);

#[derive(Debug, Clone)]
pub enum Cue {
    Midi([u8; 3]),
    SysEx(Vec<u8>),
    Value(ParamId, f32),
    NoteOn(Address, f64),
    NoteOff(Address),
    Choke(Address),
    Expression(Address, NoteExpressionType, f64),
}

#[derive(Debug, Clone, Copy)]
pub enum Blocks {
    /// 512 in a test, and 256 in a benchmark.
    Usual,
    Of(usize),
    Random,
}

#[derive(Debug, Clone)]
pub struct Take {
    pub rate_hz: f64,
    pub frames: usize,
    /// By frame. Cues of one frame keep their order.
    pub cues: Vec<(usize, Cue)>,
    pub input: Stereo,
    pub sidechain: Option<Stereo>,
    pub blocks: Blocks,
    /// The transport plays from the start at this tempo, or is not given.
    pub tempo_bpm: Option<f64>,
}

impl Take {
    pub fn new(seconds: f64) -> Self {
        Self::at_rate(RATE_HZ, seconds)
    }

    pub fn at_rate(rate_hz: f64, seconds: f64) -> Self {
        let frames = (seconds * rate_hz).round() as usize;
        let input = [vec![0.0; frames], vec![0.0; frames]];
        Self {
            rate_hz,
            frames,
            cues: Vec::new(),
            input,
            sidechain: None,
            blocks: Blocks::Usual,
            tempo_bpm: None,
        }
    }

    pub fn frame(&self, time_s: f64) -> usize {
        (time_s * self.rate_hz).round() as usize
    }

    pub fn cue_at_frame(mut self, frame: usize, cue: Cue) -> Self {
        self.cues.insert(self.cues.partition_point(|&(other, _)| other <= frame), (frame, cue));
        self
    }

    pub fn cue(self, time_s: f64, cue: Cue) -> Self {
        let frame = self.frame(time_s);
        self.cue_at_frame(frame, cue)
    }

    pub fn midi(self, time_s: f64, message: [u8; 3]) -> Self {
        self.cue(time_s, Cue::Midi(message))
    }

    pub fn press(self, time_s: f64, key: u8) -> Self {
        self.midi(time_s, [0x90, key, 100])
    }

    pub fn lift(self, time_s: f64, key: u8) -> Self {
        self.midi(time_s, [0x80, key, 0])
    }

    pub fn note(self, start_s: f64, end_s: f64, key: u8) -> Self {
        self.press(start_s, key).lift(end_s, key)
    }

    pub fn control(self, time_s: f64, controller: u8, value: u8) -> Self {
        self.midi(time_s, [0xb0, controller, value])
    }

    /// Every value in which `to` differs from `from`, on one frame.
    pub fn change(self, time_s: f64, from: &Patch, to: &Patch) -> Self {
        to.values
            .differences(&from.values)
            .fold(self, |take, id| take.cue(time_s, Cue::Value(id, to.values[id])))
    }

    /// Adds a sine to both sides of the input.
    pub fn tone(mut self, start_s: f64, end_s: f64, hz: f64, amplitude: f64) -> Self {
        for frame in self.frame(start_s)..self.frame(end_s).min(self.frames) {
            let sample = amplitude * (TAU * hz * (frame as f64 / self.rate_hz - start_s)).sin();
            self.input.iter_mut().for_each(|side| side[frame] += sample as f32);
        }
        self
    }

    /// Adds a single full sample to both sides of the input.
    pub fn click(mut self, time_s: f64) -> Self {
        let frame = self.frame(time_s);
        self.input.iter_mut().for_each(|side| side[frame] += 1.0);
        self
    }

    /// Adds white noise, unlike on the two sides, with this peak.
    pub fn noise(mut self, start_s: f64, end_s: f64, amplitude: f32) -> Self {
        let (frames, mut random) =
            (self.frame(start_s)..self.frame(end_s).min(self.frames), Random(1));
        for side in &mut self.input {
            side[frames.clone()]
                .iter_mut()
                .for_each(|sample| *sample += amplitude * (2.0 * random.fraction() - 1.0));
        }
        self
    }

    /// A chord for an instrument and tones for an effect, from the start until `end_s`.
    pub fn phrase(self, end_s: f64) -> Self {
        let notes = [(0.0, 48), (0.02, 55), (0.04, 64)]
            .into_iter()
            .fold(self, |take, (start_s, key)| take.note(start_s, end_s, key));
        [110.0, 470.0, 1900.0, 3100.0]
            .into_iter()
            .fold(notes, |take, hz| take.tone(0.0, end_s, hz, 0.1))
    }

    pub fn in_blocks(self, blocks: Blocks) -> Self {
        Self { blocks, ..self }
    }
}
