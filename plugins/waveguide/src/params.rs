//! The parameters. Their ids, ranges and choices never change after a release.

use shared_dsp::engine::waveguide::{Exciter, Knobs, Model, Settings, Shape};
use shared_plugin::PlayingIds;
use shared_plugin::param::{Param, ParamList, Range, Unit, Values};

#[rustfmt::skip]
const MODEL_NAMES: [&str; 10] = ["Pluck", "Electric", "Piano", "Bowed", "Clarinet", "Saxophone", "Flute", "Mallet", "Membrane", "Spring"];
const SHAPES: [Shape; 5] = [Shape::Marimba, Shape::Xylophone, Shape::Bar, Shape::Bell, Shape::Bowl];
pub(crate) const EXCITERS: [Exciter; 3] = [Exciter::Own, Exciter::File, Exciter::Sidechain];

shared_plugin::param_ids! {
    pub(crate) struct Controls {
        model, exciter, strings, commuted, toneholes, shape,
        decay, brightness, position, force, noise, body, release, decay_tracking,
        stiffness, pickup, drive, feedback, distance, detune, stretch, sympathy,
        speed, attack, intonation, overblow, holes, metal, tension, anchor,
        vibrato_depth, vibrato, vibrato_rate, vibrato_delay, velocity, spread, input, level,
    }
}

pub(crate) struct Ids {
    pub(crate) of: Controls,
    pub(crate) playing: PlayingIds,
}

impl Ids {
    #[rustfmt::skip]
    pub(crate) fn add_to(list: &mut ParamList) -> Self {
        let (init, mut add) = (Knobs::default(), list.adder());
        let time = |least, most, default| Param::number(Unit::Seconds, Range::logarithmic(least, most).with_digits(3), default);
        let of = Controls {
            model: add("Model", "model", "Model", Param::choice(&MODEL_NAMES, 0), "What vibrates. Notes that sound keep theirs."),
            exciter: add("Model", "exciter", "Exciter", Param::choice(&["Own", "File", "Sidechain"], 0), "Its own pick, hammer, bow or breath; a recorded pluck; or the second input, while keys are down."),
            decay: add("Model", "decay", "Decay", time(0.05, 30.0, init.decay_s), "How long a struck or plucked note takes to fall by 60 dB."),
            brightness: add("Model", "brightness", "Brightness", Param::percent(100.0 * init.brightness), "How long the treble lasts. MPE timbre moves it."),
            position: add("Model", "position", "Position", Param::number(Unit::Percent, Range::linear(2.0, 50.0, 2), 100.0 * init.position), "Where it is plucked, struck or bowed: thin at the end, hollow in the middle. On a wind, the lips."),
            force: add("Model", "force", "Force", Param::percent(100.0 * init.force), "The hardness of pick, hammer or mallet, the bow's force, or the breath's pressure."),
            noise: add("Model", "noise", "Noise", Param::percent(100.0 * init.noise), "Of the pick, the blow, the rosin or the breath."),
            body: add("Model", "body", "Body", Param::percent(100.0 * init.body), "How much the box, the soundboard or the bell colours the sound."),
            release: add("Model", "release", "Release", time(0.02, 10.0, init.release_s), "How long it takes to fall by 60 dB once the key is up."),
            decay_tracking: add("Model", "decay_tracking", "Decay Tracking", Param::percent(100.0 * init.decay_tracking), "Makes high notes shorter, and low ones longer. At 100 % an octave halves the decay."),
            stiffness: add("String", "stiffness", "Stiffness", Param::percent(100.0 * init.stiffness), "Sharpens the upper partials, from gut to a metal rod."),
            pickup: add("String", "pickup", "Pickup", Param::number(Unit::Percent, Range::linear(0.0, 50.0, 2), 0.0), "Where the string is heard, from the bridge towards the neck."),
            drive: add("Amplifier", "drive", "Drive", Param::percent(100.0 * init.drive), "From clean to a fuzz that all strings share."),
            feedback: add("Amplifier", "feedback", "Feedback", Param::percent(100.0 * init.feedback), "How loud the amplifier is at the strings. It keeps held notes going."),
            distance: add("Amplifier", "distance", "Distance", Param::number(Unit::Metres, Range::linear(0.2, 6.0, 2), init.distance_m), "From the amplifier. It chooses which harmonic feeds back."),
            strings: add("Piano", "strings", "Strings", Param::integer(Unit::Strings, 1, 3, 3), "The most strings of a key. The bass has fewer."),
            detune: add("Piano", "detune", "Detune", Param::number(Unit::Cents, Range::power(0.0, 20.0, 2.5, 2), init.detune_cents), "Between the strings of a key: a long aftersound, then a bar-room."),
            stretch: add("Piano", "stretch", "Stretch", Param::percent(100.0 * init.stretch), "Tunes the ends outwards, by up to 30 cents. At zero the scale is equal."),
            sympathy: add("Piano", "sympathy", "Sympathy", Param::percent(100.0 * init.sympathy), "How much the open strings answer while the pedal is down."),
            commuted: add("Bow and Breath", "commuted", "Commuted", Param::switch(false), "Each slip sets off the body's response on a second string: smoother, and further away."),
            speed: add("Bow and Breath", "speed", "Bow Speed", Param::percent(100.0 * init.speed), "A fast bow is louder and more airy."),
            attack: add("Bow and Breath", "attack", "Attack", time(0.005, 4.0, init.attack_s), "How long the bow or the breath takes to set in."),
            intonation: add("Bow and Breath", "intonation", "Intonation", Param::percent(100.0 * init.intonation), "How quickly the player corrects what bow or reed does to the pitch."),
            overblow: add("Flute", "overblow", "Overblow", Param::percent(100.0 * init.overblow), "Brightens the note, and past the middle takes it up an octave."),
            toneholes: add("Flute", "toneholes", "Toneholes", Param::switch(false), "Gives the bore six holes."),
            holes: add("Flute", "holes", "Open Holes", Param::number(Unit::Holes, Range::linear(0.0, 6.0, 2), 0.0), "Lifts fingers by degrees. Whole numbers play a major scale above the key."),
            shape: add("Percussion", "shape", "Shape", Param::choice(&["Marimba", "Xylophone", "Bar", "Bell", "Bowl"], 0), "What the mallet strikes."),
            metal: add("Percussion", "metal", "Metal", Param::percent(100.0 * init.metal), "From wood, whose overtones die at once, to metal."),
            tension: add("Percussion", "tension", "Tension", Param::percent(100.0 * init.tension), "When slack, a hard blow starts sharp and falls."),
            anchor: add("Percussion", "anchor", "Anchor", Param::percent(100.0 * init.anchor), "Ties the spring's masses down, which draws its partials together."),
            vibrato_depth: add("Vibrato", "vibrato_depth", "Vibrato Depth", Param::number(Unit::Cents, Range::linear(0.0, 100.0, 1), 0.0), "What is there with the wheel at rest."),
            vibrato: add("Vibrato", "wheel_vibrato", "Wheel Vibrato", Param::number(Unit::Cents, Range::linear(0.0, 200.0, 1), init.wheel_cents), "What the mod wheel adds. On a struck or plucked note, pressure does too."),
            vibrato_rate: add("Vibrato", "vibrato_rate", "Vibrato Rate", Param::number(Unit::Hertz, Range::logarithmic(0.5, 12.0).with_digits(3), init.vibrato_hz), "How fast it is."),
            vibrato_delay: add("Vibrato", "vibrato_delay", "Vibrato Delay", Param::number(Unit::Seconds, Range::power(0.0, 4.0, 2.0, 3), init.vibrato_delay_s), "How long it takes to come in."),
            velocity: add("Voice", "velocity", "Velocity", Param::percent(100.0 * init.velocity), "How much a light touch or a soft breath turns a note down."),
            spread: add("Voice", "spread", "Spread", Param::percent(100.0 * init.spread), "Puts low keys to the left, and high ones to the right."),
            input: add("Voice", "input", "Input", Param::number(Unit::Decibels, Range::linear(-36.0, 36.0, 1), 0.0), "How hard the sidechain drives the model."),
            level: add("Voice", "level", "Level", Param::number(Unit::Decibels, Range::linear(-36.0, 24.0, 1), 0.0), "The sound's own level, which presets keep."),
        };
        drop(add);
        Self { of, playing: PlayingIds::add_to(list, 32) }
    }

