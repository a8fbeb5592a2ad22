//! Triangles that cover the sphere, between given directions: their convex hull.

use std::collections::HashMap;

use super::Point;
use crate::random;

/// A triangle nearer to the listener than this spans almost half the sphere.
const LEAST_DEPTH: f64 = 0.05;
/// With nothing more than 10 degrees over or under the horizon, a pole is added.
const LEAST_HEIGHT: f64 = 0.17;
/// The hull grows from a speck around the listener, whose corners come first.
const SPECK: [[f64; 3]; 4] =
    [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];

#[derive(Debug, Clone, Copy)]
struct Triangle {
    corners: [usize; 3],
    /// A direction's products with these are its weights.
    inverse: [Point; 3],
    /// The one across from each corner.
    neighbours: [usize; 3],
}

#[derive(Debug)]
pub(super) struct Hull {
    triangles: Vec<Triangle>,
    /// For each corner that was added to close a gap, the given ones beside it. They are numbered after those.
    pub(super) added: Vec<Vec<usize>>,
}

struct Growth {
    points: Vec<Point>,
    /// Each with its outward normal, and its distance from the listener.
    faces: Vec<([usize; 3], Point, f64)>,
}

impl Growth {
    fn add_face(&mut self, corners: [usize; 3]) {
        let [a, b, c] = corners.map(|corner| self.points[corner]);
        let normal = (b - a).cross(c - a);
        let normal = normal * normal.length().recip();
        self.faces.push((corners, normal, normal.dot(a)));
    }

    fn add(&mut self, direction: Point) {
        // Four corners often lie in a plane. A nudge decides, and alike on the left and the right.
        let seed = [direction.x, direction.y.abs(), direction.z]
            .iter()
            .fold(0, |seed, part| random::hash(seed ^ (part * 1e4).round() as i32 as u32));
        let nudge = 1e-9 * f64::from(random::fraction(seed))
            + 1e-11 * f64::from(random::fraction(self.points.len() as u32));
        let point = direction.direction() * (1.0 + nudge);
        let seen = self.faces.extract_if(.., |(_, normal, depth)| normal.dot(point) > *depth);
        let edges: Vec<_> = seen.flat_map(|([a, b, c], ..)| [(a, b), (b, c), (c, a)]).collect();
        self.points.push(point);
        for &(a, b) in edges.iter().filter(|&&(a, b)| !edges.contains(&(b, a))) {
            self.add_face([a, b, self.points.len() - 1]);
        }
    }
}

impl Hull {
    /// No two directions may be the same.
    pub(super) fn new(directions: &[Point]) -> Self {
        let mut growth = Growth {
            points: SPECK.map(|[x, y, z]| Point { x, y, z } * 0.01).into(),
            faces: Vec::new(),
        };
        [[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]]
            .into_iter()
            .for_each(|corners| growth.add_face(corners));
        directions.iter().for_each(|&direction| growth.add(direction));
        for pole in [Point::UP, Point::UP * -1.0] {
            if directions.iter().all(|direction| direction.dot(pole) < LEAST_HEIGHT) {
                growth.add(pole);
            }
        }
        for _ in 0..12 {
            let shallow = growth
                .faces
                .iter()
                .filter(|face| face.2 < LEAST_DEPTH)
                .min_by(|a, b| a.2.total_cmp(&b.2));
            let Some(&(_, normal, _)) = shallow else { break };
            growth.add(normal);
        }

        let Growth { points, faces } = growth;
        let owners: HashMap<_, _> = faces
            .iter()
            .enumerate()
            .flat_map(|(index, &([a, b, c], ..))| {
                [(a, b), (b, c), (c, a)].map(|edge| (edge, index))
            })
            .collect();
        let triangle = |&(corners, ..): &([usize; 3], Point, f64)| {
            let across =
                [0, 1, 2].map(|corner| (corners[(corner + 1) % 3], corners[(corner + 2) % 3]));
            let volume = points[corners[0]].dot(points[corners[1]].cross(points[corners[2]]));
            Triangle {
                corners: corners.map(|corner| corner.saturating_sub(SPECK.len())),
                inverse: across.map(|(a, b)| points[a].cross(points[b]) * volume.recip()),
                neighbours: across.map(|(a, b)| owners.get(&(b, a)).copied().unwrap_or(0)),
            }
        };
        let triangles: Vec<_> = faces.iter().map(triangle).collect();
        let beside = |added: usize| {
            let touching = triangles.iter().filter(|triangle| triangle.corners.contains(&added));
            let mut given: Vec<_> = touching
                .flat_map(|triangle| triangle.corners)
                .filter(|&corner| corner < directions.len())
                .collect();
            given.sort_unstable();
            given.dedup();
            if given.is_empty() { (0..directions.len()).collect() } else { given }
        };
        Self {
            added: (directions.len()..points.len() - SPECK.len()).map(beside).collect(),
            triangles,
        }
    }

    /// The corners around a direction, with the weights that make it up. `last` is where the search starts.
    pub(super) fn find(&self, direction: Point, last: &mut usize) -> [(usize, f64); 3] {
        let weights = |index: usize| self.triangles[index].inverse.map(|row| row.dot(direction));
        *last %= self.triangles.len();
        for _ in 0..self.triangles.len() {
            let weights = weights(*last);
            let worst = (0..3).min_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or(0);
            if weights[worst] > -1e-9 {
                break;
            }
            *last = self.triangles[*last].neighbours[worst];
        }
        let (corners, weights) = (self.triangles[*last].corners, weights(*last));
        [0, 1, 2].map(|corner| {
            (corners[corner], if weights[corner] > 1e-7 { weights[corner] } else { 0.0 })
        })
    }
}
