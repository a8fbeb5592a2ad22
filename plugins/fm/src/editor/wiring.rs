//! Where each operator goes in a diagram: carriers at the foot, each modulator over its target.

use shared_dsp::engine::fm::{Algorithm, OPERATORS};
use shared_plugin::param::Values;
use shared_ui::egui::{Pos2, Rect, Vec2, pos2, vec2};

use crate::ids;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Wiring {
    /// Indexed `[source][target]`.
    pub(super) edges: [[bool; OPERATORS]; OPERATORS],
    pub(super) carriers: [bool; OPERATORS],
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Places {
    pub(super) rows: [usize; OPERATORS],
    columns: [f32; OPERATORS],
    column_count: usize,
    /// Whether the operator reaches the output.
    pub(super) is_used: [bool; OPERATORS],
}

impl Wiring {
    pub(super) fn of(values: &Values) -> Self {
        let ids = ids();
        let is_wired = |source: usize, target: usize| {
            [&ids.phase, &ids.amplitude, &ids.ring]
                .iter()
                .any(|matrix| values[matrix[source][target]] > 0.0)
        };
        Self {
            edges: std::array::from_fn(|source| {
                std::array::from_fn(|target| is_wired(source, target))
            }),
            carriers: ids.operators.each_ref().map(|op| values[op.out] > 0.0),
        }
    }

    pub(super) fn of_algorithm(algorithm: Algorithm) -> Self {
        let mut wiring = Self {
            carriers: std::array::from_fn(|op| algorithm.is_carrier(op)),
            ..Self::default()
        };
        algorithm
            .edges()
            .chain([algorithm.feedback()])
            .for_each(|(source, target)| wiring.edges[source][target] = true);
        wiring
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        crate::algorithm::pairs().filter(|&(source, target)| self.edges[source][target])
    }

    /// Lifts all that modulates `op` above it, but for what would close a loop.
    fn lift(&self, op: usize, row: usize, path: u8, rows: &mut [Option<usize>; OPERATORS]) {
        rows[op] = rows[op].max(Some(row));
        for source in
            (0..OPERATORS).filter(|&source| self.edges[source][op] && path >> source & 1 == 0)
        {
            // Of two carriers that modulate each other, the lower number stays below.
            if !(source < op && self.carriers[source] && self.reaches(op, source)) {
                self.lift(source, row + 1, path | 1 << source, rows);
            }
        }
    }

    fn reaches(&self, from: usize, to: usize) -> bool {
        let mut reached = self.edges[from];
        for _ in 0..OPERATORS {
            self.pairs().for_each(|(source, target)| reached[target] |= reached[source]);
        }
        reached[to]
    }

    pub(super) fn places(&self) -> Places {
        let mut rows = [None; OPERATORS];
        (0..OPERATORS)
            .filter(|&op| self.carriers[op])
            .for_each(|op| self.lift(op, 0, 1 << op, &mut rows));
        let is_used = rows.map(|row| row.is_some());
        let mut spare = *self;
        (0..OPERATORS).filter(|&op| is_used[op]).for_each(|op| spare.edges[op].fill(false));
        for op in 0..OPERATORS {
            if rows[op].is_none() {
                spare.lift(op, 0, 1 << op, &mut rows);
            }
        }
        let mut places =
            Places { rows: rows.map(Option::unwrap_or_default), is_used, ..Places::default() };
        // A carrier keeps the column under it free for its line to the output.
        let parents = std::array::from_fn(|op| {
            let below = (0..OPERATORS)
                .filter(|&target| self.edges[op][target] && places.rows[target] < places.rows[op]);
            below
                .min_by_key(|&target| places.rows[op] - places.rows[target])
                .filter(|_| !self.carriers[op])
        });
        for wanted in [true, false] {
            for root in (0..OPERATORS).filter(|&op| parents[op].is_none() && is_used[op] == wanted)
            {
                places.spread(root, &parents);
            }
        }
        self.centre_shared_modulators(&mut places);
        places
    }

    fn centre_shared_modulators(&self, places: &mut Places) {
        for op in (0..OPERATORS).filter(|&op| !self.carriers[op]) {
            let below: Vec<_> = (0..OPERATORS)
                .filter(|&target| self.edges[op][target] && places.rows[target] < places.rows[op])
                .collect();
            let middle = below.iter().map(|&target| places.columns[target]).sum::<f32>()
                / below.len() as f32;
            let is_in_the_way = |other: usize| {
                let is_level = places.rows[other] == places.rows[op]
                    || (self.carriers[other] && places.rows[other] > places.rows[op]);
                other != op && is_level && (places.columns[other] - middle).abs() < 1.0
            };
            if below.len() > 1 && !(0..OPERATORS).any(is_in_the_way) {
                places.columns[op] = middle;
            }
        }
    }
}

impl Places {
    fn spread(&mut self, op: usize, parents: &[Option<usize>; OPERATORS]) {
        let first = self.column_count;
        (0..OPERATORS)
            .filter(|&child| parents[child] == Some(op))
            .for_each(|child| self.spread(child, parents));
        self.column_count = self.column_count.max(first + 1);
        self.columns[op] = (first + self.column_count - 1) as f32 / 2.0;
    }

    /// The centre of each operator, and the distance between neighbours, at most `most_pitch`.
    pub(super) fn centres(&self, rect: Rect, most_pitch: Vec2) -> ([Pos2; OPERATORS], Vec2) {
        let counts =
            vec2(self.column_count as f32, (1 + self.rows.into_iter().max().unwrap_or(0)) as f32);
        let pitch = (rect.size() / counts).min(most_pitch);
        let centre = |op: usize| {
            let x = rect.center().x + pitch.x * (self.columns[op] + 0.5 - counts.x / 2.0);
            pos2(x, rect.bottom() - pitch.y * (self.rows[op] as f32 + 0.5)).round()
        };
        (std::array::from_fn(centre), pitch)
    }
}

/// An edge that does not go down: out of the source's side, and into the top of its target.
pub(super) fn loop_line(source: Rect, target: Rect, margin: f32) -> Vec<Pos2> {
    let (x, y) = (source.right().max(target.right()) + margin, target.top() - margin);
    let entry = target.right() - target.width() / 5.0;
    vec![
        source.right_center(),
        pos2(x, source.center().y),
        pos2(x, y),
        pos2(entry, y),
        pos2(entry, target.top()),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_apart(wiring: &Wiring) -> Places {
        let places = wiring.places();
        for (a, b) in crate::algorithm::pairs().filter(|(a, b)| a < b) {
            let is_apart = places.rows[a] != places.rows[b]
                || (places.columns[a] - places.columns[b]).abs() >= 1.0;
            assert!(is_apart, "{wiring:?}");
        }
        places
    }

    #[test]
    fn each_algorithm_has_its_carriers_at_the_foot_and_its_edges_going_down() {
        for algorithm in Algorithm::ALL {
            let places = assert_apart(&Wiring::of_algorithm(algorithm));
            assert!((0..OPERATORS).all(|op| algorithm.is_carrier(op) == (places.rows[op] == 0)));
            assert!(
                algorithm
                    .edges()
                    .all(|(source, target)| places.rows[source] == places.rows[target] + 1)
            );
        }
    }

    #[test]
    fn no_two_operators_share_a_place_in_any_wiring() {
        let mut state = 1u32;
        for round in 0..2000 {
            let mut is_set = |share: u32| {
                state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                state >> 28 < share
            };
            let edges = [[(); OPERATORS]; OPERATORS].map(|row| row.map(|()| is_set(1 + round % 9)));
            assert_apart(&Wiring { edges, carriers: [(); OPERATORS].map(|()| is_set(5)) });
        }
    }
}
