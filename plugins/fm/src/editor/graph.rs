//! The operators as boxes and lines, drawn from the matrix.

use shared_dsp::engine::fm::OPERATORS;
use shared_dsp::units::gain_to_db;
use shared_plugin::param::ParamId;
use shared_ui::Board;
use shared_ui::egui::epaint::CubicBezierShape;
use shared_ui::egui::{
    Align2, Color32, CursorIcon, Pos2, Rect, Response, Role, Sense, Stroke, StrokeKind, Vec2, pos2,
    remap_clamp, vec2,
};
use shared_ui::layout::Cut;
use shared_ui::theme::{AMBER, CORNER, FAINT, LINE, RAISED, SOFT, TEXT, WELL, plain, strong, tint};

use super::wiring::{Places, Wiring, loop_line};
use super::{ACCENT, color_of, readings_of};
use crate::algorithm::{FIRST_FEEDBACK_RAD, FIRST_INDEX_RAD};
use crate::ids;

const MOST_PITCH: Vec2 = vec2(124.0, 92.0);
const CHIP: Vec2 = vec2(32.0, 16.0);
pub(super) const RING: Color32 = Color32::from_rgb(0xc7, 0x92, 0xff);
pub(super) const AMPLITUDE: Color32 = Color32::from_rgb(0x6c, 0xb6, 0xff);
const METER_FLOOR_DB: f32 = -60.0;

#[derive(Default)]
pub(super) struct Graph {
    /// It stands still under the pointer, so that an index can be dragged through zero.
    wiring: Wiring,
    has_left_its_box: bool,
}

struct Drawing {
    places: Places,
    boxes: [Rect; OPERATORS],
    output: Rect,
}

/// The three depths between two operators, and their colours.
fn kinds(source: usize, target: usize) -> [(ParamId, Color32); 3] {
    let ids = ids();
    [(&ids.phase, AMBER), (&ids.amplitude, AMPLITUDE), (&ids.ring, RING)]
        .map(|(matrix, color)| (matrix[source][target], color))
}

/// How much of its full level an operator has now, on a scale of decibels.
fn liveliness(board: &Board, op: usize) -> f32 {
    remap_clamp(gain_to_db(readings_of(board, op)[0]), METER_FLOOR_DB..=0.0, 0.0..=1.0)
}

impl Graph {
    /// Returns the operator that was clicked.
    pub(super) fn show(
        &mut self,
        board: &mut Board,
        well: Rect,
        selected: Option<usize>,
    ) -> Option<usize> {
        if !board.ui.input(|input| input.pointer.primary_down()) {
            self.wiring = Wiring::of(&board.patch().values);
        }
        board.well(well);
        let mut rect = well.shrink2(vec2(14.0, 6.0));
        let output = rect.cut_bottom(16.0);
        let places = self.wiring.places();
        let (centres, pitch) = places.centres(rect.with_max_y(output.top()), MOST_PITCH);
        let size = vec2((pitch.x - 22.0).clamp(60.0, 88.0), (pitch.y - 20.0).clamp(20.0, 44.0));
        let drawing = Drawing {
            places,
            boxes: centres.map(|centre| Rect::from_center_size(centre, 2.0 * (size / 2.0).round())),
            output,
        };
        if self.wiring.pairs().next().is_none() {
            let hint = "Drag from one operator to another to modulate it,\nor down to the output to hear it.";
            for (line, text) in hint.lines().enumerate() {
                let place = well.with_min_y(well.top() + 16.0 + 16.0 * line as f32);
                board.text(place, Align2::CENTER_TOP, text, plain(11.5), FAINT);
            }
        }
        let middles = self.lines(board, &drawing);
        let mut clicked = None;
        for op in 0..OPERATORS {
            let response =
                node(board, drawing.boxes[op], op, places.is_used[op], selected == Some(op));
            clicked = clicked.or(response.clicked().then_some(op));
            self.connect(board, &response, &drawing, op);
        }
        chips(board, well.shrink2(CHIP / 2.0 + Vec2::splat(1.0)), &drawing, middles);
        clicked
    }

