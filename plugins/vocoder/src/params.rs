//! The parameters. Their ids, ranges and choices never change after a release.

use shared_dsp::engine::vocoder::{Carrier, Chord, Idle, MOST_BANDS, MOST_ORDER, Mode, Settings};
use shared_dsp::tuning::Snap;
use shared_dsp::units::db_to_gain;
use shared_plugin::PlayingIds;
use shared_plugin::param::{Param, ParamId, ParamList, Range, Unit, Values};

const MODES: [Mode; 3] = [Mode::Channel, Mode::Lpc, Mode::Spectral];
const CARRIERS: [Carrier; 3] = [Carrier::Synth, Carrier::Sidechain, Carrier::Noise];
const IDLES: [Idle; 3] = [Idle::Hold, Idle::Follow, Idle::Silent];
const CHORD_NAMES: &[&str] =
    &["Single", "Octave", "Fifth", "Major", "Minor", "Suspended", "Major Seventh", "Minor Seventh"];
const CHORDS: [Chord; CHORD_NAMES.len()] = [
    Chord::Single,
    Chord::Octave,
    Chord::Fifth,
    Chord::Major,
    Chord::Minor,
    Chord::Suspended,
    Chord::MajorSeventh,
    Chord::MinorSeventh,
];
/// The foot stands for silence.
pub(crate) const LEVELS_DB: [f32; 2] = [-36.0, 12.0];

shared_plugin::param_ids! {
    pub(crate) struct Controls {
        mode, bands, low, high, width, attack, release, order, warp, excitation, smoothing, morph,
        carrier, whitening, breath, shape, detune, synth_attack, synth_release, velocity,
        idle, idle_delay, note, chord, snap, transpose,
        formant, stretch, unvoiced, sensitivity, sibilance, gate, freeze, spread, mix,
    }
}

pub(crate) struct Ids {
    pub(crate) of: Controls,
    pub(crate) playing: PlayingIds,
    pub(crate) levels: [ParamId; MOST_BANDS],
}

impl Controls {
    #[rustfmt::skip]
    fn add_to(list: &mut ParamList) -> Self {
        let hz = |min, max, default| Param::number(Unit::Hertz, Range::logarithmic(min, max).with_digits(3), default);
        let time = |min, max, default| Param::number(Unit::Seconds, Range::logarithmic(min, max).with_digits(3), default);
        let share = |min, max| Param::number(Unit::Percent, Range::logarithmic(min, max).with_digits(3), 100.0);
        let mut add = list.adder();
        Self {
            mode: add("Vocoder", "mode", "Mode", Param::choice(&["Channel", "LPC", "Spectral"], 0), "The classic bank of filters, a model of the mouth, or the clearest of the three."),
            bands: add("Vocoder", "bands", "Bands", Param::integer(Unit::Bands, 4, MOST_BANDS as i32, 32), "Few are coarse and vintage, many are clear. Outside Channel they only place the levels."),
            low: add("Vocoder", "low", "Low", hz(20.0, 1000.0, 60.0), "Where the lowest band starts."),
            high: add("Vocoder", "high", "High", hz(2000.0, 20_000.0, 12_000.0), "Where the highest band ends."),
            width: add("Vocoder", "width", "Width", share(25.0, 200.0), "Narrow bands ring, and wide ones blend. In Channel."),
            attack: add("Vocoder", "attack", "Attack", time(0.001, 1.0, 0.001), "How fast it follows a new sound."),
            release: add("Vocoder", "release", "Release", time(0.002, 2.0, 0.005), "How long a sound lingers. Short is clear, and long is a pad."),
            order: add("Vocoder", "order", "Order", Param::integer(Unit::Poles, 4, MOST_ORDER as i32, 28), "From a toy to a detailed mouth. In LPC."),
            warp: add("Vocoder", "warp", "Warp", Param::percent(75.0), "Spends the poles on the low formants, as the ear does. In LPC."),
            excitation: add("Vocoder", "excitation", "Excitation", Param::choice(&["Carrier", "Residual"], 0), "The residual keeps the voice's own pitch, and needs no carrier. In LPC."),
            smoothing: add("Vocoder", "smoothing", "Smoothing", hz(40.0, 2000.0, 80.0), "Blurs the formants. In Spectral."),
            morph: add("Vocoder", "morph", "Morph", Param::bipolar(), "From the carrier's own tone, through the vocoder, to the voice. In Spectral."),
            carrier: add("Carrier", "carrier", "Carrier", Param::choice(&["Synth", "Sidechain", "Noise"], 0), "What the voice shapes."),
            whitening: add("Vocoder", "whitening", "Whitening", Param::percent(100.0), "Flattens the carrier, for clear words. Less keeps its own tone."),
            breath: add("Vocoder", "breath", "Breath", Param::percent(0.0), "Adds noise to the carrier all the time."),
            shape: add("Synth", "shape", "Shape", Param::percent(0.0), "From a sawtooth to a hollow square."),
            detune: add("Synth", "detune", "Detune", Param::number(Unit::Cents, Range::linear(0.0, 50.0, 1), 6.0), "Adds an oscillator on each side, for width and movement."),
            synth_attack: add("Synth", "synth_attack", "Synth Attack", time(0.005, 5.0, 0.01), "How long a note takes to come."),
            synth_release: add("Synth", "synth_release", "Synth Release", time(0.005, 5.0, 0.15), "How long a note takes to go."),
            velocity: add("Synth", "velocity", "Velocity", Param::percent(0.0), "How much a light touch turns a note down."),
            idle: add("No Key", "idle", "Idle", Param::choice(&["Hold", "Follow", "Silent"], 0), "With no key down, the synth holds a chord, follows your pitch, or waits."),
            idle_delay: add("No Key", "idle_delay", "Idle Delay", Param::number(Unit::Seconds, Range::power(0.0, 10.0, 3.0, 3), 0.3), "How long it waits after the last key, so that it stays out of the gaps between chords."),
            note: add("No Key", "note", "Note", Param::integer(Unit::Key, 24, 84, 45), "The note that is held, and the root of the scale that is followed."),
            chord: add("No Key", "chord", "Chord", Param::choice(CHORD_NAMES, 0), "What is built on that note, or on your pitch."),
            snap: add("No Key", "snap", "Snap", Param::snap(Snap::Chromatic), "The scale that it follows you in."),
            transpose: add("No Key", "transpose", "Transpose", Param::integer(Unit::Semitones, -24, 24, 0), "How far from your pitch it follows."),
            formant: add("Voice", "formant", "Formant", Param::number(Unit::Semitones, Range::linear(-24.0, 24.0, 2), 0.0), "A larger or a smaller mouth, at the same pitch."),
            stretch: add("Voice", "stretch", "Stretch", share(50.0, 200.0), "Draws the formants together or apart, around 1 kHz."),
            unvoiced: add("Voice", "unvoiced", "Unvoiced", Param::percent(80.0), "Plays S, T and F on noise, which a pitched carrier cannot say."),
            sensitivity: add("Voice", "sensitivity", "Sensitivity", Param::percent(50.0), "How readily a sound counts as unvoiced."),
            sibilance: add("Voice", "sibilance", "Sibilance", Param::percent(0.0), "Lets the voice's own S and T through."),
            gate: add("Voice", "gate", "Gate", Param::number(Unit::Decibels, Range::fader(-96.0, 0.0), -70.0), "Shuts out breaths and room noise under this level."),
            freeze: add("Voice", "freeze", "Freeze", Param::switch(false), "Holds the vowel. In silence it waits for the next one."),
            spread: add("Output", "spread", "Spread", Param::percent(0.0), "Sends neighbouring partials left and right. Mono keeps its tone."),
            mix: add("Output", "mix", "Mix", Param::percent(100.0), "From the dry voice to the vocoder alone."),
        }
    }
}

