//! Small pictures, drawn as lines so that they are sharp at any scale.

use egui::{Color32, Pos2, Stroke, vec2};

use crate::Board;

/// A picture for a button.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it")]
pub enum Icon {
    Left,
    Right,
    Down,
    Undo,
    Redo,
    Cross,
    Grip,
}

#[rustfmt::skip]
const UNDO: &[&[(f32, f32)]] = &[
    &[(-2.5, -6.0), (-6.0, -2.5), (-2.5, 1.0)],
    &[(-6.0, -2.5), (2.0, -2.5), (4.0, -2.0), (5.5, -0.5), (6.0, 1.5), (5.5, 3.5), (4.0, 5.0), (2.0, 5.5), (-1.0, 5.5)],
];
const LEFT: &[&[(f32, f32)]] = &[&[(2.0, -5.0), (-3.0, 0.0), (2.0, 5.0)]];

impl Board<'_> {
    pub(crate) fn icon(&self, centre: Pos2, icon: Icon, color: Color32) {
        let (lines, mirror): (&[&[(f32, f32)]], _) = match icon {
            Icon::Left => (LEFT, 1.0),
            Icon::Right => (LEFT, -1.0),
            Icon::Undo => (UNDO, 1.0),
            Icon::Redo => (UNDO, -1.0),
            Icon::Down => (&[&[(-3.5, -1.5), (0.0, 2.0), (3.5, -1.5)]], 1.0),
            Icon::Cross => (&[&[(-4.0, -4.0), (4.0, 4.0)], &[(-4.0, 4.0), (4.0, -4.0)]], 1.0),
            Icon::Grip => (&[&[(-3.0, 5.0), (5.0, -3.0)], &[(1.5, 5.0), (5.0, 1.5)]], 1.0),
        };
        for line in lines {
            let points = line.iter().map(|&(x, y)| centre + vec2(x * mirror, y));
            self.painter().line(points.collect(), Stroke::new(1.5, color));
        }
    }
}
