//! The link whose loss forces the most expensive way round.
//!
//! Links are taken from the cheapest up. A search from both ends of a link stops at the first way
//! round that is no worse than the worst so far. That way and the link form a ring, which also
//! gives a way round for the ring's other links, and no worse a one, since they cost as much or
//! more. So most searches are short, and most links need none.
//!
//! In a dense network with distances as costs, each link in turn would be the worst so far, and
//! need a whole search. There the most expensive link goes first, and a way over two links then
//! settles nearly all others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::graph::{Graph, NONE, Topology};
use crate::network::{LinkId, Network, Selection, sum, tidy};

/// A search that reaches a node looks along so many of its arcs for the other search. Looking along
/// all would make a hub cost its whole degree each time.
const LOOK_AHEAD: usize = 16;

/// The cheapest way between the ends of a link that has failed.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Detour {
    /// The link that fails, with all its copies.
    pub link: LinkId,
    /// The sum of the prices of the links on the way round.
    pub cost: f64,
}

/// The selected link whose loss forces the most expensive way round. A link that has no way round
/// does not count, so a tree has none.
///
/// It takes at most one shortest-path search for each link, and about linear time where rings are
/// short or few.
pub fn longest_detour(network: &Network, selection: &Selection) -> Option<Detour> {
    let topology = Topology::new(network, selection);
    let mut edges: Vec<_> = (topology.links.iter().zip(&topology.ends))
        .map(|(&link, &ends)| (network.links()[link.index()].cost, link, ends))
        .collect();
    let mut on_route = vec![0_u32; topology.nodes.len()];
    let is_up =
        |[u, v]: [u32; 2]| topology.node(v).parent == u && topology.node(v).hangs_on_route();
    edges.iter().filter(|edge| is_up(edge.2)).for_each(|edge| on_route[edge.2[1] as usize] += 1);
    edges.retain(|edge| !(is_up(edge.2) && on_route[edge.2[1] as usize] == 1));
    edges.sort_unstable_by_key(|&(cost, link, _)| (cost.to_bits(), link));

    let (costs, ends): (Vec<_>, Vec<_>) = edges.iter().map(|edge| (edge.0, edge.2)).unzip();
    let graph = Graph::new(topology.nodes.len(), &ends);
    let sides = [(); 2].map(|()| Side::new(graph.node_count()));
    let mut search = Search { graph: &graph, costs: &costs, sides, without: NONE };
    let (mut worst, mut is_settled) = (None::<Detour>, vec![false; edges.len()]);
    let mut way = Vec::new();
    let is_dense = edges.len() > LOOK_AHEAD * graph.node_count();
    // The cheapest edge of each pair is the last to be inserted.
    let pairs = ends.iter().copied().zip(costs.iter().copied()).rev();
    let pairs: FxHashMap<_, _> = if is_dense { pairs.collect() } else { FxHashMap::default() };
    let has_short_way = |[u, v]: [u32; 2], enough: f64| {
        graph.arcs(u).iter().take(LOOK_AHEAD).any(|arc| {
            let onward = pairs.get(&[arc.head.min(v), arc.head.max(v)]);
            arc.head != v && onward.is_some_and(|cost| costs[arc.edge as usize] + cost <= enough)
        })
    };
    let first = is_dense.then(|| edges.len() - 1);
    for edge in first.into_iter().chain(0..first.unwrap_or(edges.len())) {
        let ((_, link, ends @ [u, v]), enough) = (edges[edge], worst.map_or(-1.0, |it| it.cost));
        if is_settled[edge]
            || is_dense && (has_short_way([u, v], enough) || has_short_way([v, u], enough))
        {
            continue;
        }
        search.way_round(edge as u32, ends, enough, &mut way);
        let cost = sum(way.iter().map(|&edge| costs[edge as usize]));
        if cost > enough {
            worst = Some(Detour { link, cost });
        }
        let later = way.iter().filter(|&&other| other as usize > edge);
        later.for_each(|&other| is_settled[other as usize] = true);
    }
    worst.map(|worst| Detour { cost: tidy(worst.cost, 15), ..worst })
}

#[derive(Clone, Copy)]
struct Label {
    /// The edge whose search set this label.
    search: u32,
    distance: f64,
    /// The node before this one, and the edge from there.
    via: (u32, u32),
}

