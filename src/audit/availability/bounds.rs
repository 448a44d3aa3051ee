//! Bounds that hold for a kernel of any size, in about n log n steps.

use super::{Block, Interval, either};
use crate::audit::graph::{Graph, NONE};

/// The arcs that the searches for paths may scan, for each edge of the kernel and at least.
const WORK_PER_EDGE: usize = 400;
const LEAST_WORK: usize = 10_000_000;

/// Narrows an interval for a block that has no parallel edges.
pub fn narrow(block: &Block, known: Interval) -> Interval {
    let graph = Graph::new(block.is_required.len(), &block.ends);
    let nodes = 0..graph.node_count() as u32;
    let mut required: Vec<u32> = nodes.filter(|&node| block.is_required[node as usize]).collect();
    // In a random order the earlier nodes lie all over the graph, so that paths to them are short.
    fastrand::Rng::with_seed(0).shuffle(&mut required);
    Interval {
        low: known.low.max(by_stars(block, &graph, &required)),
        high: known.high.min(by_paths(block, &graph, &required)),
    }
}

/// A lower bound: the probability that some required node loses all its edges.
///
/// Given that no earlier node is isolated, a node is isolated with at least its own probability,
/// less the share in which an earlier neighbour is isolated with it. Other nodes share no edge with
/// it, and that they are not isolated only makes it less likely that the neighbours are.
fn by_stars(block: &Block, graph: &Graph, required: &[u32]) -> f64 {
    let down = |edge: u32| block.odds[edge as usize].down;
    let (mut isolated, mut total) = (vec![0.0; graph.node_count()], 0.0);
    for &node in required {
        let own: f64 = graph.arcs(node).iter().map(|arc| down(arc.edge)).product();
        if own > 0.0 {
            let shared =
                graph.arcs(node).iter().map(|it| isolated[it.head as usize] / down(it.edge));
            total = either(total, own * (1.0 - shared.sum::<f64>()).max(0.0));
            isolated[node as usize] = own;
        }
    }
    total
}

/// An upper bound: all is connected if each required node reaches an earlier one, and it does so if
/// one of some edge-disjoint paths works. These events help one another (Harris's inequality), so
/// taking them as independent errs on the safe side.
fn by_paths(block: &Block, graph: &Graph, required: &[u32]) -> f64 {
    let nodes = graph.node_count();
    let mut paths = Paths {
        graph,
        ends: &block.ends,
        is_earlier: vec![false; nodes],
        via: vec![NONE; nodes],
        leaves: vec![NONE; block.ends.len()],
        work: (WORK_PER_EDGE * block.ends.len()).max(LEAST_WORK),
    };
    let mut total = 0.0;
    for pair in required.windows(2) {
        paths.is_earlier[pair[0] as usize] = true;
        total = either(total, paths.all_down(pair[1], |edge| block.odds[edge as usize].down));
    }
    total
}

/// A flow of one unit an edge, from one node to the earlier ones.
struct Paths<'a> {
    graph: &'a Graph,
    ends: &'a [[u32; 2]],
    is_earlier: Vec<bool>,
    /// The edge by which the present search reached each node.
    via: Vec<u32>,
    /// The end that each edge's flow leaves from.
    leaves: Vec<u32>,
    work: usize,
}

impl Paths<'_> {
    /// The probability that each of as many edge-disjoint paths as there are has an edge down.
    fn all_down(&mut self, source: u32, down: impl Fn(u32) -> f64) -> f64 {
        let mut used = Vec::new();
        let degree = self.graph.arcs(source).len();
        let count = (0..degree).take_while(|_| self.augment(source, &mut used)).count();
        let mut all = 1.0;
        for _ in 0..count {
            let (mut node, mut broken) = (source, 0.0);
            while !self.is_earlier[node as usize] {
                let arcs = self.graph.arcs(node);
                let Some(arc) = arcs.iter().find(|arc| self.leaves[arc.edge as usize] == node)
                else {
                    broken = 1.0;
                    break;
                };
                self.leaves[arc.edge as usize] = NONE;
                (node, broken) = (arc.head, either(broken, down(arc.edge)));
            }
            all *= broken;
        }
        used.into_iter().for_each(|edge| self.leaves[edge as usize] = NONE);
        all
    }

    /// Sends one more unit along a shortest path, if there is one and the work allows.
    fn augment(&mut self, source: u32, used: &mut Vec<u32>) -> bool {
        let (mut reached, mut next, mut sink) = (vec![source], 0, None);
        while let (Some(&node), None, 1..) = (reached.get(next), sink, self.work) {
            next += 1;
            for arc in self.graph.arcs(node) {
                self.work = self.work.saturating_sub(1);
                let is_new = arc.head != source && self.via[arc.head as usize] == NONE;
                if is_new && self.leaves[arc.edge as usize] != node {
                    self.via[arc.head as usize] = arc.edge;
                    reached.push(arc.head);
                    if self.is_earlier[arc.head as usize] {
                        sink = Some(arc.head);
                        break;
                    }
                }
            }
        }
        let mut node = sink.unwrap_or(source);
        while node != source {
            let edge = self.via[node as usize];
            let [u, v] = self.ends[edge as usize];
            let (before, leaves) = (u ^ v ^ node, &mut self.leaves[edge as usize]);
            *leaves = if *leaves == node { NONE } else { before };
            used.push(edge);
            node = before;
        }
        reached.into_iter().for_each(|node| self.via[node as usize] = NONE);
        sink.is_some()
    }
}
