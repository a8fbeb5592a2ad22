//! The parameters. Their ids, ranges and choices never change after a release.

use shared_dsp::engine::reverb::{Character, Layout, Mode, Settings};
use shared_plugin::param::{Param, ParamId, ParamList, Range, Unit, Values};

const MODES: [Mode; 2] = [Mode::Algorithmic, Mode::Convolution];
const CHARACTERS: [Character; 5] =
    [Character::Room, Character::Chamber, Character::Hall, Character::Plate, Character::Ambient];
const LAYOUT_NAMES: &[&str] = &["Auto", "Mono", "Stereo", "True Stereo", "FuMa", "AmbiX"];
const LAYOUTS: [Option<Layout>; 6] = [
    None,
    Some(Layout::Mono),
    Some(Layout::Stereo),
    Some(Layout::TrueStereo),
    Some(Layout::FuMa),
    Some(Layout::AmbiX),
];
const OPEN_HZ: f32 = 20_000.0;

pub(crate) fn layout_name(layout: Layout) -> &'static str {
    LAYOUT_NAMES[LAYOUTS.iter().position(|&listed| listed == Some(layout)).unwrap_or(0)]
}

shared_plugin::param_ids! {
    pub(crate) struct Ids {
        mode, character, size, diffusion, early, modulation, modulation_rate, bass, treble,
        decay, low_decay, low_crossover, high_decay, high_crossover, freeze, clear,
        channels, start, end, stretch, reverse, fade,
        predelay, predelay_sync, low_cut, high_cut, width, ducking, mix,
    }
}

impl Ids {
    #[rustfmt::skip]
    pub(crate) fn add_to(list: &mut ParamList) -> Self {
        let hz = |min, max, default| Param::number(Unit::Hertz, Range::logarithmic(min, max).with_digits(3), default);
        let times = |default| Param::number(Unit::Times, Range::logarithmic(0.1, 4.0).with_digits(3), default);
        let share = |min, max| Param::number(Unit::Percent, Range::logarithmic(min, max).with_digits(3), 100.0);
        let db = |min, max, default| Param::number(Unit::Decibels, Range::linear(min, max, 1), default);
        let mut add = list.adder();
        Self {
            mode: add("Space", "mode", "Mode", Param::choice(&["Algorithmic", "Convolution"], 0), "A room that you shape, or one that was recorded."),
            character: add("Space", "character", "Character", Param::choice(&["Room", "Chamber", "Hall", "Plate", "Ambient"], 2), "How the space is built, from close walls to a slow bloom."),
            size: add("Space", "size", "Size", share(25.0, 200.0), "How far apart the echoes are. It leaves the decay alone."),
            diffusion: add("Space", "diffusion", "Diffusion", Param::percent(100.0), "From single echoes to a smooth wash."),
            early: add("Space", "early", "Early", Param::number(Unit::Decibels, Range::fader(-48.0, 12.0), 0.0), "The first reflections. More brings the walls closer. A plate has none."),
            modulation: add("Space", "modulation", "Modulation", Param::percent(50.0), "Keeps the tail from ringing. A lot makes it shimmer."),
            modulation_rate: add("Space", "modulation_rate", "Modulation Rate", hz(0.1, 5.0, 0.8), "How fast the tail moves."),
            bass: add("Space", "bass", "Bass", db(-24.0, 12.0, 0.0), "How much below 250 Hz goes into the room."),
            treble: add("Space", "treble", "Treble", db(-24.0, 12.0, -4.0), "How much above 4 kHz goes into the room."),
            decay: add("Decay", "decay", "Decay", Param::number(Unit::Seconds, Range::logarithmic(0.1, 60.0).with_digits(3), 2.2), "The time in which 1 kHz falls by 60 dB."),
            low_decay: add("Decay", "low_decay", "Low Decay", times(1.2), "Makes the bass ring longer or shorter than the middle."),
            low_crossover: add("Decay", "low_crossover", "Low Crossover", hz(50.0, 700.0, 250.0), "Where the bass begins."),
            high_decay: add("Decay", "high_decay", "High Decay", times(0.5), "Makes the treble ring longer or shorter than the middle."),
            high_crossover: add("Decay", "high_crossover", "High Crossover", hz(1500.0, 16_000.0, 4000.0), "Where the treble begins."),
            freeze: add("Decay", "freeze", "Freeze", Param::switch(false), "Holds the algorithmic tail for ever, and lets nothing more in."),
            clear: add("Decay", "clear", "Clear", Param::switch(false).players(), "Silences the tail, each time that it turns on or off."),
            channels: add("Response", "channels", "Channels", Param::choice(LAYOUT_NAMES, 0), "What the file's channels mean, if Auto has it wrong. FuMa and AmbiX are B-format."),
            start: add("Response", "start", "Start", Param::number(Unit::Percent, Range::power(0.0, 99.0, 2.0, 2), 0.0), "Cuts the front off the response, with its direct sound."),
            end: add("Response", "end", "End", Param::number(Unit::Percent, Range::linear(1.0, 100.0, 1), 100.0), "Cuts the response short, like a gate."),
            stretch: add("Response", "stretch", "Stretch", share(50.0, 200.0), "Makes the room larger and darker, or smaller and brighter."),
            reverse: add("Response", "reverse", "Reverse", Param::switch(false), "Plays the response backwards."),
            fade: add("Response", "fade", "Fade", db(0.0, 96.0, 0.0), "Shortens the decay, by taking this much more off by the end."),
            predelay: add("Output", "predelay", "Predelay", Param::number(Unit::Milliseconds, Range::power(0.0, 1000.0, 3.0, 1).with_digits(3), 0.0), "A gap before the reverb, which keeps the source in front."),
            predelay_sync: add("Output", "predelay_sync", "Predelay Sync", Param::note_value(), "Makes the gap a note value, up to 2 s."),
            low_cut: add("Output", "low_cut", "Low Cut", Param::number(Unit::Hertz, Range::power(0.0, 2000.0, 3.0, 0).with_digits(3), 0.0), "Takes the mud out of the reverb, steeply. At 0 Hz it is off."),
            high_cut: add("Output", "high_cut", "High Cut", hz(500.0, OPEN_HZ.into(), OPEN_HZ), "Takes the hiss out of the reverb, steeply. At 20 kHz it is off."),
            width: add("Output", "width", "Width", Param::number(Unit::Percent, Range::linear(0.0, 200.0, 1), 100.0), "From a mono reverb to one that is wider than the room."),
            ducking: add("Output", "ducking", "Ducking", db(0.0, 36.0, 0.0), "Turns the reverb down while the source plays, and up in its pauses."),
            mix: add("Output", "mix", "Mix", Param::percent(30.0), "From the dry sound to the reverb alone. On a send, set 100 % and lock it in the browser."),
        }
    }

