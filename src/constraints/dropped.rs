//! The residual constraint of iterative relaxation.

use super::{contraction, demands, nodes_and_bridges};
use crate::cuts;
use crate::lp::{Constraint, CutDemand, Edge, Problem, Support};

/// A cut whose base is `k - slack` or more is dropped. Any other demands k, if it splits a
/// connected piece of the edges.
#[derive(Debug)]
pub struct Dropped {
    /// Below k.
    pub slack: u32,
}

fn pieces(problem: &Problem) -> Vec<Vec<u32>> {
    cuts::components(problem.nodes, problem.full_graph()).groups()
}

impl Constraint for Dropped {
    fn first_cuts(&self, problem: &Problem, columns: &[u32]) -> Vec<CutDemand> {
        let mut base = vec![0.0; problem.nodes];
        for (u, v, copies) in problem.base_graph() {
            base[u as usize] += copies;
            base[v as usize] += copies;
        }
        let is_kept = |&node: &u32| base[node as usize] < f64::from(problem.k - self.slack);
        nodes_and_bridges(problem, pieces(problem).into_iter().flatten().filter(is_kept), columns)
    }

    fn violated(&self, problem: &Problem, support: &Support) -> Vec<CutDemand> {
        let weights = [problem.weighted(support).collect(), problem.base_graph().collect()];
        let limits = [problem.k, problem.k - self.slack].map(f64::from);
        demands(cuts::hidden_cuts(problem.nodes, weights, limits, &pieces(problem)))
    }

    fn residual(&self, problem: &Problem, edges: &[Edge]) -> (Problem, Vec<u32>) {
        contraction::uniform(problem, edges, problem.k - self.slack)
    }
}
