//! Positions for a network without coordinates.
//!
//! Each component is laid out so that distances on the page follow distances along the links, by
//! stochastic gradient descent on the sparse stress model (Zheng, Pawar and Goodman, "Graph drawing
//! by stochastic gradient descent"). Where costs are lengths, that recovers the map.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use petgraph::unionfind::UnionFind;

use crate::network::{Link, Network, Selection};

pub type Point = [f64; 2];

/// Besides its selected links, a node is held in place by this many of its cheapest.
const CHEAPEST: usize = 8;
/// The bounds on a link's length, relative to the median. They keep nodes apart and on the page.
const LENGTHS: (f64, f64) = (0.5, 3.0);
/// About the most node-to-pivot terms in a component. Below its square root, all nodes are pivots.
const TERMS: usize = 600_000;
const ROUNDS: u32 = 30;

type Neighbours = Vec<Vec<(usize, f64)>>;

/// A position for each node, the same on every run.
pub fn spread(network: &Network, selection: &Selection) -> Vec<Point> {
    let nodes = network.node_count();
    let springs = springs(network, selection);
    let mut parts = UnionFind::new(nodes);
    for &(a, b, _) in &springs {
        parts.union(a, b);
    }
    let mut members = vec![Vec::new(); nodes];
    let mut place = vec![0; nodes];
    for (node, place) in place.iter_mut().enumerate() {
        let part = &mut members[parts.find_mut(node)];
        *place = part.len();
        part.push(node);
    }
    let mut neighbours: Neighbours = vec![Vec::new(); nodes];
    for (a, b, length) in springs {
        neighbours[a].push((place[b], length));
        neighbours[b].push((place[a], length));
    }

    members.retain(|part| !part.is_empty());
    members.sort_by_key(|part| Reverse(part.len()));
    let mut drawings: Vec<_> = members
        .iter()
        .map(|part| part.iter().map(|&node| std::mem::take(&mut neighbours[node])).collect())
        .map(|part| level(relax(&part)))
        .collect();
    pack(&mut drawings);

    let mut points = vec![[0.0; 2]; nodes];
    for (node, point) in members.into_iter().flatten().zip(drawings.into_iter().flatten()) {
        points[node] = point;
    }
    points
}

/// The links that shape the drawing, with their lengths: a number linear in the nodes even for a
/// complete graph, with the same components as the network.
fn springs(network: &Network, selection: &Selection) -> Vec<(usize, usize, f64)> {
    let ends = |link: &Link| (link.source.index(), link.target.index());
    let mut kept: Vec<&Link> = selection.links(network).map(|(link, _)| link).collect();
    let mut cheapest: Vec<Vec<&Link>> = vec![Vec::new(); network.node_count()];
    for link in network.links().iter().filter(|link| !link.is_loop()) {
        for end in [link.source, link.target] {
            let list = &mut cheapest[end.index()];
            let rank = list.partition_point(|other| other.cost <= link.cost);
            if rank < CHEAPEST {
                list.truncate(CHEAPEST - 1);
                list.insert(rank, link);
            }
        }
    }
    kept.extend(cheapest.into_iter().flatten());

    let mut parts = UnionFind::new(network.node_count());
    for (a, b) in kept.iter().copied().map(ends) {
        parts.union(a, b);
    }
    kept.extend(network.links().iter().filter(|link| parts.union(ends(link).0, ends(link).1)));

    let mut costs: Vec<f64> = kept.iter().map(|link| link.cost).filter(|&c| c > 0.0).collect();
    costs.sort_by(f64::total_cmp);
    let median = costs.get(costs.len() / 2).copied().unwrap_or(1.0);
    let mut springs: Vec<_> = kept
        .into_iter()
        .map(|link| (ends(link), (link.cost / median).clamp(LENGTHS.0, LENGTHS.1)))
        .map(|((a, b), length)| (a.min(b), a.max(b), length))
        .collect();
    springs.sort_by(|x, y| (x.0, x.1).cmp(&(y.0, y.1)).then(x.2.total_cmp(&y.2)));
    springs.dedup_by_key(|&mut (a, b, _)| (a, b));
    springs
}

/// `node` should lie at `distance` from `anchor`.
struct Term {
    node: u32,
    anchor: u32,
    distance: f32,
    weight: f32,
}

/// Lays out one connected component.
fn relax(neighbours: &Neighbours) -> Vec<Point> {
    let mut terms = terms(neighbours);
    let reach = terms.iter().map(|term| f64::from(term.distance)).fold(1.0, f64::max);
    let mut random = Rng::with_seed(1);
    let mut points: Vec<Point> =
        neighbours.iter().map(|_| [random.f64() * reach, random.f64() * reach]).collect();

    // The first step satisfies even the weakest term in full; the last barely moves the strongest.
    let (first, last) = (reach * reach, 0.02);
    for round in 0..ROUNDS {
        let step = first * (last / first).powf(f64::from(round) / f64::from(ROUNDS - 1));
        random.shuffle(&mut terms);
        for term in &terms {
            let ([x, y], [ax, ay]) = (points[term.node as usize], points[term.anchor as usize]);
            let (dx, dy) = (x - ax, y - ay);
            let apart = (dx * dx + dy * dy).sqrt().max(1e-9);
            let share = (step * f64::from(term.weight)).min(1.0) / 2.0;
            let pull = share * (apart - f64::from(term.distance)) / apart;
            points[term.node as usize] = [x - pull * dx, y - pull * dy];
        }
    }
    points
}

