//! What the newest note looks like, from its own state.

use std::f32::consts::PI;

use super::band::Band;
use super::{CHAIN, MESH, Model, modes};

/// The most points of a picture.
pub const POINTS: usize = MESH[0] * MESH[1];
/// Those along a string, a bore or a bar.
pub const ALONG: usize = 96;

/// A moment of the newest note.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Sight {
    /// What it is played on.
    pub model: Model,
    /// How far each point is from rest, or the pressure there, in no particular unit. A string's
    /// start at the bridge, a bore's at the mouth, and the mesh's go row by row.
    pub points: [f32; POINTS],
}

impl Band {
    pub(super) fn sight(&self) -> Option<Sight> {
        let voice = self.voices.last()?;
        let (group, model, lane) = (&self.groups[voice.group], voice.kind.model, voice.lane);
        let (parts, period) = (&group.parts, voice.touch.cycles.max(1e-3 / 2.04).recip());
        let past = |line: usize, frames: f32| parts.lines[line].sample(lane, self.now, frames);
        let (mut points, mut sum) = ([0.0; POINTS], 0.0);
        let places = (0..ALONG).map(|point| point as f32 / (ALONG - 1) as f32);
        for (point, x) in points.iter_mut().zip(places) {
            let short = parts.readers[1].frames.0[lane] / period;
            // The wave on its way out, and the one on its way back before it is turned over.
            let [out, back] = match model {
                Model::Bowed | Model::Saxophone if x < short => {
                    [-past(1, 0.5 * (short + x) * period), -past(1, 0.5 * (short - x) * period)]
                }
                Model::Bowed | Model::Saxophone => [
                    past(0, 0.5 * (x - short) * period),
                    past(0, (1.0 - 0.5 * (x + short)) * period),
                ],
                Model::Clarinet => [0.25 * x, 0.5 - 0.25 * x].map(|share| past(0, share * period)),
                Model::Piano => [0.5 * x, 1.0 - 0.5 * x]
                    .map(|share| past(0, share * period) + past(1, share * period)),
                _ => [0.5 * x, 1.0 - 0.5 * x].map(|share| past(0, share * period)),
            };
            sum += out + back;
            *point = match model {
                Model::Clarinet | Model::Saxophone | Model::Flute => out - back,
                Model::Mallet => (0..modes::MODES)
                    .map(|mode| {
                        parts.states[modes::MODES + mode].0[lane] * voice.shape.motion(mode, x)
                            / voice.shape.ratios()[mode]
                    })
                    .sum(),
                // The waves of a string are its slope.
                _ => sum,
            };
        }
        match model {
            Model::Pluck | Model::Electric | Model::Piano | Model::Bowed => {
                for (index, point) in points[..ALONG].iter_mut().enumerate() {
                    *point = (*point - sum * (index + 1) as f32 / ALONG as f32) * PI / ALONG as f32;
                }
            }
            Model::Membrane | Model::Spring => {
                let count = if model == Model::Spring { CHAIN } else { POINTS };
                for (point, place) in
                    points[..count].iter_mut().zip(parts.lattice.places(model, lane))
                {
                    *point = place * voice.touch.cycles;
                }
            }
            _ => {}
        }
        Some(Sight { model, points })
    }
}
