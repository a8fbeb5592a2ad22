//! What a release leaves in tests/released, so that a later one cannot break it unnoticed.

use shared_plugin::Descriptor;
use shared_plugin::param::Domain;

use crate::measure::bands_db;
use crate::{Host, RATE_HZ, Subject, Take};

/// One line for each promise: ids, ranges, defaults, a host's scale, and each choice with its number.
pub fn promises(subject: &Subject) -> Vec<String> {
    let descriptor: &Descriptor = subject.descriptor;
    let vst3: String = subject.vst3_id.iter().map(|byte| format!("{byte:02x}")).collect();
    let mut lines = vec![format!("clap {}", subject.clap_id), format!("vst3 {vst3}")];
    for (_, param) in descriptor.params() {
        let [least, middle, most] =
            [0.0, 0.5, 1.0].map(|travel| param.show(param.value_at(travel)));
        let (id, default) = (&param.id, param.show(param.default));
        lines.push(match param.domain {
            Domain::Choice(names) => format!("{id}: {}; default {default}", names.join(", ")),
            _ => format!("{id}: {least}, {middle}, {most}; default {default}"),
        });
    }
    lines.extend(
        descriptor.actions.iter().map(|action| format!("{}= {}", action.key, action.values())),
    );
    lines.extend(subject.presets().iter().map(|patch| format!("preset {}", patch.label.name)));
    lines
}

/// The third-octave levels of both sides, on one phrase.
pub fn fingerprint(host: &mut Host) -> Vec<f64> {
    let sound = host.play(&Take::new(0.8).phrase(0.5));
    sound.iter().flat_map(|side| bands_db(side, RATE_HZ, 0.4, 16_000.0)).collect()
}
