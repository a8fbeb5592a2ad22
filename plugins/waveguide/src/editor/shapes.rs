//! Strings, bores, a bar, a mesh and a chain, each drawn from a few moments of its state.

use shared_dsp::engine::waveguide::*;
use shared_ui::egui::{Align2, Color32, Pos2, Rect, Stroke, lerp, pos2, vec2};
use shared_ui::theme::{LINE, RAISED, SOFT, WELL};
use shared_ui::{Axis, Board};

use super::ACCENT;
use crate::ids;

/// From -1 to 1, the newest last.
type Moments<'a> = &'a [[f32; POINTS]];

pub(super) fn show(board: &mut Board, plot: Rect, settings: &Settings, moments: Moments) {
    match settings.model {
        Model::Clarinet | Model::Saxophone | Model::Flute => bore(board, plot, settings, moments),
        Model::Mallet => bar(board, plot, settings, moments),
        Model::Membrane => mesh(board, plot, settings, &moments[moments.len() - 1]),
        Model::Spring => chain(board, plot, settings, moments),
        _ => string(board, plot, settings, moments),
    }
}

/// Each moment as a line through `count` points. `height` is the points for a value of one, at a place.
fn trail(
    board: &Board,
    plot: Rect,
    moments: Moments,
    (count, width): (usize, f32),
    height: impl Fn(f32) -> f32,
) {
    for (age, points) in moments.iter().rev().enumerate().rev() {
        let line = points[..count].iter().enumerate().map(|(index, value)| {
            let along = index as f32 / (count - 1) as f32;
            pos2(lerp(plot.x_range(), along), plot.center().y - value * height(along))
        });
        let color = if age == 0 {
            ACCENT
        } else {
            WELL.lerp_to_gamma(ACCENT, 0.5 * 0.8f32.powi(age as i32))
        };
        board
            .painter()
            .line(line.collect(), Stroke::new(if age == 0 { width } else { 1.2 }, color));
    }
}

/// What excites it: sideways is the position, whose whole range takes `span` points, and up the force.
fn exciter(board: &mut Board, at: Pos2, name: &str, span: f32) {
    let ids = &ids().of;
    board.caption(at - vec2(0.0, 13.0), Align2::CENTER_BOTTOM, name);
    board.handle(
        at,
        name,
        [Axis::Travel(ids.position, span), Axis::Travel(ids.force, FORCE_POINTS)],
    );
}

const FORCE_POINTS: f32 = 60.0;

fn exciter_above(
    board: &mut Board,
    plot: Rect,
    settings: &Settings,
    on: Pos2,
    (name, span): (&str, f32),
) {
    let at = pos2(on.x, plot.top() + 8.0 + FORCE_POINTS * (1.0 - settings.knobs.force));
    board.painter().line_segment([at, on], Stroke::new(1.5, SOFT.gamma_multiply(0.6)));
    exciter(board, at, name, span);
}

fn post(board: &Board, at: Pos2, name: &str) {
    board.painter().rect_filled(Rect::from_center_size(at, vec2(10.0, 64.0)), 3.0, LINE);
    board.caption(at + vec2(0.0, 38.0), Align2::CENTER_TOP, name);
}

fn string(board: &mut Board, plot: Rect, settings: &Settings, moments: Moments) {
    let (model, knobs, x) =
        (settings.model, &settings.knobs, |share: f32| lerp(plot.x_range(), share));
    post(board, plot.left_center() - vec2(5.0, 0.0), "Bridge");
    post(board, plot.right_center() + vec2(5.0, 0.0), "Nut");
    for number in 2..=8 {
        let at = pos2(x(1.0 / number as f32), plot.bottom() - 16.0);
        board.painter().vline(at.x, plot.center().y..=at.y, Stroke::new(1.0, RAISED));
        if matches!(number, 2..=5 | 8) {
            board.tag(at, Align2::CENTER_TOP, &format!("1/{number}"));
        }
    }
    trail(board, plot, moments, (ALONG, 2.4), |_| 0.33 * plot.height());
    let (name, position) = match model {
        Model::Piano => ("Hammer", knobs.position),
        Model::Bowed => ("Bow", knobs.position.clamp(BOW_REACH[0], BOW_REACH[1])),
        _ => ("Pick", knobs.position),
    };
    exciter_above(
        board,
        plot,
        settings,
        pos2(x(position), plot.center().y),
        (name, 0.48 * plot.width()),
    );
    if matches!(model, Model::Pluck | Model::Electric) {
        let at = pos2(x(knobs.pickup), plot.bottom() - 44.0);
        board.caption(at + vec2(12.0, 0.0), Align2::LEFT_CENTER, "Pickup");
        board.handle(
            at,
            "Pickup point",
            [Axis::Travel(ids().of.pickup, 0.5 * plot.width()), Axis::Fixed],
        );
    }
}

