//! Finds the places that lie close to a line.
//!
//! The places are in an R-tree, and each segment of each line asks it once. That takes time
//! O((p + s) log p) for p places and s short segments, and O(√p) more for a long one.

use rstar::primitives::GeomWithData;
use rstar::{AABB, Envelope, RTree, SelectionFunction};

use super::geography::Geography;
use super::geometry::Position;

pub(super) type Place = GeomWithData<[f64; 3], u32>;

/// The point of a line that is closest to a place.
#[derive(Debug, Clone, Copy)]
pub(super) struct Foot {
    pub line: usize,
    /// The segment, and how far along it from 0 to 1.
    pub segment: usize,
    pub along: f64,
    pub position: Position,
    pub distance: f64,
}

/// So many places lie near the lines that the search would take quadratic time.
pub(super) struct TooDense;

/// Calls `visit` for each place and each segment within `reach` of it, line by line. `wants` says
/// whether a place matters to a line.
pub(super) fn feet(
    map: &Geography,
    places: &[Position],
    reach: f64,
    wants: impl Fn(usize, usize) -> bool,
    mut visit: impl FnMut(usize, Foot),
) -> Result<(), TooDense> {
    let tree = RTree::bulk_load(
        (0..).zip(places).map(|(id, &at)| Place::new(map.embed(at), id)).collect(),
    );
    let mut budget = 100 * (places.len() + map.vertices.len()) + 10_000_000;
    for (line, route) in map.lines.iter().map(|line| map.route(line)).enumerate() {
        for (segment, pair) in route.windows(2).enumerate() {
            let ends = [map.embed(pair[0]), map.embed(pair[1])];
            // On the globe a segment bulges from its chord, by less than twice as much as its middle.
            let bulge = gap(map.embed(between(map, pair, 0.5)), mix(ends, 0.5));
            for place in
                tree.locate_with_selection_function(Near { ends, reach: reach + 2.0 * bulge })
            {
                budget = budget.checked_sub(1).ok_or(TooDense)?;
                let id = place.data as usize;
                if !wants(id, line) {
                    continue;
                }
                let (along, position, distance) = closest(map, pair, places[id]);
                if distance <= reach {
                    visit(id, Foot { line, segment, along, position, distance });
                }
            }
        }
    }
    Ok(())
}

/// The closest point of a segment. GeoJSON draws a segment straight in degrees, and a projected
/// layer nearly along the great circle, so both count.
fn closest(map: &Geography, pair: &[Position], place: Position) -> (f64, Position, f64) {
    let ([a, b], point) = ([pair[0], pair[1]], map.embed(place));
    let foot = |along: f64, position: Position| match along {
        ..=0.0 => (0.0, a, gap(map.embed(a), point)),
        1.0.. => (1.0, b, gap(map.embed(b), point)),
        _ => (along, position, gap(map.embed(position), point)),
    };
    let scale = if map.is_plane { 1.0 } else { place[1].to_radians().cos() };
    let local = |at: Position| [east(map, a, at) * scale, at[1] - a[1], 0.0];
    let along = projected([[0.0; 3], local(b)], local(place));
    let straight = foot(along, between(map, pair, along));
    if map.is_plane {
        return straight;
    }
    let ends = [map.embed(a), map.embed(b)];
    let along = projected(ends, point);
    let [x, y, z] = mix(ends, along);
    let height = between(map, pair, along)[2];
    let curved = foot(along, [y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees(), height]);
    if curved.2 < straight.2 { curved } else { straight }
}

/// How far `to` lies east of `from`, the short way round.
fn east(map: &Geography, from: Position, to: Position) -> f64 {
    let step = to[0] - from[0];
    if map.is_plane { step } else { step - 360.0 * (step / 360.0).round() }
}

fn between(map: &Geography, pair: &[Position], along: f64) -> Position {
    let [_, y, z] = mix([pair[0], pair[1]], along);
    let x = pair[0][0] + along * east(map, pair[0], pair[1]);
    [if map.is_plane { x } else { x % 360.0 }, y, z]
}

fn mix([a, b]: [[f64; 3]; 2], along: f64) -> [f64; 3] {
    [0, 1, 2].map(|axis| a[axis] + along * (b[axis] - a[axis]))
}

/// How far along the segment its closest point to `point` is.
fn projected([a, b]: [[f64; 3]; 2], point: [f64; 3]) -> f64 {
    let dot =
        |to: [f64; 3]| (0..3).map(|axis| (to[axis] - a[axis]) * (b[axis] - a[axis])).sum::<f64>();
    if dot(b) > 0.0 { (dot(point) / dot(b)).clamp(0.0, 1.0) } else { 0.0 }
}

pub(super) fn gap(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f64>().sqrt()
}

struct Near {
    ends: [[f64; 3]; 2],
    reach: f64,
}

impl Near {
    fn distance(&self, point: [f64; 3]) -> f64 {
        gap(mix(self.ends, projected(self.ends, point)), point)
    }
}

impl SelectionFunction<Place> for Near {
    fn should_unpack_parent(&self, bounds: &AABB<[f64; 3]>) -> bool {
        let ([a, b], low, high) = (self.ends, bounds.lower(), bounds.upper());
        let overlaps = |axis: usize| {
            a[axis].min(b[axis]) - self.reach <= high[axis]
                && low[axis] <= a[axis].max(b[axis]) + self.reach
        };
        (0..3).all(overlaps) && self.distance(bounds.center()) <= self.reach + gap(low, high) / 2.0
    }

    fn should_unpack_leaf(&self, place: &Place) -> bool {
        self.distance(*place.geom()) <= self.reach
    }
}
