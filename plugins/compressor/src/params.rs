//! The parameters. Their ids, ranges and choices never change after a release.

use shared_dsp::engine::compressor::{Heard, Mode, Settings};
use shared_plugin::param::{Param, ParamList, Range, Unit, Values};

const MODE_NAMES: &[&str] = &["Compress", "Limit", "Expand", "Gate", "Upward", "Level"];
const MODES: [Mode; 6] =
    [Mode::Compress, Mode::Limit, Mode::Expand, Mode::Gate, Mode::Upward, Mode::Level];
const OPEN_HZ: f32 = 20_000.0;

shared_plugin::param_ids! {
    pub(crate) struct Ids {
        mode, threshold, ratio, knee, range, boost, hysteresis, drive, ceiling, target, floor,
        level_time, attack, release, hold, auto_release, lookahead, detector, window, feedback,
        link, mid_side, key, key_low_cut, key_high_cut, listen, makeup, auto_makeup, delta, mix,
    }
}

impl Ids {
    #[rustfmt::skip]
    pub(crate) fn add_to(list: &mut ParamList) -> Self {
        let level = |min, max, default| Param::number(Unit::Decibels, Range::linear(min, max, 2), default);
        let amount = |max, default| Param::number(Unit::Decibels, Range::power(0.0, max, 2.0, 2), default);
        let loudness = |min, max, default| Param::number(Unit::Lufs, Range::linear(min, max, 1), default);
        let time = |min, max, default| Param::number(Unit::Milliseconds, Range::logarithmic(min, max).with_digits(3), default);
        let mut add = list.adder();
        Self {
            mode: add("Curve", "mode", "Mode", Param::choice(MODE_NAMES, 0),
                "What happens to the level."),
            threshold: add("Curve", "threshold", "Threshold", level(-80.0, 0.0, -18.0),
                "The level at which it starts to work."),
            ratio: add("Curve", "ratio", "Ratio", Param::number(Unit::Ratio, Range::power(1.0, 100.0, -1.0, 2).with_digits(3), 3.0),
                "How hard it works. Under 2:1 is gentle, and over 8:1 is obvious."),
            knee: add("Curve", "knee", "Knee", amount(48.0, 6.0),
                "A wider knee eases in over more decibels, and is harder to hear."),
            range: add("Curve", "range", "Range", amount(100.0, 80.0),
                "The most that the level is changed."),
            boost: add("Curve", "boost", "Most Boost", amount(60.0, 18.0),
                "The most that Upward and Level raise a quiet sound, and its noise."),
            hysteresis: add("Curve", "hysteresis", "Hysteresis", level(0.0, 24.0, 6.0),
                "How far under the threshold an open gate stays open, so that it does not chatter."),
            drive: add("Limiter", "drive", "Drive", level(-12.0, 36.0, 0.0),
                "Pushes the sound into the limiter: louder, with less punch."),
            ceiling: add("Limiter", "ceiling", "Ceiling", level(-30.0, 0.0, -1.0),
                "The highest true peak, between the samples too."),
            target: add("Leveller", "target", "Target", loudness(-40.0, -6.0, -18.0),
                "The loudness that Level moves towards."),
            floor: add("Leveller", "floor", "Floor", loudness(-80.0, -20.0, -50.0),
                "Anything quieter is a pause, in which the gain stands still."),
            level_time: add("Leveller", "level_time", "Level Time", Param::number(Unit::Seconds, Range::logarithmic(0.5, 30.0).with_digits(3), 3.0),
                "Short evens out each phrase. Long evens out only whole passages."),
            attack: add("Timing", "attack", "Attack", time(0.01, 500.0, 10.0),
                "How soon it follows a rise. Slower lets more of each hit through."),
            release: add("Timing", "release", "Release", time(5.0, 5000.0, 120.0),
                "How soon it follows a fall. Fast is dense and lively, slow is smooth."),
            hold: add("Timing", "hold", "Hold", Param::number(Unit::Milliseconds, Range::power(0.0, 2000.0, 3.0, 1).with_digits(3), 0.0),
                "How long it waits before the release."),
            auto_release: add("Timing", "auto_release", "Auto Release", Param::switch(false),
                "Recovers quickly from a short peak and slowly from a long one, which pumps less."),
            lookahead: add("Timing", "lookahead", "Lookahead", Param::integer(Unit::Milliseconds, 0, 20, 0),
                "Starts to work before a hit, for as much latency. The limiter takes at least 2 ms."),
            detector: add("Detector", "detector", "Detector", Param::choice(&["Peak", "RMS"], 0),
                "Peak catches every hit. RMS follows the body of the sound."),
            window: add("Detector", "window", "RMS Window", time(1.0, 500.0, 20.0),
                "How long the RMS detector averages."),
            feedback: add("Detector", "feedback", "Feedback", Param::switch(false),
                "Compresses by its own output, as older units do: it grabs faster at higher ratios."),
            link: add("Detector", "link", "Stereo Link", Param::percent(100.0),
                "At 100 % both sides move together, and the image stays still."),
            mid_side: add("Detector", "mid_side", "Mid/Side", Param::switch(false),
                "Works on the middle and the sides. Lower the link to let them differ."),
            key: add("Sidechain", "key", "Key", Param::choice(&["Internal", "External"], 0),
                "What the detector hears: this track, or the sidechain input."),
            key_low_cut: add("Sidechain", "key_low_cut", "Key Low Cut", Param::number(Unit::Hertz, Range::power(0.0, 10_000.0, 4.0, 0).with_digits(3), 0.0),
                "Keeps the bass from driving the detector. At 0 Hz it is off."),
            key_high_cut: add("Sidechain", "key_high_cut", "Key High Cut", Param::number(Unit::Hertz, Range::logarithmic(60.0, OPEN_HZ.into()).with_digits(3), OPEN_HZ),
                "Keeps the treble from driving the detector. At 20 kHz it is off."),
            listen: add("Sidechain", "listen", "Listen", Param::switch(false),
                "Plays what the detector hears."),
            makeup: add("Output", "makeup", "Make-up", level(-24.0, 24.0, 0.0),
                "Gives back the level that was taken."),
            auto_makeup: add("Output", "auto_makeup", "Auto Make-up", Param::switch(false),
                "Matches the input's loudness, so that you judge the sound and not the level."),
            delta: add("Output", "delta", "Hear Removed", Param::switch(false),
                "Plays only what is taken away."),
            mix: add("Output", "mix", "Mix", Param::percent(100.0),
                "Less than 100 % brings the untouched sound back in beside it."),
        }
    }

