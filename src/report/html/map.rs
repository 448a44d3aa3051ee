//! Positions from a design's own coordinates.

use std::collections::VecDeque;

use super::layout::{Point, bounds};
use crate::formats::Coordinates;
use crate::network::{Network, NodeId};

/// A position for each node, with y downwards, if enough nodes have coordinates to make a map.
/// Those that have none are put near their neighbours.
pub fn project(network: &Network, coordinates: &Coordinates) -> Option<Vec<Point>> {
    let nodes = (0..network.node_count() as u32).map(NodeId::new);
    let mut points: Vec<Option<Point>> = nodes.map(|node| coordinates.get(node)).collect();
    if coordinates.is_geographic() {
        flatten(&mut points);
    }
    let (corner, size) = bounds(points.iter().flatten().copied());
    let extent = size[0].max(size[1]);
    if 2 * points.iter().flatten().count() < points.len() || !extent.is_normal() {
        return None;
    }
    for [x, y] in points.iter_mut().flatten() {
        (*x, *y) = ((*x - corner[0]) / extent, (corner[1] - *y) / extent);
    }
    Some(fill_in(network, points))
}

/// The equirectangular projection, true to scale at the middle latitude, and cut open in the
/// widest stretch of longitude without a node so that a network across the Pacific stays whole.
fn flatten(points: &mut [Option<Point>]) {
    let mut longitudes: Vec<f64> =
        points.iter().flatten().map(|it| it[0].rem_euclid(360.0)).collect();
    longitudes.sort_by(f64::total_cmp);
    let before = longitudes.last().map(|last| last - 360.0).into_iter().chain(longitudes.clone());
    let widest = before.zip(&longitudes).max_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)));
    let seam = widest.map_or(0.0, |(west, east)| (west + east) / 2.0);

    let (corner, size) = bounds(points.iter().flatten().copied());
    let squeeze = (corner[1] + size[1] / 2.0).to_radians().cos().max(0.1);
    for [longitude, _] in points.iter_mut().flatten() {
        *longitude = (*longitude - seam).rem_euclid(360.0) * squeeze;
    }
}

/// Works outwards from the nodes that have a place. The map is one unit across.
fn fill_in(network: &Network, mut points: Vec<Option<Point>>) -> Vec<Point> {
    const STEP: f64 = 0.05;
    /// Successive multiples of it never line up.
    const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;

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
            points[node] = Some([mean(0) + STEP * angle.cos(), mean(1) + STEP * angle.sin()]);
            queue.push_back(node);
        }
    }
    // What no link ties to the map goes in rows below it.
    let mut spare = (0_u32..).map(|it| [f64::from(it % 20) * STEP, f64::from(2 + it / 20) * STEP]);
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
        let map = project(&network, &Coordinates::new(true, places)).unwrap();
        assert!(map[0][0] < map[1][0] && map[1][0] < map[2][0], "{map:?}");
        assert!(map[2][1] < map[0][1] && map[0][1] < map[1][1], "{map:?}");
        assert!((map[3][0] - map[1][0]).hypot(map[3][1] - map[1][1]) < 0.06);
    }

    #[test]
    fn nodes_in_one_place_make_no_map() {
        let coordinates = Coordinates::new(false, vec![Some([1.0, 1.0]); 3]);
        assert_eq!(project(&Network::new(3).unwrap(), &coordinates), None);
    }
}
