//! What the instrument is set to.

use std::ops::RangeInclusive;

use crate::units::limit;
use crate::voice::Playing;

/// What vibrates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// A plucked string on a body.
    #[default]
    Pluck,
    /// Plucked strings, a pickup, and an amplifier that feeds back.
    Electric,
    /// A hammer on up to three coupled strings.
    Piano,
    /// A bow that sticks and slips.
    Bowed,
    /// A reed on a cylinder.
    Clarinet,
    /// A reed on a cone.
    Saxophone,
    /// A jet at an open bore.
    Flute,
    /// The coupled modes of a bar or a bell.
    Mallet,
    /// A mesh.
    Membrane,
    /// A chain of masses and springs.
    Spring,
}

impl Model {
    /// All, in their order.
    #[rustfmt::skip]
    pub const ALL: [Self; 10] = [
        Self::Pluck, Self::Electric, Self::Piano, Self::Bowed, Self::Clarinet,
        Self::Saxophone, Self::Flute, Self::Mallet, Self::Membrane, Self::Spring,
    ];

    /// The keys that it is made for. Far outside them, a note moves by octaves.
    pub fn keys(self) -> RangeInclusive<u8> {
        match self {
            Self::Pluck => 28..=100,
            Self::Electric => 28..=88,
            Self::Piano => 21..=108,
            Self::Bowed | Self::Mallet => 36..=96,
            Self::Clarinet => 50..=89,
            Self::Saxophone => 49..=81,
            Self::Flute => 60..=96,
            Self::Membrane => 36..=72,
            Self::Spring => 36..=84,
        }
    }

    /// The pitches that it can reach, in semitones above 440 Hz.
    pub(super) fn reach(self) -> [f32; 2] {
        let keys = match self {
            Self::Pluck | Self::Electric | Self::Piano => [19.0, 112.0],
            Self::Bowed | Self::Clarinet | Self::Saxophone => [24.0, 99.0],
            Self::Flute => [36.0, 99.0],
            Self::Mallet => [24.0, 112.0],
            Self::Membrane => [24.0, 87.0],
            Self::Spring => [24.0, 85.0],
        };
        keys.map(|key| key - 69.0)
    }

    /// Whether a bow or breath keeps it going.
    pub fn is_sustained(self) -> bool {
        matches!(self, Self::Bowed | Self::Clarinet | Self::Saxophone | Self::Flute)
    }
}

/// What sets a model going.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exciter {
    /// Its pick, hammer, bow or breath.
    #[default]
    Own,
    /// For the pluck, the one that was fitted to a recording.
    File,
    /// The second input, for as long as a key is down.
    Sidechain,
}

/// What the mallet strikes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// A bar that is cut to ring two octaves up, as on a marimba.
    #[default]
    Marimba,
    /// A bar that is cut to ring a twelfth up.
    Xylophone,
    /// A bar that is not cut, as on a glockenspiel.
    Bar,
    /// A church bell.
    Bell,
    /// A bowl, whose modes beat in pairs.
    Bowl,
}

