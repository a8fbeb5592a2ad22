//! The order in which operators run.
//!
//! An operator runs after all that modulate it. Operators that form a loop run together, from the
//! highest down, and only an edge that goes back up in that loop takes earlier samples.

use super::OPERATORS;

/// For each target, one bit for each operator that modulates it.
pub(super) type Wiring = [u8; OPERATORS];

/// The operators in a set of bits, from the highest down.
#[inline(always)]
pub(super) fn members(mut set: u8) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let highest = set.checked_ilog2()?;
        set ^= 1 << highest;
        Some(highest as usize)
    })
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Plan {
    /// Sets of operators in running order. Those at the end are empty.
    pub(super) stages: [u8; OPERATORS],
    /// For each target, the sources whose earlier samples it takes.
    pub(super) delayed: Wiring,
}

impl Plan {
    /// Leaves out operators that reach none of the `carriers`.
    pub(super) fn new(wiring: Wiring, carriers: u8) -> Self {
        let mut upstream = wiring;
        for via in 0..OPERATORS {
            for target in 0..OPERATORS {
                if upstream[target] >> via & 1 == 1 {
                    upstream[target] |= upstream[via];
                }
            }
        }
        let loop_of = |op: usize| {
            members(upstream[op])
                .filter(|&other| upstream[other] >> op & 1 == 1)
                .fold(1 << op, |set, other| set | 1u8 << other)
        };
        let delayed = std::array::from_fn(|op| wiring[op] & loop_of(op) & ((2 << op) - 1));
        let mut waiting = members(carriers).fold(carriers, |set, op| set | upstream[op]);
        let stages = std::array::from_fn(|_| {
            let ready = members(waiting).find(|&op| upstream[op] & waiting & !loop_of(op) == 0);
            let stage = ready.map_or(0, loop_of);
            waiting &= !stage;
            stage
        });
        Self { stages, delayed }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_low_operator_modulates_a_high_one_with_no_delay() {
        let plan = Plan::new([0, 0, 0, 0, 0, 0b1], 0b10_0000);
        assert_eq!(plan, Plan { stages: [0b1, 0b10_0000, 0, 0, 0, 0], delayed: [0; 6] });
    }

    #[test]
    fn only_the_edge_that_closes_a_loop_is_delayed() {
        let plan = Plan::new([0, 0, 0, 0b1_0000, 0b10_0000, 0b1000], 0b1001);
        assert_eq!(
            plan,
            Plan { stages: [0b11_1000, 1, 0, 0, 0, 0], delayed: [0, 0, 0, 0, 0, 0b1000] }
        );
    }
}
