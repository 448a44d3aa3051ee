//! The sparse set of edges with which the Cut-LP starts.

use petgraph::unionfind::UnionFind;

use super::{Problem, gathered, scattered};

/// The edges of a few minimum spanning forests, each taken from what the earlier ones left.
///
/// A cut holds an edge of every forest, or else all of its edges (Nagamochi and Ibaraki), so the
/// core allows a solution if the problem does. It takes a sort and a near-linear pass.
pub fn core(problem: &Problem) -> Vec<u32> {
    let open = (0..).zip(problem.edges.iter()).filter(|(_, edge)| problem.room(edge) > 0);
    let least_room = open.clone().map(|(_, edge)| problem.room(edge) + edge.base).min();
    let needed = problem.k.div_ceil(least_room.unwrap_or(1)) as usize;
    let count = (needed + 1).max(3);
    if open.clone().count() <= count * problem.nodes {
        return open.map(|(index, _)| index).collect();
    }
    // Costs are not negative, so their leading bits sort as they do, to six digits.
    let mut order: Vec<u64> = open
        .map(|(index, edge)| edge.cost.to_bits() >> 32 << 32 | u64::from(scattered(index)))
        .collect();
    order.sort_unstable();

    let mut forests = vec![UnionFind::<u32>::new(problem.nodes); count];
    let mut core = Vec::new();
    for key in order {
        let index = gathered(key as u32);
        let edge = &problem.edges[index as usize];
        let last = &mut forests[count - 1];
        if last.find_mut(edge.u) != last.find_mut(edge.v) {
            let first_open = forests.partition_point(|forest| forest.equiv(edge.u, edge.v));
            forests[first_open].union(edge.u, edge.v);
            core.push(index);
            if core.len() == count * (problem.nodes - 1) {
                break;
            }
        }
    }
    core.sort_unstable();
    core
}
