//! Cuts that are light under two weights at once.
//!
//! After its first iteration the published algorithm drops the cuts that hold enough fixed edges.
//! A violated cut is then light in total *and* in fixed edges, and a minimum cut under either
//! weight may be a dropped one that hides it.

use super::{Flow, LightCut, Partition, WeightedEdge, classes};
use crate::tolerance::WEIGHT;

/// Cuts below `limits[0]` in the graph `weights[0]` and below `limits[1]` in `weights[1]`; empty
/// only if there is none. Each comes with its weight in the first graph. Only cuts that
/// split one of `groups` count.
///
/// No such cut parts a pair that either graph joins strongly, so those pairs are contracted. What
/// is left is searched by branching on the side of one node at a time, and a branch ends when a
/// maximum flow in either graph shows that it holds no light cut. That is exponential at
/// worst in the nodes that are left, but they are few, and most take one or two flows.
pub fn hidden_cuts(
    nodes: usize,
    weights: [Vec<WeightedEdge>; 2],
    limits: [f64; 2],
    groups: &[Vec<u32>],
) -> Vec<LightCut> {
    let (parts, weights) = contract(nodes, weights, limits);
    let members = parts.members();
    let mut search = Search {
        flows: [0, 1].map(|graph| Flow::new(parts.count, weights[graph].iter().copied())),
        inside: vec![false; parts.count],
        weights,
        limits,
    };
    let mut found = Vec::new();
    for group in groups {
        let mut group: Vec<u32> = group.iter().map(|&node| parts.of(node)).collect();
        group.sort_unstable();
        group.dedup();
        let starts = search.flows.each_mut().map(Flow::checkpoint);
        for pair in group.windows(2) {
            search.flows.iter_mut().for_each(|flow| flow.add_sink(pair[0]));
            if let Some(side) = search.around(pair[1]) {
                let weight = search.weight(0, &side);
                let side = side.iter().flat_map(|&part| &members[part as usize]).copied().collect();
                found.push(LightCut::new(nodes, side, weight));
            }
        }
        search.flows.iter_mut().zip(starts).for_each(|(flow, start)| flow.roll_back(start));
    }
    found
}

fn contract(
    nodes: usize,
    mut weights: [Vec<WeightedEdge>; 2],
    limits: [f64; 2],
) -> (Partition, [Vec<WeightedEdge>; 2]) {
    let mut parts = Partition::discrete(nodes);
    loop {
        let before = parts.count;
        for graph in [1, 0] {
            let strong = classes(parts.count, weights[graph].iter().copied(), limits[graph]);
            for edges in &mut weights {
                edges.retain_mut(|(u, v, _)| {
                    (*u, *v) = (strong.of(*u), strong.of(*v));
                    u != v
                });
            }
            parts.coarsen(&strong);
        }
        if parts.count == before {
            return (parts, weights);
        }
    }
}

struct Search {
    weights: [Vec<WeightedEdge>; 2],
    limits: [f64; 2],
    flows: [Flow; 2],
    /// All false between uses.
    inside: Vec<bool>,
}

impl Search {
    /// A side that holds `first` and no sink, and is light in both graphs.
    fn around(&mut self, first: u32) -> Option<Vec<u32>> {
        let mut branches = vec![(vec![first], Vec::new())];
        while let Some((inside, outside)) = branches.pop() {
            let Some(a) = self.lightest(0, &inside, &outside) else { continue };
            if self.is_light(1, &a) {
                return Some(a);
            }
            let Some(b) = self.lightest(1, &inside, &outside) else { continue };
            if self.is_light(0, &b) {
                return Some(b);
            }
            // Each side is light only in its own graph, so they differ in a node not yet placed.
            let only_in = |a: &[u32], b: &[u32]| a.iter().copied().find(|node| !b.contains(node));
            let Some(node) = only_in(&a, &b).or_else(|| only_in(&b, &a)) else { continue };
            branches.push(([&inside[..], &[node]].concat(), outside.clone()));
            branches.push((inside, [&outside[..], &[node]].concat()));
        }
        None
    }

    fn lightest(&mut self, graph: usize, inside: &[u32], outside: &[u32]) -> Option<Vec<u32>> {
        let flow = &mut self.flows[graph];
        let start = flow.checkpoint();
        outside.iter().for_each(|&node| flow.add_sink(node));
        let side = flow.shortfall(inside, self.limits[graph]).map(|_| flow.side().to_vec());
        flow.roll_back(start);
        side
    }

    fn is_light(&mut self, graph: usize, side: &[u32]) -> bool {
        self.weight(graph, side) < self.limits[graph] - WEIGHT
    }

    fn weight(&mut self, graph: usize, side: &[u32]) -> f64 {
        let inside = &mut self.inside;
        side.iter().for_each(|&node| inside[node as usize] = true);
        let crosses = |&&(u, v, _): &&WeightedEdge| inside[u as usize] != inside[v as usize];
        let weight = self.weights[graph].iter().filter(crosses).map(|edge| edge.2).sum();
        side.iter().for_each(|&node| inside[node as usize] = false);
        weight
    }
}
