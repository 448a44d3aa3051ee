//! Connectivity k.

use super::{contraction, demands, nodes_and_bridges};
use crate::cuts;
use crate::lp::{Constraint, CutDemand, Edge, Problem, Support};

/// Long thin parts are looked for above this many nodes, with fewer than this many edges for each.
/// A list that stands for all pairs is never so short: a thin cut would overlook the other pairs.
const SHORT: usize = 500;
const SPARSE: usize = 4;

/// Every cut demands k.
#[derive(Debug)]
pub struct EveryCut;

impl Constraint for EveryCut {
    fn first_cuts(&self, problem: &Problem, columns: &[u32]) -> Vec<CutDemand> {
        let nodes = (0..problem.nodes as u32).filter(|_| problem.nodes > 1);
        nodes_and_bridges(problem, nodes, columns)
    }

    fn violated(&self, problem: &Problem, support: &Support) -> Vec<CutDemand> {
        let (nodes, k) = (problem.nodes, problem.k.into());
        let (found, mut thin) = (cuts::light_cuts(nodes, problem.weighted(support), k), Vec::new());
        if !found.is_empty() && nodes > SHORT && problem.edges.len() < SPARSE * nodes {
            let mut edges: Vec<_> = problem.edges.iter().map(|it| (it.u, it.v, 0.0)).collect();
            support.iter().for_each(|&(index, weight)| edges[index as usize].2 += weight);
            thin = cuts::thin_cuts(nodes, edges.into_iter(), k, &found);
        }
        demands(found).into_iter().chain(thin.into_iter().map(CutDemand::across)).collect()
    }

    fn residual(&self, problem: &Problem, edges: &[Edge]) -> (Problem, Vec<u32>) {
        contraction::uniform(problem, edges, problem.k)
    }

    fn demands_every_cut(&self) -> bool {
        true
    }
}
