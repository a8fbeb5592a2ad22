//! The parameters. Their ids, ranges and choices never change after a release.

use shared_dsp::engine::panner::{Law, Layout, Mode, Motion, Settings};
use shared_dsp::units::db_to_gain;
use shared_plugin::param::{Param, ParamList, Range, Unit, Values};

pub(crate) const MODES: [Mode; 5] =
    [Mode::Stereo, Mode::Binaural, Mode::Speakers, Mode::Ambisonic, Mode::Wfs];
const MOTIONS: [Motion; 5] =
    [Motion::Off, Motion::Orbit, Motion::Swing, Motion::Random, Motion::FlyBy];
const LAWS: [Law; 3] = [Law::Linear, Law::Power, Law::Compromise];
pub(crate) const LAYOUTS: [Layout; 6] = [
    Layout::Quad,
    Layout::FiveOne,
    Layout::SevenOne,
    Layout::SevenOneFour,
    Layout::Ring,
    Layout::File,
];

shared_plugin::param_ids! {
    pub(crate) struct Ids {
        mode, azimuth, elevation, distance, width, spread, motion, rate, sync, range, tilt, speed, reverse,
        rolloff, air, doppler, room, room_size, law, time_difference, mono_bass, head, head_size, yaw, pitch, roll,
        layout, lfe, order, speakers, spacing, array_distance,
    }
}

impl Ids {
    #[rustfmt::skip]
    pub(crate) fn add_to(list: &mut ParamList) -> Self {
        let angle = |min, max, default| Param::number(Unit::Degrees, Range::linear(min, max, 2), default);
        let metres = |min, max, default| Param::number(Unit::Metres, Range::logarithmic(min, max).with_digits(3), default);
        let mut add = list.adder();
        Self {
            mode: add("Position", "mode", "Mode", Param::choice(&["Stereo", "Binaural", "Speakers", "Ambisonic", "WFS"], 0), "How it will be listened to."),
            azimuth: add("Position", "azimuth", "Azimuth", angle(-180.0, 180.0, 0.0), "Zero is ahead, and 90 is hard left."),
            elevation: add("Position", "elevation", "Elevation", angle(-90.0, 90.0, 0.0), "From below to overhead."),
            distance: add("Position", "distance", "Distance", Param::number(Unit::Metres, Range::power(0.0, 100.0, 4.0, 3), 1.0), "At 1 m the level is unchanged. Under 25 cm the source is all around."),
            width: add("Position", "width", "Width", angle(0.0, 180.0, 60.0), "The angle between the sides of a stereo input. At zero they are one source."),
            spread: add("Position", "spread", "Spread", Param::percent(0.0), "From a point to a sound that is everywhere."),
            motion: add("Motion", "motion", "Motion", Param::choice(&["Off", "Orbit", "Swing", "Random", "Fly-by"], 0), "Moves the source from its place. A fly-by passes through that."),
            rate: add("Motion", "rate", "Rate", Param::number(Unit::Hertz, Range::logarithmic(0.01, 10.0).with_digits(3), 0.25), "Turns, swings, new places or passes in a second."),
            sync: add("Motion", "sync", "Sync", Param::note_value(), "Makes a cycle a note value, in step with the song."),
            range: add("Motion", "range", "Range", angle(0.0, 180.0, 60.0), "How far it swings or strays to each side."),
            tilt: add("Motion", "tilt", "Tilt", angle(-90.0, 90.0, 0.0), "Raises the left side of the path. At 90 an orbit goes overhead."),
            speed: add("Motion", "speed", "Speed", Param::number(Unit::MetresPerSecond, Range::logarithmic(0.5, 100.0).with_digits(3), 10.0), "How fast it flies by."),
            reverse: add("Motion", "reverse", "Reverse", Param::switch(false), "Goes clockwise."),
            rolloff: add("Distance", "rolloff", "Rolloff", Param::percent(100.0), "How much softer it gets with distance. In full, twice as far is -6 dB."),
            air: add("Distance", "air", "Air", Param::number(Unit::Percent, Range::power(0.0, 1000.0, 2.0, 0), 100.0), "How much treble it loses on the way. Real air is 100 %."),
            doppler: add("Distance", "doppler", "Doppler", Param::switch(false), "The sound takes time to arrive, so its pitch bends as it moves."),
            room: add("Distance", "room", "Room", Param::percent(0.0), "Six reflections, which put the sound outside the head."),
            room_size: add("Distance", "room_size", "Room Size", metres(1.0, 20.0, 3.0), "How far away the walls are."),
            law: add("Stereo", "law", "Law", Param::choice(&["Linear", "Power", "Compromise"], 1), "The centre is at -6, -3 or -4.5 dB on each side."),
            time_difference: add("Stereo", "time_difference", "Time Difference", Param::number(Unit::Milliseconds, Range::linear(0.0, 2.0, 2), 0.0), "Delays the far side, as spaced microphones do. It colours a mono mix."),
            mono_bass: add("Stereo", "mono_bass", "Mono Bass", Param::number(Unit::Hertz, Range::power(0.0, 500.0, 2.0, 0), 0.0), "Keeps what is below this in the centre. At 0 Hz it is off."),
            head: add("Binaural", "head", "Head", Param::choice(&["Measured", "Sphere"], 0), "A dummy head or your SOFA file, or a sphere, which colours less and has no height."),
            head_size: add("Binaural", "head_size", "Head Size", metres(0.12, 0.24, 0.175), "The width of the sphere, and of the head that a near source meets."),
            yaw: add("Binaural", "yaw", "Yaw", angle(-180.0, 180.0, 0.0), "Turns your head to the left."),
            pitch: add("Binaural", "pitch", "Pitch", angle(-90.0, 90.0, 0.0), "Raises your nose."),
            roll: add("Binaural", "roll", "Roll", angle(-180.0, 180.0, 0.0), "Leans your head to the right."),
            layout: add("Speakers", "layout", "Layout", Param::choice(&["Quad", "5.1", "7.1", "7.1.4", "Ring", "File"], 1), "Where the speakers stand. The ring has eight."),
            lfe: add("Speakers", "lfe", "LFE Send", Param::number(Unit::Decibels, Range::fader(-60.0, 10.0), f32::NEG_INFINITY), "Sends what is below 120 Hz to the subwoofer too."),
            order: add("Ambisonic", "order", "Order", Param::choice(&["1", "2", "3"], 0), "Sharper directions, on 4, 9 or 16 channels."),
            speakers: add("WFS", "speakers", "Speakers", Param::integer(Unit::Speakers, 4, 16, 16), "How many stand in the line, from left to right."),
            spacing: add("WFS", "spacing", "Spacing", metres(0.05, 0.5, 0.15), "From one speaker to the next."),
            array_distance: add("WFS", "array_distance", "Array Distance", metres(0.5, 8.0, 1.0), "From you to the line. A source nearer than that is focused in the air."),
        }
    }

