//! Contracting what is settled, in time that is about linear in the edges.

use std::sync::Arc;

use crate::cuts::{self, Shrinker};
use crate::lp::{Edge, Problem};

/// [`crate::lp::Constraint::residual`] where all nodes are alike, and no cut with a base of `enough`
/// demands anything. The constraint stays as it is.
pub fn uniform(problem: &Problem, edges: &[Edge], enough: u32) -> (Problem, Vec<u32>) {
    let is_open = |edge: &Edge| edge.u != edge.v && problem.room(edge) > 0;
    let mut pinned = vec![false; problem.nodes];
    for edge in edges.iter().filter(|edge| is_open(edge)) {
        (pinned[edge.u as usize], pinned[edge.v as usize]) = (true, true);
    }
    // A node with no open edge may follow its heaviest neighbour, and nodes that the base joins
    // well enough are never separated by a cut with a demand.
    let enough = f64::from(enough);
    let mut shrinker = Shrinker::new(problem.nodes, edges.iter().map(|edge| edge.weighted(0.0)));
    shrinker.shrink(enough, |_, part| !pinned[part as usize]);
    let (mut parts, base) = shrinker.finish();
    let classes = cuts::classes(parts.count, base.iter().copied(), enough);
    parts.coarsen(&classes);

    let (mut kept, mut places) = (Vec::new(), Vec::new());
    for (place, edge) in (0..).zip(edges) {
        let (u, v) = (parts.of(edge.u), parts.of(edge.v));
        if u != v && is_open(edge) {
            kept.push(Edge { u, v, ..*edge });
            places.push(place);
        }
    }
    let settled = edges.iter().filter(|edge| !is_open(edge)).map(|edge| edge.weighted(0.0));
    let settled = settled.map(|(u, v, base)| (parts.of(u), parts.of(v), base));
    for (u, v, base) in Shrinker::new(parts.count, settled).finish().1 {
        kept.push(Edge { u, v, cost: 0.0, base: base.min(enough) as u32, room: 0, risk: 0 });
    }
    (Problem { nodes: parts.count, edges: Arc::new(kept), ..problem.clone() }, places)
}
