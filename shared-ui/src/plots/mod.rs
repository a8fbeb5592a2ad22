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
use crate::theme::{CORNER, FAINT, GRID, SOFT, WELL, plain};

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

    /// A few words beside a point, that say what it is.
    pub fn caption(&self, at: Pos2, align: Align2, text: &str) {
        self.painter().text(at, align, text, plain(10.5), SOFT);
    }

    /// Marks of time along the foot of a plot that starts at zero, or for the past ends there. Returns the room above them.
    pub fn time_grid(&self, well: Rect, length_s: f32, is_past: bool) -> Rect {
        self.well(well);
        let plot = well.with_max_y(well.bottom() - 16.0).shrink2(egui::vec2(10.0, 4.0));
        let decade_s = 10f32.powf((length_s / 7.0).log10().floor());
        let step_s = [1.0, 2.0, 5.0, 10.0]
            .into_iter()
            .map(|factor| factor * decade_s)
            .find(|step_s| length_s / step_s <= 7.0)
            .unwrap_or(length_s);
        for time_s in
            (1..8).map(|step| step as f32 * step_s).filter(|&time_s| time_s < 0.97 * length_s)
        {
            let (zero, time_s) =
                if is_past { (plot.right(), -time_s) } else { (plot.left(), time_s) };
            let x = zero + plot.width() * time_s / length_s;
            let text = if step_s < 0.1 {
                format!("{:.0} ms", time_s * 1e3)
            } else {
                format!("{} s", (time_s * 10.0).round() / 10.0)
            };
            self.painter().vline(x, well.top()..=plot.bottom(), Stroke::new(1.0, GRID));
            self.tag(pos2(x, well.bottom() - 2.0), Align2::CENTER_BOTTOM, &text);
        }
        plot
    }

    /// A bright point for where the engine is.
    pub fn playhead(&self, at: Pos2) {
        self.painter().circle_filled(at, 8.0, self.accent().gamma_multiply(0.3));
        self.painter().circle_filled(at, 3.5, Color32::WHITE);
    }
}
