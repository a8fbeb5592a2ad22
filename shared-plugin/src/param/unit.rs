//! Units, and the ways in which people type them.

/// The unit of a parameter. A bare number is in this unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it")]
pub enum Unit {
    None,
    Decibels,
    DecibelsPerOctave,
    Lufs,
    Seconds,
    Milliseconds,
    Degrees,
    /// So many to one.
    Ratio,
    Hertz,
    Percent,
    Cents,
    Semitones,
    Radians,
    /// A factor.
    Times,
    Voices,
    Bands,
    Poles,
    Speakers,
    Strings,
    Holes,
    Octaves,
    Metres,
    MetresPerSecond,
    /// So many in a second.
    PerSecond,
    /// A MIDI key, shown by name. Key 60 is C4.
    Key,
}

impl Unit {
    /// As it is shown after a number.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::None | Self::Key => "",
            Self::Decibels => "dB",
            Self::DecibelsPerOctave => "dB/oct",
            Self::Seconds => "s",
            Self::Milliseconds => "ms",
            Self::Lufs => "LUFS",
            Self::Degrees => "\u{b0}",
            Self::Ratio => ":1",
            Self::Hertz => "Hz",
            Self::Percent => "%",
            Self::Cents => "ct",
            Self::Semitones => "st",
            Self::Radians => "rad",
            Self::Times => "x",
            Self::Voices => "voices",
            Self::Bands => "bands",
            Self::Poles => "poles",
            Self::Speakers => "speakers",
            Self::Strings => "strings",
            Self::Holes => "holes",
            Self::Octaves => "oct",
            Self::Metres => "m",
            Self::MetresPerSecond => "m/s",
            Self::PerSecond => "/s",
        }
    }

    /// The symbol that suits a value, and the power of ten that it stands for.
    pub(super) fn shown_for(self, value: f64) -> (&'static str, i32) {
        match self {
            Self::Seconds if value.abs() < 1.0 => ("ms", -3),
            Self::Milliseconds if value.abs() >= 1000.0 => ("s", 3),
            Self::Hertz if value.abs() >= 1000.0 => ("kHz", 3),
            Self::Metres if value.abs() < 1.0 => ("cm", -2),
            Self::Voices if value == 1.0 => ("voice", 0),
            Self::Strings if value == 1.0 => ("string", 0),
            Self::Holes if value == 1.0 => ("hole", 0),
            _ => (self.symbol(), 0),
        }
    }

    /// What a suffix in lower case multiplies a number by.
    pub(super) fn factor(self, suffix: &str) -> Option<f64> {
        Some(match (self, suffix) {
            (_, "") => 1.0,
            (Self::Decibels, "db" | "dbfs" | "dbtp")
            | (Self::DecibelsPerOctave, "db" | "db/oct" | "db/octave") => 1.0,
            (Self::Milliseconds, _) => Self::Seconds.factor(suffix)? * 1e3,
            (Self::Lufs, "lufs" | "lkfs" | "db") | (Self::Ratio, ":1" | "x") => 1.0,
            (Self::Degrees, "\u{b0}" | "deg" | "degrees") => 1.0,
            (Self::Seconds, "s" | "sec" | "secs" | "second" | "seconds") => 1.0,
            (Self::Seconds, "m" | "ms" | "msec") => 1e-3,
            (Self::Seconds, "us" | "\u{b5}s" | "\u{3bc}s") => 1e-6,
            (Self::Hertz, "hz") | (Self::Percent, "%" | "percent") => 1.0,
            (Self::Hertz, "k" | "khz") => 1e3,
            (Self::Cents, "c" | "ct" | "cent" | "cents") => 1.0,
            (Self::Cents, "st" | "semitone" | "semitones") => 100.0,
            (Self::Semitones, "st" | "semi" | "semitone" | "semitones") => 1.0,
            (Self::Semitones, "c" | "ct" | "cent" | "cents") => 0.01,
            (Self::Semitones, "oct" | "octave" | "octaves") => 12.0,
            (Self::Radians, "rad" | "radians") | (Self::Times, "x" | "\u{d7}" | ":1") => 1.0,
            (Self::Radians, "pi" | "\u{3c0}") => std::f64::consts::PI,
            (Self::Times, "%") => 0.01,
            (Self::Voices, "voice" | "voices") => 1.0,
            (Self::Strings, "string" | "strings") | (Self::Holes, "hole" | "holes") => 1.0,
            (Self::Bands, "bands") | (Self::Poles, "poles") | (Self::Speakers, "speakers") => 1.0,
            (Self::Metres, "m" | "metres" | "meters") | (Self::MetresPerSecond, "m/s") => 1.0,
            (Self::Octaves, "oct" | "octave" | "octaves") => 1.0,
            (Self::Metres, "cm") => 0.01,
            (Self::Metres, "ft") => 0.3048,
            (Self::MetresPerSecond, "km/h") => 1.0 / 3.6,
            (Self::PerSecond, "/s") => 1.0,
            (Self::PerSecond, _) => Self::Hertz.factor(suffix)?,
            _ => return None,
        })
    }
}