    /// The engine's settings.
    pub(crate) fn read(&self, values: &Values) -> Settings {
        let mut settings = Settings::default();
        let (to, value) = (&mut settings, |id| values[id]);
        (to.mode, to.motion) = (values.pick(self.mode, &MODES), values.pick(self.motion, &MOTIONS));
        (to.law, to.layout) = (values.pick(self.law, &LAWS), values.pick(self.layout, &LAYOUTS));
        [to.azimuth_deg, to.elevation_deg, to.distance_m, to.width_deg] =
            [self.azimuth, self.elevation, self.distance, self.width].map(value);
        [to.rate_hz, to.range_deg, to.tilt_deg, to.speed_m_per_s] =
            [self.rate, self.range, self.tilt, self.speed].map(value);
        [to.room_size_m, to.head_size_m, to.spacing_m, to.array_distance_m] =
            [self.room_size, self.head_size, self.spacing, self.array_distance].map(value);
        [to.spread, to.rolloff, to.air, to.room] =
            [self.spread, self.rolloff, self.air, self.room].map(|id| values.fraction(id));
        [to.reversed, to.doppler, to.spherical] =
            [self.reverse, self.doppler, self.head].map(|id| values.is_on(id));
        (to.cycle_beats, to.head_angles_deg) =
            (values.beats(self.sync), [self.yaw, self.pitch, self.roll].map(value));
        (to.time_difference_s, to.mono_bass_hz) = (
            values[self.time_difference] / 1e3,
            Some(values[self.mono_bass]).filter(|&hz| hz > 0.0),
        );
        (to.lfe_gain, to.order, to.array_speakers) = (
            db_to_gain(values[self.lfe]),
            1 + values[self.order] as usize,
            values[self.speakers] as usize,
        );
        settings
    }
}
