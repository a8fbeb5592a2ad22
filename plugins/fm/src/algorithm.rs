//! The DX7's algorithms as settings of the matrix.

use shared_dsp::engine::fm::{Algorithm, OPERATORS};
use shared_plugin::Action;
use shared_plugin::param::Values;

use crate::ids;

/// What a sound with no modulation gets: enough to hear each connection.
pub(crate) const FIRST_INDEX_RAD: f32 = 1.5;
pub(crate) const FIRST_FEEDBACK_RAD: f32 = 0.5;

pub(crate) const ACTION: Action = Action {
    key: "algorithm",
    help: "Wires the operators as one of the DX7's algorithms. Each keeps its index.",
    count: Algorithm::ALL.len(),
    apply: |index, _, values| rewire(Algorithm::ALL[index], values),
};

pub(crate) fn pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..OPERATORS).flat_map(|source| (0..OPERATORS).map(move |target| (source, target)))
}

fn rewire(algorithm: Algorithm, values: &mut Values) {
    let most = |is_counted: &dyn Fn(usize, usize) -> bool| {
        let depths = pairs()
            .filter(|&(source, target)| is_counted(source, target))
            .map(|(source, target)| values[ids().phase[source][target]]);
        Some(depths.fold(0.0, f32::max)).filter(|&depth| depth > 0.0)
    };
    let any_index = most(&|source, target| source > target);
    let indices = std::array::from_fn(|op| {
        most(&|source, target| source == op && source > target)
            .or(any_index)
            .unwrap_or(FIRST_INDEX_RAD)
    });
    let feedback = most(&|source, target| source <= target).unwrap_or(FIRST_FEEDBACK_RAD);
    wire(algorithm, indices, feedback, values);
}

/// Replaces the three matrices, and chooses the carriers.
pub(crate) fn wire(
    algorithm: Algorithm,
    indices_rad: [f32; OPERATORS],
    feedback_rad: f32,
    values: &mut Values,
) {
    let ids = ids();
    [&ids.phase, &ids.amplitude, &ids.ring]
        .into_iter()
        .flatten()
        .flatten()
        .for_each(|&id| values.set(id, 0.0));
    for (source, target) in algorithm.edges() {
        values.set(ids.phase[source][target], indices_rad[source]);
    }
    let (source, target) = algorithm.feedback();
    values.set(ids.phase[source][target], feedback_rad);
    for (op, ids) in ids.operators.iter().enumerate() {
        if algorithm.is_carrier(op) != (values[ids.out] > 0.0) {
            values.set(ids.out, if algorithm.is_carrier(op) { 100.0 } else { 0.0 });
        }
    }
}
