//! Pictures of what the engine does.

mod envelope;
mod meter;
mod spectrum;

use egui::{Color32, Mesh, Pos2, Rect, Stroke, pos2};
pub use envelope::{Envelope, Stage};
pub(crate) use meter::Meter;
pub(crate) use spectrum::Spectrum;

use crate::Board;
use crate::theme::{CORNER, WELL};

impl Board<'_> {
    /// The background of a plot.
    pub fn well(&self, rect: Rect) {
        self.painter().rect_filled(rect, CORNER, WELL);
    }

    /// A line from left to right, shaded as far as the height `base_y`.
    pub fn curve(&self, points: Vec<Pos2>, base_y: f32, color: Color32) {
        let reach = points.iter().map(|point| (point.y - base_y).abs()).fold(1.0, f32::max);
        let mut mesh = Mesh::default();
        for (index, &point) in (0..).zip(&points) {
            mesh.colored_vertex(
                point,
                color.gamma_multiply(0.04 + 0.26 * (point.y - base_y).abs() / reach),
            );
            mesh.colored_vertex(pos2(point.x, base_y), color.gamma_multiply(0.04));
            if index > 0 {
                mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
                mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
            }
        }
        self.painter().add(mesh);
        // One path would spike at sharp corners.
        for pair in points.windows(2) {
            self.painter().line(pair.to_vec(), Stroke::new(1.6, color));
        }
    }

    /// A bright point for where the engine is.
    pub fn playhead(&self, at: Pos2) {
        self.painter().circle_filled(at, 8.0, self.accent().gamma_multiply(0.3));
        self.painter().circle_filled(at, 3.5, Color32::WHITE);
    }
}