    /// What Match sets: each parameter, its setting, and the parameter's units in one of the setting's.
    fn of_the_room<'a>(&self, settings: &'a mut Settings) -> [(ParamId, &'a mut f32, f32); 13] {
        [
            (self.size, &mut settings.size, 100.0),
            (self.diffusion, &mut settings.diffusion, 100.0),
            (self.early, &mut settings.early_db, 1.0),
            (self.modulation, &mut settings.modulation, 100.0),
            (self.modulation_rate, &mut settings.modulation_hz, 1.0),
            (self.bass, &mut settings.bass_db, 1.0),
            (self.treble, &mut settings.treble_db, 1.0),
            (self.decay, &mut settings.decay_s, 1.0),
            (self.low_decay, &mut settings.low_decay, 1.0),
            (self.low_crossover, &mut settings.low_crossover_hz, 1.0),
            (self.high_decay, &mut settings.high_decay, 1.0),
            (self.high_crossover, &mut settings.high_crossover_hz, 1.0),
            (self.predelay, &mut settings.predelay_s, 1000.0),
        ]
    }

    /// The engine's settings.
    pub(crate) fn read(&self, values: &Values) -> Settings {
        let mut settings = Settings::default();
        for (id, setting, units) in self.of_the_room(&mut settings) {
            *setting = values[id] / units;
        }
        (settings.mode, settings.character) =
            (values.pick(self.mode, &MODES), values.pick(self.character, &CHARACTERS));
        (settings.frozen, settings.predelay_beats) =
            (values.is_on(self.freeze), values.beats(self.predelay_sync));
        let shape = &mut settings.shape;
        [shape.start, shape.end, shape.stretch] =
            [self.start, self.end, self.stretch].map(|id| values.fraction(id));
        (shape.layout, shape.reversed, shape.fade_db) =
            (values.pick(self.channels, &LAYOUTS), values.is_on(self.reverse), values[self.fade]);
        settings.low_cut_hz = Some(values[self.low_cut]).filter(|&hz| hz > 0.0);
        settings.high_cut_hz = Some(values[self.high_cut]).filter(|&hz| hz < OPEN_HZ);
        (settings.width, settings.ducking_db) = (values.fraction(self.width), values[self.ducking]);
        settings
    }

    /// Goes over to the algorithmic room of `settings`.
    pub(crate) fn write_room(&self, mut settings: Settings, values: &mut Values) {
        let character = CHARACTERS.iter().position(|&listed| listed == settings.character);
        values.set(self.character, character.unwrap_or(0) as f32);
        for (id, setting, units) in self.of_the_room(&mut settings) {
            values.set(id, *setting * units);
        }
        values.set(self.high_cut, settings.high_cut_hz.unwrap_or(OPEN_HZ));
        [self.mode, self.predelay_sync, self.freeze].into_iter().for_each(|id| values.set(id, 0.0));
    }
}

#[cfg(test)]
mod tests {
    use shared_plugin::Patch;
    use shared_plugin::host::Product;

    #[test]
    fn init_is_the_engines_default() {
        let init = Patch::new(crate::Reverb::descriptor());
        assert_eq!(crate::ids().read(&init.values), super::Settings::default());
    }
}
