//! Minimum cuts and light cuts, by a sweep: each node in turn sends flow to all the earlier ones.
//!
//! Every cut parts some node from all those before it, so the sweep is exact. In a shuffled order
//! the earlier nodes lie all over the graph, the i-th search meets one within about n/i nodes, and
//! the whole sweep takes about n log n steps for each path that it needs.

use fixedbitset::FixedBitSet;

use super::{Flow, LightCut, Shrinker, WeightedEdge, components, counts, shuffled};
use crate::tolerance::WEIGHT;

/// A minimum cut; none for fewer than two nodes. Of a disconnected graph, its smallest component.
pub fn minimum_cut(
    nodes: usize,
    edges: impl Iterator<Item = WeightedEdge> + Clone,
) -> Option<LightCut> {
    if nodes < 2 {
        return None;
    }
    // A header may claim millions of nodes for a few edges, and those then take a bit each.
    if edges.size_hint().1.is_some_and(|most| most < nodes / 2) {
        let mut is_touched = FixedBitSet::with_capacity(nodes);
        is_touched.extend(edges.filter(counts).flat_map(|(u, v, _)| [u as usize, v as usize]));
        return Some(LightCut::new(nodes, vec![is_touched.zeroes().next()? as u32], 0.0));
    }
    let parts = components(nodes, edges.clone());
    if parts.count > 1 {
        let smallest = parts.members().into_iter().min_by_key(Vec::len)?;
        return Some(LightCut::new(nodes, smallest, 0.0));
    }
    let mut flow = Flow::new(nodes, edges);
    let degrees = (0..nodes as u32).map(|node| (flow.degree(node), vec![node]));
    let (mut weight, mut side) = degrees.min_by(|a, b| a.0.total_cmp(&b.0))?;
    for pair in shuffled((0..nodes as u32).collect()).windows(2) {
        flow.add_sink(pair[0]);
        if let Some(lighter) = flow.shortfall(&pair[1..], weight) {
            (weight, side) = (lighter, flow.side().to_vec());
        }
    }
    Some(LightCut::new(nodes, side, weight))
}

/// Cuts of weight below `threshold`, many at once; empty only if there is none.
pub fn light_cuts(
    nodes: usize,
    edges: impl Iterator<Item = WeightedEdge> + Clone,
    threshold: f64,
) -> Vec<LightCut> {
    let mut shrinker = Shrinker::new(nodes, edges);
    let mut found = Vec::new();
    let is_light = |weight: f64| weight < threshold - WEIGHT;
    shrinker.shrink(threshold, |shrinker, part| {
        let weight = shrinker.degree(part);
        // A light part is reported and stays apart, so no lighter cut is lost by moving it.
        if is_light(weight) && shrinker.size(part) < nodes {
            found.push(LightCut::new(nodes, shrinker.members(part).collect(), weight));
            return false;
        }
        true
    });
    let (parts, kernel) = shrinker.finish();
    let members = parts.members();
    let mut flow = Flow::new(parts.count, kernel.iter().copied());
    sweep(&mut flow, (0..parts.count as u32).collect(), threshold, |side, weight| {
        let side = side.iter().flat_map(|&part| &members[part as usize]).copied().collect();
        found.push(LightCut::new(nodes, side, weight));
    });
    found
}

/// Cuts of weight below `threshold` that split one of `groups`; empty only if there is none.
pub fn light_cuts_within(
    nodes: usize,
    edges: impl Iterator<Item = WeightedEdge> + Clone,
    groups: &[Vec<u32>],
    threshold: f64,
) -> Vec<LightCut> {
    let mut flow = Flow::new(nodes, edges);
    let mut found = Vec::new();
    for group in groups {
        let start = flow.checkpoint();
        sweep(&mut flow, group.clone(), threshold, |side, weight| {
            found.push(LightCut::new(nodes, side.to_vec(), weight));
        });
        flow.roll_back(start);
    }
    found
}

fn sweep(flow: &mut Flow, group: Vec<u32>, threshold: f64, mut report: impl FnMut(&[u32], f64)) {
    for pair in shuffled(group).windows(2) {
        flow.add_sink(pair[0]);
        if let Some(weight) = flow.shortfall(&pair[1..], threshold) {
            report(flow.side(), weight);
        }
    }
}