macro_rules! knobs {
    ($($(#[$doc:meta])* $name:ident: $default:expr, $low:expr, $high:expr;)*) => {
        /// The controls that move smoothly. Those with no unit go from 0 to 1.
        #[derive(Debug, Clone, Copy, PartialEq)]
        #[non_exhaustive]
        pub struct Knobs {
            $($(#[$doc])* pub $name: f32,)*
        }

        pub(super) const KNOBS: usize = [$($default),*].len();

        impl Default for Knobs {
            fn default() -> Self {
                Self { $($name: $default),* }
            }
        }

        impl Knobs {
            pub(super) fn each(&mut self) -> [&mut f32; KNOBS] {
                [$(&mut self.$name),*]
            }

            fn limit(&mut self) {
                $(limit(&mut self.$name, $low, $high);)*
            }
        }
    };
}

knobs! {
    /// The time in which the fundamental of a struck or plucked note falls by 60 dB.
    decay_s: 4.0, 0.05, 30.0;
    /// At one, each octave above middle C halves the decay.
    decay_tracking: 0.0, 0.0, 1.0;
    /// The same time once the key is up.
    release_s: 0.2, 0.02, 10.0;
    /// How long the treble lasts.
    brightness: 0.5, 0.0, 1.0;
    /// Where it is plucked, struck or bowed, as a share of its length.
    position: 0.13, 0.02, 0.5;
    /// The hardness of pick, hammer or mallet, the bow's force, or the breath's pressure.
    force: 0.5, 0.0, 1.0;
    /// Of pick, hammer, bow or breath.
    noise: 0.25, 0.0, 1.0;
    /// How much the instrument's body colours it.
    body: 0.6, 0.0, 1.0;
    /// Sharpens a string's upper partials. At a quarter, the piano's are as on a grand.
    stiffness: 0.25, 0.0, 1.0;
    /// Where a plucked string is heard, as a share of its length. Zero is the bridge.
    pickup: 0.0, 0.0, 0.5;
    /// The amplifier's.
    drive: 0.2, 0.0, 1.0;
    /// From the amplifier back to the strings.
    feedback: 0.0, 0.0, 1.0;
    /// Of the amplifier from the strings.
    distance_m: 1.5, 0.2, 6.0;
    /// Of the piano's outer strings from the note.
    detune_cents: 0.6, 0.0, 20.0;
    /// At one, the piano's ends are tuned 30 cents outwards.
    stretch: 0.6, 0.0, 1.0;
    /// How much the piano's open strings answer under the pedal.
    sympathy: 0.4, 0.0, 1.0;
    /// The bow's.
    speed: 0.5, 0.0, 1.0;
    /// How long bow or breath take to set in.
    attack_s: 0.04, 0.005, 4.0;
    /// How far the player corrects the pitch of a bowed or blown note.
    intonation: 1.0, 0.0, 1.0;
    /// Shortens the flute's jet, until the note jumps an octave.
    overblow: 0.0, 0.0, 1.0;
    /// How many of the six holes are open, from the foot.
    holes: 0.0, 0.0, 6.0;
    /// From wood to metal.
    metal: 0.3, 0.0, 1.0;
    /// Under one, a hard strike stretches a membrane or a spring, and it starts sharp.
    tension: 1.0, 0.0, 1.0;
    /// Ties each mass of the spring to the ground, which draws its partials together.
    anchor: 0.0, 0.0, 1.0;
    /// What is there with the wheel at rest.
    vibrato_cents: 0.0, 0.0, 100.0;
    /// What the wheel adds.
    wheel_cents: 30.0, 0.0, 200.0;
    /// Its rate.
    vibrato_hz: 5.5, 0.5, 12.0;
    /// How long it takes to come in.
    vibrato_delay_s: 0.4, 0.0, 4.0;
    /// How much a light touch turns a note down.
    velocity: 0.7, 0.0, 1.0;
    /// Puts low keys to the left and high ones to the right.
    spread: 0.0, 0.0, 1.0;
    /// The sidechain's.
    input_db: 0.0, -36.0, 36.0;
    /// The whole sound's.
    level_db: 0.0, -36.0, 24.0;
}

/// Everything that the engine can be set to. A note keeps the choices that it started with.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// What vibrates.
    pub model: Model,
    /// What sets it going.
    pub exciter: Exciter,
    /// What the mallet strikes.
    pub shape: Shape,
    /// The most strings of a piano key, up to three.
    pub strings: usize,
    /// The bow's slips drive a second string through the body's response.
    pub is_commuted: bool,
    /// The flute has six toneholes.
    pub has_holes: bool,
    /// The rest.
    pub knobs: Knobs,
    /// How it answers a keyboard. It has up to 32 voices, and the membrane 8.
    pub playing: Playing,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            model: Model::Pluck,
            exciter: Exciter::Own,
            shape: Shape::Marimba,
            strings: 3,
            is_commuted: false,
            has_holes: false,
            knobs: Knobs::default(),
            playing: Playing { polyphony: 32, ..Playing::default() },
        }
    }
}

impl Settings {
    pub(super) fn limited(mut self) -> Self {
        let most_voices = if self.model == Model::Membrane { 8 } else { 32 };
        self.playing.polyphony = self.playing.polyphony.min(most_voices);
        self.strings = self.strings.clamp(1, 3);
        self.knobs.limit();
        self
    }
}
