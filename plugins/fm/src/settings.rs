//! Parameters as the engine's settings.

use shared_dsp::engine::fm::{LfoWave, Operator, Response, Settings, Wave};
use shared_plugin::param::Values;

use crate::ids;
use crate::params::{MatrixIds, OperatorIds};

const WAVES: [Wave; 9] = [
    Wave::Sine,
    Wave::Peaked,
    Wave::HalfSine,
    Wave::HalfPeaked,
    Wave::PulseSine,
    Wave::PulsePeaked,
    Wave::HumpsSine,
    Wave::HumpsPeaked,
    Wave::Noise,
];
const LFO_WAVES: [LfoWave; 6] = [
    LfoWave::Triangle,
    LfoWave::SawDown,
    LfoWave::SawUp,
    LfoWave::Square,
    LfoWave::Sine,
    LfoWave::Random,
];

pub(crate) fn settings(values: &Values) -> Settings {
    let (ids, mut settings) = (ids(), Settings::default());
    let matrix = |ids: &MatrixIds, scale: f32| ids.map(|row| row.map(|id| values[id] * scale));
    settings.operators = ids.operators.each_ref().map(|ids| operator(ids, values));
    settings.phase_rad = matrix(&ids.phase, 1.0);
    settings.amplitude = matrix(&ids.amplitude, 0.01);
    settings.ring = matrix(&ids.ring, 0.01);
    settings.pitch_levels_semitones = ids.pitch.map(|stage| values[stage.level]);
    settings.pitch_times_s = ids.pitch.map(|stage| values[stage.time]);

    let lfo = &mut settings.lfo;
    lfo.wave = values.pick(ids.lfo.wave, &LFO_WAVES);
    lfo.rate_hz = values[ids.lfo.rate];
    lfo.cycle_beats = values.beats(ids.lfo.sync);
    lfo.key_sync = values.is_on(ids.lfo.key_sync);
    (lfo.delay_s, lfo.fade_s) = (values[ids.lfo.delay], values[ids.lfo.fade]);
    (lfo.vibrato_cents, lfo.tremolo) = (values[ids.lfo.vibrato], values.fraction(ids.lfo.tremolo));

    let routes =
        [&mut settings.wheel, &mut settings.breath, &mut settings.pressure, &mut settings.timbre];
    for (route, ids) in routes.into_iter().zip(ids.routes) {
        (route.index_db, route.level_db) = (values[ids.index], values[ids.level]);
        route.vibrato_cents = values[ids.vibrato];
    }
    settings.unison = values[ids.unison] as usize;
    settings.unison_detune_cents = values[ids.unison_detune];
    settings.unison_width = values.fraction(ids.unison_width);
    settings.transpose_semitones = values[ids.transpose] as i32;
    settings.key_sync = values.is_on(ids.key_sync);
    settings.response = values.pick(ids.response, &[Response::Smooth, Response::Dx7]);
    settings.level_db = values[ids.level];
    settings.brightness = values.fraction(ids.brightness);
    settings.envelope_time = values[ids.envelope_time];
    settings.oversampling = values.pick(ids.oversampling, &[1, 2, 4]);
    settings.playing = ids.playing.read(values);
    settings
}

fn operator(ids: &OperatorIds, values: &Values) -> Operator {
    let mut op = Operator::default();
    op.level_db = values[ids.level];
    (op.out, op.pan) = (values.fraction(ids.out), values.fraction(ids.pan));
    op.ratio = values[ids.ratio];
    op.fixed_hz = values.is_on(ids.fixed).then(|| values[ids.frequency]);
    op.detune_cents = values[ids.detune];
    op.wave = values.pick(ids.wave, &WAVES);
    (op.shaper, op.shaper_drive) = (values.fraction(ids.shaper), values.fraction(ids.shaper_drive));
    op.shaper_order = values[ids.shaper_order] as u32;
    op.levels_db = ids.stages.map(|stage| values[stage.level]);
    op.times_s = ids.stages.map(|stage| values[stage.time]);
    op.velocity = values.fraction(ids.velocity);
    op.break_key = values[ids.break_key] as u8;
    for (side, ids) in [&mut op.low, &mut op.high].into_iter().zip(ids.sides) {
        (side.slope_db, side.is_curved) = (values[ids.slope], values.is_on(ids.curve));
    }
    op.rate_scaling = values.fraction(ids.rate_scaling);
    op.tremolo = values.fraction(ids.tremolo);
    op
}

#[cfg(test)]
mod tests {
    use shared_plugin::Patch;
    use shared_plugin::host::Product;

    use super::*;

    #[test]
    fn init_is_the_engines_default() {
        assert_eq!(settings(&Patch::new(crate::Fm::descriptor()).values), Settings::default());
    }
}
