//! Positions from a network's own coordinates.

use std::collections::VecDeque;

use super::layout::{Point, bounds};
use crate::formats::Coordinates;
use crate::network::{Network, NodeId};

/// A network that leaves fewer degrees of longitude free than this gets the usual map of the world.
const WORLD_WIDE: f64 = 40.0;

/// Where the nodes are, with y downwards.
pub struct Map {
    pub points: Vec<Point>,
    /// How degrees were flattened; none for coordinates in a plane.
    pub globe: Option<Globe>,
}

impl Map {
    /// A map, if enough nodes have coordinates. Those that have none are put near their neighbours.
    pub fn of(network: &Network, coordinates: &Coordinates) -> Option<Self> {
        let nodes = (0..network.node_count() as u32).map(NodeId::new);
        let given: Vec<Option<Point>> = nodes.map(|node| coordinates.get(node)).collect();
        let globe = coordinates.is_geographic().then(|| Globe::around(given.iter().flatten()));
        let map = Self { points: Vec::new(), globe };
        let points: Vec<_> = given.iter().map(|point| point.map(|it| map.point(it))).collect();
        let (corner, size) = bounds(points.iter().flatten().copied());
        let is_map = 2 * coordinates.placed() >= points.len() && size[0].max(size[1]).is_normal();
        is_map.then(|| Self { points: fill_in(network, points, corner, size), globe })
    }

    /// Where a position of the file is.
    pub fn point(&self, [x, y]: Point) -> Point {
        self.globe.map_or([x, -y], |globe| globe.flatten([globe.within(x), y]))
    }

    /// A line through positions of the file. Each step goes the short way round the globe, so the
    /// line has a further part whenever it leaves the map at one side and comes back at the other.
    pub fn line(&self, positions: &[Point]) -> Vec<Vec<Point>> {
        let mut parts = Vec::new();
        let mut part: Vec<Point> = Vec::new();
        for &position in positions {
            let [x, y] = self.point(position);
            if let (Some(globe), Some(&[from_x, from_y])) = (self.globe, part.last())
                && let width = 360.0 * globe.squeeze
                && (x - from_x).abs() > width / 2.0
            {
                let (out, back) = if x < from_x { (width, 0.0) } else { (0.0, width) };
                let (before, after) = ((out - from_x).abs(), (x - back).abs());
                let at = from_y + (y - from_y) * before / (before + after).max(f64::MIN_POSITIVE);
                part.push([out, at]);
                parts.push(std::mem::replace(&mut part, vec![[back, at]]));
            }
            part.push([x, y]);
        }
        parts.push(part);
        parts
    }
}

/// The equirectangular projection, true to scale at the middle latitude.
#[derive(Clone, Copy)]
pub struct Globe {
    /// The longitude of the map's left edge.
    pub seam: f64,
    squeeze: f64,
}

impl Globe {
    /// Cuts the globe open in the widest stretch of longitude without a node, so that a network
    /// across the Pacific stays whole.
    fn around<'a>(positions: impl Iterator<Item = &'a Point> + Clone) -> Self {
        let mut longitudes: Vec<f64> =
            positions.clone().map(|it| it[0].rem_euclid(360.0)).collect();
        longitudes.sort_by(f64::total_cmp);
        let before =
            longitudes.last().map(|last| last - 360.0).into_iter().chain(longitudes.clone());
        let widest = before.zip(&longitudes).max_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)));
        let free = widest.filter(|&(west, east)| east - west >= WORLD_WIDE);
        let (corner, size) = bounds(positions.copied());
        Self {
            seam: free.map_or(-180.0, |(west, east)| (west + east) / 2.0),
            squeeze: (corner[1] + size[1] / 2.0).to_radians().cos().max(0.1),
        }
    }

    /// The same longitude, between the map's edges.
    fn within(self, longitude: f64) -> f64 {
        self.seam + (longitude - self.seam).rem_euclid(360.0)
    }

    pub fn flatten(self, [longitude, latitude]: Point) -> Point {
        [(longitude - self.seam) * self.squeeze, -latitude]
    }
}

/// Works outwards from the nodes that have a place, which span `size` from `corner`.
fn fill_in(
    network: &Network,
    mut points: Vec<Option<Point>>,
    corner: Point,
    size: Point,
) -> Vec<Point> {
    /// Successive multiples of it never line up.
    const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;

    let step = 0.05 * size[0].max(size[1]);
    let mut neighbours = vec![Vec::new(); points.len()];
    for link in network.links() {
        let (a, b) = (link.source.index(), link.target.index());
        if points[a].is_none() || points[b].is_none() {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
    }
    let mut queue: VecDeque<usize> = (0..points.len()).filter(|&it| points[it].is_some()).collect();
    let mut angle = 0.0_f64;
    while let Some(placed) = queue.pop_front() {
        for &node in &neighbours[placed] {
            if points[node].is_some() {
                continue;
            }
            let around: Vec<Point> = neighbours[node].iter().filter_map(|&it| points[it]).collect();
            let mean =
                |axis: usize| around.iter().map(|it| it[axis]).sum::<f64>() / around.len() as f64;
            angle += GOLDEN_ANGLE;
            points[node] = Some([mean(0) + step * angle.cos(), mean(1) + step * angle.sin()]);
            queue.push_back(node);
        }
    }
    // What no link ties to the map goes in rows below it.
    let mut spare = (0_u32..).map(|it| {
        [corner[0] + f64::from(it % 20) * step, corner[1] + size[1] + f64::from(2 + it / 20) * step]
    });
    points.into_iter().map(|point| point.or_else(|| spare.next()).unwrap_or_default()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_network_across_the_date_line_stays_whole_with_north_up() {
        let (tokyo, honolulu, seattle) = ([139.7, 35.7], [-157.9, 21.3], [-122.3, 47.6]);
        let places = vec![Some(tokyo), Some(honolulu), Some(seattle), None];
        let network = Network::from_edges(4, [(0, 1, 1.0), (1, 2, 1.0), (3, 1, 1.0)]).unwrap();
        let map = Map::of(&network, &Coordinates::new(true, places)).unwrap().points;
        assert!(map[0][0] < map[1][0] && map[1][0] < map[2][0], "{map:?}");
        assert!(map[2][1] < map[0][1] && map[0][1] < map[1][1], "{map:?}");
        assert!(
            (map[3][0] - map[1][0]).hypot(map[3][1] - map[1][1]) < 0.06 * (map[2][0] - map[0][0])
        );
    }

    #[test]
    fn nodes_in_one_place_make_no_map() {
        let coordinates = Coordinates::new(false, vec![Some([1.0, 1.0]); 3]);
        assert!(Map::of(&Network::new(3).unwrap(), &coordinates).is_none());
    }

    #[test]
    fn a_line_across_the_edge_of_a_world_map_goes_the_short_way() {
        let places = (0..12).map(|it| Some([f64::from(it) * 30.0 - 170.0, 0.0])).collect();
        let map = Map::of(&Network::new(12).unwrap(), &Coordinates::new(true, places)).unwrap();
        let eastwards = [[[340.0, 0.0], [360.0, -20.0]], [[0.0, -20.0], [10.0, -30.0]]];
        assert_eq!(map.line(&[[160.0, 0.0], [-170.0, 30.0]]), eastwards);
        assert_eq!(map.line(&[[-170.0, 30.0], [160.0, 0.0]])[1], [[360.0, -20.0], [340.0, 0.0]]);
        assert_eq!(map.line(&[[-80.0, 0.0], [80.0, 0.0]]).len(), 1);
    }
}
