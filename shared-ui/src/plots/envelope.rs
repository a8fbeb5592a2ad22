//! An envelope whose corners are dragged.

use egui::{Align2, Pos2, Rect, Stroke, lerp, pos2};
use shared_plugin::param::ParamId;

use crate::theme::{FAINT, GRID, LINE, plain};
use crate::{Axis, Board};

const SUSTAIN_SHARE: f32 = 0.13;
const LEAST_STAGE_POINTS: f32 = 8.0;
/// Silence is drawn as this level, in decibels.
const BOTTOM: f32 = -96.0;

/// One stretch of an envelope.
#[derive(Debug, Clone, Copy)]
pub struct Stage {
    /// How slowly it moves.
    pub time: ParamId,
    /// Where it ends.
    pub level: ParamId,
}

/// An envelope that holds before its last stage, until the key goes up.
#[derive(Debug, Clone, Copy)]
pub struct Envelope<'a> {
    /// In order. The last is the release.
    pub stages: &'a [Stage],
    /// The level before the first stage.
    pub start: f32,
    /// The stage that is playing, where the hold counts as one, its level, and the seconds that
    /// it has waited at one level.
    pub playing: Option<(usize, f32, f32)>,
}

/// A stage or the hold, as it is drawn.
struct Stretch {
    x: [f32; 2],
    levels: [f32; 2],
}

impl Board<'_> {
    /// The width over which a stage's time goes through its travel.
    fn stage_span(rect: Rect, envelope: &Envelope) -> f32 {
        rect.width() * (1.0 - SUSTAIN_SHARE) / envelope.stages.len() as f32 - LEAST_STAGE_POINTS
    }

    /// Times are drawn by their travel, so that 2 ms and 20 s both show. The hold takes the rest.
    fn stretches(&self, rect: Rect, envelope: &Envelope) -> Vec<Stretch> {
        let width = |stage: &Stage| {
            LEAST_STAGE_POINTS + Self::stage_span(rect, envelope) * self.travel(stage.time)
        };
        let release_x = rect.right() - Self::stage_span(rect, envelope) - LEAST_STAGE_POINTS;
        let (mut stretches, mut x, mut level) =
            (Vec::new(), rect.left(), envelope.start.max(BOTTOM));
        for (index, stage) in envelope.stages.iter().enumerate() {
            if index + 1 == envelope.stages.len() {
                stretches.push(Stretch { x: [x, release_x], levels: [level; 2] });
                x = release_x;
            }
            let (end_x, end_level) = (x + width(stage), self.value(stage.level).max(BOTTOM));
            stretches.push(Stretch { x: [x, end_x], levels: [level, end_level] });
            (x, level) = (end_x, end_level);
        }
        stretches
    }

    /// Draws an envelope, with a point to drag at the end of each stage.
    pub fn envelope(&mut self, well: Rect, envelope: &Envelope) {
        let (rect, param) = (well.shrink(11.0), self.param(envelope.stages[0].level));
        let y = |level: f32| lerp(rect.bottom()..=rect.top(), param.travel(level));
        let point = |stretch: &Stretch, part: f32| -> Pos2 {
            pos2(
                lerp(stretch.x[0]..=stretch.x[1], part),
                y(lerp(stretch.levels[0]..=stretch.levels[1], part)),
            )
        };
        self.well(well);
        let is_bipolar = param.limits().0 == -param.limits().1;
        let marks: &[f32] =
            if is_bipolar { &[12.0, 0.0, -12.0] } else { &[0.0, -12.0, -24.0, -48.0] };
        for &mark in marks {
            self.painter().hline(well.x_range(), y(mark), Stroke::new(1.0, GRID));
            self.tag(pos2(well.right() - 5.0, y(mark)), Align2::RIGHT_CENTER, &param.show(mark));
        }
        let (stretches, hold) = (self.stretches(rect, envelope), envelope.stages.len() - 1);
        let key_up_x = stretches[hold].x[1];
        let dashes = [pos2(key_up_x, well.top()), pos2(key_up_x, well.bottom())];
        self.painter().extend(egui::Shape::dashed_line(&dashes, Stroke::new(1.0, LINE), 3.0, 3.0));
        let beside = well.with_max_x(key_up_x - 4.0).with_min_y(y(marks[marks.len() - 1]) + 1.0);
        self.text(beside, Align2::RIGHT_TOP, "key up", plain(9.5), FAINT);
        let along = stretches
            .iter()
            .flat_map(|stretch| (0..=12).map(move |step| point(stretch, step as f32 / 12.0)));
        let mut points: Vec<_> = along.collect();
        points.push(pos2(rect.right(), points[points.len() - 1].y));
        points.dedup();
        self.curve(points, if is_bipolar { y(0.0) } else { rect.bottom() }, self.accent());
        for (index, stage) in envelope.stages.iter().enumerate() {
            let at = point(&stretches[index + usize::from(index == hold)], 1.0);
            let axes = [
                Axis::Travel(stage.time, Self::stage_span(rect, envelope)),
                Axis::Travel(stage.level, rect.height()),
            ];
            self.handle(at, &format!("{} point", self.param(stage.time).name), axes);
        }
        if let Some((index, level, waited_s)) = envelope.playing
            && let Some(stretch) = stretches.get(index)
        {
            let [from, to] = stretch.levels;
            let part = match envelope.stages.get(index - usize::from(index > hold)) {
                _ if index == hold => 0.5,
                Some(stage) if from == to => waited_s / self.value(stage.time),
                _ => (level - from) / (to - from),
            };
            self.playhead(pos2(point(stretch, part.clamp(0.0, 1.0)).x, y(level)));
        }
    }
}
