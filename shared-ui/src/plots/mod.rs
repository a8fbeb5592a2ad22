//! Pictures of what the engine does.

mod envelope;
mod loudness;
mod meter;
mod spectrum;

use egui::{Align2, Color32, Mesh, Pos2, Rect, Stroke, pos2};
pub use envelope::{Envelope, Stage};
pub use loudness::Loudness;
pub(crate) use meter::Meter;
pub(crate) use spectrum::Spectrum;
pub use spectrum::x_of_hz;

use crate::Board;
use crate::theme::{CORNER, FAINT, SOFT, WELL, plain};

impl Board<'_> {
    /// The background of a plot.
    pub fn well(&self, rect: Rect) {
        self.painter().rect_filled(rect, CORNER, WELL);
    }

    /// The names of a plot's lines, at the right of a title row.
    pub fn legend(&self, mut head: Rect, lines: &[(&str, Color32)]) {
        for &(name, color) in lines.iter().rev() {
            let taken = self.text(head, Align2::RIGHT_CENTER, name, plain(11.0), SOFT);
            self.painter().circle_filled(taken.left_center() - egui::vec2(8.0, 0.0), 3.5, color);
            head.max.x = taken.left() - 24.0;
        }
    }

    /// A word of a plot's scale, which hides what is drawn under it.
    pub fn tag(&self, at: Pos2, align: Align2, text: &str) {
        let galley = self.painter().layout_no_wrap(text.into(), plain(9.5), FAINT);
        let place = align.anchor_size(at, galley.size());
        self.painter().rect_filled(place.expand2(egui::vec2(3.0, 0.0)), 3.0, WELL);
        self.painter().galley(place.min, galley, FAINT);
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