    /// Draws the edges, and returns places along each for its value.
    fn lines(
        &self,
        board: &Board,
        Drawing { places, boxes, output }: &Drawing,
    ) -> Vec<(usize, usize, [Pos2; 5])> {
        let stroke = |op: usize, color: Color32| {
            let strength =
                if places.is_used[op] { 0.45 + 0.55 * liveliness(board, op) } else { 0.2 };
            Stroke::new(1.5 + liveliness(board, op), tint(color, strength))
        };
        for op in (0..OPERATORS).filter(|&op| self.wiring.carriers[op]) {
            board.painter().vline(
                boxes[op].center().x,
                boxes[op].bottom()..=output.top(),
                stroke(op, ACCENT),
            );
        }
        board.painter().rect_filled(*output, CORNER, tint(ACCENT, 0.16));
        board.text(*output, Align2::CENTER_CENTER, "OUTPUT", strong(10.0), ACCENT);
        let line = |(source, target): (usize, usize)| {
            let color = kinds(source, target).into_iter().find(|&(id, _)| board.value(id) > 0.0);
            let stroke = stroke(source, color.map_or(AMBER, |(_, color)| color));
            if places.rows[source] <= places.rows[target] {
                let points = loop_line(boxes[source], boxes[target], 7.0);
                let beside = points[1].lerp(points[2], 0.5) + vec2(CHIP.x / 2.0 - 5.0, 0.0);
                let corner = points[2] + vec2(-2.0, -2.0);
                board.painter().line(points, stroke);
                return (source, target, [beside, corner, corner, corner, corner]);
            }
            let (from, to) = (boxes[source].center_bottom(), boxes[target].center_top());
            // An edge that skips a row swings out, to pass the operators in between.
            let is_blocked = places.rows[source] > places.rows[target] + 1
                && (from.x - to.x).abs() < boxes[0].width();
            let (swing, middle) =
                (if is_blocked { -boxes[0].width() } else { 0.0 }, (from.y + to.y) / 2.0);
            let bends = [from, pos2(from.x + swing, middle), pos2(to.x + swing, middle), to];
            let curve =
                CubicBezierShape::from_points_stroke(bends, false, Color32::TRANSPARENT, stroke);
            let along = [0.5, 0.32, 0.68, 0.2, 0.8].map(|part| curve.sample(part).round());
            board.painter().add(curve);
            (source, target, along)
        };
        self.wiring.pairs().map(line).collect()
    }

    /// A drag from a box makes a connection, or removes the one that is there.
    fn connect(
        &mut self,
        board: &mut Board,
        response: &Response,
        drawing: &Drawing,
        source: usize,
    ) {
        let Some(pointer) = response
            .interact_pointer_pos()
            .filter(|_| response.dragged() || response.drag_stopped())
        else {
            return;
        };
        self.has_left_its_box = (self.has_left_its_box && !response.drag_started())
            || !drawing.boxes[source].contains(pointer);
        let target = drawing
            .boxes
            .iter()
            .position(|place| place.contains(pointer))
            .filter(|_| self.has_left_its_box);
        let is_output = drawing.output.expand(5.0).contains(pointer);
        let ids = ids();
        if response.dragged() {
            let stroke = Stroke::new(1.5, TEXT);
            board.painter().line_segment([drawing.boxes[source].clamp(pointer), pointer], stroke);
            let goal =
                target.map(|target| drawing.boxes[target]).or(is_output.then_some(drawing.output));
            goal.into_iter().for_each(|goal| {
                _ = board.painter().rect_stroke(
                    goal.expand(2.0),
                    CORNER,
                    stroke,
                    StrokeKind::Outside,
                )
            });
        } else if let Some(target) = target {
            let first_rad = if source == target { FIRST_FEEDBACK_RAD } else { FIRST_INDEX_RAD };
            let index_rad = if self.wiring.edges[source][target] { 0.0 } else { first_rad };
            board.edit(|values| {
                [&ids.amplitude, &ids.ring]
                    .into_iter()
                    .for_each(|matrix| values.set(matrix[source][target], 0.0));
                values.set(ids.phase[source][target], index_rad);
            });
        } else if is_output {
            let out = if self.wiring.carriers[source] { 0.0 } else { 100.0 };
            board.edit(|values| values.set(ids.operators[source].out, out));
        }
    }
}