fn bore(board: &mut Board, plot: Rect, settings: &Settings, moments: Moments) {
    let (model, knobs) = (settings.model, &settings.knobs);
    let radius = |along: f32| {
        let flare = if model == Model::Flute { 0.0 } else { 0.14 * along.powi(14) };
        plot.height() * (flare + if model == Model::Saxophone { 0.07 + 0.22 * along } else { 0.17 })
    };
    let on_wall = |along: f32, side: f32| {
        pos2(lerp(plot.x_range(), along), plot.center().y + side * (radius(along) + 6.0))
    };
    for side in [-1.0, 1.0] {
        let wall = (0..ALONG).map(|index| on_wall(index as f32 / (ALONG - 1) as f32, side));
        board.painter().line(wall.collect(), Stroke::new(6.0, LINE));
    }
    if model != Model::Flute {
        let (tip, lips) =
            (plot.left_center() - vec2(32.0, 0.0), [-1.0, 1.0].map(|side| on_wall(0.0, side)));
        board.painter().line(vec![lips[0], tip, lips[1]], Stroke::new(4.0, LINE));
    }
    for (hole, &place) in
        HOLE_PLACES.iter().rev().enumerate().filter(|_| model == Model::Flute && settings.has_holes)
    {
        let (at, opening) = (on_wall(place, -1.0), (knobs.holes - hole as f32).clamp(0.0, 1.0));
        board.painter().rect_filled(Rect::from_center_size(at, vec2(12.0, 8.0)), 0.0, WELL);
        board.painter().circle_filled(at - vec2(0.0, 7.0 + 20.0 * opening), 8.0, SOFT);
    }
    trail(board, plot, moments, (ALONG, 2.2), radius);
    let span = 0.16 * plot.width();
    let on = on_wall(span * (knobs.position - 0.02) / 0.48 / plot.width(), -1.0);
    exciter_above(board, plot, settings, on, ("Breath", span));
}

fn bar(board: &mut Board, plot: Rect, settings: &Settings, moments: Moments) {
    // A free bar rests on the nodes of its fundamental.
    for along in [0.224, 0.776] {
        let at = pos2(lerp(plot.x_range(), along), plot.center().y + 8.0);
        let corners = vec![at, at + vec2(14.0, 40.0), at + vec2(-14.0, 40.0)];
        board.painter().add(shared_ui::egui::Shape::convex_polygon(corners, LINE, Stroke::NONE));
    }
    trail(board, plot, moments, (ALONG, 12.0), |_| 0.22 * plot.height());
    let on = pos2(lerp(plot.x_range(), 0.5 + 0.4 * settings.knobs.position), plot.center().y);
    exciter_above(board, plot, settings, on, ("Mallet", 0.4 * 0.48 * plot.width()));
}

fn chain(board: &mut Board, plot: Rect, settings: &Settings, moments: Moments) {
    let (step, height) = (plot.width() / (CHAIN + 1) as f32, 0.3 * plot.height());
    let masses = plot.shrink2(vec2(step, 0.0));
    [plot.left_center(), plot.right_center()].into_iter().for_each(|at| post(board, at, ""));
    trail(board, masses, moments, (CHAIN, 0.0), |_| height);
    let newest = &moments[moments.len() - 1][..CHAIN];
    let at = |index: usize| {
        let value = index.checked_sub(1).and_then(|mass| newest.get(mass)).unwrap_or(&0.0);
        plot.left_center() + vec2(step * index as f32, -height * value)
    };
    for index in 0..=CHAIN {
        let across = (at(index + 1) - at(index)).normalized().rot90() * 4.0;
        let coil = |turn: usize| {
            at(index).lerp(at(index + 1), turn as f32 / 8.0)
                + across * [0.0, 1.0, 0.0, -1.0][turn % 4]
        };
        board.painter().line((0..=8).map(coil).collect(), Stroke::new(1.2, SOFT));
    }
    (1..=CHAIN).for_each(|index| _ = board.painter().circle_filled(at(index), 5.5, ACCENT));
    let on = pos2(lerp(plot.x_range(), settings.knobs.position), plot.center().y);
    exciter_above(board, plot, settings, on, ("Striker", 0.48 * plot.width()));
}

fn mesh(board: &mut Board, plot: Rect, settings: &Settings, newest: &[f32; POINTS]) {
    let ([across, along], width) = (MESH, 0.72 * plot.width());
    let value = |[x, y]: [usize; 2]| {
        let is_inside = (1..=across).contains(&x) && (1..=along).contains(&y);
        if is_inside { newest[(y - 1) * across + x - 1] } else { 0.0 }
    };
    let flat = |right: f32, y: usize| {
        let back = y as f32 / (along + 1) as f32;
        plot.left_bottom()
            + vec2(
                right * width + back * (plot.width() - width),
                -plot.height() * (0.1 + 0.72 * back),
            )
    };
    let at = |node: [usize; 2]| {
        flat(node[0] as f32 / (across + 1) as f32, node[1])
            - vec2(0.0, 0.16 * plot.height() * value(node))
    };
    for (y, x) in (0..=along + 1).rev().flat_map(|y| (0..=across + 1).map(move |x| (y, x))) {
        for next in [[x + 1, y], [x, y + 1]]
            .into_iter()
            .filter(|next| next[0] <= across + 1 && next[1] <= along + 1)
        {
            let motion = (0.25 + value([x, y]).abs() + value(next).abs()).min(1.0);
            let color: Color32 = RAISED.lerp_to_gamma(ACCENT, motion);
            board.painter().line_segment([at([x, y]), at(next)], Stroke::new(1.3, color));
        }
    }
    exciter_above(
        board,
        plot,
        settings,
        flat(settings.knobs.position, STRUCK_ROW),
        ("Stick", 0.48 * width),
    );
}
