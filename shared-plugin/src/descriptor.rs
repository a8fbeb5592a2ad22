//! What a plugin has to bring.

use std::sync::Arc;

use shared_dsp::simd::Level;
use shared_dsp::transport::Transport;
use shared_dsp::tuning::Tuning;
use shared_dsp::voice::Event;

use crate::param::{Param, ParamId, ParamList, Range, Unit, Values};
use crate::{Content, Error, FileKind, Prepared};

/// The ports of a plugin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Kind {
    is_effect: bool,
    takes_notes: bool,
    has_sidechain: bool,
    is_surround: bool,
}

impl Kind {
    /// Notes in, stereo out.
    pub const INSTRUMENT: Self =
        Self { is_effect: false, takes_notes: true, has_sidechain: false, is_surround: false };
    /// Audio in and out.
    pub const EFFECT: Self =
        Self { is_effect: true, takes_notes: false, has_sidechain: false, is_surround: false };

    /// Adds a note input.
    pub const fn with_notes(self) -> Self {
        Self { takes_notes: true, ..self }
    }

    /// Adds a second audio input to an effect.
    pub const fn with_sidechain(self) -> Self {
        Self { has_sidechain: true, ..self }
    }

    /// Lets an effect with no sidechain fill up to 16 channels.
    pub const fn with_surround(self) -> Self {
        Self { is_surround: true, ..self }
    }

    /// Whether it can fill more than two channels.
    pub const fn is_surround(self) -> bool {
        self.is_surround
    }

    /// Whether it has an audio input.
    pub const fn is_effect(self) -> bool {
        self.is_effect
    }

    /// Whether it has a note input.
    pub const fn takes_notes(self) -> bool {
        self.takes_notes
    }

    /// Whether it has a second audio input.
    pub const fn has_sidechain(self) -> bool {
        self.has_sidechain
    }
}

/// The names of a plugin, which never change.
#[derive(Debug, Clone, Copy)]
pub struct Identity {
    /// Its word in the command.
    pub id: &'static str,
    /// Its name in a host.
    pub name: &'static str,
    /// One line on what it is.
    pub summary: &'static str,
    /// Its ports.
    pub kind: Kind,
}

/// How new values relate to those before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// A few controls moved.
    Edit,
    /// Another sound was chosen.
    Patch,
}

/// One slice of audio. The engine replaces its input with its output.
#[derive(Debug)]
#[non_exhaustive]
pub struct Audio<'a, 'b> {
    /// The left channel.
    pub left: &'a mut [f32],
    /// The right channel.
    pub right: &'a mut [f32],
    /// The channels past the second, which a surround effect fills.
    pub more: &'a mut [&'b mut [f32]],
    /// Left and right of the second input: silence if nothing is connected.
    pub sidechain: [&'a [f32]; 2],
}

/// What an engine tells its editor.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Readings {
    /// The notes that sound.
    pub voices: usize,
    /// One bit for each key that is down.
    pub keys_down: u128,
    /// Whatever the engine and its panel agree on.
    pub values: [f32; Self::VALUES],
}

impl Readings {
    /// How many values there are.
    pub const VALUES: usize = 512;
}

impl Default for Readings {
    fn default() -> Self {
        Self { voices: 0, keys_down: 0, values: [0.0; Self::VALUES] }
    }
}

/// The channels that an engine's settings need.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Channels {
    /// How many.
    pub count: usize,
    /// Their speakers as a WAV file names them, or zero.
    pub mask: u32,
}

impl Channels {
    /// Left and right.
    pub const STEREO: Self = Self { count: 2, mask: 0 };
}

/// Sound that an engine has taken in, and that belongs in its state. This runs off the audio thread.
pub trait Keepsake: Send + Sync {
    /// The same allocation again, for as long as it is the same sound.
    fn save(&self) -> Option<Arc<[u8]>>;

    /// The engine has it before its next block.
    fn restore(&self, bytes: Option<Arc<[u8]>>);
}

/// An engine as the adapter drives it. Every method runs on the audio thread.
#[allow(unused_variables, reason = "the defaults ignore what they are given")]
pub trait Engine: Send {
    /// Takes all parameters, from the next frame.
    fn set(&mut self, values: &Values, change: Change);
    /// Becomes like a new engine with the same settings.
    fn reset(&mut self);
    /// Replaces the input, if any, with the output.
    fn process(&mut self, audio: Audio);
    /// The longest that sound outlasts its cause.
    fn tail_s(&self) -> f32;
    /// How late the output is.
    fn latency_frames(&self) -> usize {
        0
    }
    /// The most latency at any setting.
    fn max_latency_frames(&self) -> usize {
        0
    }
    /// Whether the adapter is to leave `mix` alone for now: the engine has mixed, or wants no dry sound.
    fn mixes_itself(&self) -> bool {
        false
    }

    /// Whether it uses the sidechain for now. If not, what it is given there has no meaning.
    fn hears_sidechain(&self) -> bool {
        true
    }

    /// What a surround effect needs at present.
    fn channels(&self) -> Channels {
        Channels::STEREO
    }

    /// Asked for once, before the engine goes to the audio thread.
    fn keepsake(&self) -> Option<Arc<dyn Keepsake>> {
        None
    }

    /// Says that the input's sides are copies of one channel.
    fn set_mono_input(&mut self) {}

