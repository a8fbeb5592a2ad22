//! The tendency masks: two bounds over time, drawn or dragged.

use shared_dsp::engine::granular::{MASK_POINTS, Settings};
use shared_ui::egui::{Align2, Mesh, Rect, Stroke, lerp, pos2, remap, vec2};
use shared_ui::layout::Cut;
use shared_ui::theme::{GRID, ROW, TEXT};
use shared_ui::{Axis, Board};

use super::ACCENT;
use crate::engine::ALONG_MASKS;
use crate::ids;
use crate::params::MASK_NAMES;

pub(super) struct Masks {
    page: usize,
    /// The bound that the present stroke draws.
    bound: usize,
}

impl Default for Masks {
    fn default() -> Self {
        Self { page: 1, bound: 0 }
    }
}

impl Masks {
    pub(super) fn show(&mut self, board: &mut Board, rect: Rect, settings: &Settings) {
        let (of, (head, mut well)) = (&ids().of, board.section(rect, "Masks"));
        for (page, place) in head.band(ROW).columns::<4>().into_iter().enumerate() {
            if board.tab(place, MASK_NAMES[page], self.page == page) {
                self.page = page;
            }
            if settings.masks[page].is_some() {
                board.painter().circle_filled(place.right_top() + vec2(-3.0, 3.0), 3.5, ACCENT);
            }
        }
        let (mask, [switch, time, sync, loops]) =
            (&ids().masks[self.page], well.cut_bottom(ROW).shares([0.75, 1.1, 1.1, 0.85]));
        board.switch(switch, mask.is_on, "On");
        board.active_if(settings.mask_beats.is_none(), |board| {
            _ = board.field(time, of.mask_time, "Time")
        });
        board.menu(sync, of.mask_sync, "Sync");
        board.switch(loops, of.mask_loop, "Loop");
        board.well(well);
        let (plot, param) = (well.shrink2(vec2(14.0, 12.0)), board.param(mask.bounds[0][0]));
        let (x, y) = (
            |point: usize| lerp(plot.x_range(), point as f32 / (MASK_POINTS - 1) as f32),
            |travel: f32| lerp(plot.bottom()..=plot.top(), travel),
        );
        let places = mask.bounds.map(|bound| {
            std::array::from_fn::<_, MASK_POINTS, _>(|point| {
                pos2(x(point), y(board.travel(bound[point])))
            })
        });
        // A stroke keeps to the bound that it started nearer to.
        if let Some(pointer) = board.ui.input(|input| {
            input
                .pointer
                .hover_pos()
                .filter(|_| !input.pointer.any_down() || input.pointer.any_pressed())
        }) {
            let point = remap(pointer.x, plot.x_range(), 0.0..=(MASK_POINTS - 1) as f32)
                .round()
                .clamp(0.0, (MASK_POINTS - 1) as f32) as usize;
            self.bound = usize::from(
                (places[1][point].y - pointer.y).abs() < (places[0][point].y - pointer.y).abs(),
            );
        }
        let points: Vec<_> =
            mask.bounds[self.bound].iter().enumerate().map(|(point, &id)| (id, x(point))).collect();
        board.drawing(well, "Mask", &points, |height| {
            param.value_at(remap(height, plot.bottom()..=plot.top(), 0.0..=1.0))
        });
        for travel in [0.0, 0.5, 1.0] {
            board.painter().hline(plot.x_range(), y(travel), Stroke::new(1.0, GRID));
            board.tag(
                pos2(plot.center().x, y(travel)),
                Align2::CENTER_CENTER,
                &param.show(param.value_at(travel)),
            );
        }
        board.active_if(settings.masks[self.page].is_some(), |board| {
            let mut mesh = Mesh::default();
            for (point, (low, high)) in (0..).zip(places[0].into_iter().zip(places[1])) {
                [low, high]
                    .into_iter()
                    .for_each(|at| mesh.colored_vertex(at, ACCENT.gamma_multiply(0.18)));
                (0..2).filter(|_| point > 0).for_each(|first| {
                    mesh.add_triangle(
                        2 * point + first - 2,
                        2 * point + first - 1,
                        2 * point + first,
                    )
                });
            }
            board.painter().add(mesh);
            for (bound, places) in mask.bounds.iter().zip(places) {
                board.painter().line(places.into(), Stroke::new(1.5, ACCENT));
                for (&id, at) in bound.iter().zip(places) {
                    board.handle(
                        at,
                        &board.param(id).name,
                        [Axis::Fixed, Axis::Travel(id, plot.height())],
                    );
                }
            }
        });
        if settings.masks[self.page].is_some() {
            board.painter().vline(
                lerp(plot.x_range(), board.readings().values[ALONG_MASKS]),
                plot.y_range(),
                Stroke::new(1.0, TEXT.gamma_multiply(0.5)),
            );
        }
    }
}
