//! What each shared-risk group cuts off, without a search of the network for each.
//!
//! The groups are halved again and again. An edge that no group of a half takes out is contracted
//! for that whole half, in a union-find structure that can undo its unions.

use std::ops::Range;

use super::graph::{Graph, Topology};
use crate::network::Network;

/// For each group, the required nodes that its failure cuts off.
pub fn cut_off(network: &Network, topology: &Topology) -> Vec<u32> {
    let groups = network.risk_groups();
    if groups.is_empty() {
        return Vec::new();
    }
    let graph = Graph::new(topology.nodes.len(), &topology.ends);
    let mut groups_of = vec![Vec::new(); topology.ends.len()];
    for (index, group) in groups.iter().enumerate() {
        let own = group.links.iter().filter_map(|link| topology.links.binary_search(link).ok());
        let nodes = group.nodes.iter().filter_map(|&node| topology.place(node));
        let at_nodes = nodes.flat_map(|node| graph.arcs(node)).map(|arc| arc.edge as usize);
        own.chain(at_nodes).for_each(|edge| groups_of[edge].push(index));
    }
    let parts = (0..).zip(&topology.nodes);
    let parts = parts.map(|(up, node)| Part { up, size: 1, required: node.is_required.into() });
    let mut search = Search { network, topology, parts: parts.collect(), cut_off: Vec::new() };
    let edges: Vec<_> = topology.ends.iter().zip(&groups_of).map(|(&e, g)| (e, &g[..])).collect();
    search.visit(0..groups.len(), &edges);
    search.cut_off
}

/// The ends of an edge, and the groups that take it out, in ascending order.
type GroupedEdge<'a> = ([u32; 2], &'a [usize]);

#[derive(Clone, Copy)]
struct Part {
    up: u32,
    size: u32,
    required: u32,
}

struct Search<'a> {
    network: &'a Network,
    topology: &'a Topology,
    parts: Vec<Part>,
    cut_off: Vec<u32>,
}

impl Search<'_> {
    /// `edges` are all that are not contracted yet.
    fn visit(&mut self, groups: Range<usize>, edges: &[GroupedEdge<'_>]) {
        let (mut at_risk, mut undo) = (Vec::new(), Vec::new());
        for &(ends, of) in edges {
            let of = &of[of.partition_point(|&it| it < groups.start)..];
            match of.first() {
                Some(&group) if group < groups.end => at_risk.push((ends, of)),
                _ => self.unite(ends, &mut undo),
            }
        }
        if groups.len() == 1 {
            let cut_off = self.count(groups.start, &at_risk);
            self.cut_off.push(cut_off);
        } else {
            let middle = groups.start.midpoint(groups.end);
            self.visit(groups.start..middle, &at_risk);
            self.visit(middle..groups.end, &at_risk);
        }
        undo.into_iter().rev().for_each(|(place, part)| self.parts[place as usize] = part);
    }

    fn find(&self, mut node: u32) -> u32 {
        while self.parts[node as usize].up != node {
            node = self.parts[node as usize].up;
        }
        node
    }

    fn unite(&mut self, ends: [u32; 2], undo: &mut Vec<(u32, Part)>) {
        let mut roots = ends.map(|end| self.find(end)).map(|it| (it, self.parts[it as usize]));
        roots.sort_by_key(|(_, part)| part.size);
        let [(small, a), (large, b)] = roots;
        if small != large {
            undo.extend(roots);
            self.parts[small as usize].up = large;
            self.parts[large as usize] =
                Part { up: large, size: a.size + b.size, required: a.required + b.required };
        }
    }

    /// Every piece of a component that falls apart holds an end of a `failed` edge.
    fn count(&self, group: usize, failed: &[GroupedEdge<'_>]) -> u32 {
        let down = &self.network.risk_groups()[group].nodes;
        let ends = failed.iter().flat_map(|edge| edge.0);
        let mut pieces: Vec<_> = ends
            .filter(|&end| down.binary_search(&self.topology.node(end).id).is_err())
            .map(|end| (self.topology.node(end).root, self.find(end)))
            .collect();
        pieces.sort_unstable();
        pieces.dedup();
        let outside_the_largest = |pieces: &[(u32, u32)]| {
            let counts = pieces.iter().map(|&(_, piece)| self.parts[piece as usize].required);
            counts.clone().sum::<u32>() - counts.max().unwrap_or(0)
        };
        pieces.chunk_by(|a, b| a.0 == b.0).map(outside_the_largest).sum()
    }
}