impl Ids {
    pub(crate) fn add_to(list: &mut ParamList) -> Self {
        let (of, playing) = (Controls::add_to(list), PlayingIds::add_to(list, 16));
        list.group("Band Levels", "", "");
        let level = Param::number(
            Unit::Decibels,
            Range::fader(LEVELS_DB[0].into(), LEVELS_DB[1].into()),
            0.0,
        );
        let levels = std::array::from_fn(|band| {
            let number = band + 1;
            list.add(
                &format!("band{number}_level"),
                &format!("Band {number} Level"),
                level.clone(),
                "Turns one band up or down.",
            )
        });
        Self { of, playing, levels }
    }

    /// The engine's settings.
    pub(crate) fn read(&self, values: &Values) -> Settings {
        let (ids, mut settings) = (&self.of, Settings::default());
        let (to, fraction) = (&mut settings, |id| values.fraction(id));
        (to.mode, to.carrier) =
            (values.pick(ids.mode, &MODES), values.pick(ids.carrier, &CARRIERS));
        (to.bands, to.order) = (values[ids.bands] as usize, values[ids.order] as usize);
        [to.low_hz, to.high_hz, to.smoothing_hz] =
            [ids.low, ids.high, ids.smoothing].map(|id| values[id]);
        [to.attack_s, to.release_s, to.formant_semitones, to.gate_db] =
            [ids.attack, ids.release, ids.formant, ids.gate].map(|id| values[id]);
        [to.width, to.warp, to.morph, to.whitening, to.breath] =
            [ids.width, ids.warp, ids.morph, ids.whitening, ids.breath].map(fraction);
        [to.stretch, to.unvoiced, to.sensitivity, to.sibilance, to.spread] =
            [ids.stretch, ids.unvoiced, ids.sensitivity, ids.sibilance, ids.spread].map(fraction);
        (to.residual, to.frozen) = (values.is_on(ids.excitation), values.is_on(ids.freeze));
        for (gain, &id) in
            to.gains.iter_mut().zip(&self.levels).filter(|&(_, &id)| values[id] != 0.0)
        {
            *gain = db_to_gain(values[id]);
        }
        let synth = &mut to.synth;
        (synth.playing, synth.snap, synth.note) =
            (self.playing.read(values), values.snap(ids.snap), values[ids.note] as u8);
        (synth.idle, synth.chord) =
            (values.pick(ids.idle, &IDLES), values.pick(ids.chord, &CHORDS));
        [synth.shape, synth.velocity] = [ids.shape, ids.velocity].map(fraction);
        [synth.attack_s, synth.release_s, synth.idle_delay_s] =
            [ids.synth_attack, ids.synth_release, ids.idle_delay].map(|id| values[id]);
        (synth.detune_cents, synth.transpose_semitones) =
            (values[ids.detune], values[ids.transpose]);
        settings
    }
}
