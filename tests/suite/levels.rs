//! Each engine gives the same sound on every instruction set.

use rig::Stereo;
use rig::measure::difference_db;
use rig::phrases::plucks;
use shared_dsp::engine::{
    chorus, compressor, granular, panner, reverb, vocoder, waveguide, wavetable,
};
use shared_dsp::simd::Level;

fn assert_alike(name: &str, process: impl Fn(Level, &mut [f32], &mut [f32])) {
    let render = |level| -> Stereo {
        let [mut left, mut right] = plucks(0.7).input;
        process(level, &mut left, &mut right);
        [left, right]
    };
    for level in Level::available() {
        let difference = difference_db(&render(Level::best()), &render(level));
        assert!(difference < -80.0, "{name} on {}: {difference:.1} dB", level.name());
    }
}

#[test]
fn the_compressor() {
    use compressor::Mode::*;
    for mode in [Compress, Limit, Expand, Gate, Upward, Level] {
        let mut settings = compressor::Settings::default();
        (settings.mode, settings.drive_db, settings.link, settings.auto_makeup) =
            (mode, 12.0, 0.5, true);
        assert_alike(&format!("{mode:?}"), |level, left, right| {
            let mut engine = compressor::Compressor::with_level(48_000.0, level);
            engine.set(&settings);
            engine.process(left, right, None);
        });
    }
}

#[test]
fn the_chorus() {
    use chorus::Mode::*;
    for mode in [Chorus, Ensemble, BucketBrigade, Flanger, Vibrato] {
        let mut settings = chorus::Settings::default();
        (settings.mode, settings.feedback) = (mode, 0.4);
        assert_alike(&format!("{mode:?}"), |level, left, right| {
            let mut engine = chorus::Chorus::with_level(48_000.0, level);
            engine.set(&settings);
            engine.process(left, right);
        });
    }
}

#[test]
fn the_reverb() {
    for mode in [reverb::Mode::Algorithmic, reverb::Mode::Convolution] {
        let mut settings = reverb::Settings::default();
        (settings.mode, settings.ducking_db, settings.width) = (mode, 6.0, 1.3);
        assert_alike(&format!("{mode:?}"), |level, left, right| {
            let mut engine = reverb::Reverb::with_level(44_100.0, level);
            engine.set(&settings);
            engine.process(left, right);
        });
    }
}

#[test]
fn the_vocoder() {
    for mode in [vocoder::Mode::Channel, vocoder::Mode::Lpc, vocoder::Mode::Spectral] {
        let mut settings = vocoder::Settings::default();
        (settings.mode, settings.formant_semitones, settings.spread) = (mode, 2.0, 0.5);
        assert_alike(&format!("{mode:?}"), |level, left, right| {
            let mut engine = vocoder::Vocoder::with_level(44_100.0, level);
            engine.set(&settings);
            engine.process(left, right, None);
        });
    }
}

#[test]
fn the_panner() {
    for mode in [panner::Mode::Stereo, panner::Mode::Binaural] {
        let mut settings = panner::Settings::default();
        (settings.mode, settings.motion, settings.room, settings.doppler) =
            (mode, panner::Motion::FlyBy, 0.5, true);
        (settings.rate_hz, settings.width_deg) = (1.0, 40.0);
        assert_alike(&format!("{mode:?}"), |level, left, right| {
            let mut engine = panner::Panner::with_level(48_000.0, level);
            engine.set(&settings);
            engine.process(left, right, &mut []);
        });
    }
}

#[test]
fn the_granulator() {
    for source in [granular::Source::Live, granular::Source::File, granular::Source::Sine] {
        let mut settings = granular::Settings::default();
        (settings.source, settings.pitch_scatter_semitones, settings.filter) =
            (source, 20.0, granular::Filter::Bandpass);
        assert_alike(&format!("{source:?}"), |level, left, right| {
            let mut engine = granular::Granular::with_level(48_000.0, level);
            engine.set(&settings);
            engine.process(left, right);
        });
    }
}

#[test]
fn the_wavetable() {
    use wavetable::{Filter, Knob, OscKnob, Warp};
    for (warp, filter) in
        [(Warp::Off, Filter::Ladder), (Warp::Sync, Filter::Notch), (Warp::Fm, Filter::Off)]
    {
        let mut settings = wavetable::Settings::default();
        (settings.oscillators[0].warp, settings.oscillators[0].unison, settings.filter) =
            (warp, 3, filter);
        (settings[Knob::Osc(0, OscKnob::Warp)], settings[Knob::Drive], settings[Knob::Sub]) =
            (0.4, 0.3, 0.5);
        assert_alike(&format!("{warp:?}"), |level, left, right| {
            let mut engine = wavetable::Wavetable::with_level(48_000.0, level);
            engine.set(&settings);
            engine.play(shared_dsp::voice::Event::note_on(0, 50, 0.8));
            engine.process(left, right);
        });
    }
}

#[test]
fn the_physical_models() {
    for model in waveguide::Model::ALL {
        let mut settings = waveguide::Settings::default();
        // A correction falls on one sample or on the next, which rounding can decide.
        (settings.model, settings.knobs.intonation) = (model, 0.0);
        assert_alike(&format!("{model:?}"), |level, left, right| {
            let mut engine = waveguide::Waveguide::with_level(44_100.0, level);
            engine.set(&settings);
            engine.play(shared_dsp::voice::Event::note_on(0, 62, 0.8));
            engine.process(&mut left[..4000], &mut right[..4000], None);
        });
    }
}
