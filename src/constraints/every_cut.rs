//! Connectivity k.

use super::{contraction, demands, nodes_and_bridges};
use crate::cuts;
use crate::lp::{Constraint, CutDemand, Edge, Problem, Support};

/// Every cut demands k.
#[derive(Debug)]
pub struct EveryCut;

impl Constraint for EveryCut {
    fn first_cuts(&self, problem: &Problem, columns: &[u32]) -> Vec<CutDemand> {
        let nodes = (0..problem.nodes as u32).filter(|_| problem.nodes > 1);
        nodes_and_bridges(problem, nodes, columns)
    }

    fn violated(&self, problem: &Problem, support: &Support) -> Vec<CutDemand> {
        demands(cuts::light_cuts(problem.nodes, problem.weighted(support), problem.k.into()))
    }

    fn residual(&self, problem: &Problem, edges: &[Edge]) -> (Problem, Vec<u32>) {
        contraction::uniform(problem, edges, problem.k)
    }

    fn demands_every_cut(&self) -> bool {
        true
    }
}
