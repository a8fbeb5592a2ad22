//! The parameters. Their ids, ranges and choices never change after a release.

use shared_dsp::engine::chorus::{MOST_VOICES, Mode, Settings, Shape};
use shared_plugin::param::{Param, ParamList, Range, Unit, Values};

const MODE_NAMES: &[&str] = &["Chorus", "Ensemble", "Bucket Brigade", "Flanger", "Vibrato"];
const MODES: [Mode; 5] =
    [Mode::Chorus, Mode::Ensemble, Mode::BucketBrigade, Mode::Flanger, Mode::Vibrato];
pub(crate) const OPEN_HZ: f32 = 20_000.0;

shared_plugin::param_ids! {
    pub(crate) struct Ids {
        mode, voices, delay, feedback, invert, through_zero, stages, depth, rate, sync, shape,
        stereo_phase, width, tone, crossover, solid_bass, mix,
    }
}

impl Ids {
    #[rustfmt::skip]
    pub(crate) fn add_to(list: &mut ParamList) -> Self {
        let time = |max, default| Param::number(Unit::Milliseconds, Range::power(0.0, max, 2.0, 2).with_digits(3), default);
        let mut add = list.adder();
        Self {
            mode: add("Voices", "mode", "Mode", Param::choice(MODE_NAMES, 0),
                "The kind of effect."),
            voices: add("Voices", "voices", "Voices", Param::integer(Unit::Voices, 1, MOST_VOICES as i32, 3),
                "The copies on each side. More are smoother, and wobble less."),
            delay: add("Voices", "delay", "Delay", time(50.0, 14.0),
                "Under 5 ms it flanges, around 15 ms it thickens, and over 25 ms it doubles."),
            feedback: add("Voices", "feedback", "Feedback", Param::number(Unit::Percent, Range::linear(-95.0, 95.0, 1), 0.0),
                "Makes the comb ring. Below zero it sounds hollow."),
            invert: add("Voices", "invert", "Invert", Param::switch(false),
                "Turns the voices upside down, which moves the notches and thins the bass."),
            through_zero: add("Voices", "through_zero", "Through Zero", Param::switch(false),
                "Lets the flanger pass the dry sound, as two tape machines do. It adds 5 ms of latency."),
            stages: add("Voices", "stages", "Stages", Param::choice(&["256", "512", "1024", "2048", "4096"], 2),
                "The length of the bucket brigade. Fewer stages are darker and grittier."),
            depth: add("Sweep", "depth", "Depth", time(20.0, 2.5),
                "How far the delay swings each way. More is more out of tune."),
            rate: add("Sweep", "rate", "Rate", Param::number(Unit::Hertz, Range::logarithmic(0.01, 20.0).with_digits(3), 0.5),
                "The speed of the sweep. Faster is more out of tune too."),
            sync: add("Sweep", "sync", "Sync", Param::note_value(),
                "Makes one cycle last a note value, in step with the song."),
            shape: add("Sweep", "shape", "Shape", Param::choice(&["Sine", "Triangle", "Random"], 0),
                "Sine swings the pitch, Triangle holds it sharp and then flat, and Random wanders."),
            stereo_phase: add("Output", "stereo_phase", "Stereo Phase", Param::number(Unit::Degrees, Range::linear(0.0, 180.0, 0), 180.0),
                "How far apart the two sides sweep. At zero they move together."),
            width: add("Output", "width", "Width", Param::number(Unit::Percent, Range::linear(0.0, 200.0, 1), 100.0),
                "How far to the sides the voices are."),
            tone: add("Output", "tone", "Tone", Param::number(Unit::Hertz, Range::logarithmic(500.0, OPEN_HZ.into()).with_digits(3), OPEN_HZ),
                "Darkens the voices. At 20 kHz it is open."),
            crossover: add("Output", "crossover", "Crossover", Param::number(Unit::Hertz, Range::power(0.0, 2000.0, 3.0, 0).with_digits(3), 0.0),
                "Keeps the bass below it dry and steady. At 0 Hz it is off."),
            solid_bass: add("Output", "solid_bass", "Solid Bass", Param::switch(true), "With no crossover, keeps the voices from cancelling the dry bass. The flanger has none."),
            mix: add("Output", "mix", "Mix", Param::percent(50.0),
                "From the dry sound to the voices alone. The comb is deepest at 50 %. Vibrato ignores it."),
        }
    }

    /// The engine's settings.
    pub(crate) fn read(&self, values: &Values) -> Settings {
        let mut settings = Settings::default();
        (settings.mode, settings.voices) =
            (values.pick(self.mode, &MODES), values[self.voices] as usize);
        (settings.delay_s, settings.depth_s) =
            (values[self.delay] / 1000.0, values[self.depth] / 1000.0);
        (settings.feedback, settings.inverted) =
            (values.fraction(self.feedback), values.is_on(self.invert));
        (settings.through_zero, settings.stages) =
            (values.is_on(self.through_zero), 256 << values[self.stages] as usize);
        (settings.rate_hz, settings.cycle_beats) = (values[self.rate], values.beats(self.sync));
        settings.shape = values.pick(self.shape, &[Shape::Sine, Shape::Triangle, Shape::Random]);
        (settings.stereo_cycles, settings.width) =
            (values[self.stereo_phase] / 360.0, values.fraction(self.width));
        settings.tone_hz = Some(values[self.tone]).filter(|&hz| hz < OPEN_HZ);
        settings.crossover_hz = Some(values[self.crossover]).filter(|&hz| hz > 0.0);
        settings.solid_bass = values.is_on(self.solid_bass);
        settings.mix = values.fraction(self.mix);
        settings
    }
}

#[cfg(test)]
mod tests {
    use shared_plugin::Patch;
    use shared_plugin::host::Product;

    #[test]
    fn init_is_the_engines_default() {
        let init = Patch::new(crate::Chorus::descriptor());
        assert_eq!(crate::ids().read(&init.values), super::Settings::default());
    }
}