    /// The engine's settings.
    pub(crate) fn read(&self, values: &Values) -> Settings {
        let (mut settings, seconds) = (Settings::default(), |id| values[id] / 1000.0);
        settings.mode = values.pick(self.mode, &MODES);
        (settings.threshold_db, settings.ratio) = (values[self.threshold], values[self.ratio]);
        (settings.knee_db, settings.range_db) = (values[self.knee], values[self.range]);
        (settings.boost_db, settings.hysteresis_db) = (values[self.boost], values[self.hysteresis]);
        (settings.drive_db, settings.ceiling_db) = (values[self.drive], values[self.ceiling]);
        (settings.target_lufs, settings.floor_lufs) = (values[self.target], values[self.floor]);
        settings.level_time_s = values[self.level_time];
        (settings.attack_s, settings.release_s) = (seconds(self.attack), seconds(self.release));
        (settings.hold_s, settings.lookahead_s) = (seconds(self.hold), seconds(self.lookahead));
        settings.auto_release = values.is_on(self.auto_release);
        settings.rms_window_s = values.is_on(self.detector).then(|| seconds(self.window));
        (settings.feedback, settings.link) =
            (values.is_on(self.feedback), values.fraction(self.link));
        (settings.mid_side, settings.external_key) =
            (values.is_on(self.mid_side), values.is_on(self.key));
        settings.key_low_hz = Some(values[self.key_low_cut]).filter(|&hz| hz > 0.0);
        settings.key_high_hz = Some(values[self.key_high_cut]).filter(|&hz| hz < OPEN_HZ);
        (settings.makeup_db, settings.auto_makeup) =
            (values[self.makeup], values.is_on(self.auto_makeup));
        settings.heard = match (values.is_on(self.listen), values.is_on(self.delta)) {
            (true, _) => Heard::Key,
            (false, true) => Heard::Removed,
            (false, false) => Heard::Result,
        };
        settings
    }
}

#[cfg(test)]
mod tests {
    use shared_plugin::Patch;
    use shared_plugin::host::Product;

    #[test]
    fn init_is_the_engines_default() {
        let init = Patch::new(crate::Compressor::descriptor());
        assert_eq!(crate::ids().read(&init.values), super::Settings::default());
    }
}
