//! The 32 algorithms of the Yamaha DX7.

/// Which operators modulate which, and which are heard. Operators count from zero here.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Algorithm {
    // Operators count from one in the table, and an edge is two digits: source, target.
    edges: &'static [u8],
    carriers: &'static [u8],
    feedback: u8,
}

const fn row(edges: &'static [u8], carriers: &'static [u8], feedback: u8) -> Algorithm {
    Algorithm { edges, carriers, feedback }
}

fn ends(edge: u8) -> (usize, usize) {
    (usize::from(edge / 10 - 1), usize::from(edge % 10 - 1))
}

impl Algorithm {
    /// Algorithm 1 comes first.
    pub const ALL: [Self; 32] = [
        row(&[65, 54, 43, 21], &[1, 3], 66),
        row(&[65, 54, 43, 21], &[1, 3], 22),
        row(&[65, 54, 32, 21], &[1, 4], 66),
        row(&[65, 54, 32, 21], &[1, 4], 46),
        row(&[65, 43, 21], &[1, 3, 5], 66),
        row(&[65, 43, 21], &[1, 3, 5], 56),
        row(&[65, 53, 43, 21], &[1, 3], 66),
        row(&[65, 53, 43, 21], &[1, 3], 44),
        row(&[65, 53, 43, 21], &[1, 3], 22),
        row(&[64, 54, 32, 21], &[1, 4], 33),
        row(&[64, 54, 32, 21], &[1, 4], 66),
        row(&[63, 53, 43, 21], &[1, 3], 22),
        row(&[63, 53, 43, 21], &[1, 3], 66),
        row(&[64, 54, 43, 21], &[1, 3], 66),
        row(&[64, 54, 43, 21], &[1, 3], 22),
        row(&[65, 43, 51, 31, 21], &[1], 66),
        row(&[65, 43, 51, 31, 21], &[1], 22),
        row(&[65, 54, 41, 31, 21], &[1], 33),
        row(&[65, 64, 32, 21], &[1, 4, 5], 66),
        row(&[64, 54, 32, 31], &[1, 2, 4], 33),
        row(&[65, 64, 32, 31], &[1, 2, 4, 5], 33),
        row(&[65, 64, 63, 21], &[1, 3, 4, 5], 66),
        row(&[65, 64, 32], &[1, 2, 4, 5], 66),
        row(&[65, 64, 63], &[1, 2, 3, 4, 5], 66),
        row(&[65, 64], &[1, 2, 3, 4, 5], 66),
        row(&[64, 54, 32], &[1, 2, 4], 66),
        row(&[64, 54, 32], &[1, 2, 4], 33),
        row(&[54, 43, 21], &[1, 3, 6], 55),
        row(&[65, 43], &[1, 2, 3, 5], 66),
        row(&[54, 43], &[1, 2, 3, 6], 55),
        row(&[65], &[1, 2, 3, 4, 5], 66),
        row(&[], &[1, 2, 3, 4, 5, 6], 66),
    ];

    /// Each source and target, without the feedback.
    pub fn edges(self) -> impl Iterator<Item = (usize, usize)> {
        self.edges.iter().copied().map(ends)
    }

    /// The source and target of the feedback. They differ in algorithms 4 and 6.
    pub fn feedback(self) -> (usize, usize) {
        ends(self.feedback)
    }

    /// Whether the operator is heard.
    pub fn is_carrier(self, operator: usize) -> bool {
        self.carriers.iter().any(|&carrier| usize::from(carrier) == operator + 1)
    }
}