    /// The engine's settings.
    pub(crate) fn read(&self, values: &Values) -> Settings {
        let (mut settings, ids) = (Settings::default(), &self.of);
        settings.model = values.pick(ids.model, &Model::ALL);
        settings.exciter = values.pick(ids.exciter, &EXCITERS);
        settings.shape = values.pick(ids.shape, &SHAPES);
        settings.strings = values[ids.strings] as usize;
        settings.is_commuted = values.is_on(ids.commuted);
        settings.has_holes = values.is_on(ids.toneholes);
        settings.playing = self.playing.read(values);
        let knobs = &mut settings.knobs;
        knobs.decay_s = values[ids.decay];
        knobs.brightness = values.fraction(ids.brightness);
        knobs.position = values.fraction(ids.position);
        knobs.force = values.fraction(ids.force);
        knobs.noise = values.fraction(ids.noise);
        knobs.body = values.fraction(ids.body);
        knobs.release_s = values[ids.release];
        knobs.decay_tracking = values.fraction(ids.decay_tracking);
        knobs.stiffness = values.fraction(ids.stiffness);
        knobs.pickup = values.fraction(ids.pickup);
        knobs.drive = values.fraction(ids.drive);
        knobs.feedback = values.fraction(ids.feedback);
        knobs.distance_m = values[ids.distance];
        knobs.detune_cents = values[ids.detune];
        knobs.stretch = values.fraction(ids.stretch);
        knobs.sympathy = values.fraction(ids.sympathy);
        knobs.speed = values.fraction(ids.speed);
        knobs.attack_s = values[ids.attack];
        knobs.intonation = values.fraction(ids.intonation);
        knobs.overblow = values.fraction(ids.overblow);
        knobs.holes = values[ids.holes];
        knobs.metal = values.fraction(ids.metal);
        knobs.tension = values.fraction(ids.tension);
        knobs.anchor = values.fraction(ids.anchor);
        knobs.vibrato_cents = values[ids.vibrato_depth];
        knobs.wheel_cents = values[ids.vibrato];
        knobs.vibrato_hz = values[ids.vibrato_rate];
        knobs.vibrato_delay_s = values[ids.vibrato_delay];
        knobs.velocity = values.fraction(ids.velocity);
        knobs.spread = values.fraction(ids.spread);
        knobs.input_db = values[ids.input];
        knobs.level_db = values[ids.level];
        settings
    }
}