    /// Says whether anyone looks at its readings.
    fn watch(&mut self, is_watched: bool) {}

    /// Acts from the next frame.
    fn play(&mut self, event: Event) {}
    /// Retunes the keys.
    fn set_tuning(&mut self, tuning: &Tuning) {}
    /// The tempo changed, or the position jumped.
    fn set_transport(&mut self, transport: Transport) {}
    /// Takes the main file. The one before may be dropped here: the adapter still holds it.
    fn set_content(&mut self, content: Option<&Arc<dyn Content>>) {}
    /// Takes what was prepared of a new main file. Returns what is to be freed.
    fn load(&mut self, prepared: Option<Prepared>) -> Option<Prepared> {
        prepared
    }

    /// Gives back what it was loaded with before, once that has faded out.
    fn take_spent(&mut self) -> Option<Prepared> {
        None
    }

    /// Fills in what the editor shows.
    fn read(&self, readings: &mut Readings) {}
}

/// A key that sets several parameters at once, with a number from one.
#[derive(Debug, Clone, Copy)]
pub struct Action {
    /// Its word in the command and in presets.
    pub key: &'static str,
    /// One line on what it does.
    pub help: &'static str,
    /// The highest number. With only one, the word `on` does too.
    pub count: usize,
    /// Takes the number less one, and the main file.
    pub apply: fn(usize, Option<&dyn Content>, &mut Values),
}

impl Action {
    /// What it takes, in words.
    pub fn values(&self) -> String {
        if self.count == 1 { "on".into() } else { format!("a number from 1 to {}", self.count) }
    }
}

/// A system exclusive message that carries a whole sound.
#[derive(Debug, Clone, Copy)]
pub struct VoiceDump {
    /// Returns whether the message was one. It runs on the audio thread.
    pub apply: fn(&[u8], &mut Values) -> bool,
    /// The name of the sound.
    pub name: fn(&[u8]) -> Option<String>,
}

/// Everything about a plugin but its editor.
#[derive(Debug)]
#[non_exhaustive]
pub struct Descriptor {
    /// Its names and ports.
    pub identity: Identity,
    /// The text of each factory preset.
    pub factory_presets: Vec<&'static [u8]>,
    /// What `file=` loads.
    pub main_file: Option<FileKind>,
    /// Keys beyond its parameters.
    pub actions: Vec<Action>,
    /// The sounds that it takes as system exclusive messages.
    pub voice_dump: Option<VoiceDump>,
    /// The parameter and the choice that make it use its sidechain.
    pub sidechain_choice: Option<[&'static str; 2]>,
    /// The parameters and choices that have nothing of their own to play without a main file.
    pub file_choices: &'static [[&'static str; 2]],
    /// Sets up an effect that takes notes to play with no input.
    pub as_instrument: Option<fn(&mut Values)>,
    /// What it can write of a patch, as a WAV file.
    pub export: Option<fn(&crate::Patch) -> Vec<u8>>,
    pub(crate) params: Vec<Param>,
    pub(crate) build: fn(f32, Level) -> Box<dyn Engine>,
    pub(crate) output: ParamId,
    pub(crate) bypass: Option<ParamId>,
    pub(crate) mix: Option<ParamId>,
}

impl Descriptor {
    /// Adds `output`, and `bypass` to an effect. The adapter also serves a parameter `mix`.
    pub fn new(
        identity: Identity,
        mut list: ParamList,
        build: fn(f32, Level) -> Box<dyn Engine>,
    ) -> Self {
        list.group("Output", "", "");
        let level = Param::number(Unit::Decibels, Range::fader(-72.0, 24.0), 0.0);
        let level = Param { is_players: !identity.kind.is_effect, ..level };
        let output = list.add("output", "Output", level, "The level that leaves the plugin.");
        let bypass = identity.kind.is_effect.then(|| {
            list.add(
                "bypass",
                "Bypass",
                Param::switch(false).players(),
                "Passes the input on unchanged.",
            )
        });
        let mix = list.params.iter().position(|param| param.id == "mix").map(ParamId);
        let (factory_presets, actions) = Default::default();
        Self {
            identity,
            factory_presets,
            main_file: None,
            actions,
            voice_dump: None,
            sidechain_choice: None,
            file_choices: &[],
            as_instrument: None,
            export: None,
            params: list.params,
            build,
            output,
            bypass,
            mix,
        }
    }

    /// Every parameter, in the host's order.
    pub fn params(&self) -> impl ExactSizeIterator<Item = (ParamId, &Param)> {
        self.params.iter().enumerate().map(|(index, param)| (ParamId(index), param))
    }

    /// One parameter.
    pub fn param(&self, id: ParamId) -> &Param {
        &self.params[id.0]
    }

    /// The parameter with this id, in any letter case.
    pub fn find(&self, id: &str) -> Result<ParamId, Error> {
        let found = self.params().find(|(_, param)| param.id.eq_ignore_ascii_case(id));
        found.map(|(found, _)| found).ok_or_else(|| {
            Error::unknown("parameter", id, self.params.iter().map(|param| param.id.as_str()))
        })
    }

    /// The parameter `output`.
    pub fn output(&self) -> ParamId {
        self.output
    }

    /// Whether it loads Scala files.
    pub fn is_tunable(&self) -> bool {
        self.identity.kind.takes_notes
    }
}
