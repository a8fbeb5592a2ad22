//! The parameters that every instrument has.

use shared_dsp::voice::{Mode, Mpe, Playing};

use crate::param::{Param, ParamId, ParamList, Range, Unit, Values};

/// How an instrument answers a keyboard.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each has its help in `add_to`")]
pub struct PlayingIds {
    pub mode: ParamId,
    pub polyphony: ParamId,
    pub glide: ParamId,
    pub bend_range: ParamId,
    pub mpe: ParamId,
    pub mpe_bend_range: ParamId,
    pub tune: ParamId,
}

impl PlayingIds {
    /// Adds the group "Keyboard".
    #[rustfmt::skip]
    pub fn add_to(list: &mut ParamList, most_voices: i32) -> Self {
        let range = |default| Param::integer(Unit::Semitones, 0, 96, default).players();
        list.group("Keyboard", "", "");
        Self {
            mode: list.add("voice_mode", "Voice Mode", Param::choice(&["Poly", "Mono", "Legato"], 0),
                "Poly plays chords. Mono restarts on each key. Legato slurs keys that overlap."),
            polyphony: list.add("polyphony", "Polyphony", Param::integer(Unit::Voices, 1, most_voices, most_voices),
                "The most notes that sound at once."),
            glide: list.add("glide", "Glide", Param::number(Unit::Seconds, Range::power(0.0, 10.0, 4.0, 3), 0.0),
                "How long a note takes to slide from the one before."),
            bend_range: list.add("bend_range", "Bend Range", range(2),
                "How far the bend wheel goes, until the keyboard sends a range of its own."),
            mpe: list.add("mpe", "MPE", Param::choice(&["Off", "Lower", "Upper"], 0).players(),
                "Gives each note its own bend, pressure and timbre. Most controllers use Lower."),
            mpe_bend_range: list.add("mpe_bend_range", "MPE Bend Range", range(48),
                "How far one note bends in MPE."),
            tune: list.add("tune", "Tune", Param::number(Unit::Cents, Range::linear(-100.0, 100.0, 2), 0.0).players(),
                "Moves every pitch, to match other instruments."),
        }
    }

    /// The engine's settings.
    pub fn read(&self, values: &Values) -> Playing {
        let mut playing = Playing::default();
        playing.mode = values.pick(self.mode, &[Mode::Poly, Mode::Mono, Mode::Legato]);
        playing.polyphony = values[self.polyphony] as usize;
        playing.glide_s = values[self.glide];
        playing.bend_range_semitones = values[self.bend_range];
        playing.mpe = values.pick(self.mpe, &[Mpe::Off, Mpe::Lower, Mpe::Upper]);
        playing.mpe_bend_range_semitones = values[self.mpe_bend_range];
        playing.tune_cents = values[self.tune];
        playing
    }
}