fn node(board: &mut Board, rect: Rect, op: usize, is_used: bool, is_selected: bool) -> Response {
    let ids = &ids().operators[op];
    let response = board.target(
        rect,
        &format!("Operator {} box", op + 1),
        Role::Button,
        Sense::click_and_drag(),
    );
    let (color, level) = (if is_used { color_of(board, op) } else { FAINT }, liveliness(board, op));
    let level = if is_used { level } else { 0.0 };
    let fill = match (is_used, response.hovered()) {
        (true, is_hovered) => tint(color, 0.12 + 0.2 * level + if is_hovered { 0.08 } else { 0.0 }),
        (false, true) => RAISED,
        (false, false) => WELL,
    };
    let outline = match (is_selected, is_used) {
        (true, _) => Stroke::new(2.0, TEXT),
        (false, true) => Stroke::new(1.0, tint(color, 0.7)),
        (false, false) => Stroke::new(1.0, LINE),
    };
    board.painter().rect(rect, CORNER + 1.0, fill, outline, StrokeKind::Inside);
    let mut inside = rect.shrink2(vec2((rect.width() / 12.0).round(), 2.0));
    let bar = inside
        .with_min_y(inside.bottom() - 3.0)
        .translate(vec2(0.0, -(rect.height() / 9.0 - 2.0).round()));
    board.painter().rect_filled(bar, 1.5, WELL);
    board.painter().rect_filled(bar.with_max_x(bar.left() + level * bar.width()), 1.5, color);
    inside.max.y = bar.top();
    let number =
        board.text(inside, Align2::LEFT_CENTER, &(op + 1).to_string(), strong(15.0), color);
    let (ratio, hz) = (board.value(ids.ratio), board.value(ids.frequency));
    let pitch = match (board.value(ids.fixed) > 0.0, board.shown(ids.wave).as_str()) {
        (_, "Noise") => "Noise".into(),
        (true, _) if hz >= 1000.0 => format!("{:.1}k", hz / 1000.0),
        (true, _) => format!("{hz:.*}Hz", usize::from(hz < 10.0)),
        (false, _) => format!("\u{d7}{}", (ratio * 100.0).round() / 100.0),
    };
    inside.min.x = number.right();
    // In a DX7 voice every index is the same, and the levels make the tone.
    if board.value(ids.level) < 0.0 && inside.height() > 24.0 {
        board.text(
            inside,
            Align2::RIGHT_BOTTOM,
            &format!("{:.0} dB", board.value(ids.level)),
            plain(10.0),
            SOFT,
        );
        inside.max.y -= 12.0;
    }
    board.text(
        inside,
        Align2::RIGHT_CENTER,
        &pitch,
        plain(11.5),
        if is_used { TEXT } else { SOFT },
    );
    let help = "Drag to another operator or to the output, to connect or disconnect. Drop it on itself for feedback.";
    response.on_hover_cursor(CursorIcon::Grab).on_hover_text(help)
}

/// Each edge's depth, at the first of its places that is free.
fn chips(board: &mut Board, room: Rect, drawing: &Drawing, edges: Vec<(usize, usize, [Pos2; 5])>) {
    let mut taken = drawing.boxes.to_vec();
    for (source, target, along) in edges {
        let is_shown = |&(id, _): &(_, _)| board.value(id) > 0.0 || board.is_held(id);
        for (id, color) in kinds(source, target).into_iter().filter(is_shown).collect::<Vec<_>>() {
            let places = along.map(|centre| Rect::from_center_size(room.clamp(centre), CHIP));
            let covered = |place: &Rect| {
                taken
                    .iter()
                    .map(|other| other.intersect(*place).size().max(Vec2::ZERO))
                    .map(|size| size.x * size.y)
                    .sum::<f32>() as u32
                    / 90
            };
            let place = places.into_iter().min_by_key(covered).unwrap_or(places[0]);
            board.in_color(color, |board| _ = board.chip(place, id));
            taken.push(place);
        }
    }
}
