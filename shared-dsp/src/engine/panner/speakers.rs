//! Vector base amplitude panning (Pulkki 1997).

use std::sync::{Arc, LazyLock};

use super::hull::Hull;
use super::point::ease;
use super::{Layout, MOST_CHANNELS, Point};

/// Where a layout has no speaker, a source goes to the nearest ones. It spreads to all around the
/// gap only once this much of it would come from the gap's middle.
const GAP_SHARE: f64 = 0.85;

/// A set of loudspeakers.
#[derive(Debug)]
pub struct Speakers {
    channels: Vec<Option<Point>>,
    /// The channel of each of the hull's corners.
    corners: Vec<usize>,
    hull: Hull,
}

impl Speakers {
    /// Takes the direction of each channel, and none for a subwoofer. Channels past the 16th are
    /// left out, and so is the second of two in one direction.
    pub fn new(channels: &[Option<Point>]) -> Self {
        let channels: Vec<_> = channels
            .iter()
            .take(MOST_CHANNELS)
            .map(|channel| channel.map(Point::direction))
            .collect();
        let is_new = |&index: &usize| {
            channels[index].is_some_and(|own| {
                channels[..index].iter().flatten().all(|other| other.dot(own) < 0.999_999)
            })
        };
        let corners: Vec<_> = (0..channels.len()).filter(is_new).collect();
        let hull =
            Hull::new(&corners.iter().filter_map(|&corner| channels[corner]).collect::<Vec<_>>());
        Self { channels, corners, hull }
    }

    /// A layout that is built in. For a file, that is the ring.
    pub fn of(layout: Layout) -> &'static Arc<Self> {
        static BUILT_IN: LazyLock<[Arc<Speakers>; 5]> = LazyLock::new(|| {
            let at = |azimuth_deg: f64| Some(Point::towards(azimuth_deg, 0.0));
            let front = [at(30.0), at(-30.0), at(0.0), None];
            let seven = [front, [135.0, -135.0, 90.0, -90.0].map(at)].concat();
            let corners = |elevation_deg| {
                [45.0, -45.0, 135.0, -135.0]
                    .map(|azimuth_deg| Some(Point::towards(azimuth_deg, elevation_deg)))
            };
            let ring = (0..8).map(|index| at(45.0 * f64::from(index))).collect();
            let layouts = [
                corners(0.0).into(),
                [&front[..], &[at(110.0), at(-110.0)]].concat(),
                seven.clone(),
                [seven, corners(45.0).into()].concat(),
                ring,
            ];
            layouts.map(|channels: Vec<_>| Arc::new(Speakers::new(&channels)))
        });
        &BUILT_IN[(layout as usize).min(4)]
    }

    /// The direction of each channel, and none for a subwoofer.
    pub fn channels(&self) -> &[Option<Point>] {
        &self.channels
    }

    /// With a power of one.
    pub(super) fn gains(
        &self,
        direction: Point,
        spread: f64,
        last: &mut usize,
    ) -> [f64; MOST_CHANNELS] {
        let (found, mut gains) = (self.hull.find(direction, last), [0.0; MOST_CHANNELS]);
        let power = |least: usize| {
            found
                .iter()
                .filter(|(corner, _)| *corner >= least)
                .map(|(_, weight)| weight * weight)
                .sum::<f64>()
        };
        let spreading =
            ease(((power(self.corners.len()) / power(0)).sqrt() - GAP_SHARE) / (1.0 - GAP_SHARE));
        for (corner, weight) in found {
            match corner.checked_sub(self.corners.len()).map(|added| &self.hull.added[added]) {
                None => gains[self.corners[corner]] += weight,
                Some(beside) => beside.iter().for_each(|&other| {
                    gains[self.corners[other]] += spreading * weight / (beside.len() as f64).sqrt()
                }),
            }
        }
        normalise(&mut gains);
        if spread > 0.0 {
            let (sharpness, share) = (12.0 * (1.0 - spread).powi(2), ease(2.5 * spread));
            let mut wide = [0.0; MOST_CHANNELS];
            for (gain, channel) in wide.iter_mut().zip(&self.channels) {
                *gain = channel
                    .map_or(0.0, |speaker| (0.501 + 0.5 * speaker.dot(direction)).powf(sharpness));
            }
            normalise(&mut wide);
            gains.iter_mut().zip(wide).for_each(|(gain, wide)| *gain += (wide - *gain) * share);
            normalise(&mut gains);
        }
        gains
    }
}

pub(super) fn normalise(gains: &mut [f64]) {
    let scale = (gains.iter().map(|gain| gain * gain).sum::<f64>() + 1e-100).sqrt().recip();
    gains.iter_mut().for_each(|gain| *gain *= scale);
}