/// A term for each link, and from each node to each pivot. Pivots are spread as far apart as
/// possible, and each stands for the nodes around it.
fn terms(neighbours: &Neighbours) -> Vec<Term> {
    let nodes = neighbours.len();
    let term = |node: usize, anchor: usize, distance: f64, stands_for: f64| Term {
        node: node as u32,
        anchor: anchor as u32,
        distance: distance as f32,
        weight: (stands_for / (distance * distance)) as f32,
    };
    let mut terms = Vec::new();
    for (node, list) in neighbours.iter().enumerate() {
        terms.extend(list.iter().map(|&(other, length)| term(node, other, length, 1.0)));
    }

    let pivots = (TERMS / nodes).max(12).min(nodes);
    let region = nodes as f64 / pivots as f64;
    let mut to_nearest_pivot = vec![f64::INFINITY; nodes];
    for _ in 0..pivots {
        let farthest = |a: &usize, b: &usize| to_nearest_pivot[*a].total_cmp(&to_nearest_pivot[*b]);
        let Some(pivot) = (0..nodes).max_by(farthest) else { break };
        for (node, distance) in distances(neighbours, pivot).into_iter().enumerate() {
            to_nearest_pivot[node] = to_nearest_pivot[node].min(distance);
            if node != pivot {
                // A pivot cannot stand for more nodes than lie between it and the node.
                terms.push(term(node, pivot, distance, region.min(distance * distance).max(1.0)));
            }
        }
    }
    terms
}

/// Dijkstra's algorithm. The bits of floats that are not negative sort as the floats do.
fn distances(neighbours: &Neighbours, from: usize) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; neighbours.len()];
    best[from] = 0.0;
    let mut queue = BinaryHeap::from([Reverse((0, from))]);
    while let Some(Reverse((bits, node))) = queue.pop() {
        let distance = f64::from_bits(bits);
        if distance > best[node] {
            continue;
        }
        for &(next, length) in &neighbours[node] {
            if distance + length < best[next] {
                best[next] = distance + length;
                queue.push(Reverse((best[next].to_bits(), next)));
            }
        }
    }
    best
}

/// Turns a drawing so that it is as low as it can be, since pages are wide.
fn level(points: Vec<Point>) -> Vec<Point> {
    let turn = |degrees: u8| {
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        points.iter().map(move |&[x, y]| [x * cos - y * sin, x * sin + y * cos])
    };
    let heights = (0..180).step_by(3).map(|degrees| (bounds(turn(degrees)).1[1], degrees));
    let lowest = heights.min_by(|a, b| a.0.total_cmp(&b.0));
    turn(lowest.map_or(0, |(_, degrees)| degrees)).collect()
}

/// Sets the components side by side in rows, largest first.
fn pack(drawings: &mut [Vec<Point>]) {
    const GAP: f64 = 1.0;
    let boxes: Vec<_> = drawings.iter().map(|points| bounds(points.iter().copied())).collect();
    let area: f64 = boxes.iter().map(|(_, [width, height])| (width + GAP) * (height + GAP)).sum();
    let row_width = boxes.iter().map(|(_, [width, _])| *width).fold((2.0 * area).sqrt(), f64::max);
    let (mut left, mut top, mut row_height) = (0.0, 0.0, 0.0_f64);
    for (points, (corner, [width, height])) in drawings.iter_mut().zip(boxes) {
        if left + width > row_width {
            (left, top, row_height) = (0.0, top + row_height + GAP, 0.0);
        }
        for point in points {
            *point = [point[0] - corner[0] + left, point[1] - corner[1] + top];
        }
        left += width + GAP;
        row_height = row_height.max(height);
    }
}

/// The lowest corner and the size of the box around some points.
pub fn bounds(points: impl Iterator<Item = Point>) -> (Point, Point) {
    let around = points.map(|point| (point, point)).reduce(|(low, high), ([x, y], _)| {
        ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)])
    });
    let (low, high) = around.unwrap_or_default();
    (low, [high[0] - low[0], high[1] - low[1]])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn apart(a: Point, b: Point) -> f64 {
        (a[0] - b[0]).hypot(a[1] - b[1])
    }

    #[test]
    fn a_ring_is_drawn_round() {
        for nodes in [12, 1500] {
            let links = (0..nodes).map(|node| (node, (node + 1) % nodes, 5.0));
            let ring = Network::from_edges(nodes as usize, links).unwrap();
            let points = spread(&ring, &Selection::default());
            let (near, far) = points.split_at(points.len() / 2);
            let diameters = near.iter().zip(far).map(|(&a, &b)| [apart(a, b), 0.0]);
            let ([shortest, _], [range, _]) = bounds(diameters);
            assert!(range < 0.15 * shortest, "{nodes} nodes: {shortest} and {range} more");
        }
    }

    #[test]
    fn components_and_lone_nodes_do_not_overlap() {
        let links = [(0, 1, 0.0), (1, 2, 1e90), (3, 4, 1.0), (5, 5, 1.0)];
        let points = spread(&Network::from_edges(8, links).unwrap(), &Selection::default());
        for (index, &a) in points.iter().enumerate() {
            assert!(points[..index].iter().all(|&b| apart(a, b) > 0.3), "{points:?}");
        }
    }
}