/// Dijkstra's search from one end. Arcs are sorted by cost, so the queue needs only the next arc of
/// each node: the bits of the distance through it, the node, and the arc's place.
struct Side {
    labels: Vec<Label>,
    queue: BinaryHeap<Reverse<(u64, u32, u32)>>,
}

impl Side {
    fn new(nodes: usize) -> Self {
        let unreached = Label { search: NONE, distance: 0.0, via: (NONE, NONE) };
        Self { labels: vec![unreached; nodes], queue: BinaryHeap::new() }
    }
}

/// The cheapest way so far: its cost, the node that each side reached, and the edge between them.
struct Meeting {
    cost: f64,
    nodes: [u32; 2],
    edge: u32,
}

struct Search<'a> {
    graph: &'a Graph,
    costs: &'a [f64],
    sides: [Side; 2],
    without: u32,
}

impl Search<'_> {
    /// Finds the cheapest way round an edge that is not a bridge, or any that costs `enough` or less.
    fn way_round(&mut self, edge: u32, ends: [u32; 2], enough: f64, way: &mut Vec<u32>) {
        self.without = edge;
        let mut best = Meeting { cost: f64::INFINITY, nodes: ends, edge: NONE };
        for side in [0, 1] {
            self.sides[side].queue.clear();
            self.reach(side, ends[side], 0.0, (NONE, NONE), &mut best);
        }
        for side in [0, 1].into_iter().cycle() {
            // Once one side has tried every arc within the best cost, there is no cheaper way.
            let next = self.sides[side].queue.pop().filter(|_| best.cost > enough);
            let next = next.map(|Reverse((bits, node, place))| (f64::from_bits(bits), node, place));
            let Some((distance, node, place)) = next.filter(|next| next.0 < best.cost) else {
                break;
            };
            let arc = self.graph.arcs(node)[place as usize];
            self.meet(side, node, place as usize, &mut best);
            self.offer(side, node, place as usize + 1);
            if self.label(side, arc.head).is_none() {
                self.reach(side, arc.head, distance, (node, arc.edge), &mut best);
            }
        }
        way.clear();
        way.push(best.edge);
        for (side, node) in self.sides.iter().zip(best.nodes) {
            let back = |&(node, _): &(u32, u32)| {
                Some(side.labels[node as usize].via).filter(|via| via.0 != NONE)
            };
            way.extend(std::iter::successors(Some((node, NONE)), back).skip(1).map(|via| via.1));
        }
    }

    fn label(&self, side: usize, node: u32) -> Option<&Label> {
        Some(&self.sides[side].labels[node as usize]).filter(|label| label.search == self.without)
    }

    fn reach(
        &mut self,
        side: usize,
        node: u32,
        distance: f64,
        via: (u32, u32),
        best: &mut Meeting,
    ) {
        self.sides[side].labels[node as usize] = Label { search: self.without, distance, via };
        let ahead = self.graph.arcs(node).len().min(LOOK_AHEAD);
        (0..ahead).for_each(|place| self.meet(side, node, place, best));
        self.offer(side, node, 0);
    }

    /// Queues a node's next arc from `place` on that leads anywhere new.
    fn offer(&mut self, side: usize, node: u32, place: usize) {
        let mut arcs = (place as u32..).zip(&self.graph.arcs(node)[place..]);
        let next =
            arcs.find(|(_, arc)| arc.edge != self.without && self.label(side, arc.head).is_none());
        if let Some((place, arc)) = next {
            let Side { labels, queue } = &mut self.sides[side];
            let distance = labels[node as usize].distance + self.costs[arc.edge as usize];
            queue.push(Reverse((distance.to_bits(), node, place)));
        }
    }

    /// Takes the way along one arc, if the other side has reached its head and the way is cheaper.
    fn meet(&self, side: usize, node: u32, place: usize, best: &mut Meeting) {
        let arc = self.graph.arcs(node)[place];
        let Some(other) = self.label(1 - side, arc.head).filter(|_| arc.edge != self.without)
        else {
            return;
        };
        let own = self.sides[side].labels[node as usize].distance;
        let cost = own + self.costs[arc.edge as usize] + other.distance;
        if cost < best.cost {
            let nodes = if side == 0 { [node, arc.head] } else { [arc.head, node] };
            *best = Meeting { cost, nodes, edge: arc.edge };
        }
    }
}
