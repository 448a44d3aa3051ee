//! Connectivity 1, which needs no search.

use petgraph::unionfind::UnionFind;

use super::{Heuristic, Level};
use crate::lp::Problem;
use crate::meter::Halt;

/// Settles a level of connectivity 0 or 1, in O(m log m).
pub struct SpanningTree;

impl Heuristic for SpanningTree {
    fn applies(&self, problem: &Problem) -> bool {
        problem.k == 0 || (problem.k == 1 && problem.constraint.is_uniform())
    }

    fn run(&self, level: &mut Level) -> Result<(), Halt> {
        let forest = spanning_forest(&level.problem);
        level.offer(if level.problem.k == 1 { forest } else { vec![0; forest.len()] });
        level.bound = level.best.as_ref().map_or(level.bound, |best| best.cost);
        Ok(())
    }
}

/// The cheapest edges that, with the base, join all that can be joined (Kruskal).
fn spanning_forest(problem: &Problem) -> Vec<u32> {
    let mut sets = UnionFind::<u32>::new(problem.nodes);
    problem.base_graph().for_each(|(u, v, _)| _ = sets.union(u, v));
    let edges = &problem.edges;
    let mut order: Vec<u32> = (0..edges.len() as u32).collect();
    order.retain(|&index| edges[index as usize].room > 0);
    order.sort_by_key(|&index| edges[index as usize].cost.to_bits());
    let mut added = vec![0; edges.len()];
    for index in order.into_iter().map(|index| index as usize) {
        added[index] = sets.union(edges[index].u, edges[index].v).into();
    }
    added
}
